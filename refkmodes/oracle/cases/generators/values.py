"""Generate k-modes test tables that strain how an implementation stores values (integer codes).

Fast code packs each value into a few bits, or replaces it by a hash. Two values that become equal
that way change a distance, and so the cost.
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
_MIN_VARIED_COLUMNS = 24  # enough for fields of a few bits to fill more than one machine word
_COPIES_OF_CENTRE = 3  # enough to outvote values that occur once in a group


class _Group(NamedTuple):
    """The rows that are to form one cluster."""

    centre: Row  # the cluster's mode
    varied_rows: list[Row]  # the other rows, which hold every code


def generate_unseen_start_values(rng: Sampler, shape: Shape) -> CodedRequest:
    """Build a random table, and starting modes in which some values occur in no row.

    This exposes code that sizes its bit fields by the rows alone. If the rows hold the codes 0
    to 3, which just fit in two bits, such code reads a 4 in a starting mode as 0. The rows form no
    groups, so a wrong first assignment changes the result. `shape` must have at least 4 rows.
    """
    row_count, column_count, k = shape
    # These many values just fill a bit field. 3 does so in code that reserves a code for itself.
    bit_filling_counts = (2, 2, 3, 4, 4, 8, 16)
    max_value_count = row_count // 2  # Each value is to occur at least twice.
    value_count = rng.choice([count for count in bit_filling_counts if count <= max_value_count])
    unseen_share = rng.uniform(0.1, 0.4)
    balanced_column = [row_index % value_count for row_index in range(row_count)]
    rows = rows_from_columns([rng.shuffled(balanced_column) for _ in range(column_count)])

    seeded_request = draw_start(rng, rows, k, init="bfph")
    seed_rows = seeded_request.with_given_modes().start_modes  # the k rows that "bfph" picks
    start_modes = _scatter_unseen_codes(rng, seed_rows, value_count, unseen_share)
    return CodedRequest.from_modes(rows, start_modes)


def _scatter_unseen_codes(
    rng: Sampler, rows: Sequence[Row], value_count: int, share: float
) -> list[Row]:
    """Return the rows with about this share of their cells replaced by codes that no row has.

    The rows hold the codes from 0 to `value_count` − 1. With 4 values, two calls in three use only
    the new code 4. The third call mixes 4, 5 and `UNSEEN_CODE`, which is −1.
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

    With 257 values, for example, this exposes code that stores a value in one byte. Such code finds
    no difference between a row's 256 and its mode's 0, so its cost is too low. One group is:

          0  256  …    the centre, in enough copies to become the mode
         41    0  …    257 varied rows, in which these columns hold every code once
        256   17  …
          …    …
    """
    if value_count > _MAX_VALUES_FOR_SEVERAL_GROUPS:
        groups = _draw_group_and_lone_centre(rng, value_count)
    else:
        groups = _draw_several_groups(rng, value_count)
    centre_rows = [group.centre for group in groups for _ in range(_COPIES_OF_CENTRE)]
    varied_rows = [row for group in groups for row in group.varied_rows]

    # A program may number the values as it meets them, so the centres come either first or last.
    # The start is random or "nfph" only for variety: either would do with either order.
    if rng.random() < 0.5:
        return draw_start(rng, centre_rows + rng.shuffled(varied_rows), k=len(groups))
    return draw_start(rng, rng.shuffled(varied_rows) + centre_rows, k=len(groups), init="nfph")


def _draw_several_groups(rng: Sampler, value_count: int) -> list[_Group]:
    """Return 2 to 4 groups, each of which is a centre and random rows that hold every code.

    All the rows of a group end in a marker, such as 1 1 1, which keeps them in one cluster. The
    markers count down to 0 0 0. With 2 or 3 values, two groups may share a marker and merge. That
    does no harm, since the columns still hold every code.
    """
    group_count = rng.randint(2, 4)
    varied_width = _choose_varied_width(group_count, value_count)
    # The marker must outweigh luck. With 24 columns of 3 values, a row matches about 8 cells of
    # another group's centre by chance. A marker of 10 cells then keeps most rows in their group.
    chance_matches = varied_width // value_count
    marker_width = chance_matches + 2

    centres = _draw_centres(rng, group_count, varied_width, value_count)
    groups = []
    for number in reversed(range(group_count)):
        marker = [number % value_count] * marker_width  # A marker must not add a value.
        groups.append(_draw_group(rng, centres[number], marker, value_count))
    return groups


def _draw_group_and_lone_centre(rng: Sampler, value_count: int) -> list[_Group]:
    """Return two groups, of which only the first has varied rows, to keep the table small.

    The last column tells the groups apart. With three values, they might be:

        0 2 0    the first group's centre
        1 0 0    its varied rows
        2 1 0
        0 2 0
        1 0 1    the second group's centre
    """
    group_count = 2
    varied_width = _choose_varied_width(group_count, value_count)
    first_centre, second_centre = _draw_centres(rng, group_count, varied_width, value_count)
    return [
        _draw_group(rng, first_centre, marker=[0], value_count=value_count),
        _Group(centre=[*second_centre, 1], varied_rows=[]),
    ]


def _choose_varied_width(group_count: int, value_count: int) -> int:
    """Return how many columns are to hold every code: what the budget allows, but at least 2."""
    wanted = max(value_count, _MIN_VARIED_COLUMNS)
    row_count = group_count * value_count
    return max(2, min(wanted, _CELL_BUDGET // row_count))


def _draw_group(rng: Sampler, centre: Row, marker: Row, value_count: int) -> _Group:
    """Return the centre, and rows in which each column holds every code once. All end in `marker`.

    >>> _draw_group(Sampler(0), centre=[0, 2], marker=[1], value_count=3)
    _Group(centre=[0, 2, 1], varied_rows=[[2, 0, 1], [1, 2, 1], [0, 1, 1]])
    """
    columns = [rng.shuffled(range(value_count)) for _ in centre]
    return _Group(centre + marker, [row + marker for row in rows_from_columns(columns)])


def _draw_centres(rng: Sampler, k: int, column_count: int, value_count: int) -> list[Row]:
    """Return k rows of `column_count` codes below `value_count`, as the centres of k groups.

    The cells are the least code, the greatest code, and then the codes in a random order, over and
    over. Those first two are the ones that collide if the values need just one bit too many, as
    0 and 8 do in three bits. Codes may recur, and two centres may even be equal.

    >>> _draw_centres(Sampler(0), k=2, column_count=3, value_count=9)
    [[0, 8, 6], [8, 0, 2]]
    """
    cell_count = k * column_count
    random_codes = rng.sample(range(value_count), min(value_count, cell_count))
    cells = list(islice(cycle([0, value_count - 1, *random_codes]), cell_count))
    return [cells[start : start + column_count] for start in range(0, cell_count, column_count)]


def generate_identifiers(rng: Sampler, shape: Shape) -> CodedRequest:
    """Build two columns: a different identifier in each row, and a 0 or, rarely, a 1.

    This exposes code that compares hashes in place of values. It takes two colliding identifiers
    for one value that occurs twice, puts that value in the mode, and reports too low a cost.
    `shape` should have two columns and a k of 2: the rows with a 1 are the second cluster.
    """
    rows = []
    for identifier in range(shape.row_count):
        # This picks one row in a thousand, but not the first. The 7 is otherwise arbitrary.
        is_in_small_cluster = identifier % 1000 == 7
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
