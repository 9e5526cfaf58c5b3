"""What every screen of a guided run shares: asking, refusing, saving and obeying commands."""

from collections.abc import Callable

from poverka import DataError, PoverkaError, Prompt
from poverka.bench.bench import Bench
from poverka.guided.commands import COMMANDS, read_command
from poverka.guided.corrections import Amender, Stopped
from poverka.guided.terminal import Card, Terminal
from poverka.guided.transcript import Transcript
from poverka.instruments import Reading
from poverka.journal.numbering import Numbering
from poverka.record.wording import duration
from poverka.text import Language, Text

_HELP = Text(
    "A command can be cut to its first letters, in either keyboard layout; a full stop can stand for the slash. "
    "A number takes a point or a comma, and any fitting unit. N is the number at the left of an answer.",
    "Команду можно сократить и набрать в любой раскладке; вместо косой черты годится точка. "
    "Число пишут с запятой или точкой, можно с другой единицей: 1500 мг. № — номер слева от ответа.",
)


class Dialogue:
    def __init__(self, bench: Bench, terminal: Terminal, language: Language, numbering: Numbering) -> None:
        run = self.run = bench.run
        self.bench, self.terminal, self.language = bench, terminal, language
        self.transcript = Transcript(run, terminal, language, numbering)
        self.amender = Amender(run, terminal, self.transcript, language)
        self.unsaved: tuple[str, Reading | None] = ("", None)
        """An answer that the journal could not take, with the reading behind it."""
        self.back_to_a_screen: Callable[[], bool] = bool
        """Is tried first on `/back`; true if it has done all."""
        self._complaint: Text | None = None
        """Why the last thing typed was not taken."""

    def complain(self, error: PoverkaError) -> None:
        self._complaint = error.problems[0].cause if isinstance(error, DataError) else error.message
        self.terminal.bell()
        self.terminal.drop_keys()

    def ask(self, card: Card) -> str:
        typed, self.unsaved = self.unsaved[0], ("", None)
        return self.terminal.ask(self.with_complaint(card, self.take_complaint()), typed)

    @property
    def has_complaint(self) -> bool:
        return self._complaint is not None

    def take_complaint(self) -> Text | None:
        complaint, self._complaint = self._complaint, None
        return complaint

    def with_complaint(self, card: Card, complaint: Text | None) -> Card:
        if complaint:
            card.lines.append((complaint(self.language), "error"))
        return card

    def checks(self) -> None:
        if self.transcript.checks(self.run.new_checks) or self.run.problem:
            self.terminal.bell()
            self.terminal.drop_keys()

    def save(self, action: Callable[[], None], typed: str, reading: Reading | None = None) -> None:
        """What the journal cannot take is offered again, so that it need not be measured again."""
        if self.bench.sources.all:
            self.bench.vouch(self.run.prompt)
        try:
            self.bench.witness.flush()
            action()
        except DataError:
            raise
        except PoverkaError as error:
            self.unsaved = (typed, reading)
            advice = Text(". Put that right, then press Enter", ". Устраните причину и нажмите Enter")
            raise PoverkaError(Text("NOT SAVED. ", "НЕ СОХРАНЕНО. ") + error.message + advice) from None

    def skip(self, prompt: Prompt | None, reason: str) -> None:
        if prompt is None or not prompt.optional:
            raise PoverkaError(Text("an answer is needed", "этот вопрос пропустить нельзя"))
        if reason:
            self.amender.note(reason)
        self.run.skip()
        if prompt.kind == "wait":
            self.transcript.reply(prompt, duration(prompt.seconds), Text("cut short", "сокращена"))
        elif prompt.default:
            self.transcript.default(prompt)
        elif not prompt.address.endswith("]") or prompt.position[-1].number == 1:
            self.transcript.reply(prompt, "—")
        self.checks()

    def obey(self, typed: str, prompt: Prompt | None) -> bool:
        """False if it is not a command."""
        command = read_command(typed, is_text=prompt is not None and prompt.type == "text")
        if command:
            self.command(*command, prompt)
        return command is not None

    def command(self, name: str, argument: str, prompt: Prompt | None) -> None:
        if name == "stop":
            raise Stopped
        if name == "skip":
            self.skip(prompt, argument)
        elif name == "list":
            self.transcript.entries(self.run.inputs)
        elif name == "help":
            self._help()
        elif not (name == "back" and self.back_to_a_screen()):
            getattr(self.amender, name)(argument)
            self.checks()

    def _help(self) -> None:
        language, screen = self.language, self.terminal.screen
        rows = [
            (
                each.key.upper(),
                f"/{each.word(language)} {(each.argument or Text('', ''))(language)}",
                each.meaning(language),
            )
            for each in COMMANDS.values()
        ]
        screen.line()
        screen.table(rows, "rlw", indent=2)
        screen.line((_HELP(language), "dim"), indent=2)
