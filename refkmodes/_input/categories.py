"""Which values are one category, and how categories are ordered (the spec's ORDER clause).

The order settles ties between equally frequent values. It is: missing, then numbers by size,
then text by code point, then other values by the name of their type and their own order.
"""

from collections.abc import Hashable, Iterable
from enum import Enum
from numbers import Complex, Number, Real
from typing import Any

from refkmodes._input.times import TimeKey, time_key

# The first item of a sort key.
_MISSING, _NUMBER, _TEXT, _OTHER = range(4)
# The commonest types, whose values need no conversion. This spares them the slower tests.
_PLAIN_TYPES = frozenset({str, int, float, bool})


def is_missing(value: Any) -> bool:
    """Return whether `value` is None, pandas' NA, or unequal to itself, as NaN and NaT are."""
    return value is None or type(value).__name__ == "NAType" or bool(value != value)


def category_of(value: Any) -> Any:
    """Return a key that is equal for two values exactly if they are one category.

    Most values are their own key. All missing values share the key None, and equal times share
    one whatever their library and unit. The same holds for the items of a tuple. An Arrow scalar
    counts as the Python value that it holds.
    """
    if type(value) in _PLAIN_TYPES:
        return None if is_missing(value) else value
    value = _unwrap_arrow_scalar(value)
    if is_missing(value):
        return None
    if (key := time_key(value)) is not None:
        return key
    if isinstance(value, tuple):
        return tuple(map(category_of, value))
    return value


def kind_of(value: Any) -> str:
    """Return a broad name for the type of a value, such as "number", "text" or "datetime".

    Values of different kinds are never one category.
    """
    category = category_of(value)
    if isinstance(category, TimeKey):
        return category.kind
    if isinstance(category, Number) or _is_numpy_number(category):
        return "number"
    if isinstance(category, str):
        return "text"
    if isinstance(category, bytes):
        return "bytes"
    return type(category).__name__


def rank_values(values: Iterable[Any]) -> tuple[list[Any], dict[Any, int]]:
    """Return the sorted categories of `values`, and the index of each value's category.

    Equal values are one category, and so are all missing values.
    A category is represented by the first of its values. For ["b", None, nan], the result is
    [None, "b"] and {"b": 1, None: 0, nan: 0}.
    """
    distinct_values = dict.fromkeys(values)
    if set(map(type, distinct_values)) in ({str}, {int}):  # the common case, and much quicker
        domain = sorted(distinct_values)
        return domain, dict(zip(domain, range(len(domain)), strict=True))

    category_by_value = {value: category_of(value) for value in distinct_values}
    first_value_by_category: dict[Hashable, Any] = {}
    for value, category in category_by_value.items():
        first_value_by_category.setdefault(category, value)
    categories = _sort_categories(first_value_by_category)
    domain = [first_value_by_category[category] for category in categories]
    rank_by_category = {category: rank for rank, category in enumerate(categories)}
    rank_by_value = {
        value: rank_by_category[category] for value, category in category_by_value.items()
    }
    return domain, rank_by_value


def _sort_categories(value_by_category: dict[Any, Any]) -> list[Any]:
    """Return the keys of `value_by_category` in the ascending order of their values.

    Each key is a category, and its value is one of the caller's values in that category. The
    missing category, None, comes first.
    """
    present = [category for category in value_by_category if category is not None]
    if set(map(type, present)) in ({TimeKey}, {str}, {int}, {float}):
        # Categories that are all of one of these types sort by themselves, which is much quicker.
        missing = [None] if None in value_by_category else []
        return [*missing, *sorted(present)]
    try:
        return _sort_by_value(value_by_category, compare_unknown_types=True)
    except TypeError:  # some type has no `<`, so values of unknown types stay in order of arrival
        return _sort_by_value(value_by_category, compare_unknown_types=False)


def _sort_by_value(value_by_category: dict[Any, Any], *, compare_unknown_types: bool) -> list[Any]:
    """Return the dict's keys, sorted by the `_sort_key` of their values."""

    def sort_key_of(category: Any) -> tuple[Any, ...]:
        return _sort_key(value_by_category[category], compare_unknown_types=compare_unknown_types)

    return sorted(value_by_category, key=sort_key_of)


def _sort_key(value: Any, *, compare_unknown_types: bool) -> tuple[Any, ...]:
    """Return a key that sorts missing values first, then numbers, then text, then the rest.

    The keys are (_MISSING,), (_NUMBER, real part, imaginary part), (_TEXT, text) and (_OTHER,
    name of the type, its module, order within the type). `compare_unknown_types` says whether
    a type with no rule here, such as a class of the caller's, is ordered by its own `<`.
    """
    if type(value) is int:  # the commonest item of a tuple is spared the slower tests
        return (_NUMBER, value, 0)
    value = _unwrap_arrow_scalar(value)
    if is_missing(value):
        return (_MISSING,)
    if (time := time_key(value)) is not None:
        # The times of every library sort as if they were types of Python's module `datetime`.
        return (_OTHER, time.kind, "datetime", time.amount)
    if _is_numpy_number(value):
        value = value.item()
    if isinstance(value, Complex) and not isinstance(value, Real):
        return (_NUMBER, value.real, value.imag)
    if isinstance(value, Number):
        return (_NUMBER, value, 0)
    if isinstance(value, str):
        return (_TEXT, value)
    return _other_sort_key(value, compare_unknown_types=compare_unknown_types)


def _other_sort_key(value: Any, *, compare_unknown_types: bool) -> tuple[Any, ...]:
    """Return the sort key of a value that is not missing, and is no number, text or time.

    Such values are grouped by type. Within a type, enums go by their value, and tuples and frozen
    sets by their items. Any other type uses its own `<` if `compare_unknown_types` is true, and
    otherwise all its values get the same key.
    """
    type_key = (_OTHER, type(value).__name__, type(value).__module__)
    if isinstance(value, Enum):
        return (*type_key, _sort_key(value.value, compare_unknown_types=compare_unknown_types))
    if isinstance(value, tuple | frozenset):
        item_keys = [_sort_key(item, compare_unknown_types=compare_unknown_types) for item in value]
        if isinstance(value, frozenset):
            item_keys.sort()
        return (*type_key, item_keys)
    return (*type_key, value) if compare_unknown_types else type_key


def _unwrap_arrow_scalar(value: Any) -> Any:
    """Return the Python value inside an Arrow scalar, and any other value as it is."""
    if not hasattr(value, "as_py"):
        return value
    from refkmodes._input.arrow import read_arrow_scalar  # here, so that the command starts quickly

    return read_arrow_scalar(value)


def _is_numpy_number(value: Any) -> bool:
    """Return whether `value` is a numpy bool, integer or float."""
    dtype = getattr(value, "dtype", None)
    return getattr(dtype, "kind", None) in ("b", "i", "u", "f")
