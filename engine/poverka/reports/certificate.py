"""The certificate of verification, or the notice of unfitness."""

from poverka.record.conformity import decision_rules
from poverka.record.decision import CONDITIONALLY, conditional_passes
from poverka.record.parts import listed
from poverka.reports import requisites
from poverka.reports.document import Block, Document, Facts, Heading, Paragraph, Styled
from poverka.reports.presenter import BLANK, Presenter
from poverka.reports.requisites import Fact, details
from poverka.reports.results import certified_results

_NEEDED = ("instrument_name", "serial", "date", "verification_kind", "reduced_scope", "interval_months")


def certificate_parts(presenter: Presenter) -> dict[str, list[Block]]:
    """In their order. Raises PoverkaError if the record can have no such document, or lacks details for it."""
    presenter.particulars.require(*_NEEDED)
    fit = presenter.particulars.fit
    closing = details(presenter, "fund_record", "protocol_number", "remarks", blank=("fund_record",))
    return {
        "letterhead": requisites.letterhead(presenter),
        "title": _title(presenter),
        "instrument": [Facts([*requisites.instrument(presenter), *details(presenter, "owner"), *_scope(presenter)])],
        "means": _means(presenter),
        "conditions": [Facts(requisites.conditions(presenter))],
        "results": certified_results(presenter),
        "conclusion": _conclusion(presenter),
        "remarks": [Facts([*closing, *(_mark(presenter) if fit else ())])],
        "signatures": [requisites.signatures(presenter), Facts(details(presenter, "date"))],
    }


def certificate_document(presenter: Presenter, blocks: list[Block]) -> Document:
    title = f"{_name(presenter)} {presenter.detail('certificate_number')}".strip()
    return Document(title, presenter.language, title, blocks)


def _name(presenter: Presenter) -> str:
    if presenter.particulars.fit:
        return presenter.say("Certificate of verification", "Свидетельство о поверке")
    return presenter.say("Notice of unfitness for use", "Извещение о непригодности к применению")


def _title(presenter: Presenter) -> list[Block]:
    number = presenter.say("No. ", "№ ") + (presenter.detail("certificate_number") or 2 * BLANK)
    blocks: list[Block] = [Heading([f"{_name(presenter).upper()}\n{number}"], 0)]
    if until := presenter.day(presenter.particulars.valid_until):
        words = presenter.say(f"Valid until {until} inclusive", f"Действительно до {until} включительно")
        blocks.append(Paragraph([Styled(words, "strong")], "centred"))
    return blocks


def _scope(presenter: Presenter) -> list[Fact]:
    full: Fact = (presenter.say("Scope", "Объём поверки"), [presenter.say("full", "полный")])
    return requisites.methodology(presenter) + [full] * (
        presenter.particulars.fit and not presenter.particulars.reduced
    )


def _means(presenter: Presenter) -> list[Block]:
    table, others = requisites.means_table(presenter, certificates=False), requisites.other_means(presenter)
    title = presenter.say("Standards and means used", "Эталоны и средства поверки")
    if not table:
        return [Facts(others or [(title, [])])]
    return [Paragraph([Styled(title, "quiet")], "caption"), *table, *[Facts(others)] * bool(others)]


def _conclusion(presenter: Presenter) -> list[Block]:
    say, particulars = presenter.say, presenter.particulars
    kind = {"primary": ("primary", "первичной"), "periodic": ("periodic", "периодической")}[
        particulars.kind or "primary"
    ]
    basis = say(
        f"On the results of its {kind[0]} verification, the instrument is found ",
        f"На основании результатов {kind[1]} поверки средство измерений признано ",
    )
    if particulars.fit:
        fit = Paragraph([basis, Styled(say("fit for use", "пригодным к применению"), "strong"), "."], "boxed")
        if not conditional_passes(presenter.record):
            return [fit]
        note = Paragraph([say("Note: ", "Примечание: "), CONDITIONALLY(presenter.language), "."], "caption")
        return [fit, note, *(Paragraph([rule], "item") for rule in decision_rules(presenter.reading))]
    unfit = Styled(say("unfit for use", "непригодным к применению"), "strong")
    why = say(": it does not meet the requirements of the methodology.", ": оно не соответствует требованиям методики.")
    blocks: list[Block] = [Paragraph([basis, unfit, why], "boxed")]
    if parts := [part for part in particulars.parts if not part.fit]:
        blocks.append(Facts([(say("Does not conform", "Не соответствует"), [Styled(listed(parts), "strong")])]))
    return [
        *blocks,
        Paragraph([Styled(say("Reasons of unfitness", "Причины непригодности"), "strong")], "caption"),
        *(Paragraph([reason], "item") for reason in particulars.reasons),
    ]


def _mark(presenter: Presenter) -> list[Fact]:
    room: Fact = (presenter.say("Verification mark", "Знак поверки"), ["\u00a0\n\u00a0"])
    return [*details(presenter, "sticker_number", "mark_in_passport", "mark_on_instrument"), room]
