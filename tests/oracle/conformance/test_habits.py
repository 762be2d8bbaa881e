"""What public implementations really do passes, and a program that does nothing does not."""

import random

import pytest
from kmodes.kmodes import KModes as TheirKModes

from refkmodes import KModes, Ties
from refkmodes.oracle import assert_conforms
from tests.oracle.harness import clauses, report_on
from tests.plain import Plain, Stepping

pytestmark = [pytest.mark.clause("LEVELS"), pytest.mark.no_cover]


class Drops(Stepping):
    def loop(self, rows, modes, max_iter=None):
        modes, before = list(map(list, dict.fromkeys(map(tuple, modes)))), None
        while (labels := self.assign(rows, modes)) != before:
            kept = sorted(set(labels))
            before = [kept.index(l) for l in labels]
            modes = self.update(rows, before, [modes[l] for l in kept])
        return self.result(rows, labels, modes)


class Refuses(Plain):
    def mode(self, members, old):
        if not members:
            raise ValueError("a cluster is empty")
        return super().mode(members, old)


def changed(change):
    def function(rows, k, **options):
        result = Plain()(rows, k, **options)
        return result | change(rows, result)

    return function


def by_column(rows, result):
    columns = map(list, zip(*result["modes"], strict=True))
    return {"modes": {f"V{j}": c[0] if len(c) == 1 else c for j, c in enumerate(columns, 1)}}


def cost_by_cluster(rows, result):
    costs = [0] * len(result["modes"])
    for x, l in zip(rows, result["labels"], strict=True):
        costs[l] += Plain().distance(x, result["modes"][l])
    return {"cost": costs}


def seeds_by_value(rows, result):
    return {"seeds": [rows[i] for i in result["seeds"]]} if "seeds" in result else {}


FORMS = {
    "a cost for each cluster": cost_by_cluster,
    "modes by column": by_column,
    "modes as records": lambda _, r: {
        "modes": [{f"V{j}": a for j, a in enumerate(z)} for z in r["modes"]]
    },
    "modes by label": lambda _, r: {"modes": dict(enumerate(r["modes"]))},
    "seeds by value": seeds_by_value,
    "steps of another meaning": lambda _, r: {"steps": [object()]},
}


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_each_form_of_a_reply_is_read(form):
    report = report_on(changed(form), "exact")
    assert (report.ok, report.matching_ties) == (True, [Ties()])


def test_no_cost_is_legal_and_leaves_eq1_unjudged():
    report = report_on(changed(lambda *_: {"cost": None}))
    assert (report.ok, "EQ1" in report.scorecard()) == (True, False)


@pytest.mark.clause("EMPTY")
def test_dropping_and_merging_clusters_passes_with_steps_and_without():
    report = report_on(Drops())
    assert (report.ok, report.evidence.stepwise > 100) == (True, True)
    assert report_on(
        lambda *arguments, **options: Drops()(*arguments, **options) | {"steps": None}
    ).ok


def test_refusals_are_skipped_and_listed():
    report = report_on(Refuses())
    assert (report.ok, report.evidence.skipped["refused"] > 3) == (True, True)
    assert "The first refusal said 'a cluster is empty'." in str(report)


def test_a_cap_passes_valid_and_is_named_at_paper():
    def capped(*arguments, **options):
        return Plain()(*arguments, **options, max_iter=2)

    report = report_on(capped, "valid")
    assert (report.ok, report.evidence.skipped["cut short"] > 0) == (True, True)
    assert 'STOP: the reply says "converged": false, so a cap of 2 iterations' in str(
        report_on(capped)
    )


def random_start(kind):
    chance = random.Random(2)

    def function(rows, k, init):
        assert init == "own"
        plain = Plain()
        if kind == "rows, perhaps one twice":
            modes = chance.choices(rows, k=k)
        elif kind == "values":
            modes = [
                [chance.choice(sorted(set(c))) for c in zip(*rows, strict=True)] for _ in range(k)
            ]
        elif kind == "a partition":
            modes = plain.update(rows, [chance.randrange(k) for _ in rows], rows[:1] * k)
        else:
            modes = rows[:k]
        return plain(rows, k, modes)

    return function


