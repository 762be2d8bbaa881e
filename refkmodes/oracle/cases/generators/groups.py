"""Generate ordinary k-modes test tables, whose rows form groups or lie along a path.
A path is a series of rows, its points, that changes one column in each step: aaa, aba, bba, bbb.

The tables' sizes, numbers of values and amounts of noise are random. `draw_start` makes a request
of a table, by adding a seeding ("nfph" or "bfph") or "given" starting modes.
"""

from dataclasses import replace

from refkmodes.oracle.cases.case import Shape
from refkmodes.oracle.cases.coded_request import CodedRequest, Row, draw_start, with_cell
from refkmodes.oracle.cases.sampler import Sampler

_MAX_VALUES_IN_COLUMN = 300  # more than a byte can number
# On a path, the modes need room to move: enough steps in all, and steps and rows for each cluster.
_MIN_PATH_STEPS = 24
_MIN_PATH_STEPS_PER_CLUSTER = 7
_MIN_PATH_ROWS_PER_CLUSTER = 8
# An easy table's columns are each repeated a different number of times, which makes ties rare.
_EASY_COLUMN_COUNT = 8
_EASY_COLUMN_REPEATS = range(1, 12)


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
    value_counts = _draw_value_counts(rng, shape)  # one for each column
    groups_per_cluster = rng.choice((0.5, 1, 1, 2))
    group_count = max(2, round(shape.k * groups_per_cluster))
    centres = [[rng.randrange(count) for count in value_counts] for _ in range(group_count)]
    noise = rng.uniform(0.35, 0.85)
    group_weights = [rng.random() ** 2 + 0.1 for _ in centres]  # uneven, but never near zero

    random = rng.random  # looked up once, because it is called for every cell
    rows = []
    for centre in rng.choices(centres, group_weights, k=shape.row_count):
        cells = zip(centre, value_counts, strict=True)
        rows.append([int(random() * count) if random() < noise else code for code, count in cells])
    return draw_start(rng, _sometimes_sort(rng, rows), shape.k)


def _draw_value_counts(rng: Sampler, shape: Shape) -> list[int]:
    """Return how many different values each column may hold, such as [40, 3, 40, 6, 2].

    About half of the columns share one large count, here 40. The others have small counts, up to 6.
    """
    # Values are to repeat within a cluster, but even tiny clusters may have up to 4 of them.
    half_a_cluster = shape.row_count // shape.k // 2
    max_large_count = max(4, min(half_a_cluster, _MAX_VALUES_IN_COLUMN))
    large_count = rng.draw_size(low=2, high=max_large_count)
    max_small_count = min(large_count, 6)
    return [
        large_count if rng.random() < 0.5 else rng.draw_size(low=2, high=max_small_count)
        for _ in range(shape.column_count)
    ]


