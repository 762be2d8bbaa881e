"""Measure the time and memory of a Python process, and print the results as Markdown tables."""

import subprocess
import sys
from statistics import median
from typing import NamedTuple

from tests.examples import ROOT

# Runs its arguments as a command, and prints the seconds and peak MiB. A child's peak memory starts
# at its parent's, so this bare interpreter stands between the benchmark and the command.
_METER_SCRIPT = """
import os, sys, time
began = time.perf_counter()
_, status, usage = os.wait4(os.spawnv(os.P_NOWAIT, sys.argv[1], sys.argv[1:]), 0)
print(time.perf_counter() - began, usage.ru_maxrss / 1024, file=sys.stderr)
sys.exit(status != 0)
"""


class Usage(NamedTuple):
    """The time that some work took, and the most memory that it held."""

    seconds: float
    peak_mib: float


def measure_python(*arguments):
    """Run Python with these arguments in the project's folder, and return its Usage.

    If the process fails, the benchmark exits with its error output.
    """
    python_command = [sys.executable, *map(str, arguments)]
    metered_command = [sys.executable, "-S", "-c", _METER_SCRIPT, *python_command]
    process = subprocess.run(metered_command, capture_output=True, text=True, cwd=ROOT)
    if process.returncode != 0:
        sys.exit(process.stderr)
    seconds, peak_mib = process.stderr.split()[-2:]
    return Usage(float(seconds), float(peak_mib))


def median_usage(usages):
    """Return the median time and the median memory of several measurements."""
    return Usage(
        seconds=median(usage.seconds for usage in usages),
        peak_mib=median(usage.peak_mib for usage in usages),
    )


def print_table_header(*titles):
    print()
    print_table_row(*titles)
    print("|---" * len(titles) + "|")


def print_table_row(*cells):
    print(f"| {' | '.join(map(str, cells))} |", flush=True)
