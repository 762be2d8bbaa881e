import pytest

from refkmodes.oracle.cases.case import Shape
from refkmodes.oracle.cases.generators import enlarged
from refkmodes.oracle.cases.sampler import Sampler
from tests.plain import Plain


def test_the_few_rows_that_move_reach_the_ends_and_the_powers_of_two():
    ever_moved = set()
    for random_seed in range(25):
        request = enlarged.generate_padded_run(Sampler(random_seed), Shape(300, 6, 3))
        first_labels = Plain().assign(request.rows, request.start_modes)
        last_labels = Plain().loop(request.rows, request.start_modes)["labels"]
        moved = {index for index in range(300) if first_labels[index] != last_labels[index]}
        assert len(moved) < 30
        ever_moved |= moved
    assert {0, 299} <= ever_moved
    assert ever_moved & {63, 64, 127, 128, 255, 256}


class DistanceInAByte(Plain):
    def distance(self, x, z):
        return super().distance(x, z) % 256


@pytest.mark.parametrize("random_seed", range(5))
def test_repeated_columns_change_the_seeds_if_a_distance_wraps(random_seed):
    request = enlarged.generate_wide_seeding(Sampler(random_seed), Shape(16, 1_000, 5))
    arguments = (request.rows, request.k, request.init, request.first)
    assert DistanceInAByte().seeding(*arguments) != Plain().seeding(*arguments)
