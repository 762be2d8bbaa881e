"""Common mistakes in the k-modes loop, each with a replay that tests it against a result.

A run is a list of *states*: the labels and modes after the opening assignment, after the first
update, after the next assignment, and so on.
"""

from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache, partial
from typing import Any, TypeAlias

from refkmodes.errors import pluralize
from refkmodes.oracle.conformance.causes.observation import Observation, Row, Suspect
from refkmodes.oracle.conformance.causes.replay import (
    Replay,
    RowChooser,
    State,
    TooMuchWorkError,
    count_mismatches,
    find_members,
)
from refkmodes.oracle.conformance.causes.tie_habits import ALL_TIE_HABITS, TieHabits

# The work that one suspect may spend on one table. Plain Python needs about a tenth of a second.
_MAX_WORK = 1_000_000
# A correct run is replayed once for all suspects, so it gets enough for over a hundred iterations.
_MAX_WORK_OF_A_CORRECT_RUN = 60_000_000

# Performs a run under these tie habits, within this much work.
Replayer: TypeAlias = Callable[[TieHabits, int], Replay]
# Takes the rows and the states of a correct run, and returns the states at which it might stop.
StopRule: TypeAlias = Callable[[list[Row], list[State]], list[State]]


def list_loop_suspects(failing: Observation) -> Iterator[Suspect]:
    """Yield the mistakes in the loop that could explain a wrong result, the most specific first."""
    if _has_unseen_start_value(failing):
        for name, substitute in _SUBSTITUTES_FOR_UNSEEN_VALUES.items():
            description = f"a starting value that no row has is coded as a real one, {name}"
            yield Suspect(description, partial(_explains_by_start, substitute))
    yield from list_early_stops(failing)
    online = "the modes are updated after each row (online), which only the level valid allows"
    yield Suspect(online, partial(_explains_by_online_updates, opens_in_batch=True))
    yield Suspect(online, partial(_explains_by_online_updates, opens_in_batch=False))
    for description, choose_rows in _WRONGLY_COUNTED_ROWS.items():
        yield Suspect(description, partial(_explains_by_counting, choose_rows))


def list_cost_suspects(failing: Observation) -> Iterator[Suspect]:
    """Yield the mistakes in the loop that could explain a wrong cost."""
    yield from list_early_stops(failing)
    for description, index in _STALE_COSTS.items():
        yield Suspect(description, partial(_explains_by_stale_cost, index))


def list_tie_suspects(clause: str) -> Iterator[Suspect]:
    """Yield each way of breaking ties, described by its rule for `clause`, or by both its rules."""
    for habits in ALL_TIE_HABITS:
        rules = {
            "TIE-CLUSTER": habits.describe_cluster_rule(),
            "TIE-VALUE": habits.describe_value_rule(),
        }
        description = rules.get(clause) or ", and ".join(rules.values())
        yield Suspect(description, partial(_explains_by_tie_habits, habits))


def _replay_under_all_habits(run: Replayer) -> Iterator[Replay]:
    """Yield the replay of `run` under each tie habit, while they matter and work is left."""
    work_left = _MAX_WORK
    for habits in ALL_TIE_HABITS:
        try:
            replay = run(habits, work_left)
        except TooMuchWorkError:
            return
        yield replay
        work_left -= replay.work
        if not replay.met_tie or work_left <= 0:
            return


def _judge_replays(replays: Iterable[Replay], fits: Callable[[Replay], bool]) -> bool | None:
    """Return whether any of the replays `fits`.

    The result is None if there is no replay to go by, or if an empty cluster may be why none fits.
    """
    is_conclusive = []
    for replay in replays:
        if fits(replay):
            return True
        is_conclusive.append(not replay.met_empty_cluster)
    return False if is_conclusive and all(is_conclusive) else None


def _ends_at(observed: Observation, replay: Replay) -> bool:
    return replay.states[-1].matches(observed)


def _explains_by_batch_run(
    observed: Observation, start_modes: list[Row], choose_rows: RowChooser
) -> bool | None:
    """Return whether a batch loop from `start_modes` ends at the observed result, for any habits.

    `choose_rows` picks the rows that an update counts for each cluster.
    """

    def run(habits: TieHabits, max_work: int) -> Replay:
        replay = Replay(observed.rows, habits, max_work)
        replay.run_batch(start_modes, choose_rows)
        return replay

    return _judge_replays(_replay_under_all_habits(run), partial(_ends_at, observed))


