"""Thin adapters for five k-modes packages. Each takes codes, and is called as `cluster` is.

They lift the cap on iterations where they can, and skip what a package says that it lacks.
Errors for invalid input are not compared.
"""

import json
import subprocess
from pathlib import Path

from tests.plain import Plain

HERE = Path(__file__).parent
MAX_ITERATIONS = 1000


def as_array(rows):
    import numpy

    return numpy.array(rows, dtype="uint8" if max(map(max, rows)) < 256 else "uint16")


def skipping_invalid_input(function):
    """Wrap an adapter so that it skips the cases with invalid input."""

    def adapter(rows, k, init, first=None):
        try:
            Plain().check(rows, k, init, first)
        except ValueError:
            raise NotImplementedError from None
        return function(rows, k, init, first)

    return adapter


def skip_if_unseen_values(rows, start_modes):
    """Skip the case if a starting mode holds a value that its column lacks.

    kmodes reads modes as ranks among the data's values, and FasterKModes refuses higher codes.
    """
    for index, column in enumerate(zip(*rows, strict=True)):
        if not {mode[index] for mode in start_modes} <= set(column):
            raise NotImplementedError


@skipping_invalid_input
def kmodes(rows, k, init, first):
    from kmodes.kmodes import KModes
    from kmodes.util.dissim import matching_dissim
    from kmodes.util.init_methods import init_cao

    table = as_array(rows)
    seeds = None
    if init == "cao":
        seeds = init_cao(table, k, matching_dissim)  # a fitted model does not keep them
        start = "Cao"
    else:
        skip_if_unseen_values(rows, init)
        start = as_array(init)
    model = KModes(k, init=start, n_init=1, max_iter=MAX_ITERATIONS, random_state=0)
    model.fit(table)
    labels = model.predict(table) if model.labels_ is None else model.labels_
    return {
        "labels": labels,
        "modes": model.cluster_centroids_,
        "cost": model.cost_,
        "seeds": seeds,
    }


@skipping_invalid_input
def kluster_fudge(rows, k, init, first):
    from kluster_fudge import KModes

    model = KModes(
        n_clusters=k, n_init=1, max_iter=MAX_ITERATIONS, init_method="cao", random_state=0
    )
    model.fit(as_array(rows))
    return {"labels": model.labels, "modes": model.decoded_centroids, "cost": model.cost_}


@skipping_invalid_input
def faster_kmodes(rows, k, init, first):
    """Run FasterKModes. It keeps no labels, so they come from `predict`, and THM1 must hold."""
    from FasterKModes import FasterKModes

    if k < 2:  # its documented minimum
        raise NotImplementedError
    table = as_array(rows)
    start = None
    if init != "own":
        skip_if_unseen_values(rows, init)
        start = as_array(init).astype(table.dtype)
    model = FasterKModes(k, n_init=1, max_iter=MAX_ITERATIONS, random_state=0, print_log=False)
    model.fit(table, init_C=start)
    return {"labels": model.predict(table), "modes": model.C, "cost": model.best_cost}


def adapt_program(*command, **options):
    """Start a program that reads "n m k first" and the cells on a line, and answers in JSON."""
    child = subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, **options
    )

    @skipping_invalid_input
    def adapter(rows, k, init, first):
        cells = (value for row in rows for value in row)
        print(len(rows), len(rows[0]), k, first or 0, *cells, file=child.stdin, flush=True)
        reply = json.loads(child.stdout.readline())
        if "crash" in reply:
            raise RuntimeError(reply["crash"])
        return reply

    return adapter


def npm_kmodes(folder):
    adapter = adapt_program("node", HERE / "npm-kmodes.js", cwd=folder)

    def small_only(rows, k, init):
        if len(rows) > 150:  # it recounts a whole cluster for each row that joins
            raise NotImplementedError
        return adapter(rows, k, init)

    return small_only


def weka(jar):
    return adapt_program("java", "-cp", jar, HERE / "Weka.java", stderr=subprocess.DEVNULL)
