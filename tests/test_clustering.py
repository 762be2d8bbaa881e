import os
import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from refkmodes import InputError, Ties, cluster, verify
from refkmodes.oracle import optimal_cost
from refkmodes.oracle.cases.recipes import planted
from refkmodes.oracle.strategies import problems, starts, tie_rules
from refkmodes.result import OpenChoices
from tests.examples import EMPTYING, ROOT, WORKED, WORKED_RESULT, table
from tests.plain import Plain, draws

pytestmark = pytest.mark.usefixtures("both_engines")


@pytest.mark.clause("LOOP")
def test_the_worked_example():
    result = cluster(WORKED, 2)
    assert {key: getattr(result, key) for key in WORKED_RESULT} == WORKED_RESULT
    assert result.iterations == 2
    assert result.converged is True
    assert result.costs == [6, 6, 5, 4, 4]
    assert result.open_choices == OpenChoices(row=1, cluster=1, value=2, empty=0)


@pytest.mark.clause("LOOP")
def test_steps_are_kept_only_on_request():
    assert cluster(WORKED, 2).trace is None
    trace = cluster(WORKED, 2, trace=True).trace
    assert [pick.row for pick in trace.picks] == [1, 0]
    assert trace.steps[1].modes == table("baba cabb")
    assert trace.steps[1].tied == {(0, 2): ["a", "b"], (1, 2): ["a", "b"]}


@pytest.mark.clause("NFPH", "LOOP", "STOP")
@given(problems(max_rows=9), tie_rules(), st.none() | st.integers(1, 2))
def test_a_run_equals_an_independent_one(problem, ties, max_iter):
    rows, k = problem
    result = cluster(rows, k, ties=ties, max_iter=max_iter)
    expected = Plain(ties)(rows, k, max_iter=max_iter)
    expected["modes"] = list(map(tuple, expected["modes"]))
    assert {key: getattr(result, key) for key in expected} == expected
    assert result.cost >= optimal_cost(rows, k)


@pytest.mark.clause("STOP")
def test_a_run_cut_short_has_the_labels_of_its_modes():
    result = cluster(WORKED, 2, max_iter=1)
    assert result.converged is False
    assert result.iterations == 1
    assert result.costs == [6, 6, 5]
    assert result.modes == table("baba cabb")
    assert result.predict(WORKED) == result.labels
    assert cluster(WORKED, 2, max_iter=2).converged
    assert cluster(WORKED, 2, max_iter=10**30).converged


@pytest.mark.clause("EMPTY")
def test_an_empty_cluster_is_reported():
    result = cluster(EMPTYING, 2, table("ab bc"))
    assert result.labels == [0] * 8
    assert result.cost == 8
    assert result.seeds is None
    assert result.open_choices.empty > 0


@pytest.mark.clause("LOOP")
@given(starts(), tie_rules())
def test_with_no_open_choice_the_rules_do_not_matter(start, ties):
    rows, modes = start
    result, other = cluster(rows, len(modes), modes), cluster(rows, len(modes), modes, ties=ties)
    assert result.open_choices or (result.labels, result.modes) == (other.labels, other.modes)
    assert verify(rows, other.labels, other.modes, other.cost).ok


@pytest.mark.clause("RESTARTS", "BFPH", "DRAW")
@pytest.mark.parametrize("seed", range(4))
def test_the_earliest_cheapest_restart_wins(seed):
    rows, stream = planted(30, 5, 4, 3, 40, seed), draws(seed)
    runs = [Plain()(rows, 3, "bfph", next(stream) % 30) for _ in range(6)]
    assert cluster(rows, 3, "bfph", seed).seeds == runs[0]["seeds"]
    best = min(runs, key=lambda run: run["cost"])
    assert cluster(rows, 3, "bfph", seed, restarts=6).seeds == best["seeds"]


@pytest.mark.clause("PREDICT")
def test_an_unseen_value_is_a_mismatch():
    assert cluster(WORKED, 2).predict(table("zzzb zzaz zzzz")) == [1, 0, 0]
    assert cluster(WORKED, 2, ties=Ties(cluster="highest")).predict(table("zzzz")) == [1]
    assert cluster(WORKED, 2).predict([]) == []


