"""How a table is laid out in a file: what the user says about it, and the complete description.

The detect stage turns `LayoutFlags` into a `Layout`, and the read stage follows that `Layout`.
Lines count from 1.
"""

from collections.abc import Sequence
from typing import NamedTuple

from refkmodes.cli.records import RecordSplitter
from refkmodes.cli.wording import Advice


class LayoutFlags(NamedTuple):
    """The command's flags for reading a file. None leaves that choice to a guess."""

    encoding: str | None = None
    separator: str | None = None
    no_header: bool = False
    header_line: int | None = None
    skip_lines: Sequence[int] = ()
    header_rows: int | None = None
    keep_empty_rows: bool = False

    def overridden_by(self, other: "LayoutFlags") -> "LayoutFlags":
        """Return these flags, with each one that is set in `other` taken from there instead."""
        return self._replace(**{name: value for name, value in other._asdict().items() if value})


class Layout(NamedTuple):
    """Everything that is needed to read a file without guessing.

    Attributes:
        first_line: The line on which the table starts. Any title or comments are above it.
        header_rows: The number of rows that hold the column names. It is 0 if none does.
        collapses_spaces: Whether several spaces in a row count as one separator.
        has_row_names: Whether each row starts with a name that has no cell in the header.
        skip_lines: The rows on these lines are left out.
        keep_empty_rows: Whether a row of empty cells is data.
        keep_quoted_blanks: Whether `""` alone on a line is data in a table of one column.
        removes_formula_guards: Whether the cell '=A1, as -o writes it, is read as =A1.

    The remaining attributes do not affect the reading. They tell how the layout was found:
        flags: What the user said, as against what was guessed.
        looks_space_separated: Whether the table has one column, which `--sep space` would split.
        notes, warnings: What the user should be told about the guesses.
    """

    encoding: str
    separator: str
    first_line: int
    header_rows: int
    collapses_spaces: bool = False
    has_row_names: bool = False
    skip_lines: Sequence[int] = ()
    keep_empty_rows: bool = False
    keep_quoted_blanks: bool = True
    removes_formula_guards: bool = False

    flags: LayoutFlags = LayoutFlags()
    looks_space_separated: bool = False
    notes: Sequence[str] = ()
    warnings: Sequence[Advice] = ()

    def with_note(self, note: str) -> "Layout":
        return self._replace(notes=[*self.notes, note])

    def make_splitter(self, text: str, file_name: str) -> RecordSplitter:
        """Return a splitter that cuts a file's `text` into rows of cells by this layout's rules."""
        return RecordSplitter(
            text,
            file_name,
            separator=self.separator,
            collapses_spaces=self.collapses_spaces,
            skip_lines=self.skip_lines,
            removes_formula_guards=self.removes_formula_guards,
        )

    def normalized_for_comparison(self) -> "Layout":
        """Return a hashable copy that keeps only the attributes which affect the reading.

        Two layouts read a file in the same way if these copies are equal.
        """
        return self._replace(
            skip_lines=tuple(self.skip_lines),  # since [3] != (3,)
            flags=LayoutFlags(),
            looks_space_separated=False,
            notes=(),
            warnings=(),
        )
