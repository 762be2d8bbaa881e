"""Search for a smaller "cluster" request that still fails, until nothing more can be removed."""

from collections.abc import Callable, Iterator
from itertools import product
from math import ceil
from string import ascii_lowercase
from typing import Any, TypeAlias

from refkmodes.oracle.cases.case import Message, Shape

# Takes a request, and returns whether the implementation fails on it.
FailureTest: TypeAlias = Callable[[Message], bool]

# The three sizes of a request, by their names in `Shape`.
_DIMENSIONS = ("row_count", "column_count", "k")
# Above these sizes, trying every cell or every pair of rows takes longer than it is worth.
_MAX_CELLS_TO_SIMPLIFY = 200
_MAX_ROWS_TO_PAIR = 12


def shrink_request(request: Message, still_fails: FailureTest) -> Message:
    """Return the smallest and simplest form of the request for which `still_fails` is true.

    `still_fails` is called only with valid requests.
    """

    def is_acceptable(candidate: Message) -> bool:
        return _is_valid(candidate) and still_fails(candidate)

    while True:
        smaller = _remove_blocks(request, is_acceptable)
        if Shape.of_request(smaller).cell_count <= _MAX_CELLS_TO_SIMPLIFY:
            smaller = next(filter(is_acceptable, _list_pair_removals(smaller)), smaller)
        if smaller == request:
            smaller = _simplify_cells(request, is_acceptable)
        if smaller == request:
            break
        request = smaller
    renamed = rename_to_letters(request)
    if renamed != request and is_acceptable(renamed):
        return renamed
    return request


def rename_to_letters(request: Message) -> Message:
    """Return the request with the text values of each column renamed a, b, c, ... in their order.

    It comes back unchanged if its values are codes, or a column has more values than the alphabet.
    """
    all_rows = request["rows"] + request.get("modes", [])
    domains = [sorted(set(column)) for column in zip(*all_rows, strict=True)]
    if has_codes(request) or max(map(len, domains)) > len(ascii_lowercase):
        return request

    def rename(row: list[str]) -> list[str]:
        ranks = map(list.index, domains, row)
        return [ascii_lowercase[rank] for rank in ranks]

    return change_rows_and_modes(request, rename)


def has_codes(request: Message) -> bool:
    """Return whether the values of a valid request are integer codes, and not text."""
    return isinstance(request["rows"][0][0], int)


def change_rows_and_modes(request: Message, change: Callable[[list[Any]], list[Any]]) -> Message:
    """Return the request with `change` applied to each of its rows and starting modes."""
    changed = dict(request)
    for key in ("rows", "modes"):
        if key in request:
            changed[key] = [change(row) for row in request[key]]
    return changed


def _is_valid(request: Message) -> bool:
    """Return whether the request has a row, a column, and at least k distinct rows."""
    rows = request["rows"]
    if not rows or not rows[0]:
        return False
    k: int = request["k"]
    return 1 <= k <= len(set(map(tuple, rows)))


def _remove_blocks(request: Message, still_fails: FailureTest) -> Message:
    """Remove ever smaller blocks of rows, columns and clusters, wherever the failure remains.

    Each dimension is cut into 2 blocks, then into 4, and so on down to single items. Large blocks
    come first because removing one makes all later tries cheaper.
    """
    block_count = 2
    while block_count < 2 * max(Shape.of_request(request)):
        before = Shape.of_request(request)
        for dimension in _DIMENSIONS:
            already_tried_singly = block_count >= 2 * getattr(before, dimension)
            if not already_tried_singly:
                request = _remove_blocks_along(request, dimension, block_count, still_fails)
        has_halved = 2 * Shape.of_request(request).work <= before.work
        # After a large gain, large blocks are worth another try.
        block_count = max(block_count // 2, 2) if has_halved else 2 * block_count
    return request


def _remove_blocks_along(
    request: Message, dimension: str, block_count: int, still_fails: FailureTest
) -> Message:
    """Cut one dimension into blocks, and remove each block that the failure does not need.

    `dimension` is "row_count" for the rows, "column_count" for the columns or "k" for the clusters.
    """
    removers = {"row_count": _remove_rows, "column_count": _remove_columns, "k": _remove_clusters}
    size = getattr(Shape.of_request(request), dimension)
    block_size = ceil(size / block_count)
    start = 0
    while start < size:
        stop = min(start + block_size, size)
        candidate = removers[dimension](request, start, stop)
        if still_fails(candidate):
            request = candidate
            size -= stop - start
        else:
            start = stop
    return request


def _remove_rows(request: Message, start: int, stop: int) -> Message:
    """Return the request without the rows from `start` to just before `stop`.

    BFPH's "first" keeps pointing at the same row, or at the row before the gap if it is removed.
    """
    rows = request["rows"]
    smaller = request | {"rows": rows[:start] + rows[stop:]}
    if "first" not in request or request["first"] < start:
        return smaller
    if request["first"] >= stop:
        return smaller | {"first": request["first"] - (stop - start)}
    return smaller | {"first": max(start - 1, 0)}


def _remove_columns(request: Message, start: int, stop: int) -> Message:
    return change_rows_and_modes(request, lambda row: row[:start] + row[stop:])


def _remove_clusters(request: Message, start: int, stop: int) -> Message:
    smaller = request | {"k": request["k"] - (stop - start)}
    if "modes" in request:
        smaller["modes"] = request["modes"][:start] + request["modes"][stop:]
    return smaller


def _list_pair_removals(request: Message) -> Iterator[Message]:
    """Yield the request without a row and a cluster, or without two rows, in every way.

    Removing one block at a time cannot make these changes.
    """
    shape = Shape.of_request(request)
    for row_index in range(shape.row_count):
        without_row = _remove_rows(request, row_index, row_index + 1)
        for label in range(shape.k):
            yield _remove_clusters(without_row, label, label + 1)
        if shape.row_count <= _MAX_ROWS_TO_PAIR:
            for earlier_index in range(row_index):
                yield _remove_rows(without_row, earlier_index, earlier_index + 1)


def _simplify_cells(request: Message, still_fails: FailureTest) -> Message:
    """Simplify each cell of a small request's rows and starting modes, where the failure remains.

    A cell is simplified by giving it the least value that any row has in its column.
    """
    shape = Shape.of_request(request)
    if shape.cell_count > _MAX_CELLS_TO_SIMPLIFY:
        return request
    for key in ("rows", "modes"):
        row_indexes = range(len(request.get(key, [])))
        for row_index, column_index in product(row_indexes, range(shape.column_count)):
            least_value = min(row[column_index] for row in request["rows"])
            table = [list(row) for row in request[key]]
            if table[row_index][column_index] == least_value:
                continue
            table[row_index][column_index] = least_value
            if still_fails(request | {key: table}):
                request = request | {key: table}
    return request
