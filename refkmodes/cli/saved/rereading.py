"""Read the CSV file of `predict` or `verify` in the way that a saved result calls for. A layout is
one way to read the file's bytes, `content`, and gives a sheet of named columns. `given_flags` are
this command's flags for reading, and override `saved.flags`, those of the saved run.
`saved.clustered_file` has the layout and size of the file that was clustered. It is None in an old
result (format 1 or 2).
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import partial

from refkmodes.cli.detect.encodings import guess_encoding
from refkmodes.cli.detect.guess import detect_layout
from refkmodes.cli.formulas import is_guarded_formula, looks_guarded
from refkmodes.cli.layout import Layout, LayoutFlags
from refkmodes.cli.prepare.columns import columns_named
from refkmodes.cli.read.sheet import Sheet, read_sheet
from refkmodes.cli.saved.old_formats import LAYOUT_DETECTOR_BY_FORMAT
from refkmodes.cli.saved.own_output import find_output_layout
from refkmodes.cli.saved.reading import SavedResult
from refkmodes.errors import InputError


def read_clustered_file(
    content: bytes, file_name: str, saved: SavedResult, given_flags: LayoutFlags
) -> Sheet:
    """Read the file that the result `saved` was made from, in order to verify that result.

    The user may also pass a copy, such as the one that -o wrote, so several layouts are tried.
    Of those that give the result's columns, one that also gives its number of rows is preferred.
    """
    if saved.is_ours:
        layouts = _propose_layouts(content, file_name, saved, given_flags, may_be_original=True)
        sheets = _read_in_each_layout(content, file_name, saved, layouts)
        best = _first_preferred(sheets, lambda sheet: sheet.row_count == saved.file_row_count)
        if best is not None:
            return best
    # No layout gives the result's columns, or the result is another program's. So guess.
    flags = saved.flags.overridden_by(given_flags)
    return read_sheet(content, file_name, detect_layout(content, file_name, flags))


def read_new_file(
    content: bytes, file_name: str, saved: SavedResult, given_flags: LayoutFlags
) -> Sheet:
    """Read a file of new rows for `predict`, if possible so that it has the result's columns.

    The saved --skip-lines is not applied, since it names lines of another file.
    """
    if saved.is_ours:
        layouts = _propose_layouts(content, file_name, saved, given_flags, may_be_original=False)
        sheets = _read_in_each_layout(content, file_name, saved, layouts)
        best = _first_preferred(sheets, partial(_has_expected_shape, saved=saved))
        if best is not None:
            return best

    # No layout gives the result's columns, or the result is another program's. So guess.
    flags = _header_and_empty_row_flags(saved).overridden_by(given_flags)
    layout = detect_layout(content, file_name, flags, fallback_encoding=saved.flags.encoding)
    sheet = read_sheet(content, file_name, layout)
    if len(sheet.column_names) > 1 or flags.separator or not saved.flags.separator:
        return sheet
    # The guessed separator split nothing, so try the saved run's --sep instead.
    flags = flags._replace(separator=saved.flags.separator)
    layout = detect_layout(content, file_name, flags, fallback_encoding=saved.flags.encoding)
    return read_sheet(content, file_name, layout)


def _propose_layouts(
    content: bytes,
    file_name: str,
    saved: SavedResult,
    given_flags: LayoutFlags,
    *,
    may_be_original: bool,
) -> Iterator[Layout | None]:
    """Yield a layout for each thing that the file may be, in the order in which to try them.

    `may_be_original` says that it may be the clustered file itself, so that the saved --skip-lines
    may apply. An attempt that does not fit the file yields None or nothing.
    """
    with suppress(InputError):  # the copy that -o wrote, which its cluster column gives away
        yield find_output_layout(content, file_name, saved, given_flags)

    if may_be_original:
        flags = saved.flags.overridden_by(given_flags)
        with suppress(InputError):  # the clustered file
            yield _original_layout(content, file_name, saved, flags)
        with suppress(InputError):  # a copy with the same lines, but another separator or encoding
            yield detect_layout(content, file_name, flags)

    # Any other file with the same columns, such as new rows, or a copy without the title.
    encoding = saved.flags.encoding
    for some_saved_flags in _list_flags_to_try(saved):
        flags = some_saved_flags.overridden_by(given_flags)
        with suppress(InputError):
            yield detect_layout(content, file_name, flags, fallback_encoding=encoding)
        if saved.clustered_file is None:  # also guess as the old result's version did
            detect_old_layout = LAYOUT_DETECTOR_BY_FORMAT[saved.format]
            with suppress(InputError):
                yield detect_old_layout(content, file_name, flags, fallback_encoding=encoding)


def _original_layout(
    content: bytes, file_name: str, saved: SavedResult, flags: LayoutFlags
) -> Layout | None:
    """Return the layout in which the saved run would read the file if it were given `flags`.

    Returns None if that is unknown, because the result stores the layout for other flags.
    """
    if saved.clustered_file is None:  # an old result stores no layout, so repeat the old guess
        detect_old_layout = LAYOUT_DETECTOR_BY_FORMAT[saved.format]
        return detect_old_layout(content, file_name, flags, fallback_encoding=None)
    if flags != saved.flags:
        return None
    layout = saved.clustered_file.layout._replace(flags=flags)
    if flags.encoding is not None:
        return layout
    # The file may have been converted to Unicode since the run.
    encoding, _ = guess_encoding(content, file_name, fallback=layout.encoding)
    return layout._replace(encoding=encoding)


def _list_flags_to_try(saved: SavedResult) -> list[LayoutFlags]:
    """Return three sets of flags with which to try reading a new file, the likeliest first.

    Each set leaves less to be guessed than the one above it:
        basic           the saved --no-header, --header-rows and --keep-empty-rows
        same_separator  also the clustered file's separator
        same_header     also the line on which its header starts, and its number of header rows
    """
    basic = _header_and_empty_row_flags(saved)
    same_separator = basic._replace(separator=saved.separator)
    if saved.clustered_file is None:
        # An old result stores only flags, and its version guessed a new file's separator first.
        same_header = same_separator._replace(header_line=saved.flags.header_line)
        return [basic, same_separator, same_header]
    layout = saved.clustered_file.layout
    header_rows = layout.header_rows or None  # --header-rows cannot be 0
    same_header = same_separator._replace(header_line=layout.first_line, header_rows=header_rows)
    return [same_separator, basic, same_header]


def _header_and_empty_row_flags(saved: SavedResult) -> LayoutFlags:
    """Return those of the stored flags that hold for any export of the same kind."""
    return LayoutFlags(
        no_header=saved.flags.no_header,
        header_rows=saved.flags.header_rows,
        keep_empty_rows=saved.flags.keep_empty_rows,
    )


def _has_expected_shape(sheet: Sheet, saved: SavedResult) -> bool:
    """Return whether a sheet that has the result's column names seems to be read the right way."""
    if saved.clustered_file is None:
        # An old result offers one sign only: the clustered file's length, skipped lines or not.
        with_skipped_lines = saved.file_row_count + len(saved.flags.skip_lines)
        return sheet.row_count in (saved.file_row_count, with_skipped_lines)
    if sheet.header_records:
        return True  # the names were found in the file's own header, which is proof enough
    # Without a header, the columns are named by position, so their names prove nothing. But a wrong
    # separator would give too few of them.
    return len(sheet.column_names) >= saved.clustered_file.column_count


