"""Read the CSV file of `predict` or `verify` in the way that a saved result calls for.

A layout is one way to read a file's bytes: an encoding, a separator, a header and so on. Reading
gives a sheet of named columns. Several layouts are tried, until one gives the result's columns.

Two sets of flags take part. `saved.flags` are those of the saved run, and `given_flags` are those
of this command, which override them. A result of format 3 also stores the layout and size of its
file, as `saved.clustered_file`. In an old result, of format 1 or 2, that is None.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import chain

from refkmodes.cli.detect.encodings import guess_encoding
from refkmodes.cli.detect.guess import detect_layout
from refkmodes.cli.formulas import is_guarded_formula, looks_guarded
from refkmodes.cli.layout import Layout, LayoutFlags
from refkmodes.cli.prepare.columns import columns_named
from refkmodes.cli.read.sheet import Sheet, read_sheet
from refkmodes.cli.saved.old_formats import detect_old_layout
from refkmodes.cli.saved.own_output import find_output_layout
from refkmodes.cli.saved.reading import SavedResult
from refkmodes.errors import InputError


def read_clustered_file(
    content: bytes, file_name: str, saved: SavedResult, given_flags: LayoutFlags
) -> Sheet:
    """Read the file for `verify`: the one that was clustered, or a copy such as -o writes.

    For a result of ours, several layouts are tried. The first that gives the result's columns and
    its number of rows is taken, or else the first that gives its columns. If none does, or if the
    result is another program's, the layout is guessed as for any file.
    """
    if saved.is_ours:
        layouts = chain(
            _propose_layout_of_labelled_copy(content, file_name, saved, given_flags),
            _propose_layouts_of_clustered_file(content, file_name, saved, given_flags),
            _propose_layouts_of_similar_file(content, file_name, saved, given_flags),
        )
        sheets = _read_sheets_with_saved_columns(content, file_name, saved, layouts)
        best_sheet = _choose_sheet(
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

    For a result of ours, several layouts are tried. The first that gives those columns and seems
    right is taken, or else the first that gives the columns. If none does, or if the result is
    another program's, the layout is guessed.
    """
    if saved.is_ours:
        # The clustered file's own layout is not tried, since its --skip-lines would drop new rows.
        layouts = chain(
            _propose_layout_of_labelled_copy(content, file_name, saved, given_flags),
            _propose_layouts_of_similar_file(content, file_name, saved, given_flags),
        )
        sheets = _read_sheets_with_saved_columns(content, file_name, saved, layouts)
        best_sheet = _choose_sheet(
            sheets, is_preferred=lambda sheet: _seems_read_correctly(sheet, saved)
        )
        if best_sheet is not None:
            return best_sheet
    return _read_new_file_by_guessing(content, file_name, saved, given_flags)


def _read_new_file_by_guessing(
    content: bytes, file_name: str, saved: SavedResult, given_flags: LayoutFlags
) -> Sheet:
    """Read a file of new rows in a guessed layout, whatever columns that gives.

    The saved run's flags for the header and for empty rows apply, unless `given_flags` override
    them. Two more of its flags serve only where a guess is likely to be wrong:
        --encoding  if the file is not Unicode text
        --sep       if the guessed separator gives a single column
    """
    flags = _get_header_and_empty_row_flags(saved).overridden_by(given_flags)
    layout = detect_layout(content, file_name, flags, fallback_encoding=saved.flags.encoding)
    sheet = read_sheet(content, file_name, layout)

    has_guessed_one_column = not given_flags.separator and len(sheet.column_names) <= 1
    if has_guessed_one_column and saved.flags.separator:
        flags = flags._replace(separator=saved.flags.separator)
        layout = detect_layout(content, file_name, flags, fallback_encoding=saved.flags.encoding)
        return read_sheet(content, file_name, layout)
    return sheet


def _propose_layout_of_labelled_copy(
    content: bytes, file_name: str, saved: SavedResult, given_flags: LayoutFlags
) -> Iterator[Layout]:
    """Yield the file's layout if it is the copy with labels that -o wrote, and else nothing."""
    try:
        layout = find_output_layout(content, file_name, saved, given_flags)
    except InputError:
        return
    if layout is not None:
        yield layout


def _propose_layouts_of_clustered_file(
    content: bytes, file_name: str, saved: SavedResult, given_flags: LayoutFlags
) -> Iterator[Layout]:
    """Yield the layout in which the saved run read its file, and then a fresh guess.

    The guess serves if the user has saved the file again, with another separator or encoding.
    A layout is passed over if it cannot be found for this file.
    """
    flags = saved.flags.overridden_by(given_flags)
    with suppress(InputError):
        saved_layout = _recover_saved_layout(content, file_name, saved, flags)
        if saved_layout is not None:
            yield saved_layout
    with suppress(InputError):
        yield detect_layout(content, file_name, flags)


