"""Read the CSV file of `predict` or `verify`, by trying layouts until one gives the columns of the
`saved` result. A layout is one way to read a file: an encoding, a separator, a header and so on.
Reading gives a sheet of named columns. `saved.flags` were given to the run that made the result,
and `file.flags` are given now.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress

from refkmodes.cli.detect.encodings import guess_encoding
from refkmodes.cli.detect.guess import detect_layout
from refkmodes.cli.formulas import is_bare_or_guarded_formula, is_guarded_formula, looks_guarded
from refkmodes.cli.layout import Layout, LayoutFlags
from refkmodes.cli.prepare.columns import columns_named
from refkmodes.cli.read.sheet import Sheet, read_sheet
from refkmodes.cli.saved.given_file import GivenFile
from refkmodes.cli.saved.old_formats import detect_old_layout
from refkmodes.cli.saved.own_output import find_layout_if_labelled_copy, find_layout_if_own_copy
from refkmodes.cli.saved.reading import SavedResult
from refkmodes.errors import InputError


def read_clustered_file(file: GivenFile, saved: SavedResult) -> Sheet:
    """Read the file for `verify`, which should be the clustered file or a copy of it.

    If refkmodes made the result, try several layouts. Take the first that gives the saved columns
    and number of rows, or else the first that gives the columns. If no layout does, or if another
    program made the result, guess the layout from the flags and the content.
    """
    if saved.is_from_refkmodes:
        layouts = _propose_layouts_for_clustered_file(file, saved)
        sheets = _read_sheets_with_saved_columns(file, saved, layouts)
        best_sheet = _choose_sheet(
            sheets, is_preferred=lambda sheet: sheet.row_count == saved.file_row_count
        )
        if best_sheet is not None:
            return best_sheet
    guessed_layout = detect_layout(file.content, file.name, saved.flags.overridden_by(file.flags))
    return read_sheet(file.content, file.name, guessed_layout)


def read_new_file(file: GivenFile, saved: SavedResult) -> Sheet:
    """Read the file of new rows for `predict`.

    If refkmodes made the result, try several layouts, and take the best that gives the saved
    columns. If no layout gives them, or if another program made the result, guess the layout.
    """
    if saved.is_from_refkmodes:
        layouts = _propose_layouts_for_new_file(file, saved)
        sheets = _read_sheets_with_saved_columns(file, saved, layouts)
        best_sheet = _choose_sheet_of_new_rows(sheets, saved)
        if best_sheet is not None:
            return best_sheet
    return _read_new_file_by_guessing(file, saved.flags)


def _read_new_file_by_guessing(file: GivenFile, saved_flags: LayoutFlags) -> Sheet:
    """Guess the layout of a file of new rows, and read the file, whatever columns that gives.

    If that gives a single column, and the saved run had --sep, read it with that separator instead.
    A flag that is given now overrides a saved one.
    """

    def guess_and_read(flags: LayoutFlags) -> Sheet:
        fallback_encoding = saved_flags.encoding  # for a file that is not Unicode text
        layout = detect_layout(file.content, file.name, flags, fallback_encoding)
        return read_sheet(file.content, file.name, layout)

    # A saved --no-header holds for the new file too, but a saved --sep or --encoding may not.
    combined_flags = _keep_flags_for_any_file(saved_flags).overridden_by(file.flags)
    sheet = guess_and_read(combined_flags)
    has_guessed_one_column = not file.flags.separator and len(sheet.column_names) <= 1
    if has_guessed_one_column and saved_flags.separator:
        return guess_and_read(combined_flags._replace(separator=saved_flags.separator))
    return sheet


def _propose_layouts_for_clustered_file(file: GivenFile, saved: SavedResult) -> Iterator[Layout]:
    """Yield layouts to try on a file that should hold the rows which were clustered.

    Each step below supposes another history of the file. Steps 2 and 3 may raise InputError, which
    is ignored because a later step may still work.
    """
    flags = saved.flags.overridden_by(file.flags)  # the saved run's, updated by those given now

    # 1. The file is the copy that this run wrote with -o, which has an added column of labels.
    if copy_layout := find_layout_if_own_copy(file, saved):
        yield copy_layout

    # 2. The file is the one that was clustered.
    with suppress(InputError):
        if saved.layout is None:  # an old version stored no layout, so repeat its guesses
            yield detect_old_layout(saved.format, file.content, file.name, flags)
        elif flags == saved.flags:  # no flag has changed, so the stored layout still holds
            yield _update_guessed_encoding(saved.layout, file)  # in case it was converted since

    # 3. The file was saved again, perhaps with another separator, so guess afresh.
    with suppress(InputError):
        yield detect_layout(file.content, file.name, flags)

    # 4. The file gained or lost lines, so the saved line numbers no longer fit.
    yield from _guess_layouts_for_other_rows(file, saved)


def _propose_layouts_for_new_file(file: GivenFile, saved: SavedResult) -> Iterator[Layout]:
    """Yield layouts to try on a file of new rows, which has the clustered file's columns."""
    if copy_layout := find_layout_if_labelled_copy(file, saved):  # The -o flag may have written it.
        yield copy_layout
    yield from _guess_layouts_for_other_rows(file, saved)


