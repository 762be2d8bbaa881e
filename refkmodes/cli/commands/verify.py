"""`refkmodes verify FILE RESULT.json`: check a saved result against the file it was made from."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import NamedTuple

from refkmodes._input.tables import Table
from refkmodes.cli import arguments, limits
from refkmodes.cli.advise.table import warnings_for_saved_run
from refkmodes.cli.detect.source import name_of, read_bytes
from refkmodes.cli.layout import LayoutFlags
from refkmodes.cli.pipeline import print_reader_messages
from refkmodes.cli.prepare.table import PreparedTable
from refkmodes.cli.present import progress
from refkmodes.cli.present.terminal import print_messages, print_result
from refkmodes.cli.read.sheet import Sheet
from refkmodes.cli.saved import matching
from refkmodes.cli.saved.reading import SavedResult
from refkmodes.cli.saved.rereading import read_clustered_file
from refkmodes.cli.saved.typed_values import CellMatcher
from refkmodes.cli.saved.writing import FORMAT, json_lines
from refkmodes.cli.wording import Advice, describe_lines
from refkmodes.errors import InputError, pluralize
from refkmodes.oracle.verification.claims import Claim, Step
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


class _NonDataLines(NamedTuple):
    """Lines of one kind that we do not count as rows, although another program may."""

    kind: str  # as a message names them
    lines: Sequence[int]
    flag: str  # which makes them rows


def run(argv: Sequence[str]) -> int:
    """Run the command with the arguments after its name. Return 0 for PASS and 1 for FAIL."""
    parser = arguments.Parser("verify", "FILE RESULT.json [options]", _DESCRIPTION, _EXAMPLES)
    matching.add_input_arguments(parser)
    parser.add_argument("--json", action="store_true", help="print the verdict as JSON")
    args = parser.parse(argv)
    saved = matching.load_saved_result(args)
    if saved.labels is None:
        raise InputError(f'{saved.name} has no "labels" to check.')

    given_flags = arguments.layout_from_flags(args)
    options = arguments.preparation_options_from_flags(args)
    sheet = _read_file(args.file, saved, given_flags)
    table, modes = matching.match_table_and_modes(sheet, saved, options)
    _refuse_if_over_size_limit(table, saved.labels)
    _print_table_messages(table, saved, label_count=len(saved.labels))

    progress.report("checking")
    with matching.naming_result_in_errors(saved):
        # The claim is what the result says of its run, with each value spelled as in the table.
        # Its modes were already read above, since they were needed to choose the table's columns.
        claim_without_modes = _spell_as_cells(_parse_claim(saved, table.column_names), table)
        claim = claim_without_modes._replace(modes=modes)
        verdict = verify_claim(Table(table.column_values, table.row_count), claim)
    if args.json:
        print_result(json_lines({"format": FORMAT, "ok": verdict.ok, **asdict(verdict)}))
    else:
        print_result(["PASS" if verdict.ok else "FAIL", *str(verdict).split("\n")])
    return 0 if verdict.ok else 1


def _read_file(path: str, saved: SavedResult, given_flags: LayoutFlags) -> Sheet:
    """Read the CSV file as the saved run did, and print the notes and warnings about its layout.

    `given_flags` are the user's, and override those in `saved`. Raises InputError if the number of
    labels in `saved` shows that its program took empty rows or header rows for data.
    """
    progress.report("reading the file")
    sheet = read_clustered_file(read_bytes(path), name_of(path), saved, given_flags)
    _refuse_labels_for_empty_or_header_rows(sheet, saved.name, len(saved.labels or ()))
    print_reader_messages(sheet)
    return sheet


def _print_table_messages(table: PreparedTable, saved: SavedResult, label_count: int) -> None:
    """Print the table's notes and warnings, and likely causes if it has not one row per label."""
    warnings = list(table.warnings)
    if label_count != table.row_count:
        warnings += _warn_of_another_file(table.sheet, saved)
        warnings += warnings_for_saved_run(table)  # about odd rows and spellings
    print_messages("note", *table.notes)
    print_messages("warning", *(warning.message for warning in warnings))


