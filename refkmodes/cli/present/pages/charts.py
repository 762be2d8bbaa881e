"""Draw small SVG charts. They carry their own styles, so each can also stand alone as a file.

Positions are in pixels, and y grows downwards. The `_draw` functions return SVG elements as text.
"""

from collections import Counter
from collections.abc import Container, Mapping, Sequence
from math import ceil, floor, log10, sqrt
from typing import NamedTuple

from refkmodes.cli.present.pages.markup import escape_text

_BLUE = "#2a6fb0"
_ORANGE = "#b4470c"
_BLACK = "#1c2733"
_GREY = "#52606d"
_LIGHT_GREY = "#e4e9ef"

_BAR_WIDTH = 120
_BASELINE_OFFSET = 4  # text looks centred on a line that is this far above its baseline

# The edges of the cost chart's grid, whose left edge depends on the length of the costs.
_COST_RIGHT, _COST_TOP, _COST_BOTTOM = 500, 14, 224
_DIGIT_WIDTH = 11  # in the larger font that the page gives a chart on a phone
_COST_PADDING = 16  # between the ends of the grid and the outermost points
_COST_INTERVAL_COUNT = 5  # about this many lie between the grid lines
_MAX_X_LABELS = 14  # more would overlap

# The spread chart has a row for each seeding method, in a group for each data set.
_SPREAD_LEFT, _SPREAD_RIGHT, _SPREAD_FIRST_ROW = 170, 850, 58
_SPREAD_GRID_TOP = 40  # below the legend
_SPREAD_ROW_HEIGHT = 30
_SPREAD_GROUP_GAP = 16
_SPREAD_BOTTOM_MARGIN = 4
_MIN_DISC_RADIUS, _MAX_DISC_RADIUS = 1.8, 13


class Spread(NamedTuple):
    """The accuracies of one seeding method on one data set, all in percent."""

    accuracies: Sequence[float]
    mean: float
    published: float  # the paper's figure


class _Scale(NamedTuple):
    """An axis, on which the values `low` and `high` lie at the pixels `start` and `end`."""

    low: float
    high: float
    start: float
    end: float

    def to_pixel(self, value: float) -> float:
        span = (self.high - self.low) or 1  # an axis with a single value has no span
        return self.start + (self.end - self.start) * (value - self.low) / span


def render_bar(share: float) -> str:
    """Return a bar for a table cell. A `share` of 1 fills it, and any above 0 is visible."""
    length = max(_BAR_WIDTH * share, 1) if share > 0 else 0
    rectangle = f'<rect width="{length:.1f}" height="12" rx="2" fill="{_BLUE}"/>'
    return f'<svg width="{_BAR_WIDTH}" height="12" aria-hidden="true">{rectangle}</svg>'


def render_cost_chart(
    costs: Mapping[int, int], *, x_name: str, highlighted: Container[int], description: str
) -> str:
    """Return a line chart of `costs`, which maps rising values of x, such as k, to their cost.

    `x_name` labels the x axis. The dots whose x is in `highlighted` are orange, and the others
    blue. `description` is for screen readers.
    """
    cost_ticks = _choose_ticks(min(costs.values()), max(costs.values()))
    grid_left = _DIGIT_WIDTH * (len(f"{max(cost_ticks):,}") + 1)  # room for the longest label
    x_scale = _Scale(
        low=min(costs),
        high=max(costs),
        start=grid_left + _COST_PADDING,
        end=_COST_RIGHT - _COST_PADDING,
    )
    y_scale = _Scale(low=cost_ticks[0], high=cost_ticks[-1], start=_COST_BOTTOM, end=_COST_TOP)
    axes = _draw_cost_axis(cost_ticks, y_scale, grid_left)
    axes += _draw_x_axis(x_name, list(costs), x_scale)

    points = []
    dots = []
    for x_value, cost in costs.items():
        x = x_scale.to_pixel(x_value)
        y = y_scale.to_pixel(cost)
        colour = _ORANGE if x_value in highlighted else _BLUE
        tooltip = f"<title>{escape_text(x_name)} {x_value}: cost {cost:,}</title>"
        points.append(f"{x:.1f},{y:.1f}")
        dots.append(f'<circle cx="{x:.1f}" cy="{y:.1f}" r="4.5" fill="{colour}">{tooltip}</circle>')
    line = f'<polyline points="{" ".join(points)}" fill="none" stroke="{_BLUE}" stroke-width="2"/>'
    return _render_svg([*axes, line, *dots], description, width=520, height=270)


