"""Charts as SVG. Values arrive as logarithms, since counts pass the range of a float."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from qdp_cirq.common.facts import REMOVED
from qdp_cirq.common.versions import versions
from qdp_cirq.reporting.document import Figure, Figures, as_markup

# Drawn narrow, so that the text is still legible when it shrinks to fit a phone.
_WIDTH, _LEFT, _RIGHT, _TOP, _BOTTOM, _LINE = 420, 54, 404, 38, 258, 18
# Okabe and Ito's colours, which stay apart under colour blindness.
BLUE, RED, GREEN, ORANGE, BLACK, GREY = "#0072b2", "#d55e00", "#009e73", "#e69f00", "#222", "#777"
MARK_NOTE = f"{REMOVED} A published classical algorithm removes this crossover."
_SHAPES = (
    ("m-5 0a5 5 0 1 0 10 0a5 5 0 1 0 -10 0", BLUE),
    ("m-4.5 -4.5h9v9h-9z", RED),
    ("m0 -6l6 11h-12z", GREEN),
)
_SMALL_PRINT = ' class="versions" font-size="9" fill="#666"'


class Series(NamedTuple):
    """A line has a dot at each point, unless it is a dashed guide. One point alone is a diamond."""

    label: str
    colour: str
    points: Sequence[tuple[float, float]]
    dashes: str = ""


def _axis(values: Sequence[float], most: int) -> list[int]:
    """Whole ticks at a round step, from below the values to above them."""
    low, high = min(values, default=0), max(values, default=1)
    steps = (lead * 10**power for power in range(9) for lead in (1, 2, 5))
    step = next(s for s in steps if math.ceil(high / s) - math.floor(low / s) <= most)
    first = math.floor(low / step)
    return [step * k for k in range(first, max(first + 1, math.ceil(high / step)) + 1)]


def _scale(ticks: Sequence[int], start: float, end: float) -> Callable[[float], float]:
    return lambda value: start + (end - start) * (value - ticks[0]) / (ticks[-1] - ticks[0])


def _power(exponent: int) -> str:
    if exponent in (0, 1):
        return str(10**exponent)
    return f'10<tspan dy="-5" font-size="11">{str(exponent).replace("-", "−")}</tspan>'


def _text(x: float, y: float, markup: str, anchor: str = "start", more: str = "") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}"{more}>{markup}</text>'


def _mark(series: Series, places: Sequence[tuple[float, float]], *, key: bool = False) -> str:
    if len(series.points) == 1 and not series.dashes:
        x, y = (sum(each) / len(places) for each in zip(*places))
        shape = f"M{x:.1f} {y - 6:.1f}l6 6l-6 6l-6 -6z"
        return f'<path d="{shape}" fill="{series.colour}" stroke="#fff"/>'
    stroke = f'fill="none" stroke="{series.colour}"'
    spots = [f"{x:.1f} {y:.1f}" for x, y in places]
    dashes = f' stroke-dasharray="{series.dashes}"' if series.dashes else ""
    line = f'<path d="M{"L".join(spots)}" {stroke} stroke-width="2"{dashes}/>'
    if series.dashes or key:
        return line
    dots = "".join(f"M{spot}h0" for spot in spots)
    return f'{line}<path d="{dots}" {stroke} stroke-width="5" stroke-linecap="round"/>'


def _svg(title: str, bottom: int, elements: Iterable[str], made_with: str | None = None) -> str:
    """The elements end above `bottom`. A page hides the versions, which its footer has."""
    drawn = list(elements)
    if any(REMOVED in element for element in drawn):
        # A figure may be shown far from the text that explains the mark.
        drawn.append(_text(_WIDTH - 4, bottom + 8, MARK_NOTE, "end", ' font-size="11" fill="#555"'))
        bottom += 14
    height, made_by = bottom + 14, as_markup(made_with or str(versions()))
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{_WIDTH}" height="{height}" '
            f'viewBox="0 0 {_WIDTH} {height}" role="img" font-family="Helvetica, Arial, '
            f'sans-serif" font-size="13" fill="{BLACK}"><title>{as_markup(title)}</title>',
            f'<rect width="{_WIDTH}" height="{height}" fill="#fff"/>',
            _text(4, 18, as_markup(title), more=' font-weight="bold" font-size="14"'),
            *drawn,
            _text(_WIDTH - 4, height - 4, made_by, "end", _SMALL_PRINT),
            "</svg>",
        ]
    )


class _Frame:
    """Axes around some points, with a key below. The vertical one is logarithmic."""

    def __init__(self, points: Sequence[tuple[float, float]]) -> None:
        self.across, self.up = _axis([x for x, _ in points], 7), _axis([y for _, y in points], 8)
        self.x, self.y = _scale(self.across, _LEFT, _RIGHT), _scale(self.up, _BOTTOM, _TOP)

    def axes(self, x_label: str, *, log_x: bool = False) -> Iterator[str]:
        grid = [f"M{_LEFT} {self.y(y):.1f}H{_RIGHT}" for y in self.up]
        grid += [f"M{self.x(x):.1f} {_TOP}V{_BOTTOM}" for x in self.across]
        yield f'<path d="{"".join(grid)}" stroke="#e3e3e3"/>'
        yield from (_text(_LEFT - 6, self.y(y) + 5, _power(y), "end") for y in self.up)
        for x in self.across:
            yield _text(self.x(x), _BOTTOM + 19, _power(x) if log_x else str(x), "middle")
        yield _text((_LEFT + _RIGHT) / 2, _BOTTOM + 37, as_markup(x_label), "middle")

    @staticmethod
    def key(row: int) -> int:
        return _BOTTOM + 54 + _LINE * row


@dataclass(frozen=True)
class Chart:
    """Lines. `levels` label heights, and `crossing` marks an n, whose label ends with `mark`."""

    title: str
    series: Sequence[Series]
    x_label: str = "n"
    log_x: bool = False
    levels: Sequence[tuple[str, float]] = ()
    crossing: int | None = None
    mark: str = ""

    @property
    def svg(self) -> str:
        # A count of zero has no place on a log scale.
        finite = (
            each._replace(points=[point for point in each.points if math.isfinite(point[1])])
            for each in self.series
        )
        series = [each for each in finite if each.points]
        return _svg(self.title, _Frame.key(len(series)) - 6, self._elements(series))

    def _elements(self, series: Sequence[Series]) -> Iterator[str]:
        frame = _Frame([point for each in series for point in each.points])
        yield from frame.axes(self.x_label, log_x=self.log_x)
        note = f' stroke="{GREY}" stroke-dasharray="2 3"/>'
        for label, y in self.levels:
            if frame.up[0] <= y <= frame.up[-1]:
                yield f'<path d="M{_LEFT} {frame.y(y):.1f}H{_RIGHT}"{note}'
                yield _text(_RIGHT - 3, frame.y(y) + 14, as_markup(label), "end", ' fill="#555"')
        if self.crossing is not None:
            place, label = frame.x(self.crossing), as_markup(f"n = {self.crossing}{self.mark}")
            yield f'<path d="M{place:.1f} {_TOP}V{_BOTTOM}"{note}'
            side, anchor = (-4, "end") if place > _LEFT + 70 else (4, "start")
            yield _text(place + side, _TOP + 14, label, anchor, ' fill="#555"')
        for row, each in enumerate(series):
            y = frame.key(row)
            yield _mark(each, [(frame.x(x), frame.y(value)) for x, value in each.points])
            yield _mark(each, [(_LEFT, y), (_LEFT + 24, y)], key=True)
            yield _text(_LEFT + 32, y + 4, as_markup(each.label))


class Shade(NamedTuple):
    """A kind of bar. `width` is a share of the column's, so that colour is not the only sign."""

    label: str
    colour: str
    width: float


