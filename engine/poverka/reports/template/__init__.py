"""A lab's own template: Jinja placeholders in Markdown, which gives every format, or in a Word file (`word`)."""

import re
from pathlib import Path

from poverka.errors import PoverkaError
from poverka.reports.document import Block
from poverka.reports.presenter import Presenter
from poverka.reports.template.markup import Markup
from poverka.reports.template.sandbox import Part, rendered
from poverka.reports.template.variables import variables
from poverka.support import limits
from poverka.support.files import read_text
from poverka.text import Text


def filled(path: Path, presenter: Presenter, parts: dict[str, list[Block]]) -> list[Block]:
    # Spaces that nobody sees must not matter: after a tag they would end a table, and after `#` undo a heading.
    lines = (line.rstrip() for line in read_text(path, limits.TEMPLATE_BYTES).split("\n"))
    source = "\n".join(re.sub("^(#+|[-*]|[0-9]+[.])\u00a0", r"\1 ", line) for line in lines)
    named = {name: Part(blocks) for name, blocks in parts.items()}
    rendering = rendered(source, variables(presenter) | {"parts": named}, lambda line: f"{path}:{line}")
    markup = Markup(path, source, rendering)
    blocks = markup.blocks()
    # A conclusion in the template's own words could say "fit" of any run.
    if named["conclusion"] not in markup.placed:
        cause = Text(
            "a template must show {{ parts.conclusion }}, whatever the verdict",
            "шаблон должен выводить {{ parts.conclusion }} при любом итоге",
        )
        raise PoverkaError(f"{path}: " + cause)
    return blocks
