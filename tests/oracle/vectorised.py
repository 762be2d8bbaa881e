"""A correct k-modes in numpy. Tests put a bug into it by replacing a piece of its source."""

import numpy as np

from tests.plain import Plain


def encode(rows, start_modes):
    """Return the rows and the starting modes in codes, and each column's values by their code."""
    domains = []
    table = np.empty((len(rows), len(rows[0])), dtype=np.int64)
    modes = np.empty((len(start_modes), len(rows[0])), dtype=np.int64)
    for j, column in enumerate(zip(*rows, strict=True)):
        start_values = [mode[j] for mode in start_modes]
        domain = sorted({*column, *start_values})
        code = {value: index for index, value in enumerate(domain)}
        table[:, j] = [code[value] for value in column]
        modes[:, j] = [code[value] for value in start_values]
        domains.append(domain)
    return table, modes, domains


def distances(table, mode):
    return (table != mode).sum(axis=1)


def pick_seeds(table, k, first):
    if first is None:
        scores = sum(np.bincount(column)[column] for column in table.T)
        first = int(scores.argmax())
    seeds = [first]
    nearest = distances(table, table[first])
    while len(seeds) < k:
        seeds.append(int(nearest.argmax()))
        nearest = np.minimum(nearest, distances(table, table[seeds[-1]]))
    return seeds


def commonest(codes):
    counts = np.bincount(codes)
    return len(counts) - 1 - counts[::-1].argmax()


def assign(table, modes, labels):
    matrix = np.stack([distances(table, mode) for mode in modes], axis=1)
    return matrix.argmin(axis=1), matrix.min(axis=1).sum()


def update(table, labels, modes):
    modes = modes.copy()
    for label in range(len(modes)):
        members = table[labels == label]
        if len(members):
            modes[label] = [commonest(column) for column in members.T]
    return modes


def cluster(rows, k, init="nfph", first=None):
    Plain().check(rows, k, init, first)
    table, modes, domains = encode(rows, [] if isinstance(init, str) else init)
    seeds = None
    if isinstance(init, str):
        seeds = pick_seeds(table, k, first)
        modes = table[seeds]
    labels, cost = assign(table, modes, None)
    for _ in range(10_000):
        old_labels, _old_cost = labels, cost
        modes = update(table, labels, modes)
        labels, cost = assign(table, modes, labels)
        if (labels == old_labels).all():
            break
    values = [[domains[j][code] for j, code in enumerate(mode)] for mode in modes]
    return {"labels": labels, "modes": values, "cost": cost, "seeds": seeds}
