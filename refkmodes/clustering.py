"""The functions `cluster` and `silhouette`, which check their input and hand it to an engine."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import Any

from refkmodes._input.annotations import ArrayLike, Rows, V
from refkmodes._input.options import Method, check_flag, check_integer, seeding_method
from refkmodes._input.tables import align_columns, as_nonempty_table, as_table
from refkmodes._input.values import encode
from refkmodes._input.vectors import as_list, has_several_dimensions, is_ordered_iterable
from refkmodes._run.engines import EngineName
from refkmodes._run.problem import Problem
from refkmodes._run.settings import Settings
from refkmodes.errors import InputError, pluralize, short_repr
from refkmodes.paper.ties import DEFAULT_TIES, Ties
from refkmodes.result import Result, build_result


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
    """Split rows of categorical values into k clusters by k-modes.

    Every value is a category, even a number, and all missing values are one category. The same
    arguments always give the same result.

    The default engine is the paper's plain code. On large tables, pass `engine="auto"`, which
    gives the same result and is much faster.

    Args:
        rows: The table: a list or generator of rows (lists, tuples or dicts), a numpy array,
            a pandas or polars frame, or an Arrow table.
        k: The number of clusters, from 1 to the number of distinct rows.
        init: How the clusters start. "nfph" takes the most typical row and then, each time, the
            row farthest from those taken. "bfph" does the same from a random first row.
            "random" takes k random rows. "cao" and "huang" are the methods of those authors.
            Or pass k starting modes, as a table of the data's own values.
        seed: The random seed for "bfph", "random", "huang" and the swaps.
        first: The index of the first seed row of "bfph", in place of a random one.
        restarts: How many times to run a method that draws its seeds at random. The run of
            lowest cost wins, and the earliest if there are several.
        max_iter: The maximum number of iterations. The default, None, runs until the labels
            stop changing.
        ties: The rules for breaking ties, which the paper leaves open.
        trace: Whether to keep every step in `result.trace`. Each step holds a label for every row.
        swaps: How many times to replace a mode by a random row and run again, keeping the outcome
            if its cost is lower. 100 is a good start.
        engine: "paper" for the paper's code, "bitwise" for the fast engine, or "auto" for
            whichever is quicker on this table.

    Returns:
        A `Result`, with each row's label, each cluster's mode, and the cost.

    Raises:
        InputError: If the table or an option is invalid.

    Example:
        >>> from refkmodes import cluster
        >>> rows = [["tea", "cash"], ["tea", "cash"], ["cola", "card"], ["juice", "card"]]
        >>> result = cluster(rows, 2)
        >>> result.labels
        [0, 0, 1, 1]
        >>> result.modes
        [('tea', 'cash'), ('juice', 'card')]
        >>> result.cost
        1
    """
    k = check_integer("k", k, minimum=1)
    trace = check_flag("trace", trace)
    settings = Settings(seeding_method(init), seed, first, restarts, max_iter, ties, swaps)
    problem = build_problem(rows, k, init, engine)
    return build_result(problem.run(k, settings, trace=trace))


def silhouette(rows: Rows[Any], labels: Sequence[Hashable] | ArrayLike) -> float:
    """Measure how well a clustering separates its clusters, which helps to choose k.

    The result is exact, and equals scikit-learn's `silhouette_score` with the Hamming metric.
    The time taken grows only linearly with the number of rows.

    Args:
        rows: The table, in any form that `cluster` takes.
        labels: The cluster of each row, as a list or an array. Labels may be any hashable values.

    Returns:
        The mean silhouette of the rows, from -1 to 1. Higher is better.

    Raises:
        InputError: If the table is invalid, if there is not one label for each row, or if all
            labels are the same.

    Example:
        >>> from refkmodes import silhouette
        >>> rows = [["tea", "cash"], ["tea", "cash"], ["cola", "card"], ["juice", "card"]]
        >>> silhouette(rows, [0, 0, 1, 1])
        0.75
    """
    table = encode(as_nonempty_table(rows).column_values)
    label_codes = _encode_labels(labels)
    if len(label_codes) != len(table):
        raise InputError(
            f"{pluralize(len(label_codes), 'label')} for {pluralize(len(table), 'row')}."
        )
    mean = Problem(table).silhouette(label_codes)
    if mean is None:
        raise InputError("The silhouette compares clusters, but all rows have the same label.")
    return mean


def _encode_labels(labels: object) -> Sequence[int]:
    """Number the distinct labels from 0, and return each row's number.

    Raises InputError unless `labels` is a flat list or array of hashable values.
    """
    if not is_ordered_iterable(labels):
        raise InputError(f"labels must be a list or an array, not {short_repr(labels)}.")
    requirement = "labels must hold one number or name for each row"
    if has_several_dimensions(labels):
        raise InputError(f"{requirement}, but it is a table. Pass one column.")
    try:
        (label_codes,) = encode([as_list(labels)]).column_codes
    except InputError:
        raise InputError(f"{requirement}, not {short_repr(labels)}.") from None
    return label_codes


def build_problem(rows: object, k: int, init: object, engine_name: object) -> Problem:
    """Read and encode the caller's table, ready for runs on the named engine.

    `init` is the name of a seeding method, or else k starting modes, which are encoded along with
    the table. If both have column names, the modes' columns are put in the table's order.
    Raises InputError if the table, those modes or `engine_name` are invalid.
    """
    table = as_nonempty_table(rows)
    start_modes = []
    if not isinstance(init, str):
        noun = "starting mode"
        mode_table = as_table(init, noun)
        in_data_order = align_columns(mode_table, table.column_names, table.column_count, noun)
        start_modes = in_data_order.rows()
        if len(start_modes) != k:
            found = pluralize(len(start_modes), noun)
            raise InputError(f"k is {short_repr(k)}, but init has {found}.")
    return Problem(encode(table.column_values, start_modes), engine_name, table.column_names)
