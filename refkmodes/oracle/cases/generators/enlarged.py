"""Generate large k-modes test requests by padding or repeating a small request, the core.
The core's run meets no tie, so the large run too has only one legal result.

A large random table nearly always meets a tie, and a slip in one of its rows seldom changes the
result. Here the core still decides the whole run.

Padding adds constant columns, which change no distance, and rows of codes that the core does not
use. A padding row equals the mode of its own cluster, so it never leaves. No row of the core joins
it, because the two differ in every column of the core.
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
# A core has at most 40 rows, which leave room for only a few clusters.
_MAX_K_OF_PADDED_CORE = 4
_MAX_K_OF_REPEATED_CORE = 6
_MIN_PADDING_ROWS_PER_CLUSTER = 2  # even if the core alone fills the wanted shape
_WIDTH_OF_SEEDING_CORE = 16  # enough columns for each seed to be a single best row


def generate_padded_run(rng: Sampler, shape: Shape) -> CodedRequest:
    """Hide a small run, the core, in a table of about `shape` (rows, columns and k clusters).

    This builds the core, widens its rows, and adds clusters of padding rows that never move:

        0 1 1 | 2 2    a row of the core, widened by constant columns
        1 0 1 | 2 2    another
        7 7 7 | 2 2    one of many padding rows, each equal to the starting mode of its own cluster

    The table exposes code that skips some rows, or that stops when only a small share of them move.
    It exceeds `shape` if that has too little room for both the core and the padding.
    """
    max_core_k = min(shape.k - 1, _MAX_K_OF_PADDED_CORE)  # One cluster is left for the padding.
    core = _generate_core(rng, enlarged_width=shape.column_count, max_k=max_core_k)
    # The core's first row will land where a faulty loop is likeliest to skip it, such as at the
    # table's very end. A row that moves late makes such a skip show in the result.
    core = _with_last_moving_rows_first(core)

    widen = _draw_widening_function(rng, core.column_count, shape.column_count)
    padding_modes = [widen(mode) for mode in _list_padding_modes(core, total_k=shape.k)]
    return _add_padding_clusters(rng, core.with_each_row(widen), padding_modes, shape)


def _add_padding_clusters(
    rng: Sampler, core: CodedRequest, padding_modes: list[Row], shape: Shape
) -> CodedRequest:
    """Return `core` with `padding_modes` as more starting modes, and copies of them as more rows.

    `shape` is the wanted size of the result, so there are at most `shape.k` padding modes. The
    copies fill the table up to `shape.row_count`, but number at least two for each of the `shape.k`
    clusters. The core's rows and modes go where an off-by-one bug would miss them, such as the end.
    """
    min_copy_count = _MIN_PADDING_ROWS_PER_CLUSTER * shape.k  # more than len(padding_modes)
    copy_count = max(shape.row_count - len(core.rows), min_copy_count)
    # Each mode is copied at least once, so that no cluster is empty.
    copies = padding_modes + rng.choices(padding_modes, k=copy_count - len(padding_modes))

    rows = insert_at_boundaries(rng, core.rows, filler=copies)
    start_modes = insert_at_boundaries(rng, core.start_modes, filler=padding_modes)
    return CodedRequest.from_modes(rows, start_modes)


def _list_padding_modes(core: CodedRequest, total_k: int) -> list[Row]:
    """Return the modes that bring `core` up to `total_k` clusters, and always at least one mode.

    They share no value with the core or with each other, so they stay out of the core's run.

    >>> _list_padding_modes(CodedRequest([[0, 1], [6, 2]], k=2), total_k=4)
    [[7, 7], [8, 8]]
    """
    padding_k = max(total_k - core.k, 1)
    unused_codes = range(core.first_unused_code, core.first_unused_code + padding_k)
    return [[code] * core.column_count for code in unused_codes]


def _draw_widening_function(
    rng: Sampler, core_width: int, wanted_width: int
) -> Callable[[Row], Row]:
    """Return a function that pads a row of `core_width` cells to at least `wanted_width` cells.

    Every row gets the same random cells in the same columns, so no distance changes. The row's own
    cells go where an off-by-one bug would miss them, such as the start:

        7 8  becomes  7 8 2 1 2 2
        9 9  becomes  9 9 2 1 2 2
    """
    width = max(wanted_width, core_width)
    indexes_in_wide_row = rng.draw_boundary_indexes(width, core_width)
    padding_cells = rng.draw_integers(width - core_width, below=3)  # any few codes will do
    return lambda row: insert_at(row, indexes_in_wide_row, filler=padding_cells)


def generate_repeated_run(rng: Sampler, shape: Shape) -> CodedRequest:
    """Build a small run, the core, and repeat its columns and rows to reach about the given shape.

    Repeating multiplies every count and every distance, but changes no decision of the run. This
    exposes counts, distances and bounds that are kept in too narrow a type.

    The row 0 1 becomes either 0 1 0 1 or 0 0 1 1. A row's copies are either adjacent or scattered.
    """
    max_core_k = min(shape.k, _MAX_K_OF_REPEATED_CORE)
    core = _generate_core(rng, enlarged_width=shape.column_count, max_k=max_core_k)
    column_repeats = _choose_repeats(core.column_count, target=shape.column_count)
    source_indexes = list(range(core.column_count)) * column_repeats  # 0 1 2 0 1 2
    if rng.random() < 0.5:
        source_indexes.sort()  # 0 0 1 1 2 2
    wide = core.with_each_row(lambda row: [row[index] for index in source_indexes])

    row_repeats = _choose_repeats(len(core.rows), target=shape.row_count)
    rows = [row for row in wide.rows for _ in range(row_repeats)]
    if rng.random() < 0.5:
        rows = rng.shuffled(rows)
    return CodedRequest.from_modes(rows, wide.start_modes)


def generate_wide_seeding(rng: Sampler, shape: Shape) -> CodedRequest:
    """Build a table of about `shape`, to expose a seeding whose sums over many columns overflow.

    A seeding picks k rows as the starting modes, by comparing sums such as distances. The core is
    a narrow table in which each pick has a single best row. Its columns are then repeated, so that
    the row 0 1 becomes 0 1 0 1 …. That multiplies all the sums alike, and keeps the right picks.
    """
    narrow_shape = Shape(shape.row_count, column_count=_WIDTH_OF_SEEDING_CORE, k=shape.k)
    core = narrow_leads.generate_unique_seeds(rng, narrow_shape)
    repeats = _choose_repeats(core.column_count, target=shape.column_count)
    return core.with_each_row(lambda row: row * repeats)


def _choose_repeats(count: int, target: int) -> int:
    """Return how often to repeat `count` things to get about `target` of them.

    The result is at least 1. A large one is rounded to a power of two, to expose overflow in the
    tested program: with 256 repeats, every count is a multiple of 256, and so becomes 0 in a byte.

    >>> _choose_repeats(10, target=70), _choose_repeats(10, target=3_000)
    (7, 256)
    """
    factor = target / count
    if factor > _MAX_EXACT_REPEATS:
        return 1 << round(log2(factor))
    return max(round(factor), 1)


def _generate_core(rng: Sampler, enlarged_width: int, max_k: int) -> CodedRequest:
    """Build a small request with given starting modes, whose run meets no tie.

    It has at most `max_k` clusters, but 2 even if `max_k` is 1, since one would test nothing.
    `enlarged_width` is the number of columns that the caller aims at. The core is one of these:

        noisy groups    noisy copies of a few centres, in at most `enlarged_width` columns
        chain           two clusters, between which two rows move per iteration; 10 to 18 columns
        path            rows along a line like aaa, aba, bba, on which the modes creep; 24 columns

    So a chain or a path may be wider than `enlarged_width`, which is only a target. The starting
    modes are given so that they stay the same when the table is enlarged.
    """
    # A chain or a path takes many iterations. That is too slow if the enlarged table has very many
    # rows, as the narrow ones do.
    can_run_long = enlarged_width >= _MIN_COLUMNS_FOR_LONG_RUN
    kind = rng.choice(("noisy groups", "chain", "path")) if can_run_long else "noisy groups"
    if kind == "chain":
        return loop.generate_shuffled_chain(rng)  # A chain never has a tie to remove.

    small_shape = Shape(
        row_count=rng.randint(16, 40),
        column_count=min(rng.randint(6, 12), enlarged_width),
        k=rng.randint(2, max(max_k, 2)),
    )
    generate = groups.generate_path if kind == "path" else groups.generate_noisy_groups
    return generate_without_ties(generate, rng, small_shape).with_given_modes()


def _with_last_moving_rows_first(request: CodedRequest) -> CodedRequest:
    """Return the request with its rows sorted by when they last change cluster, latest first."""
    # `trace` runs k-modes, and records each row's cluster after every assignment and update.
    labels_by_step = [step.labels for step in request.trace().steps]
    row_indexes = range(len(request.rows))
    step_of_last_move = [0] * len(request.rows)  # Rows that never move keep the 0, and come last.
    for step_number, (before, after) in enumerate(pairwise(labels_by_step), start=1):
        for index in row_indexes:
            if before[index] != after[index]:
                step_of_last_move[index] = step_number
    order = sorted(row_indexes, key=lambda index: step_of_last_move[index], reverse=True)
    return request.with_row_order(order)
