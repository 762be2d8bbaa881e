"""--split: turn "tick all that apply" answers into one yes/no column for each option.

A column "travel" with the options bus and tram becomes the columns "travel: bus" and
"travel: tram". The answer "bus;tram" has "yes" in both, and an empty answer has "no" in both.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence

from refkmodes.cli import limits
from refkmodes.cli.prepare.preparation import Preparation, Split
from refkmodes.cli.spellings import is_missing_marker

_SEPARATORS = (";", "|", ",")  # in this order, since an option may well contain a comma


def find_separator(cells: Collection[str]) -> str:
    """Return the first of ";", "|" and "," that occurs in any cell, or else a space."""
    for separator in _SEPARATORS:
        if any(separator in cell for cell in cells):
            return separator
    return " "


def split_answer(cell: str, separator: str) -> list[str]:
    """Return the options that a cell lists: "bus; tram;" gives ["bus", "tram"]."""
    parts = cell.split() if separator == " " else cell.split(separator)
    return [option for option in map(str.strip, parts) if option]


def list_options(cells: Sequence[str], separator: str, *, merge_case: bool) -> list[str]:
    """Return the options that a column's cells list, in order of first appearance.

    With `merge_case`, "Bus" and "bus" are one option, in its commonest spelling. A cell that is
    only a missing marker, such as NA, brings no option.

    >>> list_options(["Bus;tram", "NA", "bus", "car;bus"], ";", merge_case=True)
    ['bus', 'tram', 'car']

    The search stops once there are over MAX_COLUMNS options, since no table may have so many.
    """
    spelling_counts_by_option: dict[str, Counter[str]] = defaultdict(Counter)
    for cell, cell_count in Counter(cells).items():
        if is_missing_marker(cell):
            continue
        for spelling in split_answer(cell, separator):
            option = spelling.casefold() if merge_case else spelling
            spelling_counts_by_option[option][spelling] += cell_count
        if len(spelling_counts_by_option) > limits.MAX_COLUMNS:
            break
    return [_commonest_spelling(counts) for counts in spelling_counts_by_option.values()]


def _commonest_spelling(counts: Counter[str]) -> str:
    """Return the spelling with the highest count. A tie goes to the one that sorts first."""
    return min(counts, key=lambda spelling: (-counts[spelling], spelling))


def check_split_limits(file_name: str, row_count: int, preparation: Preparation) -> None:
    """Raise InputError if the table would be too large after splitting, or its names too long.

    A split column's name is repeated for every option, so a long one takes much memory.
    """
    limits.check_split_size(file_name, row_count, preparation.attribute_count())
    length = sum(len(name) * len(split.options) for name, split in preparation.splits.items())
    limits.check_limit(
        subject=f"After --split, {file_name}",
        count=length,
        things="characters in its column names",
        limit=limits.MAX_FILE_BYTES,  # as much as the names in a file can take
        advice=limits.SPLIT_ADVICE,
    )


def apply_split(
    cells: Sequence[str], split: Split, *, merge_case: bool
) -> tuple[list[list[str]], list[str]]:
    """Return one column of "yes" and "no" for each option of `split`, and the unknown options.

    >>> apply_split(["bus;taxi", "tram", "NA"], Split(";", ["bus", "tram"]), merge_case=False)
    ([['yes', 'no', 'no'], ['no', 'yes', 'no']], ['taxi'])

    With `merge_case`, "Bus" counts as the option "bus". A missing marker such as NA is not an
    unknown option. To bound the memory, no more than MAX_COLUMNS unknown options are collected.
    """
    keys = [option.casefold() if merge_case else option for option in split.options]
    column_values = [["no"] * len(cells) for _ in split.options]
    column_by_key = dict(zip(keys, column_values, strict=True))
    unknown_options: dict[str, None] = {}  # a set that keeps its order
    for row_index, cell in enumerate(cells):
        for option in split_answer(cell, split.separator):
            column = column_by_key.get(option.casefold() if merge_case else option)
            if column is not None:
                column[row_index] = "yes"
            elif not is_missing_marker(cell) and len(unknown_options) < limits.MAX_COLUMNS:
                unknown_options[option] = None
    return column_values, list(unknown_options)
