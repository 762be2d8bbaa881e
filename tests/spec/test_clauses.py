"""The spec's clauses, the tests that name them and the index of the paper agree with each other."""

import importlib
import re

from refkmodes import cluster
from refkmodes.paper.dissimilarity import distance
from refkmodes.paper.score import scores
from tests.examples import ROOT, WORKED
from tests.spec.clauses import CLAUSES, find_clauses_by_test

CLAUSES_BY_TEST = find_clauses_by_test()
# A row of the index: a topic, and links to a clause, a function and a test.
INDEX_ROW = (
    r"^\| [^|]+ "
    r"\| \[(?P<clause>\S+)\]\S+ "
    r"\| \[`(?P<function>\w+)`\]\(\.\./\.\./(?P<module_path>\S+)\.py\) "
    r"\| \[`(?P<test>\w+)`\]\(\.\./\.\./(?P<test_file>\S+)\)"
)


def test_every_clause_has_a_test_and_every_mark_names_a_clause():
    assert set().union(*CLAUSES_BY_TEST.values()) == set(CLAUSES)


def test_every_test_of_the_paper_names_its_clause():
    for (test_file, test), clauses in CLAUSES_BY_TEST.items():
        if test_file.startswith("tests/paper/"):
            assert clauses, test


def test_the_index_leads_to_a_function_and_a_test_of_each_clause():
    index = (ROOT / "docs/reference/paper-index.md").read_text("utf-8")
    entries = list(re.finditer(INDEX_ROW, index, re.MULTILINE))
    from_the_paper = CLAUSES[: CLAUSES.index("INPUT")]
    from_elsewhere = CLAUSES[CLAUSES.index("CAO") : CLAUSES.index("PROTOCOL")]
    assert {entry["clause"] for entry in entries} >= {*from_the_paper, *from_elsewhere}
    for entry in entries:
        module = importlib.import_module(entry["module_path"].replace("/", "."))
        assert entry["clause"] in getattr(module, entry["function"]).__doc__
        assert entry["clause"] in CLAUSES_BY_TEST[entry["test_file"], entry["test"]]


def test_the_table_of_the_worked_example_is_true():
    spec = (ROOT / "spec/README.md").read_text("utf-8")
    first, second, third = cluster(WORKED, 2, trace=True).trace.steps[::2]  # the assignments
    for index, row in enumerate(WORKED):
        cells = [index, f"`{''.join(row)}`", scores(WORKED)[index]]
        cells += [distance(row, "baba"), distance(row, "caab"), first.labels[index]]
        cells += [distance(row, "cabb"), second.labels[index]]
        cells += [distance(row, "baaa"), third.labels[index]]
        assert f"| {' | '.join(map(str, cells))} |" in spec
