"""Generate large k-modes test requests by padding or repeating a small request, the core.
The core's run meets no tie, so the large run too has only one legal result. A boundary is an index
where an off-by-one bug would show: an end of an array, or near a multiple of a power of two.

A large random table nearly always meets a tie, and a slip in one of its rows seldom changes the
result. Here the core still decides the whole run.
"""

from collections.abc import Callable
from itertools import pairwise
from math import log2

from refkmodes.oracle.cases.case import Shape
from refkmodes.oracle.cases.coded_request import CodedRequest, Row, insert_at, insert_at_boundaries
from refkmodes.oracle.cases.generators import groups, loop, narrow_leads
from refkmodes.oracle.cases.sampler import Sampler
from refkmodes.oracle.cases.tie_removal import generate_without_ties

_MAX_EXACT_REPEATS = 48  # more repeats than this are rounded to a power of two
_MIN_COLUMNS_FOR_LONG_RUN = 8  # a narrower shape has too many rows to afford many iterations


def generate_padded_run(rng: Sampler, shape: Shape) -> CodedRequest:
    """Hide a small run among padding rows, columns and clusters, which never change.

    This exposes code that skips some rows, or that stops when only a small share of them move.
    Here a core gets two constant columns, and rows of the code 7, which it does not use:

        core     padded
        0 1 1    0 1 1 2 2    The core's rows go to boundaries.
        1 0 1    1 0 1 2 2
                 7 7 7 2 2    Padding rows form a cluster of their own.

    The result exceeds `shape` if that has too little room for both the core and the padding.
    """
    core = _generate_core(rng, shape.column_count, max_k=min(shape.k - 1, 4))
    # `widen` is a function that adds the same constant cells to any row, as 2 2 above.
    widen = _draw_column_padding(rng, core.column_count, shape.column_count)
    # The row that moves last comes first, so that it is inserted closest to a boundary.
    core_rows = [widen(row) for row in _sort_rows_by_latest_move(core)]
    core_modes = [widen(mode) for mode in core.start_modes]

    padding_k = max(shape.k - core.k, 1)  # The core has two clusters even if shape.k is only 2.
    unused_codes = range(core.first_unused_code, core.first_unused_code + padding_k)
    padding_modes = [widen([code] * core.column_count) for code in unused_codes]
    # Each padding mode gets one row, so that no cluster is empty, and random modes get the rest.
    # The minimum of 2k rows is enough for that, even if the core alone fills the shape.
    padding_row_count = max(shape.row_count - len(core_rows), 2 * shape.k)
    padding_rows = padding_modes + rng.choices(padding_modes, k=padding_row_count - padding_k)
    return CodedRequest.from_modes(
        rows=insert_at_boundaries(rng, core_rows, filler=padding_rows),
        start_modes=insert_at_boundaries(rng, core_modes, filler=padding_modes),
    )


def _draw_column_padding(rng: Sampler, core_width: int, wanted_width: int) -> Callable[[Row], Row]:
    """Return a function that widens a row of the core to `wanted_width`, if it is narrower.

    Every row gets the same random cells in the same columns, so no distance changes. The core's own
    columns go to boundaries.
    """
    width = max(wanted_width, core_width)
    core_columns = rng.draw_boundary_indexes(width, core_width)
    padding_cells = rng.draw_integers(width - core_width, below=3)  # any few codes will do
    return lambda row: insert_at(items=row, indexes=core_columns, filler=padding_cells)


def generate_repeated_run(rng: Sampler, shape: Shape) -> CodedRequest:
    """Build a small run, and repeat its rows and columns until it has about the given shape.

        0 1    becomes    0 1 0 1    or, half of the time,    0 0 1 1
                          0 1 0 1                             0 0 1 1

    That multiplies every count and every distance, but changes no decision of the run. This exposes
    counts, distances and bounds that are kept in too narrow a type.
    """
    core = _generate_core(rng, shape.column_count, max_k=min(shape.k, 6))
    column_repeats = _choose_repeats(core.column_count, target=shape.column_count)
    source_columns = list(range(core.column_count)) * column_repeats
    if rng.random() < 0.5:
        source_columns.sort()
    wide = core.with_each_row(lambda row: [row[index] for index in source_columns])

    row_repeats = _choose_repeats(len(core.rows), target=shape.row_count)
    rows = []
    for row in wide.rows:
        rows += [row] * row_repeats
    if rng.random() < 0.5:
        rows = rng.shuffled(rows)
    return CodedRequest.from_modes(rows, wide.start_modes)


def generate_repeated_seeding(rng: Sampler, shape: Shape) -> CodedRequest:
    """Build a table of about `shape`, to expose a seeding whose sums over many columns overflow.

    A seeding picks k rows as the starting modes, by comparing sums such as distances. The core is
    a narrow table in which each pick has a single best row. Its columns are then repeated, so that
    the row 0 1 becomes 0 1 0 1 …. That multiplies all the sums alike, and keeps the right picks.
    """
    narrow_shape = Shape(shape.row_count, column_count=16, k=shape.k)
    core = narrow_leads.generate_unique_seeds(rng, narrow_shape)
    repeats = _choose_repeats(core.column_count, target=shape.column_count)
    return core.with_each_row(lambda row: row * repeats)


def _choose_repeats(count: int, target: int) -> int:
    """Return how often to repeat `count` things to get about `target` of them.

    A large factor is rounded to a power of two, whose multiples wrap to 0 in a narrow integer.
    """
    factor = target / count
    if factor > _MAX_EXACT_REPEATS:
        return 1 << round(log2(factor))
    return max(round(factor), 1)


def _generate_core(rng: Sampler, final_width: int, max_k: int) -> CodedRequest:
    """Build a small request of a random kind, which has given starting modes and meets no tie.

    "noisy groups" are noisy copies of a few rows. The other two kinds take many iterations: in a
    "chain" two rows move at a time, and on a "path" the modes creep along a series of similar rows.

    Args:
        final_width: The width that the caller wants in the end. A chain or a path may exceed it.
        max_k: The greatest number of clusters. There are always at least two.
    """
    if final_width < _MIN_COLUMNS_FOR_LONG_RUN:
        # A narrow table is enlarged to so many rows that a long run would be too slow.
        kind = "noisy groups"
    else:
        kind = rng.choice(("noisy groups", "chain", "path"))

    if kind == "chain":
        return loop.generate_shuffled_chain(rng)  # It has 10 to 18 columns, 2 modes and no tie.
    small_shape = Shape(
        row_count=rng.randint(16, 40),
        column_count=min(final_width, rng.randint(6, 12)),
        k=rng.randint(2, max(max_k, 2)),
    )
    generate = groups.generate_path if kind == "path" else groups.generate_noisy_groups
    return generate_without_ties(generate, rng, small_shape).with_given_modes()


def _sort_rows_by_latest_move(request: CodedRequest) -> list[Row]:
    """Return the rows, from the last to change cluster in the run to those that never do."""
    row_indexes = range(len(request.rows))
    latest_move = [0] * len(request.rows)  # the number of a step, or 0 for never
    for step_number, (before, after) in enumerate(pairwise(request.trace().steps), start=1):
        for index in row_indexes:
            if before.labels[index] != after.labels[index]:
                latest_move[index] = step_number
    order = sorted(row_indexes, key=lambda index: latest_move[index], reverse=True)
    return [request.rows[index] for index in order]
