"""The record of a run: all that went in and came out. docs/records.md describes the format."""

from dataclasses import dataclass, field
from typing import Any, Literal

from poverka.record.outline import CheckKind, Outline
from poverka.support.frozen import Fields, Frozen
from poverka.text import Text

Verdict = Literal["pass", "fail", "void", "incomplete"]
Statement = Literal["pass", "conditional pass", "conditional fail", "fail"]
Recorded = float | str | bool | list["Recorded"] | None


@dataclass(slots=True, eq=False, repr=False)
class Value(Fields):
    value: Any
    """A number, a text or a yes/no; lists of them for rows and lists; None where there is none."""
    unit: str
    text: Any = None
    """The digits of a value that the methodology rounded, with their trailing zeros."""
    units: Any = None
    """The unit to show it in, for each row, where that is not `unit`. The value itself is in `unit`."""


@dataclass(slots=True, eq=False, repr=False)
class Entry(Fields):
    """An input as it was entered."""

    address: str
    entered: str | bool | None
    source: str
    """`data`, `typed`, `instrument`, `lab`, `previous`, `carried`, `clock` or `default`."""
    raw: str = ""
    """The line that an instrument sent."""
    instrument: str = ""
    time: str = ""
    origin: str = ""
    """The address that a value was carried from or looked up at, or `usual` for a usual answer."""


@dataclass(slots=True, eq=False, repr=False)
class Check(Fields):
    id: str
    clause: str
    passed: bool | None
    """None if its inputs are missing."""
    kind: CheckKind
    step: int
    row: str
    """The address of its row, such as `weights[3]`; empty outside a repeat."""
    value: float | str | None = None
    lower: float | str | None = None
    upper: float | str | None = None
    margin: float | None = None
    """The distance to the nearer limit; negative beyond it."""
    unit: str = ""
    lower_open: bool = False
    upper_open: bool = False
    item: int | None = None
    """For a list, the number of the item with the least margin."""
    failed_items: tuple[Text, ...] = ()
    """For a checklist, the items answered no."""
    guard: float | None = None
    """The width of the guard band. Without a `statement`, the limits are narrowed by it already."""
    statement: Statement | None = None
    superseded: bool = False
    """It was made as found, and a later pass has taken its place."""


@dataclass(slots=True, eq=False, repr=False)
class Missing(Fields):
    address: str
    step: int
    have: int | None = None
    """For rows or a list that is too short: how many there are, and how many are needed."""
    need: int | None = None


@dataclass(slots=True, eq=False, repr=False)
class Contribution(Fields):
    """One line of an uncertainty budget."""

    name: str
    step: int
    value: float
    unit: str
    u: float
    distribution: str
    dof: float | None
    """None stands for infinity."""
    sensitivity: float
    """In the budget's unit per this line's unit."""
    contribution: float
    share: float
    """Its part of the variance, with half of each covariance term that it enters; the shares add up to 1."""


@dataclass(slots=True, eq=False, repr=False)
class MonteCarlo(Fields):
    trials: int
    seed: int
    probability: float
    value: float
    u: float
    low: float
    high: float
    d_low: float
    d_high: float
    tolerance: float
    validated: bool


@dataclass(slots=True, eq=False, repr=False)
class Budget(Fields):
    name: str
    step: int
    row: str
    value: float
    unit: str
    u: float
    dof: float | None
    k: float
    U: float
    contributions: list[Contribution]
    probability: float | None = None
    correlations: list[tuple[str, str, float]] = field(default_factory=list)
    monte_carlo: MonteCarlo | None = None
    computed_U: float | None = None
    """What the budget gave, where `U` is the floor that the methodology sets."""


@dataclass(slots=True, eq=False, repr=False)
class Chart(Fields):
    name: str
    step: int
    row: str
    unit: str
    values: list[float]
    bars: list[float] | None = None
    names: list[str] | None = None
    centre: list[float] | None = None
    lower: list[float] | None = None
    upper: list[float] | None = None
    x: list[float] | None = None
    x_unit: str = ""


