"""Read the CSV file of `predict` or `verify`, by trying layouts until one gives the columns of the
`saved` result. A layout is one way to read a file: an encoding, a separator, a header and so on.
Reading gives a sheet of named columns. `saved.flags` were given to the run that made the result,
and `file.flags` are given now.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress

from refkmodes.cli.detect.encodings import guess_encoding
from refkmodes.cli.detect.guess import detect_layout
from refkmodes.cli.formulas import is_bare_formula, is_guarded_formula, looks_guarded
from refkmodes.cli.layout import Layout, LayoutFlags
from refkmodes.cli.prepare.columns import columns_named
from refkmodes.cli.read.sheet import Sheet, read_sheet
from refkmodes.cli.saved.given_file import GivenFile
from refkmodes.cli.saved.old_formats import detect_old_layout
from refkmodes.cli.saved.own_output import find_layout_if_labelled_copy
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

    The saved --no-header, --header-rows and --keep-empty-rows always apply. The saved --encoding
    applies if the file is not Unicode text, and the saved --sep if the guessed separator gives a
    single column. A flag that is given now overrides a saved one.
    """

    def guess_and_read(flags: LayoutFlags) -> Sheet:
        layout = detect_layout(
            file.content, file.name, flags, fallback_encoding=saved_flags.encoding
        )
        return read_sheet(file.content, file.name, layout)

    combined_flags = _drop_file_specific_flags(saved_flags).overridden_by(file.flags)
    sheet = guess_and_read(combined_flags)
    has_guessed_one_column = not file.flags.separator and len(sheet.column_names) <= 1
    if has_guessed_one_column and saved_flags.separator:
        return guess_and_read(combined_flags._replace(separator=saved_flags.separator))
    return sheet


def _propose_layouts_for_clustered_file(file: GivenFile, saved: SavedResult) -> Iterator[Layout]:
    """Yield layouts to try on a file that should hold the rows which were clustered.

    Each step below supposes another history of the file. The caller reads the file in each layout
    until one fits. A guess that raises InputError is skipped, because a later one may still work.
    """
    flags = saved.flags.overridden_by(file.flags)  # the saved run's, updated by those given now

    # 1. The file is the copy with an added column of labels that the -o flag writes. The
    # clustered file may itself be another run's copy. For an old result, only the labels tell.
    is_old_result = saved.layout is None
    if copy_layout := find_layout_if_labelled_copy(file, saved, needs_saved_labels=is_old_result):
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

    # 4. The file gained or lost lines, so the saved --skip-lines no longer fits.
    yield from _guess_layouts_without_saved_skip_lines(file, saved)  # skips its own failed guesses


def _propose_layouts_for_new_file(file: GivenFile, saved: SavedResult) -> Iterator[Layout]:
    """Yield layouts to try on a file of new rows, which has the clustered file's columns.

    If the file is a copy with an added column of labels, as the -o flag writes, that layout comes
    first. Then come a few guesses, with and without the clustered file's separator.
    """
    if copy_layout := find_layout_if_labelled_copy(file, saved):
        yield copy_layout
    # The saved --skip-lines named lines of the clustered file, and would drop new rows here.
    yield from _guess_layouts_without_saved_skip_lines(file, saved)


def _update_guessed_encoding(saved_layout: Layout, file: GivenFile) -> Layout:
    """Return `saved_layout` with the file's present encoding, if the saved one was only a guess.

    The user may have converted the file to Unicode since it was clustered. If the file is not
    Unicode text, or if the saved run had --encoding, the saved encoding stays.
    """
    if saved_layout.flags.encoding is not None:
        return saved_layout
    encoding, _warnings = guess_encoding(file.content, file.name, fallback=saved_layout.encoding)
    return saved_layout._replace(encoding=encoding)


def _guess_layouts_without_saved_skip_lines(
    file: GivenFile, saved: SavedResult
) -> Iterator[Layout]:
    """Yield guessed layouts for a file with the clustered file's columns, but different rows."""
    if saved.layout is None:  # an old version stored only its flags
        return _guess_layouts_from_old_flags(file, saved.flags, saved.format)
    return _guess_layouts_from_saved_layout(file, saved.layout)


