"""The stages from a file name to a table that is ready to cluster: detect, read, prepare, advise."""

from argparse import Namespace

from refkmodes._input.options import check_enough_rows, check_integer
from refkmodes._input.values import count_distinct, encode
from refkmodes._run.problem import Problem
from refkmodes.cli import limits
from refkmodes.cli.advise.table import warnings_for_run
from refkmodes.cli.arguments import layout_from_flags, preparation_options_from_flags
from refkmodes.cli.detect.guess import detect_layout
from refkmodes.cli.detect.source import name_of, read_bytes
from refkmodes.cli.prepare import selection  # TRANSITION
from refkmodes.cli.prepare.planning import notes_on_unused_options, plan_preparation
from refkmodes.cli.prepare.table import PreparedTable, prepare_table
from refkmodes.cli.present import progress
from refkmodes.cli.present.terminal import print_messages
from refkmodes.cli.read.sheet import Sheet, read_sheet


def load_problem(
    args: Namespace, k: object = None, plain: bool = False, *, explained: bool = False
) -> tuple[PreparedTable, Problem]:
    """Read and prepare the file that the flags name, and print the notes and warnings about it.

    Returns the table as text, and the same table in integer codes as a Problem to run.
    `explained` is for the `explain` command, which has lower limits on the size.
    """
    explained = explained or plain  # TRANSITION, with the arguments k and plain
    largest_k = check_integer("k", _largest_k(args), minimum=1)
    layout_flags = layout_from_flags(args)
    options = preparation_options_from_flags(args)

    progress.report("reading the file")
    content = read_bytes(args.file)
    file_name = name_of(args.file)
    layout = detect_layout(content, file_name, layout_flags)
    sheet = read_sheet(content, file_name, layout)
    print_reader_messages(sheet)

    preparation = plan_preparation(sheet, options)
    table = prepare_table(sheet, preparation)
    print_messages("note", *notes_on_unused_options(sheet, options, preparation), *table.notes)
    _check_size(table, args, explained=explained)

    print_messages("warning", *(advice.message for advice in warnings_for_run(table)))

    progress.report("coding the values")
    encoded_table = encode(table.column_values)
    check_enough_rows(largest_k, count_distinct(encoded_table, limit=largest_k))
    table = selection.PreparedTable(*table)  # TRANSITION
    return table, Problem(encoded_table, args.engine)


def print_reader_messages(sheet: Sheet) -> None:
    """Print the notes and warnings that arose while the file was read."""
    print_messages("note", *sheet.notes)
    print_messages("warning", *(advice.message for advice in sheet.warnings))


def _largest_k(args: Namespace) -> int:
    """Return the value of -k, or the last of its range."""
    k: int | range = args.k
    return k[-1] if isinstance(k, range) else k


def _check_size(table: PreparedTable, args: Namespace, *, explained: bool) -> None:
    """Raise InputError if the runs that the flags ask for would take too much memory."""
    file_name = table.sheet.name
    column_count = len(table.column_names)
    k = min(_largest_k(args), table.row_count)  # a larger k gets an error of its own
    plain = explained or args.engine == "paper"
    limits.check_run_size(file_name, table.row_count, column_count, k, plain=plain)
    if isinstance(args.k, range) and _largest_k(args) <= table.row_count:
        limits.check_sweep_size(file_name, table.row_count, column_count, args.k)


def told(sheet: Sheet) -> Sheet:  # TRANSITION
    print_reader_messages(sheet)
    return sheet
