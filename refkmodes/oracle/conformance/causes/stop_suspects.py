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
from refkmodes.oracle.conformance.causes.comparison import judge_replays, replay_correct_runs
from refkmodes.oracle.conformance.causes.observation import Observation, Row, Suspect
from refkmodes.oracle.conformance.causes.replay import Replay, State, count_mismatches

# Takes a correct run, and returns the states at which code with one mistake might stop instead.
StopRule: TypeAlias = Callable[[Replay], list[State]]

_COST_DOES_NOT_FALL = "it stops when the cost does not fall, although rows can still move"
_STEP_KEEPS_COST = "it stops when an assignment or an update leaves the cost as it was"
_SIZES_REPEAT = "it stops when the sizes of the clusters repeat, although rows move"


def list_early_stops(failing: Observation) -> Iterator[Suspect]:
    """Yield the possible reasons why the run `failing` stopped early, the most specific first.

    Nothing is yielded unless a correct run passes through the failing result before its end.
    """
    found = _find_unfinished_state(failing)
    if found is None:
        return
    states, stop_index = found
    iteration = (stop_index + 1) // 2
    cap_reason = f"it has a cap of {pluralize(iteration, 'iteration')}"
    if iteration <= 1:
        cap_reason += ", or a test for convergence that is always true"
    # Each rule takes a replay, and lists the states at which code might stop for that reason.
    rule_by_reason: dict[str, StopRule] = {
        _COST_DOES_NOT_FALL: _list_stops_where_iteration_keeps_cost,
        cap_reason: partial(_list_stops_at_index, stop_index),
        _STEP_KEEPS_COST: _list_stops_where_step_keeps_cost,
        _SIZES_REPEAT: _list_stops_where_sizes_repeat,
        "it stops too early": lambda replay: replay.states[1:],
    }
    how_far_it_came = _describe_state(failing.rows, states, stop_index)
    for reason, rule in rule_by_reason.items():
        yield Suspect(f"{reason}. {how_far_it_came}", partial(_explains_by_stopping, rule))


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
    before = states[index - 2]
    after = states[index]
    moved_count = count_mismatches(before.labels, after.labels)
    return (
        f"{position}. That iteration moved {moved_count} of {len(rows):,} rows, and took the cost "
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
    # Code that decides to stop may take one more step, so the next state counts too.
    states = replay.states
    return states[after_assignment : after_assignment + 2] + states[after_update : after_update + 2]


def _list_stops_where_step_keeps_cost(replay: Replay) -> list[State]:
    """Return the states after each assignment or update that leaves the cost as it was."""
    costs = replay.compute_costs()
    return [replay.states[i] for i in range(1, len(costs)) if costs[i] == costs[i - 1]]


def _list_stops_where_sizes_repeat(replay: Replay) -> list[State]:
    """Return the states at which code may stop if it ends once no cluster's size changes."""
    sizes = [Counter(state.labels) for state in replay.states]
    index = _find_first_repeat(sizes, first_index=0)
    return replay.states[index : index + 2]  # Code that decides to stop may take one more step.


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

    `state_index` is 0 for the opening assignment, or -3 for the state before the last update. It is
    enough that one replay fits, and the result is None if the replays cannot tell.
    """

    def fits(replay: Replay) -> bool:
        stale_cost = replay.states[state_index].compute_cost(observed.rows)
        return replay.ends_at(observed) and observed.cost == stale_cost

    return judge_replays(replay_correct_runs(observed), fits)


def list_cost_suspects(failing: Observation) -> Iterator[Suspect]:
    """Yield the mistakes in the loop that could explain the wrong cost of the run `failing`.

    It may have stopped too early, unless its labels and modes are those of a finished correct run.
    In any case it may report the cost of an earlier state.
    """
    ran_to_the_end = any(replay.ends_at(failing) for replay in replay_correct_runs(failing))
    if not ran_to_the_end:
        yield from list_early_stops(failing)
    for description, state_index in _STALE_COSTS.items():
        yield Suspect(description, explains=partial(_explains_by_stale_cost, state_index))
