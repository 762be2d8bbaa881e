"""The four size classes of generated cases: how large their tables are, and how many there are.

The figures are a budget. They keep `quick` within 5 seconds and `standard` within 30.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from refkmodes.oracle.cases.case import Shape
from refkmodes.oracle.cases.coded_request import Generator
from refkmodes.oracle.cases.generators import enlarged, narrow_leads, values

SMALLEST_SHAPE = Shape(24, 5, 2)  # the small random cases cover what is smaller


class ExtremeCase(NamedTuple):
    """A case beyond the limits of its size class, which only its own generator builds cheaply."""

    name: str
    generate: Generator
    shape: Shape


class SizeClass(NamedTuple):
    """The sizes and numbers of the generated cases whose names begin with `name`."""

    name: str
    # Each general family is asked at some random shapes within these two limits,
    # and then at each of the fixed shapes.
    largest_shape: Shape
    max_work: int
    random_shape_count: int
    fixed_shapes: Sequence[Shape]

    short_run_count: int  # small runs without ties, which cost little and show the slightest slip
    value_counts: Sequence[int]  # one case has columns with each of these numbers of values
    cases_per_confusable_kind: int
    trading_row_count: int  # of the table whose first and last rows trade clusters
    extreme_cases: Sequence[ExtremeCase] = ()
    identifier_count: int = 0  # distinct values in the case for colliding hashes; 0 for no case
    chain_lengths: Sequence[int] = ()  # one run takes each of these numbers of iterations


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
    short_run_count=6,
    value_counts=_list_around_powers_of_two(range(1, 6)),
    cases_per_confusable_kind=2,
    trading_row_count=10,
)

MEDIUM = SizeClass(
    "medium",
    largest_shape=Shape(2_000, 200, 40),
    max_work=120_000,
    random_shape_count=8,
    fixed_shapes=(),
    short_run_count=60,
    value_counts=_list_around_powers_of_two(range(6, 11)),
    cases_per_confusable_kind=4,
    trading_row_count=1_000,
)

LARGE = SizeClass(
    "large",
    largest_shape=Shape(30_000, 700, 140),
    max_work=900_000,
    random_shape_count=3,
    fixed_shapes=(Shape(30_000, 6, 3), Shape(150, 700, 4), Shape(900, 12, 140)),
    short_run_count=0,
    value_counts=(*_list_around_powers_of_two((11, 12)), 2**16, 2**16 + 1),
    cases_per_confusable_kind=0,
    trading_row_count=24_000,
    # Row indexes and counts pass 16 bits. Labels and distances pass 8 bits.
    extreme_cases=(
        ExtremeCase("hidden", enlarged.generate_padded_run, Shape(70_000, 6, 3)),
        ExtremeCase("hidden-cluster", enlarged.generate_padded_run, Shape(700, 8, 270)),
        ExtremeCase("magnified", enlarged.generate_repeated_run, Shape(160_000, 5, 2)),
        ExtremeCase("magnified-column-0", enlarged.generate_repeated_run, Shape(20, 3_500, 4)),
        ExtremeCase("magnified-column-1", enlarged.generate_repeated_run, Shape(20, 3_500, 4)),
        ExtremeCase("magnified-column-2", enlarged.generate_repeated_run, Shape(20, 3_500, 4)),
        ExtremeCase("lone-seeds", narrow_leads.generate_unique_seeds, Shape(70_000, 10, 2)),
    ),
    identifier_count=200_000,  # a 32-bit hash collides about 5 times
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
    short_run_count=600,
    value_counts=_list_around_powers_of_two(range(1, 18)),
    cases_per_confusable_kind=20,
    trading_row_count=200_000,
    # Scores and costs pass the 24 bits of a float. Column indexes and distances pass 16 bits.
    extreme_cases=(
        ExtremeCase("scores", narrow_leads.generate_close_scores, Shape(140_001, 262, 2)),
        ExtremeCase("cost", values.generate_high_cost, Shape(70_000, 260, 2)),
        ExtremeCase("hidden-column", enlarged.generate_padded_run, Shape(40, 66_000, 3)),
        ExtremeCase("magnified-column", enlarged.generate_repeated_run, Shape(20, 140_000, 3)),
        ExtremeCase("magnified-seeds", enlarged.generate_repeated_seeding, Shape(16, 130_000, 5)),
        ExtremeCase("magnified", enlarged.generate_repeated_run, Shape(1_100_000, 6, 2)),
    ),
    identifier_count=700_000,  # a 32-bit hash collides about 57 times
    chain_lengths=(270, 520),  # past a counter of 8 bits, and the usual caps of 300 and 500
)
