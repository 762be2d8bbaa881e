"""The flags that commands share."""

import argparse
import os
import re
import sys
from collections.abc import Sequence
from typing import Any, NoReturn

from refkmodes._input.options import METHODS
from refkmodes._run.engines import ENGINES
from refkmodes._run.settings import Settings
from refkmodes.cli import limits
from refkmodes.cli.detect.layout import Layout
from refkmodes.cli.detect.separators import SEPARATORS, can_separate
from refkmodes.cli.prepare.selection import Choice
from refkmodes.cli.spellings import Merges
from refkmodes.errors import InputError
from refkmodes.paper.ties import RULES, Ties

_TAKE_POSITIONS = ("--ignore", "--columns")


class Parser(argparse.ArgumentParser):
    def __init__(self, command: str, usage: str, description: str, epilog: str) -> None:
        # From 3.14 it colours the usage, and an error would print those escapes as text.
        newer: dict[str, Any] = {"color": False} if sys.version_info >= (3, 14) else {}
        super().__init__(
            prog=f"refkmodes {command}".strip(),
            usage=f"%(prog)s {usage}",
            description=description,
            epilog=epilog,
            # A fixed width also spares the import that asks the terminal for its own.
            formatter_class=lambda prog: argparse.RawDescriptionHelpFormatter(prog, width=80),
            allow_abbrev=False,  # an abbreviation would break when a flag is added
            **newer,
        )

    def parse(self, argv: Sequence[str]) -> argparse.Namespace:
        """As `parse_args`, which alone would take the -1,-2 of `--ignore -1,-2` for a flag."""
        words: list[str] = []
        for word in argv:
            if words and words[-1] in _TAKE_POSITIONS and re.match(r"-[0-9]", word):
                words[-1] += f"={word}"
            else:
                words.append(word)
        return self.parse_args(words)

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}\n{self.format_usage().strip()}\nSee {self.prog} --help.")


def add_run_flags(parser: Parser, engine: str = "auto") -> None:
    parser.add_argument("file", metavar="FILE", help="a CSV file, or - for standard input")
    add = parser.add_argument_group("clustering").add_argument
    add("-k", required=True, type=_k_range, help="the number of clusters")
    add(
        "--init",
        type=str.lower,
        choices=METHODS,
        default="nfph",
        help="how to pick the seeds (default: nfph)",
    )
    add("--seed", type=int, default=0, metavar="N", help="fixes whatever is drawn")
    add("--first", type=int, metavar="ROW", help="the first seed of bfph; rows count from 0")
    add("--restarts", type=int, default=1, metavar="N", help="keep the cheapest of N runs")
    add(
        "--swaps",
        type=int,
        default=0,
        metavar="N",
        help="try N changes of a mode for a lower cost; 100 is a good start",
    )
    add(
        "--engine",
        choices=ENGINES,
        default=engine,
        help=f"changes only the speed (default: {engine})",
    )
    add("--max-iter", type=int, metavar="N", help="stop after N iterations")
    for kind, among in (
        ("row", "equally good seeds"),
        ("cluster", "equally near modes"),
        ("value", "equally frequent values"),
    ):
        default = RULES[kind][0]
        add(
            f"--tie-{kind}",
            choices=RULES[kind],
            default=default,
            help=f"among {among} (default: {default})",
        )


def add_column_flags(parser: Parser) -> None:
    add = parser.add_argument_group(
        "columns, by name or position (1 is first, -1 is last, 2-5 is a range)"
    ).add_argument
    add(
        "--class",
        dest="class_column",
        type=_text,
        metavar="COL",
        help="known classes, left out of the clustering",
    )
    add(
        "--ignore",
        action="append",
        default=[],
        type=_text,
        metavar="COL,...",
        help="columns to leave out",
    )
    add(
        "--columns",
        action="append",
        default=[],
        type=_text,
        metavar="COL,...",
        help="the only columns to cluster",
    )
    add("--merge-case", action="store_true", help="read Yes, yes and YES as one value")
    add(
        "--merge-missing",
        action="store_true",
        help="read empty, ?, NA, null and the like as one value",
    )


