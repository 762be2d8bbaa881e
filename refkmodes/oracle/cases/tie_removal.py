"""Edit a generated table until its k-modes run meets no tie, so that only one result is legal.
The *trace* of a run has a pick for each seed row, and a step for each assignment or update.

An implementation may break ties as it likes. Unless it returns its steps, its loop can therefore
be checked only on a run without ties or empty clusters. Random tables seldom give such a run.

There are three kinds of tie. A row may be as good a choice as a seed row, a row may be equally near
two modes, and two values may be equally frequent in a cluster.
"""

from collections import defaultdict
from dataclasses import replace

from refkmodes.oracle.cases.case import Shape
from refkmodes.oracle.cases.coded_request import CodedRequest, Row, TableGenerator, with_cell
from refkmodes.oracle.cases.sampler import Sampler
from refkmodes.paper.alternation import Assignment, Update
from refkmodes.paper.notation import Mode
from refkmodes.result import Trace

_TRIES_FOR_MOVING_ROWS = 4  # most tables have moving rows at the first or second try
# Removing one tie can make another, so a table is edited in rounds, and given up after this many.
_MAX_ROUNDS = 18
# An edit can change the seeds. After this many rounds they become given modes, which stay fixed.
_MAX_ROUNDS_WITH_SEEDS = 4
# Small tables are cheap, so more of them are tried: this much work in all, within the two limits.
_WORK_BUDGET = 150_000
_MIN_TABLES_TRIED = 2
_MAX_TABLES_TRIED = 15


def generate_with_moving_rows(generate: TableGenerator, rng: Sampler, shape: Shape) -> CodedRequest:
    """Call `generate` until some row changes cluster after the first update of the modes.

    Return that request. If a few tries find no such run, return the last request anyway.
    """
    for _ in range(_TRIES_FOR_MOVING_ROWS):
        request = generate(rng, shape)
        # One iteration is the first update and the assignment after it. A run has converged if its
        # last assignment moved no row.
        has_moving_rows = not request.run(max_iter=1).converged
        if has_moving_rows:
            break
    return request


def generate_without_ties(generate: TableGenerator, rng: Sampler, shape: Shape) -> CodedRequest:
    """Return a request from `generate`, edited so that its run has no tie and no empty cluster.

    The edits can fail, so several tables of about this `shape` are tried. If all fail, the last
    request is returned. It is valid, but may have ties.
    """
    # Small tables get more tries. `shape.work` estimates the time that a table of this size takes.
    affordable_tries = _WORK_BUDGET // shape.work
    tries = min(max(affordable_tries, _MIN_TABLES_TRIED), _MAX_TABLES_TRIED)
    for _ in range(tries):
        request = generate_with_moving_rows(generate, rng, shape)  # Some row changes its cluster.
        request, succeeded = _remove_all_ties(rng, request)
        if succeeded:
            break
    return request


def _remove_all_ties(rng: Sampler, request: CodedRequest) -> tuple[CodedRequest, bool]:
    """Edit the table until its run meets no tie or empty cluster. Return (request, succeeded).

    Each round runs k-modes, and changes a few rows to remove the ties that the run met. An edit
    can make new ties. `succeeded` is False if the rounds run out. It is also False if no row ever
    changes cluster, because such a run would test little.
    """
    for round_index in range(_MAX_ROUNDS):
        if round_index == _MAX_ROUNDS_WITH_SEEDS:
            # Each edit may change which seed rows the run starts from. Fix the start from now on,
            # by writing the present seed rows into the request as its starting modes.
            request = request.with_given_modes()
        result = request.run(trace=True)
        if result.iterations <= 1:  # Every row stays in the cluster of its first assignment.
            return request, False
        if not result.open_choices:  # These are the ties and empty clusters that the run met.
            return request, True
        assert result.trace is not None
        request = _remove_some_ties(rng, request, result.trace)
    return request, False


def remove_seed_ties(rng: Sampler, request: CodedRequest) -> tuple[CodedRequest, list[int]]:
    """Replace the rows that are as good a choice as a seed row. Return (request, seed indexes).

    An edit can make new ties, so this repeats for a few rounds. If the rounds run out, the request
    is still valid, but the last edit may have changed its seeds. So the indexes are only a hint.
    """
    for _ in range(_MAX_ROUNDS_WITH_SEEDS):
        trace = request.trace(max_iter=1)  # The seeds are picked before the first iteration.
        if not _find_rows_tied_with_seeds(trace):
            break
        request = _replace_rows_tied_with_seeds(rng, request, trace)
    return request, [pick.row for pick in trace.picks]


def _remove_some_ties(rng: Sampler, request: CodedRequest, trace: Trace) -> CodedRequest:
    """Return the request after one round of edits, given the trace of its run.

    An edit may change the rest of the run, so a round makes only the first edit that applies:

    1. Overwrite the rows that the seeding could equally well have picked in place of a seed row.
    2. Lower k, by dropping the clusters that were empty in some step.
    3. Change the rows that caused ties in the assignments and updates.
    """
    if _find_rows_tied_with_seeds(trace):
        return _replace_rows_tied_with_seeds(rng, request, trace)

    for step in trace.steps:
        nonempty_labels = sorted(set(step.labels))
        if 2 <= len(nonempty_labels) < request.k:  # A single cluster would test nothing.
            return _keep_only_clusters(request, nonempty_labels)

    edited_rows = _break_ties_in_steps(rng, request.rows, trace)
    return _with_rows_if_k_are_distinct(request, edited_rows)


