"""`refkmodes reproduce`."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from refkmodes._input.options import MAX_SEED, check_integer
from refkmodes.cli.arguments import Parser
from refkmodes.cli.present import progress
from refkmodes.cli.present.atomic import write_atomically
from refkmodes.cli.present.labelled_csv import check_targets
from refkmodes.cli.present.pages.reproduction import reproduction_page
from refkmodes.cli.present.paper_tables import CREDIT, paper_document, paper_tables
from refkmodes.cli.present.terminal import print_messages, print_result, table
from refkmodes.cli.saved.writing import json_lines
from refkmodes.errors import InputError
from refkmodes.experiments.datasets import DATA_SETS, DataSet, cache_folder, load
from refkmodes.experiments.reproduction import reproduce

_ABOUT = """\
Recompute Tables 1 and 2 of the paper from UCI's four files, and print them
beside the published figures. Only --download touches the network."""
_EPILOG = """\
examples:
  refkmodes reproduce --download
  refkmodes reproduce --data uci --all-ties --report table2.html"""


def run(argv: Sequence[str]) -> int:
    parser = Parser("reproduce", "[options]", _ABOUT, _EPILOG)
    add = parser.add_argument
    add(
        "--data", type=Path, metavar="DIR", help="the folder with UCI's files (default: your cache)"
    )
    add("--download", action="store_true", help="fetch the files that the folder lacks")
    add("--runs", type=int, default=100, metavar="N", help="for random and BFPH (default: 100)")
    add("--seed", type=int, default=0, metavar="N", help="fixes the draws (default: 0)")
    add("--every-first-row", action="store_true", help="also BFPH's exact mean, over every row")
    add("--all-ties", action="store_true", help="also NFPH under all eight sets of tie rules")
    add(
        "--beyond", action="store_true", help="also Cao, Huang and swaps, which are not the paper's"
    )
    add("--jobs", type=int, metavar="N", help="has no effect: one process is enough")
    add("--json", action="store_true", help="print the figures as JSON")
    add("--report", metavar="OUT.html", help="write a self-contained page")
    args = parser.parse_args(argv)
    runs, seed = (
        check_integer("--runs", args.runs, 1, 10**6),
        check_integer("--seed", args.seed, 0, MAX_SEED),
    )
    jobs = None if args.jobs is None else check_integer("--jobs", args.jobs, 1, 1024)
    folder = args.data or cache_folder()
    check_targets([args.report], [str(folder / data_set.file_name) for data_set in DATA_SETS])

    if args.download:
        for data_set in DATA_SETS:
            _download_if_missing(data_set, folder)
    found = reproduce(
        [load(data_set, folder) for data_set in DATA_SETS],
        runs,
        seed,
        every_first_row=args.every_first_row,
        all_ties=args.all_ties,
        jobs=jobs,
        beyond=args.beyond,
        progress=lambda done, total: progress.report(f"{done} of {total} runs"),
    )
    tables = paper_tables(found, runs, seed)
    if args.report is not None:
        write_atomically(args.report, reproduction_page(found, tables).encode())
    if args.json:
        print_result(json_lines(paper_document(found, runs, seed)))
    else:
        print_result([*(line for t in tables for line in (t.title, *table(t.rows), "")), CREDIT])
    return 0


def _download_if_missing(data_set: DataSet, folder: Path) -> None:
    """Download the data set's file into `folder`, unless a good copy is already there."""
    from refkmodes.experiments.download import download

    with suppress(InputError):
        load(data_set, folder)
        return
    content = download(data_set)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot make the folder {folder}: {error.strerror}.") from None
    path = folder / data_set.file_name
    write_atomically(str(path), content)
    print_messages("note", f"Downloaded {path}")
