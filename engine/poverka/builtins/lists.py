"""Statistics of a list, and the functions that rearrange one."""

import functools
from dataclasses import replace
from decimal import Decimal
from typing import cast

from poverka.builtins.definition import Builtin, Call, listed, numbers, pure
from poverka.builtins.interpolation import interpolated
from poverka.maths import statistics
from poverka.maths.covariance import correlation_of_results
from poverka.maths.decimals import Fault, Item, Number, added, settled, whole
from poverka.maths.statistics import at_least, same_length
from poverka.plan.types import DATE, NUMBER, VERSION, YES_NO, ListOf, Parts, Quantity, Type, Words, innermost
from poverka.support import limits
from poverka.support.spelling import folded
from poverka.text import Text
from poverka.units import ONE


def _level(call: Call, *, temperature: bool = True) -> Quantity | None:
    kind = call.numeric(0, temperature=temperature)
    return kind and replace(kind, rounded=False)


def _spread(call: Call) -> Type | None:
    kind = call.numeric(0)
    return kind and kind.difference


def _extreme(call: Call) -> Type | None:
    return item if (item := innermost(call.types[0])) in (DATE, VERSION) else _level(call)


def _all_of(call: Call, kind: Type = YES_NO) -> Type:
    call.fit(0, kind, any_depth=True)
    return kind


_additive = functools.partial(_level, temperature=False)

STATISTICS = (
    Builtin("sum(list, …)", _additive, statistics.total, "The sum", "Сумма", "values", shape="sum"),
    Builtin("product(list, …)", pure, statistics.product, "The product", "Произведение", "values"),
    Builtin("mean(list, …)", _level, statistics.mean, "The arithmetic mean", "Среднее арифметическое", "values",
            Text("mean", "среднее"), "mean"),
    Builtin("median(list, …)", _level, statistics.median, "The median", "Медиана", "values", Text("median", "медиана")),
    Builtin("min(list, …)", _extreme, statistics.least, "The least; also of dates", "Наименьшее", "values"),
    Builtin("max(list, …)", _extreme, statistics.greatest, "The greatest; also of dates", "Наибольшее", "values"),
    Builtin("span(list, …)", _spread, statistics.span, "The greatest less the least",
            "Размах: наибольшее минус наименьшее", "values", Text("span", "размах")),
    Builtin("stdev(list, …)", _spread, statistics.stdev, "The sample standard deviation, with n − 1",
            "Выборочное среднее квадратическое отклонение, с n − 1", "values", Text("stdev", "СКО")),
    Builtin("rss(list, …)", _additive, statistics.root_sum_square, "The root of the sum of squares",
            "Корень из суммы квадратов", "values", shape="rss"),
    Builtin("all(list)", _all_of, all, "Whether every item is yes", "Все ли элементы — «да»", "values"),
    Builtin("any(list)", _all_of, any, "Whether some item is yes", "Есть ли хотя бы одно «да»", "values"),
    Builtin("grubbs(list)", lambda call: call.numeric(0) and NUMBER, statistics.grubbs,
            "The largest deviation from the mean, in standard deviations",
            "Наибольшее отклонение от среднего, в долях СКО", "values"),
)  # fmt: skip


def _item(call: Call) -> Type:
    return listed(call, 0)


def _comparable(call: Call, index: int = 0) -> Type | None:
    item = listed(call, index)
    return item if item in (DATE, VERSION, YES_NO, Words()) or numbers(call, index) else None


def _ordered(call: Call) -> Type | None:
    item = _comparable(call)
    return item and ListOf(item)


def _position_type(call: Call) -> Type | None:
    if item := _comparable(call, 1):
        call.fit(0, item, any_depth=True)
    return item and NUMBER


def _sequence_type(call: Call) -> Type:
    call.fit(0, NUMBER)
    return ListOf(NUMBER)


def _occurrences_type(call: Call) -> Type:
    for index in (0, 1):
        call.fit(index, Words(), any_depth=True)
    return NUMBER


def _curve(call: Call) -> Type | None:
    along, result = numbers(call, 1), numbers(call, 2)
    if along:
        call.fit(0, along, any_depth=True)
        call.supply((along.shown_in or ONE).key)
    return along and result


def _only(items: list[Item]) -> Item:
    if (count := len(items)) != 1:
        raise Fault(Text(f"one item is needed, and there are {count}", f"нужен один элемент, а их {count}"))
    return items[0]


def _position(item: Item, items: list[Item]) -> Decimal:
    try:
        return Decimal([settled(each) for each in items].index(settled(item)) + 1)
    except ValueError:
        raise Fault(Text(f"'{item}' is not in the list", f"«{item}» нет в списке")) from None


def _flatten(lists: list[list[Item]]) -> list[Item]:
    return [item for items in lists for item in items]


def _transpose(rows: list[list[Item]]) -> list[list[Item]]:
    same_length(*rows)
    return [list(column) for column in zip(*rows, strict=True)]


def _sequence(count: Number) -> list[Decimal]:
    if whole(count) > limits.ROWS.most:
        raise Fault(limits.ROWS.refusal)
    return [Decimal(number + 1) for number in range(whole(count))]


