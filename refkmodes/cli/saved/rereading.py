"""Read the CSV file of `predict` or `verify` in the way that a saved result calls for. A layout is
one way to read the file's bytes, `content`, and gives a sheet of named columns. `given_flags` are
this command's flags for reading, and override `saved.flags`, those of the saved run.
`saved.clustered_file` has the layout and size of the file that was clustered. It is None in an old
result (format 1 or 2), which stores only the flags. A layout that does not fit the file raises
InputError, and the next one is tried.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress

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
    """Read the file for `verify`: the one that was clustered, or a copy such as -o writes.

    Several layouts are tried, and the first that gives the result's columns and its number of rows
    is taken. Failing that, the first that gives its columns is. The last resort is a plain guess.
    """
    if saved.is_ours:  # another program's result does not say how its file was read
        layouts = _propose_layouts(content, file_name, saved, given_flags, may_be_original=True)
        sheets = _read_sheets_with_saved_columns(content, file_name, saved, layouts)
        best_sheet = _first_preferred_or_first(
            sheets, is_preferred=lambda sheet: sheet.row_count == saved.file_row_count
        )
        if best_sheet is not None:
            return best_sheet
    guessed_layout = detect_layout(content, file_name, saved.flags.overridden_by(given_flags))
    return read_sheet(content, file_name, guessed_layout)


def read_new_file(
    content: bytes, file_name: str, saved: SavedResult, given_flags: LayoutFlags
) -> Sheet:
    """Read the file of new rows for `predict`, if possible so that it has the result's columns.

    Several layouts are tried, and the first that gives those columns and seems right is taken.
    Failing that, the first that gives the columns is. The last resort is a plain guess.
    """
    if saved.is_ours:  # another program's result does not say how its file was read
        layouts = _propose_layouts(content, file_name, saved, given_flags, may_be_original=False)
        sheets = _read_sheets_with_saved_columns(content, file_name, saved, layouts)
        best_sheet = _first_preferred_or_first(
            sheets, is_preferred=lambda sheet: _seems_read_correctly(sheet, saved)
        )
        if best_sheet is not None:
            return best_sheet
    return _read_new_file_by_guessing(content, file_name, saved, given_flags)


def _read_new_file_by_guessing(
    content: bytes, file_name: str, saved: SavedResult, given_flags: LayoutFlags
) -> Sheet:
    """Read a file of new rows in a guessed layout, whatever columns that gives.

    If the guessed separator gives a single column, the saved run's --sep, if any, is used instead.
    """
    flags = _header_and_empty_row_flags(saved).overridden_by(given_flags)
    layout = detect_layout(content, file_name, flags, fallback_encoding=saved.flags.encoding)
    sheet = read_sheet(content, file_name, layout)

    guess_split_nothing = not flags.separator and len(sheet.column_names) <= 1
    if guess_split_nothing and saved.flags.separator:
        flags = flags._replace(separator=saved.flags.separator)
        layout = detect_layout(content, file_name, flags, fallback_encoding=saved.flags.encoding)
        return read_sheet(content, file_name, layout)
    return sheet


def _propose_layouts(
    content: bytes,
    file_name: str,
    saved: SavedResult,
    given_flags: LayoutFlags,
    *,
    may_be_original: bool,
) -> Iterator[Layout]:
    """Yield the layouts that the file may have, in the order in which to try them.

    The file is first taken for the labelled copy that -o wrote. If `may_be_original` is set, it is
    next taken for the clustered file itself. Last, it is taken for any file with the same columns.
    """
    with suppress(InputError):
        output_layout = find_output_layout(content, file_name, saved, given_flags)
        if output_layout is not None:
            yield output_layout
    if may_be_original:
        yield from _propose_layouts_of_original(content, file_name, saved, given_flags)
    yield from _propose_layouts_of_other_file(content, file_name, saved, given_flags)


def _propose_layouts_of_original(
    content: bytes, file_name: str, saved: SavedResult, given_flags: LayoutFlags
) -> Iterator[Layout]:
    """Yield up to two layouts for the clustered file itself: the saved run's, and a fresh guess.

    For an old result, the first is found by guessing as its version did. For a newer one it is the
    stored layout, which is left out if `given_flags` change any of the saved flags.
    The fresh guess serves if the user has saved the file again, with another separator or encoding.
    """
    flags = saved.flags.overridden_by(given_flags)
    with suppress(InputError):
        if saved.clustered_file is None:  # an old result
            detect_old_layout = LAYOUT_DETECTOR_BY_FORMAT[saved.format]
            # No fallback is needed, since `flags` already has any --encoding of the saved run.
            yield detect_old_layout(content, file_name, flags, fallback_encoding=None)
        elif flags == saved.flags:
            layout = saved.clustered_file.layout
            encoding = layout.encoding
            if flags.encoding is None:  # the file may have been converted to Unicode since
                encoding, _ = guess_encoding(content, file_name, fallback=layout.encoding)
            yield layout._replace(encoding=encoding, flags=flags)
    with suppress(InputError):
        yield detect_layout(content, file_name, flags)


def _propose_layouts_of_other_file(
    content: bytes, file_name: str, saved: SavedResult, given_flags: LayoutFlags
) -> Iterator[Layout]:
    """Yield guessed layouts for a file that has the clustered file's columns, but other lines.

    It is not known how much else the two files share. So there are several guesses, each of which
    assumes a different part of the saved layout, such as its separator.
    """
    saved_encoding = saved.flags.encoding
    for assumed_flags in _list_flags_to_assume(saved):
        flags = assumed_flags.overridden_by(given_flags)
        with suppress(InputError):
            yield detect_layout(content, file_name, flags, fallback_encoding=saved_encoding)
        if saved.clustered_file is None:  # an old result, so also guess as its version did
            detect_old_layout = LAYOUT_DETECTOR_BY_FORMAT[saved.format]
            with suppress(InputError):
                yield detect_old_layout(content, file_name, flags, fallback_encoding=saved_encoding)


def _list_flags_to_assume(saved: SavedResult) -> list[LayoutFlags]:
    """Return three sets of flags with which to try reading a new file, the likeliest first.

    The new file may have any separator, or the clustered file's separator, or both its separator
    and the position of its header. Whatever a set of flags leaves open will be guessed.
    """
    any_separator = _header_and_empty_row_flags(saved)
    same_separator = any_separator._replace(separator=saved.separator)
    if saved.clustered_file is None:
        same_header = same_separator._replace(header_line=saved.flags.header_line)
        # This is an old result, whose version tried a guessed separator first.
        return [any_separator, same_separator, same_header]

    layout = saved.clustered_file.layout
    same_header = same_separator._replace(
        header_line=layout.first_line,
        header_rows=layout.header_rows or None,  # the flag cannot be 0; --no-header says that
    )
    return [same_separator, any_separator, same_header]


def _header_and_empty_row_flags(saved: SavedResult) -> LayoutFlags:
    """Return those of the saved flags that hold for any export of the same kind.

    The saved --skip-lines is not among them, since it names lines of one particular file.
    """
    return LayoutFlags(
        no_header=saved.flags.no_header,
        header_rows=saved.flags.header_rows,
        keep_empty_rows=saved.flags.keep_empty_rows,
    )


def _seems_read_correctly(sheet: Sheet, saved: SavedResult) -> bool:
    """Return whether there is a sign that `sheet` was read in the right layout.

    The sheet is known to have the result's column names. False does not reject it, but only lets
    the caller look for a better layout first.
    """
    if saved.clustered_file is None:
        # An old result has no layout to compare with. The only sign is that this is the clustered
        # file again: it has as many rows, with or without those that --skip-lines left out.
        row_count_before_skipping = saved.file_row_count + len(saved.flags.skip_lines)
        return sheet.row_count in (saved.file_row_count, row_count_before_skipping)
    if sheet.header_records:
        return True  # a wrong layout would not have found those names in the file's header
    # Without a header, the names are made up from the columns' positions and prove nothing.
    # But a wrong separator would give too few columns.
    return len(sheet.column_names) >= saved.clustered_file.column_count


def _first_preferred_or_first(
    sheets: Iterable[Sheet], is_preferred: Callable[[Sheet], bool]
) -> Sheet | None:
    """Return the first sheet that is preferred, or else the first of all, or else None."""
    first_sheet = None
    for sheet in sheets:
        if is_preferred(sheet):
            return sheet
        first_sheet = first_sheet or sheet
    return first_sheet


def _read_sheets_with_saved_columns(
    content: bytes, file_name: str, saved: SavedResult, layouts: Iterable[Layout]
) -> Iterator[Sheet]:
    """Read the file in each layout, and yield the sheets that have every clustered column.

    A layout is passed over if it reads like an earlier one, or does not fit the file.
    """
    tried_rules = set()
    for layout in layouts:
        if layout.reading_rules() in tried_rules:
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
    layout = layout._replace(removes_formula_guards=True).with_note(note)
    return read_sheet(content, file_name, layout)
