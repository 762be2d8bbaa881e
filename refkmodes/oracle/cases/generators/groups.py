"""Generate ordinary k-modes test tables, whose rows form groups or lie along a path.
A path is a list of rows, its points, that changes one column in each step: aaa, aba, bba, bbb.
`draw_start` makes a request of a table, by choosing at random how the run gets its first modes.

The tables' sizes, numbers of values and amounts of noise are random.

Distances along a path add up exactly: aaa is 1 from aba, which is 2 from bbb, and aaa is 3 from
bbb. Fast code may use the triangle inequality to skip modes that cannot be the nearest. On a path
that inequality is an equality, so a bound that is off by 1 skips the wrong mode.
"""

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
    large_count = rng.draw_size(low=2, high=_choose_max_value_count(shape))
    max_small_count = min(large_count, 6)
    return [
        large_count if rng.random() < 0.5 else rng.draw_size(low=2, high=max_small_count)
        for _ in range(shape.column_count)
    ]


def _choose_max_value_count(shape: Shape) -> int:
    """Return the most values that a column may hold: half a cluster's rows, so that values recur.

    The result is at least 4, to give tiny tables some variety, and at most `_MAX_VALUES_IN_COLUMN`.
    """
    rows_per_cluster = shape.row_count // shape.k
    return max(4, min(rows_per_cluster // 2, _MAX_VALUES_IN_COLUMN))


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
    """Build a table of roughly this shape, whose rows are noisy copies of random points of a path.

    One time in five the start is random. Otherwise the starting modes are points near the path's
    beginning, so that they creep along it for many iterations.
    """
    shape = _fit_shape_to_path(shape)
    value_count = rng.draw_size(2, 9)  # in each column
    path = _draw_path(rng, shape.column_count, value_count)
    rows, copied_point_indexes = _draw_rows_near_path(rng, path, shape, value_count)
    rows = _sometimes_sort(rng, rows)
    if rng.random() < 0.2:
        return draw_start(rng, rows, shape.k)

    early_points = [path[index] for index in _pick_low_indexes(copied_point_indexes, shape.k)]
    return _start_from_shuffled_modes(rng, rows, early_points)


def _start_from_shuffled_modes(rng: Sampler, rows: list[Row], modes: list[Row]) -> CodedRequest:
    """Return the request to cluster the rows from these starting modes, in a random order.

    If too few of the rows differ, the last modes are left out to keep the request valid.
    """
    # `draw_start` lowers k if too few rows differ. The modes that it draws are not needed.
    valid_k = draw_start(rng, rows, k=len(modes), init="given").k
    return CodedRequest.from_modes(rows, rng.sample(modes[:valid_k], valid_k))


def _draw_rows_near_path(
    rng: Sampler, path: list[Row], shape: Shape, value_count: int
) -> tuple[list[Row], list[int]]:
    """Return (rows, point_indexes), where `rows[i]` is a noisy copy of `path[point_indexes[i]]`.

    The noise gives a few cells random codes below `value_count`.
    """
    skew = rng.uniform(0.7, 1.4)  # The rows are denser towards one end, unless this is 1.
    max_noisy_cells = rng.choice((0, 1, 1 + shape.column_count // 20))
    last_index = len(path) - 1  # No row copies the path's last point.
    point_indexes = _draw_skewed_indexes(
        rng, shape.row_count, below=last_index, skew=skew, distinct_count=shape.k
    )
    points = [path[index] for index in point_indexes]
    rows = [_redraw_cells(rng, point, value_count, max_noisy_cells) for point in points]
    return rows, point_indexes


def _draw_skewed_indexes(
    rng: Sampler, count: int, *, below: int, skew: float, distinct_count: int
) -> list[int]:
    """Return `count` random indexes from 0 to `below` − 1. The first `distinct_count` all differ.

    The others are mostly low if `skew` is above 1, and mostly high if it is below 1. A skew of 2,
    for example, turns the random fraction 0.5 into 0.25.
    """
    distinct_indexes = rng.sample(range(below), distinct_count)
    fractions = [rng.random() ** skew for _ in range(count - distinct_count)]
    return distinct_indexes + [int(fraction * below) for fraction in fractions]


def _pick_low_indexes(indexes: list[int], k: int) -> list[int]:
    """Return k different indexes, spread over roughly the lowest quarter of the given ones.

    At least 8k indexes must be given, in any order and with any repeats.

    >>> _pick_low_indexes(list(range(400)), k=5)
    [0, 15, 35, 55, 75]
    """
    # The spread need only be rough, so a sample will do: the first k, and then every second index.
    sample = sorted(indexes[:k] + indexes[k::2])
    rough_sample_size = len(indexes) // 2
    stride = rough_sample_size // 4 // k  # The first k strides cover a quarter of the sample.
    return _take_distinct(sample[::stride], count=k)


def _take_distinct(indexes: list[int], count: int) -> list[int]:
    """Return the first `count` different indexes, filled up with the least unused ones.

    >>> _take_distinct([1, 1, 4, 6, 9], count=3)
    [1, 4, 6]
    >>> _take_distinct([1, 1, 4], count=3)
    [1, 4, 0]
    """
    distinct_indexes = list(dict.fromkeys([*indexes, *range(count)]))
    return distinct_indexes[:count]


def _fit_shape_to_path(shape: Shape) -> Shape:
    """Return a shape near the given one, in which the modes have room to move along a path.

    A path has one step for each column. So a narrow shape is widened, and k is lowered until each
    cluster has enough steps. Rows are dropped to pay for the added columns, but every cluster gets
    a minimum of rows, even if that is more than `shape` has.
    """
    column_count = max(shape.column_count, _MIN_PATH_STEPS)
    k = min(shape.k, column_count // _MIN_PATH_STEPS_PER_CLUSTER)
    affordable_row_count = _count_affordable_rows(shape, column_count, k)
    row_count = max(affordable_row_count, _MIN_PATH_ROWS_PER_CLUSTER * k)
    return Shape(row_count, column_count, k)


def _count_affordable_rows(budget: Shape, column_count: int, k: int) -> int:
    """Return how many rows of this width and k take no longer to cluster than the shape `budget`.

    The result is never more than `budget` has rows.
    """
    # A shape's `work` estimates the time to cluster it, and is proportional to its number of rows.
    work_per_row = Shape(row_count=1, column_count=column_count, k=k).work
    return min(budget.row_count, budget.work // work_per_row)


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
