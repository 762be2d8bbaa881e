"""List the test cases that expose the wrong shortcuts which a fast k-modes program might take.
`sizes` says how large the tables are. `factory` makes a case from a name, a purpose and a function
that generates a table of integer codes.

Each generator's module explains how its tables expose a shortcut.
"""

from collections.abc import Iterator
from functools import partial
from itertools import product

from refkmodes.oracle.cases.case import Case, Shape
from refkmodes.oracle.cases.case_factory import CaseFactory
from refkmodes.oracle.cases.generators import (
    loop,
    near_ties,
    series,
    similar_rows,
    stalls,
    tied_scores,
)
from refkmodes.oracle.cases.sizes import ShortcutSizes
from refkmodes.oracle.cases.spelling import spell_request, spell_zero_padded
from refkmodes.paper.ties import ALL_TIES

_SERIES_PURPOSE = "This request {change}, to test for a cache or other leftover state."

# Every pair of rules for ties between clusters and between values. A stall depends on no other.
_CLUSTER_AND_VALUE_TIE_RULES = [ties for ties in ALL_TIES if ties.row == "first"]
# These are the second update and the third assignment, by which time the cost has fallen.
_HALF_STEPS_THAT_BEGIN_A_STALL = (3, 4)


def list_cases(factory: CaseFactory, sizes: ShortcutSizes) -> Iterator[Case]:
    """Yield the cases for every shortcut. `sizes` says how many there are, and how large."""
    # Rounding the scores by which the seed rows are chosen.
    yield from _list_tied_score_cases(factory, sizes)
    yield from _list_nearly_tied_score_cases(factory, sizes)

    # Stopping when the cost stays level, or hardly falls.
    yield from _list_stall_cases(factory, sizes)
    yield _make_slow_fall_case(factory, sizes.slow_fall_row_count)

    # Comparing rows or modes by a hash, or by their codes packed into one number.
    yield from _list_similar_row_cases(factory, sizes)
    yield from _list_colliding_pair_cases(factory, sizes)
    if sizes.distinct_row_count > 0:
        yield _make_distinct_rows_case(factory, sizes.distinct_row_count)
    yield from _list_similar_mode_cases(factory, sizes)

    # Counting in 16-bit floats.
    yield from _list_near_tie_cases(factory, sizes)

    # Caching results between requests.
    for row_count, column_count in sizes.series_row_and_column_counts:
        yield from _list_table_edits(factory, row_count, column_count)


def _list_tied_score_cases(factory: CaseFactory, sizes: ShortcutSizes) -> Iterator[Case]:
    """Yield tables on which rows tie as seeds, and a rounding error would break the tie.

    A row's score is the sum of its values' frequencies. A run starts from the row with the top
    score. Cao's method picks the next row by a product: its score × its distance to the first.
    Tables with tied scores and tables with tied products come in turn.
    """
    for number, column_count in enumerate(sizes.tied_score_column_counts):
        yield factory.make_case(
            f"tied-scores-{number}",
            "Several rows tie for the top score through different frequencies, "
            "and a sum in floating point would break that tie.",
            partial(tied_scores.generate_tied_scores, column_count=column_count),
        )
        # These tables always have the same width.
        yield factory.make_case(
            f"tied-products-{number}",
            "Several rows tie for Cao's product of score and distance through different factors, "
            "and a product in floating point would break that tie.",
            tied_scores.generate_tied_products,
        )


def _list_nearly_tied_score_cases(factory: CaseFactory, sizes: ShortcutSizes) -> Iterator[Case]:
    """Yield wide tables on which rounding errors make a program start from the second-best row."""
    for number, column_count in enumerate(sizes.nearly_tied_score_column_counts):
        yield factory.make_case(
            f"nearly-tied-scores-{number}",
            "One row has the top score by just 1 in a wide table, which rounding errors can hide.",
            partial(tied_scores.generate_nearly_tied_scores, column_count=column_count),
            min_cell_count=column_count,  # a lower bound, for skipping by size
        )


def _list_stall_cases(factory: CaseFactory, sizes: ShortcutSizes) -> Iterator[Case]:
    """Yield runs with a *stall*: the cost stays level for a few half steps, and then falls again.

    Half steps 0, 2, 4 … are the assignments, and 1, 3, 5 … the updates. If they give the costs
    9, 8, 7, 7, 7, 6, then half steps 3 and 4 are level, which is a stall of length 2.
    """
    purpose = (
        "Under some tie rules the cost stays level for a while and then falls again, "
        "so a run must not stop just because the cost did not fall."
    )
    combinations = product(
        sizes.stall_lengths_and_inits, _HALF_STEPS_THAT_BEGIN_A_STALL, _CLUSTER_AND_VALUE_TIE_RULES
    )
    for number, ((length, init), first_step, ties) in enumerate(combinations):
        steps = range(first_step, first_step + length)
        generate = partial(stalls.generate_stall, stalled_half_steps=steps, ties=ties, init=init)
        yield factory.make_case(f"stall-{number}", purpose, generate)


