"""Implementations that are legal at the paper level, but choose differently from the reference."""

import random

from tests.plain import Plain, Stepping


class KeepsCurrent(Plain):
    """On a tie, leaves a row in its cluster and a value in its mode."""

    def choose(self, kind, options, current=None):
        return current if current in options else options[0]


class TossesCoins(Plain):
    """Breaks every tie by chance, and gives an empty cluster a random row as its mode."""

    def __init__(self):
        self.random = random.Random(1)

    def choose(self, kind, options, current=None):
        return self.random.choice(options)

    def loop(self, rows, modes, max_iter=None):
        labels = self.assign(rows, modes)
        while True:
            modes = self.update(rows, labels, modes)
            for label in set(range(len(modes))) - set(labels):
                modes[label] = self.random.choice(rows)
            new_labels = self.assign(rows, modes)
            if self.cost(rows, new_labels, modes) == self.cost(rows, labels, modes):
                return self.result(rows, labels, modes)
            labels = new_labels


class DropsEmptyClusters(Stepping):
    """Merges equal starting modes, and drops a cluster that becomes empty."""

    def loop(self, rows, modes, max_iter=None):
        modes = [list(mode) for mode in dict.fromkeys(map(tuple, modes))]
        previous_labels = None
        while (labels := self.assign(rows, modes)) != previous_labels:
            kept = sorted(set(labels))
            previous_labels = [kept.index(label) for label in labels]
            modes = self.update(rows, previous_labels, [modes[label] for label in kept])
        return self.result(rows, labels, modes)


class RefusesEmptyClusters(Plain):
    def mode(self, members, old_mode):
        if not members:
            raise ValueError("a cluster is empty")
        return super().mode(members, old_mode)
