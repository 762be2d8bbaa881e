"""Thin adapters for five k-modes packages. Each takes codes, and is called as `cluster` is.

They lift the cap on iterations where they can, and skip what a package says that it lacks.
Errors for invalid input are not compared.
"""

import json
import subprocess
from pathlib import Path

from tests.plain import Plain

HERE = Path(__file__).parent
CAP = 1000


def as_array(rows):
    import numpy

    return numpy.array(rows, dtype="uint8" if max(map(max, rows)) < 256 else "uint16")


def only_valid(function):
    def adapter(rows, k, init, first=None):
        try:
            Plain().check(rows, k, init, first)
        except ValueError:
            raise NotImplementedError from None
        return function(rows, k, init, first)

    return adapter


def skip_new_values(rows, init):
    """kmodes reads modes as ranks among the data's values. FasterKModes refuses higher codes."""
    for column, wanted in zip(zip(*rows, strict=True), zip(*init, strict=True), strict=True):
        if not set(wanted) <= set(column):
            raise NotImplementedError


@only_valid
def kmodes(rows, k, init, first):
    from kmodes.kmodes import KModes
    from kmodes.util.dissim import matching_dissim
    from kmodes.util.init_methods import init_cao

    x, seeds = as_array(rows), None
    if init == "cao":
        seeds = init_cao(x, k, matching_dissim)  # a fitted model does not keep them
    else:
        skip_new_values(rows, init)
    model = KModes(
        k, init="Cao" if init == "cao" else as_array(init), n_init=1, max_iter=CAP, random_state=0
    )
    model.fit(x)
    labels = model.predict(x) if model.labels_ is None else model.labels_
    return {
        "labels": labels,
        "modes": model.cluster_centroids_,
        "cost": model.cost_,
        "seeds": seeds,
    }


@only_valid
def kluster_fudge(rows, k, init, first):
    from kluster_fudge import KModes

    model = KModes(n_clusters=k, n_init=1, max_iter=CAP, init_method="cao", random_state=0)
    model.fit(as_array(rows))
    return {"labels": model.labels, "modes": model.decoded_centroids, "cost": model.cost_}


@only_valid
def faster_kmodes(rows, k, init, first):
    """It keeps no labels, so they come from `predict`, which obeys THM1 by its nature."""
    from FasterKModes import FasterKModes

    if k < 2:  # its stated least
        raise NotImplementedError
    x, start = as_array(rows), None
    if init != "own":
        skip_new_values(rows, init)
        start = as_array(init).astype(x.dtype)
    model = FasterKModes(k, n_init=1, max_iter=CAP, random_state=0, print_log=False)
    model.fit(x, init_C=start)
    return {"labels": model.predict(x), "modes": model.C, "cost": model.best_cost}


def through(*command, **options):
    """A program that reads "n m k first" and the cells on one line, and answers in JSON."""
    child = subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, **options
    )

    @only_valid
    def adapter(rows, k, init, first):
        cells = (a for x in rows for a in x)
        print(len(rows), len(rows[0]), k, first or 0, *cells, file=child.stdin, flush=True)
        reply = json.loads(child.stdout.readline())
        if "crash" in reply:
            raise RuntimeError(reply["crash"])
        return reply

    return adapter


def npm_kmodes(folder):
    adapter = through("node", HERE / "npm-kmodes.js", cwd=folder)

    def small_only(rows, k, init):
        if len(rows) > 150:  # it recounts a whole cluster for each row that joins
            raise NotImplementedError
        return adapter(rows, k, init)

    return small_only


def weka(jar):
    return through("java", "-cp", jar, HERE / "Weka.java", stderr=subprocess.DEVNULL)
