from collections import Counter

from refkmodes.oracle.cases.case import Shape
from refkmodes.oracle.cases.coded_request import CodedRequest
from refkmodes.oracle.cases.generators import narrow_leads
from refkmodes.oracle.cases.sampler import Sampler
from tests.oracle.cases.plain_runs import run_and_record_ties
from tests.plain import Plain


def test_unique_seeds_mostly_tie_with_no_other_row():
    runs_with_a_tied_seed = 0
    for random_seed in range(10):
        request = narrow_leads.generate_unique_seeds(Sampler(random_seed), Shape(200, 30, 2))
        _, open_choices = run_and_record_ties(request)
        runs_with_a_tied_seed += "row" in open_choices
    assert runs_with_a_tied_seed <= 3


def test_a_mode_wins_an_added_column_by_one_row():
    request = narrow_leads.generate_narrow_modes(Sampler(0), Shape(90, 40, 2))
    reply, _ = run_and_record_ties(request)
    labels = reply["labels"]
    votes = Counter(
        row[-1] for row, label in zip(request.rows, labels, strict=True) if label == labels[0]
    )
    (_, winning_votes), (_, runner_up_votes) = votes.most_common(2)
    assert winning_votes - runner_up_votes == 1


def test_close_scores_differ_by_at_most_one_for_each_varying_column():
    request = narrow_leads.generate_close_scores(Sampler(0), Shape(101, 20, 2))
    scores = Plain().scores(request.rows)
    assert 0 < max(scores) - min(scores) <= 12


def test_narrow_modes_run_the_seeding_of_their_table_only_once(monkeypatch):
    ordinary = CodedRequest([[0, 0], [0, 1], [2, 2]], k=2, init="nfph")
    monkeypatch.setattr(narrow_leads, "generate_with_moving_rows", lambda *_: ordinary)
    inits = []
    run = CodedRequest.run

    def record_and_run(request, **options):
        inits.append(request.init)
        return run(request, **options)

    monkeypatch.setattr(CodedRequest, "run", record_and_run)
    narrow_leads.generate_narrow_modes(Sampler(0), Shape(3, 2, 2))
    assert inits.count("nfph") == 1
