"""Thin adapters for three k-modes packages on PyPI, each called as `refkmodes.cluster` is.

    python -m refkmodes conform -- python -m tests.peers.adapters kmodes

None of them has BFPH or NFPH. A request whose start a package cannot take is skipped or, with
--own-seeds, run from the package's own seeds, which is all that the level `valid` asks.
"""

import sys


def coded(rows, modes=()):
    """Each value as its rank in its column, which is how these packages code them too."""
    import numpy

    domains = [sorted(set(column)) for column in zip(*rows, *modes, strict=True)]
    ranks = [{a: code for code, a in enumerate(domain)} for domain in domains]
    both = [[rank[a] for rank, a in zip(ranks, x, strict=True)] for x in [*rows, *modes]]
    table = numpy.array(both, dtype="uint8" if max(map(len, domains)) < 256 else "uint16")
    return table[: len(rows)], table[len(rows) :], domains


def reply(labels, modes, cost, domains):
    # FasterKModes may refill an empty cluster with a code that stands for no value.
    values = [dict(enumerate(domain)) for domain in domains]
    modes = [[v.get(int(a), f"code {a}") for v, a in zip(values, z, strict=True)] for z in modes]
    return {"labels": labels, "modes": modes, "cost": cost}


def fit_kmodes(x, k, start):
    from kmodes.kmodes import KModes

    init = "Cao" if start is None else start
    model = KModes(k, init=init, n_init=1, max_iter=1000, random_state=0).fit(x)
    # labels_ is None where k equals the number of distinct rows.
    labels = model.predict(x) if model.labels_ is None else model.labels_
    return labels, model.cluster_centroids_, model.cost_


def fit_kluster_fudge(x, k, start):
    """It takes no starting modes, so it always seeds by Cao's method."""
    from kluster_fudge import KModes

    model = KModes(n_clusters=k, n_init=1, max_iter=1000, init_method="cao", random_state=0)
    model.fit(x)
    return model.labels, model.decoded_centroids, model.cost_


def fit_fasterkmodes(x, k, start):
    from FasterKModes import FasterKModes

    model = FasterKModes(k, n_init=1, max_iter=1000, random_state=0, print_log=False)
    model.fit(x, init_C=start)
    return model.predict(x), model.C, model.best_cost


FITS = {"kmodes": fit_kmodes, "kluster-fudge": fit_kluster_fudge, "FasterKModes": fit_fasterkmodes}


def takes_start(name, rows, modes):
    if name == "kluster-fudge":
        return False
    # kmodes reads modes as ranks among the data's values, and FasterKModes refuses higher codes.
    return coded(rows, modes)[2] == coded(rows)[2]


def adapter(name, own_seeds=False):
    from tests.plain import Plain

    def cluster(rows, k, init, first=None):
        try:
            Plain().check(rows, k, init, first)
        except ValueError:
            raise NotImplementedError from None  # errors for bad input are not compared
        if name == "FasterKModes" and k < 2:  # its stated least
            raise NotImplementedError
        given = not isinstance(init, str) and takes_start(name, rows, init)
        if not (given or own_seeds):
            raise NotImplementedError
        x, start, domains = coded(rows, init if given else ())
        return reply(*FITS[name](x, k, start if given else None), domains)

    return cluster


if __name__ == "__main__":
    from refkmodes.oracle import serve

    serve(adapter(sys.argv[1], "--own-seeds" in sys.argv))