def _update_guessed_encoding(saved_layout: Layout, file: GivenFile) -> Layout:
    """Return `saved_layout` with the file's present encoding, if the saved one was only a guess.

    The user may have converted the file to Unicode since it was clustered. If the file is not
    Unicode text, or if the saved run had --encoding, the saved encoding stays.
    """
    if saved_layout.flags.encoding is not None:
        return saved_layout
    encoding, _warnings = guess_encoding(file.content, file.name, fallback=saved_layout.encoding)
    return saved_layout._replace(encoding=encoding)


def _guess_layouts_for_other_rows(file: GivenFile, saved: SavedResult) -> Iterator[Layout]:
    """Yield guessed layouts for a file with the clustered file's columns, but different rows.

    A guess that raises InputError is skipped.
    """
    fallback_encoding = saved.flags.encoding  # for a file that is not Unicode text
    for assumed_flags in _list_flags_to_assume(saved):
        flags = assumed_flags.overridden_by(file.flags)
        with suppress(InputError):
            yield detect_layout(file.content, file.name, flags, fallback_encoding)
        if saved.is_from_old_version:  # Try that version's way of guessing too.
            with suppress(InputError):
                yield detect_old_layout(
                    saved.format, file.content, file.name, flags, fallback_encoding
                )


def _list_flags_to_assume(saved: SavedResult) -> list[LayoutFlags]:
    """Return sets of flags that may suit a file like the clustered one, in the order to try them.

    The saved --skip-lines is never among them, since it would now drop other rows.
    """
    general = _keep_flags_for_any_file(saved.flags)  # such as --no-header, but no --sep
    with_separator = general._replace(separator=saved.separator)
    with_header_position = _add_header_position(with_separator, saved)
    if saved.is_from_old_version:  # It guessed a new file's separator, so that must be tried first.
        return [general, with_separator, with_header_position]
    return [with_separator, general, with_header_position]


def _add_header_position(flags: LayoutFlags, saved: SavedResult) -> LayoutFlags:
    """Return `flags` with what the saved result knows about where its file's header was."""
    if saved.layout is None:  # An old result stores only the flags that the user gave.
        return flags._replace(header_line=saved.flags.header_line)
    return flags._replace(
        header_line=saved.layout.first_line,
        header_rows=saved.layout.header_rows or None,  # no header is --no-header, not 0 rows
    )


def _keep_flags_for_any_file(flags: LayoutFlags) -> LayoutFlags:
    """Return only the flags that also hold for another file with the same columns.

    The encoding, the separator and any line numbers are dropped, because they vary between files.
    """
    return LayoutFlags(
        no_header=flags.no_header,
        header_rows=flags.header_rows,
        keep_empty_rows=flags.keep_empty_rows,
    )


