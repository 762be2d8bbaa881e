"""`refkmodes FILE -k K`: cluster a file, and print a summary or JSON. A `table` is the file's data
as text, and a `problem` is the same data encoded as integers, ready for any number of runs.

What only one flag needs is imported where that flag is handled, to keep the start-up short.
"""

from argparse import Namespace
from collections.abc import Sequence
from typing import TYPE_CHECKING

from refkmodes import __version__
from refkmodes._input.options import RANDOMIZED_METHODS
from refkmodes._input.values import count_distinct
from refkmodes._run.problem import Problem
from refkmodes._run.settings import Settings
from refkmodes.cli import arguments
from refkmodes.cli.pipeline import load_problem
from refkmodes.cli.prepare.table import PreparedTable
from refkmodes.cli.present import progress
from refkmodes.cli.present.hints import list_notes
from refkmodes.cli.present.summary import format_summary
from refkmodes.cli.present.terminal import print_messages, print_result
from refkmodes.cli.runs import Clustering, read_settings, run_clustering
from refkmodes.errors import InputError

if TYPE_CHECKING:
    from refkmodes.cli.comparisons import RatedClustering

_NEARBY_K_DISTANCE = 3  # a report also charts the cost for this many values of k on either side

_DESCRIPTION = """\
Split the rows of a CSV file into K clusters of similar rows, and describe each
cluster by its mode: its commonest value in every column. The cost is the number
of cells that differ from their cluster's mode, so lower is better. The method
is k-modes, started from seed rows that lie far apart."""
_EPILOG = """\
examples:
  refkmodes survey.csv -k 3                       print a summary
  refkmodes survey.csv -k 3 --swaps 100           look for cheaper clusters
  refkmodes survey.csv -k 2..10                   compare 2 to 10 clusters
  refkmodes survey.csv -k 3 --ignore id           leave out the column "id"
  refkmodes survey.csv -k 3 --bins 3              cut numbers into three ranges
  refkmodes survey.csv -k 3 --split hobbies       split answers such as golf;art
  refkmodes survey.csv -k 3 --max-blank 50        leave out mostly empty rows
  refkmodes survey.csv -k 3 -o out.csv            save each row with its cluster
  refkmodes survey.csv -k 3 --report out.html     write a page with charts
  refkmodes survey.csv -k 3 --json > result.json  save it for predict and verify
  refkmodes zoo.data -k 7 --no-header --class -1  compare with known classes

other commands, each with its own --help:
  explain FILE -k K         show every step of a run, in the paper's notation
  predict FILE RESULT.json  assign new rows to the clusters of a saved result
  verify FILE RESULT.json   check a result from any implementation
  conform -- COMMAND        test a whole implementation
  reproduce                 recompute the paper's Tables 1 and 2

The exit status is 0 for success, 1 if a check failed, and 2 for bad input."""
_SHORT_USAGE = """\
Name a CSV file and the number of clusters.
usage: refkmodes FILE -k K [options]

For example:
  refkmodes survey.csv -k 3               split the rows into 3 clusters
  refkmodes survey.csv -k 2..8            compare 2 to 8 clusters
  refkmodes survey.csv -k 3 -o out.csv    save each row with its cluster

See refkmodes --help for all flags and the other commands."""


def run(argv: Sequence[str]) -> int:
    """Check the flags in `argv`, load the file, cluster it for each k, and return the status 0."""
    if not argv:
        raise InputError(_SHORT_USAGE)
    args = _build_parser().parse(argv)
    if args.output is not None or args.report is not None:
        from refkmodes.cli.present.labelled_csv import check_output_paths

        # Fail early if an output file cannot be written, or would replace the input.
        check_output_paths([args.output, args.report], sources=[args.file])
    if isinstance(args.k, range) and args.output is not None:
        raise InputError("-o writes one clustering, so it needs a single k, not a range.")
    if args.seed != 0:  # 0 is the default
        _note_if_seed_is_unused(args.init, args.swaps)

    table, problem = load_problem(args)
    settings = read_settings(args, table)
    if isinstance(args.k, range):
        _cluster_for_range_of_k(args, table, problem, settings)
    else:
        _cluster_for_single_k(args, table, problem, settings)
    return 0


def _build_parser() -> arguments.Parser:
    """Return the parser for this command's flags."""
    parser = arguments.Parser(
        command="", usage="FILE -k K [options]", description=_DESCRIPTION, epilog=_EPILOG
    )
    parser.add_argument("--version", action="version", version=f"refkmodes {__version__}")
    arguments.add_run_flags(parser)
    arguments.add_column_flags(parser)
    arguments.add_preparation_flags(parser)
    arguments.add_layout_flags(parser)
    output_flags = arguments.add_output_flags(parser)
    output_flags.add_argument(
        "--report", metavar="OUT.html", help="write a report with charts, as one HTML file"
    )
    return parser


