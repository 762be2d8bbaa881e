"""The flags that commands share."""

import argparse
import os
from typing import Any, NoReturn

from refkmodes.errors import InputError
from refkmodes.files.records import SEPARATORS, can_separate
from refkmodes.files.sheet import Layout
from refkmodes.options import METHODS
from refkmodes.paper.ties import RULES, Ties


class Parser(argparse.ArgumentParser):
    def __init__(self, command: str, usage: str, description: str, epilog: str) -> None:
        super().__init__(
            prog=f"refkmodes {command}".strip(),
            usage=f"%(prog)s {usage}",
            description=description,
            epilog=epilog,
            # A fixed width also spares the import that asks the terminal for its own.
            formatter_class=lambda prog: argparse.RawDescriptionHelpFormatter(prog, width=80),
            allow_abbrev=False,  # an abbreviation would break when a flag is added
        )

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}\n{self.format_usage().strip()}\nSee {self.prog} --help.")


def add_run_flags(parser: Parser) -> None:
    parser.add_argument("file", metavar="FILE", help="a CSV file, or - for standard input")
    add = parser.add_argument_group("clustering").add_argument
    add("-k", required=True, type=_k_range, help="the number of clusters")
    add("--init", choices=METHODS, default="nfph", help="how to pick the seeds (default: nfph)")
    add("--seed", type=int, default=0, metavar="N", help="fixes the draws of bfph and random")
    add("--first", type=int, metavar="ROW", help="the first seed of bfph; rows count from 0")
    add("--restarts", type=int, default=1, metavar="N", help="keep the cheapest of N runs")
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
        "columns, by name or position (1 is first, -1 is last)"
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
        help="comma, semicolon, tab, bar or a character (default: detected)",
    )
    add("--no-header", action="store_true", help="the first row is data")
    add("--header-line", type=int, metavar="N", help="the table starts on line N")
    add(
        "--skip-lines",
        type=_lines,
        default=[],
        metavar="N,...",
        help="leave out rows such as totals or units",
    )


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
    return Layout(args.encoding, args.sep, args.no_header, args.header_line, args.skip_lines)


def settings_of(args: argparse.Namespace) -> dict[str, Any]:
    """The keyword arguments of `cluster`."""
    settings = {
        key: getattr(args, key) for key in ("init", "seed", "first", "restarts", "max_iter")
    }
    return settings | {"ties": Ties(args.tie_row, args.tie_cluster, args.tie_value)}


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
    try:
        return sorted({int(part) for part in text.split(",")})
    except ValueError:
        raise argparse.ArgumentTypeError(f"give line numbers such as 2,15, not {text!r}") from None


def _text(argument: str) -> str:
    """Under an ASCII locale, Python hands over UTF-8 arguments as escaped bytes."""
    return argument if argument.isprintable() else os.fsencode(argument).decode(errors="replace")
