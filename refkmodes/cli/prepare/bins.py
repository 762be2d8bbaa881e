"""--bins: replace the numbers of a column by a few ranges that hold about equally many. Bins are
planned for one file (the clustered file), and `predict` may apply them to another. A column's
`numbers_by_mark[mark][cell]` is a cell's number, for each decimal mark ("." or ",") that fits.

A cut point is the number at which a range starts. With the cut points 35 and 52, the ranges are
"under 35", "35 to under 52" and "52 and over".
"""

from bisect import bisect_left, bisect_right
from collections.abc import Mapping, Sequence
from decimal import Decimal
from itertools import pairwise
from typing import cast

from refkmodes.cli.prepare.numbers import MARK_NAMES, NumberColumn, parse_number
from refkmodes.cli.prepare.preparation import Bins
from refkmodes.errors import InputError, short_repr


def plan_bins(column: NumberColumn, row_indexes: Sequence[int], bin_count: int) -> Bins | None:
    """Return the bins of a column, or None if it has at most `bin_count` distinct numbers.

    Only the rows at `row_indexes` count. Each cut point is spelled as in the first cell that holds
    it. Raises InputError if the order of the numbers depends on a decimal mark that is unknown.
    """
    # A column that needs no bins with either decimal mark must not fail for want of that mark.
    distinct_counts = [len(set(numbers.values())) for numbers in column.numbers_by_mark.values()]
    if max(distinct_counts) <= bin_count:
        return None

    decimal_mark = choose_decimal_mark(column)  # None if either mark gives the same bins
    number_by_cell = column.numbers_by_mark[decimal_mark or "."]
    cells = map(column.cells.__getitem__, row_indexes)
    sorted_numbers = sorted(number_by_cell[cell] for cell in cells if cell in number_by_cell)
    if len(set(sorted_numbers)) <= bin_count:
        return None

    first_cell_by_number: dict[Decimal, str] = {}
    for cell, number in number_by_cell.items():
        first_cell_by_number.setdefault(number, cell)
    cut_points = [first_cell_by_number[cut] for cut in find_cut_points(sorted_numbers, bin_count)]
    return Bins(cut_points, decimal_mark, column.unit)


def choose_decimal_mark(column: NumberColumn) -> str | None:
    """Return the decimal mark that a column needs, or else the one that the rest of its file does.

    Returns None if the mark does not matter: the numbers are the same with both (12 and 340), or
    the file shows no mark but their order is the same (1,250 and 3,400). Raises InputError if the
    file shows no mark and the order depends on it (1,250 and 950).
    """
    if column.only_fitting_mark is not None:
        return column.only_fitting_mark
    ambiguous_cell = column.find_ambiguous_cell()
    if ambiguous_cell is None:
        return None
    if column.reader.file_decimal_mark is not None:
        return column.reader.file_decimal_mark
    if _rank_cells(column.numbers_by_mark["."]) != _rank_cells(column.numbers_by_mark[","]):
        raise InputError(
            f"{column.describe_ambiguity(ambiguous_cell)} Nothing in the file settles which is "
            "meant. Save the column without thousands separators, or with more or fewer than "
            "three decimals."
        )
    return None


def find_cut_points(sorted_numbers: Sequence[Decimal], bin_count: int) -> list[Decimal]:
    """Return the numbers at which the second and later of at most `bin_count` ranges start.

    Each cut is made as near as possible to where it would give equal parts, but never between equal
    numbers. A tie goes to the earlier place, and cuts that coincide count once. At least two of the
    numbers must differ.

    For example, nine numbers in three bins are cut as 1 1 1 1 | 2 3 | 4 5 5, which gives [2, 4].
    """
    total = len(sorted_numbers)
    allowed_indexes = [
        index for index in range(1, total) if sorted_numbers[index] != sorted_numbers[index - 1]
    ]
    ideal_indexes = [part * total / bin_count for part in range(1, bin_count)]
    cut_indexes = {_find_nearest(allowed_indexes, ideal) for ideal in ideal_indexes}
    return [sorted_numbers[index] for index in sorted(cut_indexes)]


