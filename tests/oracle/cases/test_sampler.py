from refkmodes.oracle.cases.sampler import Sampler
from refkmodes.oracle.cases.sizes import LARGE


def test_shapes_span_their_limits_within_the_work():
    shapes = [LARGE.draw_shape(Sampler(random_seed)) for random_seed in range(300)]
    assert max(shape.work for shape in shapes) <= LARGE.max_work
    for dimension, limit in enumerate(LARGE.largest_shape):
        drawn_sizes = [shape[dimension] for shape in shapes]
        assert min(drawn_sizes) < limit / 50
        assert limit / 2 < max(drawn_sizes) <= limit
