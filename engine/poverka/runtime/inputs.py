"""Taking the inputs that a walk reaches: from the answers, from a default, or by asking."""

from collections.abc import Callable, Container, Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal, cast

from poverka.data.answers import Answers
from poverka.data.previous import of_instrument, row_key
from poverka.data.quantities import read_quantity
from poverka.data.usual import USUAL
from poverka.errors import DataError
from poverka.maths.decimals import INFINITY, Fault, Item, whole
from poverka.record.model import Entry
from poverka.record.outline import InputStep, Step
from poverka.record.quoting import recorder
from poverka.runtime.findings import Findings
from poverka.runtime.frames import Formula, Frame, Value
from poverka.runtime.gaps import Absent, Overloaded, Unmeasured
from poverka.runtime.known import KnownAnswers
from poverka.runtime.own_units import own_unit, typed_unit
from poverka.runtime.program import Program
from poverka.runtime.tasks import Task
from poverka.support import limits
from poverka.support.frozen import Fields
from poverka.text import Text
from poverka.units import parse_unit

Placed = tuple[Task[Step], Frame]


@dataclass(slots=True, eq=False, repr=False)
class Question(Fields):
    kind: Literal["input", "more", "wait"]
    task: Task[Step]
    frame: Frame
    address: str
    optional: bool = False
    default: Value | None = None
    item: int | None = None
    total: int | None = None
    instructions: tuple[Placed, ...] = ()
    carry: Value | None = None

    @property
    def seconds(self) -> float:
        return max(float(self.default), 0.0) if self.kind == "wait" and type(self.default) is Decimal else 0.0


Questions = Iterator[Question]


