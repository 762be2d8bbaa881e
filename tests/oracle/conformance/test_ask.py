"""An implementation is sent only the starts and the kind of values that it takes."""

import pytest

from refkmodes import Ties
from refkmodes.oracle.conformance.ask import encode_request
from tests.oracle.harness import clauses, report_on
from tests.plain import Plain

pytestmark = pytest.mark.clause("PROTOCOL")


class FarthestInPlaceOfCao(Plain):
    def cao(self, rows, k):
        return self.seeds(rows, k, self.top_scorer(rows))


def test_rows_and_modes_are_ranked_together():
    request = {"op": "assign", "rows": [["b", "x"], ["z", "x"]], "modes": [["m", "a"]]}
    assert encode_request(request) == {"op": "assign", "rows": [[0, 1], [2, 1]], "modes": [[1, 0]]}


@pytest.mark.no_cover
def test_codes_count_from_zero_without_gaps_and_keep_the_order_of_values():
    def function(rows, k, init, **options):
        Plain().check(rows, k, init, options.get("first"))
        start_modes = [] if isinstance(init, str) else init
        for column in zip(*rows, *start_modes, strict=True):
            assert set(column) == set(range(max(column) + 1))
        return Plain()(rows, k, init, **options)

    report = report_on(function, "paper", values="codes")
    assert report.ok
    assert report.matching_ties == [Ties()]


@pytest.mark.no_cover
@pytest.mark.parametrize("inits", [["given"], ["bfph"], ["nfph"], ["cao"], ["given", "huang"]])
def test_only_the_named_starts_are_sent_and_no_case_is_lost(inits):
    def function(rows, k, init, **options):
        assert (init if isinstance(init, str) else "given") in inits
        return Plain()(rows, k, init, **options)

    report = report_on(function, "exact", inits)
    assert report.ok
    assert report.coverage.passed > 180


@pytest.mark.no_cover
@pytest.mark.clause("CAO")
def test_a_wrong_cao_fails_only_when_it_is_asked_for():
    assert report_on(FarthestInPlaceOfCao()).ok
    assert clauses(report_on(FarthestInPlaceOfCao(), inits=["cao"])) == ["CAO"]
