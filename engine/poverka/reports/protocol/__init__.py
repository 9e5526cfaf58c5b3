"""The protocol of a run: all that was measured, computed and checked, and the conclusion."""

from poverka.record.outline import InputStep
from poverka.record.wording import VERDICTS
from poverka.reports import requisites
from poverka.reports.document import Block, Document, Facts, Heading, Paragraph, Span, Styled
from poverka.reports.presenter import BLANK, Presenter
from poverka.reports.protocol.calculation import functions_used
from poverka.reports.protocol.checks import checks_of
from poverka.reports.protocol.operations import means_steps, operations, stated_inputs
from poverka.reports.requisites import Fact, details
from poverka.text import Text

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


def protocol_parts(presenter: Presenter) -> dict[str, list[Block]]:
    """In their order."""
    owner = details(presenter, "owner", "owner_address", "site_address")
    identity = [*requisites.instrument(presenter), *owner, *requisites.methodology(presenter)]
    return {
        "letterhead": requisites.letterhead(presenter),
        "title": [*_title(presenter), *warnings(presenter)],
        "instrument": [Facts([*identity, *stated_inputs(presenter)])],
        "conditions": _conditions(presenter),
        "means": _means(presenter),
        "results": operations(presenter),
        "formulas": functions_used(presenter),
        "remarks": _remarks(presenter),
        "conclusion": _conclusion(presenter),
        "signatures": [requisites.signatures(presenter), _provenance(presenter)],
    }


def protocol_document(presenter: Presenter, blocks: list[Block]) -> Document:
    number, serial = presenter.detail("protocol_number"), presenter.detail("serial")
    title = _name(presenter) + (number and presenter.say(" No. ", " № ") + number)
    footer = [title, serial and presenter.say("serial No. ", "зав. № ") + serial]
    if presenter.record.verdict in _NO_VERDICT:
        footer.append(_verdict(presenter))
    return Document(title, presenter.language, ", ".join(part[:70] for part in footer if part), blocks)


def warnings(presenter: Presenter) -> list[Block]:
    """What a reader must learn on the first page: that no certificate can rest on this protocol."""
    if reason := _NO_VERDICT.get(presenter.record.verdict):
        return [Paragraph([Styled(_verdict(presenter) + ". ", "alarm"), reason(presenter.language)], "boxed")]
    if refusal := presenter.particulars.refusal(states_fitness=presenter.is_verification):
        words = refusal(presenter.language).partition(";")[0]
        return [Paragraph([Styled(f"{words[0].upper()}{words[1:]}.", "alarm")], "boxed")]
    return []


def _name(presenter: Presenter) -> str:
    if presenter.is_verification:
        return presenter.say("Protocol of verification", "Протокол поверки")
    return presenter.say("Protocol", "Протокол")


def _verdict(presenter: Presenter) -> str:
    return (VERDICTS if presenter.is_verification else _NOT_A_VERIFICATION)[presenter.record.verdict](
        presenter.language
    )


def _title(presenter: Presenter) -> list[Block]:
    say, blocks = presenter.say, list[Block]()
    certificate = presenter.detail("certificate_number")
    if presenter.is_verification and not presenter.particulars.refusal() and (presenter.particulars.fit or certificate):
        annex = (
            say("Annex to certificate of verification No. ", "Приложение к свидетельству о поверке № ")
            if presenter.particulars.fit
            else say("Annex to notice of unfitness No. ", "Приложение к извещению о непригодности № ")
        )
        blocks.append(Paragraph([Styled(annex + (certificate or BLANK), "quiet")], "centred"))
    number, date = (presenter.detail(key) or BLANK for key in ("protocol_number", "date"))
    dated = Paragraph([say(f"No. {number} of {date}", f"№ {number} от {date}")], "centred")
    return [*blocks, Heading([_name(presenter).upper()], 0), dated]


def _conditions(presenter: Presenter) -> list[Block]:
    facts = requisites.conditions(presenter)
    title = presenter.say("Conditions", "Условия проведения поверки" if presenter.is_verification else "Условия")
    return [Heading([title], 1), Facts(facts)] if facts else []


