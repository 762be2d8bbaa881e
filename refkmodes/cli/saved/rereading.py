"""Read the CSV file of `predict` or `verify` in the way that a saved result calls for. The file
may be the clustered one, the one that -o made from it, or another, so several layouts are tried.
A "finder" is a function that proposes one of them, and a "sheet" is the file as one reads it.
`saved.clustered_file` has that file's layout and size, or is None in an old result (format 1 or 2).
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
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
    """Read the file that `saved` was made from, or the one that -o wrote in the same run.

    Of the readings that have the result's columns, one with its number of rows is preferred. If
    none has them, or the result is another program's, the layout is guessed as for any file.
    `given_flags` are those of the present command, which override the stored ones.
    """
    flags = saved.flags.overridden_by(given_flags)
    detect_afresh = partial(detect_layout, content, file_name, flags)
    if saved.is_ours:
        finders: list[_LayoutFinder] = [
            partial(find_output_layout, content, file_name, saved, given_flags),
            partial(_original_layout, content, file_name, saved, flags),
            # The file may have been saved again: in another dialect, or without the skipped lines.
            detect_afresh,
            *_finders_for_new_file(content, file_name, saved, given_flags),
        ]
        sheets = _readings_with_saved_columns(content, file_name, saved, finders)
        best = _first_preferred(sheets, lambda sheet: sheet.row_count == saved.file_row_count)
        if best is not None:
            return best
    return read_sheet(content, file_name, detect_afresh())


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
            *_finders_for_new_file(content, file_name, saved, given_flags),
        ]
        sheets = _readings_with_saved_columns(content, file_name, saved, finders)
        best = _first_preferred(sheets, partial(_has_expected_shape, saved=saved))
        if best is not None:
            return best
    return _read_by_guessing(content, file_name, saved, given_flags)


def _read_by_guessing(
    content: bytes, file_name: str, saved: SavedResult, given_flags: LayoutFlags
) -> Sheet:
    """Read a new file in its guessed layout, whether or not that gives the columns of `saved`.

    If the guess gives one column, the --sep of the saved run is used instead. That may be a
    character that is never guessed, and any error should be about the file as it is really split.
    """

    def read_with(flags: LayoutFlags) -> Sheet:
        layout = detect_layout(content, file_name, flags, saved.flags.encoding)
        return read_sheet(content, file_name, layout)

    flags = _flags_for_any_file(saved).overridden_by(given_flags)
    sheet = read_with(flags)
    can_use_saved_separator = saved.flags.separator is not None and flags.separator is None
    if len(sheet.column_names) == 1 and can_use_saved_separator:
        return read_with(flags._replace(separator=saved.flags.separator))
    return sheet


def _original_layout(
    content: bytes, file_name: str, saved: SavedResult, flags: LayoutFlags
) -> Layout | None:
    """Return the layout in which the run behind `saved` read its file, whose bytes are `content`.

    `flags` are the stored flags with the user's overrides. The result is None if an override
    makes the stored layout invalid.
    """
    if saved.clustered_file is None:  # no layout is stored, so repeat that version's guesses
        detect_as_then = LAYOUT_DETECTOR_BY_FORMAT[saved.format]
        return detect_as_then(content, file_name, flags, fallback_encoding=None)
    if flags != saved.flags:
        return None
    layout = saved.clustered_file.layout
    encoding = layout.encoding
    if flags.encoding is None:  # the file may have been saved as Unicode since
        encoding, _ = guess_encoding(content, file_name, fallback=layout.encoding)
    return layout._replace(encoding=encoding, flags=flags)


def _finders_for_new_file(
    content: bytes, file_name: str, saved: SavedResult, given_flags: LayoutFlags
) -> list[_LayoutFinder]:
    """Return the ways to guess the layout of a file that need not be the clustered one, best first.

    Each assumes something about the file, which `given_flags` override. For a result that stores
    no layout, each is also tried with the guesses of the version that made the result.
    """
    detectors: list[Callable[..., Layout]] = [detect_layout]
    if saved.clustered_file is None:
        detectors.append(LAYOUT_DETECTOR_BY_FORMAT[saved.format])
    finders: list[_LayoutFinder] = []
    for assumed_flags in _list_assumptions(saved):
        flags = assumed_flags.overridden_by(given_flags)
        for detect in detectors:
            finders.append(partial(detect, content, file_name, flags, saved.flags.encoding))
    return finders


def _list_assumptions(saved: SavedResult) -> list[LayoutFlags]:
    """Return the sets of flags with which to try reading a new file, the likeliest first.

    One leaves the separator and the header's place to a guess. One takes the separator from the
    clustered file, and one takes both from it.
    """
    guess_both = _flags_for_any_file(saved)
    same_separator = guess_both._replace(separator=saved.separator)
    if saved.clustered_file is None:
        same_both = same_separator._replace(header_line=saved.flags.header_line)
        return [guess_both, same_separator, same_both]  # the old versions tried only the first
    layout = saved.clustered_file.layout
    same_both = same_separator._replace(
        header_line=layout.first_line, header_rows=layout.header_rows or None
    )
    return [same_separator, guess_both, same_both]


def _flags_for_any_file(saved: SavedResult) -> LayoutFlags:
    """Return those of the stored flags that hold for any export of the same kind."""
    return LayoutFlags(
        no_header=saved.flags.no_header,
        header_rows=saved.flags.header_rows,
        keep_empty_rows=saved.flags.keep_empty_rows,
    )


def _has_expected_shape(sheet: Sheet, saved: SavedResult) -> bool:
    """Return whether a reading of a new file can be accepted without trying further layouts."""
    if saved.clustered_file is None:
        # The new file may be the clustered one, which must be read as the old version read it.
        # Such a reading has the result's number of rows, with or without the skipped ones.
        with_skipped_rows = saved.file_row_count + len(saved.flags.skip_lines)
        return sheet.row_count in (saved.file_row_count, with_skipped_rows)
    if sheet.header_records:
        return True  # the columns were found by name, which confirms the layout
    return (
        len(sheet.column_names) >= saved.clustered_file.column_count
    )  # a wrong separator gives fewer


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
    """Read the file in each finder's layout, and yield the sheets that have the result's columns.

    A layout that the file does not fit is passed over, and so is one that was already tried.
    """
    tried_layouts = []
    for find_layout in finders:
        with suppress(InputError):
            layout = find_layout()
            if layout is None or layout.without_remarks() in tried_layouts:
                continue
            tried_layouts.append(layout.without_remarks())
            sheet = _read_without_guards(content, file_name, saved, layout)
            if all(columns_named(sheet, name) for name in saved.source_names):
                yield sheet


def _read_without_guards(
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
