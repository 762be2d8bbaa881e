"""Read the CSV file of `predict` or `verify` in the way that a saved result calls for.

The file may be the one that was clustered, the one that -o made from it, or another. So a few
layouts are tried in turn, and one that gives the columns of the result is taken.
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

    `given_flags` are those of the present command, which override the stored ones. A reading
    with as many rows as were clustered is preferred.
    """
    flags = saved.flags.overridden_by(given_flags)
    detect_afresh = partial(detect_layout, content, file_name, flags)
    sheet = None
    if saved.is_ours:
        finders: list[_LayoutFinder] = [
            partial(find_output_layout, content, file_name, saved, given_flags),
            partial(_original_layout, content, file_name, saved, flags),
            # The file may have been saved again: in another dialect, or without the skipped lines.
            detect_afresh,
            *_finders_for_new_file(content, file_name, saved, given_flags),
        ]
        sheets = _readings_with_saved_columns(content, file_name, saved, finders)
        sheet = _first_preferred(sheets, lambda sheet: sheet.row_count == saved.file_row_count)
    return sheet or read_sheet(content, file_name, detect_afresh())


def read_new_file(
    content: bytes, file_name: str, saved: SavedResult, given_flags: LayoutFlags
) -> Sheet:
    """Read a file of rows to assign to the modes of `saved`. No stored line is skipped in it.

    `given_flags` are those of the present command, which override the stored ones.
    """
    if saved.is_ours:
        finders: list[_LayoutFinder] = [
            partial(find_output_layout, content, file_name, saved, given_flags),
            *_finders_for_new_file(content, file_name, saved, given_flags),
        ]
        sheets = _readings_with_saved_columns(content, file_name, saved, finders)
        if sheet := _first_preferred(sheets, partial(_has_expected_shape, saved=saved)):
            return sheet

    # Read it plainly. If that lacks a column of the result, a later error will name the column.
    flags = _flags_for_any_file(saved).overridden_by(given_flags)
    layout = detect_layout(content, file_name, flags, saved.flags.encoding)
    sheet = read_sheet(content, file_name, layout)
    if len(sheet.column_names) == 1 and saved.flags.separator and not flags.separator:
        flags = flags._replace(separator=saved.flags.separator)
        return read_new_file(content, file_name, saved, flags)
    return sheet


def _original_layout(
    content: bytes, file_name: str, saved: SavedResult, flags: LayoutFlags
) -> Layout | None:
    """Return the layout in which the file behind `saved`, one of our own results, was read.

    `flags` are the stored ones with any overrides. A stored layout holds only without overrides.
    """
    if saved.file is None:
        detect_as_then = LAYOUT_DETECTOR_BY_FORMAT[saved.format]
        return detect_as_then(content, file_name, flags, None)
    if flags != saved.flags:
        return None
    layout = saved.file.layout._replace(flags=flags)
    if flags.encoding is not None:
        return layout
    # If the file has since been saved as Unicode, its bytes show that.
    encoding, _ = guess_encoding(content, file_name, fallback=layout.encoding)
    return layout._replace(encoding=encoding)


def _finders_for_new_file(
    content: bytes, file_name: str, saved: SavedResult, given_flags: LayoutFlags
) -> list[_LayoutFinder]:
    """Return the ways to find the layout of a file that need not be the clustered one, best first.

    They differ in how much of the clustered file's layout they assume: nothing, its separator,
    or also the place of its header. `given_flags` override what they assume.
    """
    plain = _flags_for_any_file(saved)
    same_separator = plain._replace(separator=saved.separator)
    same_header = same_separator._replace(header_line=saved.flags.header_line)
    if saved.file is None:
        flag_sets = [plain, same_separator, same_header]
        detectors = [detect_layout, LAYOUT_DETECTOR_BY_FORMAT[saved.format]]
    else:
        layout = saved.file.layout
        same_header = same_header._replace(
            header_line=layout.first_line, header_rows=layout.header_rows or None
        )
        flag_sets = [same_separator, plain, same_header]
        detectors = [detect_layout]
    return [
        partial(detect, content, file_name, flags.overridden_by(given_flags), saved.flags.encoding)
        for flags in flag_sets
        for detect in detectors
    ]


def _flags_for_any_file(saved: SavedResult) -> LayoutFlags:
    """Return those of the stored flags that hold for any export of the same kind."""
    return LayoutFlags(
        no_header=saved.flags.no_header,
        header_rows=saved.flags.header_rows,
        keep_empty_rows=saved.flags.keep_empty_rows,
    )


def _has_expected_shape(sheet: Sheet, saved: SavedResult) -> bool:
    """Return whether a reading of a new file is so like the clustered one that no other is tried.

    The guesses of an older version still hold for the file that it clustered, which shows in
    the number of rows. Without a header, only the number of columns shows a wrong separator.
    """
    if saved.file is None:
        with_skipped_rows = saved.file_row_count + len(saved.flags.skip_lines)
        return sheet.row_count in (saved.file_row_count, with_skipped_rows)
    return bool(sheet.header_records) or len(sheet.column_names) >= saved.file.column_count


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

    A result of format 1 or 2 does not say, so its names and modes are searched for one.
    """
    if saved.file is not None:
        return saved.file.had_formula_guards
    texts = list(saved.source_names)
    for mode in saved.modes or ():
        if isinstance(mode, list):
            texts += [value for value in mode if isinstance(value, str)]
    return any(map(is_guarded_formula, texts))
