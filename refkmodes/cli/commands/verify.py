"""`refkmodes verify FILE RESULT.json`."""

from collections.abc import Sequence
from dataclasses import asdict

from refkmodes.cli import arguments
from refkmodes.cli.saved_runs import add_inputs, load_matching, load_saved
from refkmodes.cli.terminal import show
from refkmodes.errors import InputError
from refkmodes.files.results import FORMAT, to_json
from refkmodes.oracle.verification import verify

_ABOUT = """\
Check a k-modes result from any implementation against the paper. Every legal
tie-break passes. RESULT.json needs "labels"; with "modes", "cost", "seeds" and
"init", more can be checked. Without "columns", pass --class or --ignore."""
_EPILOG = """\
examples:
  refkmodes verify survey.csv result.json
  echo '{"labels": [0, 0, 1], "cost": 2}' | refkmodes verify three.csv -"""


def run(argv: Sequence[str]) -> int:
    parser = arguments.Parser("verify", "FILE RESULT.json [options]", _ABOUT, _EPILOG)
    add_inputs(parser)
    parser.add_argument("--json", action="store_true", help="print the verdict as JSON")
    args = parser.parse_args(argv)
    saved = load_saved(args)
    if saved.labels is None:
        raise InputError(f'{saved.name} has no "labels" to check.')
    data = load_matching(args, saved, saved.layout)
    try:
        verdict = verify(
            data.rows,
            saved.labels,
            saved.modes,
            saved.cost,
            saved.seeds,
            saved.init,
            k=saved.k,
            converged=saved.converged,
        )
    except InputError as error:
        raise InputError(f"{saved.name}: {error}") from None
    if args.json:
        print(to_json({"format": FORMAT, "ok": verdict.ok, **asdict(verdict)}))
    else:
        show(["PASS" if verdict.ok else "FAIL", *str(verdict).split("\n")])
    return 0 if verdict.ok else 1
