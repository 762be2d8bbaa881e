"""Generate k-modes test runs that depend on when the modes are updated, and when the loop stops.

None of these runs meets a tie, so each has only one legal result.
"""

from refkmodes.oracle.cases import recipes
from refkmodes.oracle.cases.case import Message, Shape
from refkmodes.oracle.cases.coded_request import CodedRequest, Row
from refkmodes.oracle.cases.sampler import Sampler

_COSTLY_PATTERN_COUNT = 20  # with this many kinds of row, nine in ten differ from the mode


def generate_trading_rows(rng: Sampler, shape: Shape) -> CodedRequest:
    """Build a table whose first and last rows trade clusters in the second assignment.

        rows       share   first assignment   second assignment
        0 0 1 2 2   20%    cluster A          cluster B
        1 1 0 0 0   30%    cluster A          cluster A
        2 2 1 1 1   30%    cluster B          cluster B
        0 0 0 3 3   20%    cluster B          cluster A

    If either group moved first and its new cluster's mode were updated at once, the other group
    would stay. So this exposes code that updates a mode before all rows are assigned, whether
    after each row or each block, forwards or backwards. Only the shape's row count is used.
    """
    tenth = shape.row_count // 10
    first_rows = [[0, 0, 1, 2, 2]] * (2 * tenth)
    staying_rows = rng.shuffled([[1, 1, 0, 0, 0], [2, 2, 1, 1, 1]] * (3 * tenth))
    last_rows = [[0, 0, 0, 3, 3]] * (2 * tenth)
    start_modes = rng.shuffled([[1, 1, 0, 2, 2], [2, 2, 1, 3, 3]])
    return CodedRequest.from_modes(first_rows + staying_rows + last_rows, start_modes)


def build_chain_request(iterations: int) -> Message:
    """Return a request that needs exactly this many iterations, to expose a cap on them."""
    rows = recipes.chain(iterations)
    start_modes = recipes.chain_start(iterations)
    return {"op": "cluster", "rows": rows, "k": 2, "init": "given", "modes": start_modes}


def generate_shuffled_chain(rng: Sampler) -> CodedRequest:
    """Build a run of three to seven iterations, in each of which just two rows move.

    It is the spec's `chain` table with its rows, its columns and each column's codes shuffled.
    This exposes code that stops once only a few rows move.
    """
    iterations = rng.randint(3, 7)
    text_rows = recipes.chain(iterations)
    column_count = len(text_rows[0])
    column_order = rng.sample(range(column_count), column_count)
    values = ["a", "b", "p", *map(str, range(2 * iterations))]  # all that the recipe uses
    codes_by_column = {}
    for column_index in column_order:
        codes = rng.sample(range(len(values)), len(values))
        codes_by_column[column_index] = dict(zip(values, codes, strict=True))

    def encode(text_row: list[str]) -> Row:
        return [codes_by_column[index][text_row[index]] for index in column_order]

    rows = [encode(row) for row in text_rows]
    start_modes = [encode(mode) for mode in recipes.chain_start(iterations)]
    return CodedRequest.from_modes(rng.sample(rows, len(rows)), rng.sample(start_modes, 2))


def generate_slow_fall(rng: Sampler, row_count: int) -> CodedRequest:
    """Build a run whose cost falls by only a tiny share in each iteration.

    It is a small run in which two rows move at a time, beside one more cluster of `row_count` rows
    that never move and are far from their mode. This exposes code that stops once the cost falls
    by less than a relative tolerance.
    """
    chain = generate_shuffled_chain(rng)
    # The costly rows have codes that the chain lacks, and share only their first cell.
    first_free_code = chain.first_unused_code
    costly_mode = [first_free_code] * chain.column_count
    patterns = [costly_mode] * 2
    for code in range(first_free_code + 1, first_free_code + _COSTLY_PATTERN_COUNT):
        patterns.append([first_free_code] + [code] * (chain.column_count - 1))
    costly_rows = patterns * (row_count // len(patterns) + 1)
    rows = rng.shuffled(chain.rows + costly_rows)
    return CodedRequest.from_modes(rows, [*chain.start_modes, costly_mode])
