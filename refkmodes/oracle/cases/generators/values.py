"""Generate k-modes test tables that strain how an implementation stores values (integer codes).
A group of rows has a centre, which is to become its mode. In a group's other rows, a varied column
holds every code once, and a marker column holds one code, which tells the group from the others.
`draw_start` makes a request of a table, with a random start or with the seeding that it is given:
"nfph" begins at the most typical row, and "bfph" at a random one. Both then pick rows far apart.

Fast code packs each value into a few bits, or replaces it by a hash. Two values that become equal
that way change a distance, and so the cost.
"""

from collections.abc import Sequence
from itertools import cycle, islice

from refkmodes.oracle.cases.case import Shape
from refkmodes.oracle.cases.coded_request import (
    UNSEEN_CODE,
    CodedRequest,
    Row,
    draw_start,
    rows_from_columns,
)
from refkmodes.oracle.cases.sampler import Sampler

_CELL_BUDGET = 30_000  # for the columns that hold every value; it sets how many there are
_MANY_VALUES = 2_000  # from here on, only the smallest table that holds every value is affordable
_MIN_VARIED_COLUMNS = 24  # enough for fields of a few bits to fill more than one machine word
_COPIES_OF_CENTRE = 3  # enough to outvote values that occur once in a group
_BIT_FILLING_VALUE_COUNTS = (2, 2, 3, 4, 4, 8, 16)  # 3 fills two bits if one code is reserved


def generate_unseen_start_values(rng: Sampler, shape: Shape) -> CodedRequest:
    """Build a random table, and starting modes in which some values occur in no row.

    This exposes code that sizes its bit fields by the rows alone. If the rows hold the codes 0
    to 3, which just fit in two bits, such code reads a 4 in a starting mode as 0. The rows form no
    groups, so a wrong first assignment changes the result. `shape` must have at least 4 rows.
    """
    row_count, column_count, k = shape
    # A column has 2, 3, 4, 8 or 16 values, and each of them is to occur at least twice.
    possible_counts = [count for count in _BIT_FILLING_VALUE_COUNTS if 2 * count <= row_count]
    value_count = rng.choice(possible_counts)
    unseen_share = rng.uniform(0.1, 0.4)
    balanced_column = [row_index % value_count for row_index in range(row_count)]
    rows = rows_from_columns([rng.shuffled(balanced_column) for _ in range(column_count)])

    # "bfph" picks k rows. They become the starting modes, with some of their cells replaced.
    picked_rows = draw_start(rng, rows, k, init="bfph").with_given_modes().start_modes
    start_modes = _scatter_unseen_codes(rng, picked_rows, value_count, unseen_share)
    return CodedRequest.from_modes(rows, start_modes)


def _scatter_unseen_codes(
    rng: Sampler, rows: Sequence[Row], value_count: int, share: float
) -> list[Row]:
    """Return the rows with about this share of their cells replaced by codes that no row has.

    The rows hold the codes from 0 to `value_count` − 1. With 4 values, the new code is usually 4
    everywhere. One time in three it is drawn from −1, 4 and 5 for each cell.
    """
    next_code_only = (value_count,)
    codes_on_both_sides = (UNSEEN_CODE, value_count, value_count + 1)
    unseen_codes = rng.choice((next_code_only, next_code_only, codes_on_both_sides))
    new_rows = []
    for row in rows:
        cells = [rng.choice(unseen_codes) if rng.random() < share else code for code in row]
        new_rows.append(cells)
    return new_rows


def generate_exact_value_count(rng: Sampler, value_count: int) -> CodedRequest:
    """Build a few groups of rows, with columns that hold exactly `value_count` different values.

    With 257 values, for example, this exposes code that stores a value in one byte, and so takes
    256 for 0. Every code occurs in a varied column, where it is compared with the mode's code. If
    the two are wrongly taken for equal, the cost comes out too low.
    """
    # A group takes `value_count` rows to hold every code. If that is many, only one group does so.
    if value_count > _MANY_VALUES:
        centres, varied_rows = _draw_one_varied_group(rng, value_count)
    else:
        centres, varied_rows = _draw_varied_groups(rng, value_count)
    centre_rows = []
    for centre in centres:
        centre_rows += [centre] * _COPIES_OF_CENTRE  # enough for it to become its group's mode

    # A program may number the values as it meets them, so the centres come either first or last.
    # Any start is valid in both orders. One order gets a random start, for variety, and the other
    # gets "nfph", which finds a typical row wherever that stands.
    if rng.random() < 0.5:
        return draw_start(rng, centre_rows + rng.shuffled(varied_rows), k=len(centres))
    return draw_start(rng, rng.shuffled(varied_rows) + centre_rows, k=len(centres), init="nfph")


