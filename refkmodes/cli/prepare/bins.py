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
    """Return the bins for a column's rows at `row_indexes`, or None if they need none.

    They need none if they have at most `bin_count` distinct numbers. Raises InputError if the order
    of the numbers depends on a decimal mark that is unknown.
    """
    # Check the whole column first, so that one which needs no bins never raises that error.
    if all(len(set(numbers.values())) <= bin_count for numbers in column.numbers_by_mark.values()):
        return None

    decimal_mark = choose_decimal_mark(column)  # None if either mark gives the same bins
    number_by_cell = column.numbers_by_mark[decimal_mark or "."]
    all_cells = column.cells
    cells = [all_cells[row_index] for row_index in row_indexes]
    sorted_numbers = sorted(number_by_cell[cell] for cell in cells if cell in number_by_cell)
    if len(set(sorted_numbers)) <= bin_count:
        return None
    cut_points = _spell_as_in_file(find_cut_points(sorted_numbers, bin_count), number_by_cell)
    return Bins(cut_points, decimal_mark, column.unit)


def _spell_as_in_file(numbers: list[Decimal], number_by_cell: Mapping[str, Decimal]) -> list[str]:
    """Return, for each of the numbers, the first cell that holds it, such as "$1,200" for 1200."""
    first_cell_by_number: dict[Decimal, str] = {}
    for cell, number in number_by_cell.items():
        first_cell_by_number.setdefault(number, cell)
    return [first_cell_by_number[number] for number in numbers]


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
    ranges_by_mark = {mark: _bin_with_mark(column, bins, mark) for mark in column.numbers_by_mark}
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


def _bin_with_mark(column: NumberColumn, bins: Bins, mark: str) -> dict[str, str]:
    """Return the name of each cell's range, such as "under 35", if its decimal mark is `mark`.

    The cut points are ascending numbers as text, and each starts a range. They are read with the
    clustered file's mark (`bins.decimal_mark`), or with `mark` if that is unknown.
    """
    mark_of_cut_points = bins.decimal_mark or mark
    cut_numbers = [cast(Decimal, parse_number(cut, mark_of_cut_points)) for cut in bins.cut_points]
    range_names = name_ranges(bins.cut_points)  # from low to high, one more than the cut points
    return {
        cell: range_names[bisect_right(cut_numbers, number)]
        for cell, number in column.numbers_by_mark[mark].items()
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

    `ranges_by_mark[mark][cell]` names a cell's range, for each mark that fits the column. The mark
    is the one that the column's own file shows, or else the clustered file's (`bins.decimal_mark`).
    Raises InputError if the mark matters and the two files show different ones, or none.
    """
    if column.only_fitting_mark is not None:
        # Some cell such as "2,5" rules out the other mark. Messages quote that cell.
        cell = next(filter(_depends_on_mark, ranges_by_mark[column.only_fitting_mark]))
        warnings = _check_own_mark(column.only_fitting_mark, bins, place=column.locate(cell))
        return column.only_fitting_mark, warnings

    with_point = ranges_by_mark["."]
    with_comma = ranges_by_mark[","]
    if with_point == with_comma:
        return ".", []  # the mark does not matter
    cell = next(cell for cell in with_point if with_point[cell] != with_comma[cell])
    if file_mark := column.reader.file_decimal_mark:  # which other columns show
        return file_mark, _check_own_mark(file_mark, bins, place=column.locate(cell))
    if bins.decimal_mark is not None:
        return bins.decimal_mark, [_describe_assumed_mark(column, cell, bins.decimal_mark)]
    raise InputError(
        f"{column.locate(cell)} is ambiguous: it is {short_repr(with_point[cell])} with a decimal "
        f"point, and {short_repr(with_comma[cell])} with a decimal comma. Neither this file nor "
        "the clustered one settles which is meant. Save the column without thousands separators."
    )


def _describe_assumed_mark(column: NumberColumn, cell: str, mark: str) -> str:
    """Return the warning that an ambiguous cell was read with the clustered file's decimal mark."""
    return (
        f"{column.locate(cell)} was read as {column.numbers_by_mark[mark][cell]}, since the "
        f"clustered file has a {MARK_NAMES[mark]}. Check that this file has one too."
    )


def _depends_on_mark(cell: str) -> bool:
    """Tell whether a cell is one number with a decimal point, and another or none with a comma."""
    return parse_number(cell, ".") != parse_number(cell, ",")


def _check_own_mark(own_mark: str, bins: Bins, place: str) -> list[str]:
    """Compare the decimal mark of the file being binned with the clustered file's. Return warnings.

    Raises InputError if they differ. If the clustered file's is unknown, a cut point such as
    "1,234" is read with `own_mark`, which gets a warning. `place` names a cell of the file being
    binned, and opens each message.
    """
    opening = f"{place} is from a file with a {MARK_NAMES[own_mark]}"
    clustered_mark = bins.decimal_mark
    if clustered_mark == own_mark:
        return []
    if clustered_mark is not None:
        raise InputError(
            f"{opening}, but the clustered file has a {MARK_NAMES[clustered_mark]}. "
            "Spell the numbers alike in both files."
        )
    ambiguous_cut = next(filter(_depends_on_mark, bins.cut_points), None)
    if ambiguous_cut is None:
        return []
    return [
        f"{opening}, so the cut point {short_repr(ambiguous_cut)} was read as "
        f"{parse_number(ambiguous_cut, own_mark)}. Check that the clustered file meant it so."
    ]
