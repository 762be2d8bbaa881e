"""Generate k-modes test tables in which a mode's value or a seed row wins by the least margin.
A close vote is a column in which one value occurs just once more than another, as in 0 1 1 0 1.
Seeds are rows picked as starting modes. A row's score is the sum of its values' frequencies.

Counting one row twice or not at all, or rounding a sum, then changes the result. Now and then a
row still ties with a seed. That test is weaker, but still valid.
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
    """Build an ordinary table, and add columns in which each final mode wins by a single row.

    The ordinary table is clustered first. Each added column is then a close vote within each of
    its final clusters, which exposes code that miscounts one row. The added columns seldom change
    those clusters, and if they do, the test is merely weaker.
    """
    # This tries a few random tables, to find one in which some row changes cluster during the run.
    ordinary = generate_with_moving_rows(groups.generate_any_table, rng, shape)
    # The starting modes are fixed now, because a seeding could pick other rows of the wider table.
    ordinary = ordinary.with_given_modes()
    final_labels = ordinary.run().labels
    added_cells = _draw_close_votes_in_clusters(rng, final_labels, column_count=rng.randint(6, 14))
    return _append_columns(ordinary, added_cells)


def _append_columns(request: CodedRequest, added_cells: list[Row]) -> CodedRequest:
    """Return a wider request, with `added_cells[i]` appended to row i, that starts the same way.

    `request` must give its starting modes. They are filled up with a code that no row holds. Each
    added column then adds 1 to every distance, so each row keeps its nearest starting mode.
    """
    rows = [row + cells for row, cells in zip(request.rows, added_cells, strict=True)]
    filler = [UNSEEN_CODE] * len(added_cells[0])
    return CodedRequest.from_modes(rows, [mode + filler for mode in request.start_modes])


def _draw_close_votes_in_clusters(
    rng: Sampler, labels: Sequence[int], column_count: int
) -> list[Row]:
    """Return a table with a row for each label, whose columns are close votes in every cluster.

    `labels` gives each row's cluster. Cluster 0 uses the codes 0 to 2, cluster 1 uses 3 to 5, and
    so on. With one column, for example:

        labels    0    1    0    0    1    1
        result   [1]  [3]  [0]  [1]  [3]  [4]    1 wins in cluster 0, and 3 wins in cluster 1
    """
    unused_rows_by_label = {}
    for label, cluster_size in sorted(Counter(labels).items()):
        votes = [_draw_close_vote(rng, cluster_size) for _ in range(column_count)]
        first_code = label * _CODES_IN_CLOSE_VOTE
        columns = [[first_code + code for code in vote] for vote in votes]
        unused_rows_by_label[label] = iter(rows_from_columns(columns))
    return [next(unused_rows_by_label[label]) for label in labels]


def generate_close_scores(rng: Sampler, shape: Shape) -> CodedRequest:
    """Build a table whose rows' scores are near rows × columns, and differ by little.

    The last 12 columns are close votes, and all other columns hold only zeros. The seeding "nfph"
    must find the top score. In a large table the scores pass 2²⁴, beyond which a 32-bit float
    rounds neighbouring integers to one number.
    """
    rows = _draw_rows_with_close_scores(rng, shape, varying_column_count=12)
    return CodedRequest(rows, shape.k, init="nfph")


def generate_unique_seeds(rng: Sampler, shape: Shape) -> CodedRequest:
    """Build a table in which each seed is the single best row, to expose a search that skips a row.

    Code that skips a seed must then pick a worse row. The table may have more columns and fewer
    seeds than `shape` asks for, because that makes ties rare.
    """
    column_count = max(shape.column_count, _MIN_COLUMNS_FOR_UNIQUE_SEEDS)
    k = min(shape.k, _MAX_UNIQUE_SEEDS)
    rows = _draw_rows_for_seeding(rng, Shape(shape.row_count, column_count, k))
    # "nfph" searches for every seed, and so is drawn more often. "bfph" is told the first seed.
    seeding = rng.choice(("nfph", "nfph", "bfph"))
    request_with_ties = draw_start(rng, rows, k, init=seeding)
    request, seed_indexes = remove_seed_ties(rng, request_with_ties)
    # Without ties, the order of the rows does not affect which of them are the seeds.
    return _move_seeds_where_bugs_skip_them(rng, request, seed_indexes)


def _move_seeds_where_bugs_skip_them(
    rng: Sampler, request: CodedRequest, seed_indexes: Sequence[int]
) -> CodedRequest:
    """Return the request with its seed rows moved to where an off-by-one bug would miss them.

    Such a boundary is the table's start, its end, or a multiple of a power of two.
    """
    # A program finds the first seed by score and the second by distance, and either loop may slip.
    seed_at_boundary = rng.choice(seed_indexes[:2])
    other_seeds = [index for index in seed_indexes if index != seed_at_boundary]
    non_seeds = [index for index in range(len(request.rows)) if index not in seed_indexes]
    # The first of the inserted items gets the very boundary, and the others lie around it.
    order = insert_at_boundaries(rng, [seed_at_boundary, *other_seeds], filler=non_seeds)
    return request.with_row_order(order)


def _draw_rows_for_seeding(rng: Sampler, shape: Shape) -> list[Row]:
    """Return a table of this shape, of one of two equally likely kinds.

    In the first kind the rows have nearly the same score, so a slight miscount picks a wrong first
    seed. The second kind has ordinary groups of similar rows.
    """
    if rng.random() < 0.5:
        return _draw_rows_with_close_scores(rng, shape, _draw_varying_column_count(rng, shape))
    generate = rng.choice((groups.generate_noisy_groups, groups.generate_tight_groups))
    return generate(rng, shape).rows


def _draw_varying_column_count(rng: Sampler, shape: Shape) -> int:
    """Return how many columns of random bits make most rows differ, up to the width of `shape`."""
    # With four possible patterns of bits for each row, few rows draw the same one.
    pattern_count = 4 * shape.row_count
    min_count = pattern_count.bit_length()  # 22 for a million rows
    return min(rng.randint(min_count, _MAX_VARYING_COLUMNS), shape.column_count)


def _draw_rows_with_close_scores(
    rng: Sampler, shape: Shape, varying_column_count: int
) -> list[Row]:
    """Return rows of zeros, except for the last `varying_column_count` columns, each a close vote.

    The rows' scores then lie close together. With one column of zeros and two votes, for example:

        row      score
        0 1 0    3 + 2 + 2 = 7
        0 1 1    3 + 2 + 1 = 6
        0 0 0    3 + 1 + 2 = 6
    """
    zeros = [0] * (shape.column_count - varying_column_count)
    votes = [_draw_close_vote(rng, shape.row_count) for _ in range(varying_column_count)]
    return [zeros + cells for cells in rows_from_columns(votes)]


def _draw_close_vote(rng: Sampler, row_count: int) -> list[int]:
    """Return a column in which either 0 or 1 occurs once more than the other, such as 0 1 1 0 1.

    With an even row count, the one row that is left over holds a 2.
    """
    winner, runner_up = rng.sample((0, 1), 2)
    runner_up_count = (row_count - 1) // 2
    cells = [winner] * (runner_up_count + 1) + [runner_up] * runner_up_count
    if len(cells) < row_count:
        cells.append(2)
    return rng.shuffled(cells)
