"""Generate k-modes test tables in which a mode's value or a seed row wins by the least margin.
A close vote is a column in which one value occurs just once more than another, as in 0 1 1 0 1.

Counting one row twice or not at all, or rounding a sum, then changes the result.

A row's score is the sum of its values' frequencies. The first seed has the top score in the seeding
"nfph", and is given in "bfph". Each later seed is the row that is farthest from the earlier ones.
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
    """Build a table in which some values of each final mode win by a single row.

    This exposes code that miscounts one row. An ordinary table is clustered, and then gets more
    columns, which are close votes within each of its clusters. Those columns may occasionally lead
    the run to other clusters. The test is then weaker, but still valid.
    """
    # This draws an ordinary table, in whose run some row changes cluster.
    ordinary = generate_with_moving_rows(groups.generate_any_table, rng, shape)
    # The starting modes are fixed now, because a seeding could pick other rows of the wider table.
    request = ordinary.with_given_modes()
    final_labels = request.run().labels

    added_column_count = rng.randint(6, 14)
    added_cells = _draw_close_votes_in_clusters(rng, final_labels, added_column_count)
    rows = [row + cells for row, cells in zip(request.rows, added_cells, strict=True)]
    # No row holds UNSEEN_CODE, so all distances grow alike and the first assignment is unchanged.
    start_modes = [mode + [UNSEEN_CODE] * added_column_count for mode in request.start_modes]
    return CodedRequest.from_modes(rows, start_modes)


def _draw_close_votes_in_clusters(
    rng: Sampler, labels: Sequence[int], column_count: int
) -> list[Row]:
    """Return a table with a row for each label, whose columns are close votes in every cluster.

    `labels` gives each row's cluster. Each cluster has three codes of its own: a winner, a
    runner-up, and one for the row that an even size leaves over. With one column, for example:

        labels    0    0    0    0    1    1    1
        result   [1]  [0]  [2]  [1]  [3]  [3]  [4]    1 wins in cluster 0, and 3 wins in cluster 1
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
    """Build a table in which just one row qualifies as each seed, to expose a search that skips it.

    The seed rows lie at a boundary, where an off-by-one bug would miss them: at an end of the
    table, or next to a multiple of a power of two. The table may have more columns and a lower k
    than `shape`, because that makes ties between rows rare.
    """
    column_count = max(shape.column_count, _MIN_COLUMNS_FOR_UNIQUE_SEEDS)
    k = min(shape.k, _MAX_UNIQUE_SEEDS)
    rows = _draw_rows_for_seeding(rng, Shape(shape.row_count, column_count, k))
    seeding = rng.choice(("nfph", "nfph", "bfph"))  # "nfph" two times in three
    tied_request = draw_start(rng, rows, k, init=seeding)
    # Each row that is as good as a seed is overwritten with a copy of a worse row.
    request, seed_indexes = remove_seed_ties(rng, tied_request)
    return request.with_row_order(_draw_order_with_seeds_at_boundary(rng, seed_indexes, len(rows)))


def _draw_order_with_seeds_at_boundary(
    rng: Sampler, seed_indexes: Sequence[int], row_count: int
) -> list[int]:
    """Return all the row indexes in a new order, with the seeds where an off-by-one bug would show.

    One seed gets the likeliest place to be missed, such as the very end. The rows that are not
    seeds keep their order. With six rows and the seeds 2 and 0, that might give [1, 3, 4, 5, 0, 2].
    """
    # One search finds the first seed, by score, and another finds all later ones, by distance.
    # So the first two seeds are enough to test both searches.
    exposed_seed = rng.choice(seed_indexes[:2])
    other_seeds = [index for index in seed_indexes if index != exposed_seed]
    non_seeds = [index for index in range(row_count) if index not in seed_indexes]
    seeds_from_boundary_inwards = [exposed_seed, *other_seeds]
    return insert_at_boundaries(rng, seeds_from_boundary_inwards, filler=non_seeds)


def _draw_rows_for_seeding(rng: Sampler, shape: Shape) -> list[Row]:
    """Return a table of this shape, of one of two equally likely kinds.

    In the first kind all rows have nearly the same score, so a slight miscount picks a wrong first
    seed. The second kind has ordinary groups of similar rows.
    """
    if rng.random() < 0.5:
        # So many columns of bits give at least four patterns for each row, so most rows differ.
        min_varying_count = (4 * shape.row_count).bit_length()  # 22 for a million rows
        wanted_count = rng.randint(min_varying_count, _MAX_VARYING_COLUMNS)
        varying_column_count = min(wanted_count, shape.column_count)
        return _draw_rows_with_close_scores(rng, shape, varying_column_count)
    generate = rng.choice((groups.generate_noisy_groups, groups.generate_tight_groups))
    return generate(rng, shape).rows


def _draw_rows_with_close_scores(
    rng: Sampler, shape: Shape, varying_column_count: int
) -> list[Row]:
    """Return rows of zeros, except for the last `varying_column_count` columns, each a close vote.

    A row's score is the sum of its values' frequencies. For 3 rows and 2 varying columns:

        constant   varying   score
        0 0        1 0       3 + 3 + 2 + 2 = 10, as the row holds the winner of both votes
        0 0        1 1       3 + 3 + 2 + 1 = 9
        0 0        0 0       3 + 3 + 1 + 2 = 9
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
