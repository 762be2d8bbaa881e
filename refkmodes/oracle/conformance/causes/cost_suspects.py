"""Test whether an implementation reports a cost from before the end of its run. A `Suspect` is a
mistake in words, with a test of whether it explains an `Observation`: one run of the
implementation. A replay is a correct run from the same start, and there is one for each way of
breaking ties.
"""

from collections.abc import Iterator
from functools import partial

from refkmodes.oracle.conformance.causes.comparison import does_any_replay_fit, replay_correct_runs
from refkmodes.oracle.conformance.causes.observation import Observation, Suspect
from refkmodes.oracle.conformance.causes.replay import Replay
from refkmodes.oracle.conformance.causes.stop_suspects import list_early_stops

# Indexes into a replay's states, which end with the last update (-2) and the last assignment (-1).
_AFTER_OPENING_ASSIGNMENT = 0
_BEFORE_LAST_UPDATE = -3


def list_cost_suspects(failing: Observation) -> Iterator[Suspect]:
    """Yield the mistakes in the loop that could explain the wrong cost of the run `failing`."""
    is_correct_end = any(replay.ends_at(failing) for replay in replay_correct_runs(failing))
    if not is_correct_end:  # The wrong cost may be a mere effect of stopping midway.
        yield from list_early_stops(failing)

    # The run may have ended rightly, but have kept the cost of one of its earlier states.
    yield Suspect(
        "the cost is that of the opening assignment, not of the result",
        explains=partial(_explains_by_earlier_cost, state_index=_AFTER_OPENING_ASSIGNMENT),
    )
    yield Suspect(
        "the cost is computed before the last update of the modes",
        explains=partial(_explains_by_earlier_cost, state_index=_BEFORE_LAST_UPDATE),
    )


def _explains_by_earlier_cost(observed: Observation, state_index: int) -> bool | None:
    """Return whether a correct run ends at the observed result, and had the observed cost earlier.

    A run has a state (labels and modes) after each assignment and each update, so at least three.
    The cost is taken at `state_index`: 0 for the opening assignment, or -3 for the one before the
    last update. None means that nothing could be replayed, or that no replay fits and one had an
    empty cluster, where implementations differ.
    """

    def fits(replay: Replay) -> bool:
        earlier_cost = replay.states[state_index].compute_cost(observed.rows)
        return replay.ends_at(observed) and observed.cost == earlier_cost

    return does_any_replay_fit(replay_correct_runs(observed), fits)
