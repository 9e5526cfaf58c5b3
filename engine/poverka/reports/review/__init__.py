"""A methodology as a document, to be held against the paper clause by clause."""

from collections.abc import Sequence

from poverka.record.model import Methodology
from poverka.record.outline import Erratum, Outline
from poverka.record.wording import erratum_words
from poverka.reports.definitions import definition
from poverka.reports.document import Block, Document, Facts, Heading, Line, Paragraph, Styled
from poverka.reports.formulas.typesetting import Typesetter
from poverka.reports.review.steps import Steps
from poverka.reports.review.tables import table_blocks
from poverka.text import Language, Text


def review(methodology: Methodology, language: Language) -> Document:
    outline = methodology.outline
    typeset = Typesetter(outline, language, as_written=True)
    steps = Steps(outline, typeset)
    functions = [
        block
        for function in outline.functions
        for block in (*definition(function, typeset), *(b for step in function.steps for b in steps.errata(step)))
    ]
    sections: dict[Text, Sequence[Block]] = {
        Text("Tables", "Таблицы"): [block for table in outline.tables for block in table_blocks(table, language)],
        Text("Functions and constants", "Функции и постоянные"): functions,
        Text("Errata", "Опечатки"): [_erratum(erratum, language) for erratum in outline.errata],
    }
    title = outline.title(language)
    blocks: list[Block] = [Heading([title], 0), Facts(_facts(methodology, outline, language))]
    blocks += steps.blocks(outline.steps, 1)
    for name, content in sections.items():
        blocks += [Heading([name(language)], 1), *content] if content else []
    return Document(title, language, outline.id, blocks)


def _facts(methodology: Methodology, outline: Outline, language: Language) -> list[tuple[str, Line]]:
    months = outline.interval_months
    others = ", ".join(name for name in methodology.sources if name != methodology.main)
    facts = {
        Text("Document", "Документ"): outline.document and outline.document(language),
        Text("Instrument", "Средство измерений"): outline.instrument and outline.instrument(language),
        Text("Interval, months", "Интервал между поверками, мес."): months and str(months),
        Text("Identifier", "Идентификатор"): outline.id,
        Text("Uses", "Использует"): others,
        Text("SHA-256, first digits", "SHA-256, первые цифры"): methodology.sha256[:16],
    }
    return [(label(language), [value]) for label, value in facts.items() if value]


def _erratum(erratum: Erratum, language: Language) -> Paragraph:
    return Paragraph([erratum_words(erratum, language), Styled(f" [{erratum.id}]", "quiet")], "item")
