"""Decide how the columns of a file become the table that is clustered, given the user's flags.

To bin a column is to replace its numbers by ranges. To split one is to make a yes/no column of each
option that its cells list, such as bus and tram in the cell "bus;tram".
"""

from collections.abc import Sequence

from refkmodes.cli import limits
from refkmodes.cli.prepare.blank_rows import find_kept_rows
from refkmodes.cli.prepare.columns import find_column, find_columns
from refkmodes.cli.prepare.preparation import (
    DEFAULT_BIN_COUNT,
    Bins,
    Preparation,
    PreparationFlags,
    Split,
)
from refkmodes.cli.read.sheet import Sheet
from refkmodes.cli.wording import describe_names
from refkmodes.errors import InputError


def plan_preparation(sheet: Sheet, flags: PreparationFlags) -> Preparation:
    """Decide which columns of a sheet are clustered, and how they are binned and split.

    The result only records the decisions, which `prepare_table` then applies. Raises InputError if
    the user's flags do not fit the sheet.
    """
    class_index = find_class_column(sheet, flags)  # the known labels, which are not clustered
    column_indexes = select_columns(sheet, flags)
    # Rows that --max-blank leaves out must not affect the ranges and the options.
    row_indexes = find_kept_rows(sheet, column_indexes, flags.max_blank, flags.merges)
    to_bin, to_split = _choose_columns_to_bin_and_split(sheet, flags, set(column_indexes))
    return Preparation(
        source_names=[sheet.column_names[index] for index in column_indexes],
        class_name=None if class_index is None else sheet.column_names[class_index],
        merges=flags.merges,
        bins=_plan_all_bins(sheet, to_bin, row_indexes, flags) if to_bin else {},
        splits=_plan_all_splits(sheet, to_split, row_indexes, flags) if to_split else {},
        max_blank=flags.max_blank,
    )


def _choose_columns_to_bin_and_split(
    sheet: Sheet, flags: PreparationFlags, selected: set[int]
) -> tuple[set[int], set[int]]:
    """Return the indexes of the `selected` columns to bin, and of those to split.

    Raises InputError if the flags ask for both on one column.
    """
    to_split = selected.intersection(find_columns(sheet, flags.split_columns, "--split"))
    if flags.bins_every_numeric_column:
        to_bin = selected - to_split  # those that are not numeric are passed over later
    else:
        to_bin = selected.intersection(find_columns(sheet, flags.bin_columns, "--bin-columns"))
    in_both = [sheet.column_names[index] for index in sorted(to_bin & to_split)]
    if in_both:
        raise InputError(
            f"--split and --bin-columns both name {describe_names(in_both)} of {sheet.name}. "
            "Pass each column to only one of them."
        )
    return to_bin, to_split


def select_columns(sheet: Sheet, flags: PreparationFlags) -> list[int]:
    """Return the indexes of the columns to cluster, in the file's order.

    They follow from --columns, --ignore and --class. Raises InputError if none is left.
    """
    if flags.only_columns:
        selected = set(find_columns(sheet, flags.only_columns, "--columns"))
    else:
        first_index = 1 if sheet.layout.has_row_names else 0  # row names are not clustered
        selected = set(range(first_index, len(sheet.column_names)))
    selected -= set(find_columns(sheet, flags.ignored_columns, "--ignore"))
    selected -= {find_class_column(sheet, flags)}
    if not selected:
        raise InputError(
            f"--columns, --class and --ignore leave no column of {sheet.name} to cluster."
        )
    return sorted(selected)


def notes_on_unused_flags(
    sheet: Sheet, flags: PreparationFlags, preparation: Preparation
) -> list[str]:
    """Return notes on the columns that the flags asked to bin or split, but that were left alone.

    `preparation` is what was decided. Its `bins` and `splits` are keyed by column name.
    """
    bin_count = flags.bin_count or DEFAULT_BIN_COUNT
    all_names = sheet.column_names
    to_bin = {all_names[index] for index in find_columns(sheet, flags.bin_columns, "--bin-columns")}
    to_split = {all_names[index] for index in find_columns(sheet, flags.split_columns, "--split")}
    clustered = set(preparation.source_names)
    left_out = (to_bin | to_split) - clustered
    not_binned = (to_bin & clustered) - preparation.bins.keys()
    not_split = (to_split & clustered) - preparation.splits.keys()
    names_by_reason = {
        "--bin-columns and --split do not change a class column or one that is left out": left_out,
        f"a column with at most {bin_count} different numbers is not binned": not_binned,
        "a column without any answer is not split": not_split,
    }
    notes = [
        f"{sheet.name}: {reason}. That applies to {describe_names(sorted(names))}."
        for reason, names in names_by_reason.items()
        if names
    ]
    if flags.bins_every_numeric_column and not preparation.bins:
        notes.append(
            f"--bins has no effect, since no clustered column of {sheet.name} is numeric with "
            f"more than {bin_count} different numbers."
        )
    return notes


def find_class_column(sheet: Sheet, flags: PreparationFlags) -> int | None:
    """Return the index of the column that --class names, or None without that flag."""
    if flags.class_column is None:
        return None
    return find_column(sheet, flags.class_column, "--class")


def _plan_all_bins(
    sheet: Sheet, column_indexes: set[int], row_indexes: Sequence[int], flags: PreparationFlags
) -> dict[str, Bins]:
    """Return, by column name, the bins of those columns that have more distinct numbers than bins.

    The cut points come from the rows at `row_indexes`. A column that is not numeric raises
    InputError if --bin-columns named it. It is passed over if --bins was given alone, which asks to
    bin every numeric column.
    """
    # Imported here, so that a run without bins starts faster.
    from refkmodes.cli.prepare.bins import plan_bins
    from refkmodes.cli.prepare.numbers import NotNumericError, NumberReader

    reader = NumberReader(sheet)
    bin_count = flags.bin_count or DEFAULT_BIN_COUNT
    bins_by_name = {}
    for column_index in sorted(column_indexes):
        try:
            bins = plan_bins(reader.read(column_index), row_indexes, bin_count)
        except NotNumericError as error:
            if flags.bins_every_numeric_column:
                continue
            raise InputError(
                f"{error} Correct or empty that cell, or take the column out of --bin-columns."
            ) from None
        if bins is not None:
            bins_by_name[sheet.column_names[column_index]] = bins
    return bins_by_name


def _plan_all_splits(
    sheet: Sheet, column_indexes: set[int], row_indexes: Sequence[int], flags: PreparationFlags
) -> dict[str, Split]:
    """Return, by column name, the separator and the options of each of these columns.

    The cells "bus;tram" and "car" give ";" and the options bus, tram and car. Only the rows at
    `row_indexes` count, and a column that is empty in all of them is left out. Raises InputError
    if the options together would make the table too large.
    """
    # Imported here, so that a run without --split starts faster.
    from refkmodes.cli.prepare.splits import find_separator, list_options

    splits_by_name = {}
    option_count = 0
    for column_index in sorted(column_indexes):
        name = sheet.column_names[column_index]
        cells = [sheet.column_values[column_index][row_index] for row_index in row_indexes]
        separator = flags.split_separator or find_separator(set(cells))
        options = list_options(cells, separator, merge_case=flags.merges.case)
        option_count += len(options)
        limits.check_split_size(sheet.name, len(row_indexes), option_count)
        if options:
            splits_by_name[name] = Split(separator, options)
    return splits_by_name
