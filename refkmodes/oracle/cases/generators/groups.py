"""Generate ordinary k-modes test tables, whose rows form groups or lie along a path.
Each function returns a request: a table of integer codes of about the given shape, k and a start.

They aim at no particular bug. Their sizes, numbers of values and amounts of noise are random.
"""

from collections.abc import Iterator

from refkmodes.oracle.cases.case import Message, Shape
from refkmodes.oracle.cases.coded_request import (
    CodedRequest,
    Row,
    draw_start,
    list_distinct_rows,
    with_cell,
)
from refkmodes.oracle.cases.recipes import planted
from refkmodes.oracle.cases.sampler import Sampler
from refkmodes.paper.splitmix import below

_MAX_VALUES_IN_NOISY_COLUMN = 300  # more than a byte can number
# On a path, the modes need room to move: enough steps in all, and steps and rows for each cluster.
_MIN_PATH_STEPS = 24
_MIN_PATH_STEPS_PER_CLUSTER = 7
_MIN_PATH_ROWS_PER_CLUSTER = 8


def generate_any_table(rng: Sampler, shape: Shape) -> CodedRequest:
    """Build noisy groups half of the time, and otherwise tight groups or rows along a path."""
    generate = rng.choice(
        (generate_noisy_groups, generate_noisy_groups, generate_tight_groups, generate_path)
    )
    return generate(rng, shape)


def generate_noisy_groups(rng: Sampler, shape: Shape) -> CodedRequest:
    """Build copies of random centres, with 35% to 85% of their cells replaced at random.

    The groups overlap, differ in size, and may be more or fewer than k, so many rows change
    cluster during the run. This exposes slips in the bookkeeping of counts and labels.
    """
    half_a_cluster = shape.row_count // shape.k // 2
    max_value_count = rng.draw_size(2, max(4, min(half_a_cluster, _MAX_VALUES_IN_NOISY_COLUMN)))
    value_counts = [
        max_value_count if rng.random() < 0.5 else rng.draw_size(2, min(max_value_count, 6))
        for _ in range(shape.column_count)
    ]
    group_count = max(2, round(shape.k * rng.choice((0.5, 1, 1, 2))))
    centres = [list(map(rng.randrange, value_counts)) for _ in range(group_count)]
    noise = rng.uniform(0.35, 0.85)
    group_weights = [rng.random() ** 2 + 0.1 for _ in centres]

    random = rng.random  # looked up once, because it is called for every cell
    rows = []
    for centre in rng.choices(centres, group_weights, k=shape.row_count):
        cells = zip(centre, value_counts, strict=True)
        rows.append([int(random() * count) if random() < noise else code for code, count in cells])
    return draw_start(rng, _sometimes_sort(rng, rows), shape.k)


