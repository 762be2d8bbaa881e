"""Check that each CSV row has as many cells as the header, or as the first row if there is none.
A row that differs is "ragged", and is refused, unless a harmless trailing separator explains the
difference. Any other row is "good". A row's length is its number of cells.
"""

from typing import NoReturn

from refkmodes.cli.layout import Layout
from refkmodes.cli.records import SEPARATORS, Record
from refkmodes.cli.wording import format_ranges
from refkmodes.errors import InputError, pluralize

_MAX_LISTED_LINES = 50  # with more ragged rows than this, leaving them out is poor advice
_MAX_REMEMBERED_LINES = _MAX_LISTED_LINES + 1  # enough to tell that there are too many to list


def pad_or_cut(cells: list[str], length: int) -> list[str]:
    """Return exactly `length` cells, by adding empty ones or dropping the last ones."""
    if len(cells) == length:
        return cells
    padding = [""] * (length - len(cells))
    return cells[:length] + padding


def count_cells_to_last_name(header: Record, layout: Layout) -> int:
    """Return how many cells a row needs to reach the last name in `header`: 3 under `a,,c,`."""
    last_name_index = max(index for index, cell in enumerate(header.cells) if cell)
    row_name_count = 1 if layout.has_row_names else 0
    return row_name_count + last_name_index + 1


class RowLengthChecker:
    """Compares rows with the length of the table's first record, and reports the ragged ones."""

    def __init__(self, file_name: str, layout: Layout, first_record: Record) -> None:
        """Take the expected length from `first_record`: the header, or else the first row."""
        self._file_name = file_name
        self._layout = layout
        self._first_record = first_record

        self.expected_length = len(first_record.cells)
        if layout.has_row_names:  # each row starts with a name, for which the header has no cell
            self.expected_length += 1
        # Under the header `a,b,`, the expected length is 3, but 2 cells reach every named column.
        self._length_to_last_name = count_cells_to_last_name(first_record, layout)

        # `record_row` fills these in. A row is identified by its line number in the file.
        self.has_seen_expected_length = False  # in a row other than `first_record`
        self._length_by_ragged_line: dict[int, int] = {}
        self._good_lines_by_length: dict[int, list[int]] = {}  # the first few, for messages

    def record_row(self, line: int, raw_cells: list[str]) -> None:
        """Remember the row on `line` as ragged or as good, for the messages after the last row.

        Raises InputError at once only if the ragged rows have become too many to list.
        """
        length = len(raw_cells)
        if self._is_ragged(raw_cells):
            self._length_by_ragged_line[line] = length
            if len(self._length_by_ragged_line) > _MAX_LISTED_LINES:
                self._raise_ragged_error()
            return

        # Trailing separators give good rows different lengths, which may deserve a warning.
        good_lines = self._good_lines_by_length.setdefault(length, [])
        if len(good_lines) < _MAX_REMEMBERED_LINES:
            good_lines.append(line)
        # Without a header, the first row has set the expected length, and so cannot confirm it.
        if length == self.expected_length and line != self._first_record.line:
            self.has_seen_expected_length = True

    def refuse_ragged_rows(self, column_count: int) -> None:
        """Raise InputError if any row was ragged. Call this after the last row.

        `column_count` is the number of columns that have a name or a value. A row that seemed good
        but has fewer cells is now recorded as ragged too:

            a,b,
            1,2      seemed good, since the third column has no name
            1,2,3    shows that there are 3 columns
        """
        for length, lines in self._good_lines_by_length.items():
            if length < column_count:
                self._length_by_ragged_line.update(dict.fromkeys(lines, length))
        if self._length_by_ragged_line:
            self._raise_ragged_error()

    def first_line_with_extra_separator(self) -> int | None:
        """Return the line of the first good row that is longer than the shortest, or else None.

        Good rows differ in length only by trailing separators:

            line 1    a,b
            line 2    1,2
            line 3    1,2,    this line is returned
        """
        shortest = min(self._good_lines_by_length, default=0)
        first_lines = [
            lines[0] for length, lines in self._good_lines_by_length.items() if length > shortest
        ]
        return min(first_lines, default=None)

    def _is_ragged(self, raw_cells: list[str]) -> bool:
        """Return whether the row stops before the header's last name, or has too many cells."""
        if len(raw_cells) < self._length_to_last_name:
            return True
        extra_cells = raw_cells[self.expected_length :]  # those beyond the header's own cells
        if not extra_cells:
            return False
        if "".join(extra_cells).strip():
            return True
        # The row just ends in separators, as `1,2,` under `a,b`. But the header `a,b,` has already
        # allowed for that, so under it `1,2,,` is too long.
        return self._first_record.cells[-1] == ""

    def _raise_ragged_error(self) -> NoReturn:
        """Report the first ragged row, with advice on all of them."""
        line = min(self._length_by_ragged_line)
        cell_count = pluralize(self._length_by_ragged_line[line], "cell")
        model = "header" if self._layout.header_rows else "first row"
        separator_names = {character: name for name, character in SEPARATORS.items()}
        separator_name = separator_names.get(self._layout.separator, "separator")
        message = (
            f"{self._file_name}, line {line}: {cell_count}, but the {model} on line "
            f"{self._first_record.line} has {len(self._first_record.cells)}. "
            f"Quote values that contain a {separator_name}. {self._suggest_flag()}"
        )
        raise InputError(message.rstrip())

    def _suggest_flag(self) -> str:
        """Return a sentence on a flag that gets past the ragged rows, or "" if none would."""
        ragged_lines = sorted(self._length_by_ragged_line)
        ragged_lengths = set(self._length_by_ragged_line.values())

        # If no row fits the header, but the rows agree with each other, the header is probably a
        # title, as `Sales,2024` is above `a,b,c` and `1,2,3`.
        ragged_rows_agree = len(ragged_lines) > 1 and len(ragged_lengths) == 1
        if ragged_rows_agree and not self.has_seen_expected_length:
            line = ragged_lines[0]
            return f"If the table starts on line {line}, pass --header-line {line}."

        # A few ragged rows can be left out if some row fits. With no header, the first row does.
        some_row_fits = self.has_seen_expected_length or self._layout.header_rows == 0
        if some_row_fits and len(ragged_lines) <= _MAX_LISTED_LINES:
            lines = format_ranges(ragged_lines)
            return f"To leave out the rows that do not fit, pass --skip-lines {lines}."
        return ""
