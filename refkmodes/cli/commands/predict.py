"""`refkmodes predict FILE RESULT.json`: assign new rows to the modes of a saved result."""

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
from refkmodes.cli.wording import Advice, describe_lines, describe_names, quote_distinctly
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
    no_modes_message = f'{saved.name} has no "modes" to assign rows to.'
    if saved.modes is None:
        raise InputError(no_modes_message)

    sheet = _read_file(args, saved)
    options = arguments.preparation_options_from_flags(args)
    table, saved_modes = matching.match_table_and_modes(sheet, saved, options)
    modes_by_label = {} if saved_modes is None else _key_by_label(saved_modes)
    if not modes_by_label:  # every mode is null
        raise InputError(no_modes_message)
    modes = list(modes_by_label.values())
    _print_table_messages(table, modes)

    progress.report("assigning the rows")
    new_rows = NewRows(table.column_values, modes, engine_name="auto")
    nearest_mode_indexes = new_rows.labels(saved.ties)
    label_of_each_mode = list(modes_by_label)
    labels = [label_of_each_mode[index] for index in nearest_mode_indexes]
    _present(args, table, labels, new_rows.nearest_distances())
    return 0


def _read_file(args: Namespace, saved: SavedResult) -> Sheet:
    """Read the CSV file of new rows, and print the notes and warnings about its layout."""
    given_flags = arguments.layout_from_flags(args)
    progress.report("reading the file")
    sheet = read_new_file(read_bytes(args.file), name_of(args.file), saved, given_flags)
    print_reader_messages(sheet)
    print_messages("warning", *_warn_of_header_rows_read_as_data(sheet, saved))
    return sheet


def _print_table_messages(table: PreparedTable, modes: Sequence[Sequence[str]]) -> None:
    print_messages("note", *table.notes)
    warnings = [*table.warnings, *warnings_for_saved_run(table), *_warn_of_mismatches(table, modes)]
    print_messages("warning", *(warning.message for warning in warnings))


def _key_by_label(modes: Modes) -> dict[Hashable, Sequence[str]]:
    """Return each mode by its label, which is its index unless the result gave it a name."""
    labels = modes.names or range(len(modes.values))
    # Another program's result may have None in place of the mode of a cluster that it dropped.
    return {label: mode for label, mode in zip(labels, modes.values, strict=True) if mode}


def _warn_of_header_rows_read_as_data(sheet: Sheet, saved: SavedResult) -> list[str]:
    """Return a warning if all rows of the sheet but the last seem to belong to its header.

    A second or third header row is recognised by comparing it with at least two rows below, so
    it is missed in a file with one row of data. The clustered file's header shows what to expect:
        Id,Drink?
        ,Response     read as data, although the clustered file had 2 header rows
        17,tea
    """
    if saved.clustered_file is None:  # an old result does not store its number of header rows
        return []
    flags = sheet.layout.flags
    if flags.no_header or flags.header_rows:
        return []  # a flag said what the header is, so nothing was guessed
    guessed_header_rows = sheet.layout.header_rows
    saved_header_rows = saved.clustered_file.layout.header_rows
    missed_header_rows = saved_header_rows - guessed_header_rows
    data_row_count = sheet.row_count - missed_header_rows
    if missed_header_rows < 1 or data_row_count != 1:
        return []
    lines = describe_lines(sheet.line_numbers[:missed_header_rows])
    return [
        f"{sheet.name}, {lines}: this was kept as data, but the clustered file had "
        f"{saved_header_rows} header rows. If this one has too, "
        f"pass --header-rows {saved_header_rows}."
    ]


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
        print_result(json_lines(_make_document(table, labels, distances)))
        return
    if args.output is None:
        print_result(_format_listing(table, labels, distances))
    if table.classes is not None:
        print_messages("note", f"The accuracy by --class is {accuracy(labels, table.classes):.2%}.")


def _make_document(
    table: PreparedTable, labels: Sequence[Any], distances: Sequence[int]
) -> dict[str, object]:
    """Return what --json prints. Each distance is from a row to the mode of its cluster."""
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


def _warn_of_mismatches(table: PreparedTable, modes: Sequence[Sequence[str]]) -> list[Advice]:
    """Return warnings about cells that fail to match the modes only because of their spelling.

    Each kind of near miss, such as "Red" for a mode's "red", gets one warning. One more names the
    remaining columns in which no cell matches any mode.
    """
    mode_columns = list(zip(*modes, strict=True))
    distinct_cells_by_column = [
        list(islice(dict.fromkeys(cells), MAX_COMPARED_VALUES)) for cells in table.column_values
    ]
    warnings = []
    warned_indexes: set[int] = set()
    for standardize, remedy in _NEAR_MISS_REMEDIES.items():
        near_misses = _find_near_misses(distinct_cells_by_column, mode_columns, standardize)
        if near_misses:
            warnings.append(_describe_near_misses(table, near_misses, remedy))
            warned_indexes.update(near_misses)
    return warnings + _warn_of_unseen_columns(table, mode_columns, warned_indexes)


def _warn_of_unseen_columns(
    table: PreparedTable, mode_columns: Sequence[Sequence[str]], warned_indexes: set[int]
) -> list[Advice]:
    """Return one warning that names the columns in which no cell matches any mode, or else [].

    `mode_columns` has the modes' values for each column. Left out are the columns at
    `warned_indexes`, which have a warning already, and any mismatch that may be chance in few rows.
    """
    unseen = find_unseen_columns(table.column_values, mode_columns, report_total_mismatch=True)
    # The values of a binned or split column are of our own making, and cannot be misspelled.
    excluded = warned_indexes | _find_binned_or_split_columns(table)
    indexes = [index for index in unseen if index not in excluded]
    if not indexes:
        return []
    names = describe_names([table.column_names[index] for index in indexes])
    explanation = explain_mismatch(table.column_values[indexes[0]], mode_columns[indexes[0]])
    return [Advice(f"{table.sheet.name}: no mode holds any value of {names}, {explanation}")]


def _find_binned_or_split_columns(table: PreparedTable) -> set[int]:
    """Return the indexes of the table's columns that --bins or --split made."""
    chosen = {name.casefold() for name in [*table.preparation.bins, *table.preparation.splits]}
    source_names = [table.sheet.column_names[index] for index in table.source_indexes]
    return {index for index, name in enumerate(source_names) if name.casefold() in chosen}


def _find_near_misses(
    cells_by_column: Sequence[Sequence[str]],
    mode_columns: Sequence[Sequence[str]],
    standardize: Callable[[str], str | None],
) -> dict[int, tuple[str, str]]:
    """Return, by column index, the first (cell, mode's value) that differ only in spelling.

    They do if `standardize` gives the same text for both, as `str.casefold` does for "Red" and
    "red". It gives None for a value that it does not apply to. `mode_columns` has the modes' values
    for each column.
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


def _describe_near_misses(
    table: PreparedTable, near_misses: dict[int, tuple[str, str]], remedy: str
) -> Advice:
    """Return one warning that names the columns with near misses, an example and the `remedy`.

    `near_misses` has a pair (cell, mode's value) for the index of each such column of `table`.
    """
    first_pair = next(iter(near_misses.values()))
    cell, mode_value = quote_distinctly(first_pair)
    sheet_indexes = [table.source_indexes[index] for index in near_misses]
    finding = f"{cell} does not match the modes' {mode_value}"
    return Advice(
        f"{describe_finding(table.sheet, sheet_indexes, finding)} If it should, {remedy}."
    )
