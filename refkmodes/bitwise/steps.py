"""What either engine yields for each seed that it picks, and for each assignment or update.

Lists with an item for every row are slow to build from bit sets, and only a trace needs them at
every step. So these records hold functions that build them on demand.
"""

from collections.abc import Callable
from typing import NamedTuple

from refkmodes.paper.alternation import Assignment, Update
from refkmodes.paper.farthest import Pick
from refkmodes.paper.notation import Mode


class SeedChoice(NamedTuple):
    """A row that was picked to start a cluster."""

    row: int
    is_tied: bool  # whether another row was equally good
    build_trace_details: Callable[[], Pick]  # the details for a trace, with the merit of every row

    @staticmethod
    def from_pick(pick: Pick) -> "SeedChoice":
        """Wrap a pick whose details are at hand already."""
        return SeedChoice(pick.row, is_tied=len(pick.best) > 1, build_trace_details=lambda: pick)


class HalfStep(NamedTuple):
    """The state after one assignment of the rows, or after one update of the modes."""

    modes: list[Mode]
    cost: int
    tie_count: int  # rows with several nearest modes, or modes' cells with several commonest values
    empty_count: int  # clusters that an assignment left without rows; 0 for an update
    converged: bool  # whether this is an assignment that changed no label
    get_labels: Callable[[], list[int]]
    get_trace_step: Callable[[], Assignment | Update]  # the details for a trace, with every tie