def _means(presenter: Presenter) -> list[Block]:
    table, others = requisites.means_table(presenter), requisites.other_means(presenter)
    if not table and not others:
        if not presenter.is_verification:
            return []
        others = [(presenter.say("Standards, with their register numbers", "Эталоны, их регистрационные номера"), [])]
    title = presenter.say("Standards and means used", "Применяемые эталоны и средства измерений")
    listed: list[Block] = [Facts(others)] if others else []
    return [Heading([title], 1), *table, *listed, *checks_of(presenter, means_steps(presenter))]


def _remarks(presenter: Presenter) -> list[Block]:
    reading, record, say = presenter.reading, presenter.record, presenter.say
    instruments = dict.fromkeys(entry.instrument for entry in record.inputs if entry.instrument)
    groups = {
        say("Doubts that are not confirmed", "Неподтверждённые сомнения"): [*map(reading.doubt, record.doubts)],
        say("Doubts that were confirmed", "Подтверждённые сомнения"): reading.confirmed(),
        say("Errata of the methodology", "Опечатки в методике"): [reading.erratum(use) for use in record.errata],
        say("Advice not followed", "Невыполненные рекомендации"): reading.unmet("advise"),
        say("Corrections of entries", "Исправления записей"): [*map(reading.correction, record.corrections)],
        say("Waits cut short", "Сокращённые выдержки"): [reading.wait(wait) for wait in record.waits if wait.skipped],
        say("Verifier's notes", "Примечания поверителя"): [
            f"{note.text} ({reading.moment(note.time)})" for note in record.notes
        ],
        say("Readings were taken directly from", "Показания получены непосредственно с приборов"): [*instruments],
        say("Entered in lists that are too short", "Введено в незавершённые списки"): _short_lists(presenter),
        say("Given, but not used", "Задано, но не использовано"): [", ".join(record.unused)] * bool(record.unused),
    }
    blocks: list[Block] = []
    for title, remarks in groups.items():
        blocks += [Paragraph([Styled(title, "emphasis")], "caption")] * bool(remarks)
        blocks += [Paragraph([remark], "item") for remark in remarks]
    facts: list[Fact] = details(presenter, "calibration_used", "remarks")
    blocks += [Facts(facts)] * bool(facts)
    return [Heading([say("Remarks", "Примечания")], 1), *blocks] if blocks else []


def _short_lists(presenter: Presenter) -> list[str]:
    """Such a list has no value, and so is in no table; its readings are given as they were entered."""
    record, lists = presenter.record, []
    listed = {step.id for step in presenter.reading.steps.values() if isinstance(step, InputStep) and step.listed}
    for missing in (each for each in record.missing if each.step in listed):
        items = [str(entry.entered) for entry in record.inputs if entry.address.startswith(missing.address + "[")]
        lists += [f"{missing.address}: {'; '.join(items)}"] * bool(items)
    return lists


def _conclusion(presenter: Presenter) -> list[Block]:
    say, verdict = presenter.say, presenter.record.verdict
    words: list[Span] = [Styled(_verdict(presenter) + ".", "strong" if verdict == "pass" else "alarm")]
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
    causes = presenter.reading.unmet("condition") if verdict == "void" else presenter.reading.reasons()
    reasons = [Paragraph([cause], "item") for cause in causes]
    repeated = warnings(presenter) if verdict not in _NO_VERDICT else []
    return [Heading([say("Conclusion", "Заключение")], 1), Paragraph(words, "boxed"), *reasons, *repeated]


def _provenance(presenter: Presenter) -> Paragraph:
    record = presenter.record
    words = Text(
        "Computed {moment} by Poverka {engine} with the methodology {id} (SHA-256 {digest}…). "
        "Numbers are rounded for display; calculations and checks use all their digits.",
        "Расчёт выполнен {moment} программой Poverka {engine} по методике {id} (SHA-256 {digest}…). "
        "Числа округлены для записи; в расчётах и проверках использованы все их разряды.",
    )
    moment, method = presenter.reading.moment(record.created), record.methodology
    line = words.format(moment=moment, engine=record.engine, id=method.id, digest=method.sha256[:16])
    return Paragraph([line(presenter.language)], "small")
