"""Say what a shrunk request, the smallest that was found to fail, shows about its bug: that its
size matters, or the spelling of its values, or an edge case.
"""

from collections.abc import Callable, Iterator
from itertools import chain
from string import ascii_lowercase

from refkmodes.oracle.cases.case import Message, Shape
from refkmodes.oracle.conformance.reference import Reference
from refkmodes.oracle.conformance.results import Failure
from refkmodes.oracle.conformance.values import change_rows_and_modes, has_codes, has_unseen_value

# A bug that has nothing to do with size shrinks to fewer rows or columns than this. With one
# cluster no row has to move, so it shrinks further.
_MIN_SUSPICIOUS_SIZE = 30
_MIN_SUSPICIOUS_SIZE_FOR_ONE_CLUSTER = 8


def describe_size_clue(shape: Shape) -> str | None:
    """Return a hint if a shrunk input is still large and its size is near a round number.

    >>> print(describe_size_clue(Shape(row_count=2, column_count=257, k=1)))
    Shrinking ended at 257 columns. Look for a block size or a type's limit near 256.
    """
    threshold = _MIN_SUSPICIOUS_SIZE_FOR_ONE_CLUSTER if shape.k == 1 else _MIN_SUSPICIOUS_SIZE
    # The clusters come before the rows: a bug at 256 clusters also keeps 256 rows, to fill them.
    sizes = {"clusters": shape.k, "columns": shape.column_count, "rows": shape.row_count}
    for noun, size in sizes.items():
        if size >= threshold and (limit := _find_round_number_near(size)):
            return (
                f"Shrinking ended at {size:,} {noun}. "
                f"Look for a block size or a type's limit near {limit:,}."
            )
    return None


def _find_round_number_near(size: int) -> int | None:
    """Return the round number, such as 256 or 1000, that may be the limit behind a bug, or None.

    A bug at the limit 256 shrinks to a size from 255 to 259. So the limit lies between `size - 3`
    and `size + 1`.

    >>> [_find_round_number_near(size) for size in (254, 255, 259, 260)]
    [None, 256, 256, None]
    """
    nearest_first = (size, size - 1, size + 1, size - 2, size - 3)
    return next(filter(_is_round, nearest_first), None)


def _is_round(number: int) -> bool:
    """Return whether a number is a power of two, 50, or a digit followed by at least two zeros."""
    is_power_of_two = number.bit_count() == 1
    digits_before_the_zeros = str(number).rstrip("0")
    is_round_decimal = number >= 100 and len(digits_before_the_zeros) == 1
    return is_power_of_two or number == 50 or is_round_decimal


def describe_edge_cases(failure: Failure) -> Iterator[str]:
    """Yield a hint for each edge case of a valid request that may have led to this failure.

    The edge cases are an empty cluster, and a starting value that no row has. Only a crash, an
    error (INPUT), a wrong end of the loop (LOOP), or a legal result that differs from the
    reference's gets these hints.
    """
    request = failure.request
    may_come_from_edge_case = (
        failure.crashed or failure.clause in ("INPUT", "LOOP") or failure.is_legal_but_inexact
    )
    if request is None or not may_come_from_edge_case:
        return
    if Reference(request).meets_empty_cluster:
        yield "A cluster becomes empty in a correct run on this input."
    if has_unseen_value(request.get("modes", []), request["rows"]):
        yield "A starting mode holds a value that no row has in that column."


def describe_value_clue(request: Message, passes: Callable[[Message], bool]) -> str | None:
    """Return a hint if a failing request passes once its text values are renamed, or else None.

    A row such as ["no", "no", "yes"] is tried as ["a", "a", "b"], and then with its column indexes
    appended, as ["a0", "a1", "b2"]. Both renamings keep the order of a column's values, so ties are
    broken as before. `passes` sends a request, and returns whether its reply is right.
    """
    if has_codes(request):
        return None  # The values are integers.
    values = sorted(set(chain(*request["rows"], *request.get("modes", []))))
    if len(values) > len(ascii_lowercase):
        return None  # There are too few letters for them.
    letters = dict(zip(values, ascii_lowercase, strict=False))
    in_letters = change_rows_and_modes(request, lambda row: [letters[value] for value in row])
    if in_letters != request and passes(in_letters):
        return (
            "It passes when the values are renamed a, b, c, ... So look at how such values are "
            "parsed, stored, hashed or compared."
        )
    has_several_columns = len(request["rows"][0]) > 1
    if has_several_columns and passes(change_rows_and_modes(in_letters, _append_column_indexes)):
        return (
            "It passes when no two columns share a value. So look for a count or a code that "
            "is shared between columns."
        )
    return None


def _append_column_indexes(row: list[str]) -> list[str]:
    return [f"{value}{index}" for index, value in enumerate(row)]
