"""--bins: replace the numbers of a column by a few ranges, each of which starts at a cut point.
Bins are planned for one file (the clustered file), and `predict` may apply them to a new file.
`column.numbers_by_mark[mark][cell]` is a cell's number, for each decimal mark ("." or ",") that
fits the whole column: "2,5" fits only the comma, but "1,250" fits both, as 1250 or as 1.25.

With the cut points 35 and 52, the ranges are "under 35", "35 to under 52" and "52 and over".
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
    """Return the bins for a column's rows at `row_indexes`, or None if they need none.

    They need none if they have at most `bin_count` distinct numbers. Raises InputError if the order
    of the numbers depends on a decimal mark that is unknown.
    """
    # Check the whole column first, so that one which needs no bins never raises that error.
    if all(len(set(numbers.values())) <= bin_count for numbers in column.numbers_by_mark.values()):
        return None

    decimal_mark = choose_decimal_mark(column)  # None if both marks fit and give the same bins
    number_by_cell = column.numbers_by_mark[decimal_mark or "."]
    all_cells = column.cells
    cells = [all_cells[row_index] for row_index in row_indexes]
    sorted_numbers = sorted(number_by_cell[cell] for cell in cells if cell in number_by_cell)
    if len(set(sorted_numbers)) <= bin_count:
        return None

    # A cut point is spelled as the first cell that holds it, such as "$1,200" for 1200.
    first_cell = {number: cell for cell, number in reversed(number_by_cell.items())}
    cut_points = [first_cell[number] for number in find_cut_points(sorted_numbers, bin_count)]
    return Bins(cut_points, decimal_mark, column.unit)


def choose_decimal_mark(column: NumberColumn) -> str | None:
    """Return the decimal mark with which to sort a column, or None if either would do.

        2,5     950       ","     only the comma fits
        12      340       None    the numbers are the same with both marks

    For other columns it is the mark that the rest of the file needs. If that shows none:

        1,250   3,400     None    the order is the same with both marks
        1,250   950       raises InputError
    """
    if column.only_fitting_mark is not None:
        return column.only_fitting_mark
    ambiguity = column.describe_ambiguity()
    if ambiguity is None:
        return None
    if column.reader.file_decimal_mark is not None:
        return column.reader.file_decimal_mark
    if _rank_cells(column.numbers_by_mark["."]) != _rank_cells(column.numbers_by_mark[","]):
        raise InputError(
            f"{ambiguity} Nothing in the file settles which is meant. Save the column without "
            "thousands separators, or with more or fewer than three decimals."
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


def _find_nearest(sorted_values: Sequence[int], target: float) -> int:
    """Return the value that is nearest to `target`. A tie goes to the smaller value."""
    index = bisect_left(sorted_values, target)
    neighbours = sorted_values[max(index - 1, 0) : index + 1]
    return min(neighbours, key=lambda value: abs(value - target))


def name_ranges(cut_points: Sequence[str]) -> list[str]:
    """Return the names of the ranges that these cut points make, from low to high."""
    middle_names = [f"{start} to under {end}" for start, end in pairwise(cut_points)]
    return [f"under {cut_points[0]}", *middle_names, f"{cut_points[-1]} and over"]


def apply_bins(column: NumberColumn, bins: Bins) -> tuple[list[str], list[str]]:
    """Return a column's cells with each number replaced by the name of its range, and warnings.

    With the one cut point 35, the cells 20, 35 and NA become "under 35", "35 and over" and NA.
    A warning says that a decimal mark had to be assumed. Raises InputError if the column's unit
    or decimal mark cannot be matched with the clustered file's.
    """
    _check_same_unit(column, bins)
    range_names = name_ranges(bins.cut_points)  # from low to high, one more than the cut points

    # Bin the column with each mark that fits, so that the choice can see whether it matters.
    ranges_by_mark = {}
    for mark, number_by_cell in column.numbers_by_mark.items():
        mark_of_cuts = bins.decimal_mark or mark  # the clustered file's, if it showed one
        cuts = [cast(Decimal, parse_number(cut, mark_of_cuts)) for cut in bins.cut_points]
        ranges_by_mark[mark] = {
            cell: range_names[bisect_right(cuts, number)] for cell, number in number_by_cell.items()
        }
    chosen_mark, warnings = _choose_mark_for_ranges(column, bins, ranges_by_mark)
    range_by_cell = ranges_by_mark[chosen_mark]
    return [range_by_cell.get(cell, cell) for cell in column.cells], warnings


def note_on_ambiguity(column: NumberColumn) -> str | None:
    """Return a note on how a binned column's cells such as "1,234" were read, if it has any."""
    ambiguity = column.describe_ambiguity()  # a sentence that gives both meanings of such a cell
    if ambiguity is None:
        return None
    file_mark = column.reader.file_decimal_mark
    if file_mark is None:  # binning has already refused any column for which the mark matters
        return f"{ambiguity} The ranges are the same either way."
    return f"{ambiguity} It was read with a {MARK_NAMES[file_mark]}, which other columns have."