def _refuse_if_over_size_limit(table: PreparedTable, labels: Sequence[object]) -> None:
    """Raise InputError if the table is too large to check with as many clusters as `labels` has."""
    # A label that is a list or an object gets an error of its own later.
    distinct_labels = {label for label in labels if not isinstance(label, list | dict)}
    k = min(len(distinct_labels), table.row_count)
    limits.check_run_size(table.sheet.name, table.row_count, len(table.column_names), k)


def _warn_of_another_file(sheet: Sheet, saved: SavedResult) -> list[Advice]:
    """Return a warning if the result stores a number of rows, and the sheet has another."""
    if saved.clustered_file is None or saved.clustered_file.row_count == sheet.row_count:
        return []
    message = (
        f"{sheet.name} has {pluralize(sheet.row_count, 'row')}, but {saved.name} was made from "
        f"{saved.clustered_file.row_count}. Either this is not the file that was clustered, or "
        "a flag makes it read differently."
    )
    return [Advice(message)]


def _refuse_labels_for_empty_or_header_rows(
    sheet: Sheet, result_name: str, label_count: int
) -> None:
    """Raise InputError if a result seems to have labels for empty rows or for header rows.

    An example is 12 labels for a sheet of 10 rows, from which 2 empty rows were left out. The
    result's program then read the file in another way, and the message gives the flags for that.
    """
    causes = _find_lines_counted_as_rows(sheet, surplus=label_count - sheet.row_count)
    if not causes:
        return
    places = " and ".join(f"{cause.kind} on {describe_lines(cause.lines)}" for cause in causes)
    flags = " ".join(cause.flag for cause in causes)
    raise InputError(
        f"{result_name} seems to count {places} among the rows, since it has "
        f"{pluralize(label_count, 'label')} and {sheet.name} has only "
        f"{pluralize(sheet.row_count, 'row')} of data. To read the file that way, pass {flags}."
    )


def _find_lines_counted_as_rows(sheet: Sheet, surplus: int) -> list[_NonDataLines]:
    """Return the kinds of line that another program may have taken for rows of data.

    `surplus` is how many more labels its result has than the sheet has rows. The kinds are rows of
    empty cells and header rows after the first. One or both are returned if they have exactly that
    many lines, and otherwise none.
    """
    if surplus <= 0:
        return []
    extra_header_lines = [record.line for record in sheet.header_records[1:]]
    empty_rows = _NonDataLines("the empty cells", sheet.empty_lines, "--keep-empty-rows")
    header_rows = _NonDataLines("the header", extra_header_lines, "--header-rows 1")
    for kinds in ([empty_rows], [header_rows], [empty_rows, header_rows]):
        if sum(len(kind.lines) for kind in kinds) == surplus:
            return kinds
    return []


def _parse_claim(saved: SavedResult, column_names: Sequence[str]) -> Claim:
    """Parse the result's JSON values, except its final modes, into the form that is verified."""
    return read_claim(
        matching.column_template(column_names),  # parsing needs only the columns, and no rows
        saved.labels or [],
        cost=saved.cost,
        seeds=saved.seeds,
        init=saved.init,
        k=saved.k,
        converged=saved.converged,
        steps=saved.steps,
    )


def _spell_as_cells(claim: Claim, table: PreparedTable) -> Claim:
    """Return a parsed result with its JSON values respelled as cells of `table`, as 7 to "007".

    This covers the modes that the run started from, its seed rows, and the modes of each of its
    recorded steps. Any of those may be absent. The final modes are left as they are.
    """
    matcher = CellMatcher(table)
    if claim.start_modes is not None:
        claim = claim._replace(start_modes=list(map(matcher.match_row, claim.start_modes)))
    if claim.seeds is not None:
        # A seed is the index of a row, or a tuple of that row's values.
        seeds = [
            matcher.match_row(seed) if isinstance(seed, tuple) else seed for seed in claim.seeds
        ]
        claim = claim._replace(seeds=seeds)
    if claim.steps is not None:
        steps = [Step(step.labels, matcher.match_modes(step.modes)) for step in claim.steps]
        claim = claim._replace(steps=steps)
    return claim
