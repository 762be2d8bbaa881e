"""Test whether an implementation stopped too early, or took its cost too early. A correct run is a
list of *states*, each with labels and modes: state 0 follows the opening assignment, and iteration
i adds state 2i − 1 after its update and state 2i after its assignment. An `Observation` is the
implementation's own run, and a `Suspect` is a mistake in words with a test of whether it explains
one. A *replay* is our correct run from the same start, under one way of breaking ties.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from typing import TypeAlias

from refkmodes.errors import pluralize
from refkmodes.oracle.conformance.causes.comparison import (
    ends_at,
    judge_replays,
    replay_correct_runs,
)
from refkmodes.oracle.conformance.causes.observation import Observation, Row, Suspect
from refkmodes.oracle.conformance.causes.replay import (
    Replay,
    State,
    count_mismatches,
)

# Takes the rows and the states of a correct run, and returns the states at which it might stop.
StopRule: TypeAlias = Callable[[list[Row], list[State]], list[State]]


def list_early_stops(failing: Observation) -> Iterator[Suspect]:
    """Yield the possible reasons for stopping early, the most specific first.

    Nothing is yielded unless a correct run passes through the failing result before its end.
    """
    found = _find_unfinished_state(failing)
    if found is None:
        return
    states, index = found
    evidence = _describe_state(failing.rows, states, index)
    # For each reason, a function that finds the states at which such code would stop.
    stop_rules: dict[str, StopRule] = {
        "it stops when the cost does not fall, although rows can still move": _stop_at_equal_cost,
        _describe_cap(index): partial(_stop_at_cap, index),
        "it stops when an assignment or an update leaves the cost as it was": _stop_at_flat_step,
        "it stops when the sizes of the clusters repeat, although rows move": _stop_at_equal_sizes,
        "it stops too early": _stop_after_any_update,
    }
    for reason, stop_rule in stop_rules.items():
        yield Suspect(f"{reason}. {evidence}", partial(_explains_by_stopping, stop_rule))


def _describe_cap(state_index: int) -> str:
    """Describe the cap on iterations that would stop a run at the state with this index."""
    iteration = (state_index + 1) // 2
    description = f"it has a cap of {pluralize(iteration, 'iteration')}"
    if iteration <= 1:
        description += ", or a test for convergence that is always true"
    return description


def _describe_state(rows: list[Row], states: list[State], index: int) -> str:
    """Return text for the report, which says that a result is `states[index]` of a correct run.

    If a whole iteration lies before that state, the text adds what it changed, since that may show
    why the implementation stopped.
    """
    if index == 0:
        return "The result is that of the opening assignment, before any update"
    half_step = "update" if index % 2 == 1 else "assignment"
    sentence = (
        f"The result is the state of a correct run after the {half_step} of iteration "
        f"{(index + 1) // 2}, and that run takes {len(states) // 2}"
    )
    if index < 2:
        return sentence
    before, after = states[index - 2], states[index]
    moved_count = count_mismatches(before.labels, after.labels)
    return (
        f"{sentence}. That iteration moved {moved_count} of {len(rows):,} rows, and took the cost "
        f"from {before.compute_cost(rows)} to {after.compute_cost(rows)}"
    )


def _explains_by_stopping(stop_rule: StopRule, observed: Observation) -> bool | None:
    """Return whether the observed result is a state at which a correct run might be stopped.

    `stop_rule` takes the rows and that run's states, and returns those at which it might stop.
    The result is None if the replays cannot tell.
    """

    def fits(replay: Replay) -> bool:
        return any(state.matches(observed) for state in stop_rule(observed.rows, replay.states))

    return judge_replays(replay_correct_runs(observed), fits)


def _stop_at_cap(last_index: int, rows: list[Row], states: list[State]) -> list[State]:
    """Return the state with `last_index`, or the last state of a run that is shorter."""
    return [states[min(last_index, len(states) - 1)]]


def _stop_at_equal_cost(rows: list[Row], states: list[State]) -> list[State]:
    """Return the states at which code may stop if it ends once an iteration keeps the cost.

    Some code compares the costs after two assignments (the even states), and some those after two
    updates (the odd ones). Either kind returns the first state whose cost repeats, or the next.
    """
    costs = [state.compute_cost(rows) for state in states]
    stalls = [index for index in range(2, len(states)) if costs[index] == costs[index - 2]]
    after_assignments = [index for index in stalls if index % 2 == 0]
    after_updates = [index for index in stalls if index % 2 == 1]
    stops = []
    for indexes in (after_assignments, after_updates):
        if indexes:
            stops += states[indexes[0] : indexes[0] + 2]
        else:  # The cost never repeats, so such code runs to the end.
            stops.append(states[-1])
    return stops


def _stop_at_flat_step(rows: list[Row], states: list[State]) -> list[State]:
    """Return the states after each assignment or update that leaves the cost as it was."""
    costs = [state.compute_cost(rows) for state in states]
    return [states[index] for index in range(1, len(states)) if costs[index] == costs[index - 1]]


def _stop_at_equal_sizes(rows: list[Row], states: list[State]) -> list[State]:
    """Return the states at which code may stop if it ends once the clusters' sizes repeat.

    Those follow the first assignment that keeps every size, and the next update.
    """
    sizes = [Counter(state.labels) for state in states]
    for index in range(2, len(states), 2):
        if sizes[index] == sizes[index - 2]:
            return states[index : index + 2]
    return [states[-1]]


def _stop_after_any_update(rows: list[Row], states: list[State]) -> list[State]:
    """Return every state from the first update on."""
    return states[1:]


def _find_unfinished_state(failing: Observation) -> tuple[list[State], int] | None:
    """Find a correct run that has the failing result as one of its states before the end.

    Returns the states of that run and the index of that state, or None if there is no such run.
    """
    for replay in replay_correct_runs(failing):
        states = replay.states
        for index, state in enumerate(states):
            if state != states[-1] and state.matches(failing):
                return states, index
    return None


# A cost from earlier in the run

# For each mistake, the index of the state whose cost is returned.
_STALE_COSTS = {
    "the cost is that of the opening assignment, not of the result": 0,
    "the cost is computed before the last update of the modes": -3,
}


def _explains_by_stale_cost(state_index: int, observed: Observation) -> bool | None:
    """Return whether the reply has the cost of the state with this index in a correct run."""

    def fits(replay: Replay) -> bool:
        stale_cost = replay.states[state_index].compute_cost(observed.rows)
        return ends_at(observed, replay) and observed.cost == stale_cost

    return judge_replays(replay_correct_runs(observed), fits)


def list_cost_suspects(failing: Observation) -> Iterator[Suspect]:
    """Yield the mistakes in the loop that could explain a wrong cost.

    The run may have stopped too early, unless some correct run ends at its labels and modes. Or
    it may report the cost of an earlier state.
    """
    is_finished = any(ends_at(failing, replay) for replay in replay_correct_runs(failing))
    if not is_finished:
        yield from list_early_stops(failing)
    for description, state_index in _STALE_COSTS.items():
        yield Suspect(description, partial(_explains_by_stale_cost, state_index))
