"""`refkmodes predict FILE RESULT.json`: assign new rows to the modes (cluster centres) of a saved
result. A sheet is the CSV file as it was read. A table is that sheet with its columns chosen,
binned and split as in the saved run, so that it has one column for each value of a mode.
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
from refkmodes.cli.pipeline import print_notes_and_warnings
from refkmodes.cli.prepare.table import PreparedTable
from refkmodes.cli.present import progress
from refkmodes.cli.present.labelled_csv import check_output_paths, write_labelled_csv
from refkmodes.cli.present.terminal import print_messages, print_result
from refkmodes.cli.read.sheet import Sheet
from refkmodes.cli.saved import matching
from refkmodes.cli.saved.given_file import GivenFile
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

# Each kind of difference in spelling has a function that removes it, and advice for the user.
_SPELLING_DIFFERENCES: list[tuple[Callable[[str], str | None], str]] = [
    (Merges(case=True).key, "pass --merge-case"),
    (Merges(missing=True).key, "pass --merge-missing"),
    (canonical_number, "spell the numbers alike in both files"),
    (remove_guard, "write it with or without the leading ' in both files"),
]


def run(argv: Sequence[str]) -> int:
    """Label each row of FILE with its nearest mode in RESULT.json, and return the exit status 0."""
    parser = arguments.Parser("predict", "FILE RESULT.json [options]", _DESCRIPTION, _EXAMPLES)
    matching.add_input_arguments(parser)
    arguments.add_output_flags(parser)
    args = parser.parse(argv)
    if args.output is not None:  # fail early if it cannot be written, or is one of the inputs
        check_output_paths([args.output], sources=[args.file, args.result])
    saved = matching.load_saved_result(args)

    table, mode_by_label = _read_table_and_modes(args, saved)
    cluster_labels = list(mode_by_label.keys())
    modes = list(mode_by_label.values())
    _warn_of_suspect_cells(table, modes)

    progress.report("assigning the rows")
    new_rows = NewRows(table.column_values, modes, engine_name="auto")
    nearest_mode_indexes = new_rows.labels(saved.ties)  # the run's rules for equally near modes
    row_labels = [cluster_labels[mode_index] for mode_index in nearest_mode_indexes]
    _write_and_print_labels(args, table, row_labels, new_rows.nearest_distances())
    return 0


def _read_table_and_modes(
    args: Namespace, saved: SavedResult
) -> tuple[PreparedTable, dict[Hashable, Sequence[str]]]:
    """Return the table of new rows, and the result's modes as {cluster label: mode}.

    Any notes and warnings about the file are printed. Raises InputError if the result has no modes.
    """
    no_modes_message = f'{saved.name} has no "modes" to assign rows to.'
    if saved.modes is None:  # say so before a long file is read
        raise InputError(no_modes_message)

    sheet = _read_sheet_and_print_messages(args, saved)
    table, modes = matching.prepare_as_saved(sheet, saved, arguments.read_preparation_flags(args))
    assert modes is not None
    mode_by_label = _key_non_null_modes_by_label(modes)
    if not mode_by_label:  # Every mode is null, as another program may write for an empty cluster.
        raise InputError(no_modes_message)
    print_notes_and_warnings(table)
    return table, mode_by_label


def _read_sheet_and_print_messages(args: Namespace, saved: SavedResult) -> Sheet:
    """Read the file of new rows, and print any notes and warnings about its layout."""
    layout_flags = arguments.read_layout_flags(args)
    progress.report("reading the file")
    sheet = read_new_file(GivenFile(read_bytes(args.file), name_of(args.file), layout_flags), saved)
    print_notes_and_warnings(sheet)
    if saved.layout is not None:  # old versions and other programs store no layout
        _warn_of_header_rows_read_as_data(sheet, saved.layout.header_rows)
    return sheet


def _key_non_null_modes_by_label(modes: Modes) -> dict[Hashable, Sequence[str]]:
    """Return {label: mode}, without any None that another program gave for an empty cluster."""
    labels = modes.labels or range(len(modes.tuples))  # the result's own labels, or else 0, 1, ...
    return {label: mode for label, mode in zip(labels, modes.tuples, strict=True) if mode}


def _warn_of_header_rows_read_as_data(sheet: Sheet, saved_header_row_count: int) -> None:
    """Print a warning if the sheet's rows seem to be the rest of a header, and one row of data.

    Guessing the header's size takes two rows of data to compare, so it fails on a file with one.
    In this example, the clustered file had two header rows, so `saved_header_row_count` is 2:
        Id,Drink?     read as the header
        ,Response     read as data, but probably a missed header row
        17,tea        the only row of data
    """
    flags = sheet.layout.flags
    if flags.no_header or flags.header_rows:  # the header was not guessed
        return
    missed_row_count = saved_header_row_count - sheet.layout.header_rows
    data_row_count = sheet.row_count - missed_row_count
    if missed_row_count > 0 and data_row_count == 1:
        lines = describe_lines(sheet.line_numbers[:missed_row_count])
        print_messages(
            "warning",
            f"{sheet.name}, {lines}: this was kept as data, but the clustered file had "
            f"{saved_header_row_count} header rows. If this one has too, "
            f"pass --header-rows {saved_header_row_count}.",
        )


def _write_and_print_labels(
    args: Namespace, table: PreparedTable, labels: Sequence[Any], distances: Sequence[int]
) -> None:
    """Give the user each row's cluster, in `labels`, and its distance to that cluster's mode.

    With -o, the rows are written to a file with their labels. With --json, a JSON object is
    printed. Without -o and --json, a line is printed for each row. If --class gives the rows' known
    classes, the accuracy goes into the JSON object, or without --json into a note.
    """
    if args.output is not None:
        guard_formulas = not args.no_formula_guard
        notes = write_labelled_csv(args.output, table, labels, guard_formulas=guard_formulas)
        print_messages("note", *notes)
    if args.json:
        print_result(json_lines(_build_document(table, labels, distances)))
        return
    if args.output is None:
        print_result(_format_listing(table, labels, distances))
    if table.classes is not None:
        print_messages("note", f"The accuracy by --class is {accuracy(labels, table.classes):.2%}.")


def _build_document(
    table: PreparedTable, labels: Sequence[Any], distances: Sequence[int]
) -> dict[str, Any]:
    """Return the object that --json prints, given each row's cluster and distance to its mode."""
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
    return document


