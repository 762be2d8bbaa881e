"""Edit a generated table until its run meets no tie, so that the paper allows only one result.
A run may first pick k rows as seeds, and then assigns the rows and updates the modes in turn. Its
trace records both: `picks` has the row index of each seed, and `steps` each assignment and update.
A row ties with a seed if it was an equally good choice.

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
    """Call `generate` and edit its table, so that rows move but no tie or empty cluster occurs.

    Several tables are tried, the more the smaller they are. If none gets there, return the last
    one, which is still a valid request.
    """
    affordable_tables = _WORK_BUDGET // shape.work
    table_count = min(max(affordable_tables, _MIN_TABLES_TRIED), _MAX_TABLES_TRIED)
    for _ in range(table_count):
        request = generate_with_moving_rows(generate, rng, shape)
        request, succeeded = _remove_all_ties(rng, request)
        if succeeded:
            break
    return request


def _remove_all_ties(rng: Sampler, request: CodedRequest) -> tuple[CodedRequest, bool]:
    """Edit the table in rounds until its run meets no tie or empty cluster.

    Return the edited request, and whether that succeeded. It fails if the rounds run out, or if
    the edits leave a run in which no row moves, since that would test little.
    """
    for round_index in range(_MAX_ROUNDS):
        if round_index == _MAX_ROUNDS_WITH_SEEDS:
            # Edits may keep changing which rows are seeds, so fix the present ones as the start.
            request = request.with_given_modes()
        result = request.run(trace=True)
        rows_move = result.iterations > 1
        if not rows_move:
            break
        has_tie_or_empty_cluster = bool(result.open_choices)
        if not has_tie_or_empty_cluster:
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

    A round deals with the first of these that the run has: rows that tie as seeds, empty clusters
    (which it drops), or ties in the assignments and updates.
    """
    if _find_rows_tied_with_seeds(trace):
        return _replace_rows_tied_with_seeds(rng, request, trace)
    smaller_request = _drop_empty_clusters(request, trace)
    if smaller_request is not None:
        return smaller_request
    return _break_ties_of_loop(rng, request, trace)


def _drop_empty_clusters(request: CodedRequest, trace: Trace) -> CodedRequest | None:
    """Return the request without the clusters that its run first leaves empty, or None if none.

    A step that leaves only one cluster is ignored, since a run with k = 1 would test little.
    """
    for step in trace.steps:
        used_labels = sorted(set(step.labels))
        if 1 < len(used_labels) < request.k:
            start_modes = request.with_given_modes().start_modes
            used_modes = [start_modes[label] for label in used_labels]
            return CodedRequest.from_modes(request.rows, used_modes)
    return None


def _break_ties_of_loop(rng: Sampler, request: CodedRequest, trace: Trace) -> CodedRequest:
    """Return the request with a cell changed for each tie of an assignment or an update.

    Each change favours the choice that the traced run made, so the run should keep its course.
    """
    rows = list(request.rows)
    # Edits keep to these codes, so that a starting mode's unseen values stay unseen.
    codes_by_column = [set(cells) for cells in zip(*rows, strict=True)]
    for step in trace.steps:
        if isinstance(step, Assignment):
            _break_distance_ties(rng, rows, step, codes_by_column)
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
    rng: Sampler, rows: list[Row], assignment: Assignment, codes_by_column: list[set[int]]
) -> None:
    """Edit `rows` in place, so that each row that was equally near two modes is nearer to its own.

    `assignment.tied` maps the index of each such row to the labels of its nearest modes. The row
    gets one more value of its own mode, or if that cannot help, becomes a copy of a random row.
    `codes_by_column` holds the codes that occur in the table, and no other code is brought in.
    """
    for row_index, tied_labels in assignment.tied.items():
        row = rows[row_index]
        own_label = assignment.labels[row_index]
        other_label = next(label for label in tied_labels if label != own_label)
        own_mode = assignment.modes[own_label]
        edits = _list_cells_that_favour(own_mode, assignment.modes[other_label], row)
        allowed_edits = [(index, code) for index, code in edits if code in codes_by_column[index]]
        if allowed_edits:
            column_index, code = rng.choice(allowed_edits)
            rows[row_index] = with_cell(row, column_index, code)
        else:
            rows[row_index] = rng.choice(rows)


def _list_cells_that_favour(
    mode: Sequence[int], other_mode: Sequence[int], row: Row
) -> list[tuple[int, int]]:
    """Return each (column index, code) that would bring `row` nearer to `mode` alone.

    >>> _list_cells_that_favour([1, 1, 1], other_mode=[2, 1, 2], row=[1, 0, 0])
    [(2, 1)]
    """
    return [
        (index, code)
        for index, code in enumerate(mode)
        if code != row[index] and code != other_mode[index]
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
