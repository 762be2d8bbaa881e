"""Test whether an implementation stopped too early, by looking for its observed result among the
states of a replay: a correct run from the same start. A state is the labels and the modes after one
step. State 0 follows the opening assignment, states 1 and 2 follow the update and the assignment of
iteration 1, and so on.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import pairwise
from typing import TypeAlias

from refkmodes.errors import pluralize
from refkmodes.oracle.conformance.causes.comparison import does_any_replay_fit, replay_correct_runs
from refkmodes.oracle.conformance.causes.observation import Observation, Row, Suspect
from refkmodes.oracle.conformance.causes.replay import Replay, State, count_mismatches

# Takes a correct run, and returns the states at which code with one mistake might stop instead.
StopRule: TypeAlias = Callable[[Replay], list[State]]


def list_early_stops(failing: Observation) -> Iterator[Suspect]:
    """Yield the mistakes that could have ended the run `failing` too early.

    There are none unless a correct run passes through the failing result on its way. Each is a
    `Suspect`: a description for the report, with a test of whether the mistake explains a run.
    """
    found = _find_result_in_mid_run(failing)
    if found is None:
        return
    correct_states, stop_index = found  # The failing result is correct_states[stop_index].
    where_it_stopped = _describe_position(stop_index, last_index=len(correct_states) - 1)
    where_it_stopped += _describe_last_two_steps(failing.rows, correct_states, stop_index)
    for mistake, stop_rule in _list_wrong_stop_rules(stop_index).items():
        yield Suspect(f"{mistake}. {where_it_stopped}", partial(_explains_by_stopping, stop_rule))


def _list_wrong_stop_rules(stop_index: int) -> dict[str, StopRule]:
    """Return the wrong rules for ending a loop, by their description, in the order to try them.

    A rule is a function that takes a correct run, and lists the states at which code with that
    mistake may stop. One rule is a cap on iterations at `stop_index`, where the failing run ended.
    """
    return {
        "it stops when the cost does not fall, although rows can still move": (
            _list_stops_where_iteration_leaves_cost_unchanged
        ),
        _describe_iteration_cap(stop_index): partial(_list_stops_at_index, stop_index),
        "it stops when an assignment or an update leaves the cost as it was": (
            _list_stops_where_step_leaves_cost_unchanged
        ),
        "it stops when the sizes of the clusters repeat, although rows move": (
            _list_stops_where_sizes_repeat
        ),
        "it stops too early": _list_stops_anywhere_in_the_loop,
    }


def _find_iteration(state_index: int) -> int:
    """Return the iteration that a state belongs to: 0 for state 0, 1 for states 1 and 2, ..."""
    return (state_index + 1) // 2


def _follows_update(state_index: int) -> bool:
    return state_index % 2 == 1


def _describe_iteration_cap(stop_index: int) -> str:
    iteration = _find_iteration(stop_index)
    description = f"it has a cap of {pluralize(iteration, 'iteration')}"
    if iteration <= 1:
        description += ", or a test for convergence that is always true"
    return description


def _describe_position(index: int, last_index: int) -> str:
    """Say which step led to the state `index`, and how many iterations the whole run takes."""
    if index == 0:
        return "The result is that of the opening assignment, before any update"
    step = "update" if _follows_update(index) else "assignment"
    return (
        f"The result is the state of a correct run after the {step} of iteration "
        f"{_find_iteration(index)}, and that run takes {_find_iteration(last_index)}"
    )


def _describe_last_two_steps(rows: list[Row], states: list[State], index: int) -> str:
    """Return a further sentence, on what changed in the two steps that led to `states[index]`.

    For example: ". That iteration moved 2 of 26 rows, and took the cost from 41 to 40". A small
    change may show why the implementation stopped. Without two such steps, the result is "".
    """
    if index < 2:
        return ""
    before, after = states[index - 2], states[index]
    steps = "That iteration"  # An iteration is an update and then an assignment.
    if _follows_update(index):
        steps = "That update and the assignment before it"
    moved_count = count_mismatches(before.labels, after.labels)
    return (
        f". {steps} moved {moved_count} of {len(rows):,} rows, and took the cost "
        f"from {before.compute_cost(rows)} to {after.compute_cost(rows)}"
    )


def _explains_by_stopping(list_stops: StopRule, observed: Observation) -> bool | None:
    """Return whether a correct run gives the observed result if it is stopped by a wrong rule.

    `list_stops(replay)` returns the states at which that rule may stop the replay. None means
    "cannot tell", as when the start is unknown or a cluster becomes empty.
    """

    def fits(replay: Replay) -> bool:
        return any(state.matches(observed) for state in list_stops(replay))

    replays = replay_correct_runs(observed)  # one for each way of breaking ties
    return does_any_replay_fit(replays, fits)


def _list_stops_at_index(index: int, replay: Replay) -> list[State]:
    """Return the state with this index, or the last state of a run that is shorter."""
    return [replay.states[min(index, len(replay.states) - 1)]]


def _list_stops_anywhere_in_the_loop(replay: Replay) -> list[State]:
    """Return every state from the first update on.

    The last state is included, because code that stops early in one run may finish another. State 0
    is left out, because a stop there is reported as "a cap of 0 iterations".
    """
    return replay.states[1:]


def _list_stops_where_iteration_leaves_cost_unchanged(replay: Replay) -> list[State]:
    """Return the states at which code may stop if it ends once an iteration repeats the cost."""
    costs = replay.compute_costs()  # one for each state
    if_checked_after_assigning = _list_stops_at_repeat(replay, costs, replay.assignment_indexes)
    if_checked_after_updating = _list_stops_at_repeat(replay, costs, replay.update_indexes)
    return if_checked_after_assigning + if_checked_after_updating


def _list_stops_where_step_leaves_cost_unchanged(replay: Replay) -> list[State]:
    """Return the states after each assignment or update that leaves the cost as it was."""
    costs = replay.compute_costs()
    return [replay.states[i] for i in range(1, len(costs)) if costs[i] == costs[i - 1]]


def _list_stops_where_sizes_repeat(replay: Replay) -> list[State]:
    """Return the states at which code may stop if it ends once no cluster's size changes."""
    sizes = [Counter(state.labels) for state in replay.states]
    return _list_stops_at_repeat(replay, sizes, replay.assignment_indexes)