def _first_preferred(
    sheets: Iterable[Sheet], is_preferred: Callable[[Sheet], bool]
) -> Sheet | None:
    """Return the first sheet that is preferred, or else the first of all, or else None."""
    first_sheet = None
    for sheet in sheets:
        if is_preferred(sheet):
            return sheet
        first_sheet = first_sheet or sheet
    return first_sheet


def _read_in_each_layout(
    content: bytes, file_name: str, saved: SavedResult, layouts: Iterable[Layout | None]
) -> Iterator[Sheet]:
    """Read the file in each layout, and yield the sheets that have every clustered column.

    A layout is passed over if it is None, reads like an earlier one, or does not fit the file.
    """
    tried_rules = set()
    for layout in layouts:
        if layout is None or layout.reading_rules() in tried_rules:
            continue
        tried_rules.add(layout.reading_rules())
        with suppress(InputError):
            sheet = _read_undoing_formula_guards(content, file_name, saved, layout)
            if all(columns_named(sheet, name) for name in saved.source_names):
                yield sheet


def _read_undoing_formula_guards(
    content: bytes, file_name: str, saved: SavedResult, layout: Layout
) -> Sheet:
    """Read the file, taking off any formula guards: the quotes with which -o turns =A1 into '=A1.

    The guards stay if the clustered file had them too, since the saved modes then include them.
    """
    sheet = read_sheet(content, file_name, layout)
    if not looks_guarded(sheet):
        return sheet
    if saved.clustered_file is not None:
        keeps_guards = saved.clustered_file.had_formula_guards
    else:  # an old result does not say, so look for a guard in its column names and modes
        texts = list(saved.source_names)
        for mode in saved.modes or ():
            if isinstance(mode, list):
                texts += [value for value in mode if isinstance(value, str)]
        keeps_guards = any(map(is_guarded_formula, texts))
    if keeps_guards:
        return sheet
    note = f"{file_name}: ignored the ' that -o puts before cells that look like formulas."
    layout = layout._replace(removes_formula_guards=True, notes=[*layout.notes, note])
    return read_sheet(content, file_name, layout)
