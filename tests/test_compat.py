"""What released versions stored still opens, and what programs imported from them still works."""

import json
import pickle
from collections import namedtuple
from datetime import datetime

import polars as pl
import pytest

from refkmodes import cluster, paper
from refkmodes.oracle import Verdict, Violation
from tests.examples import ROOT, WORKED, WORKED_RESULT

STORED = ROOT / "tests" / "stored"
LABELS = WORKED_RESULT["labels"]


def unpickle(name):
    return pickle.loads((STORED / name).read_bytes())


class TestPicklesOfTheSecondRelease:
    @pytest.fixture
    def stored(self):
        return unpickle("version-0.2.0.pickle")

    def test_names_from_namedtuples_still_match_columns(self, stored):
        Reversed = namedtuple("Reversed", "s r q p")
        assert stored["named"].predict([Reversed(*row[::-1]) for row in WORKED]) == LABELS

    def test_names_from_namedtuples_still_fall_back_on_position(self, stored):
        Renamed = namedtuple("Renamed", "a b c d")
        assert stored["named"].predict([Renamed(*row) for row in WORKED]) == LABELS

    def test_times_keep_their_nanoseconds(self, stored):
        assert stored["times"].modes[0] == ((datetime(1970, 1, 1), 1),)
        new_rows = pl.DataFrame({"t": pl.Series([1002, 1]).cast(pl.Datetime("ns"))})
        assert stored["times"].predict(new_rows) == [1, 0]

    def test_a_trace_of_huangs_seeding_is_whole(self, stored):
        assert stored["huang"] == cluster(WORKED, 2, "huang", trace=True)

    def test_a_model_predicts_and_refits(self, stored):
        assert stored["model"].predict(WORKED) == LABELS
        assert stored["model"].fit(WORKED).cost_ == 4

    def test_distances_keep_their_shape(self, stored):
        assert stored["distances"].shape == (6, 2)
        assert stored["distances"][0] == [2, 1]

    def test_a_verdict_is_whole(self, stored):
        verdict = stored["verdict"]
        assert [violation.clause for violation in verdict.violations] == ["EQ1", "SEEDS"]
        assert verdict.passed == ["EQ2", "THM1", "THM2"]
        assert "Note: 1 of the 3 clusters is empty" in str(verdict)


def test_a_verdict_of_the_first_release_is_whole():
    verdict = unpickle("version-0.1.0-verdict.pickle")
    assert verdict == Verdict(
        violations=[Violation("EQ1", "the cost is given as 5, but the distances add up to 4")],
        passed=["EQ2", "THM1", "THM2", "SEEDS"],
        not_checked=dict.fromkeys(["SCORE", "FARTHEST", "RADIUS"], "no init given"),
        radius=2,
        lower_bound=1,
    )
    assert "Passed: EQ2, THM1, THM2, SEEDS" in str(verdict)


def test_accuracy_and_score_serve_as_functions_and_as_their_modules():
    assert paper.accuracy([0, 0], ["cat", "dog"]) == 0.5
    assert paper.accuracy.accuracy([0, 0], ["cat", "dog"]) == 0.5
    assert paper.score(WORKED[0], paper.frequency_tables(WORKED)) == 13
    assert paper.score.scores(WORKED) == [13, 14, 13, 14, 12, 10]


FORMAT_2 = ["empty-rows", "qualtrics", "quoted-blanks", "response", "row-names", "spaces"]


@pytest.mark.parametrize("name", FORMAT_2)
def test_a_result_of_format_2_verifies(cli, name):
    table, result = STORED / f"format-2-{name}.csv", STORED / f"format-2-{name}.json"
    assert cli("verify", table, result, "--json").json["not_checked"] == {}


@pytest.mark.parametrize("name", [name for name in FORMAT_2 if name != "spaces"])
def test_a_result_of_format_2_predicts_its_own_labels(cli, name):
    table, result = STORED / f"format-2-{name}.csv", STORED / f"format-2-{name}.json"
    labels = json.loads(result.read_text())["labels"]
    assert cli("predict", table, result, "--json").json["labels"] == labels