def _explains_by_tie_habits(habits: TieHabits, observed: Observation) -> bool | None:
    """Return whether a correct loop with these tie habits gives the observed result."""
    replay = Replay(observed.rows, habits, _MAX_WORK)
    try:
        replay.run_batch(observed.start_modes)
    except TooMuchWorkError:
        return None
    return _judge_replays([replay], partial(_ends_at, observed))


# Online updates


def _explains_by_online_updates(observed: Observation, *, opens_in_batch: bool) -> bool | None:
    """Return whether updating the modes after each row gives the observed result.

    With `opens_in_batch`, one whole assignment and update come first. Online code settles its many
    ties in ways of its own, so the result is None if no replay fits but the ties change the end.
    """

    def run(habits: TieHabits, max_work: int) -> Replay:
        replay = Replay(observed.rows, habits, max_work)
        replay.run_online(observed.start_modes, opens_in_batch=opens_in_batch)
        return replay

    ends = []
    for replay in _replay_under_all_habits(run):
        if _ends_at(observed, replay):
            return True
        ends.append(replay.states[-1])
    is_only_end = bool(ends) and ends.count(ends[0]) == len(ends)
    return False if is_only_end else None


# Starting values that no row has


def _find_next_in_order(value: Any, column: Sequence[Any]) -> Any:
    """Return the column's value at the place where a binary search for `value` ends."""
    ordered = sorted(set(column))
    return ordered[min(bisect_left(ordered, value), len(ordered) - 1)]


_SUBSTITUTES_FOR_UNSEEN_VALUES: dict[str, Callable[[Any, Sequence[Any]], Any]] = {
    "the least of its column": lambda value, column: min(column),
    "the greatest of its column": lambda value, column: max(column),
    "that of the first row": lambda value, column: column[0],
    "the next in sorted order": _find_next_in_order,
}


def _has_unseen_start_value(observed: Observation) -> bool:
    columns = list(map(set, zip(*observed.rows, strict=True)))
    return not all(all(map(set.__contains__, columns, mode)) for mode in observed.start_modes)


def _explains_by_start(
    substitute: Callable[[Any, Sequence[Any]], Any], observed: Observation
) -> bool | None:
    """Return whether the observed result follows if unseen starting values are replaced.

    `substitute` takes such a value and the values of its column, and returns its replacement.
    """
    columns = list(zip(*observed.rows, strict=True))

    def replace_unseen(mode: Row) -> Row:
        pairs = zip(mode, columns, strict=True)
        return tuple(
            value if value in column else substitute(value, column) for value, column in pairs
        )

    start_modes = list(map(replace_unseen, observed.start_modes))
    return _explains_by_batch_run(observed, start_modes, find_members)


# Counting the wrong rows in an update


def _find_members_of_every_assignment(assignments: list[list[int]], label: int) -> list[int]:
    """Return a row once for each assignment that put it in the cluster."""
    return [index for labels in assignments for index in find_members([labels], label)]


def _find_members_past_and_present(assignments: list[list[int]], label: int) -> list[int]:
    return sorted(set(_find_members_of_every_assignment(assignments, label)))


def _find_members_up_to_label(assignments: list[list[int]], label: int) -> list[int]:
    return [index for index, other in enumerate(assignments[-1]) if other <= label]


def _find_members_but_first_row(assignments: list[list[int]], label: int) -> list[int]:
    return [index for index in find_members(assignments, label) if index != 0]


def _find_members_but_last_row(assignments: list[list[int]], label: int) -> list[int]:
    last_index = len(assignments[-1]) - 1
    return [index for index in find_members(assignments, label) if index != last_index]


def _find_members_unless_first_cluster(assignments: list[list[int]], label: int) -> list[int]:
    return [] if label == 0 else find_members(assignments, label)


def _find_members_unless_last_cluster(assignments: list[list[int]], label: int) -> list[int]:
    return [] if label == max(assignments[-1]) else find_members(assignments, label)


def _find_members_if_one_joined(assignments: list[list[int]], label: int) -> list[int]:
    """Return the cluster's rows, or none if it had them all after the assignment before."""
    members = find_members(assignments, label)
    earlier_members = find_members(assignments[:-1], label) if len(assignments) > 1 else []
    return [] if set(members).issubset(earlier_members) else members


_WRONGLY_COUNTED_ROWS: dict[str, RowChooser] = {
    "the counts of values are not reset between iterations": _find_members_of_every_assignment,
    "a row that leaves a cluster is still counted there": _find_members_past_and_present,
    "the counts of values are not reset between clusters": _find_members_up_to_label,
    "an update does not count the table's first row": _find_members_but_first_row,
    "an update does not count the table's last row": _find_members_but_last_row,
    "the mode of a cluster that only loses rows is not updated": _find_members_if_one_joined,
    "the first cluster's mode is never updated": _find_members_unless_first_cluster,
    "the last cluster's mode is never updated": _find_members_unless_last_cluster,
}


