"""Say what a shrunk input shows about its bug: its size, its values, or an edge case."""

from collections.abc import Callable, Iterator
from itertools import chain
from string import ascii_lowercase

from refkmodes.oracle.cases.case import Message, Shape
from refkmodes.oracle.conformance.reference import Reference
from refkmodes.oracle.conformance.shrink.request import change_rows_and_modes, has_codes

# A bug that has nothing to do with size shrinks to fewer rows or columns than this. With one
# cluster there is no loop to set up, so it shrinks further.
_MIN_TELLING_SIZE = 30
_MIN_TELLING_SIZE_FOR_ONE_CLUSTER = 8


def describe_size_clue(shape: Shape) -> str | None:
    """Return a hint if a shrunk input is still large and its size is near a round number.

    >>> print(describe_size_clue(Shape(row_count=2, column_count=257, k=1)))
    Shrinking ended at 257 columns. Look for a block size or a type's limit near 256.
    """
    threshold = _MIN_TELLING_SIZE_FOR_ONE_CLUSTER if shape.k == 1 else _MIN_TELLING_SIZE
    # The clusters come first, because many clusters need as many rows.
    sizes = {"clusters": shape.k, "columns": shape.column_count, "rows": shape.row_count}
    for noun, size in sizes.items():
        if size >= threshold and (limit := _find_round_number_near(size)):
            return (
                f"Shrinking ended at {size:,} {noun}. "
                f"Look for a block size or a type's limit near {limit:,}."
            )
    return None


def _find_round_number_near(size: int) -> int | None:
    """Return a power of two, or a number such as 100 or 5,000, that is within a few of `size`."""
    for number in (size, size - 1, size + 1, size - 2, size - 3):
        is_power_of_two = number.bit_count() == 1
        is_round_decimal = number % 50 == 0 and len(str(number).rstrip("0")) == 1
        if is_power_of_two or is_round_decimal:
            return number
    return None


def describe_edge_cases(reference: Reference) -> Iterator[str]:
    """Yield a hint for each edge case of a valid request, since code often crashes on those.

    `reference` holds the request, and our own correct run of it.
    """
    meets_empty_cluster = reference.default_result.open_choices.empty > 0
    if meets_empty_cluster:
        yield "A cluster becomes empty in a correct run on this input."
    columns = list(zip(*reference.request["rows"], strict=True))
    for mode in reference.request.get("modes", []):
        if any(value not in column for value, column in zip(mode, columns, strict=True)):
            yield "A starting mode holds a value that no row has in that column."
            return


def describe_value_clue(request: Message, passes: Callable[[Message], bool]) -> str | None:
    """Return a hint if a failing request passes once its text values are renamed, or else None.

    Both renamings keep the equality and the order of the values in each column, so they cannot
    change a correct result. `passes` sends a request, and returns whether its reply is right.
    """
    values = sorted(set(chain(*request["rows"], *request.get("modes", []))))
    if has_codes(request) or len(values) > len(ascii_lowercase):
        return None
    letters = dict(zip(values, ascii_lowercase, strict=False))
    in_letters = change_rows_and_modes(request, lambda row: [letters[value] for value in row])
    if in_letters != request and passes(in_letters):
        return (
            "It passes when the values are renamed a, b, c, ... So look at how such values are "
            "parsed, stored, hashed or compared."
        )

    def add_column_index(row: list[str]) -> list[str]:
        return [f"{letter}{index}" for index, letter in enumerate(row)]

    has_several_columns = len(request["rows"][0]) > 1
    if has_several_columns and passes(change_rows_and_modes(in_letters, add_column_index)):
        return (
            "It passes when no two columns share a value. So look for a count or a code that "
            "is shared between columns."
        )
    return None