class Inputs:
    def __init__(self, program: Program, answers: Answers, asking: bool, waited: Container[str]) -> None:
        self.program, self.answers = program, answers
        self.findings = Findings(program, answers)
        self.reached: set[str] = set()
        self.totals: dict[str, int] = {}
        """The number of rows of a repeat, where it is known beforehand."""
        self._may_ask, self._waited = asking, waited
        self._pending: list[Placed] = []
        """The instructions and waits since the last answer."""
        self._rows = 0
        self.undecided = False
        """A branch, a level or a length had no value, so the steps after it may not be the right ones."""
        self._known = KnownAnswers(answers)

    @property
    def may_ask(self) -> bool:
        return self._may_ask

    @property
    def _asking(self) -> bool:
        return self._may_ask and not self.findings.halted

    def _attempt(self, formula: Callable[[Frame], Item], task: Task[Step], frame: Frame) -> Item | None:
        """The formula's value, or None once the reason has been noted."""
        try:
            return formula(frame)
        except (Fault, Unmeasured, ArithmeticError) as gap:
            self.findings.gap(gap, task.step, frame)
            self.undecided = True
            return None

    def _extent(self, task: Task[Step], frame: Frame, address: str, fewest: int) -> tuple[int | None, int | None]:
        """The least and the greatest length; the least is None if either cannot be computed."""

        def length(formula: Formula) -> "int | None":
            return self._attempt(lambda own: max(whole(formula(own)), 0), task, frame)

        least, most = length(task.least) if task.least else fewest, length(task.most) if task.most else None
        if task.most and most is None:
            return None, None
        if most is not None and (least == most or (not task.least and most < fewest)):
            least = self.totals[address] = most
        return least, most

    def _within_limit(self, task: Task[Step], frame: Frame) -> bool:
        self._rows += 1
        if self._rows > 2 * limits.ROWS.most and not self.findings.ended:
            self.findings.gap(Fault(limits.ROWS.refusal), task.step, frame)
            self.findings.ended = True
        return not self.findings.ended

    def _may_grow(self, address: str, frame: Frame) -> bool:
        answers = self.answers
        untouched = address not in answers.counts and frame.prefix not in answers.supplied
        return self._asking and (untouched or address in answers.open)

    def _is_whole(
        self, task: Task[Step], frame: Frame, address: str, count: int, least: int | None, most: int | None
    ) -> bool:
        if most is not None and count > most:
            cause = Text(
                f"there are {count}, and at most {most} are taken", f"их {count}, а допускается не более {most}"
            )
            self.findings.refuse(address, cause)
        elif least is not None and count < least:
            self.findings.lack(address, task.step, count, least)
        elif address in self.answers.open and count != most:
            self.findings.lack(address, task.step, count)
        else:
            return least is not None
        return False

    def _instruction(self, task: Task[Step], frame: Frame) -> None:
        if task.kind == "wait" and _wait_address(task, frame) in self._waited:
            self._pending.clear()
        else:
            self._pending.append((task, frame))

    def _ask(self, question: Question) -> Questions:
        """Waits come up only before a question: one whose reading is already there has been made."""
        said: list[Placed] = []
        pending, self._pending = self._pending, []
        for task, frame in pending:
            if task.kind != "wait":
                said.append((task, frame))
            elif task.formula and (seconds := self._attempt(task.formula, task, frame)) is not None:
                yield Question("wait", task, frame, _wait_address(task, frame), True, seconds, instructions=tuple(said))
                said.clear()
        if question.kind == "more":
            # They lead to the next reading, whichever way this question is answered.
            self._pending = said
        else:
            question.instructions = tuple(said)
        yield question

    def _input(self, task: Task[InputStep], frame: Frame) -> Questions | None:
        address = frame.prefix + task.step.name
        if task.step.prescribed:
            self._prescribed(task, frame, address)
            return None
        value = self.answers.values.get(address)
        if value is None:
            kind = "list" if task.step.listed else task.step.type
            return {"list": self._list, "checklist": self._checklist}.get(kind, self._single)(task, frame, address)
        frame.slots[task.slot] = value if task.is_plain else self._reading(task, frame, address)
        self.reached.add(address)
        self._pending.clear()
        if task.step.carry:
            self._known.before[task.step.path] = address
        return None

    def _prescribed(self, task: Task[InputStep], frame: Frame, address: str) -> None:
        self.reached.add(address)
        frame.slots[task.slot] = self._default(task, frame)
        if frame.slots[task.slot] is None:
            frame.keep_gap(task.symbol, Absent(Text("this point has no such value", "у этой точки нет такой величины")))

    def _reading(self, task: Task[InputStep], frame: Frame, address: str) -> Value | None:
        """A bare number is in the unit of its row. An overload is no value at all."""
        answers = self.answers
        if answers.values[address] is INFINITY:
            frame.keep_gap(task.symbol, Overloaded(address))
            self.findings.overloads[address] = task.step
            return None
        entered = answers.entries[address].entered
        if task.step.like and not typed_unit(entered):
            unit = own_unit(self.program, answers, task.symbol, frame)
            answers.values[address] = unit.to_si(read_quantity(str(entered))[0])
        value: Value = answers.values[address]
        return value

    def _details(self, task: Task[Step], frame: Frame) -> None:
        prefix, values = frame.prefix, self.answers.values
        for address in filter(values.__contains__, map(prefix.__add__, task.details) if prefix else task.details):
            frame.slots[task.details[address.removeprefix(prefix)]] = values[address]
            self.reached.add(address)

    def _default(self, task: Task[InputStep], frame: Frame) -> Value | None:
        try:
            return task.formula(frame) if task.formula else None
        except (Absent, Unmeasured):
            return None
        except (Fault, ArithmeticError) as gap:
            self.findings.gap(gap, task.step, frame)
            return None

    def _unanswered(self, task: Task[InputStep], frame: Frame, address: str, default: Value | None) -> None:
        if default is not None:
            frame.slots[task.slot] = default
            self.findings.defaults.append(address)
        elif task.step.optional:
            frame.keep_gap(task.symbol, task.step.id)
        else:
            self.findings.lack(address, task.step)

    def _single(self, task: Task[InputStep], frame: Frame, address: str) -> Questions:
        answers, step, known = self.answers, task.step, self._known
        if answers.offers:
            self._take_offer(step, frame, address)
        known.take(step, frame, address)
        default = None if address in answers.values else self._default(task, frame)
        optional = step.optional or default is not None
        origin = known.origin(task, frame, default) if task.lookups and default is not None else ""
        is_supplied = frame.prefix in answers.supplied and (task.kind != "detail" or self._is_in_a_table(step))
        passed_over = optional and (is_supplied or known.is_settled(step, address, origin))
        if address in answers.skipped and optional:
            self._pending.clear()
        elif self._asking and address not in answers.values and not passed_over:
            yield from self._ask(Question("input", task, frame, address, optional, default, carry=known.carry(step)))
            known.take(step, frame, address)
        if address in answers.values:
            if answers.entries[address].origin == USUAL:
                # The instructions before it lead to the next prompt.
                pending, self._pending = self._pending, []
                self._input(task, frame)
                self._pending = pending
            else:
                self._input(task, frame)
            return
        known.before.pop(step.path, None)
        if origin:
            self.findings.origins[address] = origin
        elif task.lookups and not optional and (key := known.lacking_key(task, frame)):
            self.findings.lack(key[0], self.program.steps[key[1]])
        self._unanswered(task, frame, address, default)

    def _is_in_a_table(self, step: InputStep) -> bool:
        return step.path.startswith(self.program.tables)

    def offer(self, step: InputStep, frame: Frame) -> str | None:
        """What the previous record has for an input in this row."""
        answers, repeat, key = self.answers, self.program.instruments, ""
        if not (offers := answers.offers.get(step.path)):
            return None
        if step.by and frame.prefix + step.by in answers.values:
            key = row_key(answers, frame.prefix + step.by)
        elif step.by and (symbol := self.program.symbols_by_path.get(step.path.removesuffix(step.name) + step.by)):
            key = str(recorder(parse_unit(symbol.unit or ""))(frame.slots[symbol.slot]))
        in_row = repeat and frame.prefix.startswith(repeat.name + "[")
        if in_row and (serial := answers.values.get(frame.prefix.partition(".")[0] + ".serial")):
            return offers.get(of_instrument(serial) + key)
        return offers.get(key) or offers.get(of_instrument(answers.values.get("serial")) + key)

    def _take_offer(self, step: InputStep, frame: Frame, address: str) -> None:
        if entered := self.offer(step, frame):
            entry = Entry(address, entered, "previous")
            try:
                self.answers.put(entry, self.answers.read(entry))
            except DataError as error:
                self.findings.refuse(address, error.problems[0].cause)

    def _item(self, question: Question) -> Iterator[Question]:
        if question.address in self.answers.values:
            self._pending.clear()
        elif self._asking:
            yield from self._ask(question)
        self.reached.add(question.address)

    def _list(self, task: Task[InputStep], frame: Frame, address: str) -> Questions:
        answers = self.answers
        default = self._default(task, frame) if not answers.counts.get(address) else None
        optional = task.step.optional or default is not None
        origin = self._known.origin(task, frame, default) if task.lookups and default is not None else ""
        is_offered = self._may_grow(address, frame) and not self._known.is_settled(task.step, address, origin)
        if optional and not answers.counts.get(address) and not is_offered:
            self.findings.origins |= {address: origin} if origin else {}
            self._unanswered(task, frame, address, default)
            return
        least, most = self._extent(task, frame, address, 1)
        items: list[Value | None] = []
        while self._within_limit(task, frame):
            number, count = len(items) + 1, answers.counts.get(address, 0)
            extra = number > count and (number > (least or 0) or (optional and number == 1))
            if number > count and (
                not self._asking or (extra and (len(items) == most or not self._may_grow(address, frame)))
            ):
                break
            item = f"{address}[{number}]"
            instead = None if items else default
            yield from self._item(
                Question("input", task, frame, item, extra, instead, number, self.totals.get(address))
            )
            if item in answers.values or not extra:
                is_taken = task.is_plain or item not in answers.values
                items.append(answers.values.get(item) if is_taken else self._reading(task, frame, item))
        for number, value in enumerate(items, 1):
            if value is None and f"{address}[{number}]" not in answers.values:
                self.findings.lack(f"{address}[{number}]", task.step)
        if optional and not items:
            self._unanswered(task, frame, address, default)
        elif self._is_whole(task, frame, address, len(items), least, most) and None not in items:
            frame.slots[task.slot] = cast("list[Value]", items)

    def _checklist(self, task: Task[InputStep], frame: Frame, address: str) -> Questions:
        options, values = task.step.options, self.answers.values
        items = [f"{address}[{number + 1}]" for number in range(len(options))]
        default = self._default(task, frame)
        optional = task.step.optional or default is not None
        for number, item in enumerate(items, 1):
            untouched = optional and not any(each in values for each in items)
            if untouched and (
                self._known.is_settled(task.step, address, "")
                or items[0] in self.answers.skipped
                or frame.prefix in self.answers.supplied
            ):
                break
            yield from self._item(Question("input", task, frame, item, untouched, item=number, total=len(items)))
        failed = tuple(option for option, item in zip(options, items, strict=True) if values.get(item) is False)
        lacking = [item for item in items if item not in values]
        if failed or not lacking:
            frame.slots[task.slot], frame.slots[task.slot + 1] = not failed, failed
        elif lacking == items:
            self._unanswered(task, frame, address, default)
        else:
            for item in lacking:
                self.findings.lack(item, task.step)


def _wait_address(task: Task[Step], frame: Frame) -> str:
    return f"{frame.prefix}wait-{task.step.id}"
