"""The figures of docs/speed.md. Needs Linux, `pip install ".[peers]"` and a C compiler.

python -m tests.benchmark FOLDER_WITH_THE_UCI_TABLES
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

from refkmodes.oracle.cases.recipes import planted
from tests.benchmark import scaling
from tests.benchmark.contestant import PEERS
from tests.examples import LUNCH, ROOT, as_csv, mushroom

NAMES = ["refkmodes", *PEERS]
TASKS = ["frame", "array", "best"]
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


def fits(path, k, repeats):
    """{task: {name: (median seconds, cost)}}. They take turns, so that any drift cancels."""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True, "cwd": ROOT}
    command = [sys.executable, "-m", "tests.benchmark.contestant"]
    workers = {
        name: subprocess.Popen([*command, name, path, str(k), "serve"], **pipes) for name in NAMES
    }

    def timed(name, task):
        time.sleep(0.2)  # the threads of the one before spin for a while
        print(task, file=workers[name].stdin, flush=True)
        return json.loads(workers[name].stdout.readline())

    found = {}
    for task in TASKS:
        # The first turn is left out, since it loads and compiles.
        _, *turns = ({name: timed(name, task) for name in NAMES} for _ in range(repeats + 1))
        found[task] = {
            name: (median(t[name][0] for t in turns), turns[0][name][1]) for name in NAMES
        }
    for worker in workers.values():
        worker.communicate()
    return found


def compare(title, rows, k, path, repeats):
    path.write_text(as_csv(rows))
    found = fits(path, k, repeats)
    commands = {name: ["-m", "tests.benchmark.contestant", name, path, k] for name in PEERS}
    commands["refkmodes"] = ["-m", "refkmodes", path, "-k", k, "--json"]
    turns = [{name: run(*commands[name]) for name in NAMES} for _ in range(repeats)]
    found["command"] = {name: (median(turn[name][0] for turn in turns),) for name in NAMES}

    def cell(task, name):
        seconds, ours = found[task][name][0], found[task]["refkmodes"][0]
        return f"{1000 * seconds:,.0f} ms" + (f" ({seconds / ours:.1f}×)" if name in PEERS else "")

    print(f"\n| {title}, k = {k} | Frame | Array | Cost | Command | MiB | Best fit | Its cost |")
    print("|---" * 8 + "|")
    for name in NAMES:
        cells = [cell("frame", name), cell("array", name), found["array"][name][1]]
        cells += [cell("command", name), round(median(turn[name][1] for turn in turns))]
        cells += [cell("best", name), found["best"][name][1]]
        print(f"| {name} | {' | '.join(map(str, cells))} |", flush=True)


def long_commands(data, rows, path):
    path.write_text(as_csv(rows * 10))
    reproduce, page = ["reproduce", "--data", data / "uci"], path.with_suffix(".html")
    print("\n| Command | Time | MiB |\n|---|---|---|")
    for title, arguments in {
        "`reproduce`": reproduce,
        "`reproduce --every-first-row`": [*reproduce, "--every-first-row"],
        "`--report` on Mushroom ten times over, k = 2": [path, "-k", 2, "--report", page],
        "the same, k = 10": [path, "-k", 10, "--report", page],
    }.items():
        seconds, memory = zip(
            *(run("-m", "refkmodes", *arguments)[:2] for _ in range(3)), strict=True
        )
        print(f"| {title} | {median(seconds):.1f} s | {median(memory):.0f} |", flush=True)


def start_up():
    example = ["-m", "refkmodes", LUNCH, "-k", 3, "--class", "group"]
    rounds = [(run("-c", "pass")[0], run(*example)[0]) for _ in range(41)]
    bare, ours = (1000 * median(times) for times in zip(*rounds, strict=True))
    print(
        f"\nThe README's example: {ours:.0f} ms, {ours / bare:.1f}× a bare start of {bare:.0f} ms."
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "data", type=Path, help="holds uci/, and mushroom.csv with a column named class"
    )
    parser.add_argument("--repeats", type=int, default=5)
    args = parser.parse_args()
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # users have cached bytecode
    rows = mushroom(args.data)
    peers = ", ".join(f"{name} {version(name)}" for name in PEERS)
    print(f"{time.strftime('%Y-%m-%d')}, Python {platform.python_version()}, {peers}")
    start_up()
    with TemporaryDirectory() as folder:
        path = Path(folder, "table.csv")
        compare("Mushroom", rows, 2, path, args.repeats)
        compare("Mushroom", rows, 10, path, args.repeats)
        compare("Planted", planted(50_000, 20, 8, 5, 40, 1), 8, path, args.repeats)
        long_commands(args.data, rows, path)
    scaling.report(args.repeats)


if __name__ == "__main__":
    main()