def _choose_sheet_of_new_rows(sheets: Iterable[Sheet], saved: SavedResult) -> Sheet | None:
    """Return the first sheet that looks rightly read, or else the first sheet, or else None.

    `sheets` are one file, read in several layouts. A sheet looks right if it has a header, or is at
    least as wide as the clustered file. An old result does not store that width. For such a result,
    a sheet looks right if it is as long as the clustered file, which the user may have given again.
    """
    if saved.clustered_file is not None:
        width = saved.clustered_file.column_count
        return _choose_sheet(sheets, is_preferred=lambda sheet: _seems_split_rightly(sheet, width))
    clustered_row_count = len(saved.labels or ())  # each row has one label
    # The saved --skip-lines does not apply to new rows, so the skipped lines may be back as rows.
    lengths = (clustered_row_count, clustered_row_count + len(saved.flags.skip_lines))
    return _choose_sheet(sheets, is_preferred=lambda sheet: sheet.row_count in lengths)


def _seems_split_rightly(sheet: Sheet, clustered_file_width: int) -> bool:
    """Return whether a sheet that has the saved column names was split at the right separator."""
    if sheet.layout.header_rows > 0:
        return True  # A wrongly split header would not have given those names.
    # Without a header, the names are just positions, and even the unsplit "a;b;c" has a column 1.
    return len(sheet.column_names) >= clustered_file_width


def _choose_sheet(sheets: Iterable[Sheet], is_preferred: Callable[[Sheet], bool]) -> Sheet | None:
    """Return the first preferred sheet, or else the first sheet, or None if there are no sheets.

    Each sheet costs a reading of the whole file, so the search stops as early as it can.
    """
    first_sheet = None
    for sheet in sheets:
        if is_preferred(sheet):
            return sheet
        if first_sheet is None:
            first_sheet = sheet
    return first_sheet


def _read_sheets_with_saved_columns(
    file: GivenFile, saved: SavedResult, layouts: Iterable[Layout]
) -> Iterator[Sheet]:
    """Read the file in each layout, and yield the sheets that have every clustered column.

    A layout is skipped if it would read the file just as an earlier layout did, or if the reading
    raises InputError.
    """
    tried_layouts = set()
    for layout in layouts:
        normalized = layout.normalized_for_comparison()  # without its notes and warnings
        if normalized in tried_layouts:
            continue
        tried_layouts.add(normalized)
        try:
            sheet = _read_and_undo_formula_guards(file, saved, layout)  # -o writes =A1 as '=A1
        except InputError:
            continue
        if all(columns_named(sheet, name) for name in saved.clustered_names):
            yield sheet


def _read_and_undo_formula_guards(file: GivenFile, saved: SavedResult, layout: Layout) -> Sheet:
    """Read the file. If it has formula guards, read it again so that `'=A1` becomes `=A1`.

    The -o flag adds these apostrophes, to stop a spreadsheet from running such cells. The guards
    stay if the clustered file had guards too, because they are then part of the saved modes.
    """
    sheet = read_sheet(file.content, file.name, layout)
    if not looks_guarded(sheet) or _was_clustered_with_formula_guards(saved):
        return sheet
    note = f"{file.name}: ignored the ' that -o puts before cells that look like formulas."
    unguarding_layout = layout._replace(removes_formula_guards=True).with_note(note)
    return read_sheet(file.content, file.name, unguarding_layout)


def _was_clustered_with_formula_guards(saved: SavedResult) -> bool:
    """Return whether the saved run took the apostrophe of a cell like `'=A1` as part of it."""
    if saved.clustered_file is not None:
        return saved.clustered_file.had_formula_guards
    # An old result does not store this, but the cells in it may show the answer.
    cells = _list_cells_in_result(saved)
    shows_apostrophe = any(map(is_guarded_formula, cells))  # as in '=A1
    shows_nothing = not any(map(is_bare_or_guarded_formula, cells))
    return shows_apostrophe or shows_nothing  # In doubt, keep apostrophes, as old versions did.


def _list_cells_in_result(saved: SavedResult) -> list[str]:
    """Return the clustered file's cells that a result holds: column names and modes' values."""
    cells = list(saved.clustered_names)
    for mode in saved.modes or ():
        if isinstance(mode, list):
            cells += [value for value in mode if isinstance(value, str)]
    return cells