def _steps_type(call: Call) -> Type | None:
    if kind := call.numeric(1):
        for index, wanted in enumerate((kind, kind, kind.difference)):
            call.fit(index, wanted)
    return kind and ListOf(kind)


def _steps(first: Number, last: Number, step: Number) -> list[Number]:
    count = settled((last - first) / step)
    if count < 0 or count != count.to_integral_value():
        raise Fault(Text("the steps do not reach the last value", "с таким шагом не попасть в последнее значение"))
    return [*(added(first, step * (number - 1)) for number in _sequence(count)), last]


def _correlation_type(call: Call) -> Type | None:
    if all(isinstance(kind, Parts) and "U" in dict(kind.parts) for kind in call.types):
        return NUMBER
    return NUMBER if all([numbers(call, 0), numbers(call, 1)]) else None


def _correlation(x: list[Number] | dict[str, object], y: list[Number] | dict[str, object]) -> Number:
    if isinstance(x, dict) and isinstance(y, dict):
        return correlation_of_results(x, y)
    return statistics.correlation(cast("list[Number]", x), cast("list[Number]", y))


def _of_knots(unit: str, x: Number, xs: list[Number], ys: list[Number]) -> int:
    return len(xs) // 2


_of_list = functools.partial(Builtin, takes="lists")
_new_list = functools.partial(Builtin, takes="lists", makes_list=True)

FUNCTIONS = (
    _of_list("count(list)", lambda call: _item(call) and NUMBER, lambda items: Decimal(len(items)),
             "The number of items or rows", "Число элементов или строк", notation=Text("count", "число")),
    _of_list("first(list)", _item, lambda items: at_least(1, items)[0], "The first item", "Первый элемент"),
    _of_list("last(list)", _item, lambda items: at_least(1, items)[-1], "The last item", "Последний элемент"),
    _of_list("only(list)", _item, _only, "The item of a list that must have exactly one",
             "Элемент списка, в котором он должен быть единственным"),
    _new_list("sorted(list)", _ordered, statistics.in_order, "The list in ascending order", "Список по возрастанию"),
    _new_list("reversed(list)", lambda call: ListOf(_item(call)), lambda items: items[::-1], "The list from its end",
              "Список в обратном порядке"),
    _new_list("unique(list)", _ordered, lambda items: list({settled(item): item for item in items}.values()),
              "The list without repeats", "Список без повторов", effort=len),
    _of_list("all_different(list)", lambda call: _comparable(call) and YES_NO,
             lambda items: len(set(map(settled, items))) == len(items), "Whether no item repeats",
             "Все ли элементы различны", effort=len),
    _new_list("join(list, list, …)", lambda call: _item(call) and call.alike(), lambda *lists: _flatten([*lists]),
              "One list from several", "Один список из нескольких"),
    _new_list("flatten(lists)", lambda call: listed(call, 0, 2), _flatten, "One list from a list of lists",
              "Один список из списка списков"),
    _new_list("transpose(lists)", lambda call: ListOf(listed(call, 0, 2)), _transpose,
              "The columns of a list of equally long lists", "Столбцы списка списков равной длины"),
    _new_list("sequence(n)", _sequence_type, _sequence, "The list 1, 2, … n", "Список 1, 2, … n"),
    _new_list("steps(first, last, step)", _steps_type, _steps, "The list from first to last, which a step must reach",
              "Список от first до last с шагом step", notation=Text("steps", "ряд")),
    Builtin("position(item, list)", _position_type, _position, "The number of the first equal item",
            "Номер первого равного элемента", "first", effort=lambda item, items: len(items) // 4),
    Builtin("folded(text)", lambda call: _all_of(call, Words()),
            lambda text: "".join(filter(str.isalnum, folded(text))),
            "For comparing typed names: a text without its case, spaces, signs and Latin or Cyrillic look-alikes",
            "Текст без регистра, пробелов, знаков и букв-двойников"),
    Builtin("occurrences(text, part)", _occurrences_type, lambda text, part: Decimal(text.count(part) if part else 0),
            "How many times a text has this part, such as the stars in the name of a weight",
            "Сколько раз часть встречается в тексте, например звёздочка в обозначении гири"),
    Builtin("interpolate(x, xs, ys)", _curve, functools.partial(interpolated, extend=False),
            "Linear, in ascending or descending xs; an error outside their range",
            "Линейная интерполяция; вне диапазона — ошибка", "first", shape="curve", effort=_of_knots),
    Builtin("extrapolate(x, xs, ys)", _curve, functools.partial(interpolated, extend=True),
            "Linear interpolation, with the end segments extended",
            "Линейная интерполяция с продлением крайних отрезков", "first", effort=_of_knots),
    _of_list("correlation(x, y)", _correlation_type, _correlation,
             "The correlation coefficient of two lists, or of two budgets' results",
             "Коэффициент корреляции двух списков или результатов двух бюджетов", notation=Text("r", "r"),
             effort=lambda x, y: 3 * len(x)),
)  # fmt: skip
