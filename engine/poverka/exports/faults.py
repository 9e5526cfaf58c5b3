"""The faults and doubts that an export finds in one record, to be told all at once."""

import datetime
import re

from poverka.errors import PoverkaError
from poverka.record import Record
from poverka.record.particulars import Particulars
from poverka.text import Language, Text, joined


class Faults:
    """Raises PoverkaError for a record that can have no official document."""

    states_fitness = True

    def __init__(self, record: Record, language: Language) -> None:
        self.particulars = Particulars(record, language)
        if refusal := self.particulars.refusal(states_fitness=self.states_fitness):
            raise PoverkaError(refusal)
        if unsettled := self.particulars.unsettled():
            doubts = ("\n  " + self.particulars.reading.doubt(doubt) for doubt in record.doubts)
            raise PoverkaError(
                Text("there is no export: ", "выгрузка невозможна: ") + joined("; ", unsettled) + "".join(doubts)
            )
        self.warnings: list[Text] = [*filter(None, [self.particulars.changed_text()])]
        self._lacking: list[str] = []
        self._faults: list[Text] = []
        self._check_dates()

    @property
    def faults(self) -> list[Text]:
        lacking = list(dict.fromkeys(self._lacking))
        return self._faults + ([self.particulars.lack(lacking)] if lacking else [])

    def need(self, *keys: str) -> None:
        self._lacking += self.particulars.lacking(*keys)

    def miss(self, key: str) -> None:
        self._lacking.append(key)

    def refuse(self, key: str, cause: Text) -> None:
        self._faults.append(f"{key}: " + cause)

    def matching(self, key: str, pattern: str, wanted: Text) -> str:
        """A detail that, if it is stated, must have a certain form."""
        text = self.particulars.text(key)
        if text and not re.fullmatch(pattern, text):
            self.refuse(key, Text(f"'{text}' must be ", f"«{text}» — нужно: ") + wanted)
        return text

    def _check_dates(self) -> None:
        date = self.particulars.date
        if date is None:
            self.miss("date")
            return
        year = self.matching("year_made", "[0-9]{4}", Text("a year", "год"))
        if re.fullmatch("[0-9]{4}", year) and int(year) > date.year:
            self.refuse("year_made", Text(f"{year} is after the verification", f"{year} год позже даты поверки"))
        if date > datetime.date.today():
            self.warnings.append(Text(f"date: {date} is in the future", f"date: дата {date:%d.%m.%Y} ещё не наступила"))
