"""Time and memory of `cluster` and `verify` as rows (n), columns (m) and clusters (k) grow."""

import time
import tracemalloc
from statistics import median

from refkmodes import cluster, verify
from refkmodes.oracle.cases.recipes import planted
from tests.benchmark.measuring import Usage, print_table_header, print_table_row

BASE_SIZE = {"n": 2000, "m": 20, "k": 8}
GROWTH = 10


def measure_call(function, repeats):
    """Return the median time of calling a function, and the peak memory that it allocates.

    Tracing memory slows Python down, so the memory is measured in a call of its own.
    """
    durations = []
    for _ in range(repeats):
        began = time.perf_counter()
        function()
        durations.append(time.perf_counter() - began)
    tracemalloc.start()
    function()
    _, peak_bytes = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return Usage(seconds=median(durations), peak_mib=peak_bytes / 2**20)


def measure_size(n, m, k, repeats):
    """Return the Usage of the paper engine, the bitwise engine and `verify`, in that order.

    Each engine picks k seed rows of a generated n × m table, and does one iteration.
    """
    rows = planted(n, m, centres=8, values=5, noise=40, seed=1)
    result = cluster(rows, k, max_iter=1)
    functions = [
        lambda: cluster(rows, k, max_iter=1, engine="paper"),
        lambda: cluster(rows, k, max_iter=1, engine="bitwise"),
        lambda: verify(rows, result.labels, result.modes, result.cost, result.seeds, "nfph"),
    ]
    return [measure_call(function, repeats) for function in functions]


def report(repeats):
    """Print the time and memory at the base size, and their growth with each of n, m and k."""
    print_table_header("Size", "`paper`", "Memory", "`bitwise`", "Memory", "`verify`", "Memory")
    base_usages = measure_size(**BASE_SIZE, repeats=repeats)
    cells = []
    for usage in base_usages:
        cells += [f"{usage.seconds:.3f} s", f"{usage.peak_mib:.2f} MiB"]
    print_table_row(", ".join(f"{name} = {size}" for name, size in BASE_SIZE.items()), *cells)

    for name in BASE_SIZE:
        grown_size = BASE_SIZE | {name: GROWTH * BASE_SIZE[name]}
        grown_usages = measure_size(**grown_size, repeats=repeats)
        ratios = []
        for base, grown in zip(base_usages, grown_usages, strict=True):
            ratios += [grown.seconds / base.seconds, grown.peak_mib / base.peak_mib]
        print_table_row(f"{name} × {GROWTH}", *(f"×{ratio:.1f}" for ratio in ratios))