def _explains_by_counting(choose_rows: RowChooser, observed: Observation) -> bool | None:
    """Return whether the observed result follows if updates count the rows of `choose_rows`."""
    return _explains_by_batch_run(observed, observed.start_modes, choose_rows)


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
        return _ends_at(observed, replay) and observed.cost == stale_cost

    return _judge_replays(_replay_correct_runs(observed), fits)


# Stopping early


def _replay_correct_runs(observed: Observation) -> Iterator[Replay]:
    """Yield the correct run from the observed start, under each of the tie habits that matter."""
    rows = tuple(observed.rows)
    start_modes = tuple(observed.start_modes)
    return _replay_under_all_habits(lambda habits, _: _replay_correctly(rows, start_modes, habits))


@lru_cache(maxsize=4)  # Several suspects in a row ask for the same few runs.
def _replay_correctly(
    rows: tuple[Row, ...], start_modes: tuple[Row, ...], habits: TieHabits
) -> Replay:
    replay = Replay(list(rows), habits, _MAX_WORK_OF_A_CORRECT_RUN)
    replay.run_batch(list(start_modes))
    return replay


def _find_unfinished_state(failing: Observation) -> tuple[list[State], int] | None:
    """Return the states of a correct run that passes through the failing result, and its index."""
    for replay in _replay_correct_runs(failing):
        states = replay.states
        for index, state in enumerate(states):
            if state != states[-1] and state.matches(failing):
                return states, index
    return None


def list_early_stops(failing: Observation) -> Iterator[Suspect]:
    """Yield the reasons for stopping, if the failing result is an unfinished state of its run."""
    found = _find_unfinished_state(failing)
    if found is None:
        return
    states, index = found
    evidence = _describe_state(failing.rows, states, index)
    update_count = (index + 1) // 2
    cap = f"it has a cap of {pluralize(update_count, 'iteration')}"
    if update_count <= 1:
        cap += ", or a test for convergence that is always true"
    stop_rules: dict[str, StopRule] = {
        cap: partial(_stop_at_cap, index),
        "it stops when the cost does not fall, although rows can still move": _stop_at_equal_cost,
        "it stops when an assignment or an update leaves the cost as it was": _stop_at_flat_step,
        "it stops when the sizes of the clusters repeat, although rows move": _stop_at_equal_sizes,
        "it stops too early": _stop_after_any_update,
    }
    for reason, stop_rule in stop_rules.items():
        yield Suspect(f"{reason}. {evidence}", partial(_explains_by_stopping, stop_rule))


def _describe_state(rows: list[Row], states: list[State], index: int) -> str:
    """Say that a result is the state with this index, and how far the run is from its end."""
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
    """Return whether the observed result is a state at which `stop_rule` might end its run."""

    def fits(replay: Replay) -> bool:
        return any(state.matches(observed) for state in stop_rule(observed.rows, replay.states))

    return _judge_replays(_replay_correct_runs(observed), fits)


def _stop_at_cap(last_index: int, rows: list[Row], states: list[State]) -> list[State]:
    """Stop at the state with `last_index`, or at the end of a run that is shorter."""
    return [states[min(last_index, len(states) - 1)]]


def _stop_at_equal_cost(rows: list[Row], states: list[State]) -> list[State]:
    """Stop after an iteration that leaves the cost as it was, or half a step later."""
    costs = [state.compute_cost(rows) for state in states]
    stops = [states[-1]]
    for index in range(2, len(states)):
        if costs[index] == costs[index - 2]:
            stops += states[index : index + 2]
    return stops


def _stop_at_flat_step(rows: list[Row], states: list[State]) -> list[State]:
    """Stop after any assignment or update that leaves the cost as it was."""
    costs = [state.compute_cost(rows) for state in states]
    return [states[index] for index in range(1, len(states)) if costs[index] == costs[index - 1]]


def _stop_at_equal_sizes(rows: list[Row], states: list[State]) -> list[State]:
    """Stop at the first assignment that keeps the size of every cluster, or at the next update."""
    sizes = [Counter(state.labels) for state in states]
    assignment_indexes = range(2, len(states), 2)
    first = next((index for index in assignment_indexes if sizes[index] == sizes[index - 2]), 0)
    return states[first : first + 2]


def _stop_after_any_update(rows: list[Row], states: list[State]) -> list[State]:
    return states[1:]
