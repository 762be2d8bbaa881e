"""The findings of docs/peers.md. Needs `pip install ".[peers]"` and a C compiler.

python -m tests.peers.survey [FOLDER_WITH_THE_UCI_TABLES]
"""

import subprocess
import sys
from importlib.metadata import version

import numpy

from refkmodes import Ties, cluster, verify
from refkmodes.oracle.cases.recipes import planted
from refkmodes.oracle.conformance.shrink import shrink
from tests.examples import mushroom
from tests.peers.adapters import FITS, adapter, coded

TABLES = 3000


def conformance(name):
    for level, flags in (("valid", ["--own-seeds"]), ("paper", [])):
        command = [sys.executable, "-m", "tests.peers.adapters", name, *flags]
        runner = [sys.executable, "-m", "refkmodes", "conform", "--timeout", "120"]
        run = subprocess.run([*runner, "--level", level, "--", *command], capture_output=True)
        print(run.stdout.decode().partition("Replay")[0] or run.stderr.decode())


def words(table):
    return " ".join(map("".join, table))


def small_tables(name):
    """How often a result breaks a theorem, and the least input that shrinking finds for it."""
    fit = adapter(name, own_seeds=True)

    def violations(request):
        return verify(request["rows"], **fit(request["rows"], request["k"], "nfph")).violations

    made = (planted(8 + t % 23, 3 + t % 4, 3, 3, 70, t) for t in range(TABLES))
    requests = [{"rows": rows, "k": 2 + t % 3} for t, rows in enumerate(made)]
    failing = [request for request in requests if violations(request)]
    print(f"{len(failing)} of {TABLES} small tables break a theorem, from the package's own seeds")
    shrunk = [shrink(r, lambda r: r["k"] > 1 and bool(violations(r))) for r in failing[:30]]
    if shrunk:
        least = min(shrunk, key=lambda request: len(words(request["rows"])))
        result = fit(least["rows"], least["k"], "nfph")
        print(f"  rows {words(least['rows'])}, k = {least['k']}: labels {result['labels']}, modes")
        print(f"  {words(result['modes'])}. {violations(least)[0]}")


def fasterkmodes_on_large_tables(folder):
    tables = [("planted", planted(50_000, 20, 8, 5, 40, 1), 8)]
    if folder:
        rows = mushroom(folder)
        tables += [("Mushroom", rows, 2), ("Mushroom", rows, 10)]
    for name, rows, k in tables:
        start = [rows[i] for i in cluster(rows, k, max_iter=1).seeds]
        ours = cluster(rows, k, start, ties=Ties(value="least"))
        theirs = adapter("FasterKModes")(rows, k, start)
        same = (list(theirs["labels"]), list(map(tuple, theirs["modes"])), theirs["cost"]) == (
            ours.labels,
            ours.modes,
            ours.cost,
        )
        print(f"{name}, k = {k}: equals value=least from NFPH's seeds: {same}")


def kluster_fudge_predict():
    from kluster_fudge import KModes

    def disagree(x, k, count):
        model = KModes(n_clusters=k, n_init=1, init_method="cao", random_state=0)
        model.fit(x)
        return list(model.labels[-count:]) != list(model.predict(x[-count:]))

    wrong = sum(disagree(coded(planted(30, 5, 3, 4, 30, t))[0], 3, 3) for t in range(200))
    print(
        f"predict on the last 3 of 30 training rows disagrees with labels on {wrong} of 200 tables"
    )
    print(
        "rows a b, k = 2, predict on b alone disagrees:",
        disagree(numpy.array([["a"], ["b"]]), 2, 1),
    )


def kmodes_labels():
    from kmodes.kmodes import KModes

    print(
        "rows a b a, k = 2: labels_ is", KModes(2).fit(numpy.array([["a"], ["b"], ["a"]])).labels_
    )


if __name__ == "__main__":
    extras = {
        "kmodes": kmodes_labels,
        "kluster-fudge": kluster_fudge_predict,
        "FasterKModes": lambda: fasterkmodes_on_large_tables(sys.argv[1:] and sys.argv[1]),
    }
    for name in FITS:
        print(f"\n== {name} {version(name)}")
        conformance(name)
        small_tables(name)
        extras[name]()