def _format_listing(
    table: PreparedTable, labels: Sequence[Any], distances: Sequence[int]
) -> Iterator[str]:
    """Yield a heading and then one aligned line for each row, without holding them all at once.

    A line gives the row's index, its line in the file, its cluster and its distance to that mode.
    """
    line_digits = len(str(table.line_numbers[-1]))  # a row's index is below its line number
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


def _warn_of_suspect_cells(table: PreparedTable, modes: Sequence[Sequence[str]]) -> None:
    """Print three kinds of warning about the new rows, in this order.

    1. Faults of the table itself, such as a row of totals, or both "Yes" and "yes" in a column.
    2. Cells that miss a mode only by their spelling, such as "Red" where the mode has "red".
    3. Any other columns in which no cell matches any mode.
    """
    for warning in warnings_for_saved_run(table):
        print_messages("warning", warning.message)

    mode_values_by_column = list(zip(*modes, strict=True))
    warned_indexes = _warn_of_columns_spelled_differently(table, mode_values_by_column)

    unmatched_indexes = _find_unmatched_columns(table, mode_values_by_column)
    other_indexes = [index for index in unmatched_indexes if index not in warned_indexes]
    if other_indexes:
        _warn_of_unmatched_columns(table, mode_values_by_column, other_indexes)


def _warn_of_columns_spelled_differently(
    table: PreparedTable, mode_values_by_column: Sequence[Sequence[str]]
) -> set[int]:
    """Warn of cells that miss a mode only by spelling, and return the indexes of their columns.

    Each kind of difference, such as letter case, gets one warning for all its columns.
    """
    # To save time, only the first MAX_COMPARED_VALUES distinct cells of a column are compared.
    distinct_cells_by_column = [
        list(islice(dict.fromkeys(cells), MAX_COMPARED_VALUES)) for cells in table.column_values
    ]
    warned_indexes: set[int] = set()
    for standardize, advice in _SPELLING_DIFFERENCES:  # such as casefolding, "pass --merge-case"
        pair_by_column_index = {}  # such as {0: ("Red", "red")}
        for index, cells in enumerate(distinct_cells_by_column):
            pair = _find_two_spellings(cells, mode_values_by_column[index], standardize)
            if pair is not None:
                pair_by_column_index[index] = pair
        if pair_by_column_index:
            mismatch = _describe_two_spellings(table, pair_by_column_index)
            print_messages("warning", f"{mismatch} If it should, {advice}.")
            warned_indexes.update(pair_by_column_index)
    return warned_indexes


