"""Test whether an implementation stopped too early, or took its cost too early. A correct run is a
list of *states*, each with labels and modes: state 0 follows the opening assignment, and iteration
i adds state 2i − 1 after its update and state 2i after its assignment. An `Observation` is the
implementation's own run, and a `Suspect` is a mistake in words with a test of whether it explains
one. A *replay* is our correct run from the same start, under one way of breaking ties.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import pairwise
from typing import TypeAlias

from refkmodes.errors import pluralize
from refkmodes.oracle.conformance.causes.comparison import (
    ends_at,
    judge_replays,
    replay_correct_runs,
)
from refkmodes.oracle.conformance.causes.observation import Observation, Row, Suspect, make_suspects
from refkmodes.oracle.conformance.causes.replay import (
    Replay,
    State,
)

# Takes a correct run, and returns the states at which code with one mistake might stop instead.
StopRule: TypeAlias = Callable[[Replay], list[State]]


def list_early_stops(failing: Observation) -> Iterator[Suspect]:
    """Yield the possible reasons for stopping early, the most specific first.

    Nothing is yielded unless a correct run passes through the failing result before its end. Each
    suspect's description is a reason, followed by how far that run had come.
    """
    found = _find_unfinished_state(failing)
    if found is None:
        return
    states, stop_index = found
    progress = _describe_state(failing.rows, states, stop_index)
    for reason, stop_rule in _make_stop_rules(stop_index).items():
        yield Suspect(f"{reason}. {progress}", partial(_explains_by_stopping, stop_rule))


def _make_stop_rules(stop_index: int) -> dict[str, StopRule]:
    """Return {reason: rule} for each way to stop too early, the most specific first.

    A rule takes a replay, and lists the states at which code might stop for that reason.
    `stop_index` is the index of the state at which the failing run stopped.
    """
    capped_iterations = _describe_iteration_cap(stop_index)  # "it has a cap of 3 iterations"
    return {
        "it stops when the cost does not fall, although rows can still move": (
            _list_stops_where_iteration_keeps_cost
        ),
        capped_iterations: partial(_list_stops_at_index, stop_index),
        "it stops when an assignment or an update leaves the cost as it was": (
            _list_stops_where_step_keeps_cost
        ),
        "it stops when the sizes of the clusters repeat, although rows move": (
            _list_stops_where_sizes_repeat
        ),
        "it stops too early": _list_stops_from_first_update,
    }


def _describe_iteration_cap(state_index: int) -> str:
    """Describe the cap on iterations that would stop a run at the state with this index."""
    iteration = (state_index + 1) // 2
    description = f"it has a cap of {pluralize(iteration, 'iteration')}"
    if iteration <= 1:
        description += ", or a test for convergence that is always true"
    return description


def _describe_state(rows: list[Row], states: list[State], index: int) -> str:
    """Return text for the report, which says that a result is `states[index]` of a correct run.

    From state 2 on, the text adds what the last two steps (one update and one assignment) changed,
    since that may show why the implementation stopped.
    """
    if index == 0:
        return "The result is that of the opening assignment, before any update"
    step = "update" if index % 2 == 1 else "assignment"
    iteration = (index + 1) // 2
    total_iterations = len(states) // 2
    position = (
        f"The result is the state of a correct run after the {step} of iteration {iteration}, "
        f"and that run takes {total_iterations}"
    )
    if index == 1:
        return position
    change = _describe_change(rows, before=states[index - 2], after=states[index])
    return f"{position}. {change}"


def _describe_change(rows: list[Row], before: State, after: State) -> str:
    """Say how many rows moved, and how the cost changed, between states one iteration apart."""
    moved_count = sum(old != new for old, new in zip(before.labels, after.labels, strict=True))
    return (
        f"That iteration moved {moved_count} of {len(rows):,} rows, and took the cost "
        f"from {before.compute_cost(rows)} to {after.compute_cost(rows)}"
    )


def _explains_by_stopping(stop_rule: StopRule, observed: Observation) -> bool | None:
    """Return whether stopping a correct run by `stop_rule` can give the observed result.

    `stop_rule(replay)` returns the states at which it might stop. The result is None if the
    replays cannot tell.
    """

    def fits(replay: Replay) -> bool:
        return any(state.matches(observed) for state in stop_rule(replay))

    return judge_replays(replay_correct_runs(observed), fits)


def _list_stops_at_index(index: int, replay: Replay) -> list[State]:
    """Return the state with this index, or the last state of a run that is shorter."""
    return [replay.states[min(index, len(replay.states) - 1)]]


def _list_stops_where_iteration_keeps_cost(replay: Replay) -> list[State]:
    """Return the states at which code may stop if it ends once an iteration keeps the cost."""
    costs = replay.compute_costs()  # one for each state
    # Some code takes the cost after each assignment, and some after each update.
    after_assignment = _find_first_repeat(costs, first_index=0)
    after_update = _find_first_repeat(costs, first_index=1)
    return _get_state_and_next(replay, after_assignment) + _get_state_and_next(replay, after_update)


def _list_stops_where_step_keeps_cost(replay: Replay) -> list[State]:
    """Return the states after each assignment or update that leaves the cost as it was."""
    costs = replay.compute_costs()
    return [replay.states[i] for i in range(1, len(costs)) if costs[i] == costs[i - 1]]


def _list_stops_where_sizes_repeat(replay: Replay) -> list[State]:
    """Return the states at which code may stop if it ends once no cluster's size changes."""
    sizes = [Counter(state.labels) for state in replay.states]
    return _get_state_and_next(replay, _find_first_repeat(sizes, first_index=0))


def _find_first_repeat(values: Sequence[object], first_index: int) -> int:
    """Read every second value from `first_index` on, and return the index of the first repeat.

    A repeat equals the value that was read just before it. Without one, return the last index.

    >>> _find_first_repeat([9, 8, 7, 7, 7, 6, 5], first_index=0)  # reads 9, 7, 7
    4
    """
    for earlier, later in pairwise(range(first_index, len(values), 2)):
        if values[later] == values[earlier]:
            return later
    return len(values) - 1


def _get_state_and_next(replay: Replay, index: int) -> list[State]:
    """Return a state and the next, if any: code that decides to stop may take one more step."""
    return replay.states[index : index + 2]


def _list_stops_from_first_update(replay: Replay) -> list[State]:
    """Return every state from the first update on."""
    return replay.states[1:]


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
    """Return whether the observed labels and modes are right, but the cost is an earlier state's.

    That state is `states[state_index]` of a correct run, where a negative index counts from the
    end. The result is None if we cannot tell.
    """

    def fits(replay: Replay) -> bool:
        stale_cost = replay.states[state_index].compute_cost(observed.rows)
        return ends_at(observed, replay) and observed.cost == stale_cost

    return judge_replays(replay_correct_runs(observed), fits)


def list_cost_suspects(failing: Observation) -> Iterator[Suspect]:
    """Yield the mistakes in the loop that could explain the wrong cost of the run `failing`.

    Either it stopped too early, or it ran to the end but reports the cost of an earlier state.
    """
    ran_to_the_end = any(ends_at(failing, replay) for replay in replay_correct_runs(failing))
    if not ran_to_the_end:
        yield from list_early_stops(failing)
    yield from make_suspects(_explains_by_stale_cost, _STALE_COSTS)
