"""Common mistakes in the k-modes loop. Each is a `Suspect`: the mistake in words, and a test that
replays the loop with that mistake. The test returns whether the replay ends at the result that an
implementation was observed to give, or None if it cannot tell. *Tie habits* are one way of breaking
ties.

The implementation's tie habits are unknown, so most tests try every set in `ALL_TIE_HABITS`.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any, TypeAlias

from refkmodes.oracle.conformance.causes.comparison import (
    MAX_WORK,
    does_any_replay_fit,
    replay_batch_runs,
    replay_online_runs,
)
from refkmodes.oracle.conformance.causes.observation import Observation, Suspect, make_suspects
from refkmodes.oracle.conformance.causes.replay import (
    Replay,
    RowChooser,
    TooMuchWorkError,
    choose_current_members,
    find_members,
)
from refkmodes.oracle.conformance.causes.stop_suspects import list_early_stops
from refkmodes.oracle.conformance.causes.tie_habits import ALL_TIE_HABITS, TieHabits
from refkmodes.oracle.conformance.values import has_unseen_value


def list_loop_suspects(failing: Observation) -> Iterator[Suspect]:
    """Yield the mistakes that could give the run `failing` its wrong labels or modes.

    They come in the order in which they should be tried: the most specific first.
    """
    # A starting mode holds a value that no row has, and the code mistakes it for another value.
    if has_unseen_value(failing.start_modes, failing.rows):
        yield from _UNSEEN_VALUE_SUSPECTS
    # The loop ends while rows can still move.
    yield from list_early_stops(failing)
    # The modes are updated after each row, and not after all rows.
    yield from _ONLINE_UPDATE_SUSPECTS
    # A mode is computed from other rows than its cluster's.
    yield from _WRONG_ROWS_SUSPECTS


def list_tie_suspects(clause: str) -> Iterator[Suspect]:
    """Yield a suspect for each known way of breaking the ties of the loop: its `TieHabits`.

    Each way has a rule for clusters and a rule for values, and both are tested. The description
    mentions only the rule that concerns `clause`, the part of the spec that was broken.
    """
    for habits in ALL_TIE_HABITS:
        if clause == "TIE-CLUSTER":  # A row has several nearest clusters.
            description = habits.describe_cluster_rule()
        elif clause == "TIE-VALUE":  # A cluster has several commonest values.
            description = habits.describe_value_rule()
        else:  # It is unknown which kind of tie is to blame.
            description = f"{habits.describe_cluster_rule()}, and {habits.describe_value_rule()}"
        yield Suspect(description, partial(_explains_by_tie_habits, habits))


def _explains_by_tie_habits(habits: TieHabits, observed: Observation) -> bool | None:
    """Return whether a correct loop gives the observed result, if it breaks ties by `habits`.

    None means that the starting modes are unknown, or that the replay takes too long, or that it
    misses the result after an empty cluster, where implementations differ.
    """
    if not observed.start_modes:
        return None
    replay = Replay(observed.rows, habits, MAX_WORK)
    try:
        replay.run_batch(observed.start_modes)
    except TooMuchWorkError:
        return None
    return does_any_replay_fit([replay], fits=lambda finished: finished.ends_at(observed))


def _can_loop_end_at(choose_rows: RowChooser, observed: Observation) -> bool | None:
    """Return whether a loop that counts these rows for its modes can give the observed result."""
    replays = replay_batch_runs(observed, choose_rows)  # at most one for each way of breaking ties
    return does_any_replay_fit(replays, fits=lambda replay: replay.ends_at(observed))


def _can_correct_loop_end_at(observed: Observation) -> bool | None:
    return _can_loop_end_at(choose_current_members, observed)


# Online updates


def _explains_by_online_updates(
    observed: Observation, *, starts_with_batch_step: bool
) -> bool | None:
    """Return whether updating the modes after each row can give the observed result.

    With `starts_with_batch_step`, one ordinary assignment and update of all rows come first.
    """
    other_results = []
    # There is a replay for each known way of breaking ties, as far as the time allows.
    for replay in replay_online_runs(observed, starts_with_batch_step=starts_with_batch_step):
        if replay.ends_at(observed):
            return True
        other_results.append(replay.states[-1])  # the final labels and modes
    if not other_results:  # The starting modes are unknown, or the first replay took too long.
        return None
    # If the result depends on ties, a way of breaking them that was not tried might still fit.
    depends_on_ties = any(result != other_results[0] for result in other_results)
    return None if depends_on_ties else False


_ONLINE = "the modes are updated after each row (online), which only the level valid allows"
_ONLINE_UPDATE_SUSPECTS = [
    Suspect(_ONLINE, partial(_explains_by_online_updates, starts_with_batch_step=True)),
    Suspect(_ONLINE, partial(_explains_by_online_updates, starts_with_batch_step=False)),
]


# Starting values that no row has

# Takes such a value and the cells of its column, and returns the value that is used in its place.
_Substitute: TypeAlias = Callable[[Any, Sequence[Any]], Any]


def _find_next_in_order(value: Any, column: Sequence[Any]) -> Any:
    """Return the column's value at the place where a binary search for `value` ends."""
    ordered = sorted(set(column))
    return ordered[min(bisect_left(ordered, value), len(ordered) - 1)]


