"""`refkmodes verify FILE RESULT.json`: check a saved result against the file it was made from."""

from argparse import Namespace
from collections.abc import Sequence
from dataclasses import asdict
from typing import NamedTuple

from refkmodes._input.tables import Table
from refkmodes.cli import arguments, limits
from refkmodes.cli.advise.table import warnings_for_saved_run
from refkmodes.cli.detect.source import name_of, read_bytes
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


class _UncountedLines(NamedTuple):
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
    table, modes = _load_table_and_modes(args, saved, saved.labels)

    progress.report("checking")
    with matching.blaming_result(saved):
        claim = _read_claim_as_cells(saved, table, modes)
        verdict = verify_claim(Table(table.column_values, table.row_count), claim)
    if args.json:
        print_result(json_lines({"format": FORMAT, "ok": verdict.ok, **asdict(verdict)}))
    else:
        print_result(["PASS" if verdict.ok else "FAIL", *str(verdict).split("\n")])
    return 0 if verdict.ok else 1


def _load_table_and_modes(
    args: Namespace, saved: SavedResult, labels: Sequence[object]
) -> tuple[PreparedTable, Modes | None]:
    """Read and prepare the file as the saved run did, and print the notes and warnings about it.

    `labels` are the result's. Its modes, if it has any, are returned as cells of the table.
    """
    given_flags = arguments.layout_from_flags(args)
    options = arguments.preparation_options_from_flags(args)
    progress.report("reading the file")
    sheet = read_clustered_file(read_bytes(args.file), name_of(args.file), saved, given_flags)
    _refuse_labels_for_uncounted_lines(sheet, saved.name, len(labels))
    print_reader_messages(sheet)
    table, modes = matching.match_table_and_modes(sheet, saved, options)
    _check_size(table, labels)

    warnings = list(table.warnings)
    # Advice on how to read the file helps only if the rows and the labels differ in number.
    if len(labels) != table.row_count:
        warnings += [*_warn_of_another_file(sheet, saved), *warnings_for_saved_run(table)]
    print_messages("note", *table.notes)
    print_messages("warning", *(warning.message for warning in warnings))
    return table, modes


def _check_size(table: PreparedTable, labels: Sequence[object]) -> None:
    """Raise InputError if the table is too large to check with as many clusters as `labels` has."""
    # A label that is a list or an object gets an error of its own later.
    distinct_labels = {label for label in labels if not isinstance(label, list | dict)}
    k = min(len(distinct_labels), table.row_count)
    limits.check_run_size(table.sheet.name, table.row_count, len(table.column_names), k)


def _warn_of_another_file(sheet: Sheet, saved: SavedResult) -> list[Advice]:
    """Return a warning if the result records another number of rows than the sheet has."""
    if saved.file is None or saved.file.row_count == sheet.row_count:
        return []
    message = (
        f"{sheet.name} has {pluralize(sheet.row_count, 'row')}, but {saved.name} was made from "
        f"{saved.file.row_count}. Either this is not the file that was clustered, or a flag "
        "makes it read differently."
    )
    return [Advice(message)]


def _refuse_labels_for_uncounted_lines(sheet: Sheet, result_name: str, label_count: int) -> None:
    """Raise InputError if a result seems to have labels for lines that we do not count as rows.

    Those are the rows of empty cells, the header rows after the first, or both. The sign is that
    they are exactly as many as the surplus labels. The result's program then read the file in
    another way, which is no fault of its clustering, so the message gives the flags for that way.
    """
    extra_header_lines = [record.line for record in sheet.header_records[1:]]
    empty_rows = _UncountedLines("the empty cells", sheet.empty_lines, "--keep-empty-rows")
    header_rows = _UncountedLines("the header", extra_header_lines, "--header-rows 1")
    surplus = label_count - sheet.row_count
    for causes in ([empty_rows], [header_rows], [empty_rows, header_rows]):
        line_counts = [len(cause.lines) for cause in causes]
        if 0 in line_counts or sum(line_counts) != surplus:
            continue
        places = " and ".join(f"{cause.kind} on {describe_lines(cause.lines)}" for cause in causes)
        flags = " ".join(cause.flag for cause in causes)
        raise InputError(
            f"{result_name} seems to count {places} among the rows, since it has "
            f"{pluralize(surplus, 'label')} more than {sheet.name} has without. To read "
            f"the file that way, pass {flags}."
        )


def _read_claim_as_cells(saved: SavedResult, table: PreparedTable, modes: Modes | None) -> Claim:
    """Return what the saved result claims, with all of its values spelled as cells of `table`.

    For example, a seed with the JSON number 7 gets the cell "007". `modes` are the result's final
    modes, which are already parsed and spelled so.
    """
    claim = read_claim(
        matching.empty_table(table.column_names),
        saved.labels or [],
        cost=saved.cost,
        seeds=saved.seeds,
        init=saved.init,
        k=saved.k,
        converged=saved.converged,
        steps=saved.steps,
    )
    claim = claim._replace(modes=modes)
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
