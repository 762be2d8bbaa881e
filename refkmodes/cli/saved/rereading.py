"""Read the CSV file of `predict` or `verify` in the way that a saved result calls for."""

from contextlib import suppress

from refkmodes.cli.detect.guess import detect_layout
from refkmodes.cli.layout import LayoutFlags
from refkmodes.cli.prepare.columns import columns_named
from refkmodes.cli.read.sheet import Sheet, read_sheet
from refkmodes.cli.saved.old_formats import format_1_layout, oldest_format
from refkmodes.cli.saved.reading import SavedResult
from refkmodes.errors import InputError


def read_clustered_file(
    content: bytes, file_name: str, saved: SavedResult, given_flags: LayoutFlags
) -> Sheet:
    """Read the file that `saved` was made from, as it was read then."""
    flags = _override(saved.flags, given_flags)
    if saved.format != 1:
        return read_sheet(content, file_name, detect_layout(content, file_name, flags))
    with suppress(InputError):
        sheet = read_sheet(content, file_name, detect_layout(content, file_name, flags))
        if oldest_format(sheet) == 1:
            return sheet
    return read_sheet(content, file_name, format_1_layout(content, file_name, flags))


def read_new_file(
    content: bytes, file_name: str, saved: SavedResult, given_flags: LayoutFlags
) -> Sheet:
    """Read a file of new rows. Its separator and its lines to skip are its own."""
    kept_flags = saved.flags._replace(
        encoding=None, separator=None, header_line=None, skip_lines=()
    )
    flags = _override(kept_flags, given_flags)
    encoding = saved.flags.encoding
    sheet = read_sheet(content, file_name, detect_layout(content, file_name, flags, encoding))
    if saved.format == 1 and oldest_format(sheet) > 1:
        with suppress(InputError):
            layout = format_1_layout(content, file_name, flags, encoding)
            old_sheet = read_sheet(content, file_name, layout)
            has_columns = all(columns_named(sheet, name) for name in saved.column_names or ())
            if not has_columns or old_sheet.row_count == len(saved.labels or ()):
                return old_sheet
    return sheet


def _override(stored_flags: LayoutFlags, given_flags: LayoutFlags) -> LayoutFlags:
    """Return the stored flags, with each one that the user gave on this command in its place."""
    given = {name: value for name, value in given_flags._asdict().items() if value}
    return stored_flags._replace(**given)
