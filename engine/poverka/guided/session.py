"""Leading the verifier from prompt to prompt, up to the end of a run."""

import datetime
import math
from collections.abc import Callable, Mapping

from poverka import DataError, Doubt, PoverkaError, Prompt, Record, Run
from poverka.guided.cards import answer_words, card_of, hint, meant
from poverka.guided.commands import COMMANDS, as_answer, read_command
from poverka.guided.corrections import Amender, Cancelled
from poverka.guided.doubting import CONFIRM, CORRECT, LATER, Doubter
from poverka.guided.terminal import Card, Terminal
from poverka.guided.transcript import SOURCES, Transcript
from poverka.instruments import Instrument, InstrumentError, Reading
from poverka.record.wording import VERDICTS, duration
from poverka.text import Language, Text

_RECAP = 5
_BAR = 40
_HELP = Text(
    "A command can be cut to its first letters, in either keyboard layout; a full stop can stand for the slash. "
    "A number takes a point or a comma, and any fitting unit. N is the number at the left of an answer.",
    "Команду можно сократить до первых букв и набрать в любой раскладке; вместо косой черты годится точка. "
    "В числе допустимы запятая, точка и любая подходящая единица. № — номер слева от ответа.",
)
_NO_VALUE = Text("the wait comes first; no value is taken now", "сначала выдержка; значение сейчас не принимается")
_READING = Text("waiting for a stable reading; Ctrl-C cancels", "ждём стабильного показания; отмена — Ctrl-C")
_TRY_AGAIN = Text(". Enter tries again, or type the value", ". Enter — повторить, или введите значение")
_CHOOSE = Text("choose one of these, or a command", "выберите один из вариантов или команду")
_HALTS = {
    "pass": Text("Everything is entered", "Все данные введены"),
    "fail": Text(
        "A requirement is not met. Check the answers before you finish",
        "Требование не выполнено. Проверьте ответы, прежде чем завершить",
    ),
    "void": Text(
        "A condition is not met. Unless an answer is corrected, the run is void",
        "Условие поверки нарушено. Если не исправить ответ, поверка недействительна",
    ),
    "incomplete": Text("The data are not enough for a verdict", "Данных недостаточно для заключения"),
    None: Text("These answers cannot be judged", "По этим ответам нельзя дать заключение"),
}


class _Stopped(Exception):
    """The verifier leaves before the end."""


