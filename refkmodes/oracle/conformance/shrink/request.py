"""Search for a smaller "cluster" request that still fails, until nothing more can be removed.
`still_fails(request)` says whether the implementation fails on a request.

A request is a dict with "rows", "k" and perhaps the starting "modes".
"""

from collections.abc import Callable
from itertools import product
from math import ceil
from string import ascii_lowercase
from typing import TypeAlias

from refkmodes.oracle.cases.case import Message, Shape
from refkmodes.oracle.conformance.values import change_rows_and_modes, has_codes

# Takes a request, and returns whether the implementation fails on it.
FailureTest: TypeAlias = Callable[[Message], bool]
# Takes a request, a start and a stop, and returns it without those rows, columns or clusters.
_Remover: TypeAlias = Callable[[Message, int, int], Message]

# Above these sizes, trying every cell or every pair of rows takes longer than it is worth.
_MAX_CELLS_OF_A_SMALL_REQUEST = 200
_MAX_ROWS_TO_PAIR = 12


def shrink_request(request: Message, still_fails: FailureTest) -> Message:
    """Return the smallest and simplest form of a failing request that is found to fail too.

    Each round removes blocks of rows, columns and clusters, and then a pair of items. If nothing
    could be removed, the round simplifies the cells. After a round without any change, the values
    are renamed a, b, c, ... if the failure remains. `still_fails` is given only valid requests.
    """

    def is_valid_and_fails(candidate: Message) -> bool:
        distinct_rows = set(map(tuple, candidate["rows"]))
        if not 1 <= candidate["k"] <= len(distinct_rows):
            return False
        has_columns = len(candidate["rows"][0]) > 0
        return has_columns and still_fails(candidate)

    before = None
    while request != before:
        before = request
        request = _remove_blocks(request, is_valid_and_fails)
        request = _remove_one_pair(request, is_valid_and_fails)
        if request == before:  # Nothing could be removed.
            request = _simplify_cells(request, is_valid_and_fails)
    renamed = _rename_to_letters(request)
    if renamed != request and is_valid_and_fails(renamed):
        return renamed
    return request


def _rename_to_letters(request: Message) -> Message:
    """Return the request with the text values of each column renamed a, b, c, ... in their order.

    The request is unchanged if its values are integer codes, or if a column has over 26 values.
    """
    all_rows = request["rows"] + request.get("modes", [])
    domains = [sorted(set(column)) for column in zip(*all_rows, strict=True)]
    if has_codes(request) or max(map(len, domains)) > len(ascii_lowercase):
        return request

    def rename(row: list[str]) -> list[str]:
        ranks = [domain.index(value) for domain, value in zip(domains, row, strict=True)]
        return [ascii_lowercase[rank] for rank in ranks]

    return change_rows_and_modes(request, rename)


def _remove_blocks(request: Message, still_fails: FailureTest) -> Message:
    """Remove ever smaller blocks of rows, columns and clusters, wherever the failure remains.

    The request is cut into 2 blocks, then 4, and so on, until the blocks are single items.
    """
    block_count = 2
    while any(_is_worth_cutting(size, block_count) for size in Shape.of_request(request)):
        work_before = Shape.of_request(request).work  # about rows × columns × clusters
        request = _remove_blocks_of_each_dimension(request, block_count, still_fails)
        if Shape.of_request(request).work > work_before / 2:
            block_count *= 2
        else:  # It has halved, which it can do only so often. Larger blocks may now go too.
            block_count = max(block_count // 2, 2)
    return request


def _is_worth_cutting(size: int, block_count: int) -> bool:
    """Return whether cutting `size` items into `block_count` blocks tries anything new.

    The count doubles in each round. Three items are single in 4 blocks, so 8 bring nothing new.
    """
    return block_count // 2 < size


def _remove_blocks_of_each_dimension(
    request: Message, block_count: int, still_fails: FailureTest
) -> Message:
    """Remove each block of rows, columns or clusters without which the request still fails.

    Each of the three is cut into `block_count` blocks, if it is large enough.
    """
    row_count, column_count, k = Shape.of_request(request)
    dimensions = [(_remove_rows, row_count), (_remove_columns, column_count), (_remove_clusters, k)]
    for remove, size in dimensions:
        if _is_worth_cutting(size, block_count):
            request = _remove_blocks_along(request, remove, size, block_count, still_fails)
    return request


def _remove_blocks_along(
    request: Message, remove: _Remover, size: int, block_count: int, still_fails: FailureTest
) -> Message:
    """Cut the rows, columns or clusters into blocks, and remove each that the failure can spare.

    The request has `size` such items. `remove(request, start, stop)` returns the request without
    the items from `start` to just before `stop`.
    """
    block_size = ceil(size / block_count)
    start = 0
    while start < size:
        stop = min(start + block_size, size)
        candidate = remove(request, start, stop)
        if still_fails(candidate):
            request = candidate
            size -= stop - start  # The next block has moved up to `start`.
        else:
            start = stop
    return request


def _remove_rows(request: Message, start: int, stop: int) -> Message:
    """Return the request without the rows from `start` to just before `stop`.

    The optional key "first" is the index of the first seed row, and is updated to follow that row.
    If that row is removed, "first" becomes the row before the gap, or row 0 if there is none.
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


def _remove_one_pair(request: Message, still_fails: FailureTest) -> Message:
    """Remove a row and a cluster, or two rows, from a small request if the failure remains.

    A failure may vanish after one removal, and return after a second. The first pair that keeps the
    failure is removed. The request is unchanged if it is large, or if no pair keeps the failure.
    """
    shape = Shape.of_request(request)
    if shape.cell_count > _MAX_CELLS_OF_A_SMALL_REQUEST:
        return request
    for row_index in range(shape.row_count):
        without_row = _remove_rows(request, row_index, row_index + 1)
        candidates = [_remove_clusters(without_row, label, label + 1) for label in range(shape.k)]
        if shape.row_count <= _MAX_ROWS_TO_PAIR:  # More rows would give too many pairs.
            for earlier_index in range(row_index):
                candidates.append(_remove_rows(without_row, earlier_index, earlier_index + 1))
        for candidate in candidates:
            if still_fails(candidate):
                return candidate
    return request


def _simplify_cells(request: Message, still_fails: FailureTest) -> Message:
    """Simplify each cell of a small request's rows and starting modes, where the failure remains.

    A cell is simplified by giving it the least value that any row has in its column.
    """
    shape = Shape.of_request(request)
    if shape.cell_count > _MAX_CELLS_OF_A_SMALL_REQUEST:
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