@pytest.mark.clause("CLUSTERS")
@pytest.mark.parametrize("kind", ["rows, perhaps one twice", "values", "a partition", "first rows"])
def test_an_honest_start_of_its_own_is_valid(kind):
    report = report_on(random_start(kind), "valid", ["own"])
    assert report.ok
    assert report.evidence._easy.filled >= 24  # twice what is asked


def test_a_start_of_its_own_cannot_show_more_than_valid():
    def function(rows, k, init):
        return Plain()(rows, k, "nfph")

    report = report_on(function, "paper", ["own"], keep_going=True)
    assert (report.outcome, report.highest_level) == ("not testable", "valid")
    assert "Try --level valid" in str(report)


def at_most(most, padded):
    def function(rows, k, **options):
        result = Plain()(rows, min(k, most(k)))
        return result | {"modes": (result["modes"] * k)[:k] if padded else result["modes"]}

    return function


@pytest.mark.clause("CLUSTERS")
@pytest.mark.parametrize(
    "function",
    [
        at_most(lambda k: 1, True),
        at_most(lambda k: 1, False),
        at_most(lambda k: 2, False),
        at_most(lambda k: k - 1 or 1, True),
    ],
    ids=["one mode k times", "one mode", "two modes", "one too few"],
)
def test_a_program_that_does_not_cluster_fails(function):
    assert clauses(report_on(function, "valid")) == ["CLUSTERS"]


def refusing(keeps):
    def function(rows, k, **options):
        if k > 1 and not keeps(rows):
            raise ValueError("no")
        return Plain()(rows, k, **options)

    return function


@pytest.mark.clause("CLUSTERS")
@pytest.mark.parametrize(
    "function",
    [
        refusing(lambda rows: False),
        refusing(lambda rows: len(rows) < 12),
        refusing(lambda rows: len(rows[0]) > 30),  # the easy tables alone
        changed(lambda *_: {"converged": False}),
        lambda rows, k, **_: {"labels": [0] * len(rows), "modes": rows[:1] * k, "converged": False},
    ],
)
def test_refusals_and_runs_cut_short_add_up_to_no_pass(function):
    assert report_on(function, "valid").outcome == "not testable"


def test_codes_are_small_whole_numbers_in_order():
    def function(rows, k, init, **options):
        for column in zip(*rows, *([] if isinstance(init, str) else init), strict=False):
            assert set(column) == set(range(max(column) + 1)) or len(set(map(len, rows))) > 1
        return Plain()(rows, k, init, **options)

    report = report_on(function, "paper", values="codes")
    assert (report.ok, report.matching_ties) == (True, [Ties()])


@pytest.mark.parametrize("inits", [("given",), ("bfph",), ("nfph",), ("cao",), ("given", "huang")])
def test_only_the_named_starts_are_sent_and_no_case_is_lost(inits):
    def function(rows, k, init, **options):
        assert (init if isinstance(init, str) else "given") in inits
        return Plain()(rows, k, init, **options)

    report = report_on(function, "exact", inits)
    assert (report.ok, report.evidence.passed > 180) == (True, True)


@pytest.mark.clause("CAO")
def test_a_cao_that_is_not_caos_fails_only_when_it_is_asked_for():
    class Farthest(Plain):
        def cao(self, rows, k):
            return self.seeds(rows, k, self.top_scorer(rows))

    assert report_on(Farthest()).ok
    assert clauses(report_on(Farthest(), inits=["cao"])) == ["CAO"]


@pytest.mark.usefixtures("few_cases")
class TestEstimators:
    def test_our_own(self):
        assert assert_conforms(KModes, "exact", cases=30) == [Ties()]
        least = Ties(value="least")
        assert assert_conforms(KModes(ties=least), cases=30, inits="cao,bfph") == [least]
        with pytest.raises(AssertionError, match="a cap of 1 iteration"):
            assert_conforms(KModes(max_iter=1), cases=30)

    def test_kmodes_is_valid_on_small_tables_but_may_stop_too_soon(self):
        assert assert_conforms(TheirKModes(), "valid", cases=0, inits="own") == []
        with pytest.raises(AssertionError, match="THM2: mode"):
            assert_conforms(TheirKModes(), shrink_seconds=0)