_REPLACED = "a starting value that no row has is coded as a real one"
_REPLACEMENTS_FOR_UNSEEN_VALUES: dict[str, _Substitute] = {
    f"{_REPLACED}, the least of its column": lambda value, column: min(column),
    f"{_REPLACED}, the greatest of its column": lambda value, column: max(column),
    f"{_REPLACED}, that of the first row": lambda value, column: column[0],
    f"{_REPLACED}, the next in sorted order": _find_next_in_order,
}


def _explains_by_unseen_values(substitute: _Substitute, observed: Observation) -> bool | None:
    """Return whether a correct loop from misread starting modes can end at the observed result.

    Code that knows only the column ["a", "b"] may mistake a starting mode's "z" for "a".
    `substitute(value, column)` returns the value that such code uses instead.
    """
    columns = list(zip(*observed.rows, strict=True))

    def replace_if_unseen(value: Any, column: Sequence[Any]) -> Any:
        return value if value in column else substitute(value, column)

    misread_modes = [tuple(map(replace_if_unseen, mode, columns)) for mode in observed.start_modes]
    return _can_correct_loop_end_at(observed._replace(start_modes=misread_modes))


_UNSEEN_VALUE_SUSPECTS = make_suspects(_explains_by_unseen_values, _REPLACEMENTS_FOR_UNSEEN_VALUES)


# Counting the wrong rows in an update


def _find_members_of_every_assignment(label_history: list[list[int]], label: int) -> list[int]:
    """Return a row once for each assignment that put it in the cluster."""
    return [index for labels in label_history for index in find_members(labels, label)]


def _find_members_past_and_present(label_history: list[list[int]], label: int) -> list[int]:
    return sorted(set(_find_members_of_every_assignment(label_history, label)))


def _find_members_up_to_label(label_history: list[list[int]], label: int) -> list[int]:
    return [index for index, other in enumerate(label_history[-1]) if other <= label]


def _find_members_but_first_row(label_history: list[list[int]], label: int) -> list[int]:
    return [index for index in find_members(label_history[-1], label) if index != 0]


def _find_members_but_last_row(label_history: list[list[int]], label: int) -> list[int]:
    last_index = len(label_history[-1]) - 1
    return [index for index in find_members(label_history[-1], label) if index != last_index]


def _find_members_unless_first_cluster(label_history: list[list[int]], label: int) -> list[int]:
    return [] if label == 0 else find_members(label_history[-1], label)


def _find_members_unless_last_cluster(label_history: list[list[int]], label: int) -> list[int]:
    return [] if label == max(label_history[-1]) else find_members(label_history[-1], label)


def _find_members_if_one_joined(label_history: list[list[int]], label: int) -> list[int]:
    """Return the cluster's rows if one of them joined in the latest assignment, or else []."""
    members = find_members(label_history[-1], label)
    earlier_members = find_members(label_history[-2], label) if len(label_history) > 1 else []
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
_WRONG_ROWS_SUSPECTS = make_suspects(_can_loop_end_at, _WRONGLY_COUNTED_ROWS)
