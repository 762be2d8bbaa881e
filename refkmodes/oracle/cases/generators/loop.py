"""Generate k-modes test runs that depend on when the modes are updated, and when the loop stops.

None of these runs meets a tie, so each has only one legal result.
"""

from collections.abc import Callable

from refkmodes.oracle.cases import recipes
from refkmodes.oracle.cases.case import Message, Shape
from refkmodes.oracle.cases.coded_request import CodedRequest, Row
from refkmodes.oracle.cases.sampler import Sampler

_COSTLY_PATTERN_COUNT = 20  # with this many kinds of row, nine in ten differ from the mode


def generate_trading_rows(rng: Sampler, shape: Shape) -> CodedRequest:
    """Build a table whose first and last rows trade clusters in the second assignment.

                            first assignment   second assignment
        mode of cluster A   1 1 0 2 2          1 1 0 0 0
        mode of cluster B   2 2 1 3 3          2 2 1 1 1

        20%: 0 0 1 2 2      goes to A          goes to B
        30%: 1 1 0 0 0      goes to A          stays in A
        30%: 2 2 1 1 1      goes to B          stays in B
        20%: 0 0 0 3 3      goes to B          goes to A

    This exposes code that updates a mode before all rows are assigned. There, whichever 20% move
    first make their new mode begin with 0 0, so the other 20% stay. Only `shape.row_count` is used.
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

    `recipes.chain` and `chain_start` give the table and the two starting modes of such a run, as
    text. Here they get random codes, and their columns, rows and modes are shuffled. This exposes
    code that stops once only a few rows move.
    """
    iterations = rng.randint(3, 7)
    text_rows = recipes.chain(iterations)
    values = ["a", "b", "p", *map(str, range(2 * iterations))]  # all that the recipe uses
    encode = _draw_encoding(rng, len(text_rows[0]), values)
    rows = [encode(row) for row in text_rows]
    start_modes = [encode(mode) for mode in recipes.chain_start(iterations)]
    return CodedRequest.from_modes(rng.sample(rows, len(rows)), rng.sample(start_modes, 2))


def _draw_encoding(
    rng: Sampler, column_count: int, values: list[str]
) -> Callable[[list[str]], Row]:
    """Return a function that reorders a row's cells, and replaces each of `values` by a code.

    The order is random, and each column has its own random codes. Both are the same for all rows.
    """
    column_order = rng.sample(range(column_count), column_count)
    codes_by_column: dict[int, dict[str, int]] = {}
    for column_index in column_order:
        codes = rng.sample(range(len(values)), len(values))
        codes_by_column[column_index] = dict(zip(values, codes, strict=True))

    def encode(text_row: list[str]) -> Row:
        return [codes_by_column[index][text_row[index]] for index in column_order]

    return encode


def generate_slow_fall(rng: Sampler, row_count: int) -> CodedRequest:
    """Build a run whose cost falls by only a tiny share in each iteration.

    It is a small run in which two rows move at a time, beside a costly cluster of about `row_count`
    rows that never move. This exposes code that stops at a relative tolerance. The costly rows use
    codes that the small run lacks, here from 7 on, and repeat these patterns:

        7 7 7 7    their mode, twice as often as the others, so that it stays the mode
        7 8 8 8    far from that mode, but nearer to it than to any other
        7 9 9 9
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
