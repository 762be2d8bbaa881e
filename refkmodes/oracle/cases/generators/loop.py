"""Generate k-modes test runs that depend on when the modes are updated, and when the loop stops.
A *chain* is a table of two clusters, in which each iteration moves just two rows to the other one.

An iteration assigns every row to its nearest mode, by the number of cells that differ. Only then
does it update each mode to its cluster's commonest values. None of these runs meets a tie, so each
has only one legal result. `recipes.chain` shows a chain.
"""

from refkmodes.oracle.cases import recipes
from refkmodes.oracle.cases.case import Message, Shape
from refkmodes.oracle.cases.coded_request import CodedRequest, Row, rows_from_columns
from refkmodes.oracle.cases.sampler import Sampler

_COSTLY_PATTERN_COUNT = 19  # against two copies of the mode, so that nine rows in ten add cost


def generate_crossing_rows(rng: Sampler, shape: Shape) -> CodedRequest:
    """Build a table whose first rows move from cluster A to B while its last rows move from B to A.

    The first update gives A the mode 11000, and B the mode 22111. The next assignment then moves
    the first rows, 00122, to B, and the last rows, 00033, to A.

    This exposes code that updates B's mode between those two moves. B then holds both the first
    and the last rows, which are 40% of the table. In the two leading columns they outvote the 30%
    that stay in B. Its mode becomes 00111, which is so near the last rows that they wrongly stay.

    Only `shape.row_count` is used, which must be at least 10.
    """
    stays_in_a = [1, 1, 0, 0, 0]
    stays_in_b = [2, 2, 1, 1, 1]
    moves_to_b = [0, 0, 1, 2, 2]
    moves_to_a = [0, 0, 0, 3, 3]
    start_of_a = [1, 1, 0, 2, 2]
    start_of_b = [2, 2, 1, 3, 3]

    # In the first update, the rows that stay outvote the others by 3 to 2, and become the mode.
    tenth = shape.row_count // 10
    middle_rows = rng.shuffled([stays_in_a, stays_in_b] * (3 * tenth))
    rows = [moves_to_b] * (2 * tenth) + middle_rows + [moves_to_a] * (2 * tenth)
    return CodedRequest.from_modes(rows, start_modes=rng.shuffled([start_of_a, start_of_b]))


def build_chain_request(iterations: int) -> Message:
    """Return a request that needs exactly this many iterations, to expose a cap on them."""
    rows = recipes.chain(iterations)
    start_modes = recipes.chain_start(iterations)
    return {"op": "cluster", "rows": rows, "k": 2, "init": "given", "modes": start_modes}


def generate_shuffled_chain(rng: Sampler) -> CodedRequest:
    """Build a chain of three to seven iterations, with its rows, columns, codes and modes shuffled.

    Just two rows move at a time, so this exposes code that stops once only a few rows move.
    """
    iterations = rng.randint(3, 7)
    text_rows = recipes.chain(iterations)
    text_modes = recipes.chain_start(iterations)  # the two starting modes
    # The rows and the modes are encoded together, so that they get the same columns and codes.
    *rows, mode_a, mode_b = _encode_at_random(rng, text_rows + text_modes)
    shuffled_rows = rng.sample(rows, len(rows))
    shuffled_modes = rng.sample([mode_a, mode_b], 2)
    return CodedRequest.from_modes(shuffled_rows, shuffled_modes)


def _encode_at_random(rng: Sampler, text_rows: recipes.TextRows) -> list[Row]:
    """Return the table with its columns shuffled, and with random integer codes in each column.

    Two cells of a column get the same code exactly if they were equal, so no distance changes. The
    column a a b might become 2 2 0.
    """
    values = list(dict.fromkeys(value for row in text_rows for value in row))
    text_columns = list(zip(*text_rows, strict=True))
    columns = []
    for text_column in rng.sample(text_columns, len(text_columns)):
        codes = rng.sample(range(len(values)), len(values))
        code_by_value = dict(zip(values, codes, strict=True))
        columns.append([code_by_value[value] for value in text_column])
    return rows_from_columns(columns)


def generate_slow_fall(rng: Sampler, row_count: int) -> CodedRequest:
    """Build a run that exposes code which stops once the cost falls by less than, say, 1%.

    The run is a small chain, whose cost falls a little in each iteration. One more cluster, of
    about `row_count` rows, adds a large constant cost, so that each fall is a tiny share:

        7 7 7 7    the added cluster's mode, twice as frequent as each other row
        7 8 8 8    a costly row, which matches that mode in just one cell
        7 9 9 9    another, and so on

    The added rows never move, because their codes are new and match no cell of the chain's modes.
    """
    chain = generate_shuffled_chain(rng)
    mode_code = chain.first_unused_code  # 7 in the picture
    costly_codes = range(mode_code + 1, mode_code + 1 + _COSTLY_PATTERN_COUNT)  # 8, 9, …
    mode = [mode_code] * chain.column_count
    costly_rows = [[mode_code] + [code] * (chain.column_count - 1) for code in costly_codes]

    patterns = [mode, mode, *costly_rows]
    added_rows = patterns * (row_count // len(patterns) + 1)
    rows = rng.shuffled(chain.rows + added_rows)
    return CodedRequest.from_modes(rows, [*chain.start_modes, mode])
