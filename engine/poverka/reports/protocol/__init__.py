"""The protocol of a run, and its calculation: the same frame around the results, or around all their working."""

import re

from poverka.record.decision import CONDITIONALLY, conditional_passes
from poverka.record.particulars import Means
from poverka.record.wording import VERDICTS
from poverka.reports import requisites
from poverka.reports.document import Block, Document, Facts, Heading, Paragraph, Span, Styled
from poverka.reports.presenter import BLANK, Presenter
from poverka.reports.protocol.calculation import coined_symbols, functions_used
from poverka.reports.protocol.checks import checks_of
from poverka.reports.protocol.operations import means_steps, operations, stated_inputs
from poverka.reports.protocol.remarks import remarks
from poverka.reports.protocol.results import results
from poverka.reports.requisites import details
from poverka.text import Text

_NAMES_ITSELF = re.compile(r"[^\W\d]{4,}\s")
"""Such as «Аттестат № 61», and unlike a bare number."""
_NO_VERDICT = {
    "void": Text(
        "A condition was not met, so these results say nothing about the instrument.",
        "Условия не соблюдены, поэтому по этим результатам нельзя судить о средстве измерений.",
    ),
    "incomplete": Text("The data are not enough for a conclusion.", "Данных недостаточно для заключения."),
}
_NOT_A_VERIFICATION = {
    "pass": Text("ALL REQUIREMENTS OF THE METHODOLOGY ARE MET", "ВСЕ ТРЕБОВАНИЯ МЕТОДИКИ ВЫПОЛНЕНЫ"),
    "fail": Text("A REQUIREMENT OF THE METHODOLOGY IS NOT MET", "ТРЕБОВАНИЯ МЕТОДИКИ НЕ ВЫПОЛНЕНЫ"),
    "void": Text("THE RESULTS ARE VOID", "РЕЗУЛЬТАТЫ НЕДЕЙСТВИТЕЛЬНЫ"),
    "incomplete": Text("THE WORK IS INCOMPLETE", "РАБОТА НЕ ЗАВЕРШЕНА"),
}


def protocol_parts(presenter: Presenter, *, worked: bool = False) -> dict[str, list[Block]]:
    """In their order. If `worked`, those of the calculation."""
    owner = details(presenter, "owner", "owner_address", "site_address")
    identity = [*requisites.instrument(presenter), *owner, *requisites.methodology(presenter)]
    return {
        "letterhead": requisites.letterhead(presenter),
        "title": [*_title(presenter, worked), *warnings(presenter)],
        "instrument": [Facts([*identity, *stated_inputs(presenter)])],
        "conditions": _conditions(presenter),
        "means": _means(presenter, worked),
        "results": operations(presenter) if worked else results(presenter),
        "formulas": [*functions_used(presenter), *coined_symbols(presenter)] if worked else [],
        "remarks": remarks(presenter, worked=worked),
        "conclusion": _conclusion(presenter),
        "signatures": [requisites.signatures(presenter), _provenance(presenter)],
    }


def protocol_document(presenter: Presenter, blocks: list[Block], *, worked: bool = False) -> Document:
    number, serial = presenter.detail("protocol_number"), presenter.detail("serial")
    title = _name(presenter, worked) + (number and presenter.say(" No. ", " № ") + number)
    footer = [title, serial and presenter.say("serial No. ", "зав. № ") + serial]
    if presenter.record.verdict in _NO_VERDICT:
        footer.append(verdict_words(presenter))
    return Document(title, presenter.language, ", ".join(part[:70] for part in footer if part), blocks)


def warnings(presenter: Presenter) -> list[Block]:
    """What a reader must learn on the first page: that no certificate can rest on this protocol."""
    if reason := _NO_VERDICT.get(presenter.record.verdict):
        return [Paragraph([Styled(verdict_words(presenter) + ". ", "alarm"), reason(presenter.language)], "boxed")]
    if refusal := presenter.particulars.refusal(states_fitness=presenter.is_verification):
        words = refusal(presenter.language).partition(";")[0]
        return [Paragraph([Styled(_sentence(words), "alarm")], "boxed")]
    return []


def _name(presenter: Presenter, worked: bool) -> str:
    if worked:
        return presenter.say("Calculation for protocol", "Расчёт к протоколу" + " поверки" * presenter.is_verification)
    if presenter.is_verification:
        return presenter.say("Protocol of verification", "Протокол поверки")
    return presenter.say("Protocol", "Протокол")


def verdict_words(presenter: Presenter) -> str:
    return (VERDICTS if presenter.is_verification else _NOT_A_VERIFICATION)[presenter.record.verdict](
        presenter.language
    )


