"""What the record learns of the bench: the whole dialogue, what went wrong, and who answered."""

import datetime
import re
from functools import partial

from poverka import Run
from poverka.instruments.device import Device
from poverka.record.model import Exchange
from poverka.support.spelling import folded
from poverka.text import Language, Text


class Witness:
    """It keeps all until `flush`, so that no journal stands between a source and its safe state."""

    def __init__(self, run: Run, language: Language) -> None:
        self._run, self._language = run, language
        self.address = ""
        """Where the run stands."""
        self._exchanges: list[Exchange] = []
        self._notes: list[Text] = []
        self.doubts = 0
        """How many it has raised."""
        self._met: set[tuple[str, str]] = set()

    def listen(self, role: str, device: Device) -> None:
        device.talk.witness = partial(self._hear, role)

    def _hear(self, role: str, sent: str, received: str) -> None:
        moment = datetime.datetime.now().astimezone().isoformat(timespec="milliseconds")
        self._exchanges.append(Exchange(role, sent, received, self.address, moment))

    def note(self, words: Text) -> None:
        self._notes.append(words)

    def flush(self) -> None:
        """Raises PoverkaError if the journal cannot be written, and then loses nothing."""
        if self._exchanges:
            self._run.log(self._exchanges)
            self._exchanges = []
        while self._notes:
            self._run.note(self._notes[0](self._language))
            del self._notes[0]

    def meet(self, role: str, told: str, bound: str) -> None:
        """Doubt a serial number other than the binding's, or than that of the means of the same name."""
        if not told.strip("0 ") or (role, told) in self._met:
            return
        means = (
            str(entry.entered) for entry in self._run.inputs if entry.address == f"{role}.serial" and entry.entered
        )
        for expected in dict.fromkeys(filter(None, (bound, *means))):
            if _bare(expected) != _bare(told):
                words = Text(
                    "The instrument '{role}' gives its serial number as {told}, but it should be {expected}",
                    "Прибор «{role}» сообщает заводской номер {told}, а должен быть {expected}",
                )
                self._run.doubt("", words.format(role=role, told=told, expected=expected))
                self.doubts += 1
        self._met.add((role, told))


def _bare(serial: str) -> str:
    return re.sub(r"\W", "", folded(serial)).lstrip("0")