class Session:
    def __init__(self, run: Run, terminal: Terminal, instruments: Mapping[str, Instrument], language: Language) -> None:
        self._run, self._terminal, self._instruments, self._language = run, terminal, instruments, language
        self._transcript = Transcript(run, terminal, language)
        self._amender = Amender(run, terminal, self._transcript, language)
        self._doubter = Doubter(run, self._amender, self._transcript, language)
        self._doubted = ""
        self._complaint: Text | None = None
        """Why the last thing typed was not taken."""
        self._unsaved: tuple[str, Reading | None] = ("", None)
        """An answer that the journal could not take, with the reading behind it."""
        self._finished: Record | None = None

    def conduct(self) -> Record | None:
        """The record, or None if the verifier stopped. Ctrl-C raises KeyboardInterrupt."""
        own = [entry for entry in self._run.inputs if entry.source in ("typed", "instrument")]
        self._transcript.entries(own[-_RECAP:])
        self._transcript.checks(check for check in self._run.checks if not check.passed)
        with self._terminal.held():
            while self._finished is None:
                try:
                    self._step()
                except Cancelled:
                    pass
                except (_Stopped, EOFError):
                    break
                except PoverkaError as error:
                    self._complain(error)
        return self._finished

    def _step(self) -> None:
        prompt = self._run.prompt
        if doubt := self._doubter.next():
            self._doubt(doubt)
        elif prompt is None:
            self._halt()
        elif prompt.kind == "wait":
            self._wait(prompt)
        else:
            self._input(prompt)

    def _complain(self, error: PoverkaError) -> None:
        self._complaint = error.problems[0].cause if isinstance(error, DataError) else error.message
        self._terminal.bell()
        self._terminal.drop_keys()

    def _ask(self, card: Card) -> str:
        typed, self._unsaved = self._unsaved[0], ("", None)
        return self._terminal.ask(self._with_complaint(card, self._take_complaint()), typed)

    def _take_complaint(self) -> Text | None:
        complaint, self._complaint = self._complaint, None
        return complaint

    def _with_complaint(self, card: Card, complaint: Text | None) -> Card:
        if complaint:
            card.lines.append((complaint(self._language), "error"))
        return card

    def _checks(self) -> None:
        if self._transcript.checks(self._run.new_checks) or self._run.problem:
            self._terminal.bell()
            self._terminal.drop_keys()

    # ---- Prompts

    def _doubt(self, doubt: Doubt) -> None:
        if doubt.key != self._doubted:
            # The next reading, typed ahead, must not be taken for the choice.
            self._doubted = doubt.key
            self._terminal.bell()
            self._terminal.drop_keys()
        typed = self._ask(self._doubter.card(doubt))
        if typed in (CORRECT, CONFIRM, LATER):
            self._doubter.decide(doubt, typed)
            if typed == CORRECT:
                self._checks()
        elif not self._obey(typed, None):
            raise PoverkaError(_CHOOSE)

    def _input(self, prompt: Prompt) -> None:
        instrument, (unsaved, reading) = self._instruments.get(prompt.role), self._unsaved
        typed = self._ask(card_of(prompt, self._language, readable=instrument is not None))
        if self._obey(typed, prompt):
            return
        if reading and typed == unsaved:
            self._take(prompt, reading)
        elif typed:
            value = meant(prompt, as_answer(typed))
            try:
                self._save(lambda: self._run.answer(value), typed)
            except DataError as error:
                cause = error.problems[0].cause
                raise PoverkaError(cause if typed in cause.en else f"{typed}: " + cause) from None
            if prompt.kind == "input":
                self._transcript.reply(prompt, answer_words(prompt, value, self._language))
            self._checks()
        elif instrument:
            self._read(prompt, instrument)
        else:
            self._skip(prompt, "")

    def _save(self, action: Callable[[], None], typed: str, reading: Reading | None = None) -> None:
        """What the journal cannot take is offered again, so that it need not be measured again."""
        try:
            action()
        except DataError:
            raise
        except PoverkaError as error:
            self._unsaved = (typed, reading)
            advice = Text(". Put that right, then press Enter", ". Устраните причину и нажмите Enter")
            raise PoverkaError(Text("NOT SAVED. ", "НЕ СОХРАНЕНО. ") + error.message + advice) from None

    def _read(self, prompt: Prompt, instrument: Instrument) -> None:
        try:
            with self._terminal.busy(f"{prompt.label(self._language)}: {_READING(self._language)} "):
                reading = instrument.read()
        except KeyboardInterrupt:
            raise PoverkaError(Text("the reading is cancelled", "снятие показания отменено") + _TRY_AGAIN) from None
        except InstrumentError as error:
            raise PoverkaError(error.message + _TRY_AGAIN) from None
        self._take(prompt, reading)

    def _take(self, prompt: Prompt, reading: Reading) -> None:
        entered = f"{reading.value:f} {reading.unit}".strip()
        try:
            self._save(lambda: self._run.take(reading), entered, reading)
        except DataError as error:
            raise PoverkaError(error.problems[0].cause + _TRY_AGAIN) from None
        self._transcript.reply(prompt, answer_words(prompt, entered, self._language), SOURCES["instrument"])
        self._checks()

    def _skip(self, prompt: Prompt | None, reason: str) -> None:
        if prompt is None or not prompt.optional:
            raise PoverkaError(Text("an answer is needed", "нужен ответ"))
        if reason:
            self._amender.note(reason)
        self._run.skip()
        if prompt.kind == "wait":
            self._transcript.reply(prompt, duration(prompt.seconds), Text("cut short", "сокращена"))
        elif prompt.default:
            self._transcript.reply(prompt, prompt.default(self._language), Text("default", "по умолчанию"))
        elif not prompt.address.endswith("]") or prompt.position[-1].number == 1:
            self._transcript.reply(prompt, "—")
        self._checks()

    def _wait(self, prompt: Prompt) -> None:
        language, began = self._language, prompt.began
        if began is None:
            typed = self._ask(card_of(prompt, language))
            if not typed:
                self._run.begin()
            elif not self._obey(typed, prompt):
                raise PoverkaError(_NO_VALUE)
            return
        self._count_down(prompt, began)

    def _count_down(self, prompt: Prompt, began: datetime.datetime) -> None:
        language = self._language
        complaint = self._take_complaint()

        def left() -> float:
            return prompt.seconds - (datetime.datetime.now().astimezone() - began).total_seconds()

        def countdown() -> Card:
            card, seconds = card_of(prompt, language), max(left(), 0)
            done = int(_BAR * (1 - min(seconds / (prompt.seconds or 1), 1)))
            clock = Text("{left} left", "осталось {left}").format(left=duration(math.ceil(seconds)))
            card.lines.append((f"  {'━' * done}{'·' * (_BAR - done)}  {clock(language)}", "limit"))
            keys = Text(
                "/skip cuts it short, on the record; the clock runs on after /stop",
                "/пропустить — сократить, с записью; после /стоп отсчёт продолжается",
            )
            card.hint = hint(keys, language)
            return self._with_complaint(card, complaint)

        # If the end of the wait could not be saved, it is tried again on Enter, and not in a loop.
        refused = complaint is not None and left() <= 0
        typed = self._terminal.watch(countdown, lambda: left() <= 0 and not refused)
        if typed and not self._obey(typed, prompt):
            raise PoverkaError(_NO_VALUE)
        if not typed and left() <= 0:
            self._run.answer()
            self._transcript.reply(prompt, duration(prompt.seconds))
            self._terminal.bell()
            self._checks()

    # ---- The end

    def _halt(self) -> None:
        language, problem, record = self._language, self._run.problem, None
        try:
            record = self._run.record()
        except DataError as error:
            problem = error
        verdict = record.verdict if record else None
        card = Card(lines=[(_HALTS[verdict](language), "bold" if verdict == "pass" else "error")])
        if problem:
            card.lines.append((problem.message(language), ""))
        if verdict == "pass":
            keys = Text(
                "Enter finishes and saves the record; /details adds the owner, the verifier…",
                "Enter — завершить и сохранить запись; /реквизиты — владелец, поверитель…",
            )
            choices: dict[str, Callable[[], None]] = {"": lambda: self._finish(record)}
            card.hint = hint(keys, language)
        else:
            options = self._ways_out(record)
            choices = {str(number): action for number, (_, action) in enumerate(options, 1)}
            card.lines += [(f"  {number} {words(language)}", "") for number, (words, _) in enumerate(options, 1)]
            card.hint = hint(None, language)
        if record and record.doubts:
            words = Text("  0 Return to the doubts that stand: ", "  0 Вернуться к нерешённым сомнениям: ")
            card.lines.append((words(language) + str(len(record.doubts)), "error"))
            choices["0"] = self._doubter.ask_again
        typed = self._ask(card)
        if typed in choices:
            choices[typed]()
        elif not self._obey(typed, None):
            raise PoverkaError(_CHOOSE)

    def _ways_out(self, record: Record | None) -> list[tuple[Text, Callable[[], None]]]:
        def command(name: str, argument: str = "") -> Callable[[], None]:
            return lambda: self._command(name, argument, None)

        options = []
        if record and record.verdict == "incomplete":
            options.append((Text("Add more rows or readings", "Добавить строки или показания"), command("more")))
        elif last := self._amender.last():
            words = Text("Correct ", "Исправить: ") + self._amender.described(last)
            options.append((words, command("correct", last.address)))
        options.append((Text("Correct another answer", "Исправить другой ответ"), command("correct")))
        options.append((Text("Measure again", "Измерить заново"), command("repeat")))
        if record is None:
            return [*options, (Text("Stop", "Выйти"), command("stop"))]
        finish = Text("Finish with the verdict ", "Завершить с итогом ") + VERDICTS[record.verdict]
        return [*options, (finish, lambda: self._finish(record))]

    def _finish(self, record: Record | None) -> None:
        self._finished = record

    # ---- Commands

    def _obey(self, typed: str, prompt: Prompt | None) -> bool:
        """False if it is not a command."""
        command = read_command(typed, is_text=prompt is not None and prompt.type == "text")
        if command:
            self._command(*command, prompt)
        return command is not None

    def _command(self, name: str, argument: str, prompt: Prompt | None) -> None:
        if name == "stop":
            raise _Stopped
        if name == "skip":
            self._skip(prompt, argument)
        elif name == "list":
            self._transcript.entries(self._run.inputs)
        elif name == "help":
            self._help()
        else:
            getattr(self._amender, name)(argument)
            self._checks()

    def _help(self) -> None:
        language, screen = self._language, self._terminal.screen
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
