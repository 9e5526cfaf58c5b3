"""Running a template's Jinja, with no reach to Python or to files, and a bound on its work."""

import re
import secrets
import traceback
from collections.abc import Callable, Iterable, Iterator, Sequence, Sized
from dataclasses import dataclass, field
from functools import reduce
from typing import NoReturn, cast

import jinja2
from jinja2 import nodes
from jinja2.exceptions import SecurityError
from jinja2.runtime import Context
from jinja2.sandbox import ImmutableSandboxedEnvironment

from poverka.errors import PoverkaError
from poverka.reports.document import Block
from poverka.support import limits
from poverka.support.spelling import suggestion
from poverka.text import Text, as_text

_LONGEST_REPETITION = 1000


class Part:
    """Blocks of the standard layout, which a template can place but not look into."""

    def __init__(self, blocks: Sequence[Block]) -> None:
        self._blocks = blocks

    def __bool__(self) -> bool:
        return bool(self._blocks)

    def __str__(self) -> NoReturn:
        raise PoverkaError(Text("a part can only be placed as it is", "готовую часть можно только вставить целиком"))


class Listed(list[dict[str, object]]):
    """Checks or budgets, which a template can go through, or take by name."""

    def __init__(self, entries: Iterable[dict[str, object]], named: dict[str, dict[str, object]]) -> None:
        super().__init__(entries)
        self._named = named


def blocks_of(part: Part) -> Sequence[Block]:
    return part._blocks


@dataclass(slots=True)
class Rendering:
    """In `text`, a token stands for each thing that `{{ }}` gave, so that none of it is ever read as Markdown."""

    text: str = ""
    given: list[str | Part] = field(default_factory=list)
    _mark: str = field(default_factory=lambda: f"{secrets.randbelow(10**12):012}")

    def token(self, value: str | Part) -> str:
        self.given.append(value)
        return f"\ue000{self._mark}{len(self.given) - 1}\ue001"

    def pieces(self, text: str) -> Iterator[str | Part]:
        """What a macro gives has tokens inside it."""
        for index, piece in enumerate(re.split(f"\ue000{self._mark}([0-9]+)\ue001", text)):
            value = self.given[int(piece)] if index % 2 else piece
            yield from self.pieces(value) if index % 2 and isinstance(value, str) else [value]


class _Unknown(jinja2.StrictUndefined):
    @property
    def _undefined_message(self) -> str:
        name, among = self._undefined_name, self._undefined_obj
        if self._undefined_exception is SecurityError:
            raise PoverkaError(Text(f"a template may not use '{name}'", f"шаблону недоступно «{name}»"))
        hint = suggestion(str(name), among) if isinstance(among, dict) else None
        raise PoverkaError(Text(f"unknown name '{name}'", f"неизвестное имя «{name}»") + ("; " + hint if hint else ""))


class _Sandbox(ImmutableSandboxedEnvironment):
    intercepted_binops = frozenset(["*", "**"])

    def __init__(self, rendering: Rendering) -> None:
        super().__init__(undefined=_Unknown, trim_blocks=True, lstrip_blocks=True, finalize=self._placed)
        self._rendering, self._work = rendering, 0
        self.globals.pop("lipsum")
        self.filters |= {"counted": self._counted, "having": self._having}

    def _spend(self, work: int) -> None:
        self._work += work
        if self._work > limits.TEMPLATE_WORK.most:
            raise PoverkaError(limits.TEMPLATE_WORK.refusal)

    def _counted(self, items: Iterable[object]) -> Iterator[object]:
        for item in items:
            self._spend(1)
            yield item

    def _having(self, rows: Iterable[object], *keys: str) -> list[object]:
        """Those in which any of these has a value."""
        return [row for row in self._counted(rows) if any(reduce(self.getattr, key.split("."), row) for key in keys)]

    @jinja2.pass_context
    def _placed(self, _: Context, value: object) -> str:
        """It takes the context so that Jinja does not call it for constants while compiling."""
        if not isinstance(value, str | Part | int | float | jinja2.Undefined | None):
            raise PoverkaError(Text("this is not a single value", "это не одиночное значение"))
        given = value if isinstance(value, Part) else "" if value is None else str(value)
        self._spend(len(given) // 100 if isinstance(given, str) else 1000)
        return self._rendering.token(given)

    def getattr(self, obj: object, attribute: str) -> object:
        """A value named `items` or `values` is that value, and not a dict's method."""
        if isinstance(obj, Listed) and (attribute in obj._named or not hasattr(obj, attribute)):
            obj = obj._named
        return obj[attribute] if isinstance(obj, dict) and attribute in obj else super().getattr(obj, attribute)

    def call(__self, __context: Context, __obj: object, *args: object, **kwargs: object) -> object:
        __self._spend(1)
        return super().call(__context, __obj, *args, **kwargs)

    def call_binop(self, context: Context, operator: str, left: object, right: object) -> object:
        sizes = [abs(side) if isinstance(side, int | float) else len(cast(Sized, side)) for side in (left, right)]
        is_arithmetic = operator == "*" and all(isinstance(side, int | float) for side in (left, right))
        if sizes[0] * sizes[1] > (1e100 if is_arithmetic else _LONGEST_REPETITION):
            raise PoverkaError(
                Text(f"the result of '{operator}' is too large", f"результат «{operator}» слишком велик")
            )
        return super().call_binop(context, operator, left, right)

    def run(self, source: str, variables: dict[str, object]) -> str:
        tree = self.parse(source)
        for other in tree.find_all((nodes.Include, nodes.Import, nodes.FromImport, nodes.Extends)):
            raise _Fault(
                other.lineno, Text("a template cannot read other files", "шаблон не может читать другие файлы")
            )
        for loop in list(tree.find_all(nodes.For)):
            loop.iter = nodes.Filter(loop.iter, "counted", [], [], None, None, lineno=loop.lineno)
        text = []
        for piece in self.from_string(tree).generate(variables):
            self._spend(len(piece) // 100)
            text.append(piece)
        return "".join(text)


class _Fault(Exception):
    """Its arguments are a line and a cause."""


def rendered(source: str, variables: dict[str, object], place: Callable[[int], Text | str]) -> Rendering:
    """Raises PoverkaError with the `place` of the line that has a fault."""
    rendering = Rendering()
    try:
        rendering.text = _Sandbox(rendering).run(source, variables)
    except _Fault as fault:
        line, cause = fault.args
    except jinja2.TemplateSyntaxError as error:
        line, cause = error.lineno, Text("bad syntax: ", "ошибка синтаксиса: ") + str(error.message)
    # Whatever a template's own expressions raise is a fault of the template.
    except Exception as error:
        lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == "<template>"]
        line = lines[-1] if lines else 1
        own = Text("this cannot be computed: ", "это не удаётся вычислить: ") + as_text(str(error) or repr(error))
        cause = error.message if isinstance(error, PoverkaError) else own
    else:
        return rendering
    raise PoverkaError(place(line) + ": " + cause)
