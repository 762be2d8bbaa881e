"""Check that each CSV row has as many cells as the header, or as the first row if there is none.
A row may differ by empty cells at its end, which trailing separators make. A row that differs in
any other way is "ragged", and is refused.
"""

from typing import NoReturn

from refkmodes.cli.layout import Layout
from refkmodes.cli.records import SEPARATORS, Record
from refkmodes.cli.wording import format_ranges
from refkmodes.errors import InputError, pluralize

_MAX_LINES_TO_SKIP = 50  # with more ragged rows than this, leaving them out is poor advice


def pad_or_cut(cells: list[str], length: int) -> list[str]:
    """Return exactly `length` cells, by adding empty ones or dropping the last ones."""
    if len(cells) == length:
        return cells
    padding = [""] * (length - len(cells))
    return cells[:length] + padding


def count_required_cells(header: Record, layout: Layout) -> int:
    """Return how many cells a row needs in order to reach the last filled cell of `header`."""
    last_filled = max(index for index, cell in enumerate(header.cells) if cell)
    return last_filled + 2 if layout.has_row_names else last_filled + 1


class RowLengthChecker:
    """Brings rows to the length of the table's first record, and keeps track of ragged ones."""

    def __init__(self, file_name: str, layout: Layout, first_record: Record) -> None:
        """Start checking a table whose `first_record` is its header, or else its first row."""
        self.row_length = len(first_record.cells) + (1 if layout.has_row_names else 0)
        self.has_fitting_row = False  # whether a row besides `first_record` has that many cells
        self._file_name = file_name
        self._layout = layout
        self._first_record = first_record
        self._named_length = count_required_cells(first_record, layout)
        self._lines_by_length: dict[int, list[int]] = {}  # the first few rows that are not ragged
        self._ragged_lengths: dict[int, int] = {}  # the number of cells on each ragged line

    def fit_row(self, line: int, raw_cells: list[str]) -> list[str]:
        """Return the row on `line` padded or cut to `row_length` cells, and record its real length.

        Ragged rows are reported together at the end, or at once if they become too many.
        """
        if self._is_ragged(raw_cells):
            self._ragged_lengths[line] = len(raw_cells)
            if len(self._ragged_lengths) > _MAX_LINES_TO_SKIP:
                self._raise_ragged_error()
        else:
            self._record_accepted_row(line, len(raw_cells))
        return pad_or_cut(raw_cells, self.row_length)

    def refuse_ragged_rows(self, column_count: int) -> None:
        """Raise InputError if any row was ragged, or had fewer than `column_count` cells.

        Call this after the last row. Only then is it known how many columns hold values.
        """
        for length, lines in self._lines_by_length.items():
            if length < column_count:
                self._ragged_lengths.update(dict.fromkeys(lines, length))
        if self._ragged_lengths:
            self._raise_ragged_error()

    def first_longer_line(self) -> int | None:
        """Return the line of the first row that has more cells than another, if there is one."""
        shortest = min(self._lines_by_length, default=0)
        first_lines = [
            lines[0] for length, lines in self._lines_by_length.items() if length > shortest
        ]
        return min(first_lines, default=None)

    def _record_accepted_row(self, line: int, length: int) -> None:
        """Remember the line of a row of `length` cells, which is not ragged so far.

        A short row proves ragged at the end if other rows have values in the columns that it lacks.
        For each length, only as many lines are kept as that error message could use.
        """
        lines = self._lines_by_length.setdefault(length, [])
        if len(lines) <= _MAX_LINES_TO_SKIP:
            lines.append(line)
        if length == self.row_length and line != self._first_record.line:
            self.has_fitting_row = True

    def _is_ragged(self, raw_cells: list[str]) -> bool:
        """Return whether the row is too short or too long for the header.

        The header has `row_length` cells, and its last name is in cell number `_named_length`.
            header   accepted rows     ragged rows
            a,b      1,2   1,2,        1   1,2,3
            a,b,     1,2   1,2,        1   1,2,,
        """
        if len(raw_cells) <= self.row_length:
            return len(raw_cells) < self._named_length
        extra_text = "".join(raw_cells[self.row_length :]).strip()
        header_has_trailing_separator = self._named_length < self.row_length
        return extra_text != "" or header_has_trailing_separator

    def _raise_ragged_error(self) -> NoReturn:
        """Report the first ragged row, with advice on all of them."""
        line = min(self._ragged_lengths)
        cell_count = pluralize(self._ragged_lengths[line], "cell")
        model = "header" if self._layout.header_rows else "first row"
        separator_names = {character: name for name, character in SEPARATORS.items()}
        separator_name = separator_names.get(self._layout.separator, "separator")
        raise InputError(
            f"{self._file_name}, line {line}: {cell_count}, but the {model} on line "
            f"{self._first_record.line} has {len(self._first_record.cells)}. "
            f"Quote values that contain a {separator_name}.{self._advise_flags()}"
        )

    def _advise_flags(self) -> str:
        """Return a sentence with a flag that gets past the ragged rows, or "" if none does.

        If they are equally long and no later row fits line 1, that line may be a title. Otherwise
        they can be skipped, provided that they are few and some row would be left.
            Sales,2024                       a,b
            a,b,c        --header-line 2     1,2      --skip-lines 3
            1,2,3                            1,2,3
        """
        ragged_lines = sorted(self._ragged_lengths)
        are_equally_long = len(set(self._ragged_lengths.values())) == 1
        if len(ragged_lines) > 1 and are_equally_long and not self.has_fitting_row:
            line = ragged_lines[0]
            return f" If the table starts on line {line}, pass --header-line {line}."
        first_record_is_a_row = self._layout.header_rows == 0
        some_row_is_left = self.has_fitting_row or first_record_is_a_row
        if len(ragged_lines) <= _MAX_LINES_TO_SKIP and some_row_is_left:
            lines = format_ranges(ragged_lines)
            return f" To leave out the rows that do not fit, pass --skip-lines {lines}."
        return ""