def _draw_varied_groups(rng: Sampler, value_count: int) -> tuple[list[Row], list[Row]]:
    """Return a list of the centres of 2 to 4 groups, and a list of all the groups' other rows.

    Each group has `value_count` other rows. With three values, group 1 might be:

        varied   marker
        0 2      1 1       the centre
        1 0      1 1       three rows, which hold every code once in each varied column
        2 1      1 1
        0 2      1 1
    """
    group_count = rng.randint(2, 4)
    varied_width = _choose_varied_width(group_count, value_count)
    # A varied cell matches another group's centre one time in `value_count`. The marker is wider
    # than a row's average number of such matches, so most rows are nearest to their own centre.
    chance_matches = varied_width // value_count
    marker_width = chance_matches + 2

    unmarked_centres = _draw_centres(rng, group_count, varied_width, value_count)
    centres = []
    rows = []
    for group in reversed(range(group_count)):  # The order only affects which table is drawn.
        # A marker must not add a value, so with 2 or 3 values two groups may share one. They may
        # then merge, which does no harm: each varied column still holds every code.
        marker = [group % value_count] * marker_width
        centres.append(unmarked_centres[group] + marker)
        rows += [cells + marker for cells in _draw_varied_rows(rng, varied_width, value_count)]
    return centres, rows


def _draw_one_varied_group(rng: Sampler, value_count: int) -> tuple[list[Row], list[Row]]:
    """Return a list of the centres of two groups, and a list of the first group's other rows.

    The first group has `value_count` other rows, which hold every code. The second group is only
    its centre, which halves the size of a table with thousands of values. The last column is the
    marker, which is 0 in the first group and 1 in the second.
    """
    group_count = 2
    varied_width = _choose_varied_width(group_count, value_count)
    first_centre, second_centre = _draw_centres(rng, group_count, varied_width, value_count)
    centres = [[*first_centre, 0], [*second_centre, 1]]
    rows = [[*cells, 0] for cells in _draw_varied_rows(rng, varied_width, value_count)]
    return centres, rows


def _choose_varied_width(group_count: int, value_count: int) -> int:
    """Return how many columns are to hold every code: what the budget allows, but at least 2."""
    wanted = max(value_count, _MIN_VARIED_COLUMNS)
    row_count = group_count * value_count
    return max(2, min(wanted, _CELL_BUDGET // row_count))


def _draw_varied_rows(rng: Sampler, column_count: int, value_count: int) -> list[Row]:
    """Return `value_count` rows, in which each column holds every code once, in a random order."""
    return rows_from_columns([rng.shuffled(range(value_count)) for _ in range(column_count)])


def _draw_centres(rng: Sampler, k: int, column_count: int, value_count: int) -> list[Row]:
    """Return k rows of `column_count` codes below `value_count`, as the centres of k groups.

    The first begins with the least and the greatest code. With 9 values those are 0 and 8, which a
    program that keeps only three bits confuses. The other cells take the codes in a random order,
    which repeats if they run out. So two centres might be 0 8 3 and 5 1 7.
    """
    random_codes = rng.sample(range(value_count), min(value_count, k * column_count))
    codes = cycle([0, value_count - 1, *random_codes])
    return [list(islice(codes, column_count)) for _ in range(k)]


def generate_identifiers(rng: Sampler, shape: Shape) -> CodedRequest:
    """Build two columns: a different identifier in each row, and a 0 or, rarely, a 1.

    This exposes code that compares hashes in place of values, since any two identifiers that
    collide form a mode and lower the cost. The rows with a 1 make a small second cluster.
    """
    rows = []
    for identifier in range(shape.row_count):
        is_in_small_cluster = identifier % 1000 == 7  # one row in a thousand, but not the first
        rows.append([identifier, int(is_in_small_cluster)])
    return draw_start(rng, rows, shape.k, "nfph")


def generate_high_cost(rng: Sampler, shape: Shape) -> CodedRequest:
    """Build random rows of so many values that nearly every cell differs from the modes.

    The cost is then close to rows × columns, which exposes a cost summed in too narrow a type.
    Rows are drawn from a pool, because a large table of distinct rows takes too much memory.
    """
    value_count = 61  # Only about one cell in this many matches its mode.
    pool_size = 997  # enough that few rows are copies of a mode
    pool = [rng.draw_integers(shape.column_count, below=value_count) for _ in range(pool_size)]
    rows = rng.choices(pool, k=shape.row_count)
    return draw_start(rng, rows, shape.k, "bfph")  # Any start would do, and this one is cheap.
