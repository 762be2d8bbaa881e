"""A second k-modes, written from the spec with nothing from the package.

Tests use it as an independent route to expected values. Each step is a method, so a subclass can
get one of them wrong, or break ties in a way of its own.
"""

from collections import Counter, defaultdict
from fractions import Fraction
from hashlib import sha256
from math import inf
from operator import eq

_RUNS = defaultdict(list)  # by request: the tie rules that a run used, and its result


class Plain:
    def __init__(self, ties="first,lowest,greatest"):
        row, cluster, value = str(ties).split(",")
        self.take = {
            "row": min if row == "first" else max,
            "cluster": min if cluster == "lowest" else max,
            "value": max if value == "greatest" else min,
        }

    def __call__(self, rows, k, init="nfph", first=None, max_iter=None):
        self.check(rows, k, init, first)
        seeds = None
        if isinstance(init, str):
            seeds = self.seeding(rows, k, init, first)
            init = [rows[i] for i in seeds]
        result = self.loop(rows, [list(z) for z in init], max_iter)
        return result if seeds is None else {**result, "seeds": seeds}

    def check(self, rows, k, init, first):
        modes = [] if isinstance(init, str) else init
        if len({len(x) for x in [*rows, *modes]}) != 1 or not rows or not rows[0]:
            raise ValueError("not a table")
        if not 1 <= k <= len(set(map(tuple, rows))) or (modes is init and len(modes) != k):
            raise ValueError("bad k")
        if first is not None and (init != "bfph" or not 0 <= first < len(rows)):
            raise ValueError("bad first")

    def choose(self, kind, options, current=None):
        return self.take[kind](options)

    def distance(self, x, z):
        return list(map(eq, x, z)).count(False)

    def count(self, values):
        return dict(Counter(values))

    def cost(self, rows, labels, modes):
        return sum(self.distance(rows[i], modes[labels[i]]) for i in range(len(rows)))

    def scores(self, rows):
        tables = [self.count(column) for column in zip(*rows, strict=True)]
        return [sum(f[a] for f, a in zip(tables, x, strict=True)) for x in rows]

    def best_row(self, merits):
        top = max(merits)
        return self.choose("row", [i for i in range(len(merits)) if merits[i] == top])

    def top_scorer(self, rows):
        return self.best_row(self.scores(rows))

    def seeding(self, rows, k, init, first):
        if init == "cao":
            return self.cao(rows, k)
        if init == "huang":
            return self.huang(rows, k, draws(0))
        return self.seeds(rows, k, self.top_scorer(rows) if init == "nfph" else first or 0)

    def cao(self, rows, k):
        """With their densities as fractions, and every product taken anew."""
        density = [Fraction(score, len(rows) * len(rows[0])) for score in self.scores(rows)]
        seeds = [self.best_row(density)]
        while len(seeds) < k:
            pairs = zip(rows, density, strict=True)
            merits = [min(d * self.distance(x, rows[s]) for s in seeds) for x, d in pairs]
            seeds.append(self.best_row(merits))
        return seeds

    def huang(self, rows, k, stream):
        seeds = []
        while len(seeds) < k:
            drawn = [rows[next(stream) % len(rows)][j] for j in range(len(rows[0]))]
            taken = [rows[s] for s in seeds]
            merits = [-inf if x in taken else -self.distance(x, drawn) for x in rows]
            seeds.append(self.best_row(merits))
        return seeds

    def seeds(self, rows, k, first):
        seeds, distances = [first], [[] for _ in rows]
        while len(seeds) < k:
            for x, known in zip(rows, distances, strict=True):
                known.append(self.distance(x, rows[seeds[-1]]))
            seeds.append(self.best_row([self.gap(known) for known in distances]))
        return seeds

    def gap(self, distances):
        return min(distances)

    def label(self, x, modes, current=None):
        distances = [self.distance(x, z) for z in modes]
        least = min(distances)
        tied = [l for l in range(len(modes)) if distances[l] == least]
        return self.choose("cluster", tied, current)

    def assign(self, rows, modes, before=None):
        return [self.label(x, modes, before and before[i]) for i, x in enumerate(rows)]

    def mode(self, members, old):
        if not members:
            return list(old)
        return list(map(self.value, zip(*members, strict=True), old))

    def value(self, column, current):
        f = self.count(column)
        top = max(f.values())
        return self.choose("value", [a for a in f if f[a] == top], current)

    def update(self, rows, labels, modes):
        return [
            self.mode([x for x, label in zip(rows, labels, strict=True) if label == l], z)
            for l, z in enumerate(modes)
        ]

    def loop(self, rows, modes, max_iter=None):
        history = [self.assign(rows, modes)]
        converged = False
        while not converged and len(history) - 1 != max_iter:
            modes = self.update(rows, history[-1], modes)
            history.append(self.assign(rows, modes, history[-1]))
            converged = history[-1] == history[-2]
        ending = {"iterations": len(history) - 1, "converged": converged}
        return self.result(rows, history[-1], modes) | ending

    def result(self, rows, labels, modes):
        return {"labels": labels, "modes": modes, "cost": self.cost(rows, labels, modes)}


