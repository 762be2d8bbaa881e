"""Generate large k-modes test tables by padding or repeating a small one, the core.
The core's run meets no tie, so the large run too has only one legal result.

A large random table nearly always meets a tie, and a slip in one of its rows seldom changes the
result. Here the core still decides the whole run.
"""

from collections.abc import Callable
from dataclasses import replace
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
    """Build a small run among rows that never move, and clusters and columns that never change.

        7 2 7 0 7    a padding row, which equals the mode of a padding cluster
        0 2 1 0 1    a row of the core; the second and fourth columns are padding
        7 2 7 0 7

    The core's rows, columns and clusters go to boundaries, such as the ends of their arrays. This
    exposes code that skips some of them, or that stops when only a small share of rows move.
    """
    max_core_k = min(shape.k - 1, 4)  # The core stays small, and leaves a cluster for the padding.
    core = _generate_core(rng, shape.column_count, max_core_k)
    # The core's first row goes closest to the boundary, so it should be one that moves late.
    core = replace(core, rows=_sort_rows_by_latest_move(core))
    padding_modes = _list_far_modes(core, count=max(shape.k - core.k, 1))
    padding_row_count = max(shape.row_count - len(core.rows), 2 * shape.k)

    widen = _draw_column_padding(rng, core.column_count, shape.column_count)
    wide_padding_modes = [widen(mode) for mode in padding_modes]
    return _add_clusters(rng, core.with_each_row(widen), wide_padding_modes, padding_row_count)


def _add_clusters(
    rng: Sampler, core: CodedRequest, new_modes: list[Row], new_row_count: int
) -> CodedRequest:
    """Return `core` with more starting modes, and with `new_row_count` copies of them as rows.

    Each new mode is copied at least once. The core's own rows and modes go among the new ones,
    mostly where an off-by-one bug would show.
    """
    new_rows = new_modes + rng.choices(new_modes, k=new_row_count - len(new_modes))
    return CodedRequest.from_modes(
        rows=insert_at_boundaries(rng, core.rows, filler=new_rows),
        start_modes=insert_at_boundaries(rng, core.start_modes, filler=new_modes),
    )


def _draw_column_padding(rng: Sampler, core_width: int, wanted_width: int) -> Callable[[Row], Row]:
    """Return a function that widens a row of the core to `wanted_width`, if it is narrower.

    Every row gets the same random cells in the same columns, so no distance changes. The core's own
    columns go where an off-by-one bug would show: to an end, or near a multiple of a power of two.
    """
    width = max(wanted_width, core_width)
    core_columns = rng.draw_boundary_indexes(width, core_width)
    padding_cells = rng.draw_integers(width - core_width, below=3)  # any few codes will do
    return lambda row: insert_at(items=row, indexes=core_columns, filler=padding_cells)


def _list_far_modes(core: CodedRequest, count: int) -> list[Row]:
    """Return `count` modes that attract no row of the core, as each holds a code that it lacks."""
    first_code = core.first_unused_code
    return [[code] * core.column_count for code in range(first_code, first_code + count)]


def generate_repeated_run(rng: Sampler, shape: Shape) -> CodedRequest:
    """Build a small run with every row and every column repeated many times.

    That multiplies each count and each distance, and many rows change cluster at once. This
    exposes counts, distances and bounds that are kept in too narrow a type.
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
    """Build a narrow table whose seeds meet no tie, and repeat its columns to the shape's width.

    This exposes a seeding that keeps its scores or distances in too narrow a type.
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
    """Build a small run without ties, from given modes, with two to `max_k` clusters.

    `final_width` is the number of columns that it will be enlarged to. The run is of a random kind:
        "noisy": noisy copies of a few rows, which take few iterations
        "chain": two clusters, between which two rows move in each of many iterations
        "path": rows that differ step by step, along which the modes creep for many iterations
    A narrow table is always "noisy": it will get so many rows that a long run would be too slow.
    """
    kind = "noisy"
    if final_width >= _MIN_COLUMNS_FOR_LONG_RUN:
        kind = rng.choice(("noisy", "chain", "path"))
    if kind == "chain":
        return loop.generate_shuffled_chain(rng)
    shape = Shape(
        row_count=rng.randint(16, 40),
        column_count=min(final_width, rng.randint(6, 12)),
        k=rng.randint(2, max(max_k, 2)),
    )
    generate = groups.generate_path if kind == "path" else groups.generate_noisy_groups
    return generate_without_ties(generate, rng, shape).with_given_modes()


def _sort_rows_by_latest_move(request: CodedRequest) -> list[Row]:
    """Return the request's rows, beginning with those that are the last to change cluster."""
    row_indexes = range(len(request.rows))
    latest_move = [0] * len(request.rows)
    for step_index, (before, after) in enumerate(pairwise(request.trace().steps)):
        for index in row_indexes:
            if before.labels[index] != after.labels[index]:
                latest_move[index] = step_index
    order = sorted(row_indexes, key=lambda index: latest_move[index], reverse=True)
    return [request.rows[index] for index in order]
