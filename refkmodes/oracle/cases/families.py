"""List the general families of generated k-modes test cases, with their names and purposes.
A size class says how large the tables are, and how many cases there are.

A family is the set of cases that one generator makes. These families aim at no one kind of bug, or
at the limits of small number types. The module `shortcuts` lists the others.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import cycle
from typing import NamedTuple

from refkmodes.oracle.cases import shortcuts
from refkmodes.oracle.cases.case import Case, Message, Shape
from refkmodes.oracle.cases.case_factory import CaseFactory
from refkmodes.oracle.cases.coded_request import CodedRequest, TableGenerator
from refkmodes.oracle.cases.generators.enlarged import generate_padded_run, generate_repeated_run
from refkmodes.oracle.cases.generators.groups import (
    generate_any_table,
    generate_easy_groups,
    generate_noisy_groups,
    generate_path,
    generate_tight_groups,
)
from refkmodes.oracle.cases.generators.loop import build_chain_request, generate_crossing_rows
from refkmodes.oracle.cases.generators.narrow_leads import (
    generate_narrow_modes,
    generate_unique_seeds,
)
from refkmodes.oracle.cases.generators.values import (
    generate_exact_value_count,
    generate_identifiers,
    generate_unseen_start_values,
)
from refkmodes.oracle.cases.random_requests import draw_small_request
from refkmodes.oracle.cases.recipes import count_cells
from refkmodes.oracle.cases.sampler import Sampler
from refkmodes.oracle.cases.sizes import SizeClass
from refkmodes.oracle.cases.spelling import (
    CONFUSABLE_KINDS,
    spell_as_hash,
    spell_request_confusably,
    spell_zero_padded,
)
from refkmodes.oracle.cases.tie_removal import generate_with_moving_rows, generate_without_ties
from refkmodes.paper.splitmix import splitmix64

_EASY_CASE_KS = (2, 3, 3, 4, 4, 5) * 6  # the spec's CLUSTERS clause names 36 easy tables


class Family(NamedTuple):
    """A generator, with the word that names its cases and the sentence that explains them."""

    name: str
    generate: TableGenerator
    purpose: str


# These are asked at every shape of every size class.
_GENERAL_FAMILIES = (
    Family(
        "noisy",
        partial(generate_with_moving_rows, generate_noisy_groups),
        "The rows form noisy groups that overlap, so many of them change cluster during the run.",
    ),
    Family(
        "separated",
        partial(generate_with_moving_rows, generate_tight_groups),
        "The rows form tight groups, but some begin like one group and end like another.",
    ),
    Family(
        "gradual",
        partial(generate_without_ties, generate_path),
        "The rows lie along a path, on which the modes move a little in each iteration.",
    ),
    Family(
        "forced",
        partial(generate_without_ties, generate_any_table),
        "The table was edited to remove ties, so that the run has only one legal result.",
    ),
    Family(
        "sharp",
        generate_narrow_modes,
        "In some columns a mode's value leads by one row, so a miscounted row changes the mode.",
    ),
    Family(
        "hidden",
        generate_padded_run,
        "Only a few rows ever change cluster, often at an end of the table or at a power of two.",
    ),
    Family(
        "magnified",
        generate_repeated_run,
        "A small table's rows and columns are repeated, which multiplies its counts and distances.",
    ),
    Family(
        "lone-seeds",
        generate_unique_seeds,
        "Each seed row wins narrowly, and often lies at an end of the table or at a power of two.",
    ),
)


def list_random_cases(random_seed: int, count: int) -> Iterator[Case]:
    """Yield `count` cases on small random tables, of which the first half are tiny."""
    draws = splitmix64(random_seed)
    purpose = "The table is small and random."
    for number in range(count):
        request = draw_small_request(draws, is_tiny=number < count // 2)
        yield Case(f"random-{number}", purpose, build_request=request.copy)


def list_easy_cases(random_seed: int) -> Iterator[Case]:
    """Yield the cases in which nearly any start fills all k clusters."""
    factory = CaseFactory("easy", random_seed)
    purpose = "The rows form many tight groups, so nearly any start fills all k clusters."
    for number, k in enumerate(_EASY_CASE_KS):
        case = factory.make_case(str(number), purpose, partial(generate_easy_groups, k=k))
        yield replace(case, is_easy=True)


def list_cases_of_size(size: SizeClass, random_seed: int) -> Iterator[Case]:
    """Yield the generated cases of a size class, such as "small". `random_seed` fixes them all."""
    factory = CaseFactory(size.name, random_seed)
    yield from _list_general_cases(factory, size)
    yield from _list_small_cases_without_ties(factory, size)
    yield from _list_value_count_cases(factory, size)
    yield from _list_confusable_value_cases(factory, size)
    yield from _list_extreme_cases(factory, size)
    yield _make_crossing_case(factory, size.crossing_row_count)  # Rows trade clusters.
    if size.identifier_count > 0:
        yield _make_identifier_case(factory, size.identifier_count)  # A column has no repeats.
    yield from map(_make_chain_case, size.chain_iteration_counts)  # These long runs are not random.
    yield from shortcuts.list_cases(factory, size.shortcuts)  # These expose tricks of fast code.


def _list_general_cases(factory: CaseFactory, size: SizeClass) -> Iterator[Case]:
    """Yield a case of each general family at each random shape, and then at each fixed shape.

    A family is a generator of tables, and a shape is (row_count, column_count, k).
    """
    for number in range(size.random_shape_count):
        for name, generate, purpose in _GENERAL_FAMILIES:
            yield factory.make_case_of_random_shape(
                f"{name}-{number}", purpose, generate, size.draw_shape
            )
    for number, shape in enumerate(size.fixed_shapes, start=size.random_shape_count):
        for name, generate, purpose in _GENERAL_FAMILIES:
            yield factory.make_case_of_shape(f"{name}-{number}", purpose, generate, shape)


def _list_small_cases_without_ties(factory: CaseFactory, size: SizeClass) -> Iterator[Case]:
    """Yield runs without ties on small tables, taking three kinds of table in turn.

    In the first kind, the starting modes hold values that no row has. In the second, the rows lie
    along a path. In the third, they form noisy groups.
    """
    purpose = "This small table was edited to remove ties, so that any slip changes the result."
    generators = cycle((generate_unseen_start_values, generate_path, generate_noisy_groups))
    for number in range(size.small_tie_free_case_count):
        generate = partial(_generate_small_table_without_ties, next(generators))
        yield factory.make_case(f"short-{number}", purpose, generate)


def _generate_small_table_without_ties(generate: TableGenerator, rng: Sampler) -> CodedRequest:
    shape = Shape(
        row_count=rng.randint(24, 70), column_count=rng.randint(5, 20), k=rng.randint(2, 5)
    )
    return generate_without_ties(generate, rng, shape)


def _list_value_count_cases(factory: CaseFactory, size: SizeClass) -> Iterator[Case]:
    """Yield a case for each number of values that the size class wants a column to have."""
    for value_count in size.value_counts:
        yield factory.make_case(
            f"values-{value_count}",
            f"Columns have {value_count:,} different values, which must all stay distinct.",
            partial(generate_exact_value_count, value_count=value_count),
            spelling=spell_zero_padded,  # The values are sent as "000000", "000001" and so on.
            min_cell_count=3 * value_count,  # a row for each value, in at least three columns
        )


def _list_confusable_value_cases(factory: CaseFactory, size: SizeClass) -> Iterator[Case]:
    """Yield small runs in values that are easy to confuse, such as "1" and "1.0".

    The even-numbered cases have no ties, so merging two values changes their only legal result.
    The odd-numbered cases keep their ties, which test how the values are ordered.
    """
    for number in range(size.cases_per_confusable_kind):
        keep_ties = number % 2 == 1
        for kind in CONFUSABLE_KINDS:
            name = f"{kind.replace(' ', '-')}-{number}"
            purpose = f"The values are easy to confuse ({kind}), but must stay distinct."
            build = partial(_build_confusable_request, factory, name, kind, keep_ties=keep_ties)
            yield Case(factory.full_name(name), purpose, build)


def _build_confusable_request(
    factory: CaseFactory, case_name: str, kind: str, *, keep_ties: bool
) -> Message:
    """Return a request on a small noisy table, whose values are easy to confuse.

    `kind` says which values, such as "numerals" for "1" and "1.0". `case_name` selects the random
    numbers. A few tables are tried, to find one in which some row changes cluster during the run.
    If `keep_ties` is False, the table is also edited to remove the ties that its run meets.
    """
    rng = factory.make_rng(case_name)
    shape = Shape(
        row_count=rng.randint(16, 40), column_count=rng.randint(4, 10), k=rng.randint(2, 4)
    )
    if keep_ties:
        coded = generate_with_moving_rows(generate_noisy_groups, rng, shape)
    else:
        coded = generate_without_ties(generate_noisy_groups, rng, shape)
    return spell_request_confusably(rng, coded, kind)


def _list_extreme_cases(factory: CaseFactory, size: SizeClass) -> Iterator[Case]:
    """Yield tables that overflow small integer or float types."""
    for extreme in size.extreme_cases:
        yield factory.make_case_of_shape(
            f"extreme-{extreme.name}",
            f"The table is so large that {extreme.what_overflows}.",
            extreme.generate,
            extreme.shape,
        )


def _make_crossing_case(factory: CaseFactory, row_count: int) -> Case:
    """Return a case in which two groups of rows cross over, each into the other's cluster."""
    return factory.make_case_of_shape(
        "crossing",
        "The result changes if a mode is updated before all the rows have been assigned.",
        generate_crossing_rows,
        Shape(row_count, column_count=5, k=2),
    )


def _make_identifier_case(factory: CaseFactory, identifier_count: int) -> Case:
    """Return a case with a column of identifiers, which are sent as texts without a pattern."""
    return factory.make_case_of_shape(
        "identifiers",
        "One column has so many different values that some share a 32-bit hash.",
        generate_identifiers,
        Shape(row_count=identifier_count, column_count=2, k=2),
        spelling=spell_as_hash,
    )


def _make_chain_case(iteration_count: int) -> Case:
    """Return a case that needs this many iterations. Its table is the same for any random seed."""
    return Case(
        f"chain-{iteration_count}",
        f"The run needs {iteration_count} iterations, so a lower cap on them cuts it short.",
        build_request=partial(build_chain_request, iteration_count),
        min_cell_count=count_cells({"recipe": "chain", "steps": iteration_count}),
    )
