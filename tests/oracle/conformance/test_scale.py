"""The standard suite, on an optimised implementation in C and on faults that only size shows."""

import pytest

from refkmodes import Ties
from refkmodes.oracle.cases.suites import cases_for
from refkmodes.oracle.conformance.asking import questions
from refkmodes.oracle.conformance.process import Process
from refkmodes.oracle.conformance.runner import Plan, conform
from tests.examples import ROOT, compiled
from tests.oracle.harness import needs_compiler

SOURCE = (ROOT / "tests/mutation/optimised.c").read_text()
FAULTS = {
    "stops when few rows move": ("moved == 0", "moved <= n / 5000"),
    "heeds only the last chunk's moves": ("moved += moved_here", "moved = moved_here"),
    "skips a chunk's first row later on": (
        "int old = labels[i];",
        "int old = labels[i]; if (turn && i && i == start) continue;",
    ),
    "finds seeds in the first chunk": ("if (merits[local] > merits[best])", "if (!start)"),
    "keeps drifts in a byte": ("int32_t *drift = NEW(int32_t", "uint8_t *drift = NEW(uint8_t"),
    "has 16 bits for 65,537 values": ("most < 65536", "most <= 65536"),
}


@pytest.mark.no_cover
@pytest.mark.clause("LEVELS")
@needs_compiler
def test_the_right_program_is_exact_and_each_fault_is_caught(tmp_path, monkeypatch):
    monkeypatch.setattr("refkmodes.oracle.conformance.failures.narrowed", lambda found, *_: found)
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    cases = [
        c for c in cases_for("paper", "standard", 0, 0) if c.name.startswith(("medium", "large"))
    ]
    asked = list(questions(cases, values="codes"))

    def report_on(source, level, asked):
        (tmp_path / "mine.c").write_text(source)
        process = Process([str(compiled(tmp_path / "program", tmp_path / "mine.c"))], timeout=600)
        try:
            return conform(process, asked, Plan(level))
        finally:
            process.kill()

    report = report_on(SOURCE, "exact", asked)
    assert (report.ok, report.matching_ties) == (True, [Ties()])
    assert all(
        found >= least
        for found, least in zip(report.evidence.largest, (30_000, 700, 140), strict=True)
    )
    assert report.evidence.loops > 150
    large = [
        q
        for q in reversed(asked)
        if q.case.name.startswith("large") and "identifiers" not in q.case.name
    ]
    for name, (old, new) in FAULTS.items():
        assert SOURCE.count(old) == 1
        assert report_on(SOURCE.replace(old, new), "paper", large).outcome == "fail", name
