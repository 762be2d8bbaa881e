"""Generate k-modes test tables in which a mode's value or a seed row wins by the least margin.
The first seed has the top score, the sum of its values' frequencies. Each later seed is the row
that is farthest from the earlier ones.

Counting one row twice or not at all, or rounding a sum, then changes the result.
"""

from refkmodes.oracle.cases.case import Shape
from refkmodes.oracle.cases.coded_request import (
    UNSEEN_CODE,
    CodedRequest,
    Row,
    draw_start,
    insert_at,
    rows_from_columns,
)
from refkmodes.oracle.cases.generators import groups
from refkmodes.oracle.cases.sampler import Sampler
from refkmodes.oracle.cases.tie_removal import generate_with_moving_rows, remove_seed_ties

_CODES_IN_CLOSE_VOTE = 3  # the winner, the runner-up, and one for a row that is left over
# Seeds without ties are hard to get with fewer columns, or with more seeds.
_MIN_COLUMNS_FOR_UNIQUE_SEEDS = 10
_MAX_UNIQUE_SEEDS = 6


def generate_narrow_modes(rng: Sampler, shape: Shape) -> CodedRequest:
    """Build an ordinary table, and add columns in which each final mode wins by a single row."""
    request = generate_with_moving_rows(groups.generate_any_table, rng, shape)
    return add_close_vote_columns(rng, request)


def add_close_vote_columns(rng: Sampler, request: CodedRequest) -> CodedRequest:
    """Return the request with more columns, in which each final mode wins by a single row.

    Each final cluster gets codes of its own there, and the starting modes match none of them, so
    the new columns leave the first assignment as it was.
    """
    request = request.with_given_modes()
    labels = request.run().labels
    added_count = rng.randint(6, 14)
    rows = list(request.rows)
    for label in sorted(set(labels)):
        members = [index for index, row_label in enumerate(labels) if row_label == label]
        first_code = _CODES_IN_CLOSE_VOTE * label
        new_columns = [_draw_close_vote(rng, len(members), first_code) for _ in range(added_count)]
        for index, new_cells in zip(members, rows_from_columns(new_columns), strict=True):
            rows[index] = rows[index] + new_cells
    start_modes = [mode + [UNSEEN_CODE] * added_count for mode in request.start_modes]
    return CodedRequest.from_modes(rows, start_modes)


def generate_close_scores(rng: Sampler, shape: Shape) -> CodedRequest:
    """Build a table for NFPH whose rows' scores are near rows × columns, and differ by little.

    In a large table the scores pass 2²⁴, where a 32-bit float cannot tell them apart.
    """
    rows = _draw_rows_with_close_scores(rng, shape, varying_column_count=12)
    return CodedRequest(rows, shape.k, "nfph")


def generate_unique_seeds(rng: Sampler, shape: Shape) -> CodedRequest:
    """Build a table in which just one row qualifies as each seed, and the next best is close.

    The seed rows are then moved to the ends of the table or to block boundaries. This exposes a
    search for the top score or the farthest row that misses some rows.
    """
    row_count = shape.row_count
    column_count = max(shape.column_count, _MIN_COLUMNS_FOR_UNIQUE_SEEDS)
    shape = Shape(row_count, column_count, min(shape.k, _MAX_UNIQUE_SEEDS))
    if rng.random() < 0.5:
        enough_to_tell_rows_apart = row_count.bit_length() + 2
        varying_column_count = min(column_count, rng.randint(enough_to_tell_rows_apart, 40))
        rows = _draw_rows_with_close_scores(rng, shape, varying_column_count)
    else:
        generate = rng.choice((groups.generate_noisy_groups, groups.generate_tight_groups))
        rows = generate(rng, shape).rows
    request = draw_start(rng, rows, shape.k, rng.choice(("nfph", "nfph", "bfph")))
    request, seed_rows = remove_seed_ties(rng, request)
    return _move_seeds_to_boundary(rng, request, seed_rows)


def _move_seeds_to_boundary(
    rng: Sampler, request: CodedRequest, seed_rows: list[int]
) -> CodedRequest:
    """Reorder the rows, so that the seeds lie at an end of the table or near a power of two.

    `seed_rows` are the seeds' present indexes. The first or the second seed gets the very boundary.
    """
    row_count = len(request.rows)
    seed_at_boundary = rng.choice(seed_rows[:2])
    moved_rows = list(seed_rows)
    moved_rows.remove(seed_at_boundary)
    moved_rows.insert(0, seed_at_boundary)
    other_rows = sorted(set(range(row_count)) - set(seed_rows))
    new_indexes = rng.draw_boundary_indexes(row_count, len(moved_rows))
    return request.with_row_order(insert_at(moved_rows, new_indexes, other_rows))


def _draw_rows_with_close_scores(
    rng: Sampler, shape: Shape, varying_column_count: int
) -> list[Row]:
    """Return rows that differ only in their last columns, where one value leads by a single row.

    A row's score then rises by just 1 for each leading value that it holds.
    """
    constant_cells = [0] * (shape.column_count - varying_column_count)
    varying_columns = [
        _draw_close_vote(rng, shape.row_count, first_code=0) for _ in range(varying_column_count)
    ]
    return [constant_cells + cells for cells in rows_from_columns(varying_columns)]


def _draw_close_vote(rng: Sampler, row_count: int, first_code: int) -> list[int]:
    """Return a column in which one code occurs once more than another, such as 0 1 1 0 1.

    Those two are `first_code` and the next. With an even row count, one row holds a third code.
    """
    winner, runner_up = rng.sample((first_code, first_code + 1), 2)
    runner_up_count = (row_count - 1) // 2
    cells = [winner] * (runner_up_count + 1) + [runner_up] * runner_up_count
    if len(cells) < row_count:
        cells.append(first_code + 2)
    return rng.shuffled(cells)
