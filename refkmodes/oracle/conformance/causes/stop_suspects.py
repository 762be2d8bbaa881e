"""Test whether an implementation stopped too early. A *replay* is our correct run from the same
start, under one way of breaking ties. Its *states* are the labels and modes after each step: state
0 follows the opening assignment, states 1 and 2 follow the update and the assignment of iteration
1, and so on. An `Observation` is the implementation's own run, and a `Suspect` is a mistake in
words with a test of whether it explains such a run.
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

_ITERATION_COST_TEXT = "it stops when the cost does not fall, although rows can still move"
_STEP_COST_TEXT = "it stops when an assignment or an update leaves the cost as it was"
_CLUSTER_SIZES_TEXT = "it stops when the sizes of the clusters repeat, although rows move"


def list_early_stops(failing: Observation) -> Iterator[Suspect]:
    """Yield the possible reasons why the run `failing` stopped early, the most specific first.

    Nothing is yielded unless its result equals some state of a replay before that replay's end.
    Each description also tells the user which state that is.
    """
    found = _find_unfinished_state(failing)
    if found is None:
        return
    states, stop_index = found
    iteration = (stop_index + 1) // 2
    cap_reason = f"it has a cap of {pluralize(iteration, 'iteration')}"
    if iteration <= 1:
        cap_reason += ", or a test for convergence that is always true"

    # Each key is a reason in words. Its function lists the states of a replay at which such code
    # would stop, and the reason explains any run whose result is one of those states.
    rule_by_reason: dict[str, StopRule] = {
        _ITERATION_COST_TEXT: _list_stops_where_iteration_keeps_cost,
        cap_reason: partial(_list_stops_at_index, stop_index),
        _STEP_COST_TEXT: _list_stops_where_step_keeps_cost,
        _CLUSTER_SIZES_TEXT: _list_stops_where_sizes_repeat,
        # State 0 is left to the cap of 0 iterations: such code only does the opening assignment.
        # The last state is included, so that a run that did finish does not refute this reason.
        "it stops too early": lambda replay: replay.states[1:],
    }
    how_far_it_came = _describe_state(failing.rows, states, stop_index)
    for reason, rule in rule_by_reason.items():
        yield Suspect(f"{reason}. {how_far_it_came}", partial(_explains_by_stopping, rule))


def _describe_state(rows: list[Row], states: list[State], index: int) -> str:
    """Return text for the report, which says that a result is `states[index]` of a correct run.

    From state 2 on, the text adds what the last two steps changed, since that may show why the
    implementation stopped.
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
    two_steps = "That update and the assignment before it" if step == "update" else "That iteration"
    return (
        f"{position}. {two_steps} moved {moved_count} of {len(rows):,} rows, and took the cost "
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
    """Return the states at which code may end if it stops when an iteration keeps the cost.

    Such code compares the costs either after each assignment (states 0, 2, 4, ...) or after each
    update (states 1, 3, 5, ...). At the first repeat it stops, at once or after one more step.
    """
    costs = replay.compute_costs()  # one for each state
    stops = []
    for first_index in (0, 1):
        # This reads every second cost, and gives the last index if none repeats.
        repeat_index = _find_first_repeat(costs, first_index)
        stops += replay.states[repeat_index : repeat_index + 2]
    return stops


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