def generate_tight_groups(rng: Sampler, shape: Shape) -> CodedRequest:
    """Build groups that lie far apart, in which a quarter of the rows are spliced from two centres.

        aaaaaaaa   a row of one group
        bbbbbbbb   a row of another
        aaabbbbb   a spliced row, whose first columns point to the wrong mode

    Each row also has a few random cells. This exposes code that abandons a distance too early, or
    skips a mode by a wrong bound.
    """
    row_count, column_count, k = shape
    value_count = rng.draw_size(2, 40)
    group_count = k + rng.randint(0, k)
    centres = [rng.draw_integers(column_count, below=value_count) for _ in range(group_count)]
    third = column_count // 3
    rows = []
    for _ in range(row_count):
        is_spliced = rng.random() < 0.25
        cut = rng.randint(third, column_count - third) if is_spliced else column_count
        row = rng.choice(centres)[:cut] + rng.choice(centres)[cut:]
        rows.append(_redraw_cells(rng, row, value_count, max_cells=1 + column_count // 16))
    return draw_start(rng, _sometimes_sort(rng, rows), k)


def generate_path(rng: Sampler, shape: Shape) -> CodedRequest:
    """Build rows that are noisy copies of random points of a path.

    Four times in five the modes start near the path's beginning, and creep along it for many
    iterations. Distances along a path add up exactly: aaa is 1 from aba, which is 2 from bbb, and
    aaa is 3 from bbb. So this exposes a triangle-inequality bound that is off by 1.
    """
    shape = _fit_shape_to_path(shape)
    value_count = rng.draw_size(2, 9)
    path = _draw_path(rng, shape.column_count, value_count)
    rows, positions = _draw_rows_near_path(rng, path, shape, value_count)
    if rng.random() < 0.2:
        return draw_start(rng, rows, shape.k)

    request = draw_start(rng, rows, shape.k, "given")  # Its k is lower if too few rows differ.
    early_positions = _pick_distinct_early_positions(positions, shape.k)
    early_points = [path[position] for position in early_positions[: request.k]]
    shuffled_points = rng.sample(early_points, len(early_points))
    return replace(request, start_modes=shuffled_points)


def _draw_rows_near_path(
    rng: Sampler, path: list[Row], shape: Shape, value_count: int
) -> tuple[list[Row], list[int]]:
    """Return noisy copies of random points of the path, and those points' indexes in the path.

    The noise gives a few cells random codes below `value_count`. The indexes, or positions, show
    where the rows are dense, so that starting modes can be put among them. The first k positions
    all differ. The rows may be in another order than the positions.
    """
    step_count = len(path) - 1  # A row copies the point where a step begins, so never the last.
    skew = rng.uniform(0.7, 1.4)  # The rows are denser towards one end, unless this is 1.
    max_noisy_cells = rng.choice((0, 1, 1 + shape.column_count // 20))

    distinct_positions = rng.sample(range(step_count), shape.k)
    other_count = shape.row_count - shape.k
    other_positions = [int(rng.random() ** skew * step_count) for _ in range(other_count)]
    positions = distinct_positions + other_positions
    rows = [_redraw_cells(rng, path[index], value_count, max_noisy_cells) for index in positions]
    return _sometimes_sort(rng, rows), positions


def _pick_distinct_early_positions(row_positions: list[int], k: int) -> list[int]:
    """Return k different positions on the path, spread over roughly the earliest quarter of rows.

    `row_positions` holds each row's index in the path, for at least 8k rows. The spread need only
    be rough, so it is judged from a sample: the first k rows, and every second one of the others.
    """
    sample = sorted(row_positions[:k] + row_positions[k::2])
    early_row_count = len(row_positions) // 4
    rows_between_picks = early_row_count // k
    spaced_positions = sample[:: rows_between_picks // 2]  # The sample has half of the rows.
    return _take_distinct(spaced_positions, k)


def _take_distinct(positions: list[int], count: int) -> list[int]:
    """Return the first `count` different positions, filled up with the least unused ones.

    >>> _take_distinct([1, 1, 4, 6, 9], count=3)
    [1, 4, 6]
    >>> _take_distinct([1, 1, 4], count=3)
    [1, 4, 0]
    """
    distinct_positions = list(dict.fromkeys([*positions, *range(count)]))
    return distinct_positions[:count]


def _fit_shape_to_path(shape: Shape) -> Shape:
    """Return a shape near the given one, in which the modes have room to move along a path.

    A path has one step for each column. So a narrow shape is widened, and k is lowered until each
    cluster has enough steps. If a row then takes more work to cluster, there are fewer rows.

    Here 24 columns have room for 3 clusters of 7 steps. The work for a row grows from 80 to 102,
    so the work of 100 rows now pays for only 78:

    >>> _fit_shape_to_path(Shape(row_count=100, column_count=6, k=5))
    Shape(row_count=78, column_count=24, k=3)
    """
    column_count = max(shape.column_count, _MIN_PATH_STEPS)
    k = min(shape.k, column_count // _MIN_PATH_STEPS_PER_CLUSTER)

    work_per_row = Shape(row_count=1, column_count=column_count, k=k).work
    affordable_row_count = min(shape.row_count, shape.work // work_per_row)
    row_count = max(affordable_row_count, _MIN_PATH_ROWS_PER_CLUSTER * k)
    return Shape(row_count, column_count, k)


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
    """Build one to three rows for each of 3k random centres, so nearly any start fills k clusters.

    This exposes code that often leaves clusters empty. A row begins with its index, so that no two
    rows are equal. Its centre follows, with each column repeated a different number of times, which
    makes ties rare. With the repeats 3, 1 and 2:

        0 | 2 2 2 | 1 | 3 3    the centre 2 1 3
        1 | 0 0 0 | 1 | 2 2    the centre 0 1 2
        2 | 2 2 2 | 1 | 3 3    the centre 2 1 3 again
    """
    repeats_by_column = rng.sample(_EASY_COLUMN_REPEATS, _EASY_COLUMN_COUNT)
    centres = [rng.draw_integers(_EASY_COLUMN_COUNT, below=4) for _ in range(3 * k)]
    grouped_rows = []
    for centre in centres:
        wide_centre = []
        for code, repeats in zip(centre, repeats_by_column, strict=True):
            wide_centre += [code] * repeats
        grouped_rows += [wide_centre] * rng.randint(1, 3)
    rng.shuffle(grouped_rows)

    rows = [[index, *row] for index, row in enumerate(grouped_rows)]
    # The starts "nfph", "bfph" and "given" are equally likely. Given modes are a seeding's picks.
    request = draw_start(rng, rows, k, rng.choice(("nfph", "bfph")))
    return request.with_given_modes() if rng.random() < 1 / 3 else request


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
