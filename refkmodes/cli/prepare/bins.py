"""--bins: replace the numbers of a column by a few ranges, such as "under 35". `Bins` hold the cut
points between the ranges. They are planned for one file (the clustered file), and `predict` may
apply them to a new one. Each file has "." or "," as its decimal *mark*, but may not show which:
"2,5" *fits* only the comma, while "1,250" fits both marks, as 1250 or as 1.25.

Each range but the first starts at a cut point. With the cut points 35 and 52, the ranges are
"under 35", "35 to under 52" and "52 and over". A mark fits a column if it fits all of its cells.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Mapping, Sequence
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple, cast

from refkmodes.cli.prepare.numbers import MARK_NAMES, NumberColumn, parse_number
from refkmodes.cli.prepare.preparation import Bins
from refkmodes.errors import InputError, short_repr


class BinnedColumn(NamedTuple):
    """The cells of a column with ranges in place of numbers, and what to tell the user about it."""

    cells: list[str]
    warning: str | None  # that one file was assumed to have the other's decimal mark
    note: str | None  # how an ambiguous cell such as "1,250" was read, if that needs no check


def plan_bins(column: NumberColumn, row_indexes: Sequence[int], bin_count: int) -> Bins | None:
    """Choose cut points that divide a column into at most `bin_count` groups of similar size.

    Only the rows at `row_indexes` count. Returns None if they have at most `bin_count` distinct
    numbers, and so need no bins. The `Bins` also record the column's decimal mark and unit. Raises
    InputError if the order of the numbers depends on a decimal mark that the file does not show.
    """
    if _count_distinct_numbers(column) <= bin_count:
        return None  # the whole column needs no bins, so an unclear decimal mark is no error

    decimal_mark = choose_decimal_mark(column)  # None if either mark would do
    number_by_cell = column.numbers_by_mark[decimal_mark or "."]  # as {"2,5": Decimal("2.5")}
    all_cells = column.cells
    cells = [all_cells[row_index] for row_index in row_indexes]
    numbers = [number_by_cell[cell] for cell in cells if cell in number_by_cell]  # skips NA
    if len(set(numbers)) <= bin_count:
        return None

    cut_numbers = find_cut_points(sorted(numbers), bin_count)
    return Bins(_spell_as_in_file(cut_numbers, number_by_cell), decimal_mark, column.unit)


def _count_distinct_numbers(column: NumberColumn) -> int:
    """Count the distinct numbers of a whole column, with the decimal mark that gives the most."""
    return max(len(set(numbers.values())) for numbers in column.numbers_by_mark.values())


def _spell_as_in_file(numbers: list[Decimal], number_by_cell: Mapping[str, Decimal]) -> list[str]:
    """Return, for each of these numbers, the first cell that holds it, such as "$1,200"."""
    first_cell_by_number: dict[Decimal, str] = {}
    for cell, number in number_by_cell.items():
        first_cell_by_number.setdefault(number, cell)
    return [first_cell_by_number[number] for number in numbers]


def choose_decimal_mark(column: NumberColumn) -> str | None:
    """Return the decimal mark with which to sort a column, or None if either would do.

    If only one mark fits, as with "2,5", that is the result. If the numbers are the same with both
    marks, as "12" is, the result is None. For cells such as "1,250" it is the mark that the file's
    other columns show.

    If they show none, either mark will do as long as both give the same order, as with "1,250" and
    "3,400". Otherwise, as with "1,250" and "950", this raises InputError.
    """
    if column.only_fitting_mark is not None:
        return column.only_fitting_mark
    if not column.is_ambiguous:
        return None
    if column.reader.file_decimal_mark is not None:
        return column.reader.file_decimal_mark
    if _rank_cells(column.numbers_by_mark["."]) == _rank_cells(column.numbers_by_mark[","]):
        return None
    raise InputError(
        f"{column.describe_ambiguity()} Nothing in the file settles which is meant. Save the "
        "column without thousands separators, or with more or fewer than three decimals."
    )


def _rank_cells(number_by_cell: Mapping[str, Decimal]) -> dict[str, int]:
    """Return, for each cell, how many distinct numbers are smaller than its own."""
    distinct_numbers = sorted(set(number_by_cell.values()))
    return {cell: bisect_left(distinct_numbers, number) for cell, number in number_by_cell.items()}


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


def apply_bins(column: NumberColumn, bins: Bins) -> BinnedColumn:
    """Replace each number of a column by the name of its range, and return any message about that.

    With the one cut point 35, the cells 20, 35 and NA become "under 35", "35 and over" and NA.
    A cell such as "1,250" may mean 1250 or 1.25, so the result can have a warning or a note on
    how it was read.

    Raises InputError if the column's unit, such as "$" or "%", is not that of the bins, or if its
    decimal mark conflicts with theirs or cannot be decided.
    """
    _check_same_unit(column, bins)
    decimal_mark, assumption_warning = _choose_mark_for_bins(column, bins)
    range_by_cell = _find_ranges(column, bins, decimal_mark)
    cells = [range_by_cell.get(cell, cell) for cell in column.cells]
    if assumption_warning is not None:
        return BinnedColumn(cells, assumption_warning, note=None)
    note = _note_harmless_ambiguity(column) if column.is_ambiguous else None
    return BinnedColumn(cells, warning=None, note=note)


def _check_same_unit(column: NumberColumn, bins: Bins) -> None:
    """Raise InputError if a column has another unit than its bins, such as "€" instead of "$".

    A column of zeros passes, since zero is the same in any unit.
    """
    if column.unit == bins.unit:
        return
    # `numbers_by_mark` is {mark: {cell: number}}. Any mark will do, as a zero is 0 with both.
    number_by_cell = next(iter(column.numbers_by_mark.values()))
    for cell, number in number_by_cell.items():
        if number != 0:
            example = bins.cut_points[0]  # there is at least one, and it is text such as "$35"
            raise InputError(
                f"{column.locate(cell)} is not in the same unit as the clustered file's "
                f"numbers, such as {short_repr(example)}. Spell them alike."
            )


def _find_ranges(column: NumberColumn, bins: Bins, decimal_mark: str) -> dict[str, str]:
    """Read a column with `decimal_mark`, and return the name of each numeric cell's range.

    With the one cut point 35, the result may be {"20": "under 35", "35,5": "35 and over"}.
    """
    cut_numbers = _parse_cut_points(bins, default_mark=decimal_mark)
    range_names = name_ranges(bins.cut_points)  # from low to high, one more than the cut points
    return {
        cell: range_names[bisect_right(cut_numbers, number)]
        for cell, number in column.numbers_by_mark[decimal_mark].items()
    }


def _parse_cut_points(bins: Bins, *, default_mark: str) -> list[Decimal]:
    """Return the cut points, which are cells of the clustered file, as numbers.

    They are read with that file's own decimal mark, or with `default_mark` if it showed none. Cells
    that show no mark, such as "35" or "1,250", are numbers with either, so parsing never fails.
    """
    mark = bins.decimal_mark or default_mark
    return [cast(Decimal, parse_number(cut, mark)) for cut in bins.cut_points]


def _choose_mark_for_bins(column: NumberColumn, bins: Bins) -> tuple[str, str | None]:
    """Return the decimal mark with which to bin a column, and a warning or None.

    The column is from the new file and the bins are from the clustered file, which may be the same.
    If only one of the two files shows its mark, the other is assumed to have it too, which may need
    a warning. Raises InputError if the mark matters, and the files disagree or neither shows one.
    """
    cell = _find_cell_that_depends_on_mark(column, bins)
    if cell is None:
        return ".", None  # an arbitrary choice, since both marks put each cell in the same range
    place = column.locate(cell)  # such as "t.csv, line 4, column 'pay': '1,250'"

    # Each of these is None if its file does not show its mark.
    new_mark = column.shown_mark
    clustered_mark = bins.decimal_mark
    if new_mark and clustered_mark:
        _check_same_mark(new_mark, clustered_mark, place=place)
        return new_mark, None
    if new_mark:
        return new_mark, _warn_of_ambiguous_cut_point(bins.cut_points, new_mark, place=place)
    if clustered_mark:
        warning = (
            f"{place} was read as {column.numbers_by_mark[clustered_mark][cell]}, since the "
            f"clustered file has a {MARK_NAMES[clustered_mark]}. Check that this file has one too."
        )
        return clustered_mark, warning
    raise _explain_ambiguous_range(column, bins, cell)


def _find_cell_that_depends_on_mark(column: NumberColumn, bins: Bins) -> str | None:
    """Return a cell for which the choice of decimal mark matters, or None if there is none."""
    if mark := column.only_fitting_mark:
        # Some cell, such as "2,5" or "$1,200", has ruled out the other mark, so `next` finds one.
        return next(filter(_is_read_differently_by_marks, column.numbers_by_mark[mark]))
    return _find_cell_whose_range_depends_on_mark(column, bins)


def _find_cell_whose_range_depends_on_mark(column: NumberColumn, bins: Bins) -> str | None:
    """Return the first cell that falls in another range with each decimal mark, or None.

    For example, "1,250" is over the cut point "35" as 1250, but under it as 1.25. A cut point is a
    cell's text too, and may be as ambiguous. All the cells must be numbers with either mark.
    """
    has_ambiguous_cut_point = any(map(_is_read_differently_by_marks, bins.cut_points))
    if not column.is_ambiguous and not has_ambiguous_cut_point:
        return None  # the usual case, which needs no look at the cells
    with_point = _find_ranges(column, bins, ".")  # {cell: the name of its range}
    with_comma = _find_ranges(column, bins, ",")
    return next((cell for cell in with_point if with_point[cell] != with_comma[cell]), None)


def _explain_ambiguous_range(column: NumberColumn, bins: Bins, cell: str) -> InputError:
    """Return the error for a cell whose range depends on a decimal mark that no file shows."""
    with_point = short_repr(_find_ranges(column, bins, ".")[cell])
    with_comma = short_repr(_find_ranges(column, bins, ",")[cell])
    return InputError(
        f"{column.locate(cell)} is ambiguous: it is {with_point} with a decimal point, and "
        f"{with_comma} with a decimal comma. Neither this file nor the clustered "
        "one settles which is meant. Save the column without thousands separators."
    )


def _check_same_mark(new_mark: str, clustered_mark: str, *, place: str) -> None:
    """Raise InputError if the new file and the clustered file show different decimal marks.

    `place` opens the message. It is such as "new.csv, line 4, column 'pay': '2,5'".
    """
    if new_mark != clustered_mark:
        raise InputError(
            f"{place} is from a file with a {MARK_NAMES[new_mark]}, but the clustered file "
            f"has a {MARK_NAMES[clustered_mark]}. Spell the numbers alike in both files."
        )


def _warn_of_ambiguous_cut_point(cut_points: Sequence[str], mark: str, *, place: str) -> str | None:
    """Return a warning on the first cut point like "1,250", or None if all are plain, like "35".

    The warning says that it was read with `mark`, the decimal mark of the new file. It opens with
    `place`, which locates and quotes a cell of that file.
    """
    for cut in cut_points:
        if _is_read_differently_by_marks(cut):
            return (
                f"{place} is from a file with a {MARK_NAMES[mark]}, so the cut point "
                f"{short_repr(cut)} was read as {parse_number(cut, mark)}. Check that the "
                "clustered file meant it so."
            )
    return None


def _is_read_differently_by_marks(cell: str) -> bool:
    """Tell whether a cell is one number with a decimal point, and another or none with a comma."""
    return parse_number(cell, ".") != parse_number(cell, ",")


def _note_harmless_ambiguity(column: NumberColumn) -> str:
    """Say why an ambiguous cell, such as "1,250", could be binned without a warning.

    There are two possible reasons: other columns show the mark, or both marks give the same ranges.
    """
    ambiguity = column.describe_ambiguity()
    if mark := column.reader.file_decimal_mark:
        return f"{ambiguity} It was read with a {MARK_NAMES[mark]}, which other columns have."
    return f"{ambiguity} The ranges are the same either way."
