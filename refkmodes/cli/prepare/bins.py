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
    """Choose cut points that divide a column into at most `bin_count` groups of similar size.

    Only the rows at `row_indexes` count. Returns None if they have so few distinct numbers that
    they need no bins. Raises InputError if their order depends on a decimal mark that is unknown.
    """
    # If the column needs no bins with either mark, an unknown mark must not be an error.
    distinct_counts = [len(set(numbers.values())) for numbers in column.numbers_by_mark.values()]
    if max(distinct_counts) <= bin_count:
        return None

    decimal_mark = choose_decimal_mark(column)  # None if either mark will do
    number_by_cell = column.numbers_by_mark[decimal_mark or "."]
    all_cells = column.cells
    cells = [all_cells[row_index] for row_index in row_indexes]
    numbers = [number_by_cell[cell] for cell in cells if cell in number_by_cell]  # skips NA
    if len(set(numbers)) <= bin_count:
        return None

    cut_numbers = find_cut_points(sorted(numbers), bin_count)
    return Bins(_spell_as_in_file(cut_numbers, number_by_cell), decimal_mark, column.unit)


def _spell_as_in_file(numbers: list[Decimal], number_by_cell: Mapping[str, Decimal]) -> list[str]:
    """Return, for each of these numbers, the first cell that holds it, such as "$1,200"."""
    first_cell_by_number: dict[Decimal, str] = {}
    for cell, number in number_by_cell.items():
        first_cell_by_number.setdefault(number, cell)
    return [first_cell_by_number[number] for number in numbers]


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
    # Try each decimal mark that fits. If they give the same ranges, the choice does not matter.
    ranges_by_mark = {mark: _find_ranges(column, bins, mark) for mark in column.numbers_by_mark}
    chosen_mark, warnings = _choose_mark_for_ranges(column, bins, ranges_by_mark)
    range_by_cell = ranges_by_mark[chosen_mark]
    return [range_by_cell.get(cell, cell) for cell in column.cells], warnings


def _find_ranges(column: NumberColumn, bins: Bins, decimal_mark: str) -> dict[str, str]:
    """Return the name of the range of each numeric cell, if the column has this decimal mark."""
    # Cut points are cells of the clustered file, so they are numbers with that file's mark. If it
    # showed no mark, they are numbers with either.
    mark_of_cuts = bins.decimal_mark or decimal_mark
    cuts = [cast(Decimal, parse_number(cut, mark_of_cuts)) for cut in bins.cut_points]
    range_names = name_ranges(bins.cut_points)  # from low to high, one more than the cut points
    return {
        cell: range_names[bisect_right(cuts, number)]
        for cell, number in column.numbers_by_mark[decimal_mark].items()
    }


def note_on_ambiguity(column: NumberColumn) -> str | None:
    """Return a note that tells the user how an ambiguous cell, such as "1,250", was binned.

    Returns None if the column has no such cell. Call this only after `apply_bins` has binned the
    column without a warning. Then either other columns showed the mark, or it made no difference.
    """
    ambiguity = column.describe_ambiguity()  # a sentence that gives both meanings of such a cell
    if ambiguity is None:
        return None
    if mark := column.reader.file_decimal_mark:
        return f"{ambiguity} It was read with a {MARK_NAMES[mark]}, which other columns have."
    return f"{ambiguity} The ranges are the same either way."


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

    It is the mark that this file shows, or else the clustered file's. Raises InputError if they
    conflict, or if the mark matters and neither file shows it. `ranges_by_mark[mark][cell]` names
    a cell's range, for each mark that fits the column.
    """
    cell = _find_cell_where_mark_matters(ranges_by_mark)
    if cell is None:
        return ".", []  # both marks fit the column, and they give every cell the same range
    place = column.locate(cell)  # the file, line, column and cell, with which each message opens

    if mark := column.only_fitting_mark or column.reader.file_decimal_mark:
        _check_same_mark(mark, bins, place)
        return mark, _warn_of_ambiguous_cut_point(mark, bins, place)
    if mark := bins.decimal_mark:
        return mark, [
            f"{place} was read as {column.numbers_by_mark[mark][cell]}, since the clustered file "
            f"has a {MARK_NAMES[mark]}. Check that this file has one too."
        ]
    with_point = short_repr(ranges_by_mark["."][cell])
    with_comma = short_repr(ranges_by_mark[","][cell])
    raise InputError(
        f"{place} is ambiguous: it is {with_point} with a decimal point, and {with_comma} with a "
        "decimal comma. Neither this file nor the clustered one settles which is meant. Save the "
        "column without thousands separators."
    )


def _find_cell_where_mark_matters(ranges_by_mark: Mapping[str, Mapping[str, str]]) -> str | None:
    """Return the first cell for which the decimal mark matters, or None if it matters for none.

    `ranges_by_mark[mark][cell]` names a cell's range, for each mark that fits the column. If both
    fit, the mark matters where they give different ranges. If only one fits, it matters for any
    cell that the two marks read differently, and the result is never None.
    """
    if len(ranges_by_mark) == 1:
        # Some cell, such as "2,5", ruled out the other mark by being a number with this one only.
        (range_by_cell,) = ranges_by_mark.values()
        return next(filter(_is_read_differently_by_marks, range_by_cell))
    for cell, range_with_point in ranges_by_mark["."].items():
        if range_with_point != ranges_by_mark[","][cell]:
            return cell
    return None


def _is_read_differently_by_marks(cell: str) -> bool:
    """Tell whether a cell is one number with a decimal point, and another or none with a comma."""
    return parse_number(cell, ".") != parse_number(cell, ",")


def _check_same_mark(new_file_mark: str, bins: Bins, place: str) -> None:
    """Raise InputError if the clustered file showed another decimal mark than the new file has.

    `place` names a cell of the new file, and opens the message.
    """
    if bins.decimal_mark and bins.decimal_mark != new_file_mark:
        raise InputError(
            f"{place} is from a file with a {MARK_NAMES[new_file_mark]}, but the clustered file "
            f"has a {MARK_NAMES[bins.decimal_mark]}. Spell the numbers alike in both files."
        )


def _warn_of_ambiguous_cut_point(new_file_mark: str, bins: Bins, place: str) -> list[str]:
    """Return one warning if a cut point such as "1,250" is read with the new file's decimal mark.

    That happens if the clustered file showed no mark of its own. Otherwise the list is empty.
    `place` names a cell of the new file, and opens the warning.
    """
    ambiguous_cuts = list(filter(_is_read_differently_by_marks, bins.cut_points))
    if bins.decimal_mark or not ambiguous_cuts:
        return []
    cut = ambiguous_cuts[0]
    return [
        f"{place} is from a file with a {MARK_NAMES[new_file_mark]}, so the cut point "
        f"{short_repr(cut)} was read as {parse_number(cut, new_file_mark)}. Check that the "
        "clustered file meant it so."
    ]
