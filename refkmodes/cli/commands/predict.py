"""`refkmodes predict FILE RESULT.json`."""

from collections.abc import Iterator, Sequence
from itertools import count, islice

from refkmodes._run.prediction import NewRows
from refkmodes.cli import arguments
from refkmodes.cli.advise.columns import in_columns
from refkmodes.cli.prepare.selection import PreparedTable
from refkmodes.cli.present import progress
from refkmodes.cli.present.labelled_csv import check_targets, write_labelled
from refkmodes.cli.present.terminal import print_messages, print_result
from refkmodes.cli.saved.matching import add_inputs, load_saved, matched, new_sheet
from refkmodes.cli.saved.writing import FORMAT, json_lines
from refkmodes.cli.spellings import MOST_COMPARED, Merges, number
from refkmodes.cli.wording import describe_names, quoted_apart
from refkmodes.errors import InputError

_ENOUGH_ROWS = 8  # with fewer, a column may well hold none of the modes' values by chance
_ABOUT = """\
Assign each row to the nearest mode of a saved result. Columns are matched by
name, values are merged as in the saved run, and an unseen value is a mismatch."""
_EPILOG = """\
examples:
  refkmodes survey.csv -k 3 --json > result.json
  refkmodes predict new.csv result.json -o labelled.csv"""


def run(argv: Sequence[str]) -> int:
    parser = arguments.Parser("predict", "FILE RESULT.json [options]", _ABOUT, _EPILOG)
    add_inputs(parser)
    arguments.add_output_flags(parser)
    args = parser.parse(argv)
    check_targets([args.output], [args.file, args.result])
    saved = load_saved(args)
    data, found = (
        (None, None) if saved.modes is None else matched(args, saved, new_sheet(args, saved))
    )
    if data is None or found is None or not any(found.values):
        raise InputError(f'{saved.name} has no "modes" to assign rows to.')
    names = [l for l, z in zip(found.names or count(), found.values, strict=False) if z]
    modes = [z for z in found.values if z]
    print_messages("warning", *data.warnings(free=False), *_mismatch_warnings(data, modes))

    progress.report("assigning the rows")
    rows = NewRows(data.cells, modes, "auto")
    labels, distances = [names[l] for l in rows.labels(saved.ties)], rows.gaps()
    if args.output is not None:
        print_messages(
            "note", *write_labelled(args.output, data.sheet, labels, not args.no_formula_guard)
        )
    if args.json:
        document = {"format": FORMAT, "columns": data.columns, "labels": labels}
        print_result(json_lines(document | {"distances": distances, "cost": sum(distances)}))
    elif args.output is None:
        print_result(_listing(data.sheet.body.lines, labels, distances))
    return 0


def _listing(
    lines: Sequence[int], labels: Sequence[object], distances: Sequence[int]
) -> Iterator[str]:
    """A line at a time, since a whole `table` of a large file would not fit the memory."""
    columns = {"Row": range(len(lines)), "Line": lines, "Cluster": labels, "Distance": distances}
    longest = [lines[-1], lines[-1], max(set(labels), key=lambda l: len(str(l))), max(distances)]
    widths = [max(len(name), len(str(most))) for name, most in zip(columns, longest, strict=True)]
    layout = "  ".join(f"{{!s:{side}{width}}}" for side, width in zip("<>>>", widths, strict=True))
    yield layout.format(*columns)
    yield from map(layout.format, *columns.values())


def _mismatch_warnings(data: PreparedTable, modes: Sequence[Sequence[str]]) -> Iterator[str]:
    """Of values that nearly match a mode's, and of columns in which nothing matches."""
    held = [dict.fromkeys(column) for column in zip(*modes, strict=True)]
    values = [list(islice(dict.fromkeys(column), MOST_COMPARED)) for column in data.cells]
    columns, explained = data.columns, set[int]()
    for key, advice in (
        (Merges(case=True).key, "pass --merge-case"),
        (Merges(missing=True).key, "pass --merge-missing"),
        (number, "spell the numbers alike in both files"),
    ):
        pairs: dict[int, tuple[str, str]] = {}
        for j, known in enumerate(held):
            twins = {key(a): a for a in known if key(a) is not None}
            for a in values[j] if twins else ():
                if a not in known and key(a) in twins:
                    pairs.setdefault(j, (a, twins[key(a)]))
        if pairs:
            explained |= pairs.keys()
            ours, theirs = quoted_apart(next(iter(pairs.values())))
            finding = f"{ours} does not match the modes' {theirs}"
            places = [data.places[j] for j in pairs]
            yield f"{in_columns(data.sheet, places, finding)} If it should, {advice}."
    unmatched = [j for j, known in enumerate(held) if known.keys().isdisjoint(data.cells[j])]
    telling = data.sheet.n >= _ENOUGH_ROWS or len(unmatched) == len(columns)
    if telling and (strange := [columns[j] for j in unmatched if j not in explained]):
        yield (
            f"{data.sheet.name}: no mode holds any value of {describe_names(strange)}, so each is a "
            "mismatch. Check that this file spells its values as the clustered one does."
        )
