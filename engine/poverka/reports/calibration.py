"""The calibration certificate, by ISO/IEC 17025:2017, 7.8.2, 7.8.4 and 7.8.6."""

from poverka.errors import PoverkaError
from poverka.record.conformity import conformity_words, decision_rules
from poverka.reports import requisites
from poverka.reports.document import Block, Document, Facts, Heading, Paragraph, Signatures, Styled
from poverka.reports.presenter import BLANK, Presenter
from poverka.reports.requisites import Fact, details
from poverka.reports.results import calibrated_results
from poverka.text import Text

_NO_UNCERTAINTY = Text(
    "no calibration certificate can be issued: no result of this run has an uncertainty, which a `budget` gives",
    "сертификат калибровки выдать нельзя: ни у одного результата нет неопределённости; её задаёт «budget»",
)


def calibration_parts(presenter: Presenter) -> dict[str, list[Block]]:
    """In their order. It states no interval (7.8.4.3), and a detail that is not known is a line to fill in."""
    if refusal := presenter.particulars.refusal(states_fitness=False):
        raise PoverkaError(refusal)
    if not presenter.record.budgets:
        raise PoverkaError(_NO_UNCERTAINTY)
    say = presenter.say
    number = say("No. ", "№ ") + (presenter.detail("certificate_number") or 2 * BLANK)
    conditions = requisites.conditions(presenter) or [(say("Conditions", "Условия калибровки"), [])]
    return {
        "letterhead": requisites.letterhead(presenter),
        "title": [Heading([f"{_name(presenter).upper()}\n{number}"], 0)],
        "instrument": [Facts([*_item(presenter), *_work(presenter)])],
        "conditions": [Facts(conditions)],
        "means": _traceability(presenter),
        "results": [Heading([say("Results", "Результаты калибровки")], 2), *calibrated_results(presenter)],
        "conclusion": _conformity(presenter),
        "remarks": _remarks(presenter),
        "signatures": _signatures(presenter),
    }


def calibration_document(presenter: Presenter, blocks: list[Block]) -> Document:
    title = f"{_name(presenter)} {presenter.detail('certificate_number')}".strip()
    return Document(title, presenter.language, title, blocks)


def _name(presenter: Presenter) -> str:
    return presenter.say("Calibration certificate", "Сертификат калибровки")


def _fact(label: str, value: str) -> Fact:
    return label, [value] if value else []


def _item(presenter: Presenter) -> list[Fact]:
    say, detail, particulars = presenter.say, presenter.detail, presenter.particulars
    name = [Styled(particulars.instrument, "strong")] if particulars.instrument else []
    return [
        (say("Item", "Объект калибровки"), name),
        *details(presenter, "instrument_type"),
        *[_fact(say("Modification", "Модификация"), particulars.modification)] * bool(particulars.modification),
        *details(presenter, "serial", "inventory_number", "manufacturer", blank=tuple(particulars.lacking("serial"))),
        *requisites.composition(presenter),
        _fact(say("Customer", "Заказчик"), ", ".join(filter(None, (detail("owner"), detail("owner_address"))))),
    ]


def _work(presenter: Presenter) -> list[Fact]:
    say, detail = presenter.say, presenter.detail
    place = detail("site_address") or detail("lab_address") or say("at the laboratory", "в лаборатории")
    return [
        _fact(say("Method", "Методика калибровки"), requisites.method_words(presenter)),
        _fact(say("Place of calibration", "Место калибровки"), place),
        *details(presenter, "receipt_date"),
        _fact(say("Date of calibration", "Дата калибровки"), detail("date")),
    ]


def _traceability(presenter: Presenter) -> list[Block]:
    say = presenter.say
    table, others = requisites.means_table(presenter), requisites.other_means(presenter)
    words = presenter.detail("traceability") or say(
        "The results are traceable through these standards and their certificates.",
        "Прослеживаемость результатов обеспечивают указанные эталоны и документы об их поверке или калибровке.",
    )
    if not table and not others:
        others, words = [_fact(say("Standards", "Эталоны"), "")], presenter.detail("traceability")
    title = Heading([say("Metrological traceability", "Метрологическая прослеживаемость")], 2)
    return [title, *[Paragraph([words])] * bool(words), *table, *[Facts(others)] * bool(others)]


def _conformity(presenter: Presenter) -> list[Block]:
    """It is stated only if the run judged a requirement."""
    say, particulars, language = presenter.say, presenter.particulars, presenter.language
    alone = Paragraph([say("The results relate only to this item.", "Результаты относятся только к этому объекту.")])
    if all(check.kind != "require" for check in presenter.record.checks):
        return [alone]
    verdict = conformity_words(presenter.record).format(document=particulars.document)(language)
    rules = decision_rules(presenter.reading)
    return [
        Paragraph([Styled(verdict + ".", "strong")], "boxed"),
        *(Paragraph([reason], "item") for reason in particulars.reasons),
        *[Paragraph([say("Decision rule:", "Правило принятия решения:")], "caption")] * bool(rules),
        *(Paragraph([rule], "item") for rule in rules),
        alone,
    ]


def _remarks(presenter: Presenter) -> list[Block]:
    """Deviations from the method must be told (7.8.2.1 n)."""
    reading, record, say = presenter.reading, presenter.record, presenter.say
    deviations = [
        *(say("Advice not followed: ", "Не выполнена рекомендация: ") + words for words in reading.unmet("advise")),
        *(say("Cut short: ", "Сокращена выдержка: ") + reading.wait(wait) for wait in record.waits if wait.skipped),
    ]
    facts = details(presenter, "reduced_scope", "protocol_number", "remarks")
    return [*(Paragraph([words], "small") for words in deviations), *[Facts(facts)] * bool(facts)]


def _signatures(presenter: Presenter) -> list[Block]:
    say = presenter.say
    usual = requisites.signatures(presenter)
    signers = [usual.signers[0], (say("Calibrated by", "Калибровку выполнил"), presenter.detail("verifier"))]
    end = say(
        "This certificate may be reproduced only in full. End of the certificate.",
        "Сертификат воспроизводят только полностью. Конец сертификата.",
    )
    issued = _fact(say("Date of issue", "Дата выдачи"), presenter.detail("issue_date"))
    return [Signatures(signers, usual.captions), Facts([issued]), Paragraph([end], "small")]