def _note_if_seed_is_unused(seeding_method: str, swap_count: int) -> None:
    """Print a note if neither the seeding method nor any swap makes a random choice."""
    if seeding_method not in RANDOMIZED_METHODS and swap_count == 0:
        print_messages(
            "note",
            f"--seed has no effect, because --init {seeding_method} makes no random choices. "
            "It matters only with --swaps, or with --init random, bfph or huang.",
        )


def _cluster_for_single_k(
    args: Namespace, table: PreparedTable, problem: Problem, settings: Settings
) -> None:
    """Cluster the table once, write any files that the flags ask for, and print the result."""
    clustering = run_clustering(table, problem, args.k, settings)
    if args.output is not None:
        from refkmodes.cli.present.labelled_csv import write_labelled_csv

        progress.report("writing the rows")
        notes = write_labelled_csv(
            args.output, table, clustering.result.labels, guard_formulas=not args.no_formula_guard
        )
        print_messages("note", *notes)
    if args.report is not None:
        _write_single_k_report(args.report, clustering, problem)
    if args.json:
        from refkmodes.cli.saved.writing import json_lines, result_document

        print_result(json_lines(result_document(clustering.result, table, settings)))
        print_messages("note", *list_notes(clustering))  # on empty or tiny clusters
    else:
        progress.report("summing up")
        print_result(format_summary(clustering))


def _write_single_k_report(path: str, clustering: Clustering, problem: Problem) -> None:
    """Write the HTML report on `clustering` to `path`.

    For comparison, this first makes further runs on the same `problem`: one for each nearby k, and
    the variants, which keep k but change the tie rules or turn the swaps on or off.
    """
    from refkmodes.cli.comparisons import cluster_for_each_k, run_variants
    from refkmodes.cli.present.atomic import write_atomically
    from refkmodes.cli.present.pages.clustering import render_single_k_page

    k_values = _list_nearby_k_values(clustering.k, problem)
    nearby_runs = cluster_for_each_k(
        clustering.table, problem, k_values, clustering.settings, reusable_run=clustering
    )
    variants = run_variants(clustering, problem)
    progress.report("drawing the page")
    write_atomically(path, render_single_k_page(clustering, nearby_runs, variants).encode())


def _list_nearby_k_values(k: int, problem: Problem) -> range:
    """Return k and the values on either side of it, up to the number of distinct rows."""
    least_k = max(k - _NEARBY_K_DISTANCE, 1)
    greatest_k = k + _NEARBY_K_DISTANCE
    distinct_row_count = count_distinct(problem.table, limit=greatest_k)  # counts no further
    return range(least_k, min(greatest_k, distinct_row_count) + 1)


def _cluster_for_range_of_k(
    args: Namespace, table: PreparedTable, problem: Problem, settings: Settings
) -> None:
    """Cluster the table for each k of the range, write any report, and print the runs.

    Each run is rated by two figures that help to choose k: its radius (the greatest distance from
    a row to its nearest seed row) and its silhouette (how well the clusters are separated).
    """
    from refkmodes.cli.comparisons import cluster_for_each_k
    from refkmodes.cli.present.k_range import format_k_range

    rated_clusterings = cluster_for_each_k(table, problem, args.k, settings)
    if args.report is not None:
        _write_k_range_report(args.report, rated_clusterings, problem)
    if args.json:
        from refkmodes.cli.saved.writing import RESULT_FORMAT, json_lines, result_document

        runs = [
            result_document(clustering.result, table, clustering.settings)
            | {"radius": radius, "silhouette": silhouette}
            for clustering, radius, silhouette in rated_clusterings
        ]
        print_result(json_lines({"format": RESULT_FORMAT, "runs": runs}))
    else:
        print_result(format_k_range(rated_clusterings))


def _write_k_range_report(
    path: str, rated_clusterings: "Sequence[RatedClustering]", problem: Problem
) -> None:
    """Write the HTML report for a range of k to `path`.

    The page also shows how stable the best run is, by comparing it with variants: the same run with
    other options, such as another way of breaking ties. The best run has the highest silhouette, a
    score for well-separated clusters.
    """
    from refkmodes.cli.comparisons import find_highest_silhouette, run_variants
    from refkmodes.cli.present.atomic import write_atomically
    from refkmodes.cli.present.pages.clustering import render_k_range_page

    # A single cluster has no silhouette. If no run has one, take the first run.
    first_run = rated_clusterings[0].clustering
    best = find_highest_silhouette(rated_clusterings) or first_run
    variants = run_variants(best, problem)
    progress.report("drawing the page")
    page = render_k_range_page(rated_clusterings, variants, variants_k=best.k)
    write_atomically(path, page.encode())
