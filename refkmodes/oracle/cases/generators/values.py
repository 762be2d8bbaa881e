"""Generate k-modes test tables that strain how an implementation stores values (integer codes).
A group is the rows that are to form one cluster: its centre, which becomes the mode, and others.
A group's rows have some random columns, and end in its marker: a few cells that they all share.

Fast code packs each value into a few bits, or replaces it by a hash. Two values that become equal
that way change a distance, and so the cost.

In a table with exactly 3 values, a group might be:

    random columns   marker
    0 2              1 1      the centre, in enough copies to outvote the other rows
    2 0              1 1      the other rows, in which each random column holds every code once
    1 2              1 1
    0 1              1 1

Every code is thus compared with the centre's code. A program that confuses a centre's code with
another finds a match where there is none, and so too low a cost.
"""

from collections.abc import Sequence
from itertools import cycle, islice
from typing import NamedTuple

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
_MAX_VALUES_FOR_SEVERAL_GROUPS = 2_000  # A group takes a row for each value, which gets costly.
_MIN_RANDOM_COLUMNS = 24  # enough for fields of a few bits to fill more than one machine word
_COPIES_OF_CENTRE = 3  # enough to outvote values that occur once in a group
# Numbers of values that leave no room in a field of a few bits: powers of two, and 3, which fills
# two bits if a program reserves one number for itself. 2 and 4 are drawn twice as often.
_VALUE_COUNTS_THAT_FILL_A_FIELD = (2, 2, 3, 4, 4, 8, 16)


class _Group(NamedTuple):
    """The rows that are to form one cluster."""

    centre: Row  # the cluster's mode
    other_rows: list[Row]


def generate_unseen_start_values(rng: Sampler, shape: Shape) -> CodedRequest:
    """Build a random table, and starting modes that hold some values that no row has.

    This exposes a program that sizes its bit fields by the rows alone. If the rows hold the codes 0
    to 3, it keeps two bits of each code, and so reads a starting mode's 4 as 0.

    The rows form no groups, since clear groups would still lead that program to the right result.
    `shape` must have at least 4 rows.
    """
    row_count, column_count, k = shape
    # The count is 2, 3, 4, 8 or 16. Each value must occur twice, or no two rows would share it.
    usable_counts = [count for count in _VALUE_COUNTS_THAT_FILL_A_FIELD if 2 * count <= row_count]
    value_count = rng.choice(usable_counts)
    unseen_share = rng.uniform(0.1, 0.4)
    balanced_column = [row_index % value_count for row_index in range(row_count)]
    rows = rows_from_columns([rng.shuffled(balanced_column) for _ in range(column_count)])

    seed_rows = _pick_far_apart_rows(rng, rows, k)
    start_modes = _scatter_unseen_codes(rng, seed_rows, value_count, unseen_share)
    return CodedRequest.from_modes(rows, start_modes)


def _pick_far_apart_rows(rng: Sampler, rows: list[Row], k: int) -> Sequence[Row]:
    """Return up to k rows, as the paper's farthest-point seeding picks them from a random row."""
    return draw_start(rng, rows, k, init="bfph").find_start_modes()


def _scatter_unseen_codes(
    rng: Sampler, rows: Sequence[Row], value_count: int, share: float
) -> list[Row]:
    """Return the rows with about this share of their cells replaced by codes that no row has.

    The rows hold the codes from 0 to `value_count` − 1. If those are 0 to 3, the new code is just 4
    two times in three. Otherwise the new codes are a mix of 4, 5 and `UNSEEN_CODE`, which is −1.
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

    With 257 values, for example, this exposes a program that stores a value in one byte:

    >>> rows = generate_exact_value_count(Sampler(0), value_count=257).rows
    >>> len({row[0] for row in rows})
    257
    """
    if value_count > _MAX_VALUES_FOR_SEVERAL_GROUPS:
        groups = _draw_group_and_extra_centre(rng, value_count)  # This needs fewer rows.
    else:
        groups = _draw_several_groups(rng, value_count)
    # The copies make each centre the mode of its group.
    centre_rows = [group.centre for group in groups for _ in range(_COPIES_OF_CENTRE)]
    other_rows = [row for group in groups for row in group.other_rows]

    # A program may number the values as it meets them, so the centres come either first or last.
    if rng.random() < 0.5:
        return draw_start(rng, centre_rows + rng.shuffled(other_rows), k=len(groups))
    # The seeding "nfph" starts from the most typical row, so it finds a centre even at the end.
    return draw_start(rng, rng.shuffled(other_rows) + centre_rows, k=len(groups), init="nfph")


