"""--split: turn "tick all that apply" answers into one yes/no column for each option.
The cell "bus;tram" lists the options bus and tram. A Split holds a column's separator and options.

For example:

    travel            travel: bus   travel: tram
    bus;tram    ->    yes           yes
    tram              no            yes
    (empty)           no            no
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence

from refkmodes.cli import limits
from refkmodes.cli.prepare.preparation import Preparation, Split
from refkmodes.cli.spellings import Merges, is_missing_marker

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


def plan_split(cells: Sequence[str], separator: str | None, *, merge_case: bool) -> Split:
    """Return the separator and the options of a column, in order of first appearance.

    If `separator` is None, it is detected. A cell that is only a missing marker, such as NA,
    brings no option. With `merge_case`, "Bus" and "bus" are one option, in its commonest spelling.
    """
    cell_counts = Counter(cells)
    separator = separator or find_separator(cell_counts)
    option_key = Merges(case=merge_case).key  # the same for all spellings of one option
    spelling_counts: dict[str, Counter[str]] = defaultdict(Counter)  # by option key
    for cell, cell_count in cell_counts.items():
        if is_missing_marker(cell):
            continue
        for spelling in split_answer(cell, separator):
            spelling_counts[option_key(spelling)][spelling] += cell_count
        if len(spelling_counts) > limits.MAX_COLUMNS:
            break  # these are enough for the caller to refuse

    options = [
        min(counts, key=lambda spelling: (-counts[spelling], spelling))  # the commonest
        for counts in spelling_counts.values()
    ]
    return Split(separator, options)


def check_split_limits(file_name: str, row_count: int, preparation: Preparation) -> None:
    """Raise InputError if the table would be too large after splitting, or its names too long.

    A split column's name is repeated for every option, so a long one takes much memory.
    """
    limits.check_split_size(file_name, row_count, preparation.attribute_count())
    length = sum(len(name) * len(split.options) for name, split in preparation.splits.items())
    subject = f"After --split, {file_name}"
    things = "characters in its column names"
    limits.check_limit(subject, length, things, limits.MAX_FILE_BYTES, limits.SPLIT_ADVICE)


def apply_split(
    cells: Sequence[str], split: Split, *, merge_case: bool
) -> tuple[list[list[str]], list[str]]:
    """Return one column of "yes" and "no" for each option of `split`, and the unknown options.

    >>> apply_split(["bus;taxi", "tram", "NA"], Split(";", ["bus", "tram"]), merge_case=False)
    ([['yes', 'no', 'no'], ['no', 'yes', 'no']], ['taxi'])

    A missing marker such as NA is not an unknown option. To bound the memory, no more than
    MAX_COLUMNS unknown options are collected.
    """
    option_key = Merges(case=merge_case).key
    column_values = [["no"] * len(cells) for _ in split.options]
    column_by_key = dict(zip(map(option_key, split.options), column_values, strict=True))
    unknown_options: dict[str, None] = {}  # a set that keeps its order
    for row_index, cell in enumerate(cells):
        for option in split_answer(cell, split.separator):
            column = column_by_key.get(option_key(option))
            if column is not None:
                column[row_index] = "yes"
            elif not is_missing_marker(cell) and len(unknown_options) < limits.MAX_COLUMNS:
                unknown_options[option] = None
    return column_values, list(unknown_options)
