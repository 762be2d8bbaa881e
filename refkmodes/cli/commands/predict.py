"""`refkmodes predict FILE RESULT.json`: assign new rows to the modes (cluster centres) of a saved
result. A sheet is the CSV file as it was read. A table is that sheet with its columns chosen,
binned and split as in the saved run, so that it has one column for each value of a mode.
"""

from argparse import Namespace
from collections.abc import Callable, Hashable, Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple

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

# Each kind of difference in spelling has a function that removes it, and a remedy for the user.
_SPELLING_DIFFERENCES: list[tuple[Callable[[str], str | None], str]] = [
    (Merges(case=True).key, "pass --merge-case"),
    (Merges(missing=True).key, "pass --merge-missing"),
    (canonical_number, "spell the numbers alike in both files"),
    (remove_guard, "write it with or without the leading ' in both files"),
]


class _NearMiss(NamedTuple):
    """A cell that differs from a mode's value only in spelling, as "Red" does from "red"."""

    column_index: int  # in the table
    cell: str
    mode_value: str


def run(argv: Sequence[str]) -> int:
    """Run the command with the arguments after its name, and return its exit status."""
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
    nearest_mode_indexes = new_rows.labels(saved.ties)
    row_labels = [cluster_labels[mode_index] for mode_index in nearest_mode_indexes]
    _write_and_print_labels(args, table, row_labels, new_rows.nearest_distances())
    return 0


def _read_table_and_modes(
    args: Namespace, saved: SavedResult
) -> tuple[PreparedTable, dict[Hashable, Sequence[str]]]:
    """Read the file of new rows. Return its table, and the result's modes by cluster label.

    This prints any notes and warnings about the file. Raises InputError if the result has no
    modes, or only null ones.
    """
    no_modes_message = f'{saved.name} has no "modes" to assign rows to.'
    if saved.modes is None:  # say so before a long file is read
        raise InputError(no_modes_message)

    sheet = _read_sheet_and_print_messages(args, saved)
    preparation_flags = arguments.read_preparation_flags(args)
    preparation, flag_warnings = matching.choose_preparation(sheet, saved, preparation_flags)
    table, modes = matching.prepare_table_and_modes(sheet, saved, preparation)
    mode_by_label = _key_non_null_modes_by_label(modes)
    if not mode_by_label:
        raise InputError(no_modes_message)

    print_messages("note", *table.notes)
    for warning in [*flag_warnings, *table.warnings]:
        print_messages("warning", warning.message)
    return table, mode_by_label


def _read_sheet_and_print_messages(args: Namespace, saved: SavedResult) -> Sheet:
    """Read the file of new rows, and print any notes and warnings about its layout."""
    layout_flags = arguments.read_layout_flags(args)
    progress.report("reading the file")
    sheet = read_new_file(GivenFile(read_bytes(args.file), name_of(args.file), layout_flags), saved)
    print_reader_messages(sheet)
    if saved.layout is not None:  # old versions and other programs store no layout
        _warn_of_header_rows_read_as_data(sheet, saved.layout.header_rows)
    return sheet


def _key_non_null_modes_by_label(modes: Modes) -> dict[Hashable, Sequence[str]]:
    """Return {label: mode}, without any None that another program gave for an empty cluster."""
    labels = modes.labels or range(len(modes.tuples))  # the result's own labels, or else 0, 1, ...
    return {label: mode for label, mode in zip(labels, modes.tuples, strict=True) if mode}


def _warn_of_header_rows_read_as_data(sheet: Sheet, saved_header_row_count: int) -> None:
    """Print a warning if the sheet seems to be the rest of a header and a single row of data.

    Guessing the number of header rows takes two rows of data to compare, so it fails on a new file
    with only one. Here the clustered file had a `saved_header_row_count` of 2:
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
    printed. With neither flag, a line is printed for each row. If the rows have known classes, the
    accuracy is in the JSON object, or else in a note.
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


def _warn_of_suspect_cells(table: PreparedTable, modes: Sequence[Sequence[str]]) -> None:
    """Print warnings about odd rows, and about cells that seem to miss the modes by mistake."""
    for warning in warnings_for_saved_run(table):  # about rows such as totals, and mixed spellings
        print_messages("warning", warning.message)

    mode_values_by_column = list(zip(*modes, strict=True))
    near_misses_by_remedy = _find_near_misses_by_remedy(table, mode_values_by_column)
    warned_column_indexes: set[int] = set()
    for remedy, near_misses in near_misses_by_remedy.items():
        print_messages("warning", _describe_near_misses(table, near_misses, remedy))
        warned_column_indexes.update(near_miss.column_index for near_miss in near_misses)

    unmatched_indexes = _find_unmatched_columns(table, mode_values_by_column)
    unexplained_indexes = [i for i in unmatched_indexes if i not in warned_column_indexes]
    if unexplained_indexes:
        _warn_of_unmatched_columns(table, mode_values_by_column, unexplained_indexes)


def _find_near_misses_by_remedy(
    table: PreparedTable, mode_values_by_column: Sequence[Sequence[str]]
) -> dict[str, list[_NearMiss]]:
    """Find cells that differ from a mode's value only in spelling, and group them by their remedy.

    Each list has at most one example from each column, and is never empty. For example:
        {"pass --merge-case": [_NearMiss(column_index=2, cell="Red", mode_value="red")]}
    """
    near_misses_by_remedy: dict[str, list[_NearMiss]] = {}
    distinct_cells_by_column = [
        list(islice(dict.fromkeys(cells), MAX_COMPARED_VALUES)) for cells in table.column_values
    ]
    for standardize, remedy in _SPELLING_DIFFERENCES:
        for column_index, cells in enumerate(distinct_cells_by_column):
            pair = _find_near_miss(cells, mode_values_by_column[column_index], standardize)
            if pair is not None:
                near_misses_by_remedy.setdefault(remedy, []).append(_NearMiss(column_index, *pair))
    return near_misses_by_remedy


def _find_near_miss(
    cells: Sequence[str], mode_values: Sequence[str], standardize: Callable[[str], str | None]
) -> tuple[str, str] | None:
    """Return the first cell that equals a mode's value only once standardized, and that value.

    The result is None if there is no such cell. `standardize` returns None for text that it does
    not apply to, as a function for numbers does for a word.

    >>> _find_near_miss(["blue", "Red"], mode_values=["red", "blue"], standardize=str.casefold)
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


def _describe_near_misses(
    table: PreparedTable, near_misses: Sequence[_NearMiss], remedy: str
) -> str:
    """Return a warning that quotes the first of one or more near misses, and names their columns.

    For example:
        new.csv, column 'colour': 'Red' does not match the modes' 'red'. Likewise 'size'.
        If it should, pass --merge-case.
    """
    cell, mode_value = quote_distinctly([near_misses[0].cell, near_misses[0].mode_value])
    example = f"{cell} does not match the modes' {mode_value}"
    indexes_in_sheet = [table.source_indexes[near_miss.column_index] for near_miss in near_misses]
    return f"{describe_finding(table.sheet, indexes_in_sheet, example)} If it should, {remedy}."


def _find_unmatched_columns(
    table: PreparedTable, mode_values_by_column: Sequence[Sequence[str]]
) -> list[int]:
    """Return the indexes of the columns in which no cell matches any mode, other than by chance.

    Binned and split columns are left out, since we spelled their values ourselves.
    """
    unmatched_indexes = find_unseen_columns(
        table.column_values,
        known_values=mode_values_by_column,
        report_total_mismatch=True,  # even in a few rows, it is no chance if no column matches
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
