"""Shrink a failing "cluster" request until no row, column, cluster or value can go."""

from collections.abc import Callable, Iterator
from itertools import product

from refkmodes.oracle.cases.case import Message, request_shape

# Above this many cells, trying each one takes longer than the tidier table is worth.
_MAX_CELLS_TO_TIDY = 200


def shrink(request: Message, fails: Callable[[Message], bool]) -> Message:
    """`fails` sees only valid requests, and says whether the same fault shows."""

    def accepted(candidate: Message) -> bool:
        rows = candidate["rows"]
        valid = rows and rows[0] and 1 <= candidate["k"] <= len(set(map(tuple, rows)))
        return bool(valid) and fails(candidate)

    while True:
        before = request
        # Halves of every kind go before any finer cut, since they make all later tries cheap.
        parts = 2
        while parts < 2 * max(request_shape(request)):
            shape = request_shape(request)
            for side, without in enumerate((_without_rows, _without_columns, _without_clusters)):
                if parts < 2 * shape[side]:
                    request = _drop_parts(request, side, parts, without, accepted)
            halved = 2 * request_shape(request).work <= shape.work
            parts = max(parts // 2, 2) if halved else 2 * parts
        request = next(filter(accepted, _simpler(request)), request)
        if request is before:
            renamed = _renamed(request)
            return renamed if renamed != request and accepted(renamed) else request


def _drop_parts(
    request: Message,
    side: int,
    parts: int,
    without: Callable[[Message, int, int], Message],
    accepted: Callable[[Message], bool],
) -> Message:
    """Cut the rows, columns or clusters into about so many parts, and drop those that can go."""
    length, start = -(-request_shape(request)[side] // parts), 0
    while start < (size := request_shape(request)[side]):
        candidate = without(request, start, min(start + length, size))
        if accepted(candidate):
            request = candidate
        else:
            start += length
    return request


def _without_rows(request: Message, start: int, stop: int) -> Message:
    smaller = request | {"rows": request["rows"][:start] + request["rows"][stop:]}
    if "first" in request:
        first = request["first"]
        smaller["first"] = first if first < start else max(first - (stop - start), start - 1, 0)
    return smaller


def _without_columns(request: Message, start: int, stop: int) -> Message:
    return request | {
        key: [row[:start] + row[stop:] for row in request[key]] for key in _tables(request)
    }


def _without_clusters(request: Message, start: int, stop: int) -> Message:
    smaller = request | {"k": request["k"] - (stop - start)}
    if "modes" in request:
        smaller["modes"] = request["modes"][:start] + request["modes"][stop:]
    return smaller


def _simpler(request: Message) -> Iterator[Message]:
    """Steps that single removals miss: a row with a cluster, two rows, or a lesser value."""
    rows = request["rows"]
    if len(rows) * len(rows[0]) > _MAX_CELLS_TO_TIDY:
        return
    for i in range(len(rows)):
        fewer = _without_rows(request, i, i + 1)
        yield from (_without_clusters(fewer, l, l + 1) for l in range(request["k"]))
        if len(rows) <= 12:
            yield from (_without_rows(fewer, h, h + 1) for h in range(i))
    for i, j in product(range(len(rows)), range(len(rows[0]))):
        least = min(row[j] for row in rows)
        if rows[i][j] != least:
            changed = [*rows[i][:j], least, *rows[i][j + 1 :]]
            yield request | {"rows": [*rows[:i], changed, *rows[i + 1 :]]}


def _renamed(request: Message) -> Message:
    """The same request in the letters a, b, c, which keep each column's order."""
    columns = zip(*(row for key in _tables(request) for row in request[key]), strict=True)
    domains = [sorted(set(column)) for column in columns]
    if max(map(len, domains)) > 26 or not isinstance(domains[0][0], str):
        return request
    return request | {
        key: [[chr(97 + domains[j].index(a)) for j, a in enumerate(row)] for row in request[key]]
        for key in _tables(request)
    }


def _tables(request: Message) -> list[str]:
    return [key for key in ("rows", "modes") if key in request]
