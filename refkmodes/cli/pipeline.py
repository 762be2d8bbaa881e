"""Read the file that a command names, and pass on what the reader has to say."""

from argparse import Namespace

from refkmodes._input.options import check_enough_rows, check_integer
from refkmodes._input.values import count_distinct, encode
from refkmodes._run.problem import Problem
from refkmodes.cli import limits
from refkmodes.cli.arguments import choice_of, layout_of, merges_of
from refkmodes.cli.detect.source import name_of, read_bytes
from refkmodes.cli.prepare.selection import PreparedTable, choose
from refkmodes.cli.present import progress
from refkmodes.cli.present.terminal import print_messages
from refkmodes.cli.read.sheet import Sheet, parse_sheet


def load_problem(args: Namespace, k: int, plain: bool = False) -> tuple[PreparedTable, Problem]:
    """The data, ready for runs of up to k clusters. `plain` runs have lower limits."""
    k, layout = check_integer("k", k, 1), layout_of(args)
    progress.report("reading the file")
    sheet = told(parse_sheet(read_bytes(args.file), name_of(args.file), layout))
    data = choose(sheet, choice_of(args), merges_of(args))
    plain = plain or args.engine == "paper"
    limits.check_run(sheet.name, sheet.n, len(data.cells), min(k, sheet.n), plain)
    print_messages("warning", *data.warnings())
    progress.report("coding the values")
    coded = encode(data.cells)
    check_enough_rows(k, count_distinct(coded, k))
    return data, Problem(coded, args.engine)


def told(sheet: Sheet) -> Sheet:
    print_messages("note", *sheet.said.notes)
    print_messages("warning", *sheet.said.warnings)
    return sheet