def _find_two_spellings(
    cells: Sequence[str], mode_values: Sequence[str], standardize: Callable[[str], str | None]
) -> tuple[str, str] | None:
    """Return the first (cell, mode value) pair that differs, but is equal once standardized.

    The result is None if there is no such pair. A cell that exactly equals some mode value is
    skipped. `standardize` returns None for text that it does not apply to, which matches nothing.

    >>> _find_two_spellings(["blue", "Red"], mode_values=["red", "blue"], standardize=str.casefold)
    ('Red', 'red')
    """
    mode_value_by_standard_form = {
        form: value for value in mode_values if (form := standardize(value)) is not None
    }
    if not mode_value_by_standard_form:  # nothing can match, so save the pass over the cells
        return None
    exact_values = set(mode_values)
    for cell in cells:
        if cell not in exact_values and (form := standardize(cell)) in mode_value_by_standard_form:
            return cell, mode_value_by_standard_form[form]
    return None


def _describe_two_spellings(
    table: PreparedTable, pair_by_column_index: dict[int, tuple[str, str]]
) -> str:
    """Return a message on columns in which a cell is a mode's value, but spelled differently.

    `pair_by_column_index` has (cell, mode's value) for each such column of the table. For
    {0: ("Red", "red"), 1: ("XL", "xl")}, the message may be:
        new.csv, column 'colour': 'Red' does not match the modes' 'red'. Likewise 'size'.
    """
    first_pair = next(iter(pair_by_column_index.values()))
    cell, mode_value = quote_distinctly(list(first_pair))
    example = f"{cell} does not match the modes' {mode_value}"
    indexes_in_sheet = [table.source_indexes[index] for index in pair_by_column_index]
    return describe_finding(table.sheet, indexes_in_sheet, example)  # adds the file and the columns


def _find_unmatched_columns(
    table: PreparedTable, mode_values_by_column: Sequence[Sequence[str]]
) -> list[int]:
    """Return the indexes of the columns in which no cell matches any mode.

    Binned and split columns are left out. Their values, such as "yes" and "no", are generated, and
    so cannot be misspelt.
    """
    # In a few rows, an unmatched column may be chance. For fewer than 8 rows, this call therefore
    # reports columns only in a total mismatch, where every column is unmatched.
    unmatched_indexes = find_unseen_columns(
        table.column_values, known_values=mode_values_by_column, report_total_mismatch=True
    )
    return [index for index in unmatched_indexes if not _is_binned_or_split(table, index)]


def _warn_of_unmatched_columns(
    table: PreparedTable, mode_values_by_column: Sequence[Sequence[str]], column_indexes: list[int]
) -> None:
    """Print one warning that no mode matches these columns, with an example from the first.

    For example:
        new.csv: no mode holds any value of 'drink', so each is a mismatch: 'water' is not 'tea',
        for one. Check the values' spelling and the columns' order.
    """
    names = describe_names([table.column_names[index] for index in column_indexes])
    first = column_indexes[0]
    explanation = explain_mismatch(table.column_values[first], mode_values_by_column[first])
    message = f"{table.sheet.name}: no mode holds any value of {names}, {explanation}"
    print_messages("warning", message)


def _is_binned_or_split(table: PreparedTable, column_index: int) -> bool:
    """Return whether a column of the table was made by binning or splitting one of the sheet."""
    name_in_sheet = table.sheet.column_names[table.source_indexes[column_index]]
    saved_names = [*table.preparation.bins, *table.preparation.splits]
    return any(name.casefold() == name_in_sheet.casefold() for name in saved_names)
