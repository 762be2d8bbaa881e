import importlib
import re

from refkmodes import cluster
from refkmodes.paper.dissimilarity import distance
from refkmodes.paper.score import scores
from tests.examples import ROOT, WORKED
from tests.spec.clauses import CLAUSES, clauses_by_test

TESTS = clauses_by_test()


def test_every_clause_has_a_test_and_every_mark_names_a_clause():
    assert set().union(*TESTS.values()) == set(CLAUSES)


def test_every_test_of_the_paper_names_its_clause():
    assert all(names for (path, _), names in TESTS.items() if path.startswith("tests/paper/"))


def test_the_index_leads_to_a_function_and_a_test_of_each_clause():
    pattern = (
        r"^\| [^|]+ \| \[(\S+)\]\S+ \| \[`(\w+)`\]\(\.\./(\S+)\.py\) \| \[`(\w+)`\]\(\.\./(\S+)\)"
    )
    index = re.findall(pattern, (ROOT / "docs/guide.md").read_text("utf-8"), re.M)
    assert {clause for clause, *_ in index} >= {
        *CLAUSES[: CLAUSES.index("INPUT")],
        *CLAUSES[CLAUSES.index("CAO") : CLAUSES.index("PROTOCOL")],
    }
    for clause, function, module, test, path in index:
        assert (
            clause in getattr(importlib.import_module(module.replace("/", ".")), function).__doc__
        )
        assert clause in TESTS[path, test]


def test_the_table_of_the_worked_example_is_true():
    text = (ROOT / "spec/README.md").read_text("utf-8")
    steps = cluster(WORKED, 2, trace=True).trace.steps
    for i, x in enumerate(WORKED):
        d = [distance(x, z) for z in ("baba", "caab", "cabb", "baaa")]
        a, b, c = (step.labels[i] for step in steps[::2])
        cells = [i, f"`{''.join(x)}`", scores(WORKED)[i], d[0], d[1], a, d[2], b, d[3], c]
        assert f"| {' | '.join(map(str, cells))} |" in text
