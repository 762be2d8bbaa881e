"""Random sizes and indexes that favour the boundaries where code tends to break: the two ends of
an array, and the edges between the blocks in which fast code may process it.
"""

from collections.abc import Iterable
from math import exp, log
from random import Random
from typing import TypeVar

from refkmodes.oracle.cases.case import Shape

T = TypeVar("T")

_MIN_ROWS_PER_CLUSTER = 5  # with fewer, most rows are their own mode and never move
_BLOCK_SIZE_CHOICES = 6  # a block is one of this many powers of two below the array's length


class Sampler(Random):
    """A random number generator with the draws that the table generators share."""

    def draw_size(self, low: int, high: int) -> int:
        """Return an integer from `low` to `high`, with every order of magnitude equally likely.

        One time in three, the size is moved to the nearest power of two, plus -1, 0 or 1. It is
        then clamped to the limits.
        """
        size = int(exp(self.uniform(log(low), log(max(low, high) + 1))))
        if self.random() < 1 / 3:
            nearest_power = 2 ** round(log(size, 2))
            size = nearest_power + self.choice((-1, 0, 1))
        return max(low, min(size, high))

    def draw_shape(self, smallest: Shape, largest: Shape, max_work: int) -> Shape:
        """Return a random (row_count, column_count, k), large in one dimension but cheap to run.

        The shape is drawn between `smallest` and `largest`. It then shrinks, in the large dimension
        last, until its `work` is at most `max_work` or the shape equals `smallest`. `work` is the
        estimated time of an iteration, and includes any rows that are added to fill k clusters.
        """
        large_dimension = self.choice(Shape._fields)  # "row_count", "column_count" or "k"
        shape = self._draw_shape_large_in(large_dimension, smallest, largest)
        while _with_enough_rows_for_k(shape).work > max_work and shape != smallest:
            shape = self._shrink_one_dimension(shape, smallest, last_resort=large_dimension)
        return _with_enough_rows_for_k(shape)

    def _draw_shape_large_in(self, dimension: str, smallest: Shape, largest: Shape) -> Shape:
        """Return a random (row_count, column_count, k) between `smallest` and `largest`.

        In `dimension`, such as "row_count", it has at least a quarter of the size of `largest`.
        """
        lows = smallest._asdict()
        highs = largest._asdict()
        lows[dimension] = max(lows[dimension], highs[dimension] // 4)
        return Shape(*[self.draw_size(lows[name], highs[name]) for name in Shape._fields])

    def _shrink_one_dimension(self, shape: Shape, smallest: Shape, last_resort: str) -> Shape:
        """Return `shape` with a random dimension cut by a third, but not below that of `smallest`.

        `last_resort` names a dimension, such as "row_count", that is cut only if no other can be.
        `shape` must be larger than `smallest` in some dimension.
        """
        sizes = shape._asdict()
        lows = smallest._asdict()
        shrinkable = [name for name in sizes if sizes[name] > lows[name]]
        preferred = [name for name in shrinkable if name != last_resort]
        chosen = self.choice(preferred or shrinkable)
        sizes[chosen] = max(lows[chosen], sizes[chosen] * 2 // 3)
        return Shape(**sizes)

    def draw_boundary_indexes(self, length: int, count: int) -> list[int]:
        """Return `count` different indexes of an array, mostly where an off-by-one bug would show.

        They lie in one random region. With a length of 300, a count of 3 and blocks of 64:

            region         example
            start          [0, 1, 2]
            end            [299, 298, 297]
            one edge       [256, 257, 255], around the start of the second or the last block
            many edges     [299, 127, 64]
            anywhere       [41, 207, 9]
        """
        block_size = self._draw_block_size(length)  # a power of two below `length`, or else 1
        last_index = length - 1
        last_block_number = last_index // block_size  # The first block has the number 0.
        block_start = block_size * self.choice((1, last_block_number))  # 64 or 256
        region = self.choice(  # A region that is listed twice is twice as likely.
            ("start", "end", "end", "one edge", "one edge", "many edges", "anywhere")
        )

        if region == "anywhere":
            return self.sample(range(length), count)
        if region == "many edges":
            return self._draw_indexes_beside_edges(length, block_size, count)
        beside_edge = self.choice((block_start, block_start - 1))  # on either side: 256 or 255
        centre_by_region = {"start": 0, "end": last_index, "one edge": beside_edge}
        # With a length of 1 the centre may lie outside, but only valid indexes are returned.
        return _list_nearest_indexes(centre_by_region[region], length, count)

    def _draw_indexes_beside_edges(self, length: int, block_size: int, count: int) -> list[int]:
        """Return `count` different indexes: the array's last, then random ones beside block edges.

        With blocks of 64, the indexes beside edges are 0, 63, 64, 127, 128 and so on. If there are
        too few, the lowest other indexes are added. `count` must not exceed `length`.
        """
        beside_edges = []
        for block_start in range(0, length + 1, block_size):
            beside_edges += [block_start - 1, block_start]  # The first and last may lie outside.

        shuffled = self.sample(beside_edges, k=len(beside_edges))
        candidates = [length - 1, *shuffled, *range(count)]
        valid_indexes = [index for index in candidates if 0 <= index < length]
        return list(dict.fromkeys(valid_indexes))[:count]  # `fromkeys` drops repeats, in order.

    def _draw_block_size(self, length: int) -> int:
        """Return one of the few greatest powers of two below `length`, or 1 if there is none."""
        least_exponent = max(length.bit_length() - _BLOCK_SIZE_CHOICES, 0)
        greatest_exponent = max(length - 1, 1).bit_length() - 1
        return 1 << self.randint(least_exponent, greatest_exponent)

    def draw_integers(self, count: int, *, below: int) -> list[int]:
        """Return `count` independent integers, each from 0 to `below` − 1."""
        return [int(self.random() * below) for _ in range(count)]

    def shuffled(self, items: Iterable[T]) -> list[T]:
        """Return the items in a random order. On long lists this is faster than `shuffle`."""
        return sorted(items, key=lambda _: self.random())


def _with_enough_rows_for_k(shape: Shape) -> Shape:
    """Return the shape, with more rows if it has too few for each cluster."""
    return shape._replace(row_count=max(shape.row_count, _MIN_ROWS_PER_CLUSTER * shape.k))


def _list_nearest_indexes(centre: int, length: int, count: int) -> list[int]:
    """Return the `count` indexes of an array that are nearest to `centre`, the nearest first.

    >>> _list_nearest_indexes(centre=8, length=10, count=4)
    [8, 9, 7, 6]
    """
    candidates = [centre]
    for offset in range(1, count + 1):
        candidates += [centre + offset, centre - offset]
    return [index for index in candidates if 0 <= index < length][:count]
