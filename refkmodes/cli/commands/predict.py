"""`refkmodes predict FILE RESULT.json`: assign new rows to the modes of a saved result.
A `sheet` is the CSV file of new rows as it was read. A `table` is that sheet with its columns
chosen, binned and split as in the saved run, so that it has one column for each value of a mode.
`mode_columns` has the modes' values for each of those columns.
"""

from argparse import Namespace
from collections.abc import Callable, Hashable, Iterator, Sequence
from itertools import islice
from typing import Any

from refkmodes._run.prediction import NewRows
from refkmodes._run.unseen import explain_mismatch, find_unseen_columns
from refkmodes.cli import arguments
from refkmodes.cli.advise.findings import describe_finding
from refkmodes.cli.advise.table import warnings_for_saved_run
from refkmodes.cli.detect.source import name_of, read_bytes
from refkmodes.cli.formulas import remove_guard
from refkmodes.cli.pipeline import print_reader_messages
from refkmodes.cli.prepare.table import PreparedTable
from refkmodes.cli.present import progress
from refkmodes.cli.present.labelled_csv import check_targets, write_labelled_csv
from refkmodes.cli.present.terminal import print_messages, print_result
from refkmodes.cli.read.sheet import Sheet
from refkmodes.cli.saved import matching
from refkmodes.cli.saved.reading import SavedResult
from refkmodes.cli.saved.rereading import read_new_file
from refkmodes.cli.saved.writing import FORMAT, find_left_out_rows, json_lines
from refkmodes.cli.spellings import MAX_COMPARED_VALUES, Merges, canonical_number
from refkmodes.cli.wording import describe_lines, describe_names, quote_distinctly
from refkmodes.errors import InputError
from refkmodes.oracle.verification.claims import Modes
from refkmodes.paper.accuracy import accuracy

_DESCRIPTION = """\
Assign each row to the nearest mode of a saved result. Columns are matched by
name. They are merged, binned and split as in the saved run, with its cut points
and options, and a value that no mode holds is a mismatch. With --class, it also
gives the accuracy."""
_EXAMPLES = """\
examples:
  refkmodes survey.csv -k 3 --json > result.json
  refkmodes predict new.csv result.json -o labelled.csv"""

# A near miss is a cell that differs from a mode's value, although one of these functions gives
# the same text for both. Each function comes with the remedy for its kind of near miss.
_NEAR_MISS_REMEDIES: dict[Callable[[str], str | None], str] = {
    Merges(case=True).key: "pass --merge-case",
    Merges(missing=True).key: "pass --merge-missing",
    canonical_number: "spell the numbers alike in both files",
    remove_guard: "write it with or without the leading ' in both files",
}


def run(argv: Sequence[str]) -> int:
    """Run the command with the arguments after its name, and return its exit status."""
    parser = arguments.Parser("predict", "FILE RESULT.json [options]", _DESCRIPTION, _EXAMPLES)
    matching.add_input_arguments(parser)
    arguments.add_output_flags(parser)
    args = parser.parse(argv)
    check_targets([args.output], sources=[args.file, args.result])
    saved = matching.load_saved_result(args)

    table, mode_by_label = _read_table_and_modes(args, saved)
    modes = list(mode_by_label.values())
    print_messages("note", *table.notes)
    for warning in [*table.warnings, *warnings_for_saved_run(table)]:
        print_messages("warning", warning.message)
    mode_columns = list(zip(*modes, strict=True))
    warned_indexes = _warn_of_near_misses(table, mode_columns)
    _warn_of_unseen_columns(table, mode_columns, warned_indexes)

    progress.report("assigning the rows")
    new_rows = NewRows(table.column_values, modes, engine_name="auto")
    label_of_each_mode = list(mode_by_label)
    labels = [label_of_each_mode[mode_index] for mode_index in new_rows.labels(saved.ties)]
    _present(args, table, labels, new_rows.nearest_distances())
    return 0


