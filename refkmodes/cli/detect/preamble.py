"""Tell a title, comments or export details from the table below them."""

import re
from collections.abc import Sequence
from itertools import islice, takewhile

from refkmodes.cli.records import SAMPLE, Record, lines_of, usual_width
from refkmodes.cli.wording import format_ranges
from refkmodes.errors import InputError

_COMMENT = ("#", "%", "//")


def count_comment_lines(text: str) -> int:
    """The lines of an opening block of comments, which may outnumber the rows.

    One such line may be a header, and if the mark also opens later lines it is part of the data.
    """
    block = list(
        takewhile(lambda line: line.startswith(_COMMENT) or line.isspace(), lines_of(text))
    )
    later = list(islice(lines_of(text, len(block) + 1), SAMPLE))
    is_block = sum(not line.isspace() for line in block) > 1 and len(later) > 1
    return len(block) if is_block and not any(line.startswith(_COMMENT) for line in later) else 0


def count_preamble(records: Sequence[Record], has_header: bool) -> int:
    """How many leading records are clearly not the table's. In doubt, none is."""
    width = usual_width([record.cells for record in records])
    full = max(record.filled for record in records if len(record.cells) == width)
    start = 0
    for i, record in enumerate(records[:-1]):
        comment = record.cells[0].startswith("#") and len(record.cells) != width
        if not (comment or _is_narrow(record, full, has_header)):
            break
        # A blank line sets off all that is above it. Otherwise each line must speak for itself.
        is_title = comment or _is_slight(record, full, has_header)
        if records[i + 1].after_blank or (start == i and is_title):
            start = i + 1
    # Were the next line no better a header, the skipped ones may be the table's after all.
    return 0 if _is_narrow(records[start], full, has_header) else start


def refuse_arff(text: str, name: str) -> None:
    """Weka's format is CSV under a header of another kind, so flags can read it."""
    opening = (line.strip().lower() for line in lines_of(text))
    if not next((w for w in opening if w and w[0] != "%"), "").startswith("@relation"):
        return
    numbered = ((number, line.strip()) for number, line in enumerate(lines_of(text), 1))
    next((n for n, line in numbered if line.lower() == "@data"), None)
    first, row = next(((n, line) for n, line in numbered if line and line[0] != "%"), (0, ""))
    comments = [number for number, line in numbered if line.startswith("%")]
    advice = "Open it in Weka and save it as CSV."
    if (
        row
        and not row.startswith("{")
        and not re.search(r"(?m)(^|,) *'[^'\n]*,", text.partition(row)[2])
    ):
        advice = f"To read its rows, pass --no-header --header-line {first}"
        advice += f" --skip-lines {format_ranges(comments)}." if comments else "."
    raise InputError(f"{name} is in Weka's ARFF format, not CSV. {advice}")


def _is_narrow(record: Record, full: int, has_header: bool) -> bool:
    """It has fewer cells than the table's first line would."""
    if not has_header:  # a row with many empty cells is data
        return len(record.cells) < full
    return record.filled + (not record.cells[0]) < full  # pandas leaves the first name empty


def _is_slight(record: Record, full: int, has_header: bool) -> bool:
    return record.filled == 1 or (has_header and 2 * record.filled <= full)
