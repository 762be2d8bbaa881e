"""Test whether an implementation stopped too early, by looking for its result among the states of
a replay: our correct run from the same start. A state is the labels and the modes after one step.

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
from refkmodes.oracle.conformance.causes.comparison import judge_replays, replay_correct_runs
from refkmodes.oracle.conformance.causes.observation import Observation, Row, Suspect
from refkmodes.oracle.conformance.causes.replay import Replay, State, count_mismatches

# Takes a correct run, and returns the states at which code with one mistake might stop instead.
StopRule: TypeAlias = Callable[[Replay], list[State]]


def list_early_stops(failing: Observation) -> Iterator[Suspect]:
    """Yield a suspect for each way in which the run `failing` may have stopped too early.

    The most specific comes first. There are none unless a correct run passes through the failing
    result on its way. A description reads, for example: "it has a cap of 0 iterations, or a test
    for convergence that is always true. The result is that of the opening assignment, ...".
    """
    found = _find_unfinished_state(failing)
    if found is None:
        return
    states, stop_index = found
    how_far_it_came = _describe_state(failing.rows, states, stop_index)
    for reason, stop_rule in _list_stop_rules(stop_index):
        yield Suspect(f"{reason}. {how_far_it_came}", partial(_explains_by_stopping, stop_rule))


def _list_stop_rules(stop_index: int) -> list[tuple[str, StopRule]]:
    """Return the wrong rules for ending a loop, for a run that ended at the state `stop_index`.

    Each comes in words, and as a function that lists where it would stop a correct run.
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


def _describe_cap(stop_index: int) -> str:
    iteration = _find_iteration(stop_index)
    reason = f"it has a cap of {pluralize(iteration, 'iteration')}"
    if iteration <= 1:
        reason += ", or a test for convergence that is always true"
    return reason


def _describe_state(rows: list[Row], states: list[State], index: int) -> str:
    """Return text for the report, which says that a result is `states[index]` of a correct run.

    State 0 follows the opening assignment. Then updates and assignments take turns. From state 2
    on, the text adds what the last two steps changed, since that may show why the run stopped:

        The result is the state of a correct run after the assignment of iteration 1, and that run
        takes 3. That iteration moved 2 of 26 rows, and took the cost from 40 to 40
    """
    if index == 0:
        return "The result is that of the opening assignment, before any update"
    step = "update" if index % 2 == 1 else "assignment"
    iteration_count = _find_iteration(len(states) - 1)
    position = (
        f"The result is the state of a correct run after the {step} of iteration "
        f"{_find_iteration(index)}, and that run takes {iteration_count}"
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

    `stop_rule(replay)` returns the states at which it might stop. There is a correct run for each
    way of breaking ties, and one that fits is enough. The result is None if no run can be replayed,
    or if none fits but an empty cluster may be the reason.
    """

    def fits(replay: Replay) -> bool:
        return any(state.matches(observed) for state in stop_rule(replay))

    return judge_replays(replay_correct_runs(observed), fits)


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

    Such code compares the costs either after each assignment or after each update. At the first
    repeat it stops, at once or after one more step. Without a repeat it reaches the last state.
    """
    costs = replay.compute_costs()  # one for each state
    after_assignments = range(0, len(costs), 2)
    after_updates = range(1, len(costs), 2)
    stops = []
    for indexes in (after_assignments, after_updates):
        stop_index = _find_first_repeat_or_end(costs, indexes)
        stops += replay.states[stop_index : stop_index + 2]
    return stops


def _list_stops_where_step_keeps_cost(replay: Replay) -> list[State]:
    """Return the states after each assignment or update that leaves the cost as it was."""
    costs = replay.compute_costs()
    return [replay.states[i] for i in range(1, len(costs)) if costs[i] == costs[i - 1]]


def _list_stops_where_sizes_repeat(replay: Replay) -> list[State]:
    """Return the states at which code may stop if it ends once no cluster's size changes."""
    sizes = [Counter(state.labels) for state in replay.states]
    after_assignments = range(0, len(sizes), 2)
    index = _find_first_repeat_or_end(sizes, after_assignments)
    return replay.states[index : index + 2]  # Code that decides to stop may take one more step.


def _find_first_repeat_or_end(values: Sequence[object], indexes: range) -> int:
    """Read the values at `indexes`, and return the index of the first repeat, or the last index.

    A repeat equals the value that was read just before it.

    >>> _find_first_repeat_or_end([9, 8, 7, 7, 7, 6, 5], range(0, 7, 2))  # reads 9, 7, 7
    4
    """
    for earlier, later in pairwise(indexes):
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
