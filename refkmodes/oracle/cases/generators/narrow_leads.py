"""Generate k-modes test tables in which a mode's value or a seed row wins by the least margin.
A row's score is the sum of its values' frequencies. The first seed has the top score in the seeding
"nfph", and is given in "bfph". Each later seed is the row that is farthest from the earlier ones.
A close vote is a column in which one value occurs just once more than another, as in 0 1 1 0 1.

Counting one row twice or not at all, or rounding a sum, then changes the result.
"""

from refkmodes.oracle.cases.case import Shape
from refkmodes.oracle.cases.coded_request import (
    UNSEEN_CODE,
    CodedRequest,
    Row,
    draw_start,
    insert_at_boundaries,
    rows_from_columns,
)
from refkmodes.oracle.cases.generators import groups
from refkmodes.oracle.cases.sampler import Sampler
from refkmodes.oracle.cases.tie_removal import generate_with_moving_rows, remove_seed_ties

_CODES_IN_CLOSE_VOTE = 3  # the winner, the runner-up, and one for a row that is left over
# Seeds without ties are hard to get with fewer columns, or with more seeds.
_MIN_COLUMNS_FOR_UNIQUE_SEEDS = 10
_MAX_UNIQUE_SEEDS = 6
_MAX_VARYING_COLUMNS = 40  # each can widen the gap between two rows' scores by 1


def generate_narrow_modes(rng: Sampler, shape: Shape) -> CodedRequest:
    """Build an ordinary table, and add columns in which each final mode wins by a single row."""
    request = generate_with_moving_rows(groups.generate_any_table, rng, shape)
    return add_close_vote_columns(rng, request)


def add_close_vote_columns(rng: Sampler, request: CodedRequest) -> CodedRequest:
    """Return the request with more columns, each a close vote within every cluster of its result.

    The new columns are right of the bar. Read downwards, the first has 0 1 0 in the first cluster:

        a a b | 0 1    the first cluster, whose mode gets 0 and 1, each by a single row
        a a a | 1 1
        a b a | 0 0
        c c c | 4 3    the second cluster, which has codes of its own

    The starting modes match no row in the new columns, so the first assignment stays as it was.
    Later steps may differ from the old run's. That makes a vote less close, but the case is valid.
    """
    request = request.with_given_modes()
    labels = request.run().labels
    added_count = rng.randint(6, 14)  # several, so that a miscount is likely to flip some vote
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
    """Build a table in which just one row qualifies as each seed, where a search may overlook it.

    Rows that tie with a seed are replaced, and the seed rows are then moved to an end of the table,
    or next to a multiple of a power of two. This exposes a search for the top score or the farthest
    row that misses some rows. To make ties rare, the table may be wider than `shape`, with lower k.
    """
    column_count = max(shape.column_count, _MIN_COLUMNS_FOR_UNIQUE_SEEDS)
    k = min(shape.k, _MAX_UNIQUE_SEEDS)
    rows = _draw_rows_for_seeding(rng, Shape(shape.row_count, column_count, k))
    request = draw_start(rng, rows, k, init=rng.choice(("nfph", "nfph", "bfph")))
    request, seed_indexes = remove_seed_ties(rng, request)
    return _move_seeds_to_boundary(rng, request, seed_indexes)


def _draw_rows_for_seeding(rng: Sampler, shape: Shape) -> list[Row]:
    """Return rows whose scores are all close half of the time, and otherwise ordinary groups."""
    if rng.random() < 0.5:
        enough_to_tell_rows_apart = shape.row_count.bit_length() + 2
        wanted_count = rng.randint(enough_to_tell_rows_apart, _MAX_VARYING_COLUMNS)
        return _draw_rows_with_close_scores(rng, shape, min(wanted_count, shape.column_count))
    generate = rng.choice((groups.generate_noisy_groups, groups.generate_tight_groups))
    return generate(rng, shape).rows


def _move_seeds_to_boundary(
    rng: Sampler, request: CodedRequest, seed_indexes: list[int]
) -> CodedRequest:
    """Return the request with its seed rows moved to where an off-by-one bug would miss them.

    `seed_indexes` are their present indexes, in the order in which they are picked. The first or
    the second seed, at random, goes right to a boundary, such as the table's end, and the other
    seeds follow. All other rows keep their order.
    """
    closest = rng.choice(seed_indexes[:2])
    seeds_closest_first = [closest] + [index for index in seed_indexes if index != closest]
    other_indexes = sorted(set(range(len(request.rows))) - set(seed_indexes))
    new_order = insert_at_boundaries(rng, seeds_closest_first, filler=other_indexes)
    return request.with_row_order(new_order)


def _draw_rows_with_close_scores(
    rng: Sampler, shape: Shape, varying_column_count: int
) -> list[Row]:
    """Return rows of zeros, except for the last `varying_column_count` columns, each a close vote.

    0 0 0 | 1 0    scores 9 + 2 + 2, as it holds the commoner value in both votes
    0 0 0 | 1 1    scores 9 + 2 + 1
    0 0 0 | 0 0    scores 9 + 1 + 2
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
