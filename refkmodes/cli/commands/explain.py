"""`refkmodes explain FILE -k K`: show one run step by step, in the paper's notation."""

from collections.abc import Sequence

from refkmodes.cli import arguments
from refkmodes.cli.pipeline import load_problem
from refkmodes.cli.present.hints import list_notes
from refkmodes.cli.present.terminal import print_messages, print_result
from refkmodes.cli.present.walkthrough.document import format_walkthrough
from refkmodes.cli.present.walkthrough.view import (
    MAX_FULL_CLUSTERS,
    MAX_FULL_COLUMNS,
    MAX_FULL_ROWS,
)
from refkmodes.cli.runs import read_settings, run_clustering
from refkmodes.errors import InputError

_DESCRIPTION = f"""\
Show one run step by step, in the paper's notation: how the seed rows are
picked, each assignment of the rows, each update of the modes, and each tie.

A run is shown in full for up to {MAX_FULL_ROWS} rows, {MAX_FULL_COLUMNS} attributes and \
{MAX_FULL_CLUSTERS} clusters.
For a larger run, only the first few entries of each list and table are shown."""
_EPILOG = """\
examples:
  refkmodes explain survey.csv -k 3
  refkmodes explain survey.csv -k 3 --init bfph --first 0 --tie-value least
  refkmodes explain survey.csv -k 3 --bins 3 --split hobbies --max-blank 50"""


def run(argv: Sequence[str]) -> int:
    """Cluster the file that `argv` names, print every step of the run, and return the status 0."""
    parser = arguments.Parser("explain", "FILE -k K [options]", _DESCRIPTION, _EPILOG)
    arguments.add_run_flags(parser, default_engine="paper")
    arguments.add_column_flags(parser)
    arguments.add_preparation_flags(parser)
    arguments.add_layout_flags(parser)
    args = parser.parse(argv)
    if isinstance(args.k, range):
        raise InputError("explain shows one run, so it needs a single k, not a range.")

    table, problem = load_problem(args, keeps_every_step=True)  # as text, and as integer codes
    settings = read_settings(args, table)
    clustering = run_clustering(table, problem, args.k, settings, trace=True)
    if settings.restarts > 1:
        print_messages("note", f"Only the cheapest of {settings.restarts} runs is shown.")
    radius = problem.radius(clustering.seed_rows)  # the greatest distance to a row's nearest seed
    print_result(format_walkthrough(clustering, radius=radius))
    print_messages("note", *list_notes(clustering))  # on empty or tiny clusters
    return 0
