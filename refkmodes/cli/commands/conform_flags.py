"""The flags of `refkmodes conform [options] -- COMMAND`, which tests the k-modes program that
COMMAND starts. A *start*, or "init", is a way to choose the first modes, such as "nfph".
"""

import argparse
import math
from collections.abc import Sequence

from refkmodes.cli.arguments import Parser
from refkmodes.errors import InputError
from refkmodes.oracle.cases.suites import LEVELS, RANDOM_CASE_COUNT, SUITES
from refkmodes.oracle.conformance.ask import DEFAULT_INITS, VALUE_KINDS, parse_inits
from refkmodes.oracle.conformance.connect.process import DEFAULT_TIMEOUT
from refkmodes.oracle.conformance.plan import SHRINK_SECONDS
from refkmodes.paper.ties import ALL_TIES, DEFAULT_TIES, Ties

_DESCRIPTION = """\
Test a k-modes implementation in any language. COMMAND reads one JSON request a
line and writes one JSON reply a line; spec/protocol.md has the details."""
_EPILOG = """\
levels:
  valid  each result is a partition with its stated cost, and obeys the theorems
  paper  also, the seeds are legal, and the run takes only the paper's steps
  exact  each result equals the reference's under one set of tie rules

examples:
  refkmodes conform -- ./my-kmodes
  refkmodes conform --keep-going --values codes --inits given,own -- ./my-kmodes
  refkmodes conform --level exact -- node spec/adapters/kmodes.js"""
_MAX_TIMEOUT_SECONDS = 24 * 60 * 60


def parse_flags(argv: Sequence[str]) -> argparse.Namespace:
    """Return the parsed flags, or raise InputError if any are invalid.

    Three attributes of the result are not plain flags:
        command          the words after "--", such as ["node", "a.js"]
        declared_inits   the starts that --inits lists, or [] without that flag
        inits            the starts to test: the declared starts, or else the defaults
    """
    parser = _build_parser()
    args = parser.parse_args(argv)
    if args.command[:1] == ["--"]:  # argparse keeps the separator.
        del args.command[0]
    _check_flags(args, parser)
    args.inits = args.declared_inits or list(DEFAULT_INITS)
    return args


def _check_flags(args: argparse.Namespace, parser: Parser) -> None:
    """Raise InputError, by way of `parser.error`, for mistakes that argparse does not catch."""
    if not args.command:
        parser.error("name the command that starts the implementation, after --")
    if args.ties and args.level != "exact":
        parser.error("--ties applies only to --level exact")
    if not 0 < args.timeout <= _MAX_TIMEOUT_SECONDS:
        parser.error(
            f"--timeout must be above 0 and at most {_MAX_TIMEOUT_SECONDS}, not {args.timeout:g}"
        )
    if args.shrink_seconds < 0 or math.isnan(args.shrink_seconds):
        parser.error(f"--shrink-seconds must be 0 or more, not {args.shrink_seconds:g}")
    if args.max_size is not None and args.max_size < 1:
        parser.error(f"--max-size must be at least 1, not {args.max_size}")


def _build_parser() -> Parser:
    """Return the parser for the flags of `refkmodes conform`."""
    parser = Parser("conform", "[options] -- COMMAND ...", _DESCRIPTION, _EPILOG)
    add = parser.add_argument
    add("--level", choices=LEVELS, default="paper", help="what to require (default: paper)")
    add("--suite", choices=SUITES, default="standard", help="how much to ask (default: standard)")
    add(
        "--max-size",
        type=int,
        metavar="N",
        help="skip, and count, every case with more than N cells (rows x columns)",
    )
    add("--keep-going", action="store_true", help="run every case, and end with a scorecard")
    add("--values", choices=VALUE_KINDS, default="text", help="send strings, or integer codes")
    # Naming a seeding method here "declares" it: its seeds are then checked even at --level valid.
    # The default is therefore empty, and `parse_flags` supplies the default starts separately.
    add(
        "--inits",
        type=_parse_inits_flag,
        dest="declared_inits",
        default=[],
        metavar="INIT,...",
        help="the starts that the program has: nfph, bfph, given, cao, huang, or own for its own "
        "seeding; the seeds of a named method are judged at any level (default: the first three)",
    )
    # For example, "--ties first,lowest,greatest" breaks ties by the first row, the lowest cluster
    # and the greatest value. Without the flag, --level exact accepts any rules used consistently.
    add(
        "--ties",
        type=_parse_ties_flag,
        action="append",
        metavar="ROW,CLUSTER,VALUE",
        help="the rules that exact accepts (default: any one set)",
    )
    add("--seed", type=int, default=0, metavar="N", help="fixes the generated cases")
    add(
        "--cases",
        type=int,
        default=RANDOM_CASE_COUNT,
        metavar="N",
        help=f"small random cases (default: {RANDOM_CASE_COUNT})",
    )
    add(
        "--timeout",
        type=float,
        default=DEFAULT_TIMEOUT,
        metavar="SECONDS",
        help=f"for a small reply; a large case gets a multiple (default: {DEFAULT_TIMEOUT:g})",
    )
    add(
        "--shrink-seconds",
        type=float,
        default=SHRINK_SECONDS,
        metavar="SECONDS",
        help=f"for shrinking each failure (default: {SHRINK_SECONDS:g})",
    )
    single_case = parser.add_mutually_exclusive_group()
    single_case.add_argument("--case", metavar="NAME", help="run this case alone")
    single_case.add_argument("--replay", metavar="JSON|FILE", help="run this cluster request alone")
    add("--json", action="store_true", help="print the report as JSON")
    add("command", nargs=argparse.REMAINDER, metavar="COMMAND", help="starts the implementation")
    return parser


def _parse_inits_flag(text: str) -> list[str]:
    try:
        return parse_inits(text.lower())
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def _parse_ties_flag(text: str) -> Ties:
    """Return the set of tie rules that is written as in "first,lowest,greatest".

    The three words say which to take of equally good seed rows, of equally near clusters, and of
    equally frequent values.
    """
    for ties in ALL_TIES:
        if str(ties) == text:
            return ties
    raise argparse.ArgumentTypeError(
        f"give first|last,lowest|highest,greatest|least, such as {DEFAULT_TIES}, not {text!r}"
    )