def _rank_cells(number_by_cell: Mapping[str, Decimal]) -> dict[str, int]:
    """Return, for each cell, how many distinct numbers are smaller than its own."""
    distinct_numbers = sorted(set(number_by_cell.values()))
    return {cell: bisect_left(distinct_numbers, number) for cell, number in number_by_cell.items()}


def _check_same_unit(column: NumberColumn, bins: Bins) -> None:
    """Raise InputError if a column has another unit than its bins, such as "€" instead of "$".

    A column of zeros passes, since zero is the same in any unit.
    """
    if column.unit == bins.unit:
        return
    any_fitting_mark = next(iter(column.numbers_by_mark))
    nonzero_cells = [
        cell for cell, number in column.numbers_by_mark[any_fitting_mark].items() if number != 0
    ]
    if nonzero_cells:
        raise InputError(
            f"{column.locate(nonzero_cells[0])} is not in the same unit as the clustered file's "
            f"numbers, such as {short_repr(bins.cut_points[0])}. Spell them alike."
        )


def _choose_mark_for_ranges(
    column: NumberColumn, bins: Bins, ranges_by_mark: Mapping[str, Mapping[str, str]]
) -> tuple[str, list[str]]:
    """Return the decimal mark with which to bin a column, and warnings about that choice.

    `ranges_by_mark[mark][cell]` names a cell's range, for each mark that fits the column.
    The first of four rules that applies decides. If none does, this raises InputError.
    """
    # 1. A cell such as "2,5" fits only one mark.
    if mark := column.only_fitting_mark:
        cell = next(filter(_depends_on_mark, ranges_by_mark[mark]))
        return mark, _refuse_or_warn_of_other_mark(mark, bins, place=column.locate(cell))

    # 2. Both marks give the same ranges, so either will do.
    with_point = ranges_by_mark["."]
    with_comma = ranges_by_mark[","]
    if with_point == with_comma:
        return ".", []
    cell = next(cell for cell in with_point if with_point[cell] != with_comma[cell])
    place = column.locate(cell)

    # 3. Other columns of this file show a mark.
    if mark := column.reader.file_decimal_mark:
        return mark, _refuse_or_warn_of_other_mark(mark, bins, place)

    # 4. The clustered file showed a mark, which this file is assumed to share.
    if mark := bins.decimal_mark:
        return mark, [
            f"{place} was read as {column.numbers_by_mark[mark][cell]}, since the clustered file "
            f"has a {MARK_NAMES[mark]}. Check that this file has one too."
        ]
    raise InputError(
        f"{place} is ambiguous: it is {short_repr(with_point[cell])} with a decimal point, and "
        f"{short_repr(with_comma[cell])} with a decimal comma. Neither this file nor the "
        "clustered one settles which is meant. Save the column without thousands separators."
    )


def _depends_on_mark(cell: str) -> bool:
    """Tell whether a cell is one number with a decimal point, and another or none with a comma."""
    return parse_number(cell, ".") != parse_number(cell, ",")


def _refuse_or_warn_of_other_mark(new_file_mark: str, bins: Bins, place: str) -> list[str]:
    """Raise InputError if the new file has another decimal mark than the clustered file.

    Returns one warning if it only may have: the clustered file showed no mark, and a cut point
    such as "1,234" depends on it. `place` names a cell of the new file, and opens each message.
    """
    opening = f"{place} is from a file with a {MARK_NAMES[new_file_mark]}"
    if bins.decimal_mark and bins.decimal_mark != new_file_mark:
        raise InputError(
            f"{opening}, but the clustered file has a {MARK_NAMES[bins.decimal_mark]}. "
            "Spell the numbers alike in both files."
        )
    ambiguous_cuts = list(filter(_depends_on_mark, bins.cut_points))
    if bins.decimal_mark or not ambiguous_cuts:
        return []
    return [
        f"{opening}, so the cut point {short_repr(ambiguous_cuts[0])} was read as "
        f"{parse_number(ambiguous_cuts[0], new_file_mark)}. Check that the clustered file "
        "meant it so."
    ]
