"""Run one k-modes package in a process of its own, so that its time and memory are its own.

Usage:

    python -m tests.benchmark.contestant PACKAGE FILE K          from a CSV file to labels
    python -m tests.benchmark.contestant PACKAGE FILE K serve    a timed fit for each input line

Each function imports what it needs, so that no package pays for another's imports.
"""

import csv
import json
import sys
import time

# One start from a pandas frame of strings, one from an array of codes, and each package's best
# effort from that array: a peer's default number of starts, and 100 swaps for refkmodes.
TASKS = ["frame", "array", "best"]


def fit_refkmodes(table, k, *, best_effort):
    from refkmodes import KModes

    model = KModes(k, swaps=100 if best_effort else 0).fit(table)
    return model.labels_, model.cost_


def fit_kmodes(table, k, *, best_effort):
    from kmodes.kmodes import KModes

    model = KModes(k, random_state=0, **start_options(best_effort)).fit(table)
    return model.labels_, model.cost_


def fit_kluster_fudge(table, k, *, best_effort):
    from kluster_fudge import KModes

    model = KModes(k, **start_options(best_effort))
    model.fit(table)
    return model.labels, model.cost_


def fit_faster_kmodes(table, k, *, best_effort):
    from FasterKModes import FasterKModes

    is_frame = hasattr(table, "columns")
    codes = encode_frame(table) if is_frame else table  # it takes nothing but codes
    model = FasterKModes(k, random_state=0, print_log=False, **start_options(best_effort))
    model.fit(codes)
    return model.predict(codes), model.best_cost


# Each function returns the labels and the cost.
FIT_BY_PACKAGE = {
    "refkmodes": fit_refkmodes,
    "kmodes": fit_kmodes,
    "kluster-fudge": fit_kluster_fudge,
    "FasterKModes": fit_faster_kmodes,
}
PACKAGES = list(FIT_BY_PACKAGE)
PEERS = [package for package in PACKAGES if package != "refkmodes"]


def start_options(best_effort):
    """Return the arguments that give a peer its default number of starts, or else one."""
    return {} if best_effort else {"n_init": 1}


def encode_frame(frame):
    """Return an array in which each value of a frame is replaced by its rank in its column."""
    import numpy

    code_columns = []
    for _, column in frame.items():
        codes, _ = column.factorize(sort=True)
        code_columns.append(codes.astype("uint8"))
    return numpy.stack(code_columns, axis=1)


def serve(package, path, k):
    """For each task named on standard input, fit a CSV file and print the time and cost as JSON."""
    import pandas

    fit = FIT_BY_PACKAGE[package]
    frame = pandas.read_csv(path, dtype=str, keep_default_na=False)
    array = encode_frame(frame)
    for line in sys.stdin:
        task = line.strip()
        table = frame if task == "frame" else array
        began = time.perf_counter()
        _, cost = fit(table, k, best_effort=(task == "best"))
        seconds = time.perf_counter() - began
        print(json.dumps({"seconds": seconds, "cost": int(cost)}), flush=True)


def cluster_file(package, path, k):
    """Read a CSV file, cluster it from one start, and print the labels and cost as JSON.

    The csv module reads it, since importing pandas would cost a peer more time than it saves.
    """
    import numpy

    with open(path, newline="") as file:
        _header, *rows = csv.reader(file)
    code_columns = []
    for column in zip(*rows, strict=True):
        code_by_value = {value: code for code, value in enumerate(sorted(set(column)))}
        code_columns.append(list(map(code_by_value.get, column)))
    array = numpy.array(code_columns, dtype="uint8").T.copy()  # the copy is stored row by row
    labels, cost = FIT_BY_PACKAGE[package](array, k, best_effort=False)
    print(json.dumps({"labels": list(map(int, labels)), "cost": int(cost)}))


def main(package, path, k, mode=None):
    if mode == "serve":
        serve(package, path, int(k))
    else:
        cluster_file(package, path, int(k))


if __name__ == "__main__":
    main(*sys.argv[1:])
