"""Generate k-modes test tables that strain how an implementation stores values (integer codes).
A group is the rows that are to form one cluster: its centre, which becomes the mode, and others.
A marker is a few last cells that all rows of a group share, which keeps them in one cluster.

Fast code packs each value into a few bits, or replaces it by a hash. Two values that become equal
that way change a distance, and so the cost.

With 257 values in a column, one group of `generate_exact_value_count` looks like this:

    random columns    marker
      0  256  …       1 1       the centre, in enough copies to become the mode
     41    0  …       1 1       257 other rows, in which each random column holds every code once
    256   17  …       1 1
      …    …

Every code thus meets the centre's code in each random column. A program that stores a value in one
byte finds no difference between a row's 256 and its mode's 0, so its cost is too low.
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


class _Group(NamedTuple):
    """The rows that are to form one cluster."""

    centre: Row  # the cluster's mode
    other_rows: list[Row]


def generate_unseen_start_values(rng: Sampler, shape: Shape) -> CodedRequest:
    """Build a random table, and starting modes in which some values occur in no row.

    This exposes a program that sizes its bit fields by the rows alone. If the rows hold 0 to 3,
    which just fit in two bits, it reads a 4 in a starting mode as 0. The rows form no groups, so a
    wrong first assignment changes the result. `shape` must have at least 4 rows.
    """
    row_count, column_count, k = shape
    # Each value is to occur at least twice in a column.
    value_count = _draw_bit_filling_value_count(rng, at_most=row_count // 2)
    unseen_share = rng.uniform(0.1, 0.4)
    balanced_column = [row_index % value_count for row_index in range(row_count)]
    rows = rows_from_columns([rng.shuffled(balanced_column) for _ in range(column_count)])

    distant_rows = _draw_distant_rows(rng, rows, k)
    start_modes = _scatter_unseen_codes(rng, distant_rows, value_count, unseen_share)
    return CodedRequest.from_modes(rows, start_modes)


def _draw_bit_filling_value_count(rng: Sampler, at_most: int) -> int:
    """Return a number of values, from 2 to `at_most`, that leaves no room in a field of a few bits.

    That is a power of two, or 3, which fills two bits if a program reserves one number for itself.
    """
    counts = (2, 2, 3, 4, 4, 8, 16)  # 2 and 4 are twice as likely as the others
    return rng.choice([count for count in counts if count <= at_most])


def _draw_distant_rows(rng: Sampler, rows: list[Row], k: int) -> Sequence[Row]:
    """Return k of the rows that lie far apart, or fewer if too few rows differ.

    They are the starting modes that the farthest-point seeding "bfph" picks, from a random row.
    """
    request = draw_start(rng, rows, k, init="bfph")
    return request.with_given_modes().start_modes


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

    With 257 values, for example, this exposes a program that stores a value in one byte.
    """
    # A full group has a row for each value, so with very many values only one is affordable.
    if value_count > _MAX_VALUES_FOR_SEVERAL_GROUPS:
        groups = _draw_full_group_and_lone_centre(rng, value_count)
    else:
        groups = _draw_full_groups(rng, value_count)
    centre_rows = [group.centre for group in groups for _ in range(_COPIES_OF_CENTRE)]
    other_rows = [row for group in groups for row in group.other_rows]

    # A program may number the values as it meets them, so the centres come either first or last.
    # Any way to pick the starting modes would do. Without an `init`, `draw_start` takes any one.
    if rng.random() < 0.5:
        return draw_start(rng, centre_rows + rng.shuffled(other_rows), k=len(groups))
    return draw_start(rng, rng.shuffled(other_rows) + centre_rows, k=len(groups), init="nfph")


def _draw_full_groups(rng: Sampler, value_count: int) -> list[_Group]:
    """Return 2 to 4 groups, in each of which the random columns hold all `value_count` codes.

    A group's marker repeats its number, as in 1 1 1. The numbers wrap around, so as to add no new
    code. Two groups may then share a marker and merge, but their columns still hold every code.
    """
    group_count = rng.randint(2, 4)
    random_column_count = _choose_random_column_count(group_count, value_count)
    marker_width = _choose_marker_width(random_column_count, value_count)
    centres = _draw_centres(rng, group_count, random_column_count, value_count)
    groups = []
    for number in reversed(range(group_count)):  # The order is arbitrary.
        marker = [number % value_count] * marker_width
        groups.append(_draw_full_group(rng, centres[number], marker, value_count))
    return groups


def _choose_marker_width(random_column_count: int, value_count: int) -> int:
    """Return how many cells a marker needs to outweigh the chance matches in the random columns.

    With 24 columns of 3 values, a row matches about 8 cells of another group's centre by chance.
    A marker of 10 cells then keeps most rows in their own group.
    """
    chance_matches = random_column_count // value_count
    return chance_matches + 2


def _draw_full_group_and_lone_centre(rng: Sampler, value_count: int) -> list[_Group]:
    """Return one group whose columns hold all `value_count` codes, and one that is only a centre.

    The lone centre gives the table a second cluster, without another row for each code.
    """
    group_count = 2
    random_column_count = _choose_random_column_count(group_count, value_count)
    first_centre, second_centre = _draw_centres(rng, group_count, random_column_count, value_count)
    first_marker, second_marker = [0], [1]
    return [
        _draw_full_group(rng, first_centre, first_marker, value_count),
        _Group(centre=second_centre + second_marker, other_rows=[]),
    ]


def _choose_random_column_count(group_count: int, value_count: int) -> int:
    """Return how many columns are to hold every code: what the budget allows, but at least 2."""
    wanted = max(value_count, _MIN_RANDOM_COLUMNS)
    row_count = group_count * value_count
    return max(2, min(wanted, _CELL_BUDGET // row_count))


def _draw_full_group(rng: Sampler, centre: Row, marker: Row, value_count: int) -> _Group:
    """Return a group with this centre, and with other rows whose columns hold every code once.

    The codes are those below `value_count`. `marker` is then appended to the centre and to each
    row, so that the rows are nearer to this centre than to that of another group.

    >>> _draw_full_group(Sampler(0), centre=[0, 2], marker=[1], value_count=3)
    _Group(centre=[0, 2, 1], other_rows=[[2, 0, 1], [1, 2, 1], [0, 1, 1]])
    """
    random_columns = [rng.shuffled(range(value_count)) for _ in centre]
    other_rows = [row + marker for row in rows_from_columns(random_columns)]
    return _Group(centre + marker, other_rows)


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

    This exposes a program that compares hashes in place of values. A mode matches only one row's
    identifier. If two of them share a hash, it seems to match two, so the cost is too low.

    `shape.k` should be 2. The second column then sets a few rows apart as one cluster, and leaves
    nearly all identifiers together in the other, where a shared hash counts.
    """
    rows = []
    for identifier in range(shape.row_count):
        # This picks one row in a thousand, but not the first. The 7 is otherwise arbitrary.
        is_in_small_cluster = identifier % 1000 == 7
        rows.append([identifier, int(is_in_small_cluster)])
    return draw_start(rng, rows, shape.k, init="nfph")  # The program picks its starting modes.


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
