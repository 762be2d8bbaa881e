"""The flags that commands share: how they are declared, parsed and turned into settings."""

import argparse
import copy
import os
import re
import sys
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NoReturn

from refkmodes._input.options import METHODS
from refkmodes._run.engines import ENGINES
from refkmodes._run.settings import Settings
from refkmodes.cli import limits
from refkmodes.cli.detect.separators import can_separate
from refkmodes.cli.layout import LayoutFlags
from refkmodes.cli.prepare.preparation import DEFAULT_BIN_COUNT, PreparationFlags
from refkmodes.cli.records import SEPARATORS
from refkmodes.cli.spellings import Merges
from refkmodes.errors import InputError
from refkmodes.paper.ties import RULES, Ties

COLUMN_LIST_FLAGS = ("--ignore", "--columns", "--bin-columns", "--split")
_SEPARATOR_NAMES = SEPARATORS | {"\\t": "\t", "pipe": "|", "space": " "}
_TIED_THINGS = {
    "row": "equally good seed rows",
    "cluster": "equally near modes",
    "value": "equally frequent values",
}


class Parser(argparse.ArgumentParser):
    """An argument parser for one command, which raises InputError instead of exiting."""

    def __init__(self, command: str, usage: str, description: str, epilog: str) -> None:
        """Set up the parser of `refkmodes COMMAND`. The other arguments are parts of its help."""
        version_options: dict[str, Any] = {}
        if sys.version_info >= (3, 14):
            # An error message would show the escape codes of a coloured usage as text.
            version_options["color"] = False
        super().__init__(
            prog=f"refkmodes {command}".strip(),
            usage=f"%(prog)s {usage}",
            description=description,
            epilog=epilog,
            # A fixed width also spares the import that asks the terminal for its own.
            formatter_class=lambda prog: argparse.RawDescriptionHelpFormatter(prog, width=80),
            allow_abbrev=False,  # an abbreviation would break when a flag is added
            **version_options,
        )
        # Commands without the preparation flags behave as if none of them were given.
        self.set_defaults(bins=None, bin_columns=[], split=[], split_on=None, max_blank=None)

    def parse(self, argv: Sequence[str]) -> argparse.Namespace:
        """Parse the words of a command line.

        argparse would take the positions in `--ignore -1,-2` for a flag, so such a pair of words
        is first joined into `--ignore=-1,-2`.
        """
        words: list[str] = []
        for word in argv:
            if words and words[-1] in COLUMN_LIST_FLAGS and re.match(r"-[0-9]", word):
                words[-1] += f"={word}"
            else:
                words.append(word)
        return self.parse_args(words)

    def error(self, message: str) -> NoReturn:
        """Raise InputError with argparse's message and the usage line."""
        raise InputError(f"{message}\n{self.format_usage().strip()}\nSee {self.prog} --help.")


def add_run_flags(parser: Parser, default_engine: str = "auto") -> None:
    """Declare the input file, and the flags that steer the clustering."""
    parser.add_argument("file", metavar="FILE", help="a CSV file, or - for standard input")
    group = parser.add_argument_group("clustering")
    group.add_argument("-k", required=True, type=_parse_k, help="the number of clusters")
    _add_seeding_flags(group)
    group.add_argument(
        "--swaps",
        type=int,
        default=0,
        metavar="N",
        help="try N times to lower the cost by replacing a mode with a random row; "
        "100 is a good start",
    )
    group.add_argument(
        "--engine",
        choices=ENGINES,
        default=default_engine,
        help=f"all engines give the same result at different speeds (default: {default_engine})",
    )
    group.add_argument("--max-iter", type=int, metavar="N", help="stop after N iterations")
    for kind, tied_things in _TIED_THINGS.items():  # --tie-row, --tie-cluster and --tie-value
        default_rule = RULES[kind][0]  # of two rules, such as "first" and "last"
        group.add_argument(
            f"--tie-{kind}",
            choices=RULES[kind],
            default=default_rule,
            help=f"which to take of {tied_things} (default: {default_rule})",
        )


def _add_seeding_flags(group: "argparse._ArgumentGroup") -> None:
    """Declare the flags that decide from which rows the clusters start.

    nfph and bfph are the paper's new and basic farthest-point heuristics, which pick rows that lie
    far apart. nfph computes its first row, and bfph may start from any.
    """
    group.add_argument(
        "--init",
        type=str.lower,
        choices=METHODS,
        default="nfph",
        help="how to pick the seed rows, from which the clusters start (default: nfph)",
    )
    group.add_argument(
        "--seed",
        type=int,
        default=0,
        metavar="N",
        help="the random seed; the same N gives the same result (default: 0)",
    )
    group.add_argument(
        "--first", type=int, metavar="ROW", help="the first seed row of bfph; rows count from 0"
    )
    group.add_argument(
        "--restarts",
        type=int,
        default=1,
        metavar="N",
        help="run N times from random starts, and keep the lowest cost",
    )


