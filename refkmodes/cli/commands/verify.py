"""`refkmodes verify FILE RESULT.json`: check a saved result against the file it was made from.
The result may be another program's, and has a cluster label for each row. A sheet is the CSV file
as it was read, and a table is the part of it that was clustered.
"""

from argparse import Namespace
from collections.abc import Sequence
from dataclasses import asdict

from refkmodes._input.tables import Table
from refkmodes.cli import arguments, limits
from refkmodes.cli.advise.table import warnings_for_saved_run
from refkmodes.cli.detect.source import name_of, read_bytes
from refkmodes.cli.pipeline import print_notes_and_warnings
from refkmodes.cli.prepare.table import PreparedTable
from refkmodes.cli.present import progress
from refkmodes.cli.present.terminal import print_messages, print_result
from refkmodes.cli.read.sheet import Sheet
from refkmodes.cli.saved import matching
from refkmodes.cli.saved.given_file import GivenFile
from refkmodes.cli.saved.reading import SavedResult
from refkmodes.cli.saved.rereading import read_clustered_file
from refkmodes.cli.saved.typed_values import CellMatcher
from refkmodes.cli.saved.writing import FORMAT, json_lines
from refkmodes.cli.wording import describe_lines
from refkmodes.errors import InputError, pluralize
from refkmodes.oracle.verification.claims import Claim, Modes, Step
from refkmodes.oracle.verification.interface import read_claim, verify_claim

_DESCRIPTION = """\
Check a k-modes result from any implementation against the paper. Every legal
tie-break passes. RESULT.json needs "labels"; with "modes", "cost", "seeds",
"init" and "steps", more can be checked. Without "columns", pass --class or
--ignore."""
_EXAMPLES = """\
examples:
  refkmodes verify survey.csv result.json
  echo '{"labels": [0, 0, 1], "cost": 2}' | refkmodes verify three.csv -"""


def run(argv: Sequence[str]) -> int:
    """Check RESULT.json against FILE, print the verdict, and return 0 for PASS or 1 for FAIL."""
    parser = arguments.Parser("verify", "FILE RESULT.json [options]", _DESCRIPTION, _EXAMPLES)
    matching.add_input_arguments(parser)
    parser.add_argument("--json", action="store_true", help="print the verdict as JSON")
    args = parser.parse(argv)
    saved = matching.load_saved_result(args)
    if saved.labels is None:
        raise InputError(f'{saved.name} has no "labels" to check.')

    sheet = _read_sheet_and_print_messages(args, saved)
    table, modes = matching.prepare_as_saved(sheet, saved, arguments.read_preparation_flags(args))
    _check_size_limit(table, saved.labels)
    print_notes_and_warnings(table)
    if len(saved.labels) != table.row_count:  # the verdict will be FAIL, so give the likely cause
        _warn_why_row_count_may_differ(table, saved)

    progress.report("checking")
    cells_only = Table(table.column_values, table.row_count)  # the checker knows nothing of files
    with matching.prefix_errors_with(saved.name):
        claim = _parse_claim(saved, modes, table)  # the result's labels, cost, seeds and so on
        verdict = verify_claim(cells_only, claim)
    if args.json:
        print_result(json_lines({"format": FORMAT, "ok": verdict.ok, **asdict(verdict)}))
    else:
        print_result(["PASS" if verdict.ok else "FAIL", *str(verdict).split("\n")])
    return 0 if verdict.ok else 1


def _read_sheet_and_print_messages(args: Namespace, saved: SavedResult) -> Sheet:
    """Read the file that was clustered, and print any notes and warnings about its layout."""
    layout_flags = arguments.read_layout_flags(args)
    progress.report("reading the file")
    file = GivenFile(read_bytes(args.file), name_of(args.file), layout_flags)
    sheet = read_clustered_file(file, saved)
    _refuse_labels_for_empty_or_header_rows(sheet, saved.name, label_count=len(saved.labels or ()))
    print_notes_and_warnings(sheet)
    return sheet


