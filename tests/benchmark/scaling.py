"""Time and memory of `cluster` and `verify` as n, m and k each grow tenfold."""

import time
import tracemalloc
from statistics import median

from refkmodes import cluster, verify
from refkmodes.oracle.cases.recipes import planted

BASE = {"n": 2000, "m": 20, "k": 8}


def measure(call, repeats):
    seconds = []
    for _ in range(repeats):
        began = time.perf_counter()
        call()
        seconds.append(time.perf_counter() - began)
    tracemalloc.start()
    call()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return median(seconds), peak / 2**20


def figures(n, m, k, repeats):
    rows = planted(n, m, 8, 5, 40, 1)
    r = cluster(rows, k, max_iter=1)
    return (
        *measure(lambda: cluster(rows, k, max_iter=1), repeats),
        *measure(lambda: cluster(rows, k, max_iter=1, engine="bitwise"), repeats),
        *measure(lambda: verify(rows, r.labels, r.modes, r.cost, r.seeds, "nfph"), repeats),
    )


def report(repeats):
    print(
        "\n| Size | `paper` | Memory | `bitwise` | Memory | `verify` | Memory |\n"
        + "|---" * 7
        + "|"
    )
    base = figures(**BASE, repeats=repeats)
    size = ", ".join(f"{name} = {value}" for name, value in BASE.items())
    print(("| {} |" + " {:.3f} s | {:.2f} MiB |" * 3).format(size, *base))
    for name in BASE:
        grown = figures(**BASE | {name: 10 * BASE[name]}, repeats=repeats)
        ratios = " | ".join(f"×{b / a:.1f}" for a, b in zip(base, grown, strict=True))
        print(f"| {name} × 10 | {ratios} |")
