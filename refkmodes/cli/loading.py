"""Read the file that a command names, and pass on what the reader has to say."""

from argparse import Namespace

from refkmodes.cli.arguments import choice_of, layout_of, merges_of
from refkmodes.cli.text import progress
from refkmodes.cli.text.terminal import tell
from refkmodes.files import limits
from refkmodes.files.selection import Selection, choose
from refkmodes.files.sheet import Sheet, parse_sheet
from refkmodes.files.source import name_of, read_bytes
from refkmodes.options import check_enough_rows, whole
from refkmodes.problem import Problem
from refkmodes.values import count_distinct, encode


def load_problem(args: Namespace, k: int, plain: bool = False) -> tuple[Selection, Problem]:
    """The data, ready for runs of up to k clusters. `plain` runs have lower limits."""
    k, layout = whole("k", k, 1), layout_of(args)
    progress.report("reading the file")
    sheet = told(parse_sheet(read_bytes(args.file), name_of(args.file), layout))
    data = choose(sheet, choice_of(args), merges_of(args))
    plain = plain or args.engine == "paper"
    limits.check_run(sheet.name, sheet.n, len(data.cells), min(k, sheet.n), plain)
    tell("warning", *data.warnings())
    progress.report("coding the values")
    coded = encode(data.cells)
    check_enough_rows(k, count_distinct(coded, k))
    return data, Problem(coded, args.engine)


def told(sheet: Sheet) -> Sheet:
    tell("note", *sheet.said.notes)
    tell("warning", *sheet.said.warnings)
    return sheet
