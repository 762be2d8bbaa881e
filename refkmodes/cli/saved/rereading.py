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

    For a result of ours, look for a layout that gives the saved columns, and preferably seems right
    in other ways too. Failing that, or for another program's result, guess the layout.
    """
    if saved.is_ours:
        layouts = _propose_layouts_for_new_file(file, saved)
        sheets = _read_sheets_with_saved_columns(file, saved, layouts)
        best_sheet = _choose_sheet(
            sheets, is_preferred=lambda sheet: _seems_read_correctly(sheet, saved)
        )
        if best_sheet is not None:
            return best_sheet
    return _read_new_file_by_guessing(file, saved.flags)


def _read_new_file_by_guessing(file: GivenFile, saved_flags: LayoutFlags) -> Sheet:
    """Read a file of new rows in a guessed layout, whatever columns that gives.

    Two of the saved run's flags serve only where a guess is likely to be wrong:
        --encoding  if the file is not Unicode text
        --sep       if the guessed separator gives a single column
    """

    def guess_and_read(flags: LayoutFlags) -> Sheet:
        layout = detect_layout(
            file.content, file.name, flags, fallback_encoding=saved_flags.encoding
        )
        return read_sheet(file.content, file.name, layout)

    flags = _keep_flags_valid_for_other_files(saved_flags).overridden_by(file.flags)
    sheet = guess_and_read(flags)
    has_guessed_one_column = not file.flags.separator and len(sheet.column_names) <= 1
    if has_guessed_one_column and saved_flags.separator:
        return guess_and_read(flags._replace(separator=saved_flags.separator))
    return sheet


def _propose_layouts_for_clustered_file(file: GivenFile, saved: SavedResult) -> Iterator[Layout]:
    """Yield layouts to try on a file that should hold the rows which were clustered.

    Each stands for one thing that the file may be. An InputError only rules that one out.
    """
    flags = saved.flags.overridden_by(file.flags)

    # It may be the copy with a column of labels that the -o flag writes.
    if copy_layout := find_layout_if_labelled_copy(file, saved):
        yield copy_layout

    # It may be the very file that was clustered.
    with suppress(InputError):
        if saved.layout is None:  # an old version stored no layout, so repeat its guesses
            yield detect_old_layout(saved.format, file.content, file.name, flags)
        elif flags == saved.flags:  # the stored layout would ignore any new flag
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
    """Yield guessed layouts for a file with the clustered file's columns, but different rows.

    The two files may or may not share their separator and their header's position, so there is a
    guess for each assumption. A guess that raises InputError is passed over.
    """
    is_from_old_version = saved.layout is None  # those versions stored no layout
    fallback_encoding = saved.flags.encoding  # for a file that is not Unicode text
    for assumed_flags in _list_flags_to_assume(saved):
        flags = assumed_flags.overridden_by(file.flags)
        with suppress(InputError):
            yield detect_layout(file.content, file.name, flags, fallback_encoding)
        if is_from_old_version:  # that version may have guessed differently
            with suppress(InputError):
                yield detect_old_layout(
                    saved.format, file.content, file.name, flags, fallback_encoding
                )


def _list_flags_to_assume(saved: SavedResult) -> list[LayoutFlags]:
    """Return three sets of flags with which to try reading another file, in the order to try them.

    They differ in how much they take over from the clustered file. The rest is left to be guessed.
    """
    general_flags = _keep_flags_valid_for_other_files(saved.flags)
    with_separator = general_flags._replace(separator=saved.separator)
    if saved.layout is None:  # an old version stored only its flags, and tried them in this order
        with_separator_and_header = with_separator._replace(header_line=saved.flags.header_line)
        return [general_flags, with_separator, with_separator_and_header]

    with_separator_and_header = with_separator._replace(
        header_line=saved.layout.first_line,
        header_rows=saved.layout.header_rows or None,  # the flag cannot be 0; --no-header says that
    )
    return [with_separator, general_flags, with_separator_and_header]  # the likeliest is first


def _keep_flags_valid_for_other_files(flags: LayoutFlags) -> LayoutFlags:
    """Return only those flags that hold for any export of the same kind.

    --skip-lines, for example, is not among them, since it names lines of one particular file.
    """
    return LayoutFlags(
        no_header=flags.no_header,
        header_rows=flags.header_rows,
        keep_empty_rows=flags.keep_empty_rows,
    )


def _seems_read_correctly(sheet: Sheet, saved: SavedResult) -> bool:
    """Return whether `sheet`, which has the saved column names, seems read in the right layout."""
    if saved.clustered_file is None:  # an old version stored no description of its file
        return _is_as_long_as_clustered_file(sheet, saved)
    if sheet.layout.header_rows > 0:
        return True  # a wrong layout would not have found those names in the header
    # Without a header, the names are made up from the columns' positions and prove nothing.
    # A wrong separator would give too few columns. More are fine, since the user may add some.
    return len(sheet.column_names) >= saved.clustered_file.column_count


def _is_as_long_as_clustered_file(sheet: Sheet, saved: SavedResult) -> bool:
    """Return whether `sheet` has as many rows as were clustered, with or without skipped lines."""
    clustered_row_count = len(saved.labels or ())  # each row has one label
    skipped_row_count = len(saved.flags.skip_lines)
    return sheet.row_count in (clustered_row_count, clustered_row_count + skipped_row_count)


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

    A layout is passed over if it reads like an earlier one, or does not fit the file.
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
    """Read the file, and take off any formula guards: the quotes with which -o turns =A1 into '=A1.

    The guards stay if the clustered file had them too, since the saved modes then include them.
    """
    sheet = read_sheet(file.content, file.name, layout)
    if not looks_guarded(sheet) or _was_clustered_with_formula_guards(saved):
        return sheet
    note = f"{file.name}: ignored the ' that -o puts before cells that look like formulas."
    unguarding_layout = layout._replace(removes_formula_guards=True).with_note(note)
    return read_sheet(file.content, file.name, unguarding_layout)


def _was_clustered_with_formula_guards(saved: SavedResult) -> bool:
    """Return whether the saved run clustered cells such as '=A1 with their leading quote."""
    if saved.clustered_file is not None:
        return saved.clustered_file.had_formula_guards
    # An old version did not store this, so look for such a cell in the column names and modes.
    texts = list(saved.clustered_names)
    for mode in saved.modes or ():
        if isinstance(mode, list):
            texts += [value for value in mode if isinstance(value, str)]
    return any(map(is_guarded_formula, texts))