def _recover_saved_layout(
    content: bytes, file_name: str, saved: SavedResult, flags: LayoutFlags
) -> Layout | None:
    """Return the layout in which the saved run read the file, or None if it no longer applies.

    `flags` are the saved run's flags, with any changes that the user has now made to them.
    """
    if saved.clustered_file is None:  # an old result stores no layout, so repeat its guesses
        return detect_old_layout(saved.format, content, file_name, flags)
    if flags != saved.flags:  # the stored layout would ignore the user's changes
        return None
    layout = saved.clustered_file.layout._replace(flags=flags)
    if flags.encoding is not None:
        return layout
    # The stored encoding was a guess, and the file may have been converted to Unicode since.
    encoding, _ = guess_encoding(content, file_name, fallback=layout.encoding)
    return layout._replace(encoding=encoding)


def _propose_layouts_of_similar_file(
    content: bytes, file_name: str, saved: SavedResult, given_flags: LayoutFlags
) -> Iterator[Layout]:
    """Yield guessed layouts for a file with the clustered file's columns, but different rows.

    The two files may or may not share their separator and the position of their header, so each
    guess assumes something else. A guess that fails on this file is passed over.
    """
    fallback_encoding = saved.flags.encoding  # for a file that is not Unicode text
    for assumed_flags in _list_flags_to_assume(saved):
        flags = assumed_flags.overridden_by(given_flags)
        with suppress(InputError):
            yield detect_layout(content, file_name, flags, fallback_encoding)
        if saved.clustered_file is None:  # an old result, so also guess as its version did
            with suppress(InputError):
                yield detect_old_layout(saved.format, content, file_name, flags, fallback_encoding)


def _list_flags_to_assume(saved: SavedResult) -> list[LayoutFlags]:
    """Return three sets of flags with which to try reading a new file, in the order to try them.

    They differ in what they take over from the clustered file. The rest is left to be guessed.
        same_separator  its separator, which is the likeliest case
        any_separator   neither its separator nor the position of its header
        same_header     both of them

    For an old result the first two change places, since that is the order in which its version
    tried them.
    """
    any_separator = _get_header_and_empty_row_flags(saved)
    same_separator = any_separator._replace(separator=saved.separator)
    if saved.clustered_file is None:  # an old result, which has only its flags to go by
        same_header = same_separator._replace(header_line=saved.flags.header_line)
        return [any_separator, same_separator, same_header]

    layout = saved.clustered_file.layout
    same_header = same_separator._replace(
        header_line=layout.first_line,
        header_rows=layout.header_rows or None,  # the flag cannot be 0; --no-header says that
    )
    return [same_separator, any_separator, same_header]


def _get_header_and_empty_row_flags(saved: SavedResult) -> LayoutFlags:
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
        # file again: it has a row for each label, and perhaps those that --skip-lines left out.
        label_count = len(saved.labels or ())
        return sheet.row_count in (label_count, label_count + len(saved.flags.skip_lines))
    if sheet.header_records:
        return True  # a wrong layout would not have found those names in the file's header
    # Without a header, the names are made up from the columns' positions and prove nothing.
    # But a wrong separator would give too few columns.
    return len(sheet.column_names) >= saved.clustered_file.column_count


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
    content: bytes, file_name: str, saved: SavedResult, layouts: Iterable[Layout]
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
            sheet = _read_with_original_cells(content, file_name, saved, layout)
        except InputError:
            continue
        if all(columns_named(sheet, name) for name in saved.clustered_names):
            yield sheet


def _read_with_original_cells(
    content: bytes, file_name: str, saved: SavedResult, layout: Layout
) -> Sheet:
    """Read the file, and take off any formula guards: the quotes with which -o turns =A1 into '=A1.

    The guards stay if the clustered file had them too, since the saved modes then include them.
    """
    sheet = read_sheet(content, file_name, layout)
    if not looks_guarded(sheet) or _was_clustered_with_formula_guards(saved):
        return sheet
    note = f"{file_name}: ignored the ' that -o puts before cells that look like formulas."
    unguarding_layout = layout._replace(removes_formula_guards=True).with_note(note)
    return read_sheet(content, file_name, unguarding_layout)


def _was_clustered_with_formula_guards(saved: SavedResult) -> bool:
    """Return whether the saved run clustered cells such as '=A1 with their leading quote."""
    if saved.clustered_file is not None:
        return saved.clustered_file.had_formula_guards
    # An old result does not say, so look for such a cell among its column names and modes.
    texts = list(saved.clustered_names)
    for mode in saved.modes or ():
        if isinstance(mode, list):
            texts += [value for value in mode if isinstance(value, str)]
    return any(map(is_guarded_formula, texts))