def _guess_layouts_from_saved_layout(file: GivenFile, saved_layout: Layout) -> Iterator[Layout]:
    """Yield up to three guesses at the file's layout, helped by the clustered file's layout.

    1. The saved separator is assumed, for a file that was exported like the clustered one.
    2. The separator is guessed too, for a file that was exported with another.
    3. The saved separator, header line and header size are assumed, for a hard-to-find header.

    Every guess obeys the saved --no-header, --header-rows and --keep-empty-rows. A flag that is
    given now overrides anything saved. A guess that raises InputError is skipped.
    """
    general_flags = _drop_file_specific_flags(saved_layout.flags)  # leaves the three named above
    with_separator = general_flags._replace(separator=saved_layout.separator)
    with_separator_and_header = with_separator._replace(
        header_line=saved_layout.first_line,
        header_rows=saved_layout.header_rows or None,  # no header is --no-header, not 0 rows
    )
    fallback_encoding = saved_layout.flags.encoding  # for a file that is not Unicode text
    for assumed_flags in (with_separator, general_flags, with_separator_and_header):
        flags = assumed_flags.overridden_by(file.flags)
        with suppress(InputError):
            yield detect_layout(file.content, file.name, flags, fallback_encoding)


def _guess_layouts_from_old_flags(
    file: GivenFile, saved_flags: LayoutFlags, result_format: int
) -> Iterator[Layout]:
    """Yield guesses at the file's layout, for an old result, which stores flags but no layout.

    Three sets of the saved flags are tried in turn, each with one flag more. The smallest set comes
    first, because the old versions read a new file with that set. Each set gives two guesses: one
    by today's rules, and one by the rules of the version that wrote `result_format`.
    A flag that is given now overrides a saved one. A guess that raises InputError is skipped.
    """
    # This leaves only --no-header, --header-rows and --keep-empty-rows.
    general_flags = _drop_file_specific_flags(saved_flags)
    with_separator = general_flags._replace(separator=saved_flags.separator)
    with_separator_and_header_line = with_separator._replace(header_line=saved_flags.header_line)
    fallback_encoding = saved_flags.encoding  # for a file that is not Unicode text
    for assumed_flags in (general_flags, with_separator, with_separator_and_header_line):
        flags = assumed_flags.overridden_by(file.flags)
        with suppress(InputError):
            yield detect_layout(file.content, file.name, flags, fallback_encoding)
        with suppress(InputError):
            yield detect_old_layout(
                result_format, file.content, file.name, flags, fallback_encoding
            )


def _drop_file_specific_flags(flags: LayoutFlags) -> LayoutFlags:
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
        return _choose_sheet(sheets, is_preferred=lambda sheet: _has_header_or_width(sheet, width))
    clustered_row_count = len(saved.labels or ())  # each row has one label
    # These layouts ignore the saved --skip-lines, so the skipped lines may be back as rows.
    row_count_with_skipped_lines = clustered_row_count + len(saved.flags.skip_lines)
    lengths = (clustered_row_count, row_count_with_skipped_lines)
    return _choose_sheet(sheets, is_preferred=lambda sheet: sheet.row_count in lengths)


def _has_header_or_width(sheet: Sheet, column_count: int) -> bool:
    """Return whether the sheet has a header, or at least `column_count` columns.

    Both suggest that the separator is right. The caller has already found the saved column names in
    the sheet, and a header has those names only if it was split correctly. Without a header, the
    names are just positions, and even the unsplit line "a;b;c" has a column 1. So the width counts.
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
            sheet = _read_without_formula_guards(file, saved, layout)
        except InputError:
            continue
        if all(columns_named(sheet, name) for name in saved.clustered_names):
            yield sheet


def _read_without_formula_guards(file: GivenFile, saved: SavedResult, layout: Layout) -> Sheet:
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
    """Return whether cells such as `'=A1` were clustered with their apostrophe.

    An old result does not store this. The old versions never removed a guard, so the answer is
    True unless the result's column names and modes have formulas, and none of these has a guard.
    """
    if saved.clustered_file is not None:
        return saved.clustered_file.had_formula_guards
    texts = list(saved.clustered_names)
    for mode in saved.modes or ():
        if isinstance(mode, list):
            texts += [value for value in mode if isinstance(value, str)]
    has_guarded_formula = any(map(is_guarded_formula, texts))
    has_bare_formula = any(map(is_bare_formula, texts))
    return has_guarded_formula or not has_bare_formula
