"""`verify`, which checks what some implementation claims as its k-modes result. Its arguments are
read into a `Claim`. The outcome is a `Verdict`, which lists each clause (a named requirement of the
specification) as passed, violated or not checked.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, TypeAlias

from refkmodes._input.annotations import ArrayLike, Rows
from refkmodes._input.options import check_integer, seeding_method
from refkmodes._input.tables import Table, as_nonempty_table
from refkmodes.oracle.verification import claims
from refkmodes.oracle.verification.distances import DistanceTable
from refkmodes.oracle.verification.result import check_claim
from refkmodes.oracle.verification.verdict import Verdict, forget_clause

LabelsLike: TypeAlias = Sequence[Hashable] | ArrayLike
ModesLike: TypeAlias = Rows[Any] | Mapping[Any, Any]
CostLike: TypeAlias = float | Sequence[float] | ArrayLike
SeedsLike: TypeAlias = Sequence[int] | Rows[Any]


def verify(
    rows: Rows[Any],
    labels: LabelsLike,
    modes: ModesLike | None = None,
    cost: CostLike | None = None,
    seeds: SeedsLike | None = None,
    init: str | ModesLike | None = None,
    *,
    k: int | None = None,
    converged: bool = True,
    steps: Iterable[object] | None = None,
) -> Verdict:
    """Check a k-modes result from any implementation against the paper.

    Every legal tie-break passes. Only `rows` and `labels` are required, and each further
    argument lets more be checked. The time is proportional to rows × clusters × columns.

    Args:
        rows: The data that was clustered, in any form that `cluster` takes.
        labels: The cluster of each row: numbers that count from 0 or from 1, or names. Give a
            list, an array or a series of any library, or a table of one column.
        modes: The mode of each cluster, in the data's own values. Give a table in the order
            of the labels, a dict {label: mode}, or a dict {column name: values}. None in
            place of a mode stands for a cluster that was dropped.
        cost: The claimed number of mismatches between the rows and their modes (Eq. 1 of the
            paper), or a list of that number for each cluster.
        seeds: The rows that started the clusters, in the order they were picked. Give their
            indexes from 0, or their values.
        init: The method that picked the seeds ("nfph", "bfph", "random", "cao", "huang", or
            "own" for any other), or else the starting modes.
        k: The number of clusters that was asked for. The result may have fewer.
        converged: Pass False for a run that was cut short. It then needs either every row at
            a nearest mode or every mode made of commonest values, but not both.
        steps: One dict or object for each assignment of the run, with the `modes` that the
            assignment used and the `labels` that it gave. The last must be the result.

    Returns:
        A `Verdict`, which is true if nothing is violated. It lists the violations, the
        clauses of the specification that passed, and those that could not be checked.

    Raises:
        InputError: If `rows` is not a table, or the result is too malformed to be read. A
            result that is readable but wrong raises nothing.

    Example:
        >>> from refkmodes import verify
        >>> rows = [["tea", "hot"], ["tea", "cold"], ["soup", "hot"]]
        >>> modes = [["tea", "cold"], ["soup", "hot"]]
        >>> verify(rows, [0, 0, 1], modes, cost=1).ok
        True
        >>> print(verify(rows, [0, 0, 1], modes, cost=0).violations[0])
        EQ1: the cost is given as 0, but the distances add up to 1
    """
    table = as_nonempty_table(rows)
    claim = read_claim(
        table,
        labels,
        modes=modes,
        cost=cost,
        seeds=seeds,
        init=init,
        k=k,
        converged=converged,
        steps=steps,
    )
    return verify_claim(table, claim)


def read_claim(
    table: Table,
    labels: object,
    *,
    modes: object = None,
    cost: object = None,
    seeds: object = None,
    init: object = None,
    k: object = None,
    converged: object = True,
    steps: object = None,
) -> claims.Claim:
    """Convert a k-modes result from any library's types into a `Claim` of plain Python values.

    A part that is None was not given. Raises InputError if one is too malformed to be read.

    Args:
        table: The clustered data. Only the number and the names of its columns are used.
        labels: The cluster of each row.
        modes: The final mode of each cluster, as a table or a dict.
        cost: The number of cells that differ from their mode, in total or for each cluster.
        seeds: The rows that started the clusters, as indexes or as values.
        init: The name of the method that picked the seeds, or else the starting modes.
        k: The number of clusters that was asked for.
        converged: False if the run was cut short.
        steps: For each assignment of the run, the `modes` it used and the `labels` it gave.
    """
    label_list = claims.read_labels(labels)
    method, start_modes = _read_init(init, table)
    return claims.Claim(
        labels=label_list,
        modes=None if modes is None else claims.read_modes(modes, label_list, table),
        cost=None if cost is None else claims.read_cost(cost),
        seeds=None if seeds is None else claims.read_seeds(seeds, table),
        method=method,
        start_modes=start_modes,
        k=None if k is None else check_integer("k", k, minimum=1),
        converged=claims.read_converged(converged),
        steps=None if steps is None else claims.read_steps(steps, table),
    )


def verify_claim(table: Table, claim: claims.Claim) -> Verdict:
    """Return one verdict on a claimed result for `table`, and on any recorded steps of its run.

    The first wrong step becomes the first violation. It replaces whatever was found on the same
    clause for the final result, because a fault at the end may be a mere effect of the early one.
    """
    verdict, wrong_step = check_claim(DistanceTable(table.column_values), claim)
    if wrong_step is not None:
        forget_clause(verdict, wrong_step.clause)
        verdict.violations.insert(0, wrong_step)
    return verdict


def _read_init(init: object, table: Table) -> tuple[str | None, list[claims.Values] | None]:
    """Return (seeding method, starting modes) for the argument `init`, which may be either.

    A name such as "nfph" gives ("nfph", None), and a table of modes gives ("given", the modes).
    `table` is the clustered data, whose columns the modes must have.
    """
    if init is None:  # the method is unknown
        return None, None
    if isinstance(init, str):
        # "own" stands for any method outside the specification. Other unknown names raise an error.
        method = "own" if init == "own" else seeding_method(init)
        return method, None
    modes = claims.read_mode_values(init, table, noun="starting mode")
    # The start may be the final modes of an earlier run, with None for a cluster that it dropped.
    return "given", [mode for mode in modes if mode is not None]
