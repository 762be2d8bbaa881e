from dataclasses import replace

import pytest

from refkmodes import cluster
from refkmodes.oracle.cases import families, sizes
from refkmodes.oracle.cases.case import Shape
from refkmodes.oracle.cases.generators import loop
from refkmodes.oracle.cases.sampler import Sampler
from tests.oracle.cases.plain_runs import reply_to, run_and_record_ties
from tests.plain import OnlineLater, Plain


@pytest.mark.parametrize("direction", [1, -1], ids=["forwards", "backwards"])
def test_crossing_rows_meet_no_tie_and_end_elsewhere_with_online_updates(direction):
    request = loop.generate_crossing_rows(Sampler(0), Shape(30, 5, 2))
    request = replace(request, rows=request.rows[::direction])
    batch_reply, open_choices = run_and_record_ties(request)
    online_labels = OnlineLater()(request.rows, 2, request.start_modes)["labels"]
    assert open_choices == set()
    assert batch_reply["iterations"] == 2
    assert batch_reply["labels"][0] != batch_reply["labels"][-1]
    assert online_labels[0] == online_labels[-1]


def test_a_cluster_of_a_shuffled_chain_grows_by_two_rows_at_a_time():
    assignments = loop.generate_shuffled_chain(Sampler(0)).trace().steps[::2]
    cluster_sizes = [assignment.labels.count(1) for assignment in assignments]
    assert cluster_sizes == [7, 9, 11, 13, 15, 17, 17]


@pytest.mark.no_cover
def test_the_long_chain_is_as_long_as_it_says():
    cases = families.list_cases_of_size(sizes.HUGE, random_seed=0)
    request = next(case for case in cases if case.name == "chain-270").build_request()
    # tests/plain.py counts the iterations of the shorter chains. Here it would take a minute.
    assert cluster(request["rows"], 2, request["modes"], engine="bitwise").iterations == 270


def test_a_short_chain_is_as_long_as_it_says():
    assert reply_to(loop.build_chain_request(iterations=5), Plain())["iterations"] == 5
