"""Match the columns of two tables by their names."""

from collections import Counter
from collections.abc import Hashable, Sequence

from refkmodes.errors import InputError, short_repr


def find_column_indexes(
    found_names: Sequence[Hashable], wanted_names: Sequence[Hashable], *, error_opening: str
) -> list[int]:
    """Return the index of each wanted name among the found names.

    Finding ["c", "a"] among ["a", "b", "c"] gives [2, 0]. Raises InputError if a wanted name is
    absent, with a message that starts with `error_opening` (such as "Row 3 lacks"), or if
    either side has it twice.
    """
    index_by_name = {name: index for index, name in enumerate(found_names)}
    found_counts = Counter(found_names)
    wanted_counts = Counter(wanted_names)
    for name in wanted_names:
        if name not in index_by_name:
            raise InputError(
                f"{error_opening} the column {short_repr(name)}: "
                f"found {short_repr(list(found_names))}."
            )
        if found_counts[name] > 1 or wanted_counts[name] > 1:
            raise InputError(
                f"Two columns are named {short_repr(name)}, so names cannot match them."
            )
    return [index_by_name[name] for name in wanted_names]


def names_allow_same_order(names: Sequence[Hashable], other_names: Sequence[Hashable]) -> bool:
    """Return whether two lists of names are equally long, and agree on where any shared name is.

    ["a", "_1"] and ["a", "b"] may be the same columns in the same order. ["b", "_1"] and
    ["a", "b"] may not, since they disagree on where "b" is.
    """
    if len(names) != len(other_names):
        return False
    index_by_name = {name: index for index, name in enumerate(names)}
    for index, name in enumerate(other_names):
        if name in index_by_name and index_by_name[name] != index:
            return False
    return True
