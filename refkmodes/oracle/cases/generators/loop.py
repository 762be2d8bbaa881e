"""Generate k-modes test runs that depend on when the modes are updated, and when the loop stops.
A *chain* is a table of two clusters, in which each iteration moves just two rows to the other one.

An iteration assigns every row to its nearest mode, by the number of cells that differ. Only then
does it update each mode to its cluster's commonest values. None of these runs meets a tie, so each
has only one legal result. The module `recipes` shows a chain.

The right run on the table of `generate_crossing_rows` has these modes and distances:

                      mode A   mode B   first rows, 00122    last rows, 00033
    at the start      11022    22133    3 from A, 4 from B   4 from A, 3 from B
    after an update   11000    22111    5 from A, 4 from B   4 from A, 5 from B

So the second assignment moves the first rows to B, and the last rows to A. Code that updates the
modes too early goes wrong between those two moves. B then holds both the first and the last rows.
They are 40% of the table, and outvote the 30% that stay in B in the two columns where they agree.
B's mode becomes 00111, which is only 3 from the last rows, so they wrongly stay in B.
"""

from refkmodes.oracle.cases import recipes
from refkmodes.oracle.cases.case import Message, Shape
from refkmodes.oracle.cases.coded_request import CodedRequest, Row, rows_from_columns
from refkmodes.oracle.cases.sampler import Sampler

_COSTLY_PATTERN_COUNT = 19  # against two copies of the mode, so that nine rows in ten add cost


def generate_crossing_rows(rng: Sampler, shape: Shape) -> CodedRequest:
    """Build a table whose first rows move from cluster A to B while its last rows move from B to A.

    This exposes code that updates a mode before all rows are assigned. There the first rows pull
    B's mode towards the last rows, which then stay in B. The module docstring traces both runs.

    Only `shape.row_count` is used, which must be at least 10.
    """
    stays_in_a = [1, 1, 0, 0, 0]
    stays_in_b = [2, 2, 1, 1, 1]
    moves_to_b = [0, 0, 1, 2, 2]
    moves_to_a = [0, 0, 0, 3, 3]
    # At first, a mode's last two cells attract the rows that will leave it. The rows that stay are
    # the majority, so the first update replaces those cells.
    start_of_a = stays_in_a[:-2] + moves_to_b[-2:]
    start_of_b = stays_in_b[:-2] + moves_to_a[-2:]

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

    Cells of a column get the same code only if they were equal, so no distance changes.

    >>> _encode_at_random(Sampler(0), [["a", "b"], ["a", "c"], ["b", "c"]])
    [[1, 1], [2, 1], [2, 2]]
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
    """Build a run whose cost falls by only a tiny share in each iteration.

    This exposes code that stops at a relative tolerance. A small run of several iterations gets
    one more cluster, of about `row_count` rows that add a large, constant cost. If the small run
    had 4 columns, and codes up to 6, those rows would repeat these patterns:

        7 7 7 7    their mode, twice as often as each other pattern, so that it stays the mode
        7 8 8 8    costs 3, and never moves, since it is 4 from the small run's modes
        7 9 9 9    likewise, and so on
    """
    small_run = generate_shuffled_chain(rng)
    mode_code = small_run.first_unused_code
    costly_mode = [mode_code] * small_run.column_count
    patterns = [costly_mode, costly_mode]
    for offset in range(1, _COSTLY_PATTERN_COUNT + 1):
        patterns.append([mode_code] + [mode_code + offset] * (small_run.column_count - 1))
    costly_rows = patterns * (row_count // len(patterns) + 1)
    rows = rng.shuffled(small_run.rows + costly_rows)
    return CodedRequest.from_modes(rows, [*small_run.start_modes, costly_mode])
