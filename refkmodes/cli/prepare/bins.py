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
    """Return the cut points that divide the numbers into at most `bin_count` ranges.

    The i-th cut point is the number, other than the least, for which the count of smaller numbers
    is nearest to i / bin_count of them all. A tie goes to the smaller number, and equal cut points
    count once. So 1 1 1 1 2 3 4 5 5 in three bins has the cut points 2 and 4.
    """
    total = len(sorted_numbers)
    # The index at which a new number starts is also the count of the numbers below it.
    starts = [
        index for index in range(1, total) if sorted_numbers[index] != sorted_numbers[index - 1]
    ]
    # Both the starts and the targets are multiplied by bin_count, so that they are integers.
    scaled_starts = [start * bin_count for start in starts]
    cut_points = set()
    for i in range(1, bin_count):
        nearest_start = starts[_index_of_nearest(scaled_starts, target=i * total)]
        cut_points.add(sorted_numbers[nearest_start])
    return sorted(cut_points)


def name_ranges(cut_points: Sequence[str]) -> list[str]:
    """Return the names of the ranges that these cut points make, from low to high."""
    middle_names = [f"{start} to under {end}" for start, end in pairwise(cut_points)]
    return [f"under {cut_points[0]}", *middle_names, f"{cut_points[-1]} and over"]


def apply_bins(column: NumberColumn, bins: Bins) -> tuple[list[str], list[str]]:
    """Return a column's cells with each number replaced by the name of its range, and warnings.

    Missing markers stay as they are. A warning says that a decimal mark had to be assumed. Raises
    InputError if the column has another unit or decimal mark than the clustered file had.
    """
    _check_same_unit(column, bins)
    mark = column.only_fitting_mark
    if mark is None:
        range_by_cell, warnings = _assign_ranges_if_both_marks_fit(column, bins)
    else:
        range_by_cell = _assign_ranges(column, bins, mark)
        # Some cell has ruled out the other mark, and a message quotes that one.
        example = next(cell for cell in range_by_cell if _depends_on_mark(cell))
        warnings = _check_same_mark(column.locate(example), mark, bins)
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


def _index_of_nearest(sorted_values: Sequence[int], target: int) -> int:
    """Return the index of the value nearest to `target`. A tie goes to the smaller value."""
    above = min(bisect_left(sorted_values, target), len(sorted_values) - 1)
    below = max(above - 1, 0)
    if abs(sorted_values[below] - target) <= abs(sorted_values[above] - target):
        return below
    return above


def _rank_cells(number_by_cell: Mapping[str, Decimal]) -> dict[str, int]:
    """Return, for each cell, how many distinct numbers are smaller than its own."""
    distinct_numbers = sorted(set(number_by_cell.values()))
    return {cell: bisect_left(distinct_numbers, number) for cell, number in number_by_cell.items()}


def _assign_ranges(column: NumberColumn, bins: Bins, decimal_mark: str) -> dict[str, str]:
    """Return the name of each distinct cell's range, if the column is read with `decimal_mark`.

    The cut points are read with that mark too, unless the clustered file showed its own.
    """
    mark_of_cuts = bins.decimal_mark or decimal_mark
    cut_numbers = [cast(Decimal, parse_number(cut, mark_of_cuts)) for cut in bins.cut_points]
    range_names = name_ranges(bins.cut_points)
    return {
        cell: range_names[bisect_right(cut_numbers, number)]
        for cell, number in column.numbers_by_mark[decimal_mark].items()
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


def _assign_ranges_if_both_marks_fit(
    column: NumberColumn, bins: Bins
) -> tuple[dict[str, str], list[str]]:
    """Return the name of each distinct cell's range, and warnings, for cells such as "1,234".

    If a range depends on the decimal mark, the mark of this file's other columns is used, or else,
    with a warning, that of the clustered file. Raises InputError if neither is known.
    """
    ranges_by_mark = {mark: _assign_ranges(column, bins, mark) for mark in MARK_NAMES}
    with_point = ranges_by_mark["."]
    with_comma = ranges_by_mark[","]
    if with_point == with_comma:
        return with_point, []

    cell = next(cell for cell in with_point if with_point[cell] != with_comma[cell])
    place = column.locate(cell)
    file_mark = column.reader.file_decimal_mark
    if file_mark is not None:
        return ranges_by_mark[file_mark], _check_same_mark(place, file_mark, bins)
    if bins.decimal_mark is not None:
        number = column.numbers_by_mark[bins.decimal_mark][cell]
        warning = (
            f"{place} was read as {number}, since the clustered file has a "
            f"{MARK_NAMES[bins.decimal_mark]}. Check that this file has one too."
        )
        return ranges_by_mark[bins.decimal_mark], [warning]
    raise InputError(
        f"{place} is ambiguous: it is {short_repr(with_point[cell])} with a decimal point, and "
        f"{short_repr(with_comma[cell])} with a decimal comma. Neither this file nor the clustered "
        "one settles which is meant. Save the column without thousands separators."
    )


def _depends_on_mark(cell: str) -> bool:
    """Tell whether a cell is one number with a decimal point, and another or none with a comma."""
    return parse_number(cell, ".") != parse_number(cell, ",")


def _check_same_mark(place: str, decimal_mark: str, bins: Bins) -> list[str]:
    """Raise InputError if this file's `decimal_mark` is not that of the clustered file.

    Returns a list of warnings. It has one if the clustered file's mark is unknown and a cut point
    such as "1,234" depends on it. `place` names a cell of this file, and opens each message.
    """
    if bins.decimal_mark == decimal_mark:
        return []
    if bins.decimal_mark is not None:
        raise InputError(
            f"{place} is from a file with a {MARK_NAMES[decimal_mark]}, but the clustered file has "
            f"a {MARK_NAMES[bins.decimal_mark]}. Spell the numbers alike in both files."
        )
    ambiguous_cut = next(filter(_depends_on_mark, bins.cut_points), None)
    if ambiguous_cut is None:
        return []
    return [
        f"{place} is from a file with a {MARK_NAMES[decimal_mark]}, so the cut point "
        f"{short_repr(ambiguous_cut)} was read as {parse_number(ambiguous_cut, decimal_mark)}. "
        "Check that the clustered file meant it so."
    ]