def name_ranges(cut_points: Sequence[str]) -> list[str]:
    """Return the names of the ranges that these cut points make, from low to high."""
    middle_names = [f"{start} to under {end}" for start, end in pairwise(cut_points)]
    return [f"under {cut_points[0]}", *middle_names, f"{cut_points[-1]} and over"]


def apply_bins(column: NumberColumn, bins: Bins) -> tuple[list[str], list[str]]:
    """Return a column's cells with each number replaced by the name of its range, and warnings.

    Missing markers stay as they are. A warning says that a decimal mark had to be assumed. Raises
    InputError if the column has another unit or decimal mark than the clustered file had, or if a
    range depends on a mark that neither file shows.
    """
    _check_same_unit(column, bins)
    ranges_by_mark = {}
    for mark, number_by_cell in column.numbers_by_mark.items():
        # `bins.decimal_mark` is None if the clustered file did not show its mark.
        mark_of_cut_points = bins.decimal_mark or mark
        ranges_by_mark[mark] = _assign_ranges(number_by_cell, bins.cut_points, mark_of_cut_points)
    chosen_mark, warnings = _choose_mark_for_ranges(column, bins, ranges_by_mark)
    range_by_cell = ranges_by_mark[chosen_mark]
    return [range_by_cell.get(cell, cell) for cell in column.cells], warnings


def note_on_ambiguity(column: NumberColumn) -> str | None:
    """Return a note on how a binned column's cells such as "1,234" were read, if it has any."""
    cell = column.find_ambiguous_cell()
    if cell is None:
        return None
    file_mark = column.reader.file_decimal_mark
    if file_mark is None:
        return f"{column.describe_ambiguity(cell)} The ranges are the same either way."
    return (
        f"{column.describe_ambiguity(cell)} It was read with a {MARK_NAMES[file_mark]}, which "
        "other columns have."
    )


def _find_nearest(sorted_values: Sequence[int], target: float) -> int:
    """Return the value that is nearest to `target`. A tie goes to the smaller value."""
    index = bisect_left(sorted_values, target)
    neighbours = sorted_values[max(index - 1, 0) : index + 1]
    return min(neighbours, key=lambda value: abs(value - target))


def _rank_cells(number_by_cell: Mapping[str, Decimal]) -> dict[str, int]:
    """Return, for each cell, how many distinct numbers are smaller than its own."""
    distinct_numbers = sorted(set(number_by_cell.values()))
    return {cell: bisect_left(distinct_numbers, number) for cell, number in number_by_cell.items()}


def _assign_ranges(
    number_by_cell: Mapping[str, Decimal], cut_points: Sequence[str], decimal_mark: str
) -> dict[str, str]:
    """Return, for each cell, the name of the range in which its number lies.

    `cut_points` must be ascending numbers, written with `decimal_mark`. Each one starts a range.

    >>> _assign_ranges({"1": Decimal(1), "2,5": Decimal("2.5")}, ["2,5", "7"], decimal_mark=",")
    {'1': 'under 2,5', '2,5': '2,5 to under 7'}
    """
    cut_numbers = [cast(Decimal, parse_number(cut, decimal_mark)) for cut in cut_points]
    range_names = name_ranges(cut_points)  # from low to high, one more than there are cut points
    return {
        cell: range_names[bisect_right(cut_numbers, number)]
        for cell, number in number_by_cell.items()
    }


def _check_same_unit(column: NumberColumn, bins: Bins) -> None:
    """Raise InputError if the column has another currency or percent sign than the cut points.

    A column of zeros passes, since zero is the same in any unit.
    """
    if column.unit == bins.unit:
        return
    numbers = column.numbers_by_mark[column.only_fitting_mark or "."]
    nonzero_cells = [cell for cell, number in numbers.items() if number != 0]
    if nonzero_cells:
        raise InputError(
            f"{column.locate(nonzero_cells[0])} is not in the same unit as the clustered file's "
            f"numbers, such as {short_repr(bins.cut_points[0])}. Spell them alike."
        )