def _read_table_and_modes(
    args: Namespace, saved: SavedResult
) -> tuple[PreparedTable, dict[Hashable, Sequence[str]]]:
    """Read the file of new rows. Return its table, and the result's modes by cluster label.

    Raises InputError if the result has no modes.
    """
    no_modes_message = f'{saved.name} has no "modes" to assign rows to.'
    if saved.modes is None:  # say so before a long file is read
        raise InputError(no_modes_message)

    sheet = _read_sheet_and_print_messages(args, saved)
    preparation_flags = arguments.read_preparation_flags(args)
    table, modes = matching.match_table_and_modes(sheet, saved, preparation_flags)
    mode_by_label = {} if modes is None else _key_modes_by_label(modes)
    if not mode_by_label:  # every mode in the result is null
        raise InputError(no_modes_message)
    return table, mode_by_label


def _read_sheet_and_print_messages(args: Namespace, saved: SavedResult) -> Sheet:
    """Read the file of new rows, and print any notes and warnings about its layout."""
    given_flags = arguments.read_layout_flags(args)
    progress.report("reading the file")
    sheet = read_new_file(read_bytes(args.file), name_of(args.file), saved, given_flags)
    print_reader_messages(sheet)
    if saved.clustered_file is not None:  # an old result does not store its file's layout
        _warn_of_header_rows_read_as_data(sheet, saved.clustered_file.layout.header_rows)
    return sheet


def _key_modes_by_label(modes: Modes) -> dict[Hashable, Sequence[str]]:
    """Return {label: mode}, without any None that another program gave for an empty cluster."""
    labels = modes.names or range(len(modes.values))  # the result's own labels, or else 0, 1, ...
    return {label: mode for label, mode in zip(labels, modes.values, strict=True) if mode}


def _warn_of_header_rows_read_as_data(sheet: Sheet, saved_header_rows: int) -> None:
    """Print a warning if all rows of the sheet but the last seem to belong to its header.

    `saved_header_rows` is the number of header rows that the clustered file had. Guessing that
    number takes two rows of data to compare, so it fails on a new file with only one:
        Id,Drink?
        ,Response     read as data, although the clustered file had 2 header rows
        17,tea
    """
    flags = sheet.layout.flags
    is_header_guessed = not (flags.no_header or flags.header_rows)
    missed_row_count = saved_header_rows - sheet.layout.header_rows
    if is_header_guessed and missed_row_count > 0 and sheet.row_count == missed_row_count + 1:
        lines = describe_lines(sheet.line_numbers[:missed_row_count])
        print_messages(
            "warning",
            f"{sheet.name}, {lines}: this was kept as data, but the clustered file had "
            f"{saved_header_rows} header rows. If this one has too, "
            f"pass --header-rows {saved_header_rows}.",
        )


def _present(
    args: Namespace, table: PreparedTable, labels: Sequence[Any], distances: Sequence[int]
) -> None:
    """Write the file that -o names, print JSON for --json, or else print one line for each row.

    For each row of `table`, `labels` has its cluster and `distances` its distance to that mode.
    """
    if args.output is not None:
        guard_formulas = not args.no_formula_guard
        notes = write_labelled_csv(args.output, table, labels, guard_formulas=guard_formulas)
        print_messages("note", *notes)
    if args.json:
        document = {
            "format": FORMAT,
            "columns": table.column_names,
            "labels": labels,
            "distances": distances,
            "cost": sum(distances),
        }
        if table.preparation.max_blank is not None:
            document["left_out_rows"] = find_left_out_rows(table)
        if table.classes is not None:
            document["accuracy"] = accuracy(labels, table.classes)
        print_result(json_lines(document))
        return
    if args.output is None:
        print_result(_format_listing(table, labels, distances))
    if table.classes is not None:
        print_messages("note", f"The accuracy by --class is {accuracy(labels, table.classes):.2%}.")


def _format_listing(
    table: PreparedTable, labels: Sequence[Any], distances: Sequence[int]
) -> Iterator[str]:
    """Yield a heading and then one aligned line for each row, without holding them all at once.

    A line gives the row's index, its line in the file, its cluster and its distance to that mode.
    """
    line_digits = len(str(table.line_numbers[-1]))  # no row index has more
    row_width = max(len("Row"), line_digits)
    line_width = max(len("Line"), line_digits)
    label_width = max(len(str(label)) for label in {"Cluster", *labels})
    distance_width = max(len("Distance"), len(str(max(distances))))

    def format_line(row: object, line: object, label: object, distance: object) -> str:
        return (
            f"{row:<{row_width}}  {line:>{line_width}}  "
            f"{label!s:>{label_width}}  {distance:>{distance_width}}"
        )

    yield format_line("Row", "Line", "Cluster", "Distance")
    yield from map(format_line, table.row_indexes, table.line_numbers, labels, distances)


