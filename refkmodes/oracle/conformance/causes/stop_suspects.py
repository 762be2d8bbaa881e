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

    There are none unless a correct run passes through the failing result on its way. Each mistake's
    description gains a sentence that says where, as in "it stops too early. The result is that of
    the opening assignment, before any update".
    """
    found = _find_result_in_mid_run(failing)
    if found is None:
        return
    correct_states, stop_index = found  # The failing result is correct_states[stop_index].
    where_it_stopped = _describe_state(failing.rows, correct_states, stop_index)
    for suspect in _make_stop_suspects(stop_index):
        yield suspect._replace(description=f"{suspect.description}. {where_it_stopped}")


def _make_stop_suspects(stop_index: int) -> list[Suspect]:
    """Return the wrong rules for ending a loop, as suspects, with the most specific first.

    `stop_index` is the state at which the failing run ended, and so where a cap is suspected.
    """
    cap_description = _describe_iteration_cap(stop_index)  # such as "it has a cap of 5 iterations"
    # Each function lists the states of a correct run at which code with that mistake may stop.
    rule_by_description: dict[str, StopRule] = {
        "it stops when the cost does not fall, although rows can still move": (
            _list_stops_where_cost_repeats
        ),
        cap_description: partial(_list_stops_at_index, stop_index),
        "it stops when an assignment or an update leaves the cost as it was": (
            _list_stops_where_step_leaves_cost_unchanged
        ),
        "it stops when the sizes of the clusters repeat, although rows move": (
            _list_stops_where_sizes_repeat
        ),
        "it stops too early": _list_stops_anywhere_in_the_loop,
    }
    return [
        Suspect(description, explains=partial(_explains_by_stopping, rule))
        for description, rule in rule_by_description.items()
    ]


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


def _describe_state(rows: list[Row], states: list[State], index: int) -> str:
    """Return sentences for the report, which say that a result is `states[index]` of a correct run.

    For example: "The result is the state of a correct run after the assignment of iteration 2, and
    that run takes 4. That iteration moved 2 of 26 rows, and took the cost from 40 to 40".
    """
    if index == 0:
        return "The result is that of the opening assignment, before any update"
    first_sentence = _describe_position(index, last_index=len(states) - 1)
    if index == 1:  # There is no state two steps back to compare it with.
        return first_sentence
    # A small change in the last two steps may show why the implementation stopped.
    last_two_steps = (
        "That update and the assignment before it" if _follows_update(index) else "That iteration"
    )
    change = _describe_change(rows, before=states[index - 2], after=states[index])
    return f"{first_sentence}. {last_two_steps} {change}"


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
    """Return whether a correct run gives the observed result if it is stopped by a wrong rule.

    `list_stops(run)` returns the states at which that rule may stop the run. The result is None if
    the replays cannot tell.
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


def _list_stops_where_cost_repeats(replay: Replay) -> list[State]:
    """Return the states at which code may stop if it ends once the cost is the same as before.

    There are up to four states, because such code varies in two ways. The code checks the cost
    after each assignment or after each update, and stops at once or one step later. If the cost
    never repeats, the code stops at the last state.
    """
    costs = replay.compute_costs()  # one for each state
    stops = []
    for checked_indexes in (replay.assignment_indexes, replay.update_indexes):
        index = _find_first_repeat_or_end(costs, checked_indexes)
        stops += replay.states[index : index + 2]  # at once, or one step later
    return stops


def _list_stops_where_step_leaves_cost_unchanged(replay: Replay) -> list[State]:
    """Return the states after each assignment or update that leaves the cost as it was."""
    costs = replay.compute_costs()
    return [replay.states[i] for i in range(1, len(costs)) if costs[i] == costs[i - 1]]


def _list_stops_where_sizes_repeat(replay: Replay) -> list[State]:
    """Return the states at which code may stop if it ends once no cluster's size changes."""
    sizes = [Counter(state.labels) for state in replay.states]
    index = _find_first_repeat_or_end(sizes, replay.assignment_indexes)
    return replay.states[index : index + 2]  # at once, or one step later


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
