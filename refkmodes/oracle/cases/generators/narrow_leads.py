"""Generate k-modes test tables in which a mode's value or a seed row wins by the least margin.
A row's score is the sum of its values' frequencies. The first seed has the top score in the seeding
"nfph", and is given in "bfph". Each later seed is the row that is farthest from the earlier ones.
A close vote is a column in which one value occurs just once more than another, as in 0 1 1 0 1.

Counting one row twice or not at all, or rounding a sum, then changes the result.
"""

from collections import Counter
from collections.abc import Sequence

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
    """Return the request with 6 to 14 more columns, in which each mode's value wins by one row.

    A program that miscounts a single row is then likely to get some mode wrong. The columns are
    made to fit the clusters that `request` ends with. Should the wider table end with other
    clusters, it is a weaker test, but still a valid one.
    """
    request = request.with_given_modes()  # A seeding could pick other rows of the wider table.
    final_labels = request.run().labels
    added_count = rng.randint(6, 14)
    added_cells = _draw_close_votes_in_clusters(rng, final_labels, added_count)
    rows = [row + cells for row, cells in zip(request.rows, added_cells, strict=True)]
    # No row holds this code, so the new columns do not change the first assignment.
    start_modes = [mode + [UNSEEN_CODE] * added_count for mode in request.start_modes]
    return CodedRequest.from_modes(rows, start_modes)


def _draw_close_votes_in_clusters(
    rng: Sampler, labels: Sequence[int], column_count: int
) -> list[Row]:
    """Return a table with a row for each label, whose columns are close votes in every cluster.

    `labels` gives each row's cluster. No two clusters share a code. With one column, for example:

        labels    0    0    0    1    1    1
        result   [1]  [0]  [1]  [3]  [3]  [4]    1 wins in cluster 0, and 3 wins in cluster 1
    """
    rows_by_label = {}
    for label, cluster_size in sorted(Counter(labels).items()):
        first_code = label * _CODES_IN_CLOSE_VOTE
        columns = [_draw_close_vote(rng, cluster_size, first_code) for _ in range(column_count)]
        rows_by_label[label] = iter(rows_from_columns(columns))
    return [next(rows_by_label[label]) for label in labels]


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
