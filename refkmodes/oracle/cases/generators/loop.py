"""Generate k-modes test runs that depend on when the modes are updated, and when the loop stops.
An iteration assigns every row to its nearest mode, by the number of cells that differ. Only then
does it update each mode to its cluster's commonest values. Values are integer codes.

None of these runs meets a tie, so each has only one legal result.
"""

from refkmodes.oracle.cases import recipes
from refkmodes.oracle.cases.case import Message, Shape
from refkmodes.oracle.cases.coded_request import CodedRequest, rows_from_columns
from refkmodes.oracle.cases.sampler import Sampler

_COSTLY_PATTERN_COUNT = 20  # with this many kinds of row, nine in ten differ from the mode


def generate_crossing_rows(rng: Sampler, shape: Shape) -> CodedRequest:
    """Build a table of about `shape.row_count` (10 or more) rows, whose ends swap clusters.

    In the second assignment, the first rows move from cluster A to B, and the last rows from B
    to A. This exposes code that updates a mode before all rows are assigned. In such code the
    arrival of the first rows changes B's mode, and the last rows then wrongly stay in B.
    tests/oracle/cases/generators/test_loop.py checks both the right run and the wrong one.
    """
    start_of_a = [1, 1, 0, 2, 2]
    start_of_b = [2, 2, 1, 3, 3]
    # These two rows are the majority of their clusters, so the first update makes them the modes.
    stays_in_a = [1, 1, 0, 0, 0]
    stays_in_b = [2, 2, 1, 1, 1]
    moves_to_b = [0, 0, 1, 2, 2]  # Its distances to A and B are 3 and 4 at first, then 5 and 4.
    moves_to_a = [0, 0, 0, 3, 3]  # Its distances to A and B are 4 and 3 at first, then 4 and 5.
    # In an early update of B, the 2 + 2 tenths that move outvote the 3 tenths that stay, in the
    # first two columns. B's mode becomes 0 0 1 1 1, which is only 3 from `moves_to_a`.

    tenth = shape.row_count // 10
    first_rows = [moves_to_b] * (2 * tenth)
    middle_rows = rng.shuffled([stays_in_a, stays_in_b] * (3 * tenth))
    last_rows = [moves_to_a] * (2 * tenth)
    start_modes = rng.shuffled([start_of_a, start_of_b])
    return CodedRequest.from_modes(first_rows + middle_rows + last_rows, start_modes)


def build_chain_request(iterations: int) -> Message:
    """Return a request that needs exactly this many iterations, to expose a cap on them."""
    rows = recipes.chain(iterations)
    start_modes = recipes.chain_start(iterations)
    return {"op": "cluster", "rows": rows, "k": 2, "init": "given", "modes": start_modes}


def generate_shuffled_chain(rng: Sampler) -> CodedRequest:
    """Build a run of three to seven iterations, in which just two rows move at a time.

    This exposes code that stops once only a few rows move. `recipes` has such a run as text, and
    tests/oracle/cases/test_recipes.py checks its moves. Here each column gets its own random codes
    for that text, and the columns, rows and modes are shuffled. None of this changes a distance.
    """
    iterations = rng.randint(3, 7)
    rows_and_modes = recipes.chain(iterations) + recipes.chain_start(iterations)
    text_columns = list(zip(*rows_and_modes, strict=True))
    # The recipe has two numbered rows for each iteration. A cell holds one of three letters or its
    # row's number, as in the row 2 2 p p p p b 2.
    values = ["a", "b", "p", *map(str, range(2 * iterations))]

    columns = []
    for text_column in rng.sample(text_columns, len(text_columns)):
        codes = rng.sample(range(len(values)), len(values))
        columns.append([codes[values.index(value)] for value in text_column])
    *rows, mode_a, mode_b = rows_from_columns(columns)
    return CodedRequest.from_modes(rng.sample(rows, len(rows)), rng.sample([mode_a, mode_b], 2))


def generate_slow_fall(rng: Sampler, row_count: int) -> CodedRequest:
    """Build a run whose cost falls by only a tiny share in each iteration.

    This exposes code that stops at a relative tolerance. A small run of several iterations gets
    one more cluster, of about `row_count` rows that add a large, constant cost. If the small run's
    codes end at 6, those rows repeat these patterns:

        7 7 7 7    their mode, twice as often as each other pattern, so that it stays the mode
        7 8 8 8    costs 3, and never moves, since it is 4 from the small run's modes
        7 9 9 9    likewise, and so on
    """
    small_run = generate_shuffled_chain(rng)
    mode_code = small_run.first_unused_code
    costly_mode = [mode_code] * small_run.column_count
    patterns = [costly_mode, costly_mode]
    for code in range(mode_code + 1, mode_code + _COSTLY_PATTERN_COUNT):
        patterns.append([mode_code] + [code] * (small_run.column_count - 1))
    costly_rows = patterns * (row_count // len(patterns) + 1)
    rows = rng.shuffled(small_run.rows + costly_rows)
    return CodedRequest.from_modes(rows, [*small_run.start_modes, costly_mode])
