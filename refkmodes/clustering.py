"""`cluster` and `silhouette`: check the input once, then hand it to an engine."""

from collections.abc import Hashable, Sequence
from typing import Any

from refkmodes._input.options import Method, check_integer, seeding_method
from refkmodes._input.tables import (
    ArrayLike,
    Rows,
    V,
    align_columns,
    as_nonempty_table,
    as_table,
    is_ordered_iterable,
)
from refkmodes._input.values import encode
from refkmodes._run.engines import EngineName
from refkmodes._run.problem import Problem
from refkmodes._run.settings import Settings
from refkmodes.errors import InputError, pluralize, short_repr
from refkmodes.paper.ties import DEFAULT_TIES, Ties
from refkmodes.result import Result


def cluster(
    rows: Rows[V],
    k: int,
    init: Method | Rows[Any] = "nfph",
    seed: int = 0,
    first: int | None = None,
    restarts: int = 1,
    max_iter: int | None = None,
    ties: Ties = DEFAULT_TIES,
    *,
    trace: bool = False,
    swaps: int = 0,
    engine: EngineName = "paper",
) -> Result[V]:
    """Split categorical rows into k clusters by k-modes.

    Args:
        rows: a list or generator of rows, dict rows, a numpy array, or a pandas or polars frame.
        k: the number of clusters, at most the number of distinct rows.
        init: "nfph", "bfph", "random", "cao", "huang", or k starting modes in the data's values.
        seed: fixes the draws of "bfph", "random", "huang" and the swaps.
        first: the first seed row of "bfph", in place of a drawn one.
        restarts: how many runs to draw seeds for. The earliest of lowest cost wins.
        max_iter: stop a loop after this many iterations. It also ends without.
        ties: the rules for the choices that the paper leaves open.
        trace: keep every step in `result.trace`, at O(n) memory for each.
        swaps: how often to try a drawn row in place of a mode, in search of a lower cost.
        engine: "paper", or "bitwise" or "auto" for the same result sooner.

    Raises:
        InputError: for bad data or options.
    """
    k = check_integer("k", k, 1)
    settings = Settings(seeding_method(init), seed, first, restarts, max_iter, ties, swaps)
    return build_problem(rows, k, init, engine).solve(k, settings, trace)


def silhouette(rows: Rows[Any], labels: Sequence[Hashable] | ArrayLike) -> float:
    """The mean silhouette of a clustering, from −1 to 1, exact and in O(nkm) time.

    Raises:
        InputError: for bad rows, or unless there is a label for each row, in two clusters or more.
    """
    data = encode(as_nonempty_table(rows).cells)
    if not is_ordered_iterable(labels):
        raise InputError(f"labels must be a list or an array, not {short_repr(labels)}.")
    named: Any = labels
    (numbers,) = encode([list(named)]).columns
    if len(numbers) != len(data):
        raise InputError(f"{pluralize(len(numbers), 'label')} for {pluralize(len(data), 'row')}.")
    mean = Problem(data).silhouette(numbers)
    if mean is None:
        raise InputError("The silhouette compares clusters, but all rows have the same label.")
    return mean


def build_problem(rows: object, k: int, init: object, engine_name: object) -> Problem:
    """The table, coded together with any starting modes."""
    table = as_nonempty_table(rows)
    start = []
    if not isinstance(init, str):
        noun = "starting mode"
        start = align_columns(as_table(init, noun), table.columns, len(table.cells), noun).rows()
        if len(start) != k:
            raise InputError(f"k is {k}, but init has {pluralize(len(start), noun)}.")
    return Problem(encode(table.cells, start), engine_name, table.columns)
