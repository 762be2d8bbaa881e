"""The loop of a run, which assigns the rows and updates the modes in turn.

A half step is one assignment or one update. The loop opens with an assignment, and each iteration
adds an update and an assignment.
"""

from collections.abc import Iterator
from typing import NamedTuple

from refkmodes._run.progress import ProgressCallback
from refkmodes.bitwise.steps import HalfStep
from refkmodes.paper.alternation import Assignment, Update
from refkmodes.paper.notation import Mode


class LoopOutcome(NamedTuple):
    """How the loop went, from its starting modes to its last assignment."""

    last: HalfStep
    costs: list[int]  # after each half step
    cluster_tie_count: int  # rows with several nearest modes, summed over the assignments
    value_tie_count: int  # cells of modes with several commonest values, summed over the updates
    empty_cluster_count: int  # summed over the assignments
    steps: list[Assignment | Update]  # every half step; empty unless the run is traced

    @property
    def modes(self) -> list[Mode]:
        """The final modes."""
        return self.last.modes

    @property
    def cost(self) -> int:
        """The final cost."""
        return self.last.cost

    @property
    def converged(self) -> bool:
        """Whether the labels stopped changing."""
        return self.last.converged

    @property
    def iterations(self) -> int:
        """The number of iterations. Each adds two costs to that of the opening assignment."""
        return (len(self.costs) - 1) // 2

    @property
    def labels(self) -> list[int]:
        """The final label of each row. The fast engine builds this list on each access."""
        return self.last.get_labels()

    @property
    def met_open_choice(self) -> bool:
        """Whether there was a tie or an empty cluster, where the paper allows several outcomes."""
        return any((self.cluster_tie_count, self.value_tie_count, self.empty_cluster_count))


def record_loop(
    half_steps: Iterator[HalfStep],
    max_iter: int | None,
    *,
    trace: bool,
    report_progress: ProgressCallback,
) -> LoopOutcome:
    """Take an engine's half steps until the labels repeat, and add up the ties that they meet.

    It stops early after `max_iter` iterations, unless that is None. It always stops on an
    assignment, so the labels belong to the final modes. With `trace`, every step is kept in full.
    """
    costs = []
    traced_steps = []
    cluster_tie_count = 0  # rows with several nearest modes
    value_tie_count = 0  # cells of modes with several commonest values
    empty_cluster_count = 0
    for step_index, step in enumerate(half_steps):  # assignment, update, assignment, ...
        costs.append(step.cost)
        if trace:
            traced_steps.append(step.get_trace_step())
        is_update = step_index % 2 == 1
        if is_update:
            value_tie_count += step.tie_count
            continue
        cluster_tie_count += step.tie_count
        empty_cluster_count += step.empty_count
        iteration = step_index // 2  # the opening assignment counts as iteration 0
        report_progress(f"iteration {iteration}, cost {step.cost}")
        if step.converged or iteration == max_iter:
            break
    return LoopOutcome(
        last=step,
        costs=costs,
        cluster_tie_count=cluster_tie_count,
        value_tie_count=value_tie_count,
        empty_cluster_count=empty_cluster_count,
        steps=traced_steps,
    )
