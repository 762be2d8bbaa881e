import pytest

from refkmodes.oracle.cases import families, sizes
from tests.oracle.cases.plain_runs import TieRecorder, reply_to

FAMILIES_WITHOUT_TIES = ("gradual", "forced", "hidden", "magnified", "short")


@pytest.mark.parametrize("random_seed", [0, 2**64 - 1])
def test_nearly_every_edited_run_has_moving_rows_and_no_tie_in_its_loop(random_seed):
    cases = [
        case
        for case in families.list_cases_of_size(sizes.SMALL, random_seed)
        if case.name.split("-")[1] in FAMILIES_WITHOUT_TIES
    ]
    iterations_without_ties = []
    for case in cases:
        recorder = TieRecorder()
        reply = reply_to(case.build_request(), recorder)
        if recorder.open_choices <= {"row"}:
            iterations_without_ties.append(reply["iterations"])

    assert len(cases) >= 45
    assert sum(iterations > 1 for iterations in iterations_without_ties) >= 0.9 * len(cases)
    assert sum(iterations > 3 for iterations in iterations_without_ties) >= 5
