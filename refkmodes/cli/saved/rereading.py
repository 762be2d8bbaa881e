"""Read the CSV file of `predict` or `verify` in the way that a saved result calls for. The file
may be the clustered one, the one that -o made from it, or another, so several layouts are tried.
A "finder" is a function that proposes one of them, and a "sheet" is the file as one reads it.
`saved.clustered_file` has that file's layout and size, or is None in an old result (format 1 or 2).
"""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import TypeAlias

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

# Proposes one layout for a file. If it has none, it returns None or raises InputError.
_LayoutFinder: TypeAlias = Callable[[], Layout | None]


def read_clustered_file(
    content: bytes, file_name: str, saved: SavedResult, given_flags: LayoutFlags
) -> Sheet:
    """Read the file that the result `saved` was made from, in order to verify that result.

    The user may also pass the labelled copy of that file which -o wrote, or a copy that was saved
    again in another dialect. So for a result of ours, several layouts are tried. The first that
    gives the result's columns and its number of rows wins, or else the first with its columns.
    If none fits, or the result is another program's, the layout is guessed.
    `given_flags` are the user's flags for reading the file, which override the stored ones.
    """
    if saved.is_ours:
        finders = _finders_for_clustered_file(content, file_name, saved, given_flags)
        sheets = _readings_with_saved_columns(content, file_name, saved, finders)
        best = _first_preferred(sheets, lambda sheet: sheet.row_count == saved.file_row_count)
        if best is not None:
            return best
    flags = saved.flags.overridden_by(given_flags)
    return read_sheet(content, file_name, detect_layout(content, file_name, flags))


def _finders_for_clustered_file(
    content: bytes, file_name: str, saved: SavedResult, given_flags: LayoutFlags
) -> list[_LayoutFinder]:
    """Return a finder for each thing that the file may be, in the order in which to try them.

    `given_flags` are the user's flags for reading the file. The stored flags name lines of the
    original file, so a finder for a copy that may lack those lines gets only the user's flags.
    """
    stored_and_given_flags = saved.flags.overridden_by(given_flags)
    return [
        # The labelled copy that -o wrote. It is recognised by its extra column, so it goes first.
        partial(find_output_layout, content, file_name, saved, given_flags),
        # The original file.
        partial(_original_layout, content, file_name, saved, stored_and_given_flags),
        # A copy with the same lines, but another separator or encoding.
        partial(detect_layout, content, file_name, stored_and_given_flags),
        # A copy from which the title or the skipped lines were removed.
        *_finders_that_guess(content, file_name, saved, given_flags),
    ]


def read_new_file(
    content: bytes, file_name: str, saved: SavedResult, given_flags: LayoutFlags
) -> Sheet:
    """Read a file of rows to assign to the modes of `saved`. No stored line is skipped in it.

    A reading that has the result's columns is looked for. If there is none, or the result is
    another program's, the layout is guessed. `given_flags` are those of the present command,
    which override the stored ones.
    """
    if saved.is_ours:
        finders: list[_LayoutFinder] = [
            partial(find_output_layout, content, file_name, saved, given_flags),
            *_finders_that_guess(content, file_name, saved, given_flags),
        ]
        sheets = _readings_with_saved_columns(content, file_name, saved, finders)
        best = _first_preferred(sheets, partial(_has_expected_shape, saved=saved))
        if best is not None:
            return best
    flags = _header_and_empty_row_flags(saved).overridden_by(given_flags)
    return _read_with_guessed_layout(content, file_name, flags, saved_flags=saved.flags)


def _read_with_guessed_layout(
    content: bytes, file_name: str, flags: LayoutFlags, saved_flags: LayoutFlags
) -> Sheet:
    """Read a file by `flags`, and guess whatever they leave open.

    `saved_flags` are those of the saved run, and serve as fallbacks: its --encoding if the file is
    not Unicode, and its --sep if the guessed separator leaves the file as a single column.
    """
    layout = detect_layout(content, file_name, flags, fallback_encoding=saved_flags.encoding)
    sheet = read_sheet(content, file_name, layout)
    is_one_column_by_guess = flags.separator is None and len(sheet.column_names) == 1
    if is_one_column_by_guess and saved_flags.separator is not None:
        flags = flags._replace(separator=saved_flags.separator)
        layout = detect_layout(content, file_name, flags, fallback_encoding=saved_flags.encoding)
        return read_sheet(content, file_name, layout)
    return sheet


def _original_layout(
    content: bytes, file_name: str, saved: SavedResult, flags: LayoutFlags
) -> Layout | None:
    """Return the layout in which the saved run would have read the file whose bytes are `content`.

    `flags` are the saved run's flags with the user's overrides. The stored layout holds only for
    the saved flags, so the result is None if they differ. An old result stores no layout, so its
    version's guess is repeated.
    """
    if saved.clustered_file is None:
        detect_old_layout = LAYOUT_DETECTOR_BY_FORMAT[saved.format]
        return detect_old_layout(content, file_name, flags, fallback_encoding=None)
    if flags != saved.flags:
        return None
    stored_layout = saved.clustered_file.layout
    encoding = stored_layout.encoding
    if flags.encoding is None:  # the file may have been converted to Unicode since the run
        encoding, _ = guess_encoding(content, file_name, fallback=stored_layout.encoding)
    return stored_layout._replace(encoding=encoding, flags=flags)


