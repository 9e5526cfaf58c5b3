"""A line on each keyword that starts a statement, and on each built-in name."""

from poverka.text import Text


def _entries(table: str) -> dict[str, Text]:
    rows = (line.split(" | ") for line in table.strip().splitlines())
    return {name: Text(english, russian) for names, english, russian in rows for name in names.split()}


KEYWORD_NOTES = _entries("""
methodology | Starts a methodology: its id and title | Начинает методику: имя и название
library | Starts a file of definitions for others to use | Начинает файл определений для других файлов
document | The document that the methodology follows | Документ, которому следует методика
instrument | What is verified | Поверяемое средство измерений
interval | The interval between verifications | Интервал между поверками
use | Opens another file's tables, constants and functions | Подключает таблицы, константы и функции другого файла
unit | Defines a unit by a built-in one | Задаёт свою единицу через встроенную
constant | A value that does not depend on a run | Величина, не зависящая от поверки
table | A table: a heading, and rows below | Таблица: заголовок и строки под ним
function | A formula with parameters | Формула с параметрами
return | The function's result | Результат функции
erratum | A fault of the printed document | Ошибка в напечатанном документе
procedure | Steps that run where they are included | Шаги, которые выполняются там, где их включили
include | Runs the steps of a procedure, an operation or a file | Выполняет шаги процедуры, операции или файла
operation | An operation of the verification | Операция поверки
if | Applies only if the formula holds | Действует, только если формула истинна
else | Applies if no branch above does | Действует, если не подошла ни одна ветвь выше
repeat | Makes rows, each with the steps below | Создаёт строки, в каждой — шаги, записанные ниже
for | Goes through rows or items | Перебирает строки или элементы
means | A means of verification, with its conditions | Средство поверки и условия к нему
input | Asks for a value; without it a run is incomplete | Запрашивает значение; без него поверка не завершена
detail | A value that only the protocol needs | Значение, нужное только для протокола
checklist | Items that must all be answered yes | Пункты, на каждый из которых нужен ответ «да»
let | Computes a value | Вычисляет величину
budget | An uncertainty budget of a model | Бюджет неопределённости по уравнению измерений
require | If it fails, the instrument is unfit | При нарушении средство измерений непригодно
condition | If it fails, the verification is void | При нарушении поверка недействительна
need | If it fails, the data are not enough | При нарушении данных недостаточно
advise | If it fails, the record has a warning | При нарушении в записи будет предупреждение
valid | If it fails, the data are impossible: no verdict | При нарушении данные невозможны: заключения нет
plausible | If it fails, the data are in doubt | При нарушении данные вызывают сомнение
certifiable | If it fails, no certificate is issued | При нарушении свидетельство и извещение не выдаются
say | Words shown with the next prompt | Указание, которое выводится со следующим вопросом
note | Words for the reader of the methodology | Примечание для читателя методики
apply | Has a source, or the verifier, apply a quantity | Подать величину с источника или вручную
connect | An instruction to change the wiring | Указание изменить схему соединений
wait | Counts down before the next prompt | Выдержка перед следующим вопросом
chart | A chart in the protocol | График в протоколе
show | The values that a protocol or a certificate shows | Величины, которые приводят в протоколе или свидетельстве
example | Data, and what `poverka test` must get from them | Данные и то, что должен получить из них `poverka test`
""")

NAME_NOTES = _entries("""
pi π | The number π | Число π
infinity | Infinity, for degrees of freedom | Бесконечность, для числа степеней свободы
row | The number of the row, from 1 | Номер строки, считая с 1
""")