class Online(Plain):
    """Huang's scheme: the modes follow each row as it moves."""

    def loop(self, rows, modes, max_iter=None):
        labels, modes, counts = self.opening(rows, modes)
        moved = True
        while moved:
            moved = False
            for i, x in enumerate(rows):
                old, labels[i] = labels[i], self.label(x, modes)
                if old != labels[i]:
                    moved = True
                    self.shift(x, counts[labels[i]], modes[labels[i]], 1)
                    if old is not None:
                        self.shift(x, counts[old], modes[old], -1)
        return self.result(rows, labels, modes)

    def opening(self, rows, modes):
        return [None] * len(rows), modes, [[{} for _ in z] for z in modes]

    def shift(self, x, tables, mode, step):
        for j, f in enumerate(tables):
            f[x[j]] = f.get(x[j], 0) + step
            if f[x[j]] > f.get(mode[j], 0) or (step < 0 and x[j] == mode[j]):
                mode[j] = max(f, key=lambda a, f=f: (f[a], a))


class OnlineLater(Online):
    """As most packages have it: one whole assignment and update come first."""

    def opening(self, rows, modes):
        labels = self.assign(rows, modes)
        clusters = [
            [x for x, at in zip(rows, labels, strict=True) if at == l] for l in range(len(modes))
        ]
        counts = [[self.count(x[j] for x in c) for j in range(len(rows[0]))] for c in clusters]
        return labels, self.update(rows, labels, modes), counts


def draws(seed):
    """SplitMix64 in closed form: draw t mixes the seed plus t times the constant."""
    mask = (1 << 64) - 1
    for t in range(1, 1 << 62):
        z = (seed + t * 0x9E3779B97F4A7C15) & mask
        for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB), (31, 1)):
            z = ((z ^ z >> shift) * factor) & mask
        yield z


class Stepping(Plain):
    """Returns its steps as well."""

    def __call__(self, *arguments, **options):
        self.steps = []
        return super().__call__(*arguments, **options) | {"steps": self.steps}

    def assign(self, rows, modes, before=None):
        labels = super().assign(rows, modes, before)
        self.steps.append({"modes": modes, "labels": labels})
        return labels


class Sharing(Plain):
    """Plain, except that rules which agree on each kind of tie that a run meets share that run."""

    def __init__(self, ties):
        super().__init__(ties)
        self.met = {}

    def __call__(self, *arguments, **options):
        known = _RUNS[sha256(ascii((arguments, options)).encode()).digest()]
        for met, result in known:
            if met.items() <= self.take.items():
                return result
        self.met = {}
        result = super().__call__(*arguments, **options)
        known.append((dict(self.met), result))
        return result

    def choose(self, kind, options, current=None):
        if len(options) > 1:
            self.met[kind] = self.take[kind]
        return self.take[kind](options)
