"""What an XLSX cell's style does to its meaning. The rest of a style is not looked at, so it cannot be at fault."""

import re
from dataclasses import dataclass
from xml.etree.ElementTree import Element

from poverka.data.sheets.cells import Span
from poverka.data.sheets.grid import elements

_WHITE = "FFFFFF"
_NAMED_COLOURS = {("theme", "0"): _WHITE, ("indexed", "1"): _WHITE, ("indexed", "9"): _WHITE}
_ESCAPED = re.compile("_x(00[01][0-9A-Fa-f]|005[Ff]|[Ff]{3}[EeFf])_")


@dataclass(frozen=True, slots=True)
class Style:
    format: str = ""
    struck: bool = False
    blends: bool = False
    """The text has the colour of its background."""

    def conceals(self, value: float | None) -> bool:
        """`value` is None for text. A format has parts for positive numbers, negative ones, zero and text."""
        parts = self.format.split(";")
        part = 3 if value is None else 0 if value > 0 else 1 if value < 0 else 2
        return self.blends or (len(parts) > max(part, 1) and parts[part].strip() in ("", '""'))


def is_on(value: str | None) -> bool:
    return value in ("1", "true")


def read_styles(xml: bytes) -> list[Style]:
    from openpyxl.styles.numbers import BUILTIN_FORMATS

    root = next(elements(xml, "styleSheet"), Element(""))
    formats = {str(number): code for number, code in BUILTIN_FORMATS.items()}
    formats |= {each.get("numFmtId", ""): each.get("formatCode", "") for each in root.iterfind("numFmts/numFmt")}
    fonts = {str(number): font for number, font in enumerate(root.iterfind("fonts/font"))}
    fills = {str(number): _background(fill) for number, fill in enumerate(root.iterfind("fills/fill"))}
    styles = []
    for style in root.iterfind("cellXfs/xf"):
        font = fonts.get(style.get("fontId", "0"), Element(""))
        colour = _colour(font.find("color"))
        blends = bool(colour) and colour == fills.get(style.get("fillId", "0"), _WHITE)
        styles.append(Style(formats.get(style.get("numFmtId", "0"), ""), _is_struck(font), blends))
    return styles


def _is_struck(font: Element) -> bool:
    return any(is_on(strike.get("val", "1")) for strike in font.iterfind("strike"))


def _background(fill: Element) -> str:
    pattern = fill.find("patternFill")
    if pattern is None:
        return "" if len(fill) else _WHITE
    kind = pattern.get("patternType", "none")
    return _WHITE if kind == "none" else _colour(pattern.find("fgColor")) if kind == "solid" else ""


def _colour(colour: Element | None) -> str:
    """In a spelling that is the same for the same colour; empty for the automatic one."""
    if colour is None or "auto" in colour.attrib:
        return ""
    if "rgb" in colour.attrib:
        return colour.attrib["rgb"][-6:].upper()
    named = _NAMED_COLOURS.get(next(iter(colour.items()))) if len(colour.attrib) == 1 else None
    return named or str(sorted(colour.items()))


def spans_of(string: Element) -> list[tuple[Span, bool]]:
    """The stretches of a string, each with whether it has a font of its own. If not, it has the cell's."""
    spans = []
    for part in (string, *string.iterfind("r")):
        text, font = _ESCAPED.sub(lambda match: chr(int(match[1], 16)), part.findtext("t", "")), part.find("rPr")
        if font is None:
            spans.append((Span(text), False))
        else:
            shift = next((each.get("val", "") for each in font.iterfind("vertAlign")), "")
            spans.append((Span(text, _is_struck(font), shift), True))
    return spans
