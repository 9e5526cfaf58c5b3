"""The stated limits on what the engine takes (docs/limits.md). Each is far above what a lab brings."""

from poverka.support.frozen import Frozen
from poverka.text import Text


class Limit(Frozen):
    most: int
    subject: Text

    @property
    def refusal(self) -> Text:
        return Text(
            "past the limit on {subject}: at most {most}", "превышен предел ({subject}): не более {most}"
        ).format(subject=self.subject, most=f"{self.most:_}".replace("_", " "))


METHOD_BYTES = Limit(2_000_000, Text("bytes in a methodology file", "байт в файле методики"))
DATA_BYTES = Limit(20_000_000, Text("bytes in a data file", "байт в файле данных"))
RECORD_BYTES = Limit(200_000_000, Text("bytes in a record or a journal", "байт в записи или журнале"))
WORKBOOK_BYTES = Limit(100_000_000, Text("bytes in an unpacked workbook", "байт в распакованной книге"))
TEMPLATE_BYTES = Limit(2_000_000, Text("bytes in a template or its picture", "байт в шаблоне или его рисунке"))
WORD_TEMPLATE_BYTES = Limit(20_000_000, Text("bytes in a Word template, unpacked", "байт в распакованном шаблоне Word"))
TEMPLATE_WORK = Limit(
    200_000,
    Text(
        "turns of loops, calls and hundreds of characters in a template",
        "проходов циклов, вызовов и сотен знаков в шаблоне",
    ),
)
STATEMENT_LENGTH = Limit(20_000, Text("characters in one statement", "знаков в одной инструкции"))
NESTING = Limit(32, Text("nesting of brackets or blocks", "вложенность скобок или блоков"))
FORMULA_DEPTH = Limit(80, Text("depth of a formula", "глубина формулы"))
DEFINITION_CHAIN = Limit(80, Text("definitions that wait for one another", "определений, ожидающих друг друга"))
IMPORTS = Limit(64, Text("files that a methodology uses", "файлов, подключённых к методике"))
STEPS = Limit(50_000, Text("steps and function forms in a plan", "шагов и вариантов функций в плане"))
ROWS = Limit(100_000, Text("rows and list items in a run", "строк и элементов списков в поверке"))
CELLS = Limit(2_000_000, Text("cells in a CSV file or a workbook", "ячеек в файле CSV или книге"))
LIST_DEPTH = Limit(6, Text("lists inside lists", "вложенность списков"))
WORK = Limit(
    2_000_000,
    Text(
        "calls and list items computed, besides 100 for each input",
        "вызовов и вычисленных элементов, помимо 100 на каждое введённое значение",
    ),
)
VALUES = Limit(3_000_000, Text("values that a run keeps", "значений, которые хранит поверка"))
UNKNOWNS = Limit(200, Text("the size of a matrix to be inverted", "размер обращаемой матрицы"))
DIGITS = Limit(24, Text("significant digits in a number", "значащих цифр в числе"))
EXPONENT = Limit(100, Text("the decimal exponent of a number", "десятичный порядок числа"))
POWER = Limit(1000, Text("the exponent of a power", "показатель степени"))
TRIALS = Limit(10_000_000, Text("Monte Carlo trials", "испытаний Монте-Карло"))
DRAWS = Limit(
    2_000_000_000,
    Text(
        "Monte Carlo trials times their sources, calls and list items, in a run",
        "испытаний Монте-Карло, умноженных на число источников, вызовов и элементов, в поверке",
    ),
)
TEXT_LENGTH = Limit(10_000, Text("characters in one answer", "знаков в одном ответе"))