def _title(presenter: Presenter, worked: bool) -> list[Block]:
    say, blocks = presenter.say, list[Block]()
    certificate = presenter.detail("certificate_number")
    is_annex = presenter.is_verification and not worked and not presenter.particulars.refusal()
    if is_annex and (presenter.particulars.fit or certificate):
        annex = (
            say("Annex to certificate of verification No. ", "Приложение к свидетельству о поверке № ")
            if presenter.particulars.fit
            else say("Annex to notice of unfitness No. ", "Приложение к извещению о непригодности № ")
        )
        blocks.append(Paragraph([Styled(annex + (certificate or BLANK), "quiet")], "centred"))
    number, date = (presenter.detail(key) or BLANK for key in ("protocol_number", "date"))
    dated = Paragraph([say(f"No. {number} of {date}", f"№ {number} от {date}")], "centred")
    return [*blocks, Heading([_name(presenter, worked).upper()], 0), dated]


def _conditions(presenter: Presenter) -> list[Block]:
    facts = requisites.conditions(presenter)
    title = presenter.say("Conditions", "Условия проведения поверки" if presenter.is_verification else "Условия")
    return [Heading([title], 1), Facts(facts)] if facts else []


def _means(presenter: Presenter, worked: bool) -> list[Block]:
    lines = dict.fromkeys(_means_line(presenter, means) for means in presenter.particulars.standards)
    table = requisites.means_table(presenter) if worked else [Paragraph([line], "item") for line in lines]
    others = requisites.other_means(presenter)
    if not table and not others:
        if not presenter.is_verification:
            return []
        others = [(presenter.say("Standards, with their register numbers", "Эталоны, их регистрационные номера"), [])]
    title = presenter.say("Standards and means used", "Применяемые эталоны и средства измерений")
    listed: list[Block] = [Facts(others)] if others else []
    return [Heading([title], 1), *table, *listed, *checks_of(presenter, means_steps(presenter) * worked)]


def _means_line(presenter: Presenter, means: Means) -> str:
    say = presenter.say
    numbers = (
        (say("serial No. ", "зав. № "), means.serial),
        (say("standard No. ", "рег. № эталона "), means.standard_number),
        (say("type No. ", "рег. № типа "), "" if means.standard_number else means.type_number),
        ("" if _NAMES_ITSELF.match(means.certificate) else say("certificate ", "свидетельство "), means.certificate),
        (say("valid until ", "срок до "), presenter.day(means.due)),
    )
    name = " ".join(filter(None, (means.name or means.title, means.type)))
    return ", ".join([name, *(words.replace(" ", "\u00a0") + number for words, number in numbers if number)])


def _conclusion(presenter: Presenter) -> list[Block]:
    say, verdict = presenter.say, presenter.record.verdict
    words: list[Span] = [Styled(verdict_words(presenter) + ".", "strong" if verdict == "pass" else "alarm")]
    if reason := _NO_VERDICT.get(verdict):
        words.append(" " + reason(presenter.language))
        words += [
            say(" No certificate or notice is issued.", " Свидетельство и извещение не выдаются.")
        ] * presenter.is_verification
    elif all(check.kind != "require" for check in presenter.record.checks):
        words = [
            say(
                "The calculation is complete; it has no requirement to judge.", "Расчёт завершён; требований в нём нет."
            )
        ]
    elif presenter.is_verification:
        basis = say(
            "On the results of the verification, the instrument is found ",
            "На основании результатов поверки средство измерений признано ",
        )
        fit = Styled(say("fit for use", "пригодным к применению"), "strong")
        words = [
            basis,
            fit if verdict == "pass" else Styled(say("unfit for use", "непригодным к применению"), "alarm"),
            ".",
        ]
    causes = presenter.reading.unmet("condition") if verdict == "void" else presenter.reading.reasons(by_label=True)
    reasons = [Paragraph([cause], "item") for cause in causes]
    repeated = warnings(presenter) if verdict not in _NO_VERDICT else []
    if verdict == "pass" and (conditional := conditional_passes(presenter.record)):
        words += [" ", Styled(_sentence(CONDITIONALLY(presenter.language)), "alarm")]
        reasons += [Paragraph([presenter.reading.reason(check)], "item") for check in conditional]
    heading = Heading([say("Conclusion", "Заключение")], 1)
    return [heading, Paragraph(words, "boxed"), *reasons, *_doubts(presenter), *repeated]


def _sentence(words: str) -> str:
    return f"{words[0].upper()}{words[1:]}."


def _doubts(presenter: Presenter) -> list[Block]:
    lead = presenter.say("Doubts about the data that are not confirmed", "Неподтверждённые сомнения в данных")
    doubts = [Paragraph([presenter.reading.doubt(doubt)], "item") for doubt in presenter.record.doubts]
    return [Paragraph([Styled(lead, "alarm")], "caption"), *doubts] if doubts else []


def _provenance(presenter: Presenter) -> Paragraph:
    record = presenter.record
    words = Text(
        "Computed {moment} by Poverka {engine} with the methodology {id} (SHA-256 {digest}…). "
        "Numbers are rounded for display; calculations and checks use all their digits.",
        "Расчёт выполнен {moment} программой Poverka {engine} по тексту методики с SHA-256 {digest}… "
        "Числа округлены для записи; в расчётах и проверках использованы все их разряды.",
    )
    moment, method = presenter.reading.moment(record.created), record.methodology
    line = words.format(moment=moment, engine=record.engine, id=method.id, digest=method.sha256[:16])
    return Paragraph([line(presenter.language)], "small")
