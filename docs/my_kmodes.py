"""A first attempt at k-modes with NFPH seeds. It has two bugs, which a tutorial finds."""

from collections import Counter

from refkmodes.oracle import serve


def distance(row, mode):
    return sum(a != b for a, b in zip(row, mode, strict=True))


def choose_seeds(rows, k):
    counts = [Counter(column) for column in zip(*rows, strict=True)]
    scores = [sum(counts[j][value] for j, value in enumerate(row)) for row in rows]
    seeds = [scores.index(max(scores))]
    distances = [distance(row, rows[seeds[0]]) for row in rows]
    while len(seeds) < k:
        seed = distances.index(max(distances))
        seeds.append(seed)
        for i, row in enumerate(rows):
            distances[i] += distance(row, rows[seed])
    return seeds


def nearest_label(row, modes):
    distances = [distance(row, mode) for mode in modes]
    return distances.index(min(distances))


def most_frequent(values):
    counts = Counter(values)
    return max(counts, key=counts.get)


def cluster(rows, k, init):
    if not 1 <= k <= len(rows):
        raise ValueError("k must be from 1 to the number of rows.")
    seeds = choose_seeds(rows, k)
    modes = [rows[seed] for seed in seeds]
    previous = None
    while True:
        labels = [nearest_label(row, modes) for row in rows]
        cost = sum(distance(row, modes[label]) for row, label in zip(rows, labels, strict=True))
        if cost == previous:
            return {"labels": labels, "modes": modes, "cost": cost, "seeds": seeds}
        previous = cost
        for label in set(labels):
            members = [row for row, own in zip(rows, labels, strict=True) if own == label]
            modes[label] = [most_frequent(column) for column in zip(*members, strict=True)]


if __name__ == "__main__":
    serve(cluster)
