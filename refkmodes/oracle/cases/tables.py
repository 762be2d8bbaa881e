"""Kinds of table. None is made for one known fault."""

from collections.abc import Callable

from refkmodes.oracle.cases import recipes
from refkmodes.oracle.cases.chance import Chance, Shape
from refkmodes.oracle.cases.drafts import Draft, Row, started

Maker = Callable[[Chance, Shape], Draft]

_TRIES = 4  # for a run in which rows move
_CELLS_OF_PAIRS = 30_000
_SHORTEST_PATH = 24  # columns, so that the modes have room to creep


def moving(make: Maker, chance: Chance, shape: Shape) -> Draft:
    """One whose second assignment differs from its first, if a few tries find it."""
    for _ in range(_TRIES):
        draft = make(chance, shape)
        if not draft.run(max_iter=1).converged:
            break
    return draft


def noisy(chance: Chance, shape: Shape) -> Draft:
    """Blurred copies of centres, of which there may be more or fewer than clusters."""
    n, m, k = shape
    most = chance.size(2, max(4, min(n // k // 2, 300)))
    sizes = [most if chance.random() < 0.5 else chance.size(2, min(most, 6)) for _ in range(m)]
    count = max(2, round(k * chance.choice((0.5, 1, 1, 2))))
    centres = [[chance.randrange(size) for size in sizes] for _ in range(count)]
    noise, draw = chance.uniform(0.35, 0.85), chance.random
    shares = [draw() ** 2 + 0.1 for _ in centres]
    rows = [
        [int(draw() * size) if draw() < noise else a for a, size in zip(z, sizes, strict=True)]
        for z in chance.choices(centres, shares, k=n)
    ]
    return started(chance, _sometimes_sorted(chance, rows), k)


def separated(chance: Chance, shape: Shape) -> Draft:
    """Tight groups far apart, and some rows that are part one group and part another."""
    n, m, k = shape
    values = chance.size(2, 40)
    centres = [chance.cells(m, values) for _ in range(k + chance.randint(0, k))]
    rows = []
    for _ in range(n):
        cut = chance.randint(m // 3, m - m // 3) if chance.random() < 0.25 else m
        row = chance.choice(centres)[:cut] + chance.choice(centres)[cut:]
        rows.append(_nicked(chance, row, values, 1 + m // 16))
    return started(chance, _sometimes_sorted(chance, rows), k)


def gradual(chance: Chance, shape: Shape) -> Draft:
    """Rows along a path that changes one cell at a time.

    The modes creep along it for many iterations, and distances add up exactly, so a bound by
    the triangle inequality has no slack.
    """
    m = max(shape.m, _SHORTEST_PATH)
    k = min(shape.k, m // 7)
    n = max(8 * k, min(shape.n, shape.work // (k * (m + 10))))
    values = chance.size(2, 9)
    path = [chance.cells(m, values)]
    for j in chance.sample(range(m), m):
        path.append(list(path[-1]))
        path[-1][j] = (path[-1][j] + chance.randrange(1, values)) % values
    skew, nicks = chance.uniform(0.7, 1.4), chance.choice((0, 1, 1 + m // 20))
    places = chance.sample(range(m), k) + [int(chance.random() ** skew * m) for _ in range(n - k)]
    rows = _sometimes_sorted(chance, [_nicked(chance, path[t], values, nicks) for t in places])
    if chance.random() < 0.2:
        return started(chance, rows, k)
    # All from one end, so that they have far to go.
    bunched = [path[t] for t in sorted(places[:k] + places[k::2])[:: max(1, n // (8 * k))]]
    draft = started(chance, rows, k, "given")
    modes = list(map(list, dict.fromkeys(map(tuple, bunched + path))))[: draft.k]
    return Draft(rows, draft.k, "given", modes=chance.sample(modes, draft.k))


def foreign_start(chance: Chance, shape: Shape) -> Draft:
    """Columns that just fill a power of two, and starting modes with values beyond them.

    There are no groups in the rows, so the result hangs on the first assignment.
    """
    n, m, k = shape
    values, share = (
        chance.choice([v for v in (2, 2, 3, 4, 4, 8, 16) if 2 * v <= n]),
        chance.uniform(0.1, 0.4),
    )
    columns = [chance.shuffled(i % values for i in range(n)) for _ in range(m)]
    draft = started(chance, list(map(list, zip(*columns, strict=True))), k, "bfph").given()
    beyond = chance.choice(((values,), (values,), (-1, values, values + 1)))
    modes = [
        [chance.choice(beyond) if chance.random() < share else a for a in z]
        for z in draft.modes or ()
    ]
    return Draft(draft.rows, draft.k, "given", modes=modes)


def dominoes(chance: Chance) -> Draft:
    """The spec's `chain` in disguise: a long run with no tie, in which two rows move at a time."""
    steps = chance.randint(3, 7)
    order = chance.sample(range(2 * steps + 4), 2 * steps + 4)
    words = ["a", "b", "p", *map(str, range(2 * steps))]
    codes = {
        j: dict(zip(words, chance.sample(range(len(words)), len(words)), strict=True))
        for j in order
    }
    rows, modes = (
        chance.sample([[codes[j][x[j]] for j in order] for x in table], len(table))
        for table in (recipes.chain(steps), recipes.chain_start(steps))
    )
    return Draft(rows, 2, "given", modes=modes)


def crossing(chance: Chance, n: int) -> Draft:
    """The first rows and the last trade clusters in the second assignment, with no tie.

    Either crowd would turn its new cluster's mode so that the other stays. So the end shows whether
    a mode changed during an assignment, after each row or each batch of them, in either direction.
    """
    first, last = [0, 0, 1, 2, 2], [0, 0, 0, 3, 3]
    stayers, start = [[1, 1, 0, 0, 0], [2, 2, 1, 1, 1]], [[1, 1, 0, 2, 2], [2, 2, 1, 3, 3]]
    tenth = n // 10
    rows = [first] * 2 * tenth + chance.shuffled(stayers * 3 * tenth) + [last] * 2 * tenth
    return Draft(rows, 2, "given", modes=chance.shuffled(start))


def every_pair(chance: Chance, values: int) -> Draft:
    """Columns of exactly this many values, each of which meets the modes' values.

    The modes take the least and the greatest value, and as many others as there is room for.
    """
    k = chance.randint(2, 4) if values < 2000 else 2
    width = max(2, min(max(values, 24), _CELLS_OF_PAIRS // (k * values)))
    order = [0, values - 1, *chance.sample(range(values), min(values, k * width))]
    centres = [[order[(l * width + j) % len(order)] for j in range(width)] for l in range(k)]
    marks = [[l % values] * (1 if values > 2000 else 2 + width // values) for l in range(k)]
    rows: list[Row] = []
    typical: list[Row] = []
    for centre, mark in list(zip(centres, marks, strict=True))[:: -1 if values < 2000 else 1]:
        typical += [centre + mark] * 3
        if values < 2000 or not rows:
            columns = [chance.shuffled(range(values)) for _ in centre]
            rows += [[*x, *mark] for x in zip(*columns, strict=True)]
    # A program may number values as it meets them, so the modes' values come first or last.
    if chance.random() < 0.5:
        return started(chance, typical + chance.shuffled(rows), k)
    return started(chance, chance.shuffled(rows) + typical, k, "nfph")


def knife_edge(chance: Chance, n: int, edges: int, constant: int, k: int) -> Draft:
    """Scores that differ by one: on each of the `edges`, one value leads by a single row."""
    columns = [_even_split(chance, n, 0) for _ in range(edges)]
    return Draft([[0] * constant + list(x) for x in zip(*columns, strict=True)], k)


def sharpened(chance: Chance, draft: Draft) -> Draft:
    """With more columns, on which each final cluster's mode leads by one row.

    Then a single row that is counted twice or not at all, wherever it is, changes a mode.
    """
    draft = draft.given()
    labels, edges = draft.run().labels, chance.randint(6, 14)
    added = {}
    for l in sorted(set(labels)):
        columns = [_even_split(chance, labels.count(l), 3 * l) for _ in range(edges)]
        added[l] = zip(*columns, strict=True)
    rows = [[*x, *next(added[l])] for x, l in zip(draft.rows, labels, strict=True)]
    return Draft(rows, draft.k, "given", modes=[z + [-1] * edges for z in draft.modes or ()])


def identifiers(chance: Chance, n: int) -> Draft:
    """No value of the first column comes twice, so any two that merge lower the cost."""
    return started(chance, [[i, int(i % 1000 == 7)] for i in range(n)], 2, "nfph")


def unlike(chance: Chance, n: int, m: int) -> Draft:
    """Nearly every cell is a mismatch, for the greatest cost that the size allows."""
    patterns = [chance.cells(m, 61) for _ in range(997)]
    return started(chance, chance.choices(patterns, k=n), 2, "bfph")


def easy(chance: Chance, k: int) -> Draft:
    """Three tight groups for each cluster, so that nearly any start fills all k.

    Columns come in blocks of unequal width, which makes ties rare, and no two rows are equal.
    """
    widths = chance.sample(range(1, 12), 8)
    groups = [chance.cells(len(widths), 4) for _ in range(3 * k)]
    kinds = [z for z in groups for _ in range(chance.randint(1, 3))]
    chance.shuffle(kinds)
    rows = [
        [i, *(a for a, width in zip(z, widths, strict=True) for _ in range(width))]
        for i, z in enumerate(kinds)
    ]
    draft = started(chance, rows, k, chance.choice(("nfph", "bfph")))
    return draft.given() if chance.random() < 1 / 3 else draft


def _even_split(chance: Chance, n: int, base: int) -> list[int]:
    more, fewer = chance.sample((base, base + 1), 2)
    half = (n - 1) // 2
    return chance.shuffled([more] * (half + 1) + [fewer] * half + [base + 2] * (n - 2 * half - 1))


def _nicked(chance: Chance, row: Row, values: int, most: int) -> Row:
    row = list(row)
    for j in chance.cells(chance.randint(0, most), len(row)):
        row[j] = chance.randrange(values)
    return row


def _sometimes_sorted(chance: Chance, rows: list[Row]) -> list[Row]:
    """In sorted rows the moves bunch together, and a sample of the first rows misleads."""
    return sorted(rows) if chance.random() < 0.25 else rows
