"""An instrument whose requirements are computed from the readings of another, which is void or in doubt."""

from collections.abc import Iterable, Iterator

from poverka.plan.code import Field
from poverka.plan.node import every_node
from poverka.record.doubt import doubt
from poverka.record.model import Doubt
from poverka.record.reading import path_of
from poverka.runtime.program import Program
from poverka.runtime.walk import Walk
from poverka.text import Text

_VOID = Text(
    "its requirements are computed with the readings of No. {serial}, whose verification is void",
    "требования к нему вычислены с показаниями № {serial}, поверка которого недействительна",
)
_DOUBTED = Text(
    "its requirements are computed with a reading of No. {serial} that is in doubt",
    "требования к нему вычислены с показанием № {serial}, которое вызывает сомнение",
)


def doubts(walk: Walk, standing: Iterable[Doubt]) -> Iterator[Doubt]:
    """`standing` are the doubts that are not confirmed."""
    apart, repeat = walk.findings.apart, walk.program.instruments
    void = [row for row, own in apart.items() if own.voided]
    doubted = [each for each in standing if each.address.partition(".")[0] in apart]
    if not (repeat and (void or doubted) and (shared := _shared_readings(walk.program, repeat.path))):
        return
    causes = [(row, _VOID, "") for row in void]
    causes += [
        (each.address.partition(".")[0], _DOUBTED, each.key) for each in doubted if path_of(each.address) in shared
    ]
    for row in (row for row in apart if row not in void):
        for other, words, key in [cause for cause in causes if cause[0] != row][:1]:
            yield doubt(row, "shared", words.format(serial=walk.answers.values[f"{other}.serial"]), other, key)


def _shared_readings(program: Program, rows: str) -> set[str]:
    """The paths of the readings that some requirement takes from the rows of all the instruments."""
    symbols = program.plan.symbols
    required = (symbol for step, symbol in program.check_symbols.items() if program.steps[step].kind == "require")
    behind = {each for symbol in required for each in (symbol, *program.needs(symbol))}
    shared: set[int] = set()
    for symbol in behind:
        fields = [node.symbol for node in every_node(symbols[symbol].definitions) if isinstance(node, Field)]
        # A value that stands directly in an instrument's row is a field only when it is read from outside that row.
        columns = [symbols[each].path for each in fields if symbols[each].path.rpartition(".")[0] == rows]
        inside = (each for each in fields if any(f"{symbols[each].path}.".startswith(f"{path}.") for path in columns))
        shared.update(needed for each in inside for needed in (each, *program.needs(each)))
    return {asked.step.path for readings in program.readings.values() for asked in readings if asked.symbol in shared}
