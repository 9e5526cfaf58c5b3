"""How a simulated run is known."""

from poverka.record.model import RecordContents
from poverka.text import Text

SIMULATOR = "SIMULATOR"
"""A simulated instrument has this in its name, whatever its protocol."""
TRIAL_RUN = Text("A trial run with a simulated balance", "Пробный запуск с имитатором весов")
TRIAL_BENCH = Text("A trial run with a simulated bench", "Пробный запуск с имитатором стенда")
"""The notes that open the journal of `run --simulate`."""


def tells_of_simulation(instrument: str = "", note: str = "") -> bool:
    return SIMULATOR in instrument or note in (TRIAL_RUN.en, TRIAL_RUN.ru, TRIAL_BENCH.en, TRIAL_BENCH.ru)


def is_simulated(record: RecordContents) -> bool:
    """A record that is older than its mark has only the signs."""
    by_instrument = any(tells_of_simulation(instrument=entry.instrument) for entry in record.inputs)
    return record.simulated or by_instrument or any(tells_of_simulation(note=note.text) for note in record.notes)
