"""`refkmodes predict FILE RESULT.json`."""

from collections.abc import Sequence

from refkmodes.cli import arguments
from refkmodes.cli.saved_runs import add_inputs, load_matching, load_saved
from refkmodes.cli.terminal import show, table, tell
from refkmodes.errors import InputError, brief
from refkmodes.files.output import check_targets, write_labelled
from refkmodes.files.results import FORMAT, to_json
from refkmodes.files.selection import Selection
from refkmodes.files.sheet import Layout
from refkmodes.files.spellings import Merges, merged
from refkmodes.prediction import NewRows
from refkmodes.tables import as_table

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
    args = parser.parse_args(argv)
    check_targets([args.output], [args.file, args.result])
    saved = load_saved(args)
    if saved.modes is None:
        raise InputError(f'{saved.name} has no "modes" to assign rows to.')
    # The separator and the lines to skip were facts about the other file.
    defaults = Layout(no_header=saved.layout.no_header, fallback=saved.layout.encoding)
    data = load_matching(args, saved, defaults)
    _warn_of_near_misses(data, saved.modes)

    new = NewRows(as_table(data.rows).cells, saved.modes, "auto")
    labels, distances = new.labels(saved.ties), new.gaps()
    cost = sum(distances)
    if args.output is not None:
        tell("note", *write_labelled(args.output, data.sheet, labels, not args.no_formula_guard))
    if args.json:
        document = {"format": FORMAT, "columns": data.columns, "labels": labels}
        print(to_json(document | {"distances": distances, "cost": cost}))
    elif args.output is None:
        rows = [(i, row.line, labels[i], distances[i]) for i, row in enumerate(data.sheet.rows)]
        show(table([("Row", "Line", "Cluster", "Distance"), *rows]))
    return 0


def _warn_of_near_misses(data: Selection, modes: Sequence[Sequence[str]]) -> None:
    for j, name in enumerate(data.columns):
        known = [z[j] for z in modes]
        values = sorted({x[j] for x in data.rows} - set(known))
        for value, twin in zip(values, merged(values, Merges(True, True), known), strict=True):
            if twin in known:
                tell(
                    "warning",
                    f"{data.sheet.name}, column {brief(name)}: {brief(value)} does not match the "
                    f"modes' {brief(twin)}. If it should, pass --merge-case or --merge-missing.",
                )
                break