@dataclass(slots=True, eq=False, repr=False)
class ErratumUse(Fields):
    id: str
    form: Literal["corrected", "printed"]
    other_verdict: Verdict | Literal["error"] | None = None
    """What the other form gives, if that is not this run's verdict."""
    instruments: dict[str, Verdict] | None = None
    """By their rows, the instruments to which the other form gives another verdict."""


@dataclass(slots=True, eq=False, repr=False)
class Correction(Fields):
    address: str
    old: str | bool | None
    new: str | bool | None
    """None if the answer was withdrawn."""
    reason: str
    time: str
    raw: str = ""
    """The instrument's line behind the old value."""


@dataclass(slots=True, eq=False, repr=False)
class Note(Fields):
    text: str
    address: str
    """Where the run stood."""
    time: str


@dataclass(slots=True, eq=False, repr=False)
class Wait(Fields):
    address: str
    step: int
    seconds: float
    skipped: bool
    time: str
    waited: float | None = None


class Exchange(Frozen):
    """A command to an instrument, with its reply."""

    role: str
    sent: str
    """Empty for a line that came unasked."""
    received: str = ""
    address: str = ""
    """Where the run stood."""
    time: str = ""


class Doubt(Frozen):
    """The data are possible, but probably a slip."""

    address: str
    """Of an answer or a row; empty for a whole file."""
    rule: str
    """The id of a `plausible` check, or the name of one of the engine's rules."""
    message: Text
    key: str
    """What a confirmation names. It changes with the value in doubt."""
    carried: bool = False
    """It is about a data file, a lab file or an earlier record, and cannot be recomputed without them."""


class Confirmation(Frozen):
    """The verifier's word that the data in doubt are right."""

    key: str
    reason: str
    time: str = ""
    doubt: Doubt | None = None
    """None if it has lapsed: the run has no such doubt."""


class Instrument(Frozen):
    """One of several in a run."""

    row: str
    serial: str
    verdict: Verdict


@dataclass(slots=True, eq=False, repr=False)
class Executed(Fields):
    """An operation or a branch that was entered."""

    step: int
    row: str


class Methodology(Frozen):
    """The texts that were run, and their outline."""

    id: str
    sha256: str
    """Of the sources: each name and text in the order of the names, in UTF-8, each followed by a zero byte."""
    main: str
    sources: dict[str, str]
    outline: Outline
    shipped: bool = False
    """These were the texts shipped with the release that ran them."""


@dataclass(slots=True, repr=False)
class RecordContents:
    """`Record` adds to these its form as JSON."""

    format: Literal[1]
    verdict: Verdict
    doubts: list[Doubt] = field(default_factory=list, kw_only=True)
    """Those that are not confirmed."""
    confirmations: list[Confirmation] = field(default_factory=list, kw_only=True)
    doubt_rules: int = field(default=0, kw_only=True)
    """The edition of the engine's general rules of doubt; 0 if the record is older than they are."""
    simulated: bool = field(default=False, kw_only=True)
    """It is a trial run, or has had a reading from a simulated instrument."""
    edition: int = field(default=0, kw_only=True)
    """That of the engine's calculations; 0 if the record is older than editions and digests."""
    digest: str = field(default="", kw_only=True, compare=False)
    """Of its own content, as it was first saved."""
    instruments: list[Instrument] = field(default_factory=list, kw_only=True)
    """If the run is of several. Its own verdict is then the worst of theirs."""
    values: dict[str, Value]
    checks: list[Check]
    missing: list[Missing]
    inputs: list[Entry]
    rows: dict[str, int]
    """The number of rows of each repeat and of items of each list, by address."""
    executed: list[Executed]
    budgets: list[Budget]
    charts: list[Chart]
    as_printed: bool
    errata: list[ErratumUse]
    unused: list[str]
    """The addresses of inputs that were given but belong to steps that do not apply."""
    corrections: list[Correction]
    notes: list[Note]
    waits: list[Wait]
    open_rows: list[str]
    """The repeats and lists of a stopped run that the verifier had not yet declared finished."""
    dialogue: list[Exchange] = field(default_factory=list, kw_only=True)
    """All that was said to and by the instruments that have a profile."""
    engine: str
    created: str
    methodology: Methodology

    def __repr__(self) -> str:
        return f"<Record of {self.methodology.id}: {self.verdict}>"
