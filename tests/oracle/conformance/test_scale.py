"""The standard suite, on an optimised implementation in C and on bugs that only size shows."""

from typing import NamedTuple

import pytest

from refkmodes import Ties, verify
from refkmodes.oracle.cases.suites import cases_for
from refkmodes.oracle.conformance import runner
from refkmodes.oracle.conformance.ask import make_questions
from refkmodes.oracle.conformance.connect.process import Process
from refkmodes.oracle.conformance.plan import Plan
from tests.examples import ROOT, compiled
from tests.oracle.harness import needs_compiler
from tests.plain import Plain

SOURCE = (ROOT / "tests/mutation/optimised.c").read_text()
WRONG_LOOP = ("THM1", "THM2", "LOOP")


class Bug(NamedTuple):
    right_code: str
    wrong_code: str
    caught_by: tuple[str, ...]


BUGS = {
    "stops when few rows move": Bug("moved == 0", "moved <= n / 5000", ("THM2",)),
    "heeds only the last chunk's moves": Bug(
        "moved += moved_here", "moved = moved_here", ("THM2",)
    ),
    "skips a chunk's first row later on": Bug(
        "int old = labels[i];",
        "int old = labels[i]; if (turn && i && i == start) continue;",
        WRONG_LOOP,
    ),
    "finds seeds in the first chunk": Bug(
        "if (merits[local] > merits[best])", "if (!start)", ("SCORE", "FARTHEST")
    ),
    # A drift of exactly 256 wraps to 0, so the mode is not packed again and the cost is stale.
    "keeps drifts in a byte": Bug(
        "int32_t *drift = NEW(int32_t", "uint8_t *drift = NEW(uint8_t", ("EQ1", *WRONG_LOOP)
    ),
    "has 16 bits for 65,537 values": Bug(
        "most < 65536", "most <= 65536", ("EQ1", "FARTHEST", *WRONG_LOOP)
    ),
}


def make_large_questions():
    """Return what the standard suite adds to the quick one, and the case with 65,537 values."""
    standard = cases_for("paper", "standard", 0, 0)
    cases = [case for case in standard if case.name.startswith(("medium", "large"))]
    if not any(case.name.endswith("values-65537") for case in cases):
        thorough = cases_for("paper", "thorough", 0, 0)
        cases.append(next(case for case in thorough if case.name.endswith("values-65537")))
    return list(make_questions(cases, values="codes"))


def report_on_program(source, level, questions, folder):
    (folder / "mine.c").write_text(source)
    process = Process([str(compiled(folder / "program", folder / "mine.c"))], timeout=600)
    try:
        return runner.run_suite(process, questions, Plan(level))
    finally:
        process.kill()


def is_wrong_by_other_code(request, reply):
    """Return whether `verify` or the tests' own k-modes finds fault with a reply."""
    rows, init = request["rows"], request.get("modes", request["init"])
    labels, modes, seeds = reply["labels"], reply["modes"], reply.get("seeds")
    if not verify(rows, labels, modes, reply["cost"], seeds, init).ok:
        return True
    start_modes = request.get("modes") or [rows[seed] for seed in seeds]
    return Plain().loop(rows, start_modes)["labels"] != labels


def check_the_right_program(questions, folder):
    report = report_on_program(SOURCE, "exact", questions, folder)
    assert report.ok
    assert report.matching_ties == [Ties()]
    assert report.coverage.passed_count == len(questions)
    assert report.scorecard()["LEVELS"].held == len(questions)
    assert report.coverage.largest_sizes.row_count >= 30_000
    assert report.coverage.largest_sizes.column_count >= 700
    assert report.coverage.largest_sizes.k >= 140
    assert report.coverage.loop_count > 150


# One test, so that a parallel run builds the large tables only once.
@pytest.mark.no_cover
@pytest.mark.clause("LEVELS")
@needs_compiler
def test_the_right_program_is_exact_and_each_bug_is_caught_by_its_clause(tmp_path, monkeypatch):
    monkeypatch.setattr(runner, "shrink_failure", lambda failure, *_: failure)
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    questions = make_large_questions()
    check_the_right_program(questions, tmp_path)

    largest_first = [question for question in reversed(questions) if is_telling(question.case)]
    for name, bug in BUGS.items():
        assert SOURCE.count(bug.right_code) == 1, name
        source = SOURCE.replace(bug.right_code, bug.wrong_code)
        (failure,) = report_on_program(source, "paper", largest_first, tmp_path).failures
        assert failure.clause in bug.caught_by, name
        assert is_wrong_by_other_code(failure.request, failure.reply), name


def is_telling(case):
    """The identifiers take long and are about hashes, which this program does not use."""
    return not case.name.startswith("medium") and "identifiers" not in case.name