def _make_slow_fall_case(factory: CaseFactory, row_count: int) -> Case:
    return factory.make_case(
        "slow-fall",
        "The cost falls by a tiny share in each iteration, so a tolerance stops the run too early.",
        partial(loop.generate_slow_fall, row_count=row_count),
        min_cell_count=row_count,  # a lower bound, for skipping by size
    )


def _list_similar_row_cases(factory: CaseFactory, sizes: ShortcutSizes) -> Iterator[Case]:
    """Yield tables with different rows that are so alike that a weak hash takes them for equal.

    Each size of table gets a case for each `start`, which names a choice of k and of the starting
    modes. The mistake shows differently in each: as a wrong cost, a refused k or a wrong label.

    The rows' integer codes are chosen to collide in the hash. They are sent as zero-padded text, so
    that a program which numbers the values in sorted order hashes those same codes.
    """
    for table_size in sizes.similar_row_table_sizes:
        for start in similar_rows.STARTS:
            yield factory.make_case(
                f"similar-rows-{table_size.column_count}-{start}",
                "Some rows differ in only one cell, "
                "or in a way that a weak hash or packed key misses.",
                partial(similar_rows.generate_similar_rows, size=table_size, start=start),
                spelling=spell_zero_padded,
                min_cell_count=table_size.min_cell_count,  # a lower bound, for skipping by size
            )


def _list_colliding_pair_cases(factory: CaseFactory, sizes: ShortcutSizes) -> Iterator[Case]:
    """Yield tables of two columns, whose rows collide when read as digits in too small a base.

    In base 10, for example, both [0, 10] and [1, 0] are the number 10.
    """
    for value_count in sizes.colliding_pair_value_counts:
        yield factory.make_case(
            f"carries-{value_count}",
            "Some rows get the same key if their cells are taken as digits in too small a base.",
            partial(similar_rows.generate_colliding_pairs, value_count=value_count),
            spelling=spell_zero_padded,  # Sorting such texts keeps the order of the codes.
            min_cell_count=value_count,  # a lower bound, for skipping by size
        )


def _make_distinct_rows_case(factory: CaseFactory, row_count: int) -> Case:
    return factory.make_case_of_shape(
        "distinct-rows",
        "The table has so many different rows that some share a 32-bit hash.",
        similar_rows.generate_many_distinct_rows,
        Shape(row_count, column_count=5, k=4),
    )


def _list_similar_mode_cases(factory: CaseFactory, sizes: ShortcutSizes) -> Iterator[Case]:
    """Yield wide runs whose modes change only in their first, middle or last columns.

    All the other columns are padding. `share_before` is the share of that padding which lies to
    the left of the changing columns.
    """
    for column_count in sizes.similar_mode_column_counts:
        generate = partial(similar_rows.generate_similar_modes, column_count=column_count)
        for part, share_before in (("first", 0.0), ("middle", 0.4), ("last", 1.0)):
            yield factory.make_case(
                f"similar-modes-{column_count}-{part}",
                f"The modes are wide and change only in a few of their {part} columns, "
                "which a packed key or a weak hash may miss.",
                partial(generate, share_before=share_before),
                min_cell_count=column_count,  # a lower bound, for skipping by size
            )


def _list_near_tie_cases(factory: CaseFactory, sizes: ShortcutSizes) -> Iterator[Case]:
    """Yield wide tables in which large distances, or large counts of matching cells, differ by 1.

    A `threshold` is the number above which some small float type skips integers, such as 2,048 for
    float16. A program that counts in that type sees a tie where there is none.
    """
    for threshold in sizes.near_tie_thresholds:
        yield factory.make_case(
            f"near-ties-distance-{threshold}",
            f"Distances above {threshold:,} differ by just 1, which 16-bit floats can lose.",
            partial(near_ties.generate_long_distances, threshold=threshold),
            min_cell_count=threshold,  # a lower bound, for skipping by size
        )
        yield factory.make_case(
            f"near-ties-matches-{threshold}",
            f"Match counts above {threshold:,} differ by just 1, which 16-bit floats can lose.",
            partial(near_ties.generate_long_matches, threshold=threshold),
            min_cell_count=threshold,  # a lower bound, for skipping by size
        )


def _list_table_edits(factory: CaseFactory, row_count: int, column_count: int) -> Iterator[Case]:
    """Yield a series of cases on a table of this size, each of which is a small edit of the last.

    The series exposes a program that keeps results from one request to the next. Each step has a
    request in integer codes, which is sent as text, and a phrase that says what changed.
    """
    name = f"series-{row_count}"
    steps = series.generate_table_edits(factory.make_rng(name), row_count, column_count)
    for index, step in enumerate(steps):
        yield Case(
            name=factory.full_name(f"{name}-{index}"),
            purpose=_SERIES_PURPOSE.format(change=step.change),
            build_request=partial(spell_request, step.request),
            min_cell_count=row_count * column_count,
        )


def list_option_edits() -> Iterator[Case]:
    """Yield a series of cases on one small table, which differ only in k or in the start."""
    for index, step in enumerate(series.generate_option_edits()):
        purpose = _SERIES_PURPOSE.format(change=step.change)
        yield Case(f"option-series-{index}", purpose, partial(spell_request, step.request))