def _check_size_limit(table: PreparedTable, labels: Sequence[object]) -> None:
    """Raise InputError if the table is too large to check with as many clusters as `labels` has."""
    # A label that is a list or an object gets an error of its own later.
    distinct_labels = {label for label in labels if not isinstance(label, list | dict)}
    k = len(distinct_labels)
    limits.check_run_size(table.sheet.name, table.row_count, len(table.column_names), k)


def _warn_why_row_count_may_differ(table: PreparedTable, saved: SavedResult) -> None:
    """Print the likely reasons why `table` does not have one row for each label of the result."""
    sheet = table.sheet
    clustered_file = saved.clustered_file  # None if the result does not store that file's size
    if clustered_file is not None and clustered_file.row_count != sheet.row_count:
        print_messages(
            "warning",
            f"{sheet.name} has {pluralize(sheet.row_count, 'row')}, but {saved.name} was made from "
            f"{clustered_file.row_count}. Either this is not the file that was clustered, or "
            "a flag makes it read differently.",
        )
    for warning in warnings_for_saved_run(table):  # about odd rows, such as totals, and spellings
        print_messages("warning", warning.message)


def _refuse_labels_for_empty_or_header_rows(
    sheet: Sheet, result_name: str, label_count: int
) -> None:
    """Raise InputError if a result seems to have labels for empty rows, header rows or both.

    An example is 12 labels for a sheet of 10 rows, from which 2 empty rows were left out. The
    program that made the result must have read those rows as data. The message names the flags
    that make refkmodes do the same. Any other surplus of labels raises nothing here.
    """
    surplus_count = label_count - sheet.row_count
    if surplus_count <= 0:
        return
    # Most programs take only the first row for the header, and any further header rows for data.
    extra_header_lines = [record.line for record in sheet.header_records[1:]]
    empty_rows = f"the empty cells on {describe_lines(sheet.empty_row_lines)}"
    header_rows = f"the header on {describe_lines(extra_header_lines)}"
    if surplus_count == len(sheet.empty_row_lines):
        counted, flags = empty_rows, "--keep-empty-rows"
    elif surplus_count == len(extra_header_lines):
        counted, flags = header_rows, "--header-rows 1"
    elif surplus_count == len(sheet.empty_row_lines) + len(extra_header_lines):
        counted, flags = f"{empty_rows} and {header_rows}", "--keep-empty-rows --header-rows 1"
    else:
        return
    raise InputError(
        f"{result_name} seems to count {counted} among the rows, since it has "
        f"{pluralize(label_count, 'label')} and {sheet.name} has only "
        f"{pluralize(sheet.row_count, 'row')} of data. To read the file that way, pass {flags}."
    )


def _parse_claim(saved: SavedResult, modes: Modes | None, table: PreparedTable) -> Claim:
    """Return what the result says about its run: its labels, cost, modes, seeds and so on.

    JSON values become the text that the table has for them, so a seed's 7 may become "007".
    `modes` are the result's final modes, which the caller has already converted in this way. They
    are None if the result has no modes.
    """
    claim = read_claim(
        matching.make_empty_table(table.column_names),  # parsing needs only the columns' names
        saved.labels,
        cost=saved.cost,
        seeds=saved.seeds,
        init=saved.init,
        k=saved.k,
        converged=saved.converged,
        steps=saved.steps,
    )
    return _convert_values_to_cells(claim, table)._replace(modes=modes)


def _convert_values_to_cells(claim: Claim, table: PreparedTable) -> Claim:
    """Return `claim` with the values of its starting modes, seeds and steps spelled as in `table`.

    The table's cells are text, so the JSON number 7 becomes "7", or "007" if the table has that.
    """
    matcher = CellMatcher(table)
    if claim.start_modes is not None:
        start_modes = [matcher.match_row(mode) for mode in claim.start_modes]
        claim = claim._replace(start_modes=start_modes)
    if claim.seeds is not None:
        # A seed is either a tuple of a row's values, or a row's index, which stays as it is.
        seeds = [
            matcher.match_row(seed) if isinstance(seed, tuple) else seed for seed in claim.seeds
        ]
        claim = claim._replace(seeds=seeds)
    if claim.steps is not None:
        steps = [Step(step.labels, matcher.match_modes(step.modes)) for step in claim.steps]
        claim = claim._replace(steps=steps)
    return claim
