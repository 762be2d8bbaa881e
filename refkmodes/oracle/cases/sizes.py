"""The four size classes of generated cases: how large their tables are, and how many there are.

The figures are a budget. They keep `quick` within 5 seconds and `standard` within 30. Columns with
tens of thousands of values are only in the huge class, since code that keeps a set of rows for each
value needs gigabytes for them.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from refkmodes.oracle.cases.case import Shape
from refkmodes.oracle.cases.coded_request import TableGenerator
from refkmodes.oracle.cases.generators.enlarged import (
    generate_padded_run,
    generate_repeated_run,
    generate_wide_seeding,
)
from refkmodes.oracle.cases.generators.narrow_leads import (
    generate_close_scores,
    generate_unique_seeds,
)
from refkmodes.oracle.cases.generators.similar_rows import TableSize
from refkmodes.oracle.cases.generators.values import generate_high_cost
from refkmodes.oracle.cases.sampler import Sampler

_SMALLEST_SHAPE = Shape(24, 5, 2)  # the small random cases cover what is smaller

# What the extreme cases overflow.
_LABELS = "labels do not fit in 8 bits"
_DISTANCES = "distances do not fit in 8 bits"
_ROW_INDEXES = "row indexes do not fit in 16 bits"
_COUNTS = "counts of rows do not fit in 16 bits"
_COLUMNS = "column indexes and distances do not fit in 16 bits"
_SUMS = "a 32-bit float cannot hold its scores or its cost exactly"


class ExtremeCase(NamedTuple):
    """A case beyond the limits of its size class, which only its own generator builds cheaply."""

    name: str
    generate: TableGenerator
    shape: Shape
    what_overflows: str  # completes the sentence "The table is so large that ..."


class ShortcutSizes(NamedTuple):
    """The sizes of the cases that the module `shortcuts` lists. Each entry gives a few cases."""

    tied_score_column_counts: Sequence[int]  # Each way of rounding errs at some of them.
    nearly_tied_score_column_counts: Sequence[int]
    stall_lengths_and_inits: Sequence[tuple[int, str]]  # the lengths are in half steps
    slow_fall_row_count: int
    similar_row_table_sizes: Sequence[TableSize]
    similar_mode_column_counts: Sequence[int]
    colliding_pair_value_counts: Sequence[int]  # each exposes the hash multipliers below it
    near_tie_thresholds: Sequence[int]  # the counts up to which some short float is exact
    series_row_and_column_counts: Sequence[tuple[int, int]]
    distinct_row_count: int = 0  # rows in the case for colliding row hashes; 0 for no case


class SizeClass(NamedTuple):
    """The sizes and numbers of the generated cases whose names begin with `name`."""

    name: str
    # Each general family is asked at some random shapes within these two limits,
    # and then at each of the fixed shapes.
    largest_shape: Shape
    max_work: int
    random_shape_count: int
    fixed_shapes: Sequence[Shape]

    small_tie_free_case_count: int  # these cost little, and show the slightest slip
    value_counts: Sequence[int]  # one case has columns with each of these numbers of values
    cases_per_confusable_kind: int
    crossing_row_count: int  # of the table whose first and last rows cross to the other cluster
    shortcuts: ShortcutSizes
    extreme_cases: Sequence[ExtremeCase] = ()
    identifier_count: int = 0  # distinct values in the case for colliding hashes; 0 for no case
    chain_iteration_counts: Sequence[int] = ()  # one case needs each of these numbers of iterations

    def draw_shape(self, rng: Sampler) -> Shape:
        """Return a random shape within this size class's limits."""
        return rng.draw_shape(_SMALLEST_SHAPE, self.largest_shape, self.max_work)


def _list_around_powers_of_two(exponents: Iterable[int]) -> list[int]:
    """Return 2ⁿ − 1, 2ⁿ and 2ⁿ + 1 for each exponent n, in order and without the number 1."""
    numbers = set()
    for exponent in exponents:
        numbers |= {2**exponent - 1, 2**exponent, 2**exponent + 1}
    return sorted(numbers - {1})


SMALL = SizeClass(
    "small",
    largest_shape=Shape(150, 40, 6),
    max_work=20_000,
    random_shape_count=10,
    fixed_shapes=(),
    small_tie_free_case_count=6,
    value_counts=_list_around_powers_of_two(range(1, 6)),
    cases_per_confusable_kind=2,
    crossing_row_count=10,
    shortcuts=ShortcutSizes(
        tied_score_column_counts=(2, 2, 2, 3, 3, 3, 4, 4, 5, 9),
        nearly_tied_score_column_counts=(300,),
        stall_lengths_and_inits=((2, "given"), (2, "nfph"), (2, "cao")),
        slow_fall_row_count=100,
        # The first three need just over 64 bits a row. The last defeats polynomial hashes of 32.
        similar_row_table_sizes=(
            TableSize(22, 8),
            TableSize(33, 4),
            TableSize(65, 2),
            TableSize(140, 3),
        ),
        similar_mode_column_counts=(150,),
        colliding_pair_value_counts=(40,),
        near_tie_thresholds=(256, 2_048),
        series_row_and_column_counts=((80, 17),),
    ),
)

