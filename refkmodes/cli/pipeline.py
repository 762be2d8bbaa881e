"""From a file name to data that is ready to cluster. The file is read as a sheet of named columns.
Choosing, binning and splitting those gives a table. A Problem is that table encoded as integers.
"""

from argparse import Namespace
from functools import partial

from refkmodes._input.options import check_enough_rows, check_integer
from refkmodes._input.values import EncodedTable, count_distinct, encode
from refkmodes._run.problem import Problem
from refkmodes.cli import arguments, limits
from refkmodes.cli.advise.table import advise
from refkmodes.cli.advise.trial import Command
from refkmodes.cli.detect.guess import detect_layout
from refkmodes.cli.detect.source import name_of, read_bytes
from refkmodes.cli.layout import LayoutFlags
from refkmodes.cli.prepare.planning import notes_on_unused_flags, plan_preparation
from refkmodes.cli.prepare.preparation import PreparationFlags
from refkmodes.cli.prepare.table import PreparedTable, prepare_table
from refkmodes.cli.present import progress
from refkmodes.cli.present.terminal import print_messages
from refkmodes.cli.read.sheet import Sheet, read_sheet
from refkmodes.cli.wording import join_for_shell
from refkmodes.errors import InputError


def load_problem(
    args: Namespace, *, keeps_every_step: bool = False
) -> tuple[PreparedTable, Problem]:
    """Return the table of the file that the command line names, and the same encoded as integers.

    The steps are to read the file, prepare its columns, check the size, print advice, and encode.
    Raises InputError for bad flags or input, such as too large a table or too few distinct rows.
    `explain` sets `keeps_every_step`. Its run needs more memory, so the size limits are stricter.
    """
    # Check the flags first, since the file may take long to read.
    largest_k = check_integer("k", arguments.largest_k(args), minimum=1)  # -k may be a range
    layout_flags = arguments.read_layout_flags(args)
    preparation_flags = arguments.read_preparation_flags(args)

    progress.report("reading the file")
    read_with_flags = partial(detect_and_read, read_bytes(args.file), name_of(args.file))
    sheet = read_with_flags(layout_flags)
    print_notes_and_warnings(sheet)

    table = _prepare_and_print_notes(sheet, preparation_flags)
    use_stricter_limits = keeps_every_step or args.engine == "paper"  # both use more memory
    row_count, column_count = table.row_count, len(table.column_names)
    # With a range such as -k 2..8, every run's result is kept, so all of them count.
    limits.check_runs(
        sheet.name, row_count, column_count, args.k, use_stricter_limits=use_stricter_limits
    )

    # The advice is tried out first, which may mean reading the file again with other flags.
    command = Command(
        args, sheet, read_file=read_with_flags, has_stricter_limits=use_stricter_limits
    )
    _print_advice(command)

    progress.report("coding the values")
    encoded_table = encode(table.column_values)
    _check_enough_rows(table, encoded_table, largest_k)
    return table, Problem(encoded_table, args.engine)


def detect_and_read(content: bytes, file_name: str, flags: LayoutFlags) -> Sheet:
    """Return the named columns of a file. Whatever the flags leave open is detected first."""
    layout = detect_layout(content, file_name, flags)
    return read_sheet(content, file_name, layout)


def print_notes_and_warnings(source: Sheet | PreparedTable) -> None:
    """Print the messages that arose while a file was read, or while its table was prepared."""
    print_messages("note", *source.notes)
    print_messages("warning", *(warning.message for warning in source.warnings))


def _prepare_and_print_notes(sheet: Sheet, flags: PreparationFlags) -> PreparedTable:
    """Return the sheet with its columns chosen, binned and split, and print the notes on that."""
    preparation = plan_preparation(sheet, flags)
    table = prepare_table(sheet, preparation)
    print_messages("note", *notes_on_unused_flags(sheet, flags, preparation), *table.notes)
    return table


def _print_advice(command: Command) -> None:
    """Warn of likely mistakes, such as clustering a column of IDs, and suggest flags to fix them.

    `command` has the user's flags, and can read the file again to try a flag before suggesting it.
    """
    warnings, suggested_flags = advise(command)
    print_messages("warning", *(warning.message for warning in warnings))
    if suggested_flags:
        print_messages("Suggested flags", join_for_shell(suggested_flags))


def _check_enough_rows(table: PreparedTable, encoded_table: EncodedTable, k: int) -> None:
    """Raise InputError if the table has fewer than k distinct rows, and name any flag to blame."""
    try:
        check_enough_rows(k, count_distinct(encoded_table, limit=k))
    except InputError as error:
        message = str(error)
        if table.preparation.bins:
            message += " Binning makes rows equal, so more --bins may help too."
        if table.row_count < table.sheet.row_count:
            message += " A higher --max-blank would keep more rows."
        raise InputError(message) from None