def _list_stops_at_repeat(
    replay: Replay, value_by_state: Sequence[object], checked_indexes: Sequence[int]
) -> list[State]:
    """Return the states at which code stops if it ends once some value, such as the cost, repeats.

    The code looks at `value_by_state` only at `checked_indexes`. It may stop at once, or one step
    later. If the value never repeats, the code stops at the last state.
    """
    index = _find_first_repeat_or_end(value_by_state, checked_indexes)
    return replay.states[index : index + 2]


def _find_first_repeat_or_end(values: Sequence[object], checked_indexes: Sequence[int]) -> int:
    """Return the first checked index whose value equals that at the checked index before it.

    Without such a repeat, the result is the last index of `values`.

    >>> _find_first_repeat_or_end([9, 8, 7, 7, 7, 6, 5], checked_indexes=[0, 2, 4, 6])  # 9, 7, 7
    4
    >>> _find_first_repeat_or_end([9, 8, 7, 7, 7, 6, 5], checked_indexes=[1, 3, 5])  # 8, 7, 6
    6
    """
    for earlier, later in pairwise(checked_indexes):
        if values[later] == values[earlier]:
            return later
    return len(values) - 1


def _find_result_in_mid_run(failing: Observation) -> tuple[list[State], int] | None:
    """Find a correct run that has the failing result as one of its states before the end.

    Returns the states of that run and the index of that state, or None if there is no such run.
    """
    for replay in replay_correct_runs(failing):
        states = replay.states
        for index, state in enumerate(states):
            # The states are compared by value, because the last few of a run may be equal.
            if state != states[-1] and state.matches(failing):
                return states, index
    return None
