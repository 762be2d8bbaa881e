"""Generate large k-modes test requests by padding or repeating a small request, the core.
The core's run meets no tie, so the large run too has only one legal result.

A large random table nearly always meets a tie, and a slip in one of its rows seldom changes the
result. Here the core still decides the whole run. The core of a padded or repeated run is noisy
groups, a chain of 10 to 18 columns, or a path of 24.

Padding adds constant columns, which change no distance, and rows of codes that the core does not
use. A padding row equals the mode of its own cluster, so it never leaves. No row of the core joins
it, because the two differ in every column of the core.

In a padded table, the core's rows, columns and modes mostly lie at boundaries, such as the very
end, where a faulty loop is likeliest to skip them. Its first row lies closest to the boundary. That
is a row which moves late in the run, so that skipping it shows in the result.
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
# Chains and paths take many iterations. A narrower shape has too many rows to afford them.
_MIN_WIDTH_FOR_CHAIN_OR_PATH = 8
# A core has at most 40 rows, which leave room for only a few clusters.
_MAX_K_OF_PADDED_CORE = 4
_MAX_K_OF_REPEATED_CORE = 6
_MIN_PADDING_ROWS_OVER_K = 2  # Even if the core alone fills the wanted shape, 2 × k rows are added.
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
    core = _generate_core(rng, wanted_width=shape.column_count, max_k=max_core_k)
    # The core's first row will be the easiest to skip, so it should be one that changes cluster.
    core = _with_last_moving_rows_first(core)

    widen = _draw_widening_function(rng, core.column_count, shape.column_count)
    padding_modes = [widen(mode) for mode in _list_padding_modes(core, total_k=shape.k)]
    padding_row_count = max(shape.row_count - len(core.rows), _MIN_PADDING_ROWS_OVER_K * shape.k)
    return _add_padding_clusters(rng, core.with_each_row(widen), padding_modes, padding_row_count)


def _add_padding_clusters(
    rng: Sampler, core: CodedRequest, new_modes: list[Row], new_row_count: int
) -> CodedRequest:
    """Return `core` with more starting modes, and with `new_row_count` rows that are their copies.

    Each new mode is copied at least once, so that its cluster is not empty. The core's own rows and
    modes go where an off-by-one bug would miss them, such as at the end.
    """
    new_rows = new_modes + rng.choices(new_modes, k=new_row_count - len(new_modes))
    rows = insert_at_boundaries(rng, core.rows, filler=new_rows)
    start_modes = insert_at_boundaries(rng, core.start_modes, filler=new_modes)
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
    core = _generate_core(rng, wanted_width=shape.column_count, max_k=max_core_k)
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


def _generate_core(rng: Sampler, wanted_width: int, max_k: int) -> CodedRequest:
    """Build a small request of a random kind, whose run meets no tie.

    `wanted_width` is the number of columns that the caller aims at. A chain or a path may be wider.
    The core has from 2 to `max_k` clusters, or 2 if `max_k` is less. Its starting modes are given
    in the request, so that enlarging the table cannot change them.
    """
    kind = "noisy groups"
    if wanted_width >= _MIN_WIDTH_FOR_CHAIN_OR_PATH:
        kind = rng.choice(("noisy groups", "chain", "path"))  # The last two take many iterations.
    if kind == "chain":
        return loop.generate_shuffled_chain(rng)  # It already has two given modes, and no tie.

    small_shape = Shape(
        row_count=rng.randint(16, 40),
        column_count=min(rng.randint(6, 12), wanted_width),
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
