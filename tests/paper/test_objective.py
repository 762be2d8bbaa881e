import pytest
from hypothesis import given
from hypothesis import strategies as st

from refkmodes.oracle.strategies import starts, tables
from refkmodes.paper.accuracy import accuracy, class_counts, correct
from refkmodes.paper.dissimilarity import distance, mismatch
from refkmodes.paper.frequency import frequency_tables
from refkmodes.paper.objective import cost, is_partition, members, partition_matrix
from tests.examples import WORKED, table


@pytest.mark.clause("EQ4")
def test_values_are_at_distance_zero_or_one():
    assert [mismatch("a", "a"), mismatch("a", "b"), mismatch(1, 9)] == [0, 1, 1]


@pytest.mark.clause("EQ4")
@given(tables(), st.data())
def test_distance_is_a_metric(rows, data):
    x, y, z = (data.draw(st.sampled_from(rows)) for _ in range(3))
    assert distance(x, y) == sum(map(mismatch, x, y)) == distance(y, x)
    assert (distance(x, y) == 0) == (x == y)
    assert distance(x, z) <= distance(x, y) + distance(y, z)


@pytest.mark.clause("EQ1")
@given(starts(), st.data())
def test_cost_is_the_triple_sum(start, data):
    rows, modes = start
    labels = [data.draw(st.integers(0, len(modes) - 1)) for _ in rows]
    u = partition_matrix(labels, len(modes))
    assert is_partition(u)
    assert cost(rows, labels, modes) == sum(
        u[i][l] * (rows[i][j] != modes[l][j])
        for l in range(len(modes))
        for i in range(len(rows))
        for j in range(len(rows[0]))
    )


@pytest.mark.clause("EQ2")
def test_a_partition_puts_each_object_in_one_cluster():
    assert partition_matrix([2, 0], 3) == [[0, 0, 1], [1, 0, 0]]
    assert members("xyz", [2, 0, 2], 3) == [["y"], [], ["x", "z"]]
    for broken in ([0, 0], [1, 1], [0.5, 0.5], [2, -1]):
        assert not is_partition([[1, 0], broken])


@pytest.mark.clause("EQ2")
@pytest.mark.parametrize(
    "call",
    [
        lambda: cost(["a", "b"], [0], ["a"]),
        lambda: members(["a", "b"], [0], 1),
        lambda: class_counts([0], ["x", "y"]),
    ],
)
def test_too_few_labels_are_never_passed_over(call):
    with pytest.raises(ValueError, match="zip"):
        call()


@pytest.mark.clause("FREQ")
def test_each_attribute_has_its_own_counts():
    assert frequency_tables(WORKED)[:2] == [{"a": 1, "b": 3, "c": 2}, {"a": 5, "b": 1}]
    assert frequency_tables(table("ab")) == [{"a": 1}, {"b": 1}]
    assert frequency_tables([]) == []


@pytest.mark.clause("ACCURACY")
def test_accuracy_is_purity():
    # Both clusters claim the class x.
    assert correct([0, 0, 0, 1, 1, 1], "xxyxxz") == 4
    assert accuracy([0, 0, 0, 1, 1], "xxyyz") == 3 / 5
    assert accuracy(range(4), "xyxy") == 1
