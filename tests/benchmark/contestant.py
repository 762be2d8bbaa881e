"""One implementation in a process of its own, so that its time and memory are its own.

python -m tests.benchmark.contestant NAME FILE K                  from CSV to labels
python -m tests.benchmark.contestant NAME FILE K SEEDS REPEATS    the warm fit alone
"""

import csv
import json
import sys
import time


def prepared(name, rows, k, start):
    """A call that fits and gives (labels, cost). Peers get their integer arrays ready made."""
    if name == "refkmodes":
        from refkmodes import cluster

        return lambda: ((r := cluster(rows, k, start or "nfph")).labels, r.cost)
    if name == "fast_kmodes.py":
        from docs.fast_kmodes import cluster

        return lambda: ((r := cluster(rows, k, start or "nfph"))["labels"], r["cost"])
    from tests.peers.adapters import FITS, coded

    x, modes, _ = coded(rows, start)
    return lambda: FITS[name](x, k, modes.copy() if start else None)[::2]


def main(name, path, k, seeds="[]", repeats="0"):
    with open(path, newline="") as file:
        rows = [list(map(sys.intern, row)) for row in csv.reader(file)][1:]
    fit = prepared(name, rows, int(k), [rows[i] for i in json.loads(seeds)])
    labels, cost = fit()  # this also warms a compiler's cache
    seconds = []
    for _ in range(int(repeats)):
        began = time.perf_counter()
        fit()
        seconds.append(time.perf_counter() - began)
    print(json.dumps({"labels": list(map(int, labels)), "cost": int(cost), "seconds": seconds}))


if __name__ == "__main__":
    main(*sys.argv[1:])
