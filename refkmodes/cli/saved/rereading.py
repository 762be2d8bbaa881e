"""Read the CSV file of `predict` or `verify`, by trying layouts until one gives the columns of the
`saved` result. A layout is one way to read a file: an encoding, a separator, a header and so on.
Reading gives a sheet of named columns. `saved.flags` were given to the run that made the result,
and `file.flags` are given now.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress

from refkmodes.cli.detect.encodings import guess_encoding
from refkmodes.cli.detect.guess import detect_layout
from refkmodes.cli.formulas import is_guarded_formula, looks_guarded
from refkmodes.cli.layout import Layout, LayoutFlags
from refkmodes.cli.prepare.columns import columns_named
from refkmodes.cli.read.sheet import Sheet, read_sheet
from refkmodes.cli.saved.given_file import GivenFile
from refkmodes.cli.saved.old_formats import detect_old_layout
from refkmodes.cli.saved.own_output import find_layout_if_labelled_copy
from refkmodes.cli.saved.reading import SavedResult
from refkmodes.errors import InputError


def read_clustered_file(file: GivenFile, saved: SavedResult) -> Sheet:
    """Read the file for `verify`, which should be the one that was clustered, or a copy of it.

    For a result of ours, look for a layout that gives the saved columns, and preferably the saved
    number of rows too. Failing that, or for another program's result, guess the layout.
    """
    if saved.is_ours:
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

    For a result of ours, try several layouts, and take the best that gives the saved columns.
    Failing that, or for another program's result, guess the layout.
    """
    if saved.is_ours:
        layouts = _propose_layouts_for_new_file(file, saved)
        sheets = _read_sheets_with_saved_columns(file, saved, layouts)
        best_sheet = _choose_sheet_of_new_rows(sheets, saved)
        if best_sheet is not None:
            return best_sheet
    return _read_new_file_by_guessing(file, saved.flags)


def _read_new_file_by_guessing(file: GivenFile, saved_flags: LayoutFlags) -> Sheet:
    """Read a file of new rows in a guessed layout, whatever columns that gives.

    Unless `file.flags` override them, these of the saved run's flags are used:
        --no-header, --header-rows, --keep-empty-rows   always
        --encoding                                      if the file is not Unicode text
        --sep                                           if the guessed one gives a single column
    """

    def guess_and_read(flags: LayoutFlags) -> Sheet:
        layout = detect_layout(
            file.content, file.name, flags, fallback_encoding=saved_flags.encoding
        )
        return read_sheet(file.content, file.name, layout)

    flags = _keep_header_size_and_empty_row_flags(saved_flags).overridden_by(file.flags)
    sheet = guess_and_read(flags)
    has_guessed_one_column = not file.flags.separator and len(sheet.column_names) <= 1
    if has_guessed_one_column and saved_flags.separator:
        return guess_and_read(flags._replace(separator=saved_flags.separator))
    return sheet


def _propose_layouts_for_clustered_file(file: GivenFile, saved: SavedResult) -> Iterator[Layout]:
    """Yield layouts to try on a file that should hold the rows which were clustered.

    The file may be a labelled copy, the original, the original saved anew, or an edited one. The
    layouts come in that order, and one whose guess raises InputError is left out.
    """
    flags = saved.flags.overridden_by(file.flags)

    # It may be the copy with a column of labels that the -o flag writes.
    if copy_layout := find_layout_if_labelled_copy(file, saved):
        yield copy_layout

    # It may be the very file that was clustered.
    with suppress(InputError):
        if saved.layout is None:  # an old version stored no layout, so repeat its guesses
            yield detect_old_layout(saved.format, file.content, file.name, flags)
        elif flags == saved.flags:  # no flag has changed, so the stored layout still holds
            yield _update_guessed_encoding(saved.layout, file)

    # It may have been saved again, with another separator or encoding.
    with suppress(InputError):
        yield detect_layout(file.content, file.name, flags)

    # It may have gained or lost lines, so that the saved --skip-lines no longer fits.
    yield from _guess_layouts_of_similar_file(file, saved)


def _propose_layouts_for_new_file(file: GivenFile, saved: SavedResult) -> Iterator[Layout]:
    """Yield layouts to try on a file of new rows, which has the clustered file's columns.

    The stored layout is not among them, since its --skip-lines would drop some of the new rows.
    """
    # The file may be the copy with a column of labels that the -o flag writes.
    if copy_layout := find_layout_if_labelled_copy(file, saved):
        yield copy_layout
    yield from _guess_layouts_of_similar_file(file, saved)


def _update_guessed_encoding(saved_layout: Layout, file: GivenFile) -> Layout:
    """Return `saved_layout` with its encoding guessed anew, unless --encoding had set it.

    The user may have converted the file to Unicode since it was clustered.
    """
    if saved_layout.flags.encoding is not None:
        return saved_layout
    encoding, _warnings = guess_encoding(file.content, file.name, fallback=saved_layout.encoding)
    return saved_layout._replace(encoding=encoding)


def _guess_layouts_of_similar_file(file: GivenFile, saved: SavedResult) -> Iterator[Layout]:
    """Yield guessed layouts for a file with the clustered file's columns, but different rows."""
    if saved.layout is None:  # an old version stored only its flags
        return _guess_layouts_from_old_flags(file, saved.flags, saved.format)
    return _guess_layouts_from_saved_layout(file, saved.layout)


