"""Large cases in which a few rows, columns or clusters decide the result."""

from dataclasses import replace
from itertools import pairwise
from math import log2
from typing import cast

from refkmodes.oracle.cases import tables
from refkmodes.oracle.cases.chance import Chance, Shape
from refkmodes.oracle.cases.drafts import Draft, scattered, started
from refkmodes.oracle.cases.repair import forced, with_lone_seeds
from refkmodes.result import Trace

_LARGE_FACTOR = 48
_WIDE_ENOUGH = 8  # columns; below this, the table is too tall to afford a core that runs long


def hidden_run(chance: Chance, shape: Shape) -> Draft:
    """A small forced run among rows that never move, and clusters and columns that never change."""
    core = _core(chance, shape.m, min(shape.k - 1, 4))
    modes, width = core.modes or [], len(core.rows[0])
    n, m = max(shape.n, len(core.rows) + 2 * shape.k), max(shape.m, width)
    spare = max(map(max, core.rows + modes)) + 1  # no row of the core comes near a quiet mode
    columns, quiet_cells = chance.places(m, width), chance.cells(m - width, 3)
    rows, modes, quiet = (
        [scattered(x, columns, quiet_cells) for x in table]
        for table in (
            _last_movers_first(core),
            modes,
            [[spare + l] * width for l in range(max(shape.k - core.k, 1))],
        )
    )
    hay = quiet + chance.choices(quiet, k=n - len(rows) - len(quiet))
    k = core.k + len(quiet)
    return Draft(
        scattered(rows, chance.places(n, len(rows)), hay),
        k,
        "given",
        modes=scattered(modes, chance.places(k, core.k), quiet),
    )


def magnified_run(chance: Chance, shape: Shape) -> Draft:
    """A small forced run with every row and column many times over. Rows move in crowds."""
    core = _core(chance, shape.m, min(shape.k, 6))
    width = len(core.rows[0])
    columns = list(range(width)) * _times(shape.m / width)
    if chance.random() < 0.5:
        columns.sort()
    rows, modes = ([[x[j] for j in columns] for x in t] for t in (core.rows, core.modes or []))
    times = _times(shape.n / len(rows))
    crowd = [x for x in rows for _ in range(times)]
    return Draft(
        chance.shuffled(crowd) if chance.random() < 0.5 else crowd, core.k, "given", modes=modes
    )


def lone_seeds(chance: Chance, shape: Shape) -> Draft:
    """The only top scorer and the only farthest rows, each ahead by little."""
    n, m, k = shape.n, max(shape.m, 10), min(shape.k, 6)
    if chance.random() < 0.5:
        edges = min(m, chance.randint(n.bit_length() + 2, 40))
        rows = tables.knife_edge(chance, n, edges, m - edges, k).rows
    else:
        rows = chance.choice((tables.noisy, tables.separated))(chance, Shape(n, m, k)).rows
    draft = started(chance, rows, k, chance.choice(("nfph", "nfph", "bfph")))
    draft, seeds = with_lone_seeds(chance, draft)
    first = chance.randrange(min(2, len(seeds)))  # the seed that gets the most telling place
    seeds.insert(0, seeds.pop(first))
    others = sorted(set(range(n)) - set(seeds))
    return draft.reordered(scattered(seeds, chance.places(n, len(seeds)), others))


def magnified_seeds(chance: Chance, shape: Shape) -> Draft:
    """Lone seeds with every column many times over, which multiplies each score and distance."""
    core = lone_seeds(chance, Shape(shape.n, 16, shape.k))
    times = _times(shape.m / len(core.rows[0]))
    return replace(core, rows=[x * times for x in core.rows])


def _times(ratio: float) -> int:
    """A large factor is a power of two, which makes every count wrap to 0 in a narrow type."""
    return 2 ** round(log2(ratio)) if ratio > _LARGE_FACTOR else max(round(ratio), 1)


def _core(chance: Chance, m: int, k: int) -> Draft:
    """A small run with no tie, of about m columns and at most k clusters."""
    kind = chance.randrange(3) if m >= _WIDE_ENOUGH else 0
    if kind == 1:
        return tables.dominoes(chance)
    shape = Shape(
        chance.randint(16, 40), min(m, chance.randint(6, 12)), chance.randint(2, max(k, 2))
    )
    return forced(tables.gradual if kind else tables.noisy, chance, shape).given()


def _last_movers_first(core: Draft) -> list[list[int]]:
    steps = cast(Trace, core.run(trace=True).trace).steps
    last_move = [0] * len(core.rows)
    for number, (before, after) in enumerate(pairwise(steps)):
        for i, (was, now) in enumerate(zip(before.labels, after.labels, strict=True)):
            last_move[i] = number if was != now else last_move[i]
    return [core.rows[i] for i in sorted(range(len(core.rows)), key=lambda i: -last_move[i])]
