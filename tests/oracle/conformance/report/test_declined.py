"""A pass lists whatever the implementation refused, skipped or left unchecked."""

import pytest

from tests.examples import table
from tests.oracle.harness import report_on, report_on_requests, with_changed_result
from tests.plain import Plain

pytestmark = pytest.mark.clause("LEVELS")


def nfph(rows, k=2):
    return {"op": "cluster", "rows": table(rows), "k": k, "init": "nfph"}


def raising(make_error):
    def function(rows, k, **options):
        raise make_error(rows)

    return function


def test_each_distinct_refusal_has_its_count_and_its_smallest_input():
    function = raising(lambda rows: ValueError("odd" if len(rows) % 2 else "even"))
    requests = map(nfph, ["a b c d e", "a b c", "a b c d e f g", "a b c d"])
    text = str(report_on_requests(function, list(requests), "valid"))
    odd, even = text.split("Refused ")[1:]
    assert odd.startswith("3 times: 'odd'\n")
    assert 'n = 3, m = 1, k = 2\n    rows [["a"],["b"],["c"]], init "nfph"' in odd
    assert even.startswith("1 time: 'even'\n")
    assert "n = 4, m = 1, k = 2" in even


def test_a_refusal_says_where_it_was_raised():
    text = str(report_on_requests(raising(ValueError), [nfph("a b")], "valid"))
    assert "  Raised at test_declined.py, line " in text
    assert ", in function: raise make_error(rows)\n" in text


def test_many_messages_that_differ_only_in_numbers_share_an_entry():
    function = raising(lambda rows: ValueError(f"{len(rows)} rows"))
    requests = [nfph("a b " * copies) for copies in range(9, 0, -1)]
    report = report_on_requests(function, requests, "valid")
    assert "Refused 9 times: '2 rows' and 8 similar messages" in str(report)
    assert len(report.coverage.declined_runs.entries()) == 9


def test_a_large_input_and_a_long_message_are_not_shown_in_full():
    function = raising(lambda rows: ValueError("no" * 1000))
    text = str(report_on_requests(function, [nfph("a b " * 500)], "valid"))
    assert "Smallest input: case case, n = 1000, m = 1, k = 2" in text
    assert len(text) < 1200


def test_skipped_runs_are_listed_with_their_reason():
    function = raising(lambda rows: NotImplementedError("too odd"))
    text = str(report_on_requests(function, [nfph("a b"), nfph("a b c"), nfph("a", k=2)]))
    assert "Unsupported 2 times: 'too odd'" in text
    assert "Unsupported (invalid input) 1 time: 'too odd'" in text


@pytest.mark.no_cover
def test_refusing_every_run_with_one_k_is_no_pass():
    def function(rows, k, **options):
        if k == 3:
            raise ValueError("not three")
        return Plain()(rows, k, **options)

    report = report_on(function, "valid")
    assert report.outcome == "not testable"
    assert "runs with k = 3 was finished" in str(report)


def test_a_pass_names_the_clauses_that_went_unchecked():
    function = with_changed_result(lambda rows, result: {"cost": None, "seeds": None})
    requests = [nfph("a b"), nfph("a b b")]
    text = str(report_on_requests(function, requests, "valid", declared_inits=["nfph"]))
    assert "Runs passed, by their start: nfph 2\n" in text
    assert "Not judged: EQ1 in 2 runs, since no cost was given\n" in text
    assert "Not judged: SEEDS in 2 runs, since no seeds were given\n" in text
