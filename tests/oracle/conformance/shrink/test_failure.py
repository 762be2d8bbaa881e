"""A failure is shrunk to a smallest input that shows the same bug."""

from itertools import count

import pytest

from refkmodes.oracle.cases import recipes, vectors
from tests.examples import table
from tests.oracle.harness import report_on, report_on_requests, with_changed_result
from tests.oracle.mutants import MUTANTS
from tests.plain import Stepping

pytestmark = pytest.mark.clause("LEVELS")
UNHURRIED = 600  # seconds, so that no test depends on the machine's speed


@pytest.mark.no_cover
@pytest.mark.parametrize(
    ("name", "row_count"),
    [
        ("takes_the_median", 4),  # the median of three values is always a mode
        ("starts_from_row_zero", 3),  # two rows always have the same score
        ("folds_case", 2),
        ("ignores_the_given_first_row", 2),
    ],
)
def test_a_failure_is_shrunk_to_the_fewest_rows_of_one_column(name, row_count):
    (failure,) = report_on(MUTANTS[name].function, shrink_seconds=UNHURRIED).failures
    assert failure.shape.row_count == row_count
    assert failure.shape.column_count == 1


@pytest.mark.no_cover
def test_an_overflow_is_shrunk_to_the_width_at_which_it_starts(monkeypatch, tmp_path):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    (vector,) = [vector for vector in vectors.load_vectors() if vector["name"] == "attributes-300"]
    function = MUTANTS["distances_in_a_byte"].function
    request = recipes.expand(vector["request"])
    (failure,) = report_on_requests(function, [request], shrink_seconds=UNHURRIED).failures
    assert failure.shape.row_count == 2
    assert failure.shape.column_count == 256


def test_shrinking_keeps_the_crash_that_it_started_with():
    def function(rows, k, **options):
        if len(rows) < 3:
            raise KeyError("too few rows")
        raise IndexError(f"row {len(rows)} is out of range")

    request = {"op": "cluster", "rows": table("a b c d e f g h"), "k": 1, "init": "nfph"}
    (failure,) = report_on_requests(function, [request], shrink_seconds=UNHURRIED).failures
    assert failure.shape.row_count == 3
    assert "IndexError('row 3 is out of range')" in failure.message


def test_a_failure_that_needs_earlier_calls_is_told_apart():
    call_numbers = count(start=1)

    def spoil_the_third_cost(rows, result):
        return {"cost": -1} if next(call_numbers) == 3 else {}

    report = report_on(with_changed_result(spoil_the_third_cost))
    assert "It passed when sent again alone" in str(report)


def test_a_wrong_loop_is_one_bug_whether_it_shows_in_the_steps_or_at_the_end():
    class StartsFromFirstRows(Stepping):
        def loop(self, rows, modes, max_iter=None):
            first_rows = [list(row) for row in dict.fromkeys(map(tuple, rows))]
            return super().loop(rows, first_rows[: len(modes)], max_iter)

    def lists_steps_only_for_few_rows(rows, k, **options):
        result = StartsFromFirstRows()(rows, k, **options)
        return result if len(rows) <= 4 else result | {"steps": None}

    rows = list(map(list, table("aabba aabab abbbb bbbaa baaaa abbbb aaaba aabbb babbb bbbba")))
    request = {"op": "cluster", "rows": rows, "k": 2, "init": "nfph"}
    report = report_on_requests(lists_steps_only_for_few_rows, [request], shrink_seconds=UNHURRIED)
    (failure,) = report.failures
    assert failure.clause == "LOOP"
    assert failure.shape.row_count == 3  # With two rows, the first always has the top score.
