"""`refkmodes FILE -k K`."""

from argparse import Namespace
from collections.abc import Sequence
from typing import TYPE_CHECKING

from refkmodes import __version__
from refkmodes._input.options import RANDOMIZED_METHODS
from refkmodes._input.values import count_distinct
from refkmodes._run.problem import Problem
from refkmodes.cli import arguments, limits
from refkmodes.cli.pipeline import load_problem
from refkmodes.cli.prepare.selection import PreparedTable
from refkmodes.cli.present import progress
from refkmodes.cli.present.profiles import stray_rows
from refkmodes.cli.present.summary import stray_advice, summary
from refkmodes.cli.present.terminal import print_messages, print_result
from refkmodes.errors import InputError
from refkmodes.result import Result

if TYPE_CHECKING:
    from refkmodes.cli.comparisons import Point

_NEIGHBOURS = 3  # values of k on either side, for a report's curve
_EPILOG = """\
examples:
  refkmodes survey.csv -k 3                        a summary to read
  refkmodes survey.csv -k 3 --swaps 100            look for cheaper clusters
  refkmodes survey.csv -k 2..10                    help with choosing k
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
    args = parser.parse(argv)

    # Whatever a flag needs is imported under that flag, to keep the plain run's start short.
    if args.output is not None or args.report is not None:
        from refkmodes.cli.present.labelled_csv import check_targets

        check_targets([args.output, args.report], [args.file])
    if isinstance(args.k, range) and args.output is not None:
        raise InputError("-o writes one clustering, so it needs a single k, not a range.")
    if args.seed and args.init not in RANDOMIZED_METHODS and not args.swaps:
        print_messages(
            "note",
            f"--seed has no effect, since {args.init} draws nothing. See --init and --swaps.",
        )
    if isinstance(args.k, range):
        data, problem = load_problem(args, args.k[-1])
        limits.check_sweep(data.sheet.name, data.sheet.n, len(data.cells), args.k)
        _run_range(args, data, problem)
    else:
        _run_single(args, *load_problem(args, args.k))
    return 0


def _run_single(args: Namespace, data: PreparedTable, problem: Problem) -> None:
    settings = arguments.settings_of(args)
    result = problem.solve(args.k, settings, watch=progress.report)
    if args.output is not None:
        from refkmodes.cli.present.labelled_csv import write_labelled

        progress.report("writing the rows")
        guard = not args.no_formula_guard
        print_messages("note", *write_labelled(args.output, data.sheet, result.labels, guard))
    if args.report is not None:
        from refkmodes.cli.comparisons import sweep

        most = count_distinct(problem.data, args.k + _NEIGHBOURS)
        ks = range(max(args.k - _NEIGHBOURS, 1), most + 1)
        _write_report(args, data, problem, sweep(data, problem, ks, settings, result), result)
    if not args.json:
        progress.report("summing up")
        print_result(summary(data, problem.data, result, settings))
        return
    from refkmodes.cli.saved.writing import as_document, json_lines

    print_result(json_lines(as_document(result, data, settings, arguments.merges_of(args))))
    for l in sorted(set(range(args.k)) - set(result.labels)):
        print_messages("note", f"Cluster {l} is empty.")
    if strays := stray_rows(result):
        print_messages("note", " ".join(stray_advice(data, problem.data, result, strays)))


def _run_range(args: Namespace, data: PreparedTable, problem: Problem) -> None:
    from refkmodes.cli.comparisons import sweep
    from refkmodes.cli.present.sweep import sweep_lines
    from refkmodes.cli.saved.writing import as_document, json_lines

    settings = arguments.settings_of(args)
    points = sweep(data, problem, args.k, settings)
    if args.report is not None:
        _write_report(args, data, problem, points, None)
    if not args.json:
        print_result(sweep_lines(data, points, args.init))
        return
    runs = [
        as_document(p.result, data, settings, arguments.merges_of(args))
        | {"radius": p.radius, "silhouette": p.silhouette}
        for p in points
    ]
    print_result(json_lines({"format": data.sheet.oldest_format, "runs": runs}))


def _write_report(
    args: Namespace,
    data: PreparedTable,
    problem: Problem,
    points: "list[Point]",
    chosen: Result[str] | None,
) -> None:
    from refkmodes.cli.comparisons import best_silhouette, variants
    from refkmodes.cli.present.atomic import write_atomically
    from refkmodes.cli.present.pages.clustering import clustering_page

    settings = arguments.settings_of(args)
    tested = chosen or (best_silhouette(points) or points[0]).result
    others = variants(data, problem, tested, settings)
    progress.report("drawing the page")
    page = clustering_page(data, problem.data, points, chosen, others, args.init)
    write_atomically(args.report, page.encode())