def generate_tight_groups(rng: Sampler, shape: Shape) -> CodedRequest:
    """Build groups that lie far apart. A quarter of the rows start as one and end as another.

        aaaaaaaa   a row of one group
        bbbbbbbb   a row of another
        aaabbbbb   a mixed row, whose first columns point to the wrong mode

    This exposes code that abandons a distance too early, or skips a mode by a wrong bound.
    """
    row_count, column_count, k = shape
    value_count = rng.draw_size(2, 40)
    group_count = k + rng.randint(0, k)
    centres = [rng.draw_integers(column_count, below=value_count) for _ in range(group_count)]
    third = column_count // 3
    rows = []
    for _ in range(row_count):
        is_mixed = rng.random() < 0.25
        cut = rng.randint(third, column_count - third) if is_mixed else column_count
        row = rng.choice(centres)[:cut] + rng.choice(centres)[cut:]
        rows.append(_redraw_cells(rng, row, value_count, max_cells=1 + column_count // 16))
    return draw_start(rng, _sometimes_sort(rng, rows), k)


def generate_path(rng: Sampler, shape: Shape) -> CodedRequest:
    """Build rows along a path that changes one cell at each step, such as aaa, aba, bba, bbb.

    Four times in five the modes start at one end, and creep along the path for many iterations.
    Distances along it add up exactly, so this exposes a triangle-inequality bound that is off by 1.
    """
    row_count, step_count, k = _fit_shape_to_path(shape)
    value_count = rng.draw_size(2, 9)
    path = _draw_path(rng, step_count, value_count)

    skew = rng.uniform(0.7, 1.4)  # makes the rows denser towards one end
    max_noisy_cells = rng.choice((0, 1, 1 + step_count // 20))
    steps = rng.sample(range(step_count), k)  # at least k rows must differ
    steps += [int(rng.random() ** skew * step_count) for _ in range(row_count - k)]
    rows = [_redraw_cells(rng, path[step], value_count, max_noisy_cells) for step in steps]
    rows = _sometimes_sort(rng, rows)
    if rng.random() < 0.2:
        return draw_start(rng, rows, k)

    valid_k = draw_start(rng, rows, k, "given").k  # It is lower if too few rows are distinct.
    start_modes = _list_early_points(path, steps, k)[:valid_k]
    return CodedRequest.from_modes(rows, rng.sample(start_modes, valid_k))


def _list_early_points(path: list[Row], steps: list[int], k: int) -> list[Row]:
    """Return the points of a path without repeats, of which the first k crowd near its start.

    `steps` says where on the path each row of the table lies. The first points are evenly spaced
    among those rows, closely enough for k of them to span only the first quarter of the rows.
    """
    half_of_the_steps = sorted(steps[:k] + steps[k::2])
    spacing = len(steps) // (_MIN_PATH_ROWS_PER_CLUSTER * k)
    spaced_points = [path[step] for step in half_of_the_steps[::spacing]]
    return list_distinct_rows(spaced_points + path)


def _fit_shape_to_path(shape: Shape) -> Shape:
    """Return the shape adjusted for a table along a path, which takes one step for each column.

    The modes need room to move, so it gets enough columns and rows for each cluster. It may lose
    clusters and rows in return, so that its `work`, the time to assign all rows, stays the same.
    """
    column_count = max(shape.column_count, _MIN_PATH_STEPS)
    k = min(shape.k, column_count // _MIN_PATH_STEPS_PER_CLUSTER)
    work_per_row = Shape(row_count=1, column_count=column_count, k=k).work
    affordable_rows = min(shape.row_count, shape.work // work_per_row)
    return Shape(max(affordable_rows, _MIN_PATH_ROWS_PER_CLUSTER * k), column_count, k)


def _draw_path(rng: Sampler, column_count: int, value_count: int) -> list[Row]:
    """Return a random row, and then the rows that result from changing each column in turn."""
    row = rng.draw_integers(column_count, below=value_count)
    path = [row]
    for column_index in rng.sample(range(column_count), column_count):
        other_code = (row[column_index] + rng.randrange(1, value_count)) % value_count
        row = with_cell(row, column_index, other_code)
        path.append(row)
    return path


def generate_easy_groups(rng: Sampler, k: int) -> CodedRequest:
    """Build three small groups for each cluster, so that nearly any start fills all k clusters.

    This exposes a program that puts every row in one cluster, which no single result forbids.
    Each column is repeated a different number of times, which makes ties rare, and the first
    column numbers the rows, so that no two are equal.
    """
    repeats_by_column = rng.sample(range(1, 12), 8)
    centres = [rng.draw_integers(len(repeats_by_column), below=4) for _ in range(3 * k)]
    centre_of_each_row = []
    for centre in centres:
        centre_of_each_row += [centre] * rng.randint(1, 3)
    rng.shuffle(centre_of_each_row)

    rows = []
    for row_index, centre in enumerate(centre_of_each_row):
        row = [row_index]
        for code, repeats in zip(centre, repeats_by_column, strict=True):
            row += [code] * repeats
        rows.append(row)
    request = draw_start(rng, rows, k, rng.choice(("nfph", "bfph")))
    return request.with_given_modes() if rng.random() < 1 / 3 else request


def draw_small_request(draws: Iterator[int], *, is_tiny: bool) -> Message:
    """Return a `cluster` request on a small noisy table, made from a stream of random integers.

    A tiny table is full of ties. The others often meet none, so that only one result is legal.
    """

    def draw_between(low: int, high: int) -> int:
        return low + below(high - low + 1, draws)

    def draw_row_index() -> int:
        return below(row_count, draws)

    def draw_mode() -> list[str]:
        return [rows[draw_row_index()][column_index] for column_index in range(column_count)]

    row_count = draw_between(1, 10) if is_tiny else draw_between(9, 40)
    column_count = draw_between(1, 4) if is_tiny else draw_between(5, 24)
    rows = planted(
        row_count,
        column_count,
        centres=draw_between(2, 5),
        values=draw_between(2, 4),
        noise=draw_between(10, 70),
        seed=next(draws),
    )
    distinct_row_count = len(set(map(tuple, rows)))
    k = min(draw_between(2, 4), distinct_row_count)
    init = ("nfph", "bfph", "given")[below(3, draws)]
    request: Message = {"op": "cluster", "rows": rows, "k": k, "init": init}
    if init == "bfph":
        request["first"] = draw_row_index()
    if init == "given":
        request["modes"] = [draw_mode() for _ in range(k)]
    return request


def _redraw_cells(rng: Sampler, row: Row, value_count: int, max_cells: int) -> Row:
    """Return a copy of the row in which up to `max_cells` cells have random codes."""
    noisy_row = list(row)
    for column_index in rng.draw_integers(rng.randint(0, max_cells), below=len(row)):
        noisy_row[column_index] = rng.randrange(value_count)
    return noisy_row


def _sometimes_sort(rng: Sampler, rows: list[Row]) -> list[Row]:
    """Return the rows sorted, one time in four, and otherwise as they are.

    In a sorted table the rows that move lie together, and the first rows are a misleading sample.
    """
    return sorted(rows) if rng.random() < 0.25 else rows
