"""What a protocol and a certificate both state: the laboratory, the instrument, the means and the conditions."""

from poverka.record.numbers import exact, shown_number, with_unit
from poverka.record.outline import InputStep
from poverka.record.particulars import KINDS, Ambient, Means
from poverka.record.reading import numbers_in
from poverka.reports.document import Block, Line, Paragraph, Signatures, Styled, Table
from poverka.reports.formulas.notation import printed
from poverka.reports.presenter import Presenter
from poverka.text import Text
from poverka.units import parse_unit

Fact = tuple[str, Line]

_INSTRUMENT = (
    *("instrument_type", "modification", "type_number", "type_basis", "serial", "inventory_number", "manufacturer"),
    *("year_made", "standard_number", "standard_basis", "standard_scheme", "standard_rank"),
    "traceable_to",
)
_OTHER_MEANS = ("other_standards", "other_instruments", "other_method", "equipment")
REQUISITES = (
    *_INSTRUMENT,
    *_OTHER_MEANS,
    *("instrument_name", "model", "owner", "owner_address", "site_address", "date", "verifier", "protocol_number"),
    *("certificate_number", "reduced_scope", "other_conditions", "remarks", "composition"),
)
"""The keys that have their fixed place in a document, also when a methodology declares them itself."""


def details(presenter: Presenter, *keys: str, blank: tuple[str, ...] = ()) -> list[Fact]:
    """Those that are stated; and those of `blank` in any case, as lines to fill in."""
    steps = (presenter.reading.by_path[key] for key in keys if key in presenter.reading.by_path)
    facts = ((step, presenter.value(step)) for step in steps)
    return [
        (step.title(presenter.language), [value] if value else [])
        for step, value in facts
        if value or step.path in blank
    ]


def letterhead(presenter: Presenter) -> list[Block]:
    accreditation = presenter.detail("lab_accreditation")
    accredited = presenter.say("Accreditation No. ", "Уникальный номер записи об аккредитации ") + accreditation
    lines = [presenter.detail("lab_address"), accreditation and accredited]
    name, below = presenter.detail("lab_name"), "\n".join(filter(None, lines))
    if not name and not below:
        return []
    return [Paragraph([Styled(name, "strong"), "\n" if name and below else "", Styled(below, "quiet")], "centred")]


def instrument(presenter: Presenter) -> list[Fact]:
    name, verification = presenter.particulars.instrument, presenter.is_verification
    label = presenter.say("Instrument", "Средство измерений") if verification else presenter.say("Subject", "Объект")
    named: list[Fact] = [(label, [Styled(name, "strong")] if name else [])] if name or verification else []
    wanted = tuple(presenter.particulars.lacking("type_number", "serial")) if verification else ()
    keys = [key for key in _INSTRUMENT if key != "modification" or presenter.detail(key) != presenter.detail("model")]
    keys.insert(keys.index("type_number"), "model")
    return named + details(presenter, *keys, blank=wanted) + composition(presenter)


def composition(presenter: Presenter) -> list[Fact]:
    """A reduced scope lists the parts that were judged, and they are not all that the instrument has."""
    particulars = presenter.particulars
    words = presenter.detail("composition") if particulars.reduced else particulars.composition
    return [(presenter.say("Composition", "Состав"), [words])] if words else []


def method_words(presenter: Presenter) -> str:
    title, document = presenter.reading.outline.title(presenter.language), presenter.particulars.document
    return document + presenter.say(f" “{title}”", f" «{title}»") * (title != document)


def methodology(presenter: Presenter) -> list[Fact]:
    say, particulars = presenter.say, presenter.particulars
    facts: list[Fact] = [
        (say("Methodology", "Методика поверки" if presenter.is_verification else "Методика"), [method_words(presenter)])
    ]
    if particulars.kind:
        facts.append((say("Kind of verification", "Вид поверки"), [KINDS[particulars.kind](presenter.language)]))
    if particulars.reduced:
        scope = ": ".join(filter(None, (say("reduced", "сокращённый"), particulars.reduced_scope)))
        facts.append((say("Scope", "Объём поверки"), [scope]))
    return facts


