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
# On a path, the modes need room to move: enough points, and points and rows for each cluster.
_MIN_PATH_POINTS = 24
_MIN_PATH_POINTS_PER_CLUSTER = 7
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
    """Build near copies of random centres, of which a quarter are spliced from two centres.

        aaaaaaaa   a copy of one centre
        bbbbbbbb   a copy of another
        aaabbbbb   a spliced row, whose first columns point to the wrong mode

    There are k to 2 × k centres, and each row also has a few random cells. This exposes code that
    judges a distance by its first columns, or skips a mode because of a wrong bound.
    """
    row_count, column_count, k = shape
    value_count = rng.draw_size(low=2, high=40)  # in each column
    group_count = k + rng.randint(0, k)
    centres = [rng.draw_integers(column_count, below=value_count) for _ in range(group_count)]
    third = column_count // 3
    rows = []
    for _ in range(row_count):
        is_spliced = rng.random() < 0.25
        # A splice lies in the middle third. A cut at the very end leaves the first centre whole.
        cut = rng.randint(third, column_count - third) if is_spliced else column_count
        row = rng.choice(centres)[:cut] + rng.choice(centres)[cut:]
        rows.append(_redraw_cells(rng, row, value_count, max_cells=1 + column_count // 16))
    return draw_start(rng, _sometimes_sort(rng, rows), k)


def generate_path(rng: Sampler, shape: Shape) -> CodedRequest:
    """Build a table of roughly this shape, whose rows are noisy copies of random points of a path.

    The rows are sometimes sorted. One time in five the start is random. Otherwise the starting
    modes are points near the path's beginning, so that they creep along it for many iterations.
    """
    shape = _widen_shape_for_path(shape)
    value_count = rng.draw_size(low=2, high=9)  # in each column
    path = _draw_path(rng, shape.column_count, value_count)
    rows, copied_point_indexes = _draw_rows_near_path(rng, path, shape, value_count)
    rows = _sometimes_sort(rng, rows)
    if rng.random() < 0.2:
        return draw_start(rng, rows, shape.k)

    early_indexes = _pick_distinct_low_numbers(copied_point_indexes, count=shape.k)
    return _start_from_shuffled_modes(rng, rows, [path[index] for index in early_indexes])


def _start_from_shuffled_modes(rng: Sampler, rows: list[Row], modes: list[Row]) -> CodedRequest:
    """Return the request to cluster the rows, starting from a shuffled list of these modes.

    A valid request has no more modes than distinct rows, so any surplus modes are dropped first.
    """
    # `draw_start` lowers k to the number of distinct rows that it finds. The modes that "given"
    # makes it draw are unused, but skipping those draws would change the generated tables.
    valid_k = draw_start(rng, rows, k=len(modes), init="given").k
    return CodedRequest.from_modes(rows, rng.sample(modes[:valid_k], valid_k))


def _draw_rows_near_path(
    rng: Sampler, path: list[Row], shape: Shape, value_count: int
) -> tuple[list[Row], list[int]]:
    """Return (rows, point_indexes), where `rows[i]` is a noisy copy of `path[point_indexes[i]]`.

    There are `shape.row_count` rows. The noise gives a few cells random codes below `value_count`.
    """
    skew = rng.uniform(0.7, 1.4)  # Above 1 it favours the path's beginning, and below 1 its end.
    max_noisy_cells = rng.choice((0, 1, 1 + shape.column_count // 20))

    # k clusters need k different rows, so the first k rows copy different points.
    point_indexes = rng.sample(range(len(path)), shape.k)
    for _ in range(shape.row_count - shape.k):
        fraction_of_path = rng.random() ** skew
        point_indexes.append(int(fraction_of_path * len(path)))
    points = [path[index] for index in point_indexes]
    rows = [_redraw_cells(rng, point, value_count, max_noisy_cells) for point in points]
    return rows, point_indexes


def _pick_distinct_low_numbers(numbers: list[int], count: int) -> list[int]:
    """Return `count` different numbers, spread over roughly the lowest quarter of `numbers`.

    The list needs at least 8 × `count` entries. If they repeat too much, 0, 1, 2 … fill the result.

    >>> _pick_distinct_low_numbers(list(range(80)), count=2)
    [0, 8]
    >>> _pick_distinct_low_numbers([5] * 24, count=3)
    [5, 0, 1]
    """
    # Taking about half is arbitrary, but changing it would change the generated tables.
    sample = sorted(numbers[:count] + numbers[count::2])
    quarter_of_sample = len(numbers) // 8
    evenly_spaced = sample[:: quarter_of_sample // count]
    distinct_candidates = list(dict.fromkeys([*evenly_spaced, *range(count)]))
    return distinct_candidates[:count]


def _widen_shape_for_path(shape: Shape) -> Shape:
    """Return a shape near the given one, in which the modes have room to move along a path.

    A path has as many points as columns. So a narrow shape is widened, and k is lowered until each
    cluster has enough points. The row count then drops if the wider table would take longer to
    cluster, but each cluster gets a minimum number of rows.
    """
    column_count = max(shape.column_count, _MIN_PATH_POINTS)
    k = min(shape.k, column_count // _MIN_PATH_POINTS_PER_CLUSTER)

    # `work` estimates the time to cluster a shape, and is proportional to its row count.
    work_per_row = Shape(row_count=1, column_count=column_count, k=k).work
    affordable_row_count = min(shape.row_count, shape.work // work_per_row)
    row_count = max(affordable_row_count, _MIN_PATH_ROWS_PER_CLUSTER * k)
    return Shape(row_count, column_count, k)


def _draw_path(rng: Sampler, column_count: int, value_count: int) -> list[Row]:
    """Return `column_count` points: a random row, and then rows that each change one more column.

    The codes are below `value_count`. With three columns, the points might be 000, 020 and 120.
    """
    row = rng.draw_integers(column_count, below=value_count)
    path = []
    for column_index in rng.sample(range(column_count), column_count):
        path.append(row)
        # A nonzero shift, wrapped around, gives any code but the present one.
        other_code = (row[column_index] + rng.randrange(1, value_count)) % value_count
        row = with_cell(row, column_index, other_code)
    return path


def generate_easy_groups(rng: Sampler, k: int) -> CodedRequest:
    """Build a table on which a correct program nearly always ends with rows in all k clusters.

    The rows form many more tight groups than there are clusters, so no cluster lacks a group.

    >>> sorted(set(generate_easy_groups(Sampler(0), k=4).run().labels))
    [0, 1, 2, 3]
    """
    rows = _draw_small_tight_groups(rng, group_count=3 * k)
    seeding = rng.choice(("nfph", "bfph"))  # the paper's two ways to pick k rows that lie far apart
    request = draw_start(rng, rows, k, init=seeding)
    if rng.random() < 1 / 3:
        return request.with_given_modes()  # the same run, but the request lists the picked rows
    return request


def _draw_small_tight_groups(rng: Sampler, group_count: int) -> list[Row]:
    """Return one to three copies of each of `group_count` random centres, in a random order.

    A row's first cell is its index, which makes all rows differ. Each column of the centres is
    repeated a different number of times, so that distances seldom tie. With the repeats 3, 1 and 2:

        0 | 2 2 2 | 1 | 3 3    the centre 2 1 3
        1 | 0 0 0 | 1 | 2 2    the centre 0 1 2
        2 | 2 2 2 | 1 | 3 3    the centre 2 1 3 again
    """
    repeats_by_column = rng.sample(_EASY_COLUMN_REPEATS, _EASY_COLUMN_COUNT)
    centres = [rng.draw_integers(_EASY_COLUMN_COUNT, below=4) for _ in range(group_count)]
    copies = []
    for centre in centres:
        wide_centre = []
        for code, repeats in zip(centre, repeats_by_column, strict=True):
            wide_centre += [code] * repeats
        copies += [wide_centre] * rng.randint(1, 3)
    rng.shuffle(copies)
    return [[index, *row] for index, row in enumerate(copies)]


def _redraw_cells(rng: Sampler, row: Row, value_count: int, max_cells: int) -> Row:
    """Return a copy of the row with up to `max_cells` cells set to random codes < `value_count`."""
    noisy_row = list(row)
    for column_index in rng.draw_integers(rng.randint(0, max_cells), below=len(row)):
        noisy_row[column_index] = rng.randrange(value_count)
    return noisy_row


def _sometimes_sort(rng: Sampler, rows: list[Row]) -> list[Row]:
    """Return the rows sorted, one time in four, and otherwise as they are.

    In a sorted table the rows that move lie together, and the first rows are a misleading sample.
    """
    return sorted(rows) if rng.random() < 0.25 else rows