def _choose_ticks(low: int, high: int) -> range:
    """Return a few round, evenly spaced values that cover low to high.

    The step is 1, 2 or 5 times a power of ten.

    >>> list(_choose_ticks(low=13, high=58))
    [10, 20, 30, 40, 50, 60]
    """
    least_step = max((high - low) / _COST_INTERVAL_COUNT, 1)
    power_of_ten = 10 ** floor(log10(least_step))
    round_steps = [factor * power_of_ten for factor in (1, 2, 5, 10)]
    step = min(step for step in round_steps if step >= least_step)
    first_tick = low // step * step
    last_tick = max(ceil(high / step) * step, first_tick + step)
    return range(first_tick, last_tick + 1, step)


def _draw_cost_axis(ticks: Sequence[int], y_scale: _Scale, grid_left: int) -> list[str]:
    """Return a horizontal grid line for each tick, with its cost to the left of `grid_left`."""
    shapes = []
    for tick in ticks:
        y = y_scale.to_pixel(tick)
        shapes.append(_draw_line((grid_left, y), (_COST_RIGHT, y)))
        shapes.append(_draw_text(f"{tick:,}", grid_left - 8, y + _BASELINE_OFFSET, anchor="end"))
    return shapes


def _draw_x_axis(name: str, values: Sequence[int], x_scale: _Scale) -> list[str]:
    """Return the labels under the cost chart: as many of the values as fit, and the axis' name."""
    stride = ceil(len(values) / _MAX_X_LABELS)
    labels = [
        _draw_text(str(value), x_scale.to_pixel(value), _COST_BOTTOM + 18)
        for value in values[::stride]
    ]
    return [*labels, _draw_text(name, (x_scale.start + x_scale.end) / 2, _COST_BOTTOM + 38)]


def render_spread_chart(spreads: Mapping[str, Mapping[str, Spread]]) -> str:
    """Return a chart of how the accuracy of repeated runs varies, on an axis of percentages.

    Each `spreads[data set name][seeding method name]` gets a row, grouped by data set.
    """
    lowest_percent = _choose_accuracy_axis_start(spreads)
    x_scale = _Scale(low=lowest_percent, high=100, start=_SPREAD_LEFT, end=_SPREAD_RIGHT)

    row_shapes = []
    y = _SPREAD_FIRST_ROW
    for data_set_name, spread_by_method in spreads.items():
        row_shapes.append(_draw_heading(data_set_name, y + _BASELINE_OFFSET))
        for method_name, spread in spread_by_method.items():
            row_shapes += _draw_spread_row(method_name, spread, x_scale, y)
            y += _SPREAD_ROW_HEIGHT
        y += _SPREAD_GROUP_GAP

    height = y + _SPREAD_BOTTOM_MARGIN
    grid_shapes = _draw_percent_grid(lowest_percent, x_scale, chart_height=height)
    shapes = _draw_spread_legend() + grid_shapes + row_shapes
    description = "The accuracy of each run, by data set and seeding"
    return _render_svg(shapes, description, width=880, height=height)


def _draw_percent_grid(lowest_percent: int, x_scale: _Scale, *, chart_height: int) -> list[str]:
    """Return a vertical line, labelled below, for every 10% from `lowest_percent` to 100%."""
    line_bottom = chart_height - 28
    label_baseline = chart_height - 12
    shapes = []
    for percent in range(lowest_percent, 101, 10):
        x = x_scale.to_pixel(percent)
        shapes.append(_draw_line((x, _SPREAD_GRID_TOP), (x, line_bottom)))
        shapes.append(_draw_text(f"{percent}%", x, label_baseline))
    return shapes