def _draw_several_groups(rng: Sampler, value_count: int) -> list[_Group]:
    """Return 2 to 4 groups, in each of which every random column holds all `value_count` codes.

    Every code is thus compared with the centre's code. The marker keeps the group's rows together.
    """
    group_count = rng.randint(2, 4)
    random_column_count = _choose_random_column_count(group_count, value_count)
    marker_width = _choose_marker_width(random_column_count, value_count)
    centres = _draw_centres(rng, group_count, random_column_count, value_count)
    groups = []
    for number in reversed(range(group_count)):  # The order is arbitrary.
        # With too few codes, two groups share a marker. They may then merge, which does no harm.
        marker = [number % value_count] * marker_width
        groups.append(_draw_group(rng, centres[number], marker, value_count))
    return groups


def _draw_group(rng: Sampler, centre: Row, marker: Row, value_count: int) -> _Group:
    """Return a group with this centre, and `value_count` other rows. All of them end in `marker`.

    Before the marker, each column of the other rows holds every code once. With 3 values:

        centre        0 2 | 1 1
        other rows    2 0 | 1 1
                      1 2 | 1 1
                      0 1 | 1 1
    """
    columns = [rng.shuffled(range(value_count)) for _ in centre]
    return _Group(centre + marker, [row + marker for row in rows_from_columns(columns)])


def _choose_marker_width(random_column_count: int, value_count: int) -> int:
    """Return how many cells a marker needs to outweigh the chance matches in the random columns.

    With 24 columns of 3 values, a row matches about 8 cells of another group's centre by chance.
    A marker of 10 cells then keeps most rows in their own group.
    """
    chance_matches = random_column_count // value_count
    return chance_matches + 2


def _draw_group_and_extra_centre(rng: Sampler, value_count: int) -> list[_Group]:
    """Return two groups of rows, which are to become two clusters, with `value_count` values.

    A group's centre is the row that is to be its mode. The first group also has other rows, which
    bring every value into each column. The second has none, which keeps the table short. The last
    column is the marker, which tells the groups apart. With 3 values, they might be:

        group 0   centre 0 2 0   other rows 2 0 0, 1 2 0 and 0 1 0
        group 1   centre 1 0 1
    """
    group_count = 2
    random_column_count = _choose_random_column_count(group_count, value_count)
    first_centre, second_centre = _draw_centres(rng, group_count, random_column_count, value_count)
    full_group = _draw_group(rng, first_centre, marker=[0], value_count=value_count)
    second_marker = [1]
    return [full_group, _Group(centre=second_centre + second_marker, other_rows=[])]


def _choose_random_column_count(group_count: int, value_count: int) -> int:
    """Return how many columns are to hold every code: what the budget allows, but at least 2."""
    wanted = max(value_count, _MIN_RANDOM_COLUMNS)
    row_count = group_count * value_count
    return max(2, min(wanted, _CELL_BUDGET // row_count))


def _draw_centres(rng: Sampler, k: int, column_count: int, value_count: int) -> list[Row]:
    """Return k rows of `column_count` codes below `value_count`, as the centres of k groups.

    Their cells are the least code, the greatest, and then the codes in a random order, repeated if
    need be, so two centres may be equal. Those first two are the likeliest to be confused when a
    field has too few bits. With 9 values, two centres might be [0, 8, 2] and [1, 8, 0].
    """
    cell_count = k * column_count
    random_codes = rng.sample(range(value_count), min(value_count, cell_count))
    cells = cycle([0, value_count - 1, *random_codes])
    return [list(islice(cells, column_count)) for _ in range(k)]


def generate_identifiers(rng: Sampler, shape: Shape) -> CodedRequest:
    """Build two columns: a different identifier in each row, and a 0 or, rarely, a 1.

    This exposes a program that compares hashes in place of values. Suppose that two identifiers in
    a cluster share a hash. That hash has two votes and all others have one, so it enters the mode.
    The mode then seems to match two rows' identifiers and not one, so the cost is 1 too low.

    `shape.k` should be 2. The few rows with a 1 then form one cluster, and nearly all identifiers
    stay together in the other.
    """
    rows = []
    for identifier in range(shape.row_count):
        # This picks one row in a thousand, but not the first. The 7 is otherwise arbitrary.
        is_in_small_cluster = identifier % 1000 == 7
        rows.append([identifier, int(is_in_small_cluster)])
    # This makes the request. With "nfph", the program picks k rows far apart as its starting modes.
    return draw_start(rng, rows, shape.k, init="nfph")


def generate_high_cost(rng: Sampler, shape: Shape) -> CodedRequest:
    """Build random rows of so many values that nearly every cell differs from the modes.

    The cost is then close to rows × columns, which exposes a cost summed in too narrow a type.
    The rows are drawn from a small pool, because many distinct rows would take too much memory.
    """
    value_count = 61  # Only about one cell in this many matches its mode.
    pool_size = 997  # enough that few rows are copies of a mode
    pool = [rng.draw_integers(shape.column_count, below=value_count) for _ in range(pool_size)]
    rows = rng.choices(pool, k=shape.row_count)
    # Any start would do. "bfph" picks k rows far apart, and is cheap because it is told the first.
    return draw_start(rng, rows, shape.k, init="bfph")
