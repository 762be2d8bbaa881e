"""`cluster`: check the input once, then run the paper's functions on it."""

import sys
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice
from typing import Any, Literal

from refkmodes.errors import InputError, brief, counted
from refkmodes.options import MAX_SEED, check_agreement, check_enough_rows, method_of, whole
from refkmodes.paper.alternation import Assignment, Update, alternate
from refkmodes.paper.farthest import Pick
from refkmodes.paper.seeding import bfph, nfph, random_seeds
from refkmodes.paper.splitmix import below, splitmix64
from refkmodes.paper.ties import DEFAULT_TIES, Ties
from refkmodes.result import OpenChoices, Result, Trace
from refkmodes.tables import Rows, V, aligned, as_data, as_table
from refkmodes.values import Encoded, encode


def cluster(
    rows: Rows[V],
    k: int,
    init: Literal["nfph", "bfph", "random"] | Rows[Any] = "nfph",
    seed: int = 0,
    first: int | None = None,
    restarts: int = 1,
    max_iter: int | None = None,
    ties: Ties = DEFAULT_TIES,
    *,
    trace: bool = False,
) -> Result[V]:
    """Split categorical rows into k clusters by k-modes.

    Args:
        rows: a list or generator of rows, dict rows, a numpy array, or a pandas or polars frame.
        k: the number of clusters, at most the number of distinct rows.
        init: "nfph", "bfph", "random", or k starting modes in the data's own values.
        seed: fixes the draws of "bfph" and "random".
        first: the first seed row of "bfph", in place of a drawn one.
        restarts: how many runs to draw seeds for. The earliest of lowest cost wins.
        max_iter: stop after this many iterations. The loop also ends without it.
        ties: the rules for the choices that the paper leaves open.
        trace: keep every step in `result.trace`, at O(n) memory for each.

    Raises:
        InputError: for bad data or options.
    """
    table = as_data(rows)
    method = method_of(init)
    k = whole("k", k, 1)
    draws = splitmix64(whole("seed", seed, 0, MAX_SEED))
    restarts = whole("restarts", restarts, 1)
    first = None if first is None else whole("first", first, 0, len(table.rows) - 1)
    max_iter = None if max_iter is None else whole("max_iter", max_iter, 1)
    check_agreement(method, first, restarts)
    if not isinstance(ties, Ties):
        raise InputError(f"ties must be a Ties, such as Ties(value='least'), not {brief(ties)}.")
    start = []
    if method == "given":
        noun = "starting mode"
        start = aligned(as_table(init, noun), table.columns, len(table.rows[0]), noun)
        if len(start) != k:
            raise InputError(f"k is {k}, but init has {counted(len(start), noun)}.")
    data = encode(table.rows, start)
    check_enough_rows(k, len(set(data.objects)))

    runs = (
        _run(data, _picks(data, k, method, first, draws, ties), max_iter, ties, trace)
        for _ in range(restarts)
    )
    return replace(min(runs, key=lambda run: run.cost), columns=table.columns)


def _picks(
    data: Encoded, k: int, method: str, first: int | None, draws: Iterator[int], ties: Ties
) -> Iterable[Pick]:
    if method == "nfph":
        return nfph(data.objects, k, ties)
    if method == "bfph":
        first = below(len(data.objects), draws) if first is None else first
        return bfph(data.objects, k, first, ties)
    return random_seeds(data.objects, k, draws) if method == "random" else ()


def _run(
    data: Encoded, picks: Iterable[Pick], max_iter: int | None, ties: Ties, keep: bool
) -> Result[Any]:
    trace = Trace([], [])
    met: Counter[str] = Counter()
    seeds, costs = [], []
    for pick in picks:
        seeds.append(pick.row)
        met["row"] += len(pick.best) > 1
        if keep:
            trace.picks.append(pick)
    start = data.modes or [data.objects[i] for i in seeds]
    # An odd number of half steps ends on an assignment, so the labels belong to the modes.
    half_steps = None if max_iter is None else min(2 * max_iter + 1, sys.maxsize)
    for step in islice(alternate(data.objects, start, ties), half_steps):
        costs.append(step.cost)
        if isinstance(step, Assignment):
            last = step
            met["cluster"] += len(step.tied)
            met["empty"] += len(start) - len(set(step.labels))
        else:
            met["value"] += len(step.tied)
        if keep:
            trace.steps.append(_decoded(step, data))
    return Result(
        labels=last.labels,
        modes=[data.decode(z) for z in last.modes],
        cost=last.cost,
        seeds=seeds or None,
        iterations=len(costs) // 2,
        converged=last.converged,
        costs=costs,
        open_choices=OpenChoices(**met),
        ties=ties,
        trace=trace if keep else None,
    )


def _decoded(step: Assignment | Update, data: Encoded) -> Assignment | Update:
    modes = [data.decode(z) for z in step.modes]
    if isinstance(step, Assignment):
        return replace(step, modes=modes)
    tied = {(l, j): [data.domains[j][a] for a in codes] for (l, j), codes in step.tied.items()}
    return replace(step, modes=modes, tied=tied)
