"""Notice columns of new rows in which no value was seen before, for `predict` to warn of.

Such a column mismatches every mode, so it has no say in the labels. The usual causes are numbers
that were read as text, and columns in the wrong order.
"""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any

from refkmodes._input.categories import category_of, kind_of
from refkmodes._input.names import describe_columns
from refkmodes.errors import short_repr, warn

# With fewer rows than this, a column in which nothing matches may well be chance.
MANY_ROWS = 8


def warn_of_unseen_columns(
    column_values: Sequence[Sequence[Any]],
    column_names: Sequence[Hashable] | None,
    modes: Sequence[Sequence[Any]],
    domains: Sequence[Sequence[Any]] | None,
) -> None:
    """Issue one warning if columns of new rows seem not to be the ones that were clustered.

    Args:
        column_values: The new rows, by column.
        column_names: The names by which the warning calls the columns, or None.
        modes: The cluster centres. Their values are used only if `domains` is None.
        domains: The distinct values of each clustered column. A pickle of version 0.1.0 has None.
    """
    if domains is None:
        # The modes hold few of the data's values, so only a change of type is suspicious.
        known_values: Sequence[Sequence[Any]] = list(zip(*modes, strict=True))
        suspect_indexes = _find_columns_of_changed_type(column_values, known_values)
    else:
        known_values = domains
        suspect_indexes = find_unseen_columns(column_values, known_values)
    if not suspect_indexes:
        return
    columns = describe_columns(suspect_indexes, column_names)
    example_index = suspect_indexes[0]
    explanation = explain_mismatch(column_values[example_index], known_values[example_index])
    warn(f"No value of {columns} was in the data that was fitted, {explanation}")


def find_unseen_columns(
    column_values: Sequence[Sequence[Any]],
    known_values: Sequence[Sequence[Any]],
    *,
    report_total_mismatch: bool = False,
) -> list[int]:
    """Return the indexes of the columns that deserve a warning because all their cells are new.

    For each column, `column_values` has the new cells and `known_values` those seen before. In a
    few rows, an all-new column may be chance. So it is reported only if there are many rows, if
    its type has changed, or, with `report_total_mismatch`, if every column is all new.

    In one row, a new drink may be chance, but text in a column of numbers is not:

    >>> find_unseen_columns([["water"], ["1"]], known_values=[["tea", "cola"], [1, 2]])
    [1]
    """
    row_count = len(column_values[0])
    if row_count == 0:
        return []
    pairs = enumerate(zip(column_values, known_values, strict=True))
    all_new_indexes = [index for index, (cells, known) in pairs if _are_all_new(cells, known)]
    is_total_mismatch = len(all_new_indexes) == len(column_values)
    if row_count >= MANY_ROWS or (report_total_mismatch and is_total_mismatch):
        return all_new_indexes
    return [
        index
        for index in all_new_indexes
        if _types_differ(column_values[index], known_values[index])
    ]


def explain_mismatch(cells: Sequence[Any], known_values: Sequence[Any]) -> str:
    """Return the end of a warning on a column whose `cells` are all absent from its `known_values`.

    The text quotes one example of each, and names the likely cause: different types, or else
    different spelling. The caller writes the opening, which differs between Python and the command.

    >>> print("No value of column 'age' was seen,", explain_mismatch(["1", "2"], [1, 2]))
    ... # doctest: +NORMALIZE_WHITESPACE
    No value of column 'age' was seen, so each is a mismatch: '1' is not 1, for one.
    Check the types and the columns' order.
    """
    cell = short_repr(_pick_example(cells))
    known_value = short_repr(_pick_example(known_values))
    likely_cause = "types" if _types_differ(cells, known_values) else "values' spelling"
    return (
        f"so each is a mismatch: {cell} is not {known_value}, for one. "
        f"Check the {likely_cause} and the columns' order."
    )


def _find_columns_of_changed_type(
    column_values: Sequence[Sequence[Any]], known_values: Sequence[Sequence[Any]]
) -> list[int]:
    """Return the indexes of the columns whose cells are all new, and of another type than before.

    For each column, `column_values` has the new cells and `known_values` those seen before.
    """
    return [
        index
        for index, (cells, known) in enumerate(zip(column_values, known_values, strict=True))
        if _are_all_new(cells, known) and _types_differ(cells, known)
    ]


def _types_differ(cells: Iterable[Any], known_values: Iterable[Any]) -> bool:
    """Return whether the two sides share no kind of value, as numbers and text do not.

    Missing values have no kind, so a side that has nothing else does not differ.
    """
    new_kinds = _find_kinds(cells)
    known_kinds = _find_kinds(known_values)
    return bool(new_kinds and known_kinds) and new_kinds.isdisjoint(known_kinds)


def _find_kinds(values: Iterable[Any]) -> set[str]:
    """Return the kinds, such as "number" and "text", of the values that are not missing."""
    return {kind_of(value) for value in set(values) if category_of(value) is not None}


def _pick_example(values: Sequence[Any]) -> Any:
    """Return the first value that is not missing, or None if all are."""
    return next((value for value in values if category_of(value) is not None), None)


def _are_all_new(cells: Iterable[Any], known_values: Iterable[Any]) -> bool:
    """Return whether no cell is in the same category as any of the known values."""
    known = set(known_values)
    if not known.isdisjoint(cells):  # this usually ends at the first cell
        return False
    return set(map(category_of, known)).isdisjoint(map(category_of, cells))