MEDIUM = SizeClass(
    "medium",
    largest_shape=Shape(2_000, 200, 40),
    max_work=120_000,
    random_shape_count=8,
    fixed_shapes=(),
    small_tie_free_case_count=60,
    value_counts=_list_around_powers_of_two(range(6, 11)),
    cases_per_confusable_kind=4,
    crossing_row_count=1_000,
    shortcuts=ShortcutSizes(
        tied_score_column_counts=(2, 2, 3, 3, 4, 4, 5, 6, 9, 17) * 3,
        nearly_tied_score_column_counts=(900,),
        stall_lengths_and_inits=(
            # A program's own start meets only some of these stalls, so there are many.
            *((2, "given"), (2, "nfph"), (2, "bfph")) * 5,
            *((1, "given"), (1, "nfph"), (4, "given"), (4, "nfph"), (6, "bfph")),
        ),
        slow_fall_row_count=1_000,
        # Most just fill or just overflow a key of 32, 64 or 128 bits.
        similar_row_table_sizes=(
            TableSize(9, 16),
            TableSize(11, 8),
            TableSize(17, 16),
            TableSize(32, 2),
            TableSize(33, 2),
            TableSize(41, 3),
            TableSize(64, 2),
            TableSize(129, 2),
            TableSize(300, 4),
            TableSize(1_030, 2),  # This defeats polynomial hashes of 64 bits.
            TableSize(70, 4, copies=20),
        ),
        similar_mode_column_counts=(600,),
        colliding_pair_value_counts=(),
        near_tie_thresholds=(),
        series_row_and_column_counts=((40, 150), (400, 18)),
    ),
)

LARGE = SizeClass(
    "large",
    largest_shape=Shape(30_000, 700, 140),
    max_work=900_000,
    random_shape_count=3,
    fixed_shapes=(Shape(30_000, 6, 3), Shape(150, 700, 4), Shape(900, 12, 140)),
    small_tie_free_case_count=0,
    value_counts=(2_048, 2_049, 4_097),  # few, because some programs take seconds for each
    cases_per_confusable_kind=0,
    crossing_row_count=24_000,
    shortcuts=ShortcutSizes(
        tied_score_column_counts=(),
        nearly_tied_score_column_counts=(),
        stall_lengths_and_inits=(),
        slow_fall_row_count=10_000,
        similar_row_table_sizes=(TableSize(2_100, 4), TableSize(66, 2, copies=100)),
        similar_mode_column_counts=(),
        colliding_pair_value_counts=(260,),
        near_tie_thresholds=(4_096,),
        series_row_and_column_counts=((2_500, 17),),
        distinct_row_count=180_000,  # a 32-bit hash collides about 4 times
    ),
    extreme_cases=(
        ExtremeCase("hidden", generate_padded_run, Shape(70_000, 6, 3), _ROW_INDEXES),
        ExtremeCase("hidden-cluster", generate_padded_run, Shape(700, 8, 270), _LABELS),
        ExtremeCase("magnified", generate_repeated_run, Shape(160_000, 5, 2), _COUNTS),
        ExtremeCase("magnified-column-0", generate_repeated_run, Shape(20, 3_500, 4), _DISTANCES),
        ExtremeCase("magnified-column-1", generate_repeated_run, Shape(20, 3_500, 4), _DISTANCES),
        ExtremeCase("magnified-column-2", generate_repeated_run, Shape(20, 3_500, 4), _DISTANCES),
        ExtremeCase("lone-seeds", generate_unique_seeds, Shape(70_000, 10, 2), _ROW_INDEXES),
    ),
)

HUGE = SizeClass(
    "huge",
    largest_shape=Shape(150_000, 2_500, 600),
    max_work=6_000_000,
    random_shape_count=9,
    fixed_shapes=(
        Shape(135_000, 8, 3),
        Shape(1_500, 270, 70),
        Shape(3_000, 14, 520),
        Shape(40, 4_200, 3),
    ),
    small_tie_free_case_count=600,
    value_counts=_list_around_powers_of_two(range(1, 18)),
    cases_per_confusable_kind=20,
    crossing_row_count=200_000,
    shortcuts=ShortcutSizes(
        tied_score_column_counts=(2, 3, 4, 5, 8, 17, 33, 130) * 10,
        nearly_tied_score_column_counts=(6_000, 12_000, 24_000),
        stall_lengths_and_inits=(
            (3, "nfph"),
            (5, "given"),
            (8, "nfph"),
            (10, "given"),
            (20, "nfph"),
        ),
        slow_fall_row_count=400_000,
        similar_row_table_sizes=(
            TableSize(9, 256),
            TableSize(520, 16),
            TableSize(8_300, 3),
            TableSize(130, 2, copies=1_000),
        ),
        similar_mode_column_counts=(9_000,),
        colliding_pair_value_counts=(520,),
        near_tie_thresholds=(8_192, 32_768),
        series_row_and_column_counts=((20_000, 17), (50, 2_100)),
        distinct_row_count=500_000,  # a 32-bit hash collides about 29 times
    ),
    extreme_cases=(
        ExtremeCase("scores", generate_close_scores, Shape(140_001, 262, 2), _SUMS),
        ExtremeCase("cost", generate_high_cost, Shape(70_000, 260, 2), _SUMS),
        ExtremeCase("hidden-column", generate_padded_run, Shape(40, 66_000, 3), _COLUMNS),
        ExtremeCase("magnified-column", generate_repeated_run, Shape(20, 140_000, 3), _COLUMNS),
        ExtremeCase("magnified-seeds", generate_wide_seeding, Shape(16, 130_000, 5), _COLUMNS),
        ExtremeCase("magnified", generate_repeated_run, Shape(1_100_000, 6, 2), _COUNTS),
    ),
    identifier_count=700_000,  # a 32-bit hash collides about 57 times
    chain_iteration_counts=(270, 520),  # past 8 bits, and past the usual caps of 300 and 500
)
