"""Test whether an implementation stopped too early, by looking for its observed result among the
states of a replay: our correct run from the same start. A state is the labels and the modes after
one step. State 0 follows the opening assignment, and each iteration adds two more: one after its
update, and one after its assignment.

    State    After
    0        the opening assignment
    1, 2     the update and the assignment of iteration 1
    3, 4     the update and the assignment of iteration 2, and so on
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import pairwise
from typing import TypeAlias

from refkmodes.errors import pluralize
from refkmodes.oracle.conformance.causes.comparison import does_any_fit, replay_correct_runs
from refkmodes.oracle.conformance.causes.observation import Observation, Row, Suspect
from refkmodes.oracle.conformance.causes.replay import Replay, State, count_mismatches

# Takes a correct run, and returns the states at which code with one mistake might stop instead.
StopRule: TypeAlias = Callable[[Replay], list[State]]


def list_early_stops(failing: Observation) -> Iterator[Suspect]:
    """Yield the wrong rules for ending a loop that could have cut the run `failing` short.

    Each comes as a `Suspect`: a description for the report, and a test of whether that rule
    explains any given run. There are none unless a correct run passes through the failing result.
    """
    found = _find_unfinished_state(failing)
    if found is None:
        return
    states, stop_index = found
    how_far_it_came = _describe_state(failing.rows, states, stop_index)
    for rule_in_words, list_stops in _list_stop_rules(stop_index):
        yield Suspect(
            description=f"{rule_in_words}. {how_far_it_came}",
            explains=partial(_explains_by_stopping, list_stops),
        )


def _list_stop_rules(stop_index: int) -> list[tuple[str, StopRule]]:
    """Return the wrong rules for ending a loop, for a run that ended at the state `stop_index`.

    Each comes in words, and as a function that lists where it would stop a correct run. The most
    specific rule comes first.
    """
    return [
        (
            "it stops when the cost does not fall, although rows can still move",
            _list_stops_where_iteration_keeps_cost,
        ),
        (_describe_cap(stop_index), partial(_list_stops_at_index, stop_index)),
        (
            "it stops when an assignment or an update leaves the cost as it was",
            _list_stops_where_step_keeps_cost,
        ),
        (
            "it stops when the sizes of the clusters repeat, although rows move",
            _list_stops_where_sizes_repeat,
        ),
        ("it stops too early", _list_stops_anywhere_in_the_loop),
    ]


def _find_iteration(state_index: int) -> int:
    """Return the iteration that a state belongs to: 0 for state 0, 1 for states 1 and 2, ..."""
    return (state_index + 1) // 2


def _follows_update(state_index: int) -> bool:
    return state_index % 2 == 1


def _describe_cap(stop_index: int) -> str:
    iteration = _find_iteration(stop_index)
    reason = f"it has a cap of {pluralize(iteration, 'iteration')}"
    if iteration <= 1:
        reason += ", or a test for convergence that is always true"
    return reason


def _describe_state(rows: list[Row], states: list[State], index: int) -> str:
    """Return text for the report, which says that a result is `states[index]` of a correct run.

    It adds what the last two steps changed, since that may show why the implementation stopped.
    """
    if index == 0:
        return "The result is that of the opening assignment, before any update"
    position = _describe_position(index, last_index=len(states) - 1)
    if index == 1:  # There is no state two steps back to compare it with.
        return position
    two_steps = (
        "That update and the assignment before it" if _follows_update(index) else "That iteration"
    )
    change = _describe_change(rows, before=states[index - 2], after=states[index])
    return f"{position}. {two_steps} {change}"


def _describe_position(index: int, last_index: int) -> str:
    """Say which step led to the state `index`, and how many iterations the whole run takes."""
    step = "update" if _follows_update(index) else "assignment"
    return (
        f"The result is the state of a correct run after the {step} of iteration "
        f"{_find_iteration(index)}, and that run takes {_find_iteration(last_index)}"
    )


def _describe_change(rows: list[Row], before: State, after: State) -> str:
    """Return text such as "moved 2 of 26 rows, and took the cost from 40 to 40"."""
    moved_count = count_mismatches(before.labels, after.labels)
    return (
        f"moved {moved_count} of {len(rows):,} rows, and took the cost "
        f"from {before.compute_cost(rows)} to {after.compute_cost(rows)}"
    )


def _explains_by_stopping(list_stops: StopRule, observed: Observation) -> bool | None:
    """Return whether a correct run that stops too early can give the observed result.

    `list_stops(replay)` returns the states at which code with one mistake may stop, such as the
    first in which the cost repeats. None means that we cannot tell.
    """

    def fits(replay: Replay) -> bool:
        return any(state.matches(observed) for state in list_stops(replay))

    replays = replay_correct_runs(observed)  # one for each way of breaking ties
    return does_any_fit(replays, fits)


def _list_stops_at_index(index: int, replay: Replay) -> list[State]:
    """Return the state with this index, or the last state of a run that is shorter."""
    return [replay.states[min(index, len(replay.states) - 1)]]


def _list_stops_anywhere_in_the_loop(replay: Replay) -> list[State]:
    """Return every state from the first update on.

    That includes the last, since code that sometimes stops early may finish other runs. Code that
    stops before the first update is left to the rule of a cap of 0 iterations.
    """
    return replay.states[1:]


def _list_stops_where_iteration_keeps_cost(replay: Replay) -> list[State]:
    """Return the states at which code may end if it stops when an iteration keeps the cost.

    Such code looks at the cost once in each iteration: after the assignment, or after the update.
    """
    costs = replay.compute_costs()  # one for each state
    return [
        *_list_stops_at_first_repeat(replay.states, costs, replay.assignment_indexes),
        *_list_stops_at_first_repeat(replay.states, costs, replay.update_indexes),
    ]


def _list_stops_where_step_keeps_cost(replay: Replay) -> list[State]:
    """Return the states after each assignment or update that leaves the cost as it was."""
    costs = replay.compute_costs()
    return [replay.states[i] for i in range(1, len(costs)) if costs[i] == costs[i - 1]]


def _list_stops_where_sizes_repeat(replay: Replay) -> list[State]:
    """Return the states at which code may stop if it ends once no cluster's size changes."""
    sizes = [Counter(state.labels) for state in replay.states]
    return _list_stops_at_first_repeat(replay.states, sizes, replay.assignment_indexes)


def _list_stops_at_first_repeat(
    states: list[State], values: Sequence[object], checked_indexes: range
) -> list[State]:
    """Return the states at which code may end if it stops on seeing a value twice in a row.

    `values` has one value for each state, such as its cost. The code sees only those at
    `checked_indexes`. At a repeat it stops, at once or after one more step. Without a repeat it
    reaches the last state. Here, letters stand in for the states:

    >>> states, costs = list("ABCDEFG"), [9, 8, 7, 7, 7, 6, 5]
    >>> _list_stops_at_first_repeat(states, costs, range(0, 7, 2))  # sees 9, 7, 7 at A, C, E
    ['E', 'F']
    >>> _list_stops_at_first_repeat(states, costs, range(1, 7, 2))  # sees 8, 7, 6 at B, D, F
    ['G']
    """
    for earlier, later in pairwise(checked_indexes):
        if values[later] == values[earlier]:
            return states[later : later + 2]
    return [states[-1]]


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
