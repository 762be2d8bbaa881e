"""The runs behind Table 2, spread over the cores. Each depends on its own seed alone."""

import os
import signal
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from multiprocessing import get_context

from refkmodes.experiments.datasets import Labelled
from refkmodes.paper.accuracy import correct
from refkmodes.paper.alternation import Update, alternate
from refkmodes.paper.notation import Mode
from refkmodes.paper.seeding import bfph, nfph, random_seeds
from refkmodes.paper.splitmix import below, splitmix64
from refkmodes.paper.ties import DEFAULT_TIES, Ties
from refkmodes.values import encode


@dataclass(frozen=True)
class Trial:
    data_set: int
    method: str  # "random", "bfph", "nfph", or "first" for BFPH from the row `number`
    number: int = 0  # the seed, or that row
    ties: Ties = DEFAULT_TIES


class Bench:
    """Runs trials. Runs that reach the same modes end alike, so it remembers where they lead."""

    def __init__(self, data: Sequence[Labelled]) -> None:
        self._data = data
        self._objects = [list(encode(list(zip(*labelled.rows, strict=True)))) for labelled in data]
        self._ends: dict[tuple[int, Ties, tuple[Mode, ...]], int] = {}

    def correct(self, trial: Trial) -> int:
        """Σ aₗ of §5.1, for the labels that `cluster` gives with these settings."""
        objects, labelled = self._objects[trial.data_set], self._data[trial.data_set]
        draws = splitmix64(trial.number)
        if trial.method == "random":
            picks = random_seeds(objects, labelled.k, draws)
        elif trial.method == "nfph":
            picks = nfph(objects, labelled.k, trial.ties)
        else:
            first = trial.number if trial.method == "first" else below(len(objects), draws)
            picks = bfph(objects, labelled.k, first, trial.ties)

        visited = []
        for step in alternate(objects, [objects[pick.row] for pick in picks], trial.ties):
            if isinstance(step, Update):
                visited.append((trial.data_set, trial.ties, tuple(step.modes)))
                if visited[-1] in self._ends:
                    end = self._ends[visited[-1]]
                    break
        else:
            end = correct(step.labels, labelled.classes)
        self._ends.update(dict.fromkeys(visited, end))
        return end


def run_trials(
    data: Sequence[Labelled], trials: Sequence[Trial], jobs: int | None = None
) -> Iterator[int]:
    """The number correct in each trial, in order."""
    jobs = min(jobs or _cores(), len(trials))
    if jobs == 1:
        yield from map(Bench(data).correct, trials)
        return
    with get_context("spawn").Pool(jobs, _start_worker, (data,)) as pool:
        yield from pool.imap(_work, trials, chunksize=2)


def _cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


_bench: Bench  # one in each worker


def _start_worker(data: Sequence[Labelled]) -> None:
    global _bench
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    _bench = Bench(data)


def _work(trial: Trial) -> int:
    return _bench.correct(trial)
