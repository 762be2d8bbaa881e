import numpy as np
import pandas as pd
import pytest

from refkmodes import cluster

pytestmark = [pytest.mark.clause("ORDER"), pytest.mark.usefixtures("both_engines")]


@pytest.mark.parametrize("dtype", ["uint8", "int8", ">i2", "int64", "uint64"])
@pytest.mark.parametrize("low", [0, 1, -3])
def test_integer_arrays_give_the_result_of_their_lists(dtype, low):
    array = (np.arange(600).reshape(200, 3) ** 2 % [5, 256, 300] + low).astype(dtype)
    start = [[0, 255, 999], [1, -9, 4]]
    for view in (array, array[::-2], np.asfortranarray(array), pd.DataFrame(array.astype(int))):
        expected = cluster(np.asarray(view).tolist(), 2, start)
        found = cluster(view, 2, start)
        assert found.labels == expected.labels
        assert found.modes == expected.modes
        assert found.costs == expected.costs


def test_a_starting_mode_can_be_the_257th_value_of_a_column():
    column = np.arange(256, dtype="uint8").reshape(-1, 1)
    assert cluster(column, 2, [[-1], [0]]).costs[0] == 255
