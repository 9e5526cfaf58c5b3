"""Between offsets in a text and an editor's positions, which count UTF-16 units unless it asks for others."""

import bisect
from collections.abc import Callable
from itertools import accumulate

from lsprotocol.types import Position, Range

from poverka.errors import Mark
from poverka.support.frozen import Frozen
from poverka.syntax.tree import Source


class Ruler(Frozen):
    width: Callable[[str], int]
    """The length of a text in the editor's units."""

    def offset(self, source: Source, position: Position) -> int:
        if position.line >= len(source.lines):
            return len(source.text)
        ends = list(accumulate(map(self.width, source.lines[position.line])))
        return source.line_starts[position.line] + bisect.bisect_right(ends, position.character)

    def position(self, source: Source, offset: int) -> Position:
        line = bisect.bisect_right(source.line_starts, offset) - 1
        return Position(line, self.width(source.lines[line][: offset - source.line_starts[line]]))

    def range(self, source: Source, start: int, end: int) -> Range:
        return Range(self.position(source, start), self.position(source, end))

    def of_mark(self, mark: Mark) -> Range:
        """A mark past the end of its line is moved to the last character, so that it can be seen."""
        start = max(0, min(mark.column, len(mark.source)) - 1)
        first, last = (self.width(mark.source[:column]) for column in (start, start + mark.length))
        return Range(Position(mark.line - 1, first), Position(mark.line - 1, last))
