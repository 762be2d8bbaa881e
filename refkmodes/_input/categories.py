"""Which values are one category, and how categories are ordered (the spec's ORDER clause).

A category is a set of values that count as the same, such as 1 and 1.0, or None and NaN.

The order settles ties between equally frequent values. It is: missing, then numbers by size, then
text by code point, then other values by the name of their type and their own order.
"""

from collections.abc import Hashable, Iterable
from enum import Enum
from numbers import Complex, Number, Real
from typing import Any

from refkmodes._input.times import TimeKey, time_key

# The groups of values, in ascending order. A sort key starts with one of these.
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
    if type(value) in _PLAIN_TYPES:  # a shortcut for str, int, float and bool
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
    """Return one value for each category, in sorted order, and each value's index in that list.

    A category is represented by the first of its values.

    >>> rank_values(["tea", None, float("nan"), "tea"])
    ([None, 'tea'], {'tea': 1, None: 0, nan: 0})
    """
    distinct_values = dict.fromkeys(values)
    value_types = set(map(type, distinct_values))
    if value_types == {str} or value_types == {int}:
        # In this common case each value is a category of its own, which is much quicker.
        sorted_values = sorted(distinct_values)
        return sorted_values, _index_by_item(sorted_values)

    key_by_value = {value: category_of(value) for value in distinct_values}  # one key per category
    first_value_by_key: dict[Hashable, Any] = {}
    for value, key in key_by_value.items():
        first_value_by_key.setdefault(key, value)
    sorted_keys = _sort_categories(first_value_by_key)
    sorted_values = [first_value_by_key[key] for key in sorted_keys]
    index_by_key = _index_by_item(sorted_keys)
    return sorted_values, {value: index_by_key[key] for value, key in key_by_value.items()}


def _index_by_item(items: list[Any]) -> dict[Any, int]:
    """Return the index of each of these distinct items."""
    return dict(zip(items, range(len(items)), strict=True))


def _sort_categories(value_by_key: dict[Any, Any]) -> list[Any]:
    """Return the keys of the categories in ascending order.

    `value_by_key` maps the key that identifies a category to one of the values in it. Missing
    values have the key None, times have a `TimeKey`, and most other values are their own key.

    >>> _sort_categories({"tea": "tea", 7: 7, None: float("nan")})
    [None, 7, 'tea']
    """
    present_keys = [key for key in value_by_key if key is not None]
    key_types = set(map(type, present_keys))
    if len(key_types) == 1 and key_types <= {str, int, float, TimeKey}:
        # The keys' own `<` gives the right order here, and is much quicker.
        missing_keys = [None] if None in value_by_key else []
        return missing_keys + sorted(present_keys)
    try:
        return sorted(
            value_by_key, key=lambda key: _sort_key(value_by_key[key], compare_unknown_types=True)
        )
    except TypeError:  # some type has no `<`, so values of unknown types stay in order of arrival
        return sorted(
            value_by_key, key=lambda key: _sort_key(value_by_key[key], compare_unknown_types=False)
        )


def _sort_key(value: Any, *, compare_unknown_types: bool) -> tuple[Any, ...]:
    """Return a tuple that sorts missing values first, then numbers, then text, then the rest.

    Its first item is the group, from _MISSING to _OTHER, and the others order that group:

        None      (_MISSING,)
        3         (_NUMBER, 3, 0), with the real and the imaginary part
        "tea"     (_TEXT, "tea")
        b"tea"    (_OTHER, "bytes", "builtins", b"tea"), with the type, its module and the value

    `compare_unknown_types` matters only in the last group: False makes all the values of an
    unfamiliar type tie, which is needed if that type has no `<`.
    """
    if type(value) is int:  # a shortcut for the commonest case
        return (_NUMBER, value, 0)
    value = _unwrap_arrow_scalar(value)
    if is_missing(value):
        return (_MISSING,)
    time = time_key(value)
    if time is not None:  # tested before numbers, because numpy's durations are also integers
        # A time of any library sorts as if it had the matching type from Python's module datetime.
        return (_OTHER, time.kind, "datetime", time.amount)
    if _is_numpy_number(value):
        value = value.item()  # the same number in Python's own type
    if isinstance(value, Complex) and not isinstance(value, Real):
        return (_NUMBER, value.real, value.imag)
    if isinstance(value, Number):
        return (_NUMBER, value, 0)
    if isinstance(value, str):
        return (_TEXT, value)
    return _other_sort_key(value, compare_unknown_types=compare_unknown_types)


def _other_sort_key(value: Any, *, compare_unknown_types: bool) -> tuple[Any, ...]:
    """Return the sort key of a value in the last group, _OTHER, such as a tuple or an enum member.

    The key is (_OTHER, name of the type, module of the type, order within the type). Within a type,
    enum members go by their value, and tuples and frozen sets by their items. Values of any other
    type go by their own `<` if `compare_unknown_types` is true, and otherwise all tie.
    """
    order_within_type: Any
    if isinstance(value, Enum):
        order_within_type = _sort_key(value.value, compare_unknown_types=compare_unknown_types)
    elif isinstance(value, tuple | frozenset):
        item_keys = [_sort_key(item, compare_unknown_types=compare_unknown_types) for item in value]
        order_within_type = item_keys if isinstance(value, tuple) else sorted(item_keys)
    elif compare_unknown_types:
        order_within_type = value
    else:
        order_within_type = 0  # the same for every value
    return (_OTHER, type(value).__name__, type(value).__module__, order_within_type)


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
