"""Wrap a generator of tables as a test case, which builds its request only when it is asked.

A case draws its random numbers from the suite's random seed and its own name, so it can be built
without building any other.
"""

from collections.abc import Callable
from dataclasses import dataclass

from refkmodes.oracle.cases.case import Case, Message, Shape
from refkmodes.oracle.cases.coded_request import CodedRequest, TableGenerator
from refkmodes.oracle.cases.sampler import Sampler
from refkmodes.oracle.cases.spelling import Spelling, spell_request

_MIN_SHARE_OF_CELLS = 1 / 3  # A generator may round a shape's rows and columns down this far.


@dataclass(frozen=True)
class CaseFactory:
    """Makes the cases whose names begin with `prefix`, such as "small", for one random seed."""

    prefix: str
    random_seed: int

    def full_name(self, name: str) -> str:
        return f"{self.prefix}-{name}"

    def make_rng(self, name: str) -> Sampler:
        """Return a new source of the random numbers that belong to the case with this name."""
        return Sampler(f"{self.random_seed} {self.full_name(name)}")

    def make_case(
        self,
        name: str,
        purpose: str,
        generate: Callable[[Sampler], CodedRequest],
        *,
        spelling: Spelling = str,
        min_cell_count: int = 0,
    ) -> Case:
        """Return a case whose request is generated only when it is asked.

        Args:
            name: The case's name, without the prefix.
            purpose: A sentence that says what the case tests.
            generate: Builds the request, with integer codes as its values, from random numbers.
            spelling: Turns each integer code into the text that is sent.
            min_cell_count: A lower bound on rows × columns, by which a size limit can skip the
                case without building it.
        """

        def build_request() -> Message:
            return spell_request(generate(self.make_rng(name)), spelling)

        return Case(self.full_name(name), purpose, build_request, min_cell_count=min_cell_count)

    def make_case_of_shape(
        self,
        name: str,
        purpose: str,
        generate: TableGenerator,
        shape: Shape,
        spelling: Spelling = str,
    ) -> Case:
        """Return a case whose request is `generate(rng, shape)`, built only when it is asked.

        `shape` is the (row_count, column_count, k) to aim for. The table may come out smaller or
        larger. It holds integer codes, and the function `spelling` turns each into its text.
        """
        return self.make_case(
            name,
            purpose,
            lambda rng: generate(rng, shape),
            spelling=spelling,
            min_cell_count=_count_cells_at_least(shape),
        )

    def make_case_of_random_shape(
        self,
        name: str,
        purpose: str,
        generate: TableGenerator,
        draw_shape: Callable[[Sampler], Shape],
    ) -> Case:
        """Return a case that, when it is built, draws a shape and calls `generate` for it.

        A size limit must be able to skip the case without building it, so the shape is also drawn
        here. Both draws give the same shape, because each starts from a new `make_rng(name)`.
        """
        shape = draw_shape(self.make_rng(name))
        return self.make_case(
            name,
            purpose,
            lambda rng: generate(rng, draw_shape(rng)),
            min_cell_count=_count_cells_at_least(shape),
        )


def _count_cells_at_least(shape: Shape) -> int:
    """Return a lower bound on the cells of a table that a generator builds for this shape."""
    return int(shape.cell_count * _MIN_SHARE_OF_CELLS)
