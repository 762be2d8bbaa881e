"""`refkmodes FILE -k K`."""

from argparse import Namespace
from collections.abc import Sequence
from typing import TYPE_CHECKING

from refkmodes import __version__
from refkmodes.cli import arguments
from refkmodes.cli.loading import load_data, merges_of
from refkmodes.cli.summary import summary
from refkmodes.cli.terminal import show, tell
from refkmodes.clustering import cluster
from refkmodes.errors import InputError
from refkmodes.files.selection import Selection
from refkmodes.result import Result

if TYPE_CHECKING:
    from refkmodes.cli.sweep import Point

_EPILOG = """\
examples:
  refkmodes survey.csv -k 3                        a summary to read
  refkmodes survey.csv -k 2..10                    the cost for each k
  refkmodes survey.csv -k 3 --ignore id -o out.csv the rows with their cluster
  refkmodes survey.csv -k 3 --report out.html      a page with pictures
  refkmodes zoo.data -k 7 --no-header --class -1   accuracy by the last column
  refkmodes survey.csv -k 3 --json > result.json   for predict and verify

other commands, each with its own --help:
  explain FILE -k K         every step of a run, in the paper's notation
  predict FILE RESULT.json  assign new rows to saved modes
  verify FILE RESULT.json   check a result from any implementation
  conform -- COMMAND        test a whole implementation
  reproduce                 recompute the paper's Tables 1 and 2

exit status: 0 success, 1 a check failed, 2 bad input or usage"""


def run(argv: Sequence[str]) -> int:
    about = "Cluster the rows of a categorical table by k-modes with farthest-point seeds."
    parser = arguments.Parser("", "FILE -k K [options]", about, _EPILOG)
    parser.add_argument("--version", action="version", version=f"refkmodes {__version__}")
    arguments.add_run_flags(parser)
    arguments.add_column_flags(parser)
    arguments.add_layout_flags(parser)
    output = arguments.add_output_flags(parser)
    output.add_argument("--report", metavar="OUT.html", help="write a self-contained page")
    args = parser.parse_args(argv)

    # Whatever a flag needs is imported under that flag, to keep the plain run's start short.
    if args.output is not None or args.report is not None:
        from refkmodes.files.output import check_targets

        check_targets([args.output, args.report], [args.file])
    if isinstance(args.k, range) and args.output is not None:
        raise InputError("-o writes one clustering, so it needs a single k, not a range.")
    if args.seed and args.init == "nfph":
        tell("note", "--seed has no effect, since nfph draws nothing. See --init.")
    (_run_range if isinstance(args.k, range) else _run_single)(args, load_data(args))
    return 0


def _run_single(args: Namespace, data: Selection) -> None:
    settings = arguments.settings_of(args)
    result = cluster(data.rows, args.k, **settings)
    if args.output is not None:
        from refkmodes.files.output import write_labelled

        guard = not args.no_formula_guard
        tell("note", *write_labelled(args.output, data.sheet, result.labels, guard))
    if args.report is not None:
        from refkmodes.cli.sweep import sweep

        neighbours = range(max(args.k - 3, 1), min(args.k + 3, len(set(data.rows))) + 1)
        _write_report(args, data, sweep(data, neighbours, settings, result), result)
    if not args.json:
        show(summary(data, result, args.init))
        return
    from refkmodes.files.results import as_document, to_json

    print(to_json(as_document(result, data, settings, arguments.layout_of(args), merges_of(args))))
    for l in sorted(set(range(args.k)) - set(result.labels)):
        tell("note", f"Cluster {l} is empty.")


def _run_range(args: Namespace, data: Selection) -> None:
    from refkmodes.cli.sweep import sweep, sweep_lines
    from refkmodes.files.results import FORMAT, as_document, to_json

    settings = arguments.settings_of(args)
    points = sweep(data, args.k, settings)
    if args.report is not None:
        _write_report(args, data, points, None)
    if not args.json:
        show(sweep_lines(data, points, args.init))
        return
    reading = (arguments.layout_of(args), merges_of(args))
    runs = [as_document(p.result, data, settings, *reading) | {"radius": p.radius} for p in points]
    print(to_json({"format": FORMAT, "runs": runs}))


def _write_report(
    args: Namespace, data: Selection, points: "list[Point]", chosen: Result[str] | None
) -> None:
    from refkmodes.atomic import write_atomically
    from refkmodes.cli.pages.clustering import clustering_page

    write_atomically(args.report, clustering_page(data, points, chosen, args.init).encode())
