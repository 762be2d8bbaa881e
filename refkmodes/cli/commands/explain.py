"""`refkmodes explain FILE -k K`."""

from collections.abc import Sequence
from typing import cast

from refkmodes.cli import arguments
from refkmodes.cli.pipeline import load_problem
from refkmodes.cli.present import progress
from refkmodes.cli.present.terminal import print_messages, print_result
from refkmodes.cli.present.walkthrough import WHOLE, Walkthrough
from refkmodes.errors import InputError
from refkmodes.result import Trace

_ABOUT = f"""\
Show one run step by step, in the paper's notation. A table of up to {WHOLE[0]} rows,
{WHOLE[1]} attributes and {WHOLE[2]} clusters is shown whole, and a larger one is abridged."""
_EPILOG = """\
examples:
  refkmodes explain survey.csv -k 3
  refkmodes explain survey.csv -k 3 --init bfph --first 0 --tie-value least"""


def run(argv: Sequence[str]) -> int:
    parser = arguments.Parser("explain", "FILE -k K [options]", _ABOUT, _EPILOG)
    arguments.add_run_flags(parser, engine="paper")
    arguments.add_column_flags(parser)
    arguments.add_layout_flags(parser)
    args = parser.parse(argv)
    if isinstance(args.k, range):
        raise InputError("explain shows one run, so it needs a single k, not a range.")
    data, problem = load_problem(args, args.k, plain=True)
    result = problem.solve(args.k, arguments.settings_of(args), True, progress.report)
    if args.restarts > 1:
        print_messages("note", f"This is the cheapest of {args.restarts} runs.")
    print_result(
        Walkthrough(data, problem.data, result, cast(Trace, result.trace), args.init).lines()
    )
    return 0
