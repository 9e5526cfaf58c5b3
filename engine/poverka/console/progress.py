"""The progress table of an automatic run: a line for each point, printed as it is taken."""

from collections.abc import Sequence

from poverka import Prompt, Run, Setting
from poverka.console.result import check_mark
from poverka.console.screen import Cell, Screen
from poverka.data.overload import is_overload
from poverka.instruments import Reading
from poverka.record.decision import OVERLOAD
from poverka.record.numbers import localised, with_unit
from poverka.record.wording import check_words
from poverka.text import Language, Text
from poverka.units import parse_unit

_COLUMNS = (
    (Text("point", "точка"), 7),
    (Text("applied", "подано"), 11),
    (Text("reading", "показание"), 18),
    (Text("result", "результат"), 14),
    (Text("limit", "норма"), 17),
)


class Progress:
    def __init__(self, screen: Screen, run: Run, language: Language) -> None:
        self._screen, self._run, self._language = screen, run, language
        self._heading = ""

    def point(self, prompt: Prompt, reading: Reading, settings: Sequence[Setting]) -> None:
        """Just after the run took the reading. `settings` are all that it applies."""
        language, screen = self._language, self._screen
        around = [each.label for each in prompt.position[:-1]] or [*filter(None, [prompt.operation])]
        heading = " · ".join(each(language) for each in (*around, prompt.label))
        if heading != self._heading:
            self._heading = heading
            screen.line()
            screen.line((heading, "bold"))
            screen.line((self._row([title(language) for title, _ in _COLUMNS]), "dim"))
        last = prompt.applied[-1] if prompt.applied else None
        cells = [
            f"{settings.index(last) + 1}/{len(settings)}" if last and last in settings else "",
            "; ".join(self._level(each) for each in prompt.applied),
            self._reading(prompt, reading),
        ]
        checks = [check for check in self._run.new_checks if check.kind == "require" or not check.passed]
        for check in checks:
            words = check_words(check, language)
            mark: Cell = check_mark(check, language)
            screen.line(self._row([*cells, words.value, words.limit]), "  ", mark)
            cells = [""] * len(cells)
        if not checks:
            screen.line(self._row(cells))

    def _level(self, setting: Setting) -> str:
        assert setting.level is not None
        return self._quantity(f"{setting.level.normalize():f}", setting.unit)

    def _reading(self, prompt: Prompt, reading: Reading) -> str:
        """In the unit that the prompt asks for."""
        if is_overload(str(reading.value)):
            return OVERLOAD(self._language)
        own, asked = parse_unit(reading.unit), parse_unit(prompt.unit)
        if prompt.type != "quantity" or own == asked:
            return self._quantity(f"{reading.value:f}", reading.unit)
        return self._quantity(f"{reading.value * (own.factor / asked.factor).normalize():f}", prompt.unit)

    def _quantity(self, number: str, unit: str) -> str:
        return with_unit(localised(number, self._language), unit, self._language)

    @staticmethod
    def _row(cells: Sequence[str]) -> str:
        return " ".join(cell.rjust(width) for cell, (_, width) in zip(cells, _COLUMNS, strict=False))
