"""Edit a generated table until its k-modes run meets no tie, so that only one result is legal.
A *request* holds the table, k, and either starting modes or a method that picks k rows as *seeds*.
The *trace* of its run has `picks`, one for each seed, and `steps`, one for each assignment of the
rows or update of the modes. A row ties with a seed if it was an equally good choice.

An implementation may break ties as it likes. Unless it returns its steps, its loop can therefore
be checked only on a run without ties or empty clusters. Random tables seldom give such a run.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from refkmodes.oracle.cases.case import Shape
from refkmodes.oracle.cases.coded_request import CodedRequest, Generator, Row, with_cell
from refkmodes.oracle.cases.sampler import Sampler
from refkmodes.paper.alternation import Assignment, Update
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


def generate_with_moving_rows(generate: Generator, rng: Sampler, shape: Shape) -> CodedRequest:
    """Call `generate` until some row changes cluster after the first update of the modes.

    If a few tries find no such run, return the last one, which is still a valid request.
    """
    for _ in range(_TRIES_FOR_MOVING_ROWS):
        request = generate(rng, shape)
        if not request.run(max_iter=1).converged:
            break
    return request


def generate_without_ties(generate: Generator, rng: Sampler, shape: Shape) -> CodedRequest:
    """Return a request from `generate`, edited so that its run has no tie and no empty cluster.

    The edits can fail, so several tables are tried. If all fail, return the last one, which is
    still a valid request.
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

    Removing one tie can make another, so this runs and edits in turn, for a limited time.
    """
    for round_index in range(_MAX_ROUNDS):
        if round_index == _MAX_ROUNDS_WITH_SEEDS:
            # Edits keep changing the seeds, so make the present ones the starting modes for good.
            request = request.with_given_modes()
        result = request.run(trace=True)
        if result.iterations <= 1:  # No row changes cluster any more, so the run would test little.
            return request, False
        if not result.open_choices:  # These are the ties and empty clusters that the run met.
            return request, True
        assert result.trace is not None
        request = _remove_some_ties(rng, request, result.trace)
    return request, False


def remove_seed_ties(rng: Sampler, request: CodedRequest) -> tuple[CodedRequest, list[int]]:
    """Replace the rows that tie with a seed, for a few rounds or until there are none.

    Return the edited request, and the indexes of its seed rows. If the rounds ran out, those are
    the seeds from before the last edit.
    """
    for _ in range(_MAX_ROUNDS_WITH_SEEDS):
        trace = request.trace(max_iter=1)
        if not _find_rows_tied_with_seeds(trace):
            break
        request = _replace_rows_tied_with_seeds(rng, request, trace)
    return request, [pick.row for pick in trace.picks]


def _remove_some_ties(rng: Sampler, request: CodedRequest, trace: Trace) -> CodedRequest:
    """Return the request after one round of edits, given the trace of its run.

    An edit may change the rest of the run, so a round mends only the first of these that it finds:
    rows that tie with a seed, empty clusters, or ties in the assignments and updates.
    """
    if _find_rows_tied_with_seeds(trace):
        return _replace_rows_tied_with_seeds(rng, request, trace)

    for step in trace.steps:
        nonempty_labels = sorted(set(step.labels))
        has_empty_cluster = len(nonempty_labels) < request.k
        # Drop the empty clusters from the request, unless that would leave only one cluster.
        if has_empty_cluster and len(nonempty_labels) > 1:
            start_modes = request.with_given_modes().start_modes  # Any seeds become modes.
            kept_modes = [start_modes[label] for label in nonempty_labels]
            return CodedRequest.from_modes(request.rows, kept_modes)

    return _break_ties_in_steps(rng, request, trace)


def _break_ties_in_steps(rng: Sampler, request: CodedRequest, trace: Trace) -> CodedRequest:
    """Return the request with its rows edited, so that the winner of each tie wins outright.

    The request stays as it is if the edits would leave fewer than k distinct rows.
    """
    rows = list(request.rows)  # The two functions below edit this copy in place.
    values_by_column = [set(cells) for cells in zip(*rows, strict=True)]
    for step in trace.steps:
        if isinstance(step, Assignment):
            _break_distance_ties(rng, rows, step, values_by_column)
        else:
            _break_frequency_ties(rng, rows, step)
    return _with_rows_if_valid(request, rows)


def _find_rows_tied_with_seeds(trace: Trace) -> set[int]:
    """Return the indexes of the rows that were as good as some seed, but were never picked."""
    candidates: set[int] = set()
    for pick in trace.picks:
        candidates.update(pick.best)
    return candidates - {pick.row for pick in trace.picks}


def _replace_rows_tied_with_seeds(
    rng: Sampler, request: CodedRequest, trace: Trace
) -> CodedRequest:
    """Return the request with each row that ties with a seed overwritten by a random other row.

    The copied rows are neither seeds nor tied, if there are any such. The request stays as it is
    if the edit would leave fewer than k distinct rows.
    """
    tied_indexes = _find_rows_tied_with_seeds(trace)
    excluded = tied_indexes | {pick.row for pick in trace.picks}
    other_rows = [row for index, row in enumerate(request.rows) if index not in excluded]
    rows = list(request.rows)
    for index in sorted(tied_indexes):
        rows[index] = rng.choice(other_rows or request.rows)
    return _with_rows_if_valid(request, rows)


def _break_distance_ties(
    rng: Sampler, rows: list[Row], assignment: Assignment, values_by_column: list[set[int]]
) -> None:
    """Edit `rows` in place, so that each row that was equally near two modes is nearer to its own.

    `assignment.tied` maps the index of each such row to the labels of its nearest modes. The row
    takes one value from its own mode. That value must be in `values_by_column`, which holds the
    table's values, because a starting mode may have one that is meant to occur in no row.
    """
    for row_index, tied_labels in assignment.tied.items():
        row = rows[row_index]
        own_label = assignment.labels[row_index]
        other_label = next(label for label in tied_labels if label != own_label)
        own_mode = assignment.modes[own_label]
        columns = _find_tie_breaking_columns(row, own_mode, assignment.modes[other_label])
        columns = [column for column in columns if own_mode[column] in values_by_column[column]]
        if columns:
            column = rng.choice(columns)
            rows[row_index] = with_cell(row, column, own_mode[column])
        else:  # No cell can break the tie, so a copy of a random row takes this row's place.
            rows[row_index] = rng.choice(rows)


def _find_tie_breaking_columns(
    row: Row, own_mode: Sequence[int], other_mode: Sequence[int]
) -> list[int]:
    """Return the columns in which `own_mode` has a value that the row and `other_mode` both lack.

    If the row takes such a value, it gets nearer to its own mode and no nearer to the other.

    >>> _find_tie_breaking_columns([1, 0, 0], own_mode=[1, 1, 1], other_mode=[2, 0, 1])
    [1]
    """
    return [
        column
        for column, value in enumerate(own_mode)
        if value != row[column] and value != other_mode[column]
    ]


def _break_frequency_ties(rng: Sampler, rows: list[Row], update: Update) -> None:
    """Edit `rows`, so that a value which won a tie for a mode now leads outright.

    `update.tied` lists the (cluster, column) pairs in which values were equally frequent. For each,
    a random row of that cluster gets the mode's value in that column.
    """
    if not update.tied:
        return
    members = defaultdict(list)
    for row_index, label in enumerate(update.labels):
        members[label].append(row_index)
    for label, column_index in update.tied:
        winner = update.modes[label][column_index]
        editable_rows = [index for index in members[label] if rows[index][column_index] != winner]
        if editable_rows:
            row_index = rng.choice(editable_rows)
            rows[row_index] = with_cell(rows[row_index], column_index, winner)


def _with_rows_if_valid(request: CodedRequest, rows: list[Row]) -> CodedRequest:
    """Return the request with these rows, or unchanged if fewer than k of them are distinct."""
    if len(set(map(tuple, rows))) < request.k:
        return request
    return replace(request, rows=rows)
