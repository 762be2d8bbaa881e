"""What the user, or a stored result, says about how to read a file."""

from collections.abc import Sequence
from typing import NamedTuple

# A result is checked against the rows that it was made from, so the guesses of each format stay.
# Format 2 added: header rows, row names, runs of spaces, `""` alone on a line, and a guess of the
# separator that leaves out the lines above the table.
NEWEST_FORMAT = 2


class Layout(NamedTuple):
    """None leaves it to a guess."""

    encoding: str | None = None
    separator: str | None = None
    no_header: bool = False
    header_line: int | None = None
    skip_lines: Sequence[int] = ()
    header_rows: int | None = None
    keep_empty_rows: bool = False
    fallback: str | None = None  # the encoding to try, in place of a guess
    format: int = NEWEST_FORMAT  # whose guesses to make
    # TRANSITION: these are filled in by reading.
    first_line: int = 0
    has_row_names: bool = False
    looks_space_separated: bool = False

    @property
    def flags(self) -> "Layout":
        return self
