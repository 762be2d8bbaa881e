"""Write and read the "layout" object of a result, which says how the clustered file was read.

For example:

    {"encoding": "utf-8", "separator": ",", "first_line": 1, "header_rows": 1,
     "collapses_spaces": false, "has_row_names": false, "skip_lines": [9],
     "keep_empty_rows": false, "row_count": 7, "column_count": 3, "had_formula_guards": false}
"""

from typing import Any, NamedTuple

from refkmodes.cli.detect.separators import can_separate
from refkmodes.cli.formulas import looks_guarded
from refkmodes.cli.layout import Layout
from refkmodes.cli.read.sheet import Sheet
from refkmodes.errors import InputError, short_repr


class ClusteredFile(NamedTuple):
    """How the clustered file was read, and what that gave, before any row or column was chosen."""

    layout: Layout
    row_count: int
    column_count: int
    had_formula_guards: bool  # whether cells such as '=A1 were clustered with their apostrophe


def layout_to_json(sheet: Sheet) -> dict[str, Any]:
    """Return the "layout" object for a result that was made from `sheet`."""
    layout = sheet.layout
    return {
        "encoding": layout.encoding,
        "separator": layout.separator,
        "first_line": layout.first_line,
        "header_rows": layout.header_rows,
        "collapses_spaces": layout.collapses_spaces,
        "has_row_names": layout.has_row_names,
        "skip_lines": list(layout.skip_lines),
        "keep_empty_rows": layout.keep_empty_rows,
        "row_count": sheet.row_count,
        "column_count": len(sheet.column_names),
        "had_formula_guards": looks_guarded(sheet),
    }


def clustered_file_from_json(stored: object) -> ClusteredFile:
    """Read what `layout_to_json` stored, or raise InputError that names the faulty key."""
    if not isinstance(stored, dict):
        raise InputError(f'"layout" must be an object, not {short_repr(stored)}.')
    layout = Layout(
        encoding=_get_typed(stored, "encoding", str),
        separator=_get_typed(stored, "separator", str),
        first_line=_get_integer(stored, "first_line", minimum=1),
        header_rows=_get_integer(stored, "header_rows", minimum=0),
        collapses_spaces=_get_typed(stored, "collapses_spaces", bool),
        has_row_names=_get_typed(stored, "has_row_names", bool),
        skip_lines=_get_typed(stored, "skip_lines", list),
        keep_empty_rows=_get_typed(stored, "keep_empty_rows", bool),
    )
    # The types are right. Now check that the values are possible, and agree with each other.
    is_valid_by_key = {
        "encoding": _is_text_encoding(layout.encoding),
        "separator": can_separate(layout.separator),
        "collapses_spaces": not layout.collapses_spaces or layout.separator == " ",
        "has_row_names": not layout.has_row_names or layout.header_rows > 0,  # needs a header
        "skip_lines": all(type(line) is int and line >= 1 for line in layout.skip_lines),
    }
    for key, is_valid in is_valid_by_key.items():
        if not is_valid:
            raise _bad_value(stored, key)
    return ClusteredFile(
        layout,
        row_count=_get_integer(stored, "row_count", minimum=1),
        column_count=_get_integer(stored, "column_count", minimum=1),
        had_formula_guards=_get_typed(stored, "had_formula_guards", bool),
    )


def _is_text_encoding(name: str) -> bool:
    try:
        "a".encode(name)
    except (LookupError, ValueError):
        return False
    return True


def _get_typed(stored: dict[str, Any], key: str, expected_type: type) -> Any:
    """Return the key's value, or raise InputError if it is absent or not of exactly that type."""
    if key not in stored:
        raise InputError(f'"layout" lacks "{key}".')
    if type(stored[key]) is not expected_type:
        raise _bad_value(stored, key)
    return stored[key]


def _get_integer(stored: dict[str, Any], key: str, *, minimum: int) -> int:
    """Return the key's value, or raise InputError unless it is an integer of at least `minimum`."""
    value: int = _get_typed(stored, key, int)
    if value < minimum:
        raise _bad_value(stored, key)
    return value


def _bad_value(stored: dict[str, Any], key: str) -> InputError:
    return InputError(f'"{key}" of the layout cannot be {short_repr(stored[key])}.')
