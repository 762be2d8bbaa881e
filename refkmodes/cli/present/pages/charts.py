"""Small SVG charts. They carry their own styles, so one can also stand alone as a file."""

from collections import Counter
from collections.abc import Mapping, Sequence
from math import ceil, floor, log10, sqrt
from typing import NamedTuple

from refkmodes.cli.present.pages.markup import text

BLUE, ORANGE, GREY, RULE = "#2a6fb0", "#b4470c", "#52606d", "#e4e9ef"


def bar(share: float) -> str:
    """A bar for a table cell."""
    shape = f'<rect width="{max(120 * share, share > 0):.1f}" height="12" rx="2" fill="{BLUE}"/>'
    return f'<svg width="120" height="12" aria-hidden="true">{shape}</svg>'


def line_chart(
    points: Mapping[int, int], axis: str, marked: Sequence[int], description: str
) -> str:
    """Cost against a whole number. The marked points are orange."""
    left, right, top, bottom = 64, 500, 14, 224
    xs, ticks = list(points), _ticks(min(points.values()), max(points.values()))

    def x(value: float) -> float:
        return left + 16 + (right - left - 32) * (value - xs[0]) / (xs[-1] - xs[0] or 1)

    def y(value: float) -> float:
        return bottom - (bottom - top) * (value - ticks[0]) / (ticks[-1] - ticks[0])

    parts = []
    for tick in ticks:
        parts += [
            _line(left, y(tick), right, y(tick)),
            _label(left - 8, y(tick) + 4, f"{tick:,}", "end"),
        ]
    parts += [_label(x(value), bottom + 18, value) for value in xs[:: ceil(len(xs) / 14)]]
    parts += [_label((left + right) / 2, bottom + 38, axis)]
    path = " ".join(f"{x(a):.1f},{y(b):.1f}" for a, b in points.items())
    parts += [f'<polyline points="{path}" fill="none" stroke="{BLUE}" stroke-width="2"/>']
    parts += [
        f'<circle cx="{x(a):.1f}" cy="{y(b):.1f}" r="4.5" fill="{ORANGE if a in marked else BLUE}">'
        f"<title>{text(axis)} {a}: cost {b:,}</title></circle>"
        for a, b in points.items()
    ]
    return _svg(520, 270, description, parts)


def spread_chart(groups: Mapping[str, Mapping[str, tuple[Sequence[float], float, float]]]) -> str:
    """groups[data set][method] is (accuracies, their mean, the paper's figure), in percent."""
    left, right, pitch = 170, 850, 30
    least = min(min(*a, paper) for group in groups.values() for a, _, paper in group.values())
    low = min(10 * floor(least / 10), 90)

    def x(value: float) -> float:
        return left + (right - left) * (value - low) / (100 - low)

    parts = [
        _disc(left + 6, 16, 7),
        _label(left + 20, 20, "our runs (the area shows how many)", "start"),
        _line(left + 290, 7, left + 290, 25, "#1c2733", 2),
        _label(left + 300, 20, "our mean", "start"),
        _pointer(left + 410, 11),
        _label(left + 422, 20, "the paper's figure", "start"),
    ]
    marks, y = [], 58
    for name, group in groups.items():
        marks += [f'<text x="8" y="{y + 4}" font-weight="600" fill="#1c2733">{text(name)}</text>']
        for method, (accuracies, mean, paper) in group.items():
            marks += [_label(left - 16, y + 4, method, "end"), _line(left, y, right, y)]
            for value, count in sorted(Counter(round(2 * a) / 2 for a in accuracies).items()):
                marks += [_disc(x(value), y, max(13 * sqrt(count / len(accuracies)), 1.8))]
            marks += [
                _line(x(mean), y - 10, x(mean), y + 10, "#1c2733", 2),
                _pointer(x(paper), y + 5),
            ]
            y += pitch
        y += 16
    for tick in range(low, 101, 10):
        parts += [_line(x(tick), 40, x(tick), y - 24), _label(x(tick), y - 8, f"{tick}%")]
    return _svg(880, y + 4, "The accuracy of each run, by data set and seeding", parts + marks)


def _ticks(low: int, high: int) -> range:
    """A few round values that span low to high."""
    span = max(high - low, 4)
    unit = 10 ** floor(log10(span / 4))
    step = next(unit * factor for factor in (1, 2, 5, 10) if span <= 5 * unit * factor)
    start = low // step * step
    return range(start, max(high, start + step) + step, step)


def _svg(width: int, height: int, description: str, parts: Sequence[str]) -> str:
    return (
        f'<svg width="{width}" height="{height}" viewBox="0 0 {width} {height}" role="img" '
        f'aria-label="{text(description)}" font-family="system-ui, sans-serif" font-size="13">\n'
        f'<rect width="{width}" height="{height}" fill="#fff"/>\n' + "\n".join(parts) + "\n</svg>"
    )


def _line(x1: float, y1: float, x2: float, y2: float, colour: str = RULE, width: int = 1) -> str:
    path = f"M{x1:.1f} {y1:.1f}L{x2:.1f} {y2:.1f}"
    return f'<path d="{path}" stroke="{colour}" stroke-width="{width}"/>'


def _label(x: float, y: float, words: object, anchor: str = "middle") -> str:
    return (
        f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}" fill="{GREY}">{text(words)}</text>'
    )


def _disc(x: float, y: float, radius: float) -> str:
    return f'<circle cx="{x:.1f}" cy="{y}" r="{radius:.1f}" fill="{BLUE}" fill-opacity=".4"/>'


def _pointer(x: float, y: float) -> str:
    return f'<path d="M{x:.1f} {y}l6 10h-12z" fill="{ORANGE}"/>'


class Spread(NamedTuple):
    """The accuracies of one seeding method on one data set, all in percent."""

    accuracies: Sequence[float]
    mean: float
    published: float  # the paper's figure


render_spread_chart = spread_chart
