"""Charts as plain SVG, so that the report needs no script, draws offline and prints."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from markupsafe import Markup

Values = Sequence[float | None]
_WIDTH, _HEIGHT, _TOP, _BOTTOM = 520, 250, 10, 24
_DIGIT = 10
"""The width of a digit in the largest font that a page gives a chart."""


def _svg(title: str, height: int, parts: list[Markup]) -> Markup:
    return Markup('<svg viewBox="0 0 {} {}" role="img" aria-label="{}">{}</svg>').format(
        _WIDTH, height, title, Markup("").join(parts)
    )


def _text(x: float, y: float, anchor: str, words: object) -> Markup:
    return Markup('<text x="{:.0f}" y="{:.0f}" text-anchor="{}">{}</text>').format(x, y, anchor, words)


@dataclass(frozen=True)
class _Axes:
    years: Sequence[int]
    ticks: dict[float, str]
    """With their labels, from the lowest."""

    @classmethod
    def around(cls, years: Sequence[int], values: Sequence[float], number: Callable[[float], str]) -> "_Axes":
        low, high = min([0, *values]), max([0, *values])
        rough = (high - low) / 5 or 1
        step = next(size for factor in (1, 2, 5, 10) if (size := factor * 10 ** math.floor(math.log10(rough))) >= rough)
        first = math.floor(low / step)
        last = max(math.ceil(high / step), first + 1)
        return cls(years, {step * at: number(step * at) for at in range(first, last + 1)})

    @property
    def left(self) -> int:
        """Room for the longest label. One that is cut would show a wrong figure."""
        return 8 + _DIGIT * max(map(len, self.ticks.values()))

    @property
    def slot(self) -> float:
        return (_WIDTH - self.left - 16) / len(self.years)

    def x(self, index: int) -> float:
        return self.left + self.slot * (index + 0.5)

    def y(self, value: float) -> float:
        return _TOP + (_HEIGHT - _TOP - _BOTTOM) * (max(self.ticks) - value) / (max(self.ticks) - min(self.ticks))

    def marked(self, marks: Mapping[int, str]) -> list[Markup]:
        """A dashed line before each year that has a mark, with its words on the side that has room."""
        parts = []
        for row, (year, words) in enumerate(sorted(marks.items())):
            x = self.x(year - self.years[0]) - self.slot / 2
            shift, anchor = (4, "start") if x < _WIDTH / 2 else (-4, "end")
            line = Markup('<path d="M{:.1f} {}V{}" stroke="#222" stroke-dasharray="4 3"/>')
            parts += [line.format(x, _TOP, _HEIGHT - _BOTTOM), _text(x + shift, _TOP + 11 + 13 * row, anchor, words)]
        return parts

    def drawn(self) -> list[Markup]:
        every = 1 if len(self.years) <= 8 else 5 if len(self.years) <= 45 else 20
        line = Markup('<path d="M{} {:.1f}H{}" stroke="{}"/>')
        return [
            *(line.format(self.left, self.y(tick), _WIDTH - 16, "#e2e2dc" if tick else "#555") for tick in self.ticks),
            *(_text(self.left - 6, self.y(tick) + 4, "end", label) for tick, label in self.ticks.items()),
            *(
                _text(self.x(at), _HEIGHT - 6, "middle", year)
                for at, year in enumerate(self.years)
                if year % every == 0
            ),
        ]


def lines(
    title: str,
    years: Sequence[int],
    series: Mapping[str, tuple[Values, Values, Values]],
    number: Callable[[float], str],
    marks: Mapping[int, str] | None = None,
) -> Markup:
    """Each colour's line, inside the band between its low and high values."""
    axes = _Axes.around(
        years, [value for parts in series.values() for part in parts for value in part if value is not None], number
    )

    def points(values: Values) -> list[str]:
        given = [(axes.x(at), axes.y(value)) for at, value in enumerate(values) if value is not None]
        given = [(given[0][0] + side, given[0][1]) for side in (-15, 15)] if len(given) == 1 else given
        return [f"{x:.1f},{y:.1f}" for x, y in given]

    parts = axes.drawn()
    for colour, (middle, low, high) in series.items():
        parts.append(
            Markup('<polygon points="{}" fill="{}" opacity=".18"/>').format(
                " ".join(points(high) + points(low)[::-1]), colour
            )
        )
        parts.append(
            Markup('<polyline points="{}" fill="none" stroke="{}" stroke-width="2.2"/>').format(
                " ".join(points(middle)), colour
            )
        )
    return _svg(title, _HEIGHT, parts + axes.marked(marks or {}))


def bars(
    title: str,
    years: Sequence[int],
    series: Mapping[str, Values],
    number: Callable[[float], str],
    marks: Mapping[int, str] | None = None,
) -> Markup:
    """Emissions stack upwards and removals downwards."""
    ends = {sign: [0.0] * len(years) for sign in (True, False)}
    boxes: dict[str, list[tuple[int, float, float]]] = {colour: [] for colour in series}
    for colour, values in series.items():
        for at, value in enumerate(values):
            if value:
                boxes[colour].append((at, ends[value > 0][at], ends[value > 0][at] + value))
                ends[value > 0][at] += value
    axes = _Axes.around(years, [*ends[True], *ends[False]], number)
    width = min(axes.slot * 0.8, 60)
    paths = {
        colour: "".join(f"M{axes.x(at):.1f} {axes.y(start):.1f}V{axes.y(end):.1f}" for at, start, end in listed)
        for colour, listed in boxes.items()
    }
    shapes = [
        Markup('<path d="{}" stroke="{}" stroke-width="{:.1f}"/>').format(path, colour, width)
        for colour, path in paths.items()
        if path
    ]
    return _svg(title, _HEIGHT, axes.drawn() + shapes + axes.marked(marks or {}))


def flows(
    title: str, moved: Mapping[tuple[str, str], float], names: Mapping[str, str], colours: Mapping[str, str]
) -> Markup:
    """Ribbons from the use that land left to the use that it entered."""
    gap, left, right = 16, 125, _WIDTH - 125
    scale, parts = (_HEIGHT - gap * len(colours)) / sum(moved.values()), []
    tops: list[dict[str, float]] = [{}, {}]
    for side, x in enumerate((left, right)):
        y = gap / 2
        for use, colour in colours.items():
            if size := scale * sum(area for pair, area in moved.items() if pair[side] == use):
                tops[side][use] = y
                parts.append(
                    Markup('<rect x="{}" y="{:.1f}" width="8" height="{:.1f}" fill="{}"/>').format(
                        x - 8 * (1 - side), y, max(size, 1), colour
                    )
                )
                parts.append(_text(x + (12 if side else -12), y + size / 2 + 4, "start" if side else "end", names[use]))
                y += size + gap
    ribbon = Markup(
        '<path d="M{0} {2:.1f}C260 {2:.1f} 260 {3:.1f} {1} {3:.1f}v{4:.1f}'
        'C260 {6:.1f} 260 {5:.1f} {0} {5:.1f}z" fill="{7}" opacity=".5"/>'
    )
    for origin, target in ((origin, target) for origin in colours for target in colours if (origin, target) in moved):
        size, start, end = scale * moved[origin, target], tops[0][origin], tops[1][target]
        parts.append(ribbon.format(left, right, start, end, size, start + size, end + size, colours[origin]))
        tops[0][origin], tops[1][target] = start + size, end + size
    return _svg(title, _HEIGHT, parts)
