"""`refkmodes reproduce`."""

from collections.abc import Sequence
from pathlib import Path

from refkmodes.atomic import write_atomically
from refkmodes.cli.arguments import Parser
from refkmodes.cli.pages.reproduction import reproduction_page
from refkmodes.cli.text import progress
from refkmodes.cli.text.paper_tables import CREDIT, paper_document, paper_tables
from refkmodes.cli.text.terminal import show, table, tell
from refkmodes.experiments.datasets import DATA_SETS, cache_folder, load
from refkmodes.experiments.reproduction import reproduce
from refkmodes.files.output import check_targets
from refkmodes.files.results import to_json
from refkmodes.options import MAX_SEED, whole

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
    runs, seed = whole("--runs", args.runs, 1, 10**6), whole("--seed", args.seed, 0, MAX_SEED)
    jobs = None if args.jobs is None else whole("--jobs", args.jobs, 1, 1024)
    folder = args.data or cache_folder()
    check_targets([args.report], [str(folder / data_set.file_name) for data_set in DATA_SETS])

    if args.download:
        from refkmodes.experiments.download import download

        for data_set in DATA_SETS:
            if download(data_set, folder):
                tell("note", f"Downloaded {folder / data_set.file_name}")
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
        show(to_json(paper_document(found, runs, seed)))
    else:
        show([*(line for t in tables for line in (t.title, *table(t.rows), "")), CREDIT])
    return 0