def _finders_that_guess(
    content: bytes, file_name: str, saved: SavedResult, given_flags: LayoutFlags
) -> list[_LayoutFinder]:
    """Return finders for a file that need not be the clustered one, the likeliest first.

    Each guesses the layout under one set of flags taken from `saved`, which the user's
    `given_flags` override. For an old result, each is followed by the old version's guess.
    """
    encoding = saved.flags.encoding
    finders: list[_LayoutFinder] = []
    for saved_flags in _list_flags_to_try(saved):
        flags = saved_flags.overridden_by(given_flags)
        finders.append(
            partial(detect_layout, content, file_name, flags, fallback_encoding=encoding)
        )
        if saved.clustered_file is None:
            detect_old_layout = LAYOUT_DETECTOR_BY_FORMAT[saved.format]
            finders.append(
                partial(detect_old_layout, content, file_name, flags, fallback_encoding=encoding)
            )
    return finders


def _list_flags_to_try(saved: SavedResult) -> list[LayoutFlags]:
    """Return three sets of flags with which to try reading a new file, the likeliest first.

    All keep the saved run's --no-header, --header-rows and --keep-empty-rows. They differ in how
    much else they take from the clustered file, and so do not leave to be guessed.
    """
    nothing_else = _header_and_empty_row_flags(saved)
    with_separator = nothing_else._replace(separator=saved.separator)
    with_separator_and_header = _pin_header(with_separator, saved)
    if saved.clustered_file is None:  # the version of an old result guessed a new file's separator
        return [nothing_else, with_separator, with_separator_and_header]
    return [with_separator, nothing_else, with_separator_and_header]


def _pin_header(flags: LayoutFlags, saved: SavedResult) -> LayoutFlags:
    """Return `flags` with the header where the clustered file had it, as far as `saved` tells."""
    if saved.clustered_file is None:
        return flags._replace(header_line=saved.flags.header_line)
    layout = saved.clustered_file.layout
    header_rows = layout.header_rows or None  # --header-rows cannot be 0
    return flags._replace(header_line=layout.first_line, header_rows=header_rows)


def _header_and_empty_row_flags(saved: SavedResult) -> LayoutFlags:
    """Return those of the stored flags that hold for any export of the same kind."""
    return LayoutFlags(
        no_header=saved.flags.no_header,
        header_rows=saved.flags.header_rows,
        keep_empty_rows=saved.flags.keep_empty_rows,
    )


def _has_expected_shape(sheet: Sheet, saved: SavedResult) -> bool:
    """Return whether a sheet that has the result's column names seems to be read the right way.

    For an old result, the only sign is that the sheet has as many rows as the clustered file.
    """
    if saved.clustered_file is None:
        return _has_row_count_of_old_result(sheet, saved)
    if sheet.header_records:
        return True  # the names were found in the file's own header
    # Made-up names prove nothing, but a wrong separator would leave too few columns.
    return len(sheet.column_names) >= saved.clustered_file.column_count


def _has_row_count_of_old_result(sheet: Sheet, saved: SavedResult) -> bool:
    """Return whether the sheet is as long as the clustered file, with or without skipped lines."""
    with_skipped_rows = saved.file_row_count + len(saved.flags.skip_lines)
    return sheet.row_count in (saved.file_row_count, with_skipped_rows)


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


def _readings_with_saved_columns(
    content: bytes, file_name: str, saved: SavedResult, finders: Iterable[_LayoutFinder]
) -> Iterator[Sheet]:
    """Read the file in each finder's layout, and yield each sheet with the result's columns."""
    for layout in _distinct_layouts(finders):
        try:
            sheet = _read_undoing_formula_guards(content, file_name, saved, layout)
        except InputError:  # the file does not fit this layout
            continue
        if all(columns_named(sheet, name) for name in saved.source_names):
            yield sheet


def _distinct_layouts(finders: Iterable[_LayoutFinder]) -> Iterator[Layout]:
    """Yield the layout of each finder that has one, unless an earlier layout reads alike."""
    earlier_rules = []
    for find_layout in finders:
        try:
            layout = find_layout()
        except InputError:
            continue
        if layout is not None and layout.reading_rules() not in earlier_rules:
            earlier_rules.append(layout.reading_rules())
            yield layout


def _read_undoing_formula_guards(
    content: bytes, file_name: str, saved: SavedResult, layout: Layout
) -> Sheet:
    """Read the file, and take off the quotes that -o puts before formulas, if it has those.

    They stay if the clustered file had them too, since they are then part of the saved modes.
    """
    sheet = read_sheet(content, file_name, layout)
    if not looks_guarded(sheet) or _was_clustered_with_guards(saved):
        return sheet
    note = f"{file_name}: ignored the ' that -o puts before cells that look like formulas."
    layout = layout._replace(removes_formula_guards=True, notes=[*layout.notes, note])
    return read_sheet(content, file_name, layout)


def _was_clustered_with_guards(saved: SavedResult) -> bool:
    """Return whether the clustered file had a quote before each of its formulas, as in '=A1.

    A result of format 1 or 2 does not say, so its column names and modes are searched for a
    formula with such a quote.
    """
    if saved.clustered_file is not None:
        return saved.clustered_file.had_formula_guards
    texts = list(saved.source_names)
    for mode in saved.modes or ():
        if isinstance(mode, list):
            texts += [value for value in mode if isinstance(value, str)]
    return any(map(is_guarded_formula, texts))
