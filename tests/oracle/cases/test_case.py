import pytest

from refkmodes.oracle.cases.case import Shape, case_from_request

REQUEST = {"op": "cluster", "rows": [["a", "b", "c"], ["d", "e", "f"]], "k": 2, "init": "nfph"}


@pytest.mark.parametrize(
    ("request_to_send", "shape"),
    [
        (REQUEST, Shape(2, 3, 2)),
        ({"op": "assign", "rows": [["a"]], "modes": [["a"], ["b"], ["c"]]}, Shape(1, 1, 3)),
        ({"op": "accuracy", "labels": [0, 0], "classes": ["x", "y"]}, Shape(2, 0, 0)),
    ],
)
def test_the_shape_of_a_request(request_to_send, shape):
    assert Shape.of_request(request_to_send) == shape


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"init": "bfph", "first": 1},
        {"init": "given", "modes": [["a", "b", "c"]]},
        {"rows": [[1, 2], [3]]},
        {"k": -1},
        {"k": "two"},
        {"init": "bfph", "first": 0.5},
    ],
)
def test_a_request_in_the_protocols_form_is_replayed_as_it_is(changes):
    assert case_from_request(REQUEST | changes).build_request() == REQUEST | changes


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"op": "assign"}, '"op": "cluster"'),
        ({"init": "bfph"}, '"first" or "modes"'),
        ({"init": "unknown"}, '"first" or "modes"'),
        ({"k": None}, "must not be null"),
        ({"init": "bfph", "first": None}, "must not be null"),
        ({"rows": "ab"}, "lists of strings"),
        ({"rows": ["ab"]}, "lists of strings"),
        ({"rows": [["a"], [1]]}, "lists of strings"),
    ],
)
def test_any_other_request_is_refused(changes, message):
    with pytest.raises(ValueError, match=message):
        case_from_request(REQUEST | changes)
