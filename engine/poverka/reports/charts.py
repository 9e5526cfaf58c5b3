"""Charts as SVG, which HTML and PDF take as it is. They read in black and white too."""

import math
from collections.abc import Sequence
from decimal import Decimal
from html import escape

from poverka.record.numbers import localised, shown_number
from poverka.reports.document import TEXT_WIDTH, Picture, printable
from poverka.reports.formulas.notation import Atom, Math, Row, Script, linear, printed, width, word
from poverka.support.frozen import Frozen
from poverka.text import Language

_WIDTH, _PLOT_HEIGHT, _TYPE = 480, 105, 8.5
_INK, _RED, _GRID = "#1f3f66", "#b3261e", "#d5d5d5"
_MOST_NAMES, _LONGEST_NAME = 40, 22
_LIMIT = f'stroke="{_RED}" stroke-dasharray="4 2"'
_GUIDES = {"lower": _LIMIT, "upper": _LIMIT, "centre": 'stroke="#000"'}
_TOP = 20.0
_BOTTOM = _TOP + _PLOT_HEIGHT


class Point(Frozen):
    name: str
    value: float
    bar: float | None = None
    centre: float | None = None
    lower: float | None = None
    upper: float | None = None
    failed: bool = False
    x: float = 0.0

    def extent(self) -> list[float]:
        ends = (self.value - (self.bar or 0), self.value + (self.bar or 0), self.centre, self.lower, self.upper)
        return [end for end in ends if end is not None]


class _Plot:
    """The scale of the values, with its grid."""

    def __init__(self, points: Sequence[Point], unit: str, language: Language) -> None:
        ticks = _ticks([end for point in points for end in point.extent()])
        labels = _tick_labels(ticks, language)
        self.left = max(width(word(label)) for label in labels) * _TYPE + 10
        self._low, self._high = float(ticks[0]), float(ticks[-1])
        self.shapes = [_text(self.left, _TOP - 8, escape(printable(unit)), "start")]
        for tick, label in zip(ticks, labels, strict=True):
            y = self.level(float(tick))
            self.shapes += [_line(self.left, y, _WIDTH - 2, y, _grid(tick)), _text(self.left - 4, y + 3, label)]

    def level(self, value: float) -> float:
        return _TOP + _PLOT_HEIGHT * (self._high - value) / (self._high - self._low)

    def mark(self, point: Point, x: float, cap: float) -> None:
        if point.bar:
            ends = self.level(point.value - point.bar), self.level(point.value + point.bar)
            self.shapes.append(_line(x, ends[0], x, ends[1], f'stroke="{_INK}"'))
            self.shapes += [_line(x - cap, y, x + cap, y, f'stroke="{_INK}"') for y in ends]
        self.shapes.append(_marker(x, self.level(point.value), point.failed))


def points_chart(points: Sequence[Point], unit: str, description: str, language: Language) -> Picture:
    """Values from left to right, each with its bar and its limits. One that failed is a cross."""
    plot = _Plot(points, unit, language)
    pitch = (_WIDTH - plot.left - 2) / len(points)
    for index, point in enumerate(points):
        start = plot.left + index * pitch
        for name, pen in _GUIDES.items():
            if (at := getattr(point, name)) is not None:
                plot.shapes.append(_line(start, plot.level(at), start + pitch, plot.level(at), pen))
        plot.mark(point, start + pitch / 2, min(3, pitch / 3))
    names, depth = _names([point.name for point in points], plot.left, pitch, _BOTTOM)
    return _picture([*plot.shapes, *names], _BOTTOM + depth, description)


def curve_chart(points: Sequence[Point], unit: str, x_unit: str, description: str, language: Language) -> Picture:
    """Values against an x axis. The centre and the limits are lines through the points."""
    plot, ticks = _Plot(points, unit, language), _ticks([point.x for point in points])
    low, high = float(ticks[0]), float(ticks[-1])

    def place(x: float) -> float:
        return plot.left + (_WIDTH - plot.left - 2) * (x - low) / (high - low)

    for tick, label in zip(ticks, _tick_labels(ticks, language), strict=True):
        x, anchor = place(float(tick)), "end" if tick == ticks[-1] else "middle"
        plot.shapes += [_line(x, _TOP, x, _BOTTOM, _grid(tick)), _text(x, _BOTTOM + 12, label, anchor)]
    plot.shapes.append(_text(_WIDTH - 2, _BOTTOM + 23, escape(printable(x_unit))))
    for name, pen in _GUIDES.items():
        corners = sorted((point.x, at) for point in points if (at := getattr(point, name)) is not None)
        if path := " ".join(f"{place(x):.1f},{plot.level(at):.1f}" for x, at in corners):
            plot.shapes.append(f'<polyline points="{path}" fill="none" {pen}/>')
    for point in points:
        plot.mark(point, place(point.x), 3)
        if point.name:
            words = escape(printable(point.name[:_LONGEST_NAME]))
            plot.shapes.append(_text(place(point.x), plot.level(point.value) - 5, words, "middle"))
    return _picture(plot.shapes, _BOTTOM + 27, description)