def add_layout_flags(parser: Parser) -> None:
    add = parser.add_argument_group("reading the file (lines count from 1)").add_argument
    add("--encoding", metavar="NAME", help="such as cp1252 or gbk (default: detected)")
    add(
        "--sep",
        type=_separator,
        help="comma, semicolon, tab, bar, space or a character (default: detected)",
    )
    add("--no-header", action="store_true", help="the first row is data")
    add("--header-line", type=int, metavar="N", help="the table starts on line N")
    add(
        "--skip-lines",
        type=_lines,
        action="extend",
        default=[],
        metavar="N,...",
        help="leave out rows such as totals or units; 5-9 is a range",
    )
    add(
        "--header-rows",
        type=_count,
        metavar="N",
        help="the header has N rows (default: detected, for survey exports)",
    )
    add("--keep-empty-rows", action="store_true", help="a row of empty cells is data")


def add_output_flags(parser: Parser) -> "argparse._ArgumentGroup":
    group = parser.add_argument_group("output")
    add = group.add_argument
    add("--json", action="store_true", help="print the result as JSON")
    add("-o", "--output", metavar="OUT.csv", help="write the input rows with a cluster column")
    add(
        "--no-formula-guard",
        action="store_true",
        help="with -o, leave cells such as =A1 as they are",
    )
    return group


def layout_of(args: argparse.Namespace) -> Layout:
    if args.no_header and args.header_rows:
        raise InputError("--no-header and --header-rows contradict each other. Pass one of them.")
    return Layout(
        args.encoding,
        args.sep,
        args.no_header,
        args.header_line,
        sorted(set(args.skip_lines)),
        args.header_rows,
        args.keep_empty_rows,
    )


def choice_of(args: argparse.Namespace) -> Choice:
    return Choice(args.class_column, args.ignore, args.columns)


def merges_of(args: argparse.Namespace) -> Merges:
    return Merges(args.merge_case, args.merge_missing)


def settings_of(args: argparse.Namespace) -> Settings:
    ties = Ties(args.tie_row, args.tie_cluster, args.tie_value)
    return Settings(
        args.init, args.seed, args.first, args.restarts, args.max_iter, ties, args.swaps
    )


def _k_range(text: str) -> int | range:
    low, dots, high = text.partition("..")
    try:
        if not dots:
            return int(low)
        if 1 <= int(low) <= int(high):
            return range(int(low), int(high) + 1)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"give a whole number or a range such as 2..10, not {text!r}")


def _separator(text: str) -> str:
    separator = (SEPARATORS | {"\\t": "\t", "pipe": "|", "space": " "}).get(text.lower(), text)
    if not can_separate(separator):
        raise argparse.ArgumentTypeError(
            f"give one character, or comma, semicolon, tab or bar, not {text!r}"
        )
    return separator


def _lines(text: str) -> list[int]:
    lines: set[int] = set()
    for part in text.split(","):
        span = re.fullmatch(r" *([0-9]{1,9})(?:-([0-9]{1,9}))? *", part)
        low, high = (int(span[1]), int(span[2] or span[1])) if span else (1, 0)
        if not 0 <= high - low < limits.MAX_LINES:
            raise argparse.ArgumentTypeError(f"give line numbers such as 2,15-17, not {text!r}")
        lines.update(range(low, high + 1))
    return sorted(lines)


def _count(text: str) -> int:
    if not re.fullmatch(r"[1-9][0-9]?", text):
        raise argparse.ArgumentTypeError(f"give a number from 1 to 99, not {text!r}")
    return int(text)


def _text(argument: str) -> str:
    """Under an ASCII locale, Python hands over UTF-8 arguments as escaped bytes."""
    return argument if argument.isprintable() else os.fsencode(argument).decode(errors="replace")