def _keep_only_clusters(request: CodedRequest, labels: list[int]) -> CodedRequest:
    """Return a request on the same rows, which is given the starting modes of these clusters."""
    start_modes = request.find_start_modes()
    return CodedRequest.from_modes(request.rows, [start_modes[label] for label in labels])


def _break_ties_in_steps(rng: Sampler, rows: list[Row], trace: Trace) -> list[Row]:
    """Return the rows, edited so that the winner of each tie in the steps of `trace` wins outright.

    An edit changes a cell, or overwrites a row with a copy of another. For example, the row [0, 1]
    is equally near the modes [0, 0] and [1, 1], and becomes [0, 0] if the first mode won it. No row
    is added or moved, so the row indexes in later steps stay valid. But those steps describe the
    run before the edits, so the new rows may still meet ties.
    """
    # An edit copies a value from a mode only if that column of the table has the value already.
    # Some tests need starting modes with values that no row has, and this keeps them so.
    allowed_values_by_column = [set(cells) for cells in zip(*rows, strict=True)]
    for step in trace.steps:
        if isinstance(step, Assignment):  # A row may be equally near two modes.
            rows = _break_distance_ties(rng, rows, step, allowed_values_by_column)
        else:  # In an update, two values may be equally frequent in a cluster.
            rows = _break_frequency_ties(rng, rows, step)
    return rows


def _find_rows_tied_with_seeds(trace: Trace) -> set[int]:
    """Return the indexes of the rows that were as good as some seed, but were never picked.

    For each seed, `pick.best` lists the equally good rows, and `pick.row` is the one that won.
    """
    candidates: set[int] = set()
    for pick in trace.picks:
        candidates.update(pick.best)
    return candidates - {pick.row for pick in trace.picks}


def _replace_rows_tied_with_seeds(
    rng: Sampler, request: CodedRequest, trace: Trace
) -> CodedRequest:
    """Return the request with each row that ties with a seed overwritten by a random other row.

    A row ties with a seed if the seeding could equally well have picked it. The copies are drawn
    from the rows that are not tied and not seeds, or from all rows if none is left. The request
    stays as it is if the edit would leave fewer than k distinct rows.
    """
    tied_indexes = _find_rows_tied_with_seeds(trace)
    excluded = tied_indexes | {pick.row for pick in trace.picks}
    other_rows = [row for index, row in enumerate(request.rows) if index not in excluded]
    rows = list(request.rows)
    for index in sorted(tied_indexes):
        rows[index] = rng.choice(other_rows or request.rows)
    return _with_rows_if_k_are_distinct(request, rows)


def _break_distance_ties(
    rng: Sampler, rows: list[Row], assignment: Assignment, allowed_values_by_column: list[set[int]]
) -> list[Row]:
    """Return the rows, with an edit to each row that `assignment` found equally near two modes.

    The row takes a value that its own mode has and the rival mode lacks, and so gets nearer to its
    own mode only. The value must be in that column's `allowed_values_by_column`. If there is no
    such value, the row becomes a copy of a random row, which probably has no tie.
    """
    edited_rows = list(rows)
    for row_index in assignment.tied:
        row = rows[row_index]
        own_mode, rival_mode = _get_own_and_rival_mode(assignment, row_index)
        usable_columns = [
            column
            for column, value in enumerate(own_mode)
            if value not in (row[column], rival_mode[column])
            and value in allowed_values_by_column[column]
        ]
        if usable_columns:
            column = rng.choice(usable_columns)
            edited_rows[row_index] = with_cell(row, column, own_mode[column])
        else:
            edited_rows[row_index] = rng.choice(edited_rows)
    return edited_rows


def _get_own_and_rival_mode(assignment: Assignment, row_index: int) -> tuple[Mode, Mode]:
    """Return the mode to which a tied row was assigned, and another mode that is just as near."""
    own_label = assignment.labels[row_index]
    rival_label = next(label for label in assignment.tied[row_index] if label != own_label)
    return assignment.modes[own_label], assignment.modes[rival_label]


def _break_frequency_ties(rng: Sampler, rows: list[Row], update: Update) -> list[Row]:
    """Return the rows, with one more occurrence of each value that won a tie in `update`.

    `update.tied` lists the (cluster, column) pairs in which values were equally frequent. For each,
    the mode's value is written into one random row of the cluster that has a different value.
    """
    if not update.tied:
        return rows
    members_by_label = defaultdict(list)
    for row_index, label in enumerate(update.labels):
        members_by_label[label].append(row_index)

    edited_rows = list(rows)
    for label, column_index in update.tied:
        winner = update.modes[label][column_index]
        indexes_without_winner = [
            index for index in members_by_label[label] if edited_rows[index][column_index] != winner
        ]
        if indexes_without_winner:  # Edits for earlier steps may have left no such row.
            row_index = rng.choice(indexes_without_winner)
            edited_rows[row_index] = with_cell(edited_rows[row_index], column_index, winner)
    return edited_rows


def _with_rows_if_k_are_distinct(request: CodedRequest, rows: list[Row]) -> CodedRequest:
    """Return the request with these rows, or unchanged if fewer than k of them are distinct.

    A request with fewer distinct rows than clusters would be invalid.
    """
    if len(set(map(tuple, rows))) < request.k:
        return request
    return replace(request, rows=rows)