def add_column_flags(parser: Parser) -> None:
    """Declare the flags that select columns and merge spellings."""
    title = "columns, by name or position (1 is first, -1 is last, 2-5 is a range)"
    group = parser.add_argument_group(title)
    group.add_argument(
        "--class",
        dest="class_column",
        type=_decode_argument,
        metavar="COL",
        help="a column of known classes to compare the clusters with; it is not clustered",
    )
    _add_column_list(group, "--ignore", help_text="columns to leave out")
    _add_column_list(group, "--columns", help_text="the only columns to cluster")
    group.add_argument(
        "--merge-case", action="store_true", help="read Yes, yes and YES as one value"
    )
    group.add_argument(
        "--merge-missing",
        action="store_true",
        help="read empty, ?, NA, null and the like as one value",
    )


def add_preparation_flags(parser: Parser) -> None:
    """Declare the flags that bin numbers, split lists of options and leave out blank rows."""
    group = parser.add_argument_group("preparing the table")
    group.add_argument(
        "--bins",
        type=_parse_bin_count,
        metavar="N",
        help="cut each numeric column into N ranges of about equal size",
    )
    _add_column_list(
        group,
        "--bin-columns",
        help_text=f"bin only these columns (into {DEFAULT_BIN_COUNT} ranges without --bins)",
    )
    _add_column_list(
        group, "--split", help_text="make a yes/no column of each option in answers like bus;tram"
    )
    group.add_argument(
        "--split-on",
        type=_parse_option_separator,
        metavar="TEXT",
        help="what separates the options (default: ; or | or , or spaces)",
    )
    group.add_argument(
        "--max-blank",
        type=_parse_percentage,
        metavar="PERCENT",
        help="leave out rows in which more than this percentage of the cells is empty",
    )


def add_layout_flags(parser: Parser) -> None:
    """Declare the flags that overrule the guesses about how the file is laid out."""
    add = parser.add_argument_group("reading the file (lines count from 1)").add_argument
    add("--encoding", metavar="NAME", help="such as cp1252 or gbk (default: detected)")
    separator_choices = "comma, semicolon, tab, bar, space or a character"
    add("--sep", type=_parse_separator, help=f"{separator_choices} (default: detected)")
    add("--no-header", action="store_true", help="read the first row as data, not as column names")
    add("--header-line", type=int, metavar="N", help="the table starts on line N")
    add(
        "--skip-lines",
        type=_parse_line_numbers,
        action="extend",
        default=[],
        metavar="N,...",
        help="leave out rows such as totals or units; 5-9 is a range",
    )
    add(
        "--header-rows",
        type=_parse_header_row_count,
        metavar="N",
        help="the header has N rows (default: detected, for survey exports)",
    )
    add("--keep-empty-rows", action="store_true", help="keep rows whose cells are all empty")


def add_output_flags(parser: Parser) -> "argparse._ArgumentGroup":
    """Declare --json, -o and its option. Returns their group, to which a command may add more."""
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


def _add_column_list(group: "argparse._ArgumentGroup", flag: str, help_text: str) -> None:
    """Declare a flag that takes a list of columns, and that may be given several times."""
    group.add_argument(
        flag, action="append", default=[], type=_decode_argument, metavar="COL,...", help=help_text
    )


def append_flags(args: argparse.Namespace, flags: Sequence[str]) -> argparse.Namespace:
    """Return what `args` would be with more flags for reading or preparing the file at the end."""
    parser = Parser(command="", usage="", description="", epilog="")
    add_column_flags(parser)
    add_preparation_flags(parser)
    add_layout_flags(parser)
    return parser.parse_args(flags, namespace=copy.copy(args))


def largest_k(args: argparse.Namespace) -> int:
    """Return the value of -k, or the last of its range."""
    k: int | range = args.k
    return k[-1] if isinstance(k, range) else k


