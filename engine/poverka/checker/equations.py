"""Checking an equation that is to be solved: `solve(LEFT == RIGHT for x within LOWER to UPPER)`."""

from dataclasses import replace

from poverka.checker.arithmetic import numeric
from poverka.checker.typed import Typed, failed
from poverka.checker.visibility import Site
from poverka.plan import code
from poverka.plan.node import every_node
from poverka.syntax.tree import Node
from poverka.text import Text


def misplaced_equation(site: Site, node: Node) -> Typed:
    message = Text("this is not an equation to solve", "это не уравнение для решения")
    usage = "solve(x^2 == 2 for x within 0 to 2)"
    return site.error("arguments", node, message, Text("it is written ", "пишется так: ") + usage)


def check_equation(site: Site, equation: Node, node: Node) -> Typed:
    sides = equation.children[0].children if equation.kind == "equation" else ()
    if len(sides) != 3 or equation.children[0].kind != "compare" or sides[1].text != "==":
        return misplaced_equation(site, equation)
    _, name, *ends = equation.children
    lower, upper = site.alike([site.formula(end) for end in ends])
    kind = numeric(site, upper, temperature=True)
    if kind is None or site.expect(lower, kind).unknown or site.expect(upper, kind).unknown:
        return failed(node)
    slot, outer, kind = site.place.scope.take_slots(), site.locals, replace(kind, rounded=False)
    site.locals = outer | {name.text: (kind, slot)}
    left, right = site.alike([site.formula(sides[0]), site.formula(sides[2])])
    site.locals = outer
    compared = numeric(site, left, temperature=True)
    if compared is None or site.expect(left, compared).unknown or right.unknown:
        return failed(node)
    gap = code.Apply("subtract", [0, 0], [left.code, right.code])
    if code.Local(slot) not in every_node(gap):
        message = Text(f"the equation does not hold '{name.text}'", f"в уравнении нет «{name.text}»")
        hint = Text("write a formula of it on one side", "запишите с одной стороны формулу от этой величины")
        return site.error("arguments", name, message, hint)
    return Typed(kind, code.Root(slot, gap, lower.code, upper.code), node)