def _choose_accuracy_axis_start(spreads: Mapping[str, Mapping[str, Spread]]) -> int:
    """Return the lowest accuracy in the chart, rounded down to a multiple of 10 below 100."""
    lowest = 90.0
    for spread_by_method in spreads.values():
        for spread in spread_by_method.values():
            lowest = min(lowest, spread.published, *spread.accuracies)
    return 10 * floor(lowest / 10)


def _draw_spread_legend() -> list[str]:
    """Return the line at the top of the spread chart that explains its three symbols."""
    return [
        _draw_disc(_SPREAD_LEFT + 6, 16, radius=7),
        _draw_text("our runs (the area shows how many)", _SPREAD_LEFT + 20, 20, anchor="start"),
        _draw_mean_marker(_SPREAD_LEFT + 290, 16, half_height=9),
        _draw_text("our mean", _SPREAD_LEFT + 300, 20, anchor="start"),
        _draw_triangle(_SPREAD_LEFT + 410, 11),
        _draw_text("the paper's figure", _SPREAD_LEFT + 422, 20, anchor="start"),
    ]


def _draw_spread_row(method_name: str, spread: Spread, x_scale: _Scale, y: int) -> list[str]:
    """Return one method's row at height `y`: its name, and a line with its accuracies marked.

    Each accuracy, to the nearest half percent, gets a disc whose area shows its share of the runs.
    """
    run_counts = Counter(round(2 * accuracy) / 2 for accuracy in spread.accuracies)
    discs = []
    for accuracy, run_count in sorted(run_counts.items()):
        share = run_count / len(spread.accuracies)
        radius = max(_MAX_DISC_RADIUS * sqrt(share), _MIN_DISC_RADIUS)
        discs.append(_draw_disc(x_scale.to_pixel(accuracy), y, radius=radius))
    return [
        _draw_text(method_name, _SPREAD_LEFT - 16, y + _BASELINE_OFFSET, anchor="end"),
        _draw_line((_SPREAD_LEFT, y), (_SPREAD_RIGHT, y)),
        *discs,
        _draw_mean_marker(x_scale.to_pixel(spread.mean), y, half_height=10),
        _draw_triangle(x_scale.to_pixel(spread.published), y + 5),  # just below the line
    ]


def _render_svg(shapes: Sequence[str], description: str, *, width: int, height: int) -> str:
    """Return an <svg> element with these shapes on white, and a description for screen readers."""
    opening_tag = (
        f'<svg width="{width}" height="{height}" viewBox="0 0 {width} {height}" role="img" '
        f'aria-label="{escape_text(description)}" '
        'font-family="system-ui, sans-serif" font-size="13">'
    )
    background = f'<rect width="{width}" height="{height}" fill="#fff"/>'
    return "\n".join([opening_tag, background, *shapes, "</svg>"])


def _draw_line(
    start: tuple[float, float],
    end: tuple[float, float],
    *,
    colour: str = _LIGHT_GREY,
    thickness: int = 1,
) -> str:
    """Return a straight line between two (x, y) points."""
    path = f"M{start[0]:.1f} {start[1]:.1f}L{end[0]:.1f} {end[1]:.1f}"
    return f'<path d="{path}" stroke="{colour}" stroke-width="{thickness}"/>'


def _draw_mean_marker(x: float, y: float, *, half_height: int) -> str:
    return _draw_line((x, y - half_height), (x, y + half_height), colour=_BLACK, thickness=2)


def _draw_text(text: str, x: float, y: float, *, anchor: str = "middle") -> str:
    """Return a label whose `anchor` ("start", "middle" or "end") lies at (x, y)."""
    position = f'x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}"'
    return f'<text {position} fill="{_GREY}">{escape_text(text)}</text>'


def _draw_heading(text: str, y: int) -> str:
    return f'<text x="8" y="{y}" font-weight="600" fill="{_BLACK}">{escape_text(text)}</text>'


def _draw_disc(x: float, y: int, *, radius: float) -> str:
    return f'<circle cx="{x:.1f}" cy="{y}" r="{radius:.1f}" fill="{_BLUE}" fill-opacity=".4"/>'


def _draw_triangle(x: float, y: int) -> str:
    """Return a small triangle that points up at (x, y)."""
    return f'<path d="M{x:.1f} {y}l6 10h-12z" fill="{_ORANGE}"/>'
