"""The figures of docs/speed.md. Needs Linux, `pip install ".[peers]"` and a C compiler.

python -m tests.benchmark FOLDER_WITH_MUSHROOM_CSV
"""

import argparse
import json
import os
import platform
import subprocess
import sys
import time
from importlib.metadata import version
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from refkmodes import cluster
from refkmodes.oracle.cases.recipes import planted
from tests.benchmark import scaling
from tests.examples import LUNCH, ROOT, as_csv, mushroom
from tests.peers.adapters import FITS

NAMES = ["refkmodes", "fast_kmodes.py", *FITS]
# A child's peak memory starts at its parent's, so a bare interpreter stands between.
METER = """
import os, sys, time
began = time.perf_counter()
_, status, usage = os.wait4(os.spawnv(os.P_NOWAIT, sys.argv[1], sys.argv[1:]), 0)
print(time.perf_counter() - began, usage.ru_maxrss / 1024, file=sys.stderr)
sys.exit(status != 0)
"""


def run(*arguments):
    """(seconds, peak MiB, output) of one Python process."""
    command = [sys.executable, "-S", "-c", METER, sys.executable, *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, cwd=ROOT)
    if done.returncode:
        sys.exit(done.stderr)
    return *map(float, done.stderr.split()[-2:]), done.stdout


def compare(title, rows, k, path, repeats):
    path.write_text(as_csv(rows))
    seeds = json.dumps(cluster(rows, k, max_iter=1).seeds)
    commands = {name: ["-m", "tests.benchmark.contestant", name, path, k] for name in NAMES}
    warm = {name: json.loads(run(*commands[name], seeds, repeats)[2]) for name in NAMES}
    commands["refkmodes"] = ["-m", "refkmodes", path, "-k", k, "--json"]
    # Taking turns spreads any drift of the machine over all of them.
    rounds = [{name: run(*commands[name]) for name in NAMES} for _ in range(repeats)]
    whole = {name: median(turn[name][0] for turn in rounds) for name in NAMES}
    fit = {name: median(warm[name]["seconds"]) for name in NAMES}

    print(f"\n| {title}, k = {k} | Process | Ratio | Cost | MiB | Warm fit | Ratio | Cost |")
    print("|---" * 8 + "|")
    for name in NAMES:
        cost = json.loads(rounds[0][name][2])["cost"]
        memory = median(turn[name][1] for turn in rounds)
        print(
            f"| {name} | {whole[name]:.2f} s | {whole[name] / whole['refkmodes']:.2f} | {cost} "
            f"| {memory:.0f} | {fit[name]:.3f} s | {fit[name] / fit['refkmodes']:.3f} "
            f"| {warm[name]['cost']} |",
            flush=True,
        )


def start_up():
    example = ["-m", "refkmodes", LUNCH, "-k", 3, "--class", "group"]
    rounds = [(run("-c", "pass")[0], run(*example)[0]) for _ in range(41)]
    bare, ours = (1000 * median(times) for times in zip(*rounds, strict=True))
    print(
        f"\nThe README's example: {ours:.0f} ms, {ours / bare:.1f}× a bare start of {bare:.0f} ms."
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="holds mushroom.csv, with a column named class")
    parser.add_argument("--repeats", type=int, default=5)
    args = parser.parse_args()
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # users have cached bytecode
    rows = mushroom(args.data)
    peers = ", ".join(f"{name} {version(name)}" for name in FITS)
    print(f"{time.strftime('%Y-%m-%d')}, Python {platform.python_version()}, {peers}")
    start_up()
    with TemporaryDirectory() as folder:
        path = Path(folder, "table.csv")
        compare("Mushroom", rows, 2, path, args.repeats)
        compare("Mushroom", rows, 10, path, args.repeats)
        compare("Planted", planted(50_000, 20, 8, 5, 40, 1), 8, path, args.repeats)
    scaling.report(args.repeats)


if __name__ == "__main__":
    main()
