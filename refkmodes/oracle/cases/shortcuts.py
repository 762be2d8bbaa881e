"""List the families of cases that each expose one shortcut which fast code is tempted to take.

The shortcuts are floating-point scores, keys in place of rows, half-precision counts, stopping by
the cost, and caching between requests. Each generator's module explains how its tables do it.
"""

from collections.abc import Callable, Iterator
from functools import cache, partial
from itertools import product

from refkmodes.oracle.cases.case import Case, Message, Shape
from refkmodes.oracle.cases.case_factory import CaseFactory
from refkmodes.oracle.cases.coded_request import CodedRequest
from refkmodes.oracle.cases.generators import (
    loop,
    near_ties,
    series,
    similar_rows,
    stalls,
    tied_scores,
)
from refkmodes.oracle.cases.sizes import ShortcutSizes
from refkmodes.oracle.cases.spelling import spell_request
from refkmodes.paper.ties import ALL_TIES

# A stall depends on how ties between clusters and values are broken, but not ties between rows.
_STALL_TIE_RULES = [ties for ties in ALL_TIES if ties.row == "first"]
# A stall begins with an update or with an assignment, after the cost has fallen for an iteration.
_FIRST_LEVEL_HALF_STEPS = (3, 4)


def list_cases(factory: CaseFactory, sizes: ShortcutSizes) -> Iterator[Case]:
    """Yield the cases of all these families, at the given sizes."""
    yield from _list_tied_score_cases(factory, sizes)
    yield from _list_stall_cases(factory, sizes)
    yield from _list_similar_row_cases(factory, sizes)
    yield from _list_near_tie_cases(factory, sizes)
    for row_count in sizes.series_row_counts:
        yield from _list_series(factory, row_count)


def _list_tied_score_cases(factory: CaseFactory, sizes: ShortcutSizes) -> Iterator[Case]:
    """Yield tables whose candidates for a seed tie exactly, or nearly, by different frequencies."""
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
            tied_scores.generate_tied_products,
        )
    for number, column_count in enumerate(sizes.nearly_tied_score_widths):
        yield factory.make_case(
            f"nearly-tied-scores-{number}",
            "One row has the top score by just 1 in a wide table, which rounding errors can hide.",
            partial(tied_scores.generate_nearly_tied_scores, column_count=column_count),
            min_cell_count=column_count,
        )


def _list_stall_cases(factory: CaseFactory, sizes: ShortcutSizes) -> Iterator[Case]:
    """Yield runs whose cost stays level for a while, and one whose cost falls very slowly."""
    purpose = (
        "Under some tie rules the cost stays level for a while and then falls again, "
        "so a run must not stop just because the cost did not fall."
    )
    variants = product(sizes.stalls, _FIRST_LEVEL_HALF_STEPS, _STALL_TIE_RULES)
    for number, ((length, init), first_half_step, ties) in enumerate(variants):
        stall = stalls.Stall(range(first_half_step, first_half_step + length), ties)
        generate = partial(stalls.generate_stall, stall=stall, init=init)
        yield factory.make_case(f"stall-{number}", purpose, generate)

    yield factory.make_case(
        "slow-fall",
        "The cost falls by a tiny share in each iteration, so a tolerance stops the run too early.",
        partial(loop.generate_slow_fall, row_count=sizes.slow_fall_row_count),
        min_cell_count=sizes.slow_fall_row_count,
    )


def _list_similar_row_cases(factory: CaseFactory, sizes: ShortcutSizes) -> Iterator[Case]:
    """Yield tables of rows that a key may confuse, with few clusters and with one for each row."""
    purpose = "Some rows differ in only one cell, or in a way that a weak hash or packed key misses"
    for column_count, value_count in sizes.similar_row_tables:
        name = f"similar-rows-{column_count}"
        generate = partial(
            similar_rows.generate_similar_rows, column_count=column_count, value_count=value_count
        )
        yield factory.make_case(
            name, f"{purpose}.", partial(generate, k=3), min_cell_count=column_count
        )
        yield factory.make_case(
            f"{name}-all",
            f"{purpose}, and k is the number of distinct rows.",
            partial(generate, k=None),
            min_cell_count=column_count,
        )
    if sizes.distinct_row_count:
        yield factory.make_case_of_shape(
            "distinct-rows",
            "The table has so many different rows that some share a 32-bit hash.",
            similar_rows.generate_many_distinct_rows,
            Shape(sizes.distinct_row_count, column_count=5, k=4),
        )


def _list_near_tie_cases(factory: CaseFactory, sizes: ShortcutSizes) -> Iterator[Case]:
    """Yield wide tables in which two modes, or two candidates for a seed, nearly tie."""
    for threshold in sizes.near_tie_thresholds:
        yield factory.make_case(
            f"near-ties-distance-{threshold}",
            f"Distances above {threshold:,} differ by just 1, which a short float cannot show.",
            partial(near_ties.generate_long_distances, threshold=threshold),
            min_cell_count=threshold,
        )
        yield factory.make_case(
            f"near-ties-matches-{threshold}",
            f"Match counts above {threshold:,} differ by just 1, which a short float cannot show.",
            partial(near_ties.generate_long_matches, threshold=threshold),
            min_cell_count=threshold,
        )


def _list_series(factory: CaseFactory, row_count: int) -> Iterator[Case]:
    """Yield cases that must be asked in this order, since each is a small edit of the last."""
    name = f"series-{row_count}"

    @cache
    def generate_all() -> list[CodedRequest]:
        return series.generate_series(factory.make_rng(name), row_count)

    for index, change in enumerate(series.CHANGES):
        yield Case(
            factory.full_name(f"{name}-{index}"),
            f"This request {change}, to test for a cache or other state that is left over.",
            partial(_spell_one_of, generate_all, index),
            min_cell_count=row_count * series.COLUMN_COUNT,
        )


def _spell_one_of(generate_all: Callable[[], list[CodedRequest]], index: int) -> Message:
    return spell_request(generate_all()[index])
