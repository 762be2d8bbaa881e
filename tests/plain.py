"""A second k-modes, written from the spec with nothing from the package.

Tests use it as an independent route to expected values. Each step is a method, so a subclass can
get one of them wrong, or break ties in a way of its own.
"""

from collections import Counter, defaultdict
from fractions import Fraction
from hashlib import sha256
from itertools import count
from math import inf
from operator import eq, getitem


class Plain:
    """The batch loop with the seedings of the spec. Call it as `refkmodes.cluster` is called."""

    def __init__(self, ties="first,lowest,greatest"):
        row, cluster, value = str(ties).split(",")
        self.tie_breakers = {
            "row": min if row == "first" else max,
            "cluster": min if cluster == "lowest" else max,
            "value": max if value == "greatest" else min,
        }

    def __call__(self, rows, k, init="nfph", first=None, max_iter=None):
        self.check(rows, k, init, first)
        if not isinstance(init, str):
            return self.loop(rows, [list(mode) for mode in init], max_iter)
        seeds = self.seeding(rows, k, init, first)
        start_modes = [list(rows[seed]) for seed in seeds]
        return self.loop(rows, start_modes, max_iter) | {"seeds": seeds}

    def check(self, rows, k, init, first):
        """Raise ValueError for the input that the INPUT clause calls an error."""
        has_modes = not isinstance(init, str)
        widths = {len(row) for row in rows}
        if has_modes:
            widths |= {len(mode) for mode in init}
        if not rows or not rows[0] or len(widths) != 1:
            raise ValueError("not a table")
        if not 1 <= k <= len(set(map(tuple, rows))) or (has_modes and len(init) != k):
            raise ValueError("bad k")
        if first is not None and (init != "bfph" or not 0 <= first < len(rows)):
            raise ValueError("bad first")

    def choose(self, kind, options, current=None):
        """Break a tie between rows, clusters or values. `current` is the choice so far, if any."""
        return self.tie_breakers[kind](options)

    def distance(self, row, mode):
        return list(map(eq, row, mode)).count(False)

    def count(self, values):
        return dict(Counter(values))

    def cost(self, rows, labels, modes):
        pairs = zip(rows, labels, strict=True)
        return sum(self.distance(row, modes[label]) for row, label in pairs)

    # Seeding

    def seeding(self, rows, k, init, first):
        """Return the indexes of the k seed rows that the method `init` picks."""
        if init == "cao":
            return self.cao(rows, k)
        if init == "huang":
            return self.huang(rows, k, draws(0))
        if init == "nfph":
            return self.seeds(rows, k, self.top_scorer(rows))
        return self.seeds(rows, k, first or 0)

    def scores(self, rows):
        frequencies = [self.count(column) for column in zip(*rows, strict=True)]
        return [sum(map(getitem, frequencies, row)) for row in rows]

    def best_row(self, merits):
        """Return the index of a row with the greatest merit, given one merit for each row."""
        greatest = max(merits)
        best = [index for index, merit in enumerate(merits) if merit == greatest]
        return self.choose("row", best)

    def top_scorer(self, rows):
        return self.best_row(self.scores(rows))

    def seeds(self, rows, k, first):
        """Return k farthest-point seeds, starting from the row with the index `first`."""
        seeds = [first]
        distances_by_row = [[] for _ in rows]
        while len(seeds) < k:
            for row, distances in zip(rows, distances_by_row, strict=True):
                distances.append(self.distance(row, rows[seeds[-1]]))
            seeds.append(self.best_row(list(map(self.distance_to_seeds, distances_by_row))))
        return seeds

    def distance_to_seeds(self, distances):
        """Combine a row's distances to each of the seeds into one."""
        return min(distances)

    def cao(self, rows, k):
        """Return Cao's seeds, with the densities as fractions and every product taken anew."""
        cell_count = len(rows) * len(rows[0])
        densities = [Fraction(score, cell_count) for score in self.scores(rows)]
        seeds = [self.best_row(densities)]
        while len(seeds) < k:
            merits = []
            for row, density in zip(rows, densities, strict=True):
                merits.append(min(density * self.distance(row, rows[seed]) for seed in seeds))
            seeds.append(self.best_row(merits))
        return seeds

    def huang(self, rows, k, stream):
        """Return Huang's seeds: each is the unused row nearest to values drawn from `stream`."""
        seeds = []
        while len(seeds) < k:
            drawn = [rows[next(stream) % len(rows)][column] for column in range(len(rows[0]))]
            taken = [rows[seed] for seed in seeds]
            merits = [-inf if row in taken else -self.distance(row, drawn) for row in rows]
            seeds.append(self.best_row(merits))
        return seeds

    # The loop

    def label(self, row, modes, current=None):
        """Return the label of a nearest mode. `current` is the row's label so far, if any."""
        distances = [self.distance(row, mode) for mode in modes]
        least = min(distances)
        nearest = [label for label, distance in enumerate(distances) if distance == least]
        return self.choose("cluster", nearest, current)

    def assign(self, rows, modes, previous_labels=None):
        pairs = zip(rows, previous_labels or [None] * len(rows), strict=True)
        return [self.label(row, modes, current) for row, current in pairs]

    def value(self, column, current):
        """Return a most frequent value of a cluster's column. `current` is the mode's so far."""
        counts = self.count(column)
        greatest = max(counts.values())
        commonest = [value for value in counts if counts[value] == greatest]
        return self.choose("value", commonest, current)

    def mode(self, members, old_mode):
        if not members:
            return list(old_mode)
        return list(map(self.value, zip(*members, strict=True), old_mode))

    def update(self, rows, labels, modes):
        clusters = group_rows(rows, labels, len(modes))
        return list(map(self.mode, clusters, modes))

    def loop(self, rows, modes, max_iter=None):
        """Alternate from these modes until the labels repeat, or for `max_iter` iterations."""
        labels = self.assign(rows, modes)
        iterations = 0
        converged = False
        while not converged and iterations != max_iter:
            modes = self.update(rows, labels, modes)
            previous_labels, labels = labels, self.assign(rows, modes, labels)
            converged = labels == previous_labels
            iterations += 1
        return self.result(rows, labels, modes) | {"iterations": iterations, "converged": converged}

    def result(self, rows, labels, modes):
        return {"labels": labels, "modes": modes, "cost": self.cost(rows, labels, modes)}


