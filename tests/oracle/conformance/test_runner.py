"""The proof that the oracle works: it catches what is wrong, and passes what is legal."""

import json
import random
import re
from types import SimpleNamespace

import numpy as np
import pytest

from refkmodes import InputError, Ties, cluster
from refkmodes.oracle import assert_conforms
from refkmodes.oracle.conformance import runner
from refkmodes.paper.ties import ALL_TIES
from tests.oracle.mutants import MUTANTS
from tests.plain import Online, Plain

pytestmark = pytest.mark.clause("LEVELS")


class KeepsCurrent(Plain):
    def choose(self, kind, options, current=None):
        return current if current in options else options[0]


class TossesCoins(Plain):
    """Breaks every tie by chance, and refills an empty cluster by chance too."""

    def __init__(self):
        self.chance = random.Random(1)

    def choose(self, kind, options, current=None):
        return self.chance.choice(options)

    def loop(self, rows, modes, max_iter=None):
        labels = self.assign(rows, modes)
        while True:
            modes = self.update(rows, labels, modes)
            modes = [z if l in labels else self.chance.choice(rows) for l, z in enumerate(modes)]
            moved = self.assign(rows, modes)
            if self.cost(rows, moved, modes) == self.cost(rows, labels, modes):
                return self.result(rows, labels, modes)
            labels = moved


def failure(function, level="paper", **options):
    with pytest.raises(AssertionError) as raised:
        assert_conforms(function, level, **options)
    return str(raised.value)


def request_in(report):
    return json.loads(re.search(r"Request: (.*)", report)[1])


@pytest.mark.no_cover
@pytest.mark.parametrize("name", MUTANTS)
def test_a_wrong_implementation_is_caught_by_its_clause(name, monkeypatch):
    monkeypatch.setattr(runner, "SHRINK_SECONDS", 0)
    function, clauses = MUTANTS[name]
    assert re.search(r"^  ([A-Z0-9-]+): ", failure(function), re.M)[1] in clauses


@pytest.mark.no_cover
@pytest.mark.parametrize("ties", ALL_TIES, ids=str)
def test_each_set_of_tie_rules_passes_and_is_recognised(ties):
    assert assert_conforms(Plain(ties)) == [ties]


@pytest.mark.no_cover
@pytest.mark.parametrize("function", [KeepsCurrent(), TossesCoins()], ids=["current", "random"])
def test_other_tie_breaks_pass_paper_but_not_exact(function):
    assert assert_conforms(function, "paper") == []
    assert "legal, but not exact" in failure(function, "exact")


@pytest.mark.no_cover
def test_an_online_implementation_is_valid():
    assert assert_conforms(Online(), "valid") == []


@pytest.mark.no_cover
def test_the_reference_itself_is_exact():
    assert assert_conforms(cluster, "exact", ties=Ties(), cases=20, seed=5) == [Ties()]


@pytest.mark.usefixtures("small_vectors")
class TestWithSmallVectors:
    def test_named_rules_are_the_only_ones_that_exact_accepts(self):
        assert "not exact" in failure(Plain(), "exact", ties=Ties(value="least"))
        assert "TIE-ROW" in failure(Plain(), "exact", ties=Ties(row="last"))

    def test_arrays_floats_and_a_numbering_from_one_pass(self):
        def function(*arguments, **options):
            result = Plain()(*arguments, **options)
            return SimpleNamespace(
                labels=np.array(result["labels"]) + 1,
                modes=map(tuple, result["modes"]),
                cost=np.float32(result["cost"]),
                seeds=result.get("seeds"),
            )

        assert assert_conforms(function, cases=30) == []

    def test_a_run_with_everything_skipped_fails(self):
        def function(rows, k, **options):
            Plain().check(rows, k, options["init"], options.get("first"))
            raise NotImplementedError

        assert "No valid cluster request was answered" in failure(function)

    @pytest.mark.parametrize(
        ("change", "message"),
        [
            ({"cost": None}, 'PROTOCOL: the reply has no "cost"'),
            ({"labels": 3}, "PROTOCOL: the reply is malformed. labels must be a list"),
            ({"modes": [[]]}, "PROTOCOL: the reply is malformed"),
            ({"labels": []}, "EQ2: 0 labels for 1 row"),
        ],
    )
    def test_a_malformed_reply_is_named(self, change, message):
        assert message in failure(lambda *a, **options: Plain()(*a, **options) | change)

    def test_a_fault_that_needs_earlier_calls_is_told_apart(self):
        calls = []

        def function(*arguments, **options):
            calls.append(None)
            return Plain()(*arguments, **options) | ({"cost": -1} if len(calls) == 3 else {})

        assert "It passed when sent again alone" in failure(function)


@pytest.mark.parametrize(
    ("name", "rows", "m"),
    [
        ("takes_the_median", 4, 1),  # the median of three values is always a mode
        ("starts_from_row_zero", 3, 1),  # two rows always have the same score
        ("folds_case", 2, 1),
        ("ignores_the_given_first_row", 2, 1),
        pytest.param("distances_in_a_byte", 2, 256, marks=pytest.mark.no_cover),
    ],
)
def test_a_failure_is_shrunk_to_a_least_input(name, rows, m, monkeypatch):
    monkeypatch.setattr(runner, "SHRINK_SECONDS", 600)
    monkeypatch.setattr("refkmodes.oracle.conformance.report.MAX_SHOWN", 10**6)
    request = request_in(failure(MUTANTS[name][0], cases=0))
    assert (len(request["rows"]), len(request["rows"][0])) == (rows, m)


@pytest.mark.parametrize("options", [{"level": "strict"}, {"ties": Ties()}, {"cases": -1}])
def test_bad_options_are_errors_not_verdicts(options):
    with pytest.raises(InputError):
        assert_conforms(Plain(), **options)