def shares_chart(shares: Sequence[tuple[Math, float]], description: str, language: Language) -> Picture:
    """A bar for each share of a whole; a correlated source can have a negative one."""
    left = min(max(width(name) for name, _ in shares) * _TYPE + 14, _WIDTH / 2)
    low, high = min(0, *(share for _, share in shares)), max(1e-9, *(share for _, share in shares))
    scale = (_WIDTH - left - 44) / (high - low)
    zero, shapes = left - low * scale, []
    for index, (name, share) in enumerate(shares):
        y, length = 3 + 13 * index, abs(share) * scale
        start = zero - length * (share < 0)
        percent = printed(localised(shown_number(100 * share, places=1), language) + " %")
        shapes += [
            _text(left - 6, y + 7.5, _symbol(name)),
            f'<rect x="{start:.1f}" y="{y}" width="{length:.1f}" height="9" fill="{_INK}" fill-opacity="0.75"/>',
            _text(start + length + 4, y + 7.5, percent, "start"),
        ]
    height = 13 * len(shares) + 3
    return _picture([*shapes, _line(zero, 0, zero, height, 'stroke="#777"')], height, description)


def _ticks(values: list[float]) -> list[Decimal]:
    low, high = Decimal(min(values)), Decimal(max(values))
    # Floats cannot place points that differ only in their last digits.
    span = max(high - low, abs(high) / 10**12) if high != low else abs(high) / 10 or Decimal(1)
    power = Decimal(10) ** (span / 5).adjusted()
    step = next(power * size for size in (1, 2, 5, 10) if power * size * 6 >= span)
    first, last = math.floor((low - span / 50) / step), math.ceil((high + span / 50) / step)
    return [step * count for count in range(first, last + 1)]


def _grid(tick: Decimal) -> str:
    return f'stroke="{_GRID if tick else "#777"}"'


def _tick_labels(ticks: list[Decimal], language: Language) -> list[str]:
    places = max(0, -(ticks[1] - ticks[0]).adjusted())
    if not -7 < max(map(abs, ticks)).adjusted() < 12:
        labels = [f"{tick.normalize():e}" if tick else "0" for tick in ticks]
    else:
        labels = [shown_number(tick, places=places) for tick in ticks]
    return [printed(localised(label, language)) for label in labels]


def _names(names: list[str], left: float, pitch: float, bottom: float) -> tuple[list[str], float]:
    """The labels under the points, slanted if they would touch; and the height that they take."""
    stride = math.ceil(len(names) / _MOST_NAMES)
    names = [name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…" for name in names]
    widest = max(width(word(name)) for name in names) * _TYPE
    slanted = widest > pitch * stride
    labels = []
    for index in range(0, len(names), stride):
        x, words = left + (index + 0.5) * pitch, escape(printable(names[index]))
        if slanted:
            labels.append(f'<g transform="rotate(-60 {x:.1f} {bottom + 6})">{_text(x, bottom + 9, words)}</g>')
        else:
            labels.append(_text(x, bottom + 12, words, "middle"))
    return labels, widest * 0.87 + 12 if slanted else 17


def _marker(x: float, y: float, failed: bool) -> str:
    if failed:
        return f'<path d="M{x - 3:.1f} {y - 3:.1f}l6 6m0 -6l-6 6" stroke="{_RED}" stroke-width="1.6"/>'
    return f'<circle cx="{x:.1f}" cy="{y:.1f}" r="2.3" fill="{_INK}"/>'


def _line(x1: float, y1: float, x2: float, y2: float, pen: str) -> str:
    return f'<line x1="{x1:.1f}" y1="{y1:.1f}" x2="{x2:.1f}" y2="{y2:.1f}" {pen}/>'


def _text(x: float, y: float, markup: str, anchor: str = "end") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}">{markup}</text>'


def _symbol(node: Math) -> str:
    match node:
        case Atom(text, "symbol"):
            return f'<tspan font-style="italic">{escape(printable(text))}</tspan>'
        case Script(base, lower, None) if lower:
            return f'{_symbol(base)}<tspan baseline-shift="-2" font-size="{_TYPE * 0.8:.1f}">{_symbol(lower)}</tspan>'
        case Row(parts):
            return "".join(map(_symbol, parts))
    return escape(printable(linear(node)))


def _picture(shapes: list[str], height: float, description: str) -> Picture:
    svg = (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_WIDTH} {height:.0f}" stroke-width="0.7" '
        f'font-family="Libertinus Serif, Times New Roman, serif" font-size="{_TYPE}">{"".join(shapes)}</svg>'
    )
    return Picture(svg.encode(), "svg", TEXT_WIDTH, description)
