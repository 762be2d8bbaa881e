"""Compare the speed, memory and cost of refkmodes with those of other k-modes packages (its peers).

The packages take turns, so that any drift in the machine's speed affects them all alike.
"""

import json
import subprocess
import sys
import time
from contextlib import ExitStack
from importlib.metadata import version
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import NamedTuple

from refkmodes.oracle.cases.recipes import planted
from tests.benchmark.contestant import PACKAGES, PEERS, TASKS
from tests.benchmark.measuring import (
    measure_python,
    median_usage,
    print_table_header,
    print_table_row,
)
from tests.examples import ROOT, as_csv, mushroom

PAUSE_SECONDS = 0.2  # the threads of the package before keep spinning for a while


class Fit(NamedTuple):
    """How long a fit took, and the cost of the clusters that it found."""

    seconds: float
    cost: int


def report(data_folder, repeats):
    """Print the comparisons on Mushroom and on a large generated table."""
    print("\nPeers: " + ", ".join(f"{package} {version(package)}" for package in PEERS))
    mushroom_rows = mushroom(data_folder)
    planted_rows = planted(n=50_000, m=20, centres=8, values=5, noise=40, seed=1)
    compare("Mushroom", mushroom_rows, k=2, repeats=repeats)
    compare("Mushroom", mushroom_rows, k=10, repeats=repeats)
    compare("Planted", planted_rows, k=8, repeats=repeats)


def compare(title, rows, k, repeats):
    """Print a table of each package's times, memory and costs for clustering these rows."""
    with TemporaryDirectory() as folder:
        path = Path(folder, "table.csv")
        path.write_text(as_csv(rows))
        fits_by_task = time_fits(path, k, repeats)
        commands = time_commands(path, k, repeats)

    print_table_header(
        f"{title}, k = {k}", "Frame", "Array", "Cost", "Command", "MiB", "Best fit", "Its cost"
    )
    for package in PACKAGES:
        print_table_row(
            package,
            format_time(fits_by_task["frame"], package),
            format_time(fits_by_task["array"], package),
            fits_by_task["array"][package].cost,
            format_time(commands, package),
            round(commands[package].peak_mib),
            format_time(fits_by_task["best"], package),
            fits_by_task["best"][package].cost,
        )


def format_time(measurement_by_package, package):
    """Return a package's time. A peer's is followed by its ratio to ours: "95 ms (5.5×)"."""
    seconds = measurement_by_package[package].seconds
    text = f"{1000 * seconds:,.0f} ms"
    if package in PEERS:
        text += f" ({seconds / measurement_by_package['refkmodes'].seconds:.1f}×)"
    return text


def time_commands(path, k, repeats):
    """Return, by package, the median time and memory of a new process from CSV file to labels."""
    usages_by_package = {package: [] for package in PACKAGES}
    for _ in range(repeats):
        for package, usages in usages_by_package.items():
            if package in PEERS:
                usages.append(measure_python("-m", "tests.benchmark.contestant", package, path, k))
            else:
                usages.append(measure_python("-m", "refkmodes", path, "-k", k, "--json"))
    return {package: median_usage(usages) for package, usages in usages_by_package.items()}


def time_fits(path, k, repeats):
    """Return the median Fit of a CSV file with k clusters, by task and then by package."""
    with ExitStack() as stack:
        worker_by_package = {
            package: stack.enter_context(start_worker(package, path, k)) for package in PACKAGES
        }
        return {task: time_task(worker_by_package, task, repeats) for task in TASKS}


def start_worker(package, path, k):
    """Start a process that fits this package to a CSV file whenever it is sent a task's name."""
    command = [sys.executable, "-m", "tests.benchmark.contestant", package, path, str(k), "serve"]
    return subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, cwd=ROOT
    )


def time_task(worker_by_package, task, repeats):
    """Have each package's process do a task `repeats` times, and return its median Fit."""
    for worker in worker_by_package.values():
        request_fit(worker, task)  # not counted, since the first fit loads and compiles code

    fits_by_package = {package: [] for package in worker_by_package}
    for _ in range(repeats):
        for package, worker in worker_by_package.items():
            fits_by_package[package].append(request_fit(worker, task))
    return {
        package: Fit(seconds=median(fit.seconds for fit in fits), cost=fits[0].cost)
        for package, fits in fits_by_package.items()
    }


def request_fit(worker, task):
    """Send a task's name to a worker process, and return the Fit that it reports."""
    time.sleep(PAUSE_SECONDS)
    print(task, file=worker.stdin, flush=True)
    return Fit(**json.loads(worker.stdout.readline()))