def read_layout_flags(args: argparse.Namespace) -> LayoutFlags:
    """Return what the flags state about the file's layout. The rest is left to be detected."""
    if args.no_header and args.header_rows:
        raise InputError("--no-header and --header-rows contradict each other. Pass one of them.")
    return LayoutFlags(
        encoding=args.encoding,
        separator=args.sep,
        no_header=args.no_header,
        header_line=args.header_line,
        skip_lines=sorted(set(args.skip_lines)),
        header_rows=args.header_rows,
        keep_empty_rows=args.keep_empty_rows,
    )


def read_preparation_flags(args: argparse.Namespace) -> PreparationFlags:
    """Return what the flags ask to be done to the file's columns before they are clustered."""
    if args.split_on is not None and not args.split:
        raise InputError("--split-on needs --split, which names the columns to split.")
    return PreparationFlags(
        class_column=args.class_column,
        ignored_columns=args.ignore,
        only_columns=args.columns,
        merges=Merges(case=args.merge_case, missing=args.merge_missing),
        bin_count=args.bins,
        bin_columns=args.bin_columns,
        split_columns=args.split,
        split_separator=args.split_on,
        max_blank=args.max_blank,
    )


def settings_from_flags(args: argparse.Namespace) -> Settings:
    """Return the settings of the clustering itself: seeding, tie rules, restarts and swaps."""
    return Settings(
        init=args.init,
        seed=args.seed,
        first=args.first,
        restarts=args.restarts,
        max_iter=args.max_iter,
        ties=Ties(row=args.tie_row, cluster=args.tie_cluster, value=args.tie_value),
        swaps=args.swaps,
    )


def _parse_k(text: str) -> int | range:
    """Parse the value of -k: "3" gives 3, and "2..10" gives range(2, 11)."""
    first, dots, last = text.partition("..")
    with suppress(ValueError):
        if not dots:
            return int(first)
        if 1 <= int(first) <= int(last):
            return range(int(first), int(last) + 1)
    raise argparse.ArgumentTypeError(f"give a whole number or a range such as 2..10, not {text!r}")


def _parse_separator(text: str) -> str:
    """Parse the value of --sep, which is a character or a name such as "tab"."""
    separator = _SEPARATOR_NAMES.get(text.lower(), text)
    if not can_separate(separator):
        raise argparse.ArgumentTypeError(
            f"give one character, or comma, semicolon, tab, bar or space, not {text!r}"
        )
    return separator


def _parse_line_numbers(text: str) -> list[int]:
    """Parse the value of --skip-lines: "2,15-17" gives [2, 15, 16, 17]."""
    error = argparse.ArgumentTypeError(f"give line numbers such as 2,15-17, not {text!r}")
    line_numbers: set[int] = set()
    for item in text.split(","):
        match = re.fullmatch(r" *(?P<first>[0-9]{1,9})(?:-(?P<last>[0-9]{1,9}))? *", item)
        if match is None:
            raise error
        first = int(match["first"])
        last = int(match["last"] or first)
        if last < first or last - first >= limits.MAX_LINES:  # no readable file is that long
            raise error
        line_numbers.update(range(first, last + 1))
    return sorted(line_numbers)


def _parse_header_row_count(text: str) -> int:
    if not re.fullmatch(r"[1-9][0-9]?", text):
        raise argparse.ArgumentTypeError(f"give a number from 1 to 99, not {text!r}")
    return int(text)


def _parse_bin_count(text: str) -> int:
    if not re.fullmatch(r"[0-9]{1,9}", text) or int(text) < 2:
        raise argparse.ArgumentTypeError(f"give a whole number of 2 or more, not {text!r}")
    return int(text)


def _parse_option_separator(text: str) -> str:
    """Parse the value of --split-on, which is any text, or a name such as "space"."""
    if not text:
        raise argparse.ArgumentTypeError("give the text between two options, such as ';' or '/'")
    return _SEPARATOR_NAMES.get(text.lower(), _decode_argument(text))


def _parse_percentage(text: str) -> float:
    """Parse the value of --max-blank: "50" and "50%" give 50, and "12.5" gives 12.5."""
    digits = text.removesuffix("%")
    if not re.fullmatch(r"[0-9]{1,3}(\.[0-9]+)?", digits) or float(digits) > 100:
        raise argparse.ArgumentTypeError(f"give a percentage from 0 to 100, not {text!r}")
    return int(digits) if digits.isdecimal() else float(digits)


def _decode_argument(argument: str) -> str:
    """Return an argument as the text that was typed.

    Under an ASCII locale, Python hands over the bytes of a UTF-8 argument as unprintable escapes.
    Such an argument is turned back into its bytes, which are then decoded as UTF-8.
    """
    if argument.isprintable():
        return argument
    return os.fsencode(argument).decode(errors="replace")
