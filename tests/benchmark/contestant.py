"""One package in a process of its own, so that its time and memory are its own.

python -m tests.benchmark.contestant NAME FILE K          from CSV to labels
python -m tests.benchmark.contestant NAME FILE K serve    one timed fit for each line of input
"""

import csv
import json
import sys
import time

PEERS = ["kmodes", "kluster-fudge", "FasterKModes"]


def fit(name, x, k, best=False):
    """(labels, cost) from one start of its own. The `best` is a peer's default, and our swaps."""
    once = {} if best else {"n_init": 1}
    if name == "refkmodes":
        from refkmodes import KModes

        model = KModes(k, swaps=100 if best else 0).fit(x)
        return model.labels_, model.cost_
    if name == "kmodes":
        from kmodes.kmodes import KModes

        model = KModes(k, random_state=0, **once).fit(x)
        return model.labels_, model.cost_
    if name == "kluster-fudge":
        from kluster_fudge import KModes

        model = KModes(k, **once)
        model.fit(x)
        return model.labels, model.cost_
    from FasterKModes import FasterKModes

    x = as_codes(x) if hasattr(x, "columns") else x  # it takes nothing else
    model = FasterKModes(k, random_state=0, print_log=False, **once)
    model.fit(x)
    return model.predict(x), model.best_cost


def as_codes(frame):
    import numpy

    return numpy.stack(
        [c.factorize(sort=True)[0].astype("uint8") for _, c in frame.items()], axis=1
    )


def serve(name, path, k):
    import pandas

    frame = pandas.read_csv(path, dtype=str, keep_default_na=False)
    inputs = {"frame": frame, "array": as_codes(frame)}
    for task in map(str.strip, sys.stdin):
        began = time.perf_counter()
        _, cost = fit(name, inputs.get(task, inputs["array"]), k, task == "best")
        print(json.dumps([time.perf_counter() - began, int(cost)]), flush=True)


def from_file(name, path, k):
    """By the csv module, since importing pandas would cost a peer more than it saves."""
    import numpy

    with open(path, newline="") as file:
        columns = list(zip(*list(csv.reader(file))[1:], strict=True))
    ranks = [{a: code for code, a in enumerate(sorted(set(column)))} for column in columns]
    codes = [list(map(rank.get, column)) for rank, column in zip(ranks, columns, strict=True)]
    labels, cost = fit(name, numpy.array(codes, dtype="uint8").T.copy(), k)
    print(json.dumps({"labels": list(map(int, labels)), "cost": int(cost)}))


if __name__ == "__main__":
    (serve if sys.argv[4:] else from_file)(*sys.argv[1:3], int(sys.argv[3]))
