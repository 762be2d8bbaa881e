from refkmodes.bitwise.digits import least, numbers_of
from refkmodes.bitwise.index import Index


def test_the_example_in_the_manual_of_version_0_2_0_still_runs():
    index = Index([[0, 0, 1, 0], [0, 1, 1, 1]], sizes=[2, 2])  # the rows 00, 01, 11 and 01
    assert index.attributes[0].holders(0) == 0b1011

    distances = [index.distances([0, 0]), index.distances([1, 1])]
    nearest_distances, nearest_rows = least(distances, index.everyone)
    assert numbers_of(nearest_distances, 4) == [0, 1, 0, 1]
    assert nearest_rows == [0b1011, 0b1110]