def means_table(presenter: Presenter, *, certificates: bool = True) -> list[Block]:
    head = (
        Text("Name, type and numbers", "Наименование, тип и номера"),
        Text("Characteristics", "Характеристики"),
        Text("Certificate", "Свидетельство"),
    )
    rows = [_means_words(presenter, means) for means in presenter.particulars.standards]
    kept = [index for index in range(2 + certificates) if any(row[index] for row in rows)]
    cells = [[[row[index] or "—"] for index in kept] for row in rows]
    return [Table([[head[index](presenter.language)] for index in kept], cells, "l" * len(kept))] if rows else []


def _means_words(presenter: Presenter, means: Means) -> tuple[str, str, str]:
    say = presenter.say
    numbers = (
        (say("serial No. ", "зав. № "), means.serial),
        (say("type No. ", "рег. № типа "), means.type_number),
        (say("standard No. ", "рег. № эталона "), means.standard_number),
    )
    name = " ".join(filter(None, (means.name or means.title, means.type)))
    until = say("until ", "до ") + presenter.day(means.due) if means.due else ""
    return (
        ", ".join([name, *(words.replace(" ", "\u00a0") + number for words, number in numbers if number)]),
        ". ".join(f"{label}: {value}" for label, value in means.characteristics),
        "\n".join(filter(None, (means.certificate, until))),
    )


def other_means(presenter: Presenter) -> list[Fact]:
    return details(presenter, *_OTHER_MEANS)


def conditions(presenter: Presenter) -> list[Fact]:
    """The air, and the range of each other temperature that a thermometer gave."""
    facts: list[Fact] = [
        (each.title, [_ambient_words(presenter, each)]) for each in presenter.particulars.ambient.values()
    ]
    if presenter.is_verification:
        unknown = tuple(presenter.particulars.lacking("ambient_temperature", "ambient_humidity", "ambient_pressure"))
        facts += details(presenter, *unknown, blank=unknown)
    reading, language = presenter.reading, presenter.language
    for step in reading.by_path.values():
        found = presenter.record.values.get(step.path)
        if (
            isinstance(step, InputStep)
            and step.role == "thermometer"
            and (numbers := numbers_in(found and found.value))
        ):
            ends = sorted({min(numbers), max(numbers)})
            places = max(len(reading.number(end, None, step).partition(".")[2]) for end in ends)
            words = with_unit(" … ".join(shown_number(end, places=places) for end in ends), step.unit, language)
            facts.append((step.title(language), [printed(words)]))
    return facts + details(presenter, "other_conditions")


def _ambient_words(presenter: Presenter, ambient: Ambient) -> str:
    """A pressure that was read in a unit outside the SI is given in kilopascals too."""
    unit, kilopascal = parse_unit(ambient.unit), parse_unit("kPa")
    if unit.dimension != kilopascal.dimension or unit.pint.endswith("Pa"):
        return printed(ambient.words)
    ends = (shown_number(kilopascal.from_si(unit.to_si(exact(end))), places=2) for end in (ambient.low, ambient.high))
    words = with_unit(" … ".join(dict.fromkeys(ends)), "kPa", presenter.language)
    return f"{printed(words)} ({printed(ambient.words)})"


def signatures(presenter: Presenter) -> Signatures:
    say = presenter.say
    head = presenter.detail("lab_head_position") or say("Head of the laboratory", "Начальник подразделения")
    verifier = say("Verifier", "Поверитель") if presenter.is_verification else say("Performed by", "Исполнитель")
    signers = [(head, presenter.detail("lab_head")), (verifier, presenter.detail("verifier"))]
    return Signatures(signers, (say("signature", "подпись"), say("name", "фамилия, инициалы")))
