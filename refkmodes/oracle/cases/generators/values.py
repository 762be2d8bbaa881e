"""Generate k-modes test tables that strain how an implementation stores values.

Fast code packs each value into a few bits, or replaces it by a hash. Two values that become equal
that way change a distance, and so the cost.
"""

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


def generate_unseen_start_values(rng: Sampler, shape: Shape) -> CodedRequest:
    """Build columns whose values just fill a few bits, and starting modes with a value too many.

    If the rows hold 0 to 3, a starting mode may hold 4. This exposes code that sizes its bit fields
    by the rows alone. The rows form no groups, so the result depends on the first assignment.
    """
    row_count, column_count, k = shape
    value_count = rng.choice([count for count in (2, 2, 3, 4, 4, 8, 16) if 2 * count <= row_count])
    unseen_share = rng.uniform(0.1, 0.4)
    balanced_column = [row_index % value_count for row_index in range(row_count)]
    rows = rows_from_columns([rng.shuffled(balanced_column) for _ in range(column_count)])
    seeds = draw_start(rng, rows, k, "bfph").with_given_modes().start_modes

    only_the_next_code = (value_count,)
    codes_on_both_sides = (UNSEEN_CODE, value_count, value_count + 1)
    unseen_codes = rng.choice((only_the_next_code, only_the_next_code, codes_on_both_sides))

    def distort(seed: Row) -> Row:
        return [rng.choice(unseen_codes) if rng.random() < unseen_share else code for code in seed]

    return CodedRequest.from_modes(rows, [distort(seed) for seed in seeds])


def generate_exact_value_count(rng: Sampler, value_count: int) -> CodedRequest:
    """Build k groups of rows, whose columns hold exactly `value_count` different values.

    With 2ⁿ + 1 values, this exposes code that stores a value in n bits. A group has every value
    once in each column, so that each is compared with a mode's, and three more copies of its
    centre. Further columns mark the group, to hold it together. This is a group for three values:

        0 2 | 0 0    the centre, three times
        1 0 | 0 0
        2 2 | 0 0
        0 1 | 0 0

    With very many values, only the first group has them all, to keep the table affordable.
    """
    k, column_count, marker_count = _choose_layout(rng, value_count)
    has_many_values = value_count > _MANY_VALUES
    centres = _draw_centres_with_extreme_codes(rng, k, column_count, value_count)
    groups = range(k) if has_many_values else range(k - 1, -1, -1)

    centre_rows: list[Row] = []
    varied_rows: list[Row] = []
    for group in groups:
        marker = [group % value_count] * marker_count
        centre_rows += [centres[group] + marker] * _COPIES_OF_CENTRE
        if group == 0 or not has_many_values:
            varied_columns = [rng.shuffled(range(value_count)) for _ in range(column_count)]
            varied_rows += [cells + marker for cells in rows_from_columns(varied_columns)]

    # A program may number values as it meets them, so the centres come either first or last.
    if rng.random() < 0.5:
        return draw_start(rng, centre_rows + rng.shuffled(varied_rows), k)
    return draw_start(rng, rng.shuffled(varied_rows) + centre_rows, k, "nfph")


def _choose_layout(rng: Sampler, value_count: int) -> tuple[int, int, int]:
    """Return (groups, varied columns, marker columns) for a table with this many values.

    A varied column holds every value once in each group of rows. A marker column holds the group's
    number, and keeps the group together. With very many values, the table is as small as it can be.
    """
    has_many_values = value_count > _MANY_VALUES
    group_count = 2 if has_many_values else rng.randint(2, 4)
    row_count = group_count * value_count
    wanted_columns = max(value_count, _MIN_VARIED_COLUMNS)
    varied_count = max(2, min(wanted_columns, _CELL_BUDGET // row_count))
    # A row matches another group's centre by chance in about this many varied columns.
    chance_matches = varied_count // value_count
    marker_count = 1 if has_many_values else chance_matches + 2
    return group_count, varied_count, marker_count


def _draw_centres_with_extreme_codes(
    rng: Sampler, k: int, column_count: int, value_count: int
) -> list[Row]:
    """Return k rows that hold the least code, the greatest, and as many others as fit."""
    cell_count = k * column_count
    codes = [0, value_count - 1, *rng.sample(range(value_count), min(value_count, cell_count))]
    cells = [codes[index % len(codes)] for index in range(cell_count)]
    return [cells[start : start + column_count] for start in range(0, cell_count, column_count)]


def generate_identifiers(rng: Sampler, shape: Shape) -> CodedRequest:
    """Build two columns: one with a different value in each row, and one that marks a few rows.

    This exposes code that compares hashes in place of values, since any two identifiers that
    collide form a mode and lower the cost.
    """
    rows = [[index, int(index % 1000 == 7)] for index in range(shape.row_count)]
    return draw_start(rng, rows, shape.k, "nfph")


def generate_high_cost(rng: Sampler, shape: Shape) -> CodedRequest:
    """Build random rows in which nearly every cell differs from the modes.

    The cost is then close to rows × columns, which exposes a cost summed in too narrow a type.
    Rows are drawn from a pool, because a large table of distinct rows takes too much memory.
    """
    pool = [rng.draw_integers(shape.column_count, below=61) for _ in range(997)]
    return draw_start(rng, rng.choices(pool, k=shape.row_count), shape.k, "bfph")