@pytest.mark.clause("DETERMINISM")
@given(problems(), tie_rules(), st.sampled_from(["nfph", "bfph", "random", "cao"]), st.data())
def test_column_order_and_value_names_do_not_matter(problem, ties, init, data):
    rows, k = problem
    order = data.draw(st.permutations(range(len(rows[0]))))

    def disguised(x):
        return tuple(ord(x[j]) * (j + 1) - 500 for j in order)

    result = cluster(rows, k, init, ties=ties)
    other = cluster(map(disguised, rows), k, init, ties=ties)
    assert result == cluster(rows, k, init, ties=ties)
    assert other.labels == result.labels
    assert other.seeds == result.seeds
    assert other.costs == result.costs
    assert other.modes == list(map(disguised, result.modes))


@pytest.mark.clause("DETERMINISM")
@given(st.integers(0, 10**6), tie_rules(), st.permutations(range(12)))
def test_row_order_does_not_matter_without_a_row_tie(seed, ties, order):
    candidates = (planted(12, 16, 3, 4, 40, seed + more) for more in range(1000))
    rows = next(r for r in candidates if not cluster(r, 3, ties=ties).open_choices.row)
    result, other = cluster(rows, 3, ties=ties), cluster([rows[i] for i in order], 3, ties=ties)
    assert other.labels == [result.labels[i] for i in order]
    assert other.modes == result.modes
    assert [order[i] for i in other.seeds] == result.seeds


@pytest.mark.clause("DETERMINISM")
def test_hashing_and_the_process_do_not_matter():
    program = """
from refkmodes import cluster
values = ["x", "y", b"x", None, 2.5, ("x", 1), frozenset("pq"), frozenset("r")]
rows = [[values[(i * i + j * i // 3) % 8] for j in range(5)] for i in range(40)]
for init in ("nfph", "bfph", "random"):
    result = cluster(rows, 6, init, 3)
    print(result.labels, result.costs, [[values.index(a) for a in z] for z in result.modes])
"""
    outputs = {
        subprocess.check_output(
            [sys.executable, "-c", program], env=os.environ | {"PYTHONHASHSEED": seed}, cwd=ROOT
        )
        for seed in ("0", "1", "77")
    }
    assert len(outputs) == 1


@pytest.mark.clause("INPUT")
@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        ([], {}, "no rows"),
        ([[], []], {}, "no attributes"),
        (table("ab c"), {}, "Row 1 has 1 value, but row 0 has 2"),
        (["ab", "cd"], {}, "Row 0 is the str 'ab', not a list"),
        ("table.csv", {}, "Expected a table of rows, but got str"),
        (None, {}, "Expected a table"),
        ([["a"], [["b"]]], {}, "Row 1, attribute 0: the list .* unhashable"),
        (table("a"), {"init": [[{}]]}, "Mode 0, attribute 0: the dict"),
        ([{"a": 1}, {"b": 1}], {}, "Row 1 lacks the key 'a'"),
        ([{"a": 1}, {"a": 1, "b": 1}], {}, "Row 1 has the key 'b'"),
        ([[1], {"a": 1}], {}, "Make every row a dict, or none"),
        ([{"a": 1}, [1]], {}, "Row 1 is not a dict"),
        (table("a b a"), {"k": 3}, "k is 3, but the data has only 2 distinct rows"),
        *((WORKED, {"k": k}, "k must be a whole number") for k in (0, -1, 2.0, "2", True, None)),
        (WORKED, {"init": "forgy"}, "init must be"),
        (WORKED, {"init": "cao", "restarts": 2}, "all be the same run"),
        (WORKED, {"swaps": -1}, "swaps must be"),
        (WORKED, {"engine": "turbo"}, "engine must be"),
        (WORKED, {"init": table("aaaa bbbb")}, "k is 1, but init has 2 starting modes"),
        (WORKED, {"init": table("aa")}, "has 2 values, but the data has 4 attributes"),
        (WORKED, {"first": 0}, "needs init bfph"),
        (WORKED, {"init": "bfph", "first": 6}, "first must be a whole number from 0 to 5"),
        (WORKED, {"restarts": 2}, "all be the same run"),
        (WORKED, {"init": "bfph", "first": 0, "restarts": 2}, "a fixed first row"),
        (WORKED, {"max_iter": 0}, "max_iter must be"),
        (WORKED, {"seed": -1}, "seed must be"),
        (WORKED, {"ties": "least"}, "ties must be a Ties"),
    ],
)
def test_bad_input_names_its_cause(rows, options, message):
    with pytest.raises(InputError, match=message):
        cluster(rows, **{"k": 1} | options)