@dataclass(frozen=True)
class Columns:
    """At each n, bars that each start at a height and end at the next one's, or at the top."""

    title: str
    shades: Sequence[Shade]
    columns: Mapping[int, Sequence[tuple[float, Shade]]]
    top: float

    @property
    def svg(self) -> str:
        return _svg(self.title, _Frame.key(len(self.shades)) - 6, self._elements())

    def _elements(self) -> Iterator[str]:
        frame = _Frame([(0, 0), *((n, self.top) for n in self.columns)])
        yield from frame.axes("n")
        for n, bars in self.columns.items():
            gaps = (abs(frame.x(other) - frame.x(n)) for other in self.columns if other != n)
            width = min([16, *(max(2, gap - 1.5) for gap in gaps)])
            heights = [*(frame.y(start) for start, _ in bars), _TOP]
            for (_, shade), low, high in zip(bars, heights, heights[1:]):
                yield _bar(f"M{frame.x(n):.1f} {low:.1f}V{high:.1f}", shade, width)
        for row, shade in enumerate(self.shades):
            yield _bar(f"M{_LEFT + 12} {frame.key(row) - 7}v14", shade, 16)
            yield _text(_LEFT + 32, frame.key(row) + 4, as_markup(shade.label))


def _bar(path: str, shade: Shade, width: float) -> str:
    return f'<path d="{path}" stroke="{shade.colour}" stroke-width="{shade.width * width:.1f}"/>'


@dataclass(frozen=True)
class Dots:
    """A line for each label, with an n or None for each of up to three `kinds`."""

    title: str
    kinds: Sequence[str]
    rows: Mapping[str, Sequence[int | None]]
    made_with: str | None = None

    @property
    def svg(self) -> str:
        bottom = self._y(len(self.rows) + len(self.kinds) + 2)
        return _svg(self.title, bottom, self._elements(), self.made_with)

    @staticmethod
    def _y(row: int) -> int:
        return _TOP + _LINE * row

    def _elements(self) -> Iterator[str]:
        left, end = 150, self._y(len(self.rows))
        ticks = _axis([0, *(n for row in self.rows.values() for n in row if n)], 6)
        x_at = _scale(ticks, left, _RIGHT)
        grid = "".join(f"M{x_at(x):.1f} {_TOP - 8}V{end - 8}" for x in ticks)
        grid += "".join(f"M{left} {self._y(row)}H{_RIGHT}" for row in range(len(self.rows)))
        yield f'<path d="{grid}" stroke="#e3e3e3"/>'
        yield from (_text(x_at(x), end + 8, str(x), "middle") for x in ticks)
        yield _text((left + _RIGHT) / 2, end + 24, "n", "middle")
        for row, (label, sizes) in enumerate(self.rows.items()):
            y = self._y(row)
            yield _text(left - 8, y + 4, as_markup(label), "end")
            yield from (_dot(x_at(n), y, kind) for kind, n in enumerate(sizes) if n)
            if not any(sizes):
                yield _text(left + 6, y + 4, "none found", more=' fill="#555"')
        for kind, label in enumerate(self.kinds):
            y = self._y(len(self.rows) + 2 + kind) + 6
            yield _dot(left, y, kind)
            yield _text(left + 14, y + 4, as_markup(label))


def _dot(x: float, y: float, kind: int) -> str:
    shape, colour = _SHAPES[kind]
    return f'<path d="M{x:.1f} {y}{shape}" fill="{colour}" stroke="#fff"/>'


def figures(**named: Chart) -> Figures:
    """The charts side by side, each in a file of its name."""
    files = (f"{name.replace('_', '-')}.svg" for name in named)
    return Figures(
        [Figure(file, each.title, each.svg) for file, each in zip(files, named.values())]
    )
