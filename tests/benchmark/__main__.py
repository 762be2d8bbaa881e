"""Print the figures of docs/explanation/speed.md.

It needs Linux, `pip install ".[peers]"` and a C compiler.

    python -m tests.benchmark DATA [--only PART ...]

The modules, in reading order:

    measuring   Times a process, and prints a table.
    commands    The time of the command's start-up, and of its longest jobs.
    peers       Speed, memory and cost beside other k-modes packages.
    contestant  Runs one of those packages in a process of its own.
    scaling     How time and memory grow with the size of the table.
    mixed       How well --bins finds the classes of tables with numeric columns.
"""

import argparse
import os
import platform
import time
from pathlib import Path

from tests.benchmark import commands, mixed, peers, scaling

PARTS = {
    "start-up": lambda args: commands.report_start_up(),
    "peers": lambda args: peers.report(args.data, args.repeats),
    "commands": lambda args: commands.report_long_commands(args.data),
    "scaling": lambda args: scaling.report(args.repeats),
    "mixed": lambda args: mixed.report(args.data / "mixed"),
}


def main():
    """Run the parts of the benchmark that the command line names, or else all of them."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument(
        "data", type=Path, help="holds uci/, mixed/, and mushroom.csv with a column named class"
    )
    parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS))
    parser.add_argument("--repeats", type=int, default=5, help="timings to take the median of")
    args = parser.parse_args()
    args.data = args.data.resolve()  # the timed processes run in another folder

    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # users have cached bytecode
    print(f"{time.strftime('%Y-%m-%d')}, Python {platform.python_version()}")
    for part in args.only:
        PARTS[part](args)


if __name__ == "__main__":
    main()
