"""--max-blank: find the rows that are mostly empty, as abandoned responses to a survey are."""

from collections.abc import Sequence

from refkmodes.cli.read.sheet import Sheet
from refkmodes.cli.spellings import Merges, is_missing_marker
from refkmodes.errors import InputError

# Absorbs the rounding of a percentage such as 32.3, which no float holds exactly.
_ROUNDING_MARGIN = 1e-9


def find_kept_rows(
    sheet: Sheet, column_indexes: Sequence[int], max_blank: float | None, merges: Merges
) -> Sequence[int]:
    """Return the indexes of the rows in which at most `max_blank` percent of the cells are empty.

    Only the columns at `column_indexes` count. If `max_blank` is None, every row is kept.
    If `merges.missing` is set (--merge-missing), markers such as NA count as empty too.
    Raises InputError if no row is left.
    """
    if max_blank is None:
        return range(sheet.row_count)
    allowed_blanks = max_blank * len(column_indexes) / 100 + _ROUNDING_MARGIN
    blank_counts = count_blanks_by_row(sheet, column_indexes, merge_missing=merges.missing)
    kept_rows = [index for index, count in enumerate(blank_counts) if count <= allowed_blanks]
    if not kept_rows:
        raise InputError(
            f"--max-blank {max_blank:g} leaves no row of {sheet.name}: even the fullest is empty "
            f"in {min(blank_counts)} of the {len(column_indexes)} selected columns. Pass a higher "
            "percentage, or leave out the emptiest columns with --ignore."
        )
    return kept_rows


def count_blanks_by_row(
    sheet: Sheet, column_indexes: Sequence[int], *, merge_missing: bool
) -> list[int]:
    """Return, for each row of the file, how many of its cells in these columns are empty.

    With `merge_missing`, a marker such as NA counts as an empty cell.
    """
    column_values = []
    for column_index in column_indexes:
        cells = sheet.column_values[column_index]
        if merge_missing:
            markers = set(filter(is_missing_marker, set(cells)))
            cells = ["" if cell in markers else cell for cell in cells]
        column_values.append(cells)
    return [row.count("") for row in zip(*column_values, strict=True)]
