"""Compare replays, which are our own runs of the k-modes loop, with the result that an
implementation was observed to give. We do not know how it breaks ties, so a run is replayed under
each known way of doing so: its `TieHabits`.

*Work* is a rough count of the cells that a replay compares.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from typing import TypeAlias

from refkmodes.oracle.conformance.causes.observation import Observation, Row
from refkmodes.oracle.conformance.causes.replay import Replay, TooMuchWorkError
from refkmodes.oracle.conformance.causes.tie_habits import ALL_TIE_HABITS, TieHabits

# The work that one suspect may spend on one table. Plain Python needs about a tenth of a second.
MAX_WORK = 1_000_000
# A correct run is replayed once for all suspects, so it gets enough for over a hundred iterations.
_MAX_WORK_OF_A_CORRECT_RUN = 60_000_000

# Performs a run under these tie habits, within this much work.
Replayer: TypeAlias = Callable[[TieHabits, int], Replay]


def replay_under_all_habits(observed: Observation, run: Replayer) -> Iterator[Replay]:
    """Yield the replay of the observed run that `run(habits, max_work)` makes, for all tie habits.

    It ends after a replay that met no tie, since all others would be the same, or once the
    replays together have used up the allowed work.
    """
    if not observed.start_modes:  # They are unknown, so nothing can be replayed.
        return
    work_left = MAX_WORK
    for habits in ALL_TIE_HABITS:
        try:
            replay = run(habits, work_left)
        except TooMuchWorkError:
            return
        yield replay
        work_left -= replay.work
        if not replay.met_tie or work_left <= 0:
            return


def judge_replays(replays: Iterable[Replay], fits: Callable[[Replay], bool]) -> bool | None:
    """Return True if any of the replays `fits`, False if none does, or None if we cannot tell.

    We cannot tell without a replay, or if one met an empty cluster, which the implementation may
    treat otherwise than the replay does.
    """
    has_replay = False
    met_empty_cluster = False
    for replay in replays:
        if fits(replay):
            return True
        has_replay = True
        met_empty_cluster |= replay.met_empty_cluster
    return False if has_replay and not met_empty_cluster else None


def replay_correct_runs(observed: Observation) -> Iterator[Replay]:
    """Yield runs of the correct k-modes loop from the observed rows and starting modes.

    There is one run for each way of breaking ties, or just one if it meets no tie. There are
    fewer, or none, if the table is so large that the runs would take too long.
    """
    rows = tuple(observed.rows)  # The cache needs hashable arguments.
    start_modes = tuple(observed.start_modes)

    def run(habits: TieHabits, _work_left: int) -> Replay:
        # A cached run serves many callers, so it has a fixed limit of its own, whatever is left.
        return _run_correct_loop_cached(rows, start_modes, habits)

    return replay_under_all_habits(observed, run)


@lru_cache(maxsize=4)  # Several suspects in a row ask for the same few runs.
def _run_correct_loop_cached(
    rows: tuple[Row, ...], start_modes: tuple[Row, ...], habits: TieHabits
) -> Replay:
    """Return the correct loop's run on these rows, from these modes, with these tie habits."""
    replay = Replay(list(rows), habits, _MAX_WORK_OF_A_CORRECT_RUN)
    replay.run_batch(list(start_modes))
    return replay
