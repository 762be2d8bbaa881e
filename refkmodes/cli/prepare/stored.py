"""Store a Preparation in a result's JSON, and read it back. Later releases must read this form.

A Preparation says which columns are clustered, which are binned (numbers become ranges, at cut
points), and which are split (answers such as "bus;tram" become a yes/no column for each option).

For example:

    {"columns": ["age", "travel"], "merge_case": false, "merge_missing": false, "max_blank": 50,
     "bins": {"age": {"cut_points": ["35", "52"], "decimal_mark": null, "unit": ""}},
     "splits": {"travel": {"separator": ";", "options": ["bus", "tram"]}}}

Cut points are text, spelled as in the file, so that they stay exact.
"""

from collections.abc import Callable
from itertools import pairwise
from typing import Any

from refkmodes.cli.prepare.preparation import Bins, Preparation, Split
from refkmodes.cli.spellings import Merges
from refkmodes.errors import InputError, short_repr


def preparation_to_json(preparation: Preparation) -> dict[str, Any]:
    """Return, as a JSON object, all that is needed to prepare another file's columns alike.

    The --class column is left out, since it is not clustered.
    """
    return {
        "columns": list(preparation.source_names),
        "merge_case": preparation.merges.case,  # whether "Red" counts as "red"
        "merge_missing": preparation.merges.missing,  # whether "NA" counts as ""
        "max_blank": preparation.max_blank,  # the greatest percentage of empty cells in a kept row
        "bins": {name: bins._asdict() for name, bins in preparation.bins.items()},
        "splits": {name: split._asdict() for name, split in preparation.splits.items()},
    }


def preparation_from_json(document: object) -> Preparation:
    """Rebuild a preparation from the parsed JSON that `preparation_to_json` gave.

    The file may have been edited, so this raises InputError if any field is absent or invalid.
    """
    source_names = _get_valid_field(document, "columns")
    merges = Merges(
        case=_get_valid_field(document, "merge_case"),
        missing=_get_valid_field(document, "merge_missing"),
    )
    stored_bins = _get_valid_field(document, "bins")  # by column name
    stored_splits = _get_valid_field(document, "splits")  # by column name
    _check_known_and_used_once([*stored_bins, *stored_splits], source_names)
    return Preparation(
        source_names=source_names,
        merges=merges,
        bins={name: _read_bins(stored) for name, stored in stored_bins.items()},
        splits={name: _read_split(stored, merges) for name, stored in stored_splits.items()},
        max_blank=_get_valid_field(document, "max_blank"),
    )


def _check_known_and_used_once(binned_and_split_names: list[str], column_names: list[str]) -> None:
    """Raise InputError if a binned or split column is not in `column_names`, or is named twice."""
    unused_names = set(column_names)
    for name in binned_and_split_names:
        if name not in unused_names:
            raise InputError(
                f"the preparation bins or splits {short_repr(name)}, which must be one of its "
                '"columns", and cannot be both binned and split.'
            )
        unused_names.remove(name)


def _read_bins(stored: object) -> Bins:
    """Rebuild the bins of one column from their JSON object, or raise InputError if it is invalid.

    A valid one is {"cut_points": ["$1.50", "$4"], "decimal_mark": ".", "unit": "$"}.
    """
    decimal_mark = _get_valid_field(stored, "decimal_mark")
    cut_points = _get_valid_field(stored, "cut_points")
    # The mark is null if the file did not show it. The cut points must then be valid with both.
    possible_marks = [decimal_mark] if decimal_mark else [".", ","]
    if not all(_are_ascending_numbers(cut_points, mark) for mark in possible_marks):
        raise InputError(
            '"cut_points" of the preparation must be numbers in ascending order, not '
            f"{short_repr(cut_points)}."
        )
    return Bins(cut_points, decimal_mark, unit=_get_valid_field(stored, "unit"))


def _are_ascending_numbers(texts: list[str], decimal_mark: str) -> bool:
    """Tell whether each text is a number with this decimal mark, and above the one before it."""
    # Imported here, so that a result without bins opens faster.
    from refkmodes.cli.prepare.numbers import parse_number

    parsed = [parse_number(text, decimal_mark) for text in texts]
    numbers = [number for number in parsed if number is not None]
    return len(numbers) == len(texts) and all(low < high for low, high in pairwise(numbers))


def _read_split(stored: object, merges: Merges) -> Split:
    """Rebuild the split of one column from its JSON object, or raise InputError if it is invalid.

    A valid one is {"separator": ";", "options": ["bus", "tram"]}. If `merges.case` is set
    (--merge-case), "Bus" and "bus" are one option, so they cannot both be listed.
    """
    separator = _get_valid_field(stored, "separator")
    options = _get_valid_field(stored, "options")
    options_without_case = {option.casefold() for option in options}
    if merges.case and len(options_without_case) < len(options):
        raise InputError(
            '"options" of the preparation must differ by more than case, since it merges case.'
        )
    return Split(separator, options)


def _get_valid_field(stored: object, key: str) -> Any:
    """Return `stored[key]`, or raise InputError if it is absent or breaks the rule for that key."""
    if not isinstance(stored, dict) or key not in stored:
        raise InputError(
            f'the preparation needs an object with "{key}" where it has {short_repr(stored)}.'
        )
    expected, is_valid = _RULE_BY_KEY[key]
    if not is_valid(stored[key]):
        raise InputError(
            f'"{key}" of the preparation must be {expected}, not {short_repr(stored[key])}.'
        )
    return stored[key]


def _is_list_of_distinct_texts(value: object) -> bool:
    """Tell whether a value is a list of one or more different texts, none of them empty."""
    if not isinstance(value, list) or not all(isinstance(item, str) and item for item in value):
        return False
    return 0 < len(value) == len(set(value))


def _is_percentage(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and 0 <= value <= 100


# For each key, a description of its valid values and a test for them.
_RULE_BY_KEY: dict[str, tuple[str, Callable[[object], bool]]] = {
    "columns": ("a list of different names", _is_list_of_distinct_texts),
    "merge_case": ("true or false", lambda value: isinstance(value, bool)),
    "merge_missing": ("true or false", lambda value: isinstance(value, bool)),
    "max_blank": ("null or from 0 to 100", lambda value: value is None or _is_percentage(value)),
    "bins": ("an object", lambda value: isinstance(value, dict)),
    "cut_points": ("a list of numbers as text", _is_list_of_distinct_texts),
    "decimal_mark": ('".", "," or null', lambda value: value in (".", ",", None)),
    "unit": ("text", lambda value: isinstance(value, str)),
    "splits": ("an object", lambda value: isinstance(value, dict)),
    "separator": ("text that is not empty", lambda value: isinstance(value, str) and value != ""),
    "options": ("a list of different names", _is_list_of_distinct_texts),
}
