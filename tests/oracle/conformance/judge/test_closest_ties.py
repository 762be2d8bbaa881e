"""Judging the small tables again may change which rule is blamed, but never the verdict."""

import pytest

from tests.oracle.harness import clauses, report_on_requests
from tests.plain import Plain

pytestmark = pytest.mark.clause("LEVELS")


def test_one_tie_rule_for_large_tables_and_another_for_small_ones_is_not_exact():
    def depends_on_size(rows, k, **options):
        value_rule = "least" if len(rows) > 2 else "greatest"
        return Plain(f"first,lowest,{value_rule}")(rows, k, **options)

    small = {"op": "cluster", "rows": [["a"], ["b"]], "k": 1, "init": "nfph"}
    large = small | {"rows": small["rows"] * 150}
    report = report_on_requests(depends_on_size, [large, small], "exact", shrink_seconds=0)
    assert clauses(report) == ["TIE-VALUE"]