def _choose_mark_for_ranges(
    column: NumberColumn, bins: Bins, ranges_by_mark: Mapping[str, Mapping[str, str]]
) -> tuple[str, list[str]]:
    """Return the decimal mark with which to bin a column, and warnings about that choice.

    `ranges_by_mark[mark][cell]` names a cell's range, for each mark that fits the column. If the
    mark matters, it is the one that the column's own file shows, or else that of the clustered file
    (`bins.decimal_mark`). Raises InputError if the two files show different marks, or none.
    """
    cell = _find_cell_for_which_mark_matters(ranges_by_mark)
    if cell is None:
        return ".", []  # both marks fit, and give the same ranges
    place = column.locate(cell)  # the file, line, column and cell, which open each message

    own_mark = column.only_fitting_mark or column.reader.file_decimal_mark
    if own_mark is not None:
        _check_same_mark(place, own_mark, bins)
        return own_mark, _warn_of_ambiguous_cut_point(place, own_mark, bins)
    if bins.decimal_mark is not None:
        number = column.numbers_by_mark[bins.decimal_mark][cell]
        warning = (
            f"{place} was read as {number}, since the clustered file has a "
            f"{MARK_NAMES[bins.decimal_mark]}. Check that this file has one too."
        )
        return bins.decimal_mark, [warning]
    raise InputError(
        f"{place} is ambiguous: it is {short_repr(ranges_by_mark['.'][cell])} with a decimal "
        f"point, and {short_repr(ranges_by_mark[','][cell])} with a decimal comma. Neither this "
        "file nor the clustered one settles which is meant. Save the column without thousands "
        "separators."
    )


def _find_cell_for_which_mark_matters(
    ranges_by_mark: Mapping[str, Mapping[str, str]],
) -> str | None:
    """Return a cell for messages to quote, or None if both decimal marks give the same ranges.

    `ranges_by_mark[mark][cell]` names a cell's range, for each mark that fits the column. If both
    fit, the cell is the first whose range differs. If only one fits, that is because some cell
    such as "2,5" reads differently with the other mark, and the first of those is returned.
    """
    if len(ranges_by_mark) == 1:
        (range_by_cell,) = ranges_by_mark.values()
        return next(cell for cell in range_by_cell if _depends_on_mark(cell))
    with_point = ranges_by_mark["."]
    with_comma = ranges_by_mark[","]
    return next((cell for cell in with_point if with_point[cell] != with_comma[cell]), None)


def _depends_on_mark(cell: str) -> bool:
    """Tell whether a cell is one number with a decimal point, and another or none with a comma."""
    return parse_number(cell, ".") != parse_number(cell, ",")


def _check_same_mark(place: str, own_mark: str, bins: Bins) -> None:
    """Raise InputError if the clustered file showed another decimal mark than `own_mark`.

    `own_mark` is that of the file being binned. `place` names one of its cells, for the message.
    """
    if bins.decimal_mark is not None and bins.decimal_mark != own_mark:
        raise InputError(
            f"{place} is from a file with a {MARK_NAMES[own_mark]}, but the clustered file has "
            f"a {MARK_NAMES[bins.decimal_mark]}. Spell the numbers alike in both files."
        )


def _warn_of_ambiguous_cut_point(place: str, own_mark: str, bins: Bins) -> list[str]:
    """Return a warning if the clustered file showed no mark for a cut point such as "1,234".

    The cut point is then read with `own_mark`, the decimal mark of the file being binned. `place`
    names one of that file's cells, for the message.
    """
    if bins.decimal_mark is not None:
        return []
    ambiguous_cut = next(filter(_depends_on_mark, bins.cut_points), None)
    if ambiguous_cut is None:
        return []
    return [
        f"{place} is from a file with a {MARK_NAMES[own_mark]}, so the cut point "
        f"{short_repr(ambiguous_cut)} was read as {parse_number(ambiguous_cut, own_mark)}. "
        "Check that the clustered file meant it so."
    ]
