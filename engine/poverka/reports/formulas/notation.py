"""Mathematical notation as it is laid out. Each writer turns it into its format's own."""

import re
from typing import Literal

from poverka.record.numbers import localised
from poverka.support.frozen import Frozen
from poverka.text import Language

_TO_RAISED = str.maketrans("0123456789−", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")
_EXPONENT = re.compile(r"(?<=[0-9])[eE]\+?(−?)0*([0-9]+)")
_SCRIPT_SIZE = 0.74


class Atom(Frozen):
    text: str
    role: Literal["symbol", "number", "word", "operator", "sign"]
    """A symbol is italic. An operator has space on both sides, and a sign has none."""


class Row(Frozen):
    parts: tuple["Math", ...]


class Fraction(Frozen):
    above: "Math"
    below: "Math"


class Root(Frozen):
    inner: "Math"


class Bar(Frozen):
    inner: "Math"


class Script(Frozen):
    base: "Math"
    lower: "Math | None" = None
    upper: "Math | None" = None


class Fenced(Frozen):
    inner: "Math"
    opening: str = "("
    closing: str = ")"


class Cases(Frozen):
    cases: tuple[tuple["Math", "Math"], ...]
    """Each value, with the words that say when it applies."""


Math = Atom | Row | Fraction | Root | Bar | Script | Fenced | Cases

SPACE = Atom("\u00a0", "word")
EQUALS = Atom("=", "operator")


def row(*parts: Math) -> Math:
    return parts[0] if len(parts) == 1 else Row(parts)


def word(text: str) -> Atom:
    return Atom(text, "word")


def separated(parts: list[Math], *separator: Math) -> Math:
    return row(*[each for part in parts for each in (*separator, part)][len(separator) :])


def printed(numbers: str) -> str:
    """Words that hold only numbers and units, as print has them: `−1,2·10⁻⁷ г`, each on one line."""
    numbers = _EXPONENT.sub(
        lambda match: "·10" + (match[1] + match[2]).translate(_TO_RAISED), numbers.replace("-", "−")
    )
    return re.sub(r"(?<![;…]) ", "\u00a0", numbers)


def number(digits: str, language: Language) -> Math:
    """From a number written with a decimal point, and perhaps an exponent."""
    mantissa, _, exponent = digits.lower().partition("e")
    atom = Atom(localised(mantissa, language).replace("-", "−"), "number")
    if not exponent:
        return atom
    power = Script(Atom("10", "number"), upper=Atom(str(int(exponent)).replace("-", "−"), "number"))
    return power if mantissa == "1" else row(atom, Atom("·", "sign"), power)


def width(node: Math | None) -> float:
    """In ems; rather more than any of the formats' fonts takes."""
    match node:
        case Atom(text, "operator"):
            return 0.9 if text == "·" else 1.4
        case Atom(text):
            return sum(0.3 if c in ",.;:()[]|il\u00a0" else 0.78 if c.isupper() or c in "m%…" else 0.55 for c in text)
        case Row(parts):
            return sum(map(width, parts))
        case Fraction(above, below):
            return max(width(above), width(below)) + 0.3
        case Root(inner) | Fenced(inner):
            return width(inner) + 1.1
        case Bar(inner):
            return width(inner)
        case Script(base, lower, upper):
            return width(base) + _SCRIPT_SIZE * max(width(lower), width(upper)) + 0.1
        case Cases(cases):
            return max(width(value) for value, _ in cases) + max(width(when) for _, when in cases) + 2.2
    return 0


def bracketed(node: Math) -> Math:
    """So that it reads as one thing in a line of text."""
    is_call = isinstance(node, Row) and len(node.parts) == 2 and isinstance(node.parts[1], Fenced)
    return Fenced(node) if isinstance(node, Row | Fraction | Cases) and not is_call else node


def cases_in_line(node: Cases) -> Math:
    cases = [row(value, Atom(",", "sign"), SPACE, when) for value, when in node.cases]
    return separated(cases, Atom(";", "sign"), SPACE)


def linear(node: Math) -> str:
    """As one line of plain text."""
    match node:
        case Atom(text, role):
            return f" {text} " if role == "operator" else text.replace("\u00a0", " ")
        case Row(parts):
            # A fraction that follows a factor needs no brackets, but one before a factor would seem to divide by it.
            times = [index - 1 for index, part in enumerate(parts) if part == Atom("·", "operator")]
            return "".join(
                linear(Fenced(p) if i in times and isinstance(p, Fraction) else p) for i, p in enumerate(parts)
            )
        case Fraction(above, below):
            return f"{linear(bracketed(above))} / {linear(bracketed(below))}"
        case Root(inner):
            return f"√({linear(inner)})"
        case Bar(inner):
            return f"mean({linear(inner)})"
        case Fenced(inner, opening, closing):
            return opening + linear(inner) + closing
        case Cases():
            return "{" + linear(cases_in_line(node)) + "}"
    lower = f"_{linear(node.lower)}" if node.lower else ""
    upper = linear(bracketed(node.upper)) if node.upper else ""
    raised = upper.translate(_TO_RAISED) if re.fullmatch("−?[0-9]*", upper) else f"^{upper}"
    return linear(node.base) + lower + raised