def _guess_layouts_from_saved_layout(file: GivenFile, saved_layout: Layout) -> Iterator[Layout]:
    """Yield three guesses at the file's layout, the likeliest first, without any that fail.

    The first assumes the saved separator. The second guesses that too. The third assumes both the
    saved separator and the saved position of the header. `file.flags` override each assumption.
    """
    any_separator = _keep_header_size_and_empty_row_flags(saved_layout.flags)
    same_separator = any_separator._replace(separator=saved_layout.separator)
    same_separator_and_header = same_separator._replace(
        header_line=saved_layout.first_line,
        header_rows=saved_layout.header_rows or None,  # the flag cannot be 0; --no-header says that
    )
    fallback_encoding = saved_layout.flags.encoding  # for a file that is not Unicode text
    for assumed_flags in (same_separator, any_separator, same_separator_and_header):
        flags = assumed_flags.overridden_by(file.flags)
        with suppress(InputError):
            yield detect_layout(file.content, file.name, flags, fallback_encoding)


def _guess_layouts_from_old_flags(
    file: GivenFile, saved_flags: LayoutFlags, result_format: int
) -> Iterator[Layout]:
    """Yield six guesses at the file's layout for an old version's result, without any that fail.

    Assume first neither the saved --sep nor --header-line, then --sep, and then both. Each time,
    guess as we do today, and then as the version that wrote `result_format` did.
    """
    any_separator = _keep_header_size_and_empty_row_flags(saved_flags)
    same_separator = any_separator._replace(separator=saved_flags.separator)
    same_separator_and_header = same_separator._replace(header_line=saved_flags.header_line)
    fallback_encoding = saved_flags.encoding  # for a file that is not Unicode text
    for assumed_flags in (any_separator, same_separator, same_separator_and_header):
        flags = assumed_flags.overridden_by(file.flags)
        with suppress(InputError):
            yield detect_layout(file.content, file.name, flags, fallback_encoding)
        with suppress(InputError):
            yield detect_old_layout(
                result_format, file.content, file.name, flags, fallback_encoding
            )


def _keep_header_size_and_empty_row_flags(flags: LayoutFlags) -> LayoutFlags:
    """Return only those flags that hold for any export of the same kind.

    --skip-lines, for example, is not among them, since it names lines of one particular file.
    """
    return LayoutFlags(
        no_header=flags.no_header,
        header_rows=flags.header_rows,
        keep_empty_rows=flags.keep_empty_rows,
    )


def _choose_sheet_of_new_rows(sheets: Iterable[Sheet], saved: SavedResult) -> Sheet | None:
    """Return the best of `sheets`, which are one file read in several layouts, or None if empty.

    Prefer a sheet that has a header or the clustered file's width. An old result stores no width,
    but the user may have given the clustered file again, so prefer a sheet of that file's length.
    """
    if saved.clustered_file is not None:
        width = saved.clustered_file.column_count
        return _choose_sheet(sheets, is_preferred=lambda sheet: _has_header_or_width(sheet, width))
    clustered_row_count = len(saved.labels or ())  # each row has one label
    row_count_with_skipped_lines = clustered_row_count + len(saved.flags.skip_lines)
    lengths = (clustered_row_count, row_count_with_skipped_lines)
    return _choose_sheet(sheets, is_preferred=lambda sheet: sheet.row_count in lengths)


def _has_header_or_width(sheet: Sheet, column_count: int) -> bool:
    """Return whether the sheet has a header, or at least `column_count` columns.

    Either is a sign of the right separator. Without a header, finding the saved names is no such
    sign: if only column 1 of 3 was clustered, the unsplit line "a;b;c" has a column 1 too.
    """
    return sheet.layout.header_rows > 0 or len(sheet.column_names) >= column_count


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

    A layout is skipped if it differs from an earlier one only in its notes and the like, or if
    reading in it raises InputError.
    """
    tried_layouts = set()
    for layout in layouts:
        normalized = layout.normalized_for_comparison()
        if normalized in tried_layouts:
            continue
        tried_layouts.add(normalized)
        try:
            sheet = _read_without_formula_guards(file, saved, layout)
        except InputError:
            continue
        if all(columns_named(sheet, name) for name in saved.clustered_names):
            yield sheet


def _read_without_formula_guards(file: GivenFile, saved: SavedResult, layout: Layout) -> Sheet:
    """Read the file, and take off any formula guards, so that `'=A1` becomes `=A1`.

    The -o flag adds these apostrophes, to stop a spreadsheet from running such cells. They stay if
    the clustered file had them too, since the saved modes then include them.
    """
    sheet = read_sheet(file.content, file.name, layout)
    if not looks_guarded(sheet) or _was_clustered_with_formula_guards(saved):
        return sheet
    note = f"{file.name}: ignored the ' that -o puts before cells that look like formulas."
    unguarding_layout = layout._replace(removes_formula_guards=True).with_note(note)
    return read_sheet(file.content, file.name, unguarding_layout)


def _was_clustered_with_formula_guards(saved: SavedResult) -> bool:
    """Return whether the clustered file had formula guards, which were then part of its values.

    A guard is an apostrophe that stops a spreadsheet from running a cell: `'=A1` in place of `=A1`.
    """
    if saved.clustered_file is not None:
        return saved.clustered_file.had_formula_guards
    # An old version did not store this, so look for a guarded cell in the column names and modes.
    texts = list(saved.clustered_names)
    for mode in saved.modes or ():
        if isinstance(mode, list):
            texts += [value for value in mode if isinstance(value, str)]
    return any(map(is_guarded_formula, texts))
