"""List the test cases that expose the wrong shortcuts which a fast k-modes program might take.
`factory.make_case` takes a name, a purpose and a function that generates the table. Its optional
`min_cell_count` is a lower bound on rows × columns, by which a size limit can skip the case.
`sizes` holds the suite's settings for how many cases there are and how large they are.

The shortcuts are floating-point scores, keys in place of rows, half-precision counts, stopping by
the cost, and caching between requests. Each generator's module explains how its tables do it.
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
from refkmodes.oracle.cases.spelling import spell_in_order, spell_request
from refkmodes.paper.ties import ALL_TIES

# A stall depends on how ties between clusters and values are broken, but not ties between rows.
_STALL_TIE_RULES = [ties for ties in ALL_TIES if ties.row == "first"]
# A stall begins with the second update (3) or the third assignment (4), counting half steps from 0.
# By then the cost has fallen once.
_FIRST_HALF_STEPS_OF_STALLS = (3, 4)
_SERIES_PURPOSE = "This request {change}, to test for a cache or other leftover state."


def list_cases(factory: CaseFactory, sizes: ShortcutSizes) -> Iterator[Case]:
    """Yield the cases for every shortcut. The comments say what wrong code each group exposes."""
    yield from _list_tied_score_cases(factory, sizes)  # It picks seeds by rounded scores.
    yield from _list_stall_cases(factory, sizes)  # It stops when the cost does not fall.
    yield _make_slow_fall_case(factory, sizes.slow_fall_row_count)  # It stops when it hardly falls.
    yield from _list_similar_row_cases(factory, sizes)  # It compares rows by their hashes.
    yield from _list_key_collision_cases(factory, sizes)  # Its keys for rows are too short.
    yield from _list_similar_mode_cases(factory, sizes)  # It compares modes by their hashes.
    yield from _list_near_tie_cases(factory, sizes)  # It counts in 16-bit floats.
    for row_count, column_count in sizes.series_tables:
        yield from _list_table_edits(factory, row_count, column_count)  # It caches its results.


def _list_tied_score_cases(factory: CaseFactory, sizes: ShortcutSizes) -> Iterator[Case]:
    """Yield tables on which a rounding error makes a program start from the wrong row.

    A row's score is the sum of its values' frequencies. The first seed row is the one with the top
    score, and Cao's method picks later ones by score × distance.
    """
    for number, column_count in enumerate(sizes.tied_score_widths):
        yield factory.make_case(
            f"tied-scores-{number}",
            "Several rows tie for the top score through different frequencies, "
            "and a sum in floating point would break that tie.",
            partial(tied_scores.generate_tied_scores, column_count=column_count),
        )
        yield factory.make_case(
            f"tied-products-{number}",
            "Several rows tie for Cao's product of score and distance through different factors, "
            "and a product in floating point would break that tie.",
            tied_scores.generate_tied_products,  # It chooses its own width.
        )
    for number, column_count in enumerate(sizes.nearly_tied_score_widths):
        yield factory.make_case(
            f"nearly-tied-scores-{number}",
            "One row has the top score by just 1 in a wide table, which rounding errors can hide.",
            partial(tied_scores.generate_nearly_tied_scores, column_count=column_count),
            min_cell_count=column_count,
        )


def _list_stall_cases(factory: CaseFactory, sizes: ShortcutSizes) -> Iterator[Case]:
    """Yield runs with a *stall*: the cost stays level for a while, and then falls again.

    A run is counted in half steps, each of which is one assignment or one update. An item of
    `sizes.stalls` such as (2, "nfph") asks for 2 level half steps in a run that starts by "nfph".
    """
    # A table stalls under only one set of rules for breaking ties, so each set gets its own table.
    variants = product(sizes.stalls, _FIRST_HALF_STEPS_OF_STALLS, _STALL_TIE_RULES)
    for number, ((length, init), first_half_step, ties) in enumerate(variants):
        half_steps = range(first_half_step, first_half_step + length)
        yield factory.make_case(
            f"stall-{number}",
            "Under some tie rules the cost stays level for a while and then falls again, "
            "so a run must not stop just because the cost did not fall.",
            partial(stalls.generate_stall, level_half_steps=half_steps, ties=ties, init=init),
        )


def _make_slow_fall_case(factory: CaseFactory, row_count: int) -> Case:
    return factory.make_case(
        "slow-fall",
        "The cost falls by a tiny share in each iteration, so a tolerance stops the run too early.",
        partial(loop.generate_slow_fall, row_count=row_count),
        min_cell_count=row_count,
    )


def _list_similar_row_cases(factory: CaseFactory, sizes: ShortcutSizes) -> Iterator[Case]:
    """Yield tables with different rows that are so alike that a weak hash takes them for equal.

    There is a case for each size of table and each `start`, which names a choice of k and of the
    starting modes. The hashes collide only for particular integer codes. `spell_in_order` sends
    code 7 as "000007", so a program that numbers the sorted values arrives at the same codes.
    """
    for table_size, start in product(sizes.similar_row_tables, similar_rows.STARTS):
        yield factory.make_case(
            f"similar-rows-{table_size.column_count}-{start}",
            "Some rows differ in only one cell, or in a way that a weak hash or packed key misses.",
            partial(similar_rows.generate_similar_rows, size=table_size, start=start),
            spelling=spell_in_order,
            min_cell_count=table_size.min_cell_count,
        )


def _list_key_collision_cases(factory: CaseFactory, sizes: ShortcutSizes) -> Iterator[Case]:
    """Yield tables with too many different values or rows to give each row a short key of its own.

    For example, the rows (0, 10) and (1, 0) both get the key 10 if their cells are read as digits
    in base 10. A "carries" table has such a pair for each base below its `value_count`.
    """
    for value_count in sizes.carry_value_counts:
        yield factory.make_case(
            f"carries-{value_count}",
            "Some rows get the same key if their cells are taken as digits in too small a base.",
            partial(similar_rows.generate_carrying_rows, value_count=value_count),
            spelling=spell_in_order,  # The texts sort as the codes do, so the digits are kept.
            min_cell_count=value_count,
        )
    if sizes.distinct_row_count > 0:  # Only the larger suites have this case.
        yield factory.make_case_of_shape(
            "distinct-rows",
            "The table has so many different rows that some share a 32-bit hash.",
            similar_rows.generate_many_distinct_rows,
            Shape(sizes.distinct_row_count, column_count=5, k=4),
        )


def _list_similar_mode_cases(factory: CaseFactory, sizes: ShortcutSizes) -> Iterator[Case]:
    """Yield wide runs whose modes change only in their first, middle or last columns."""
    for column_count in sizes.similar_mode_widths:
        generate = partial(similar_rows.generate_similar_modes, column_count=column_count)
        for part, share_before in (("first", 0.0), ("middle", 0.4), ("last", 1.0)):
            yield factory.make_case(
                f"similar-modes-{column_count}-{part}",
                f"The modes are wide and change only in a few of their {part} columns, "
                "which a packed key or a weak hash may miss.",
                partial(generate, share_before=share_before),
                min_cell_count=column_count,
            )


def _list_near_tie_cases(factory: CaseFactory, sizes: ShortcutSizes) -> Iterator[Case]:
    """Yield wide tables in which two modes, or two candidates for a seed, nearly tie."""
    for threshold in sizes.near_tie_thresholds:
        yield factory.make_case(
            f"near-ties-distance-{threshold}",
            f"Distances above {threshold:,} differ by just 1, which 16-bit floats can lose.",
            partial(near_ties.generate_long_distances, threshold=threshold),
            min_cell_count=threshold,
        )
        yield factory.make_case(
            f"near-ties-matches-{threshold}",
            f"Match counts above {threshold:,} differ by just 1, which 16-bit floats can lose.",
            partial(near_ties.generate_long_matches, threshold=threshold),
            min_cell_count=threshold,
        )


def _list_table_edits(factory: CaseFactory, row_count: int, column_count: int) -> Iterator[Case]:
    """Yield a series of cases on a table of this size, each of which is a small edit of the last.

    Each step of the series has a request in integer codes, and a phrase that says what changed.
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
