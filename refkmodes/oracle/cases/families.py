"""The generated cases: each family's purpose, and how large and how many in each suite."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from refkmodes.oracle.cases import alphabets, needles, recipes, tables
from refkmodes.oracle.cases.alphabets import spelt
from refkmodes.oracle.cases.case import Case, Message
from refkmodes.oracle.cases.chance import Chance, Shape
from refkmodes.oracle.cases.drafts import Draft
from refkmodes.oracle.cases.repair import forced
from refkmodes.oracle.cases.tables import Maker, moving

EASY_CASES = 36


class Size(NamedTuple):
    """The limits of the shapes that are drawn, and what the suite adds by hand."""

    most: Shape
    work: int
    each: int  # of each family
    corners: tuple[Shape, ...]  # each family is also asked at each of these
    values: Sequence[int]  # how many a column has, in the tables that hold every pair
    alphabets: int  # cases of each
    short: int  # more small runs with no tie, which cost little and show the slightest slip


def _around(powers: Iterable[int]) -> list[int]:
    return sorted({2**power + side for power in powers for side in (-1, 0, 1)} - {1})


_LEAST = Shape(24, 5, 2)
SIZES = {
    "small": Size(Shape(150, 40, 6), 20_000, 10, (), _around(range(1, 6)), 2, 6),
    "medium": Size(Shape(2_000, 200, 40), 120_000, 8, (), _around(range(6, 11)), 4, 60),
    "large": Size(
        Shape(30_000, 700, 140),
        900_000,
        3,
        (Shape(30_000, 6, 3), Shape(150, 700, 4), Shape(900, 12, 140)),
        (*_around((11, 12)), 2**16, 2**16 + 1),
        0,
        0,
    ),
    "huge": Size(
        Shape(150_000, 2_500, 600),
        6_000_000,
        9,
        (
            Shape(135_000, 8, 3),
            Shape(1_500, 270, 70),
            Shape(3_000, 14, 520),
            Shape(40, 4_200, 3),
        ),
        _around(range(1, 18)),
        20,
        600,
    ),
}


def _any_table(chance: Chance, shape: Shape) -> Draft:
    return chance.choice((tables.noisy, tables.noisy, tables.separated, tables.gradual))(
        chance, shape
    )


def _sharp(chance: Chance, shape: Shape) -> Draft:
    return tables.sharpened(chance, moving(_any_table, chance, shape))


_FAMILIES: dict[str, tuple[Maker, str]] = {
    "noisy": (partial(moving, tables.noisy), "Many rows move in a noisy table."),
    "separated": (partial(moving, tables.separated), "Tight groups, and rows between them."),
    "gradual": (partial(forced, tables.gradual), "The modes creep along a path."),
    "forced": (partial(forced, _any_table), "Rows move, with the ties taken out."),
    "sharp": (_sharp, "Some values of each mode lead by a single row."),
    "hidden": (needles.hidden_run, "A few rows move in a table that is otherwise still."),
    "magnified": (needles.magnified_run, "Copies of rows move together."),
    "lone-seeds": (needles.lone_seeds, "Each seed has no rival, and leads by little."),
}
# At sizes that no drawn shape reaches, because they are cheap only in these forms.
_EXTREMES: dict[str, dict[str, Callable[[Chance], Draft]]] = {
    "large": {
        "hidden": lambda chance: needles.hidden_run(chance, Shape(70_000, 6, 3)),
        "hidden-cluster": lambda chance: needles.hidden_run(chance, Shape(700, 8, 270)),
        "magnified": lambda chance: needles.magnified_run(chance, Shape(160_000, 5, 2)),
        **{
            f"magnified-column-{number}": lambda chance: needles.magnified_run(
                chance, Shape(20, 3_500, 4)
            )
            for number in range(3)
        },
        "lone-seeds": lambda chance: needles.lone_seeds(chance, Shape(70_000, 10, 2)),
    },
    "huge": {
        "scores": lambda chance: tables.knife_edge(chance, 140_001, 12, 250, 2),
        "cost": lambda chance: tables.unlike(chance, 70_000, 260),
        "hidden-column": lambda chance: needles.hidden_run(chance, Shape(40, 66_000, 3)),
        "magnified-column": lambda chance: needles.magnified_run(chance, Shape(20, 140_000, 3)),
        "magnified-seeds": lambda chance: needles.magnified_seeds(chance, Shape(16, 130_000, 5)),
        "magnified": lambda chance: needles.magnified_run(chance, Shape(1_100_000, 6, 2)),
    },
}
_IDENTIFIERS = {"large": 200_000, "huge": 700_000}  # 32-bit hashes collide about 5 and 57 times
_CROSSINGS = {"small": 10, "medium": 1_000, "large": 24_000, "huge": 200_000}
_CHAINS = {"huge": (270, 520)}


def easy_cases(seed: int) -> Iterator[Case]:
    for number in range(EASY_CASES):
        make = partial(tables.easy, k=(2, 3, 3, 4, 4, 5)[number % 6])
        yield _case(f"easy-{number}", "Any k-modes finds k clusters here.", seed, make, easy=True)


def generated(size_name: str, seed: int) -> Iterator[Case]:
    size = SIZES[size_name]
    for number, corner in enumerate([None] * size.each + list(size.corners)):
        for family, (maker, purpose) in _FAMILIES.items():
            make = partial(_drawn, maker, size, corner)
            yield _case(f"{size_name}-{family}-{number}", purpose, seed, make)
    for number in range(size.short):
        make = partial(_short, (tables.foreign_start, tables.gradual, tables.noisy)[number % 3])
        yield _case(
            f"{size_name}-short-{number}", "A small run, with the ties taken out.", seed, make
        )
    for values in size.values:
        purpose = f"Columns of {values} values, each of which meets the modes' values."
        make = partial(tables.every_pair, values=values)
        yield _case(f"{size_name}-values-{values}", purpose, seed, make, alphabets.in_order)
    for number in range(size.alphabets):
        for kind in (*alphabets.CONFUSABLE, *alphabets.LONG):
            name = f"{size_name}-{kind.replace(' ', '-')}-{number}"
            purpose = f"An ordinary run, in values that are easy to confuse: {kind}."
            yield Case(name, purpose, partial(_respelt, f"{seed} {name}", kind, number))
    for name, extreme in _EXTREMES.get(size_name, {}).items():
        purpose = "Counts, sums or indexes outgrow a narrow type."
        yield _case(f"{size_name}-extreme-{name}", purpose, seed, extreme)
    purpose = "The end depends on when the modes are updated."
    make = partial(tables.crossing, n=_CROSSINGS[size_name])
    yield _case(f"{size_name}-crossing", purpose, seed, make)
    if size_name in _IDENTIFIERS:
        purpose = "So many values that a short hash cannot tell them all apart."
        make = partial(tables.identifiers, n=_IDENTIFIERS[size_name])
        yield _case(f"{size_name}-identifiers", purpose, seed, make, alphabets.scrambled)
    for steps in _CHAINS.get(size_name, ()):
        yield Case(f"chain-{steps}", f"A run of {steps} iterations.", partial(_chain, steps))


def _case(
    name: str,
    purpose: str,
    seed: int,
    make: Callable[[Chance], Draft],
    spelling: Callable[[], alphabets.Spelling] = alphabets.plain,
    easy: bool = False,
) -> Case:
    # Each has draws of its own, so that one can be made without the others.
    return Case(name, purpose, lambda: spelt(make(Chance(f"{seed} {name}")), spelling), easy)


def _drawn(maker: Maker, size: Size, corner: Shape | None, chance: Chance) -> Draft:
    return maker(chance, corner or chance.shape(_LEAST, size.most, size.work))


def _short(maker: Maker, chance: Chance) -> Draft:
    return forced(
        maker, chance, Shape(chance.randint(24, 70), chance.randint(5, 20), chance.randint(2, 5))
    )


def _respelt(seed: str, kind: str, number: int) -> Message:
    """By turns without ties, where any slip shows, and with them, where the order matters."""
    chance = Chance(seed)
    shape = Shape(chance.randint(16, 40), chance.randint(4, 10), chance.randint(2, 4))
    draft = (moving if number % 2 else forced)(tables.noisy, chance, shape)
    return spelt(draft, alphabets.confusable(chance, kind))


def _chain(steps: int) -> Message:
    modes = recipes.chain_start(steps)
    return {"op": "cluster", "rows": recipes.chain(steps), "k": 2, "init": "given", "modes": modes}
