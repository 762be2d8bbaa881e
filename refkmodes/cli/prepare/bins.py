"""--bins: replace the numbers of a column by a few ranges that hold about equally many.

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

    Only the rows at `row_indexes` count. Raises InputError if the order of the numbers depends on
    a decimal mark that the file does not show.
    """
    if all(len(set(numbers.values())) <= bin_count for numbers in column.readings.values()):
        return None  # with either decimal mark, so it need not be known

    decimal_mark = choose_decimal_mark(column)
    number_by_cell = column.readings[decimal_mark or "."]
    cells = map(column.cells.__getitem__, row_indexes)
    sorted_numbers = sorted(number_by_cell[cell] for cell in cells if cell in number_by_cell)
    if len(set(sorted_numbers)) <= bin_count:
        return None
    first_cell_by_number = {number: cell for cell, number in reversed(number_by_cell.items())}
    cut_points = [first_cell_by_number[cut] for cut in find_cut_points(sorted_numbers, bin_count)]
    return Bins(cut_points, decimal_mark, column.unit)


def choose_decimal_mark(column: NumberColumn) -> str | None:
    """Return the decimal mark that a column shows, or else the one that the rest of its file does.

    Returns None if the mark is unknown but both give the same order, and so the same bins, as
    for 1,250 and 3,400. Raises InputError if the order differs, as for 1,250 and 950.
    """
    if len(column.readings) == 1:
        (only_mark,) = column.readings
        return only_mark
    ambiguous_cell = column.find_ambiguous_cell()
    if ambiguous_cell is None:
        return None
    if column.reader.file_decimal_mark is not None:
        return column.reader.file_decimal_mark
    if _rank_cells(column.readings["."]) != _rank_cells(column.readings[","]):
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

    The bins may have been planned for another file. Raises InputError if this column spells its
    numbers with another unit or decimal mark than that file did.
    """
    _check_same_unit(column, bins)
    ranges_by_mark = {
        mark: _assign_ranges(numbers, bins.cut_points, bins.decimal_mark or mark)
        for mark, numbers in column.readings.items()
    }
    if len(ranges_by_mark) == 1:
        (mark,) = ranges_by_mark
        telling_cell = next(cell for cell in ranges_by_mark[mark] if _shows_mark(cell, mark))
        warnings = _compare_marks(column.locate(telling_cell), mark, bins)
    else:
        mark, warnings = _choose_between_marks(column, bins, ranges_by_mark)
    range_by_cell = ranges_by_mark[mark]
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


def _assign_ranges(
    number_by_cell: Mapping[str, Decimal], cut_points: Sequence[str], decimal_mark: str
) -> dict[str, str]:
    """Return the name of each cell's range. The cut points are read with `decimal_mark`."""
    cut_numbers = [cast(Decimal, parse_number(cut, decimal_mark)) for cut in cut_points]
    range_names = name_ranges(cut_points)
    return {
        cell: range_names[bisect_right(cut_numbers, number)]
        for cell, number in number_by_cell.items()
    }


def _check_same_unit(column: NumberColumn, bins: Bins) -> None:
    """Raise InputError if the column has another currency or percent sign than the cut points."""
    if column.unit == bins.unit:
        return
    number_by_cell = next(iter(column.readings.values()))
    for cell, number in number_by_cell.items():
        if number != 0:  # a zero needs no unit
            raise InputError(
                f"{column.locate(cell)} is not in the same unit as the clustered file's numbers, "
                f"such as {short_repr(bins.cut_points[0])}. Spell them alike."
            )


def _choose_between_marks(
    column: NumberColumn, bins: Bins, ranges_by_mark: Mapping[str, Mapping[str, str]]
) -> tuple[str, list[str]]:
    """Return the decimal mark with which to bin a column that both marks fit, and any warning.

    `ranges_by_mark` has, for "." and for ",", the range that each cell would then be in. If these
    differ, the file's other columns decide, or else the file that the bins come from. Raises
    InputError if neither shows its mark.
    """
    with_point = ranges_by_mark["."]
    with_comma = ranges_by_mark[","]
    if with_point == with_comma:
        return ".", []
    cell = next(cell for cell in with_point if with_point[cell] != with_comma[cell])
    place = column.locate(cell)
    file_mark = column.reader.file_decimal_mark
    if file_mark is not None:
        return file_mark, _compare_marks(place, file_mark, bins)
    if bins.decimal_mark is not None:
        number = column.readings[bins.decimal_mark][cell]
        warning = (
            f"{place} was read as {number}, since the clustered file has a "
            f"{MARK_NAMES[bins.decimal_mark]}. Check that this file has one too."
        )
        return bins.decimal_mark, [warning]
    raise InputError(
        f"{place} is ambiguous: it is {short_repr(with_point[cell])} with a decimal point, and "
        f"{short_repr(with_comma[cell])} with a decimal comma. Neither this file nor the clustered "
        "one settles which is meant. Save the column without thousands separators."
    )


def _shows_mark(cell: str, decimal_mark: str) -> bool:
    """Tell whether a cell would be another number, or none, with the other decimal mark."""
    other_mark = "," if decimal_mark == "." else "."
    return parse_number(cell, decimal_mark) != parse_number(cell, other_mark)


def _compare_marks(place: str, decimal_mark: str, bins: Bins) -> list[str]:
    """Compare the decimal mark of this file with that of the file that the bins come from.

    Raises InputError if they differ. Returns a warning if the latter is unknown and the cut
    points depend on it. `place` names a cell of this file, to open the message.
    """
    if bins.decimal_mark is None:
        unclear_cuts = [cut for cut in bins.cut_points if _shows_mark(cut, decimal_mark)]
        if not unclear_cuts:
            return []
        cut = unclear_cuts[0]
        return [
            f"{place} is from a file with a {MARK_NAMES[decimal_mark]}, so the cut point "
            f"{short_repr(cut)} was read as {parse_number(cut, decimal_mark)}. Check that the "
            "clustered file meant it so."
        ]
    if decimal_mark != bins.decimal_mark:
        raise InputError(
            f"{place} is from a file with a {MARK_NAMES[decimal_mark]}, but the clustered file has "
            f"a {MARK_NAMES[bins.decimal_mark]}. Spell the numbers alike in both files."
        )
    return []
