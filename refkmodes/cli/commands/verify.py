"""`refkmodes verify FILE RESULT.json`."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from refkmodes._input.tables import Table
from refkmodes.cli import arguments
from refkmodes.cli.prepare.selection import PreparedTable
from refkmodes.cli.present import progress
from refkmodes.cli.present.terminal import print_messages, print_result
from refkmodes.cli.read.sheet import Sheet
from refkmodes.cli.saved.matching import add_inputs, header_of, load_saved, matched, reader, respelt
from refkmodes.cli.saved.reading import Saved
from refkmodes.cli.saved.typed import speller
from refkmodes.cli.saved.writing import FORMAT, json_lines
from refkmodes.cli.wording import describe_lines
from refkmodes.errors import InputError, pluralize
from refkmodes.oracle.verification import claims, verify
from refkmodes.oracle.verification.claims import Modes
from refkmodes.oracle.verification.verdict import Verdict

_ABOUT = """\
Check a k-modes result from any implementation against the paper. Every legal
tie-break passes. RESULT.json needs "labels"; with "modes", "cost", "seeds",
"init" and "steps", more can be checked. Without "columns", pass --class or
--ignore."""
_EPILOG = """\
examples:
  refkmodes verify survey.csv result.json
  echo '{"labels": [0, 0, 1], "cost": 2}' | refkmodes verify three.csv -"""


def run(argv: Sequence[str]) -> int:
    parser = arguments.Parser("verify", "FILE RESULT.json [options]", _ABOUT, _EPILOG)
    add_inputs(parser)
    parser.add_argument("--json", action="store_true", help="print the verdict as JSON")
    args = parser.parse(argv)
    saved = load_saved(args)
    if saved.labels is None:
        raise InputError(f'{saved.name} has no "labels" to check.')
    sheet = reader(args)(saved.layout)
    _explain_surplus(saved.name, len(saved.labels), sheet)
    data, modes = matched(args, saved, sheet)
    if len(saved.labels) != sheet.n:  # otherwise any change to the reading would only spoil it
        print_messages("warning", *data.warnings(free=False))
    progress.report("checking")
    try:
        verdict = _verdict(saved, data, modes)
    except InputError as error:
        raise InputError(f"{saved.name}: {error}") from None
    if args.json:
        print_result(json_lines({"format": FORMAT, "ok": verdict.ok, **asdict(verdict)}))
    else:
        print_result(["PASS" if verdict.ok else "FAIL", *str(verdict).split("\n")])
    return 0 if verdict.ok else 1


def _explain_surplus(name: str, labels: int, sheet: Sheet) -> None:
    """Labels for lines that are not rows here show another reading, and no fault."""
    empty, headers = sheet.body.empty_lines, sheet.outline.headers[1:]
    kinds = [
        (len(empty), f"the empty cells on {describe_lines(empty)}", "--keep-empty-rows"),
        (
            len(headers),
            f"the header on {describe_lines([h.line for h in headers])}",
            "--header-rows 1",
        ),
    ]
    for some in (kinds[:1], kinds[1:], kinds):
        counts, places, flags = zip(*some, strict=True)
        if all(counts) and labels == sheet.n + sum(counts):
            raise InputError(
                f"{name} seems to count {' and '.join(places)} among the rows, since it has "
                f"{pluralize(sum(counts), 'label')} more than {sheet.name} has without. To read "
                f"the file that way, pass {' '.join(flags)}."
            )


def _verdict(saved: Saved, data: PreparedTable, modes: Modes | None) -> Verdict:
    header, spell = header_of(data.sheet, data.places), speller(data)

    def as_cells(found: Modes) -> Any:
        values = respelt(found, spell).values
        return values if found.names is None else dict(zip(found.names, values, strict=True))

    init, seeds, steps = saved.init, saved.seeds, None
    if not isinstance(init, str | None):
        init = as_cells(claims.read_modes(init, (), header, "starting mode"))
    if seeds is not None:
        seeds = [spell(s) if isinstance(s, tuple) else s for s in claims.read_seeds(seeds, header)]
    if saved.steps is not None:
        read = claims.read_steps(saved.steps, header)
        steps = [{"labels": step.labels, "modes": as_cells(step.modes)} for step in read]
    return verify(
        Table(data.cells, data.sheet.n),
        saved.labels or (),
        modes and as_cells(modes),
        saved.cost,
        seeds,
        init,
        k=saved.k,
        converged=saved.converged,
        steps=steps,
    )