def group_rows(rows, labels, k):
    """Return the rows of each of the k clusters."""
    clusters = defaultdict(list)
    for row, label in zip(rows, labels, strict=True):
        clusters[label].append(row)
    return [clusters[label] for label in range(k)]


class Online(Plain):
    """Huang's scheme, in which the modes follow each row as it moves."""

    def loop(self, rows, modes, max_iter=None):
        labels, modes, counts = self.opening(rows, modes)
        moved = True
        while moved:
            moved = False
            for index, row in enumerate(rows):
                old, new = labels[index], self.label(row, modes)
                if old == new:
                    continue
                moved = True
                labels[index] = new
                self.recount(row, counts[new], modes[new], change=1)
                if old is not None:
                    self.recount(row, counts[old], modes[old], change=-1)
        return self.result(rows, labels, modes)

    def opening(self, rows, modes):
        """Return the labels, the modes, and each cluster's value counts, before the first pass."""
        counts = [[{} for _ in mode] for mode in modes]
        return [None] * len(rows), modes, counts

    def recount(self, row, counts_by_column, mode, change):
        """Add a row to a cluster (`change` is 1) or remove it (-1), and mend the mode in place."""
        for column, (value, counts) in enumerate(zip(row, counts_by_column, strict=True)):
            counts[value] = counts.get(value, 0) + change
            overtakes_the_mode = counts[value] > counts.get(mode[column], 0)
            weakens_the_mode = change < 0 and value == mode[column]
            if overtakes_the_mode or weakens_the_mode:
                _, mode[column] = max(zip(counts.values(), counts, strict=True))


class OnlineLater(Online):
    """Online updates as most packages have them: one batch assignment and update come first."""

    def opening(self, rows, modes):
        labels = self.assign(rows, modes)
        columns = range(len(rows[0]))
        counts = []
        for members in group_rows(rows, labels, len(modes)):
            counts.append([self.count(row[column] for row in members) for column in columns])
        return labels, self.update(rows, labels, modes), counts


def draws(seed):
    """Yield SplitMix64's draws in closed form: draw t mixes the seed plus t times the constant."""
    mask = (1 << 64) - 1
    for number in count(1):
        state = (seed + number * 0x9E3779B97F4A7C15) & mask
        for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB), (31, 1)):
            state = ((state ^ (state >> shift)) * factor) & mask
        yield state


class Stepping(Plain):
    """Plain, except that it returns its steps as well."""

    def __call__(self, *arguments, **options):
        self.steps = []
        return super().__call__(*arguments, **options) | {"steps": self.steps}

    def assign(self, rows, modes, previous_labels=None):
        labels = super().assign(rows, modes, previous_labels)
        self.steps.append({"modes": modes, "labels": labels})
        return labels


# For each call, by its hash: the tie-breakers that an earlier run needed, and its result.
_EARLIER_RUNS = defaultdict(list)


class Sharing(Plain):
    """Plain, except that it saves time by reusing the runs of instances with other tie rules.

    A run can be reused if the rules agree on every kind of tie that it met.
    """

    def __init__(self, ties):
        super().__init__(ties)
        self.used_tie_breakers = {}

    def __call__(self, *arguments, **options):
        earlier_runs = _EARLIER_RUNS[sha256(ascii((arguments, options)).encode()).digest()]
        for used_tie_breakers, result in earlier_runs:
            if used_tie_breakers.items() <= self.tie_breakers.items():
                return result
        self.used_tie_breakers = {}
        result = super().__call__(*arguments, **options)
        earlier_runs.append((dict(self.used_tie_breakers), result))
        return result

    def choose(self, kind, options, current=None):
        if len(options) > 1:
            self.used_tie_breakers[kind] = self.tie_breakers[kind]
        return super().choose(kind, options)
