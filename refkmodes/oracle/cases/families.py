"""List the generated cases, by giving each generator its names, its purpose and its sizes.

A family is the set of cases that one generator makes. A case draws its random numbers from the
suite's random seed and its own name, so it can be built without building any other.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import cycle
from typing import NamedTuple

from refkmodes.oracle.cases import spelling
from refkmodes.oracle.cases.case import Case, Message, Shape
from refkmodes.oracle.cases.coded_request import CodedRequest, Generator
from refkmodes.oracle.cases.generators import enlarged, groups, loop, narrow_leads, values
from refkmodes.oracle.cases.sampler import Sampler
from refkmodes.oracle.cases.sizes import SMALLEST_SHAPE, SizeClass
from refkmodes.oracle.cases.tie_removal import generate_with_moving_rows, generate_without_ties
from refkmodes.paper.splitmix import splitmix64

_EASY_CASE_KS = (2, 3, 3, 4, 4, 5) * 6  # the spec's CLUSTERS clause names 36 easy tables
# A generator may round the rows and the columns down, but never to below this share of the cells.
_MIN_SHARE_OF_CELLS = 1 / 3


class Family(NamedTuple):
    """A generator, with the word that names its cases and the sentence that explains them."""

    name: str
    generate: Generator
    purpose: str


# These are asked at every shape of every size class.
_GENERAL_FAMILIES = (
    Family(
        "noisy",
        partial(generate_with_moving_rows, groups.generate_noisy_groups),
        "Many rows move in a noisy table.",
    ),
    Family(
        "separated",
        partial(generate_with_moving_rows, groups.generate_tight_groups),
        "Tight groups, and rows between them.",
    ),
    Family(
        "gradual",
        partial(generate_without_ties, groups.generate_path),
        "The modes creep along a path.",
    ),
    Family(
        "forced",
        partial(generate_without_ties, groups.generate_any_table),
        "Rows move, with the ties taken out.",
    ),
    Family(
        "sharp",
        narrow_leads.generate_narrow_modes,
        "Some values of each mode lead by a single row.",
    ),
    Family(
        "hidden",
        enlarged.generate_padded_run,
        "A few rows move in a table that is otherwise still.",
    ),
    Family(
        "magnified",
        enlarged.generate_repeated_run,
        "Copies of rows move together.",
    ),
    Family(
        "lone-seeds",
        narrow_leads.generate_unique_seeds,
        "Each seed has no rival, and leads by little.",
    ),
)


def list_random_cases(random_seed: int, count: int) -> Iterator[Case]:
    """Yield `count` cases on small random tables, of which the first half are tiny."""
    draws = splitmix64(random_seed)
    purpose = ""
    for number in range(count):
        request = groups.draw_small_request(draws, is_tiny=number < count // 2)
        yield Case(f"random-{number}", purpose, build_request=request.copy)


def list_easy_cases(random_seed: int) -> Iterator[Case]:
    """Yield the cases in which nearly any start fills all k clusters."""
    purpose = "Any k-modes finds k clusters here."
    for number, k in enumerate(_EASY_CASE_KS):
        generate = partial(groups.generate_easy_groups, k=k)
        case = _make_case(f"easy-{number}", purpose, random_seed, generate)
        yield replace(case, is_easy=True)


def list_cases_of_size(size: SizeClass, random_seed: int) -> Iterator[Case]:
    """Yield the cases of all the families in one size class."""
    yield from _list_general_cases(size, random_seed)
    yield from _list_short_runs(size, random_seed)
    yield from _list_value_count_cases(size, random_seed)
    yield from _list_confusable_value_cases(size, random_seed)
    yield from _list_single_cases(size, random_seed)


def _list_general_cases(size: SizeClass, random_seed: int) -> Iterator[Case]:
    """Yield a case of each general family at each random shape, and then at each fixed shape."""
    for number in range(size.random_shape_count):
        for family in _GENERAL_FAMILIES:
            name = f"{size.name}-{family.name}-{number}"
            yield _make_case_of_random_shape(name, family, size, random_seed)
    for number, shape in enumerate(size.fixed_shapes, start=size.random_shape_count):
        for family in _GENERAL_FAMILIES:
            name = f"{size.name}-{family.name}-{number}"
            yield _make_case_of_shape(name, family.purpose, random_seed, family.generate, shape)


def _list_short_runs(size: SizeClass, random_seed: int) -> Iterator[Case]:
    """Yield runs without ties on small tables, taking three kinds of table in turn."""
    purpose = "A small run, with the ties taken out."
    generators = cycle(
        (values.generate_unseen_start_values, groups.generate_path, groups.generate_noisy_groups)
    )
    for number in range(size.short_run_count):
        generate = partial(_generate_short_run, next(generators))
        yield _make_case(f"{size.name}-short-{number}", purpose, random_seed, generate)


def _generate_short_run(generate: Generator, rng: Sampler) -> CodedRequest:
    shape = Shape(rng.randint(24, 70), rng.randint(5, 20), rng.randint(2, 5))
    return generate_without_ties(generate, rng, shape)


def _list_value_count_cases(size: SizeClass, random_seed: int) -> Iterator[Case]:
    """Yield a case for each number of values that the size class wants a column to have."""
    for value_count in size.value_counts:
        name = f"{size.name}-values-{value_count}"
        purpose = f"Columns of {value_count} values, each of which meets the modes' values."
        generate = partial(values.generate_exact_value_count, value_count=value_count)
        case = _make_case(name, purpose, random_seed, generate, spelling.spell_in_order)
        yield replace(case, min_cell_count=value_count)


def _list_confusable_value_cases(size: SizeClass, random_seed: int) -> Iterator[Case]:
    """Yield small runs in values that are easy to confuse, such as "1" and "1.0".

    Every other run has no ties, so that any two values that are merged show. The rest keep their
    ties, which test how the values are ordered.
    """
    for number in range(size.cases_per_confusable_kind):
        for kind in spelling.CONFUSABLE_KINDS:
            name = f"{size.name}-{kind.replace(' ', '-')}-{number}"
            purpose = f"An ordinary run, in values that are easy to confuse: {kind}."
            keep_ties = number % 2 == 1
            build = partial(_build_confusable_request, name, random_seed, kind, keep_ties=keep_ties)
            yield Case(name, purpose, build)


def _build_confusable_request(
    case_name: str, random_seed: int, kind: str, *, keep_ties: bool
) -> Message:
    """Return a request on a small noisy table, in the given kind of confusable values."""
    rng = _make_rng(random_seed, case_name)
    shape = Shape(rng.randint(16, 40), rng.randint(4, 10), rng.randint(2, 4))
    if keep_ties:
        coded = generate_with_moving_rows(groups.generate_noisy_groups, rng, shape)
    else:
        coded = generate_without_ties(groups.generate_noisy_groups, rng, shape)
    return spelling.spell_request_confusably(rng, coded, kind)


def _list_single_cases(size: SizeClass, random_seed: int) -> Iterator[Case]:
    """Yield the cases whose exact sizes the size class lists one by one."""
    purpose = "Counts, sums or indexes outgrow a narrow type."
    for extreme in size.extreme_cases:
        name = f"{size.name}-extreme-{extreme.name}"
        yield _make_case_of_shape(name, purpose, random_seed, extreme.generate, extreme.shape)

    yield _make_case_of_shape(
        f"{size.name}-crossing",
        "The end depends on when the modes are updated.",
        random_seed,
        loop.generate_trading_rows,
        Shape(size.trading_row_count, column_count=5, k=2),
    )
    if size.identifier_count:
        yield _make_case_of_shape(
            f"{size.name}-identifiers",
            "So many values that a short hash cannot tell them all apart.",
            random_seed,
            values.generate_identifiers,
            Shape(size.identifier_count, column_count=2, k=2),
            spelling.spell_as_hash,
        )
    for iterations in size.chain_lengths:
        purpose = f"A run of {iterations} iterations."
        yield Case(f"chain-{iterations}", purpose, partial(loop.build_chain_request, iterations))


def _make_case_of_random_shape(
    name: str, family: Family, size: SizeClass, random_seed: int
) -> Case:
    """Return a case of the family, at a shape that is drawn within the size class's limits."""

    def draw_shape(rng: Sampler) -> Shape:
        return rng.draw_shape(SMALLEST_SHAPE, size.largest_shape, size.max_work)

    def generate(rng: Sampler) -> CodedRequest:
        return family.generate(rng, draw_shape(rng))

    case = _make_case(name, family.purpose, random_seed, generate)
    shape = draw_shape(_make_rng(random_seed, name))  # the same one that `generate` will draw
    return replace(case, min_cell_count=int(shape.cell_count * _MIN_SHARE_OF_CELLS))


def _make_case_of_shape(
    name: str,
    purpose: str,
    random_seed: int,
    generate: Generator,
    shape: Shape,
    spell: spelling.Spelling = str,
) -> Case:
    """Return a case that calls `generate` for this shape, and spells its codes with `spell`."""
    case = _make_case(name, purpose, random_seed, lambda rng: generate(rng, shape), spell)
    return replace(case, min_cell_count=int(shape.cell_count * _MIN_SHARE_OF_CELLS))


def _make_case(
    name: str,
    purpose: str,
    random_seed: int,
    generate: Callable[[Sampler], CodedRequest],
    spell: spelling.Spelling = str,
) -> Case:
    """Return a case that calls `generate` when it is asked, and spells its codes with `spell`."""

    def build_request() -> Message:
        coded = generate(_make_rng(random_seed, name))
        return spelling.spell_request(coded, spell)

    return Case(name, purpose, build_request)


def _make_rng(random_seed: int, case_name: str) -> Sampler:
    return Sampler(f"{random_seed} {case_name}")
