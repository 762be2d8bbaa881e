"""`refkmodes reproduce`: recompute the paper's Tables 1 and 2 from its four UCI data sets."""

from collections.abc import Sequence
from pathlib import Path

from refkmodes._input.options import MAX_SEED, check_integer
from refkmodes.cli.arguments import Parser
from refkmodes.cli.present import progress
from refkmodes.cli.present.atomic import write_atomically
from refkmodes.cli.present.labelled_csv import check_output_paths
from refkmodes.cli.present.pages.reproduction import render_reproduction_page
from refkmodes.cli.present.paper_tables import build_document, build_tables, format_tables
from refkmodes.cli.present.terminal import print_messages, print_result
from refkmodes.cli.saved.writing import json_lines
from refkmodes.errors import InputError
from refkmodes.experiments.datasets import DATA_SETS, DataSet, find_cache_folder, load
from refkmodes.experiments.reproduction import Experiment, reproduce

_DESCRIPTION = """\
Recompute Tables 1 and 2 of the paper from UCI's four files, and print them
beside the published figures. Only --download touches the network."""
_EPILOG = """\
examples:
  refkmodes reproduce --download
  refkmodes reproduce --data uci --all-ties --report table2.html"""

_MAX_RUNS = 10**6  # every run's settings and figures are kept in memory
_MAX_JOBS = 1024  # the range that --jobs had while it still started processes


def run(argv: Sequence[str]) -> int:
    """Check the flags, load the data sets, run the experiment, print its tables, and return 0."""
    args = _build_parser().parse(argv)
    experiment = Experiment(
        run_count=check_integer("--runs", args.runs, minimum=1, maximum=_MAX_RUNS),
        random_seed=check_integer("--seed", args.seed, minimum=0, maximum=MAX_SEED),
        every_first_row=args.every_first_row,
        all_ties=args.all_ties,
        with_extra_methods=args.beyond,
    )
    if args.jobs is not None:  # it has no effect, and is accepted for the sake of older scripts
        check_integer("--jobs", args.jobs, minimum=1, maximum=_MAX_JOBS)
    folder = args.data or find_cache_folder()
    if args.report is not None:  # fail early if it cannot be written, or is one of the inputs
        data_paths = [str(folder / data_set.file_name) for data_set in DATA_SETS]
        check_output_paths([args.report], sources=data_paths)

    if args.download:
        _download_missing_files(folder)
    all_data = [load(data_set, folder) for data_set in DATA_SETS]
    reproductions = reproduce(all_data, experiment, progress.report)

    tables = build_tables(reproductions, experiment)
    if args.report is not None:
        write_atomically(args.report, render_reproduction_page(reproductions, tables).encode())
    if args.json:
        print_result(json_lines(build_document(reproductions, experiment)))
    else:
        print_result(format_tables(tables))
    return 0


def _build_parser() -> Parser:
    """Return the parser for the command's flags."""
    parser = Parser("reproduce", "[options]", _DESCRIPTION, _EPILOG)
    add = parser.add_argument
    add(
        "--data", type=Path, metavar="DIR", help="the folder with UCI's files (default: your cache)"
    )
    add("--download", action="store_true", help="fetch the files that the folder lacks")
    add(
        "--runs",
        type=int,
        default=100,
        metavar="N",
        help="the number of runs of each random seeding method (default: 100)",
    )
    add("--seed", type=int, default=0, metavar="N", help="the random seed (default: 0)")
    # BFPH and NFPH are the paper's seeding methods: the basic and the new farthest-point heuristic.
    add(
        "--every-first-row",
        action="store_true",
        help="also run BFPH from every first row, which gives its exact mean",
    )
    add("--all-ties", action="store_true", help="also run NFPH under all eight sets of tie rules")
    add(
        "--beyond",
        action="store_true",
        help="also run Cao's and Huang's seeding and swaps, which are not in the paper",
    )
    add("--jobs", type=int, metavar="N", help="has no effect: one process is enough")
    add("--json", action="store_true", help="print the figures as JSON")
    add("--report", metavar="OUT.html", help="write a self-contained page")
    return parser


def _download_missing_files(folder: Path) -> None:
    """Download each data set whose file is missing from `folder`, or differs from UCI's."""
    for data_set in DATA_SETS:
        try:
            load(data_set, folder)  # only to check the file
        except InputError:
            _download_into(folder, data_set)


def _download_into(folder: Path, data_set: DataSet) -> None:
    """Download the data set's file into `folder`, which is created if necessary."""
    from refkmodes.experiments.download import download  # the network modules are slow to import

    content = download(data_set)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot make the folder {folder}: {error.strerror}.") from None
    path = folder / data_set.file_name
    write_atomically(str(path), content)
    print_messages("note", f"Downloaded {path}")
