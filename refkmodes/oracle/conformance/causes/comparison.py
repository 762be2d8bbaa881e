"""Compare replays, which are plain runs of the k-modes loop, with an implementation's result. Its
way of breaking ties is unknown, so a run is replayed under each known way: each `TieHabits`. A
replay's `work` is about the number of cells compared, and is limited to keep the report quick.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache

from refkmodes.oracle.conformance.causes.observation import Observation, Row
from refkmodes.oracle.conformance.causes.replay import Replay, RowChooser, TooMuchWorkError
from refkmodes.oracle.conformance.causes.tie_habits import ALL_TIE_HABITS, TieHabits

# The work that one suspect may spend on one table. Plain Python needs about a tenth of a second.
MAX_WORK = 1_000_000
# A correct run is replayed once for all suspects, so it gets enough for over a hundred iterations.
_MAX_WORK_OF_A_CORRECT_RUN = 60_000_000


def replay_batch_runs(observed: Observation, choose_rows: RowChooser) -> Iterator[Replay]:
    """Yield runs of the paper's loop, in which `choose_rows` picks the rows for each new mode."""
    return _replay_under_all_tie_habits(
        observed, lambda replay: replay.run_batch(observed.start_modes, choose_rows)
    )


def replay_online_runs(observed: Observation, *, starts_with_batch_step: bool) -> Iterator[Replay]:
    """Yield runs from the `observed` start that update the modes after each single row.

    With `starts_with_batch_step`, one ordinary assignment and update come first. There is at most
    one run for each way of breaking ties, and none if the start is unknown.
    """
    return _replay_under_all_tie_habits(
        observed,
        lambda replay: replay.run_online(
            observed.start_modes, starts_with_batch_step=starts_with_batch_step
        ),
    )


def _replay_under_all_tie_habits(
    observed: Observation, run_loop: Callable[[Replay], None]
) -> Iterator[Replay]:
    """Run a loop on the observed rows under each way of breaking ties, and yield each finished run.

    The runs end early once they have together compared about MAX_WORK cells, or one meets no tie.
    There are none if the starting modes are unknown.
    """
    if not observed.start_modes:
        return
    work_left = MAX_WORK
    for habits in ALL_TIE_HABITS:
        replay = Replay(observed.rows, habits, max_work=work_left)
        try:
            run_loop(replay)  # This records the steps and the work in `replay`.
        except TooMuchWorkError:
            return
        yield replay
        work_left -= replay.work
        if not replay.met_tie or work_left <= 0:  # Without a tie, all habits give the same run.
            return


def does_any_replay_fit(replays: Iterable[Replay], fits: Callable[[Replay], bool]) -> bool | None:
    """Return True if `fits` accepts a replay, False if it accepts none, or None if in doubt.

    There is doubt if nothing was replayed. There is also doubt if no replay fits and one had an
    empty cluster, because the implementation may treat an empty cluster differently.
    """
    misses = []
    for replay in replays:
        if fits(replay):
            return True
        misses.append(replay)
    if not misses or any(replay.met_empty_cluster for replay in misses):
        return None
    return False


def replay_correct_runs(observed: Observation) -> Iterator[Replay]:
    """Yield the correct loop's run from the observed start, for each way of breaking ties.

    The runs end early if one is too long or meets no tie, or once they have together compared about
    MAX_WORK cells. There are none if the starting modes are unknown.
    """
    if not observed.start_modes:
        return
    rows = tuple(observed.rows)  # The cache needs hashable arguments.
    start_modes = tuple(observed.start_modes)
    total_work = 0
    for habits in ALL_TIE_HABITS:
        try:
            replay = _run_correct_loop_cached(rows, start_modes, habits)
        except TooMuchWorkError:
            return
        yield replay
        total_work += replay.work
        if not replay.met_tie or total_work >= MAX_WORK:  # Without a tie, all runs are the same.
            return


@lru_cache(maxsize=4)  # Several suspects in a row ask for the same few runs.
def _run_correct_loop_cached(
    rows: tuple[Row, ...], start_modes: tuple[Row, ...], habits: TieHabits
) -> Replay:
    """Return the correct loop's run on these rows, from these modes, with these tie habits."""
    replay = Replay(list(rows), habits, _MAX_WORK_OF_A_CORRECT_RUN)
    replay.run_batch(list(start_modes))
    return replay