def _warn_of_near_misses(table: PreparedTable, mode_columns: Sequence[Sequence[str]]) -> set[int]:
    """Warn of cells that differ from a mode's value only in spelling, as "Red" does from "red".

    Each kind of difference, such as letter case, gets one warning. Returns the indexes of the
    table's columns that were warned of.
    """
    distinct_cells_by_column = [
        list(islice(dict.fromkeys(cells), MAX_COMPARED_VALUES)) for cells in table.column_values
    ]
    warned_indexes: set[int] = set()
    for standardize, remedy in _NEAR_MISS_REMEDIES.items():  # one for each kind of difference
        near_miss_by_column = _find_near_misses(distinct_cells_by_column, mode_columns, standardize)
        if near_miss_by_column:
            finding = _describe_near_misses(table, near_miss_by_column)
            print_messages("warning", f"{finding} If it should, {remedy}.")
            warned_indexes.update(near_miss_by_column.keys())
    return warned_indexes


def _describe_near_misses(
    table: PreparedTable, near_miss_by_column: dict[int, tuple[str, str]]
) -> str:
    """Return a sentence that names the columns with a near miss, and quotes one example.

    A near miss is a cell and a mode's value that differ only in spelling, such as ("Red", "red").
    """
    first_near_miss = next(iter(near_miss_by_column.values()))
    cell, mode_value = quote_distinctly(first_near_miss)
    example = f"{cell} does not match the modes' {mode_value}"
    indexes_in_sheet = [table.source_indexes[index] for index in near_miss_by_column]
    return describe_finding(table.sheet, indexes_in_sheet, example)


def _warn_of_unseen_columns(
    table: PreparedTable, mode_columns: Sequence[Sequence[str]], warned_indexes: set[int]
) -> None:
    """Print one warning that names the columns in which no cell matches any mode, if there are any.

    It leaves out the columns at `warned_indexes`, which have a warning already, and binned or split
    columns, whose values we made ourselves.
    """
    # With only a few rows, one such column may be chance. `find_unseen_columns` then reports
    # nothing, unless the mismatch is total: no cell of any column matches.
    unseen = find_unseen_columns(table.column_values, mode_columns, report_total_mismatch=True)
    indexes = [
        index
        for index in unseen
        if index not in warned_indexes and not _is_binned_or_split(table, index)
    ]
    if not indexes:
        return
    names = describe_names([table.column_names[index] for index in indexes])
    example_index = indexes[0]
    explanation = explain_mismatch(table.column_values[example_index], mode_columns[example_index])
    message = f"{table.sheet.name}: no mode holds any value of {names}, {explanation}"
    print_messages("warning", message)


def _is_binned_or_split(table: PreparedTable, column_index: int) -> bool:
    """Return whether a column of the table was made by binning or splitting one of the sheet."""
    name_in_sheet = table.sheet.column_names[table.source_indexes[column_index]]
    saved_names = [*table.preparation.bins, *table.preparation.splits]
    return any(name.casefold() == name_in_sheet.casefold() for name in saved_names)


def _find_near_misses(
    cells_by_column: Sequence[Sequence[str]],
    mode_columns: Sequence[Sequence[str]],
    standardize: Callable[[str], str | None],
) -> dict[int, tuple[str, str]]:
    """Return, by column index, the first (cell, mode's value) that differ only in spelling.

    They do if `standardize` gives the same text for both, as `str.casefold` does for "Red" and
    "red". It gives None for a value that it does not apply to.
    """
    near_misses = {}
    for index, cells in enumerate(cells_by_column):
        mode_values = set(mode_columns[index])
        value_by_standard_form = {standardize(value): value for value in mode_columns[index]}
        value_by_standard_form.pop(None, None)
        if not value_by_standard_form:
            continue
        for cell in cells:
            if cell not in mode_values and standardize(cell) in value_by_standard_form:
                near_misses[index] = (cell, value_by_standard_form[standardize(cell)])
                break
    return near_misses
