"""Warn of columns that k-modes cannot use as they are, and name the flag that deals with each."""

from collections.abc import Iterator, Mapping, Sequence

from refkmodes.cli.advise.findings import Finding, Flags, describe_finding, format_column_list
from refkmodes.cli.advise.kinds import Column, Guess, Kind, guess_kinds, summarize_column
from refkmodes.cli.advise.lookalikes import lookalike_findings
from refkmodes.cli.prepare.columns import find_columns
from refkmodes.cli.prepare.planning import find_class_column, select_columns
from refkmodes.cli.prepare.preparation import DEFAULT_BIN_COUNT, PreparationOptions
from refkmodes.cli.read.sheet import Sheet
from refkmodes.cli.wording import describe_names, join_for_shell

_KINDS_TO_IGNORE = (Kind.ROW_INDEX, Kind.IDENTIFIER, Kind.TIMES, Kind.FREE_TEXT)
_ONLY_EQUAL_VALUES = "k-modes only matches equal values"


def column_findings(sheet: Sheet, options: PreparationOptions, k: int) -> list[Finding]:
    """Return one finding for each kind of doubt about the columns that the options select.

    `k` is the largest number of clusters that is asked for.
    """
    columns = {index: summarize_column(sheet, index) for index in select_columns(sheet, options)}
    guesses = {} if sheet.layout.looks_space_separated else guess_kinds(list(columns.values()))
    to_split = set(find_columns(sheet, options.split_columns, "--split"))
    to_bin = set(find_columns(sheet, options.bin_columns, "--bin-columns"))
    if options.bin_count is not None and not options.bin_columns:
        numeric_kinds = (Kind.MEASURE, Kind.CODES)
        to_bin = {index for index, guess in guesses.items() if guess.kind in numeric_kinds}
    guesses = {index: guesses[index] for index in guesses if index not in to_bin | to_split}

    columns_by_kind: dict[Kind, list[Column]] = {kind: [] for kind in Kind}
    for index, guess in guesses.items():
        columns_by_kind[guess.kind].append(columns[index])
    findings = list(_renaming_findings(sheet, columns, guesses))
    for kind, columns_of_kind in columns_by_kind.items():
        if columns_of_kind:
            findings += _kind_findings(kind, columns_of_kind, guesses, options, k)

    values_by_column = {}
    for index, column in columns.items():
        kind_of_column = guesses[index].kind if index in guesses else None
        if index in to_split or kind_of_column is Kind.TICK_LIST:
            values_by_column[index] = _list_options(column, options.split_separator)
        elif index in to_bin or kind_of_column is Kind.MEASURE:
            values_by_column[index] = column.markers
        elif kind_of_column in (None, Kind.CODES):
            values_by_column[index] = column.markers + column.values
    class_index = find_class_column(sheet, options)
    if class_index is not None:
        values_by_column[class_index] = list(dict.fromkeys(sheet.column_values[class_index]))
    return findings + lookalike_findings(sheet, values_by_column, options.merges)


def _renaming_findings(
    sheet: Sheet, columns: Mapping[int, Column], guesses: Mapping[int, Guess]
) -> Iterator[Finding]:
    """Yield a finding if any of these columns had no name of its own, and is not a row index."""
    renamed = [index for index in sheet.renamed_indexes if index in columns]
    names = [sheet.column_names[i] for i in renamed if guesses.get(i) != Guess(Kind.ROW_INDEX)]
    if names:
        yield Finding(
            f"{sheet.name}, line {sheet.header_records[0].line}: empty or repeated column names "
            f"became {describe_names(names)}."
        )


def _kind_findings(
    kind: Kind,
    columns: Sequence[Column],
    guesses: Mapping[int, Guess],
    options: PreparationOptions,
    k: int,
) -> list[Finding]:
    """Return the findings about the columns of one kind."""
    if kind in _KINDS_TO_IGNORE:
        text = _describe(columns, f"{kind.value}, and {_ONLY_EQUAL_VALUES}")
        return [_advise_ignoring(columns, text)]
    if kind is Kind.COUNTS:
        text = _describe(columns, f"{kind.value}, but each row counts once, whatever its count")
        return [_advise_ignoring(columns, f"{text} To weight the rows, repeat them in the file.")]
    if kind is Kind.UNREADABLE_MEASURE:
        text = _describe(columns, kind.value)
        reason = guesses[columns[0].position].detail
        return [_advise_ignoring(columns, f"{text} {reason}")]
    if kind is Kind.MEASURE:
        return [_advise_bins(columns, options, k)]
    if kind is Kind.CODES:
        text = _describe(columns, "codes for categories, which are right as they are")
        return [Finding(f"{text} If they measure something, --bin-columns cuts them into ranges.")]
    separators = [guesses[column.position].detail for column in columns]
    return _advise_splits(columns, separators, options)


def _advise_ignoring(columns: Sequence[Column], text: str) -> Finding:
    """Return the finding that says `text`, and advises leaving these columns out."""
    purpose = "To leave the column out" if len(columns) == 1 else "To leave these columns out"
    return Finding(text, [("--ignore", _column_list(columns))], purpose)


def _advise_bins(columns: Sequence[Column], options: PreparationOptions, k: int) -> Finding:
    """Return the finding that advises binning these columns.

    If the default number of bins would leave fewer than k distinct rows, more bins may do.
    """
    text = _describe(columns, f"{Kind.MEASURE.value}, but {_ONLY_EQUAL_VALUES}")
    flags = ("--bin-columns", _column_list(columns))
    remedies: list[Flags] = [flags]
    if options.bin_count is None and not options.bin_columns:
        bin_counts = sorted({DEFAULT_BIN_COUNT + 1, DEFAULT_BIN_COUNT + 2, k})
        remedies += [(*flags, "--bins", str(n)) for n in bin_counts if n > DEFAULT_BIN_COUNT]
    purpose = "Unless they are codes for categories, they need bins. To cut them into ranges"
    return Finding(text, remedies, purpose)


def _advise_splits(
    columns: Sequence[Column], separators: Sequence[str], options: PreparationOptions
) -> list[Finding]:
    """Return the findings that advise splitting these tick lists, which have these separators.

    A column for which --split would pick another separator needs --split-on. That flag applies to
    every split column, so it is only suggested where there is no other.
    """
    from refkmodes.cli.prepare.splits import find_separator  # rarely needed

    description = f"{Kind.TICK_LIST.value}, but k-modes only matches whole answers"
    purpose = "To make a yes/no column of each option"
    findings = []
    plain_columns = []
    for column, separator in zip(columns, separators, strict=True):
        if separator == (options.split_separator or find_separator(column.values)):
            plain_columns.append(column)
            continue
        text = _describe([column], description)
        split_on = ("--split-on", separator)
        if len(columns) == 1 and not options.split_columns:
            findings.append(
                Finding(text, [("--split", _column_list([column]), *split_on)], purpose)
            )
        else:
            findings.append(
                Finding(f"{text} It needs {join_for_shell(split_on)}, unlike the other lists.")
            )
    if plain_columns:
        text = _describe(plain_columns, description)
        findings.append(Finding(text, [("--split", _column_list(plain_columns))], purpose))
    return findings


def _list_options(column: Column, separator: str | None) -> list[str]:
    """Return the distinct options in a column of tick lists. A separator of None is detected."""
    from refkmodes.cli.prepare.splits import plan_split  # rarely needed

    return list(plan_split(column.values, separator, merge_case=False).options)


def _describe(columns: Sequence[Column], appearance: str) -> str:
    """Say what these columns look like, with the first one's figures.

    For example: "t.csv, column 'id': 20 different values in 20 rows look like an identifier."
    """
    first = columns[0]
    cells = "rows" if first.filled_count == first.sheet.row_count else "filled cells"
    text = (
        f"{len(first.values)} different values in {first.filled_count} {cells} "
        f"look like {appearance}"
    )
    return describe_finding(first.sheet, [column.position for column in columns], text)


def _column_list(columns: Sequence[Column]) -> str:
    """Return the value with which a flag names these columns, such as "id,age" or "1,4-9"."""
    return format_column_list(columns[0].sheet, [column.position for column in columns])
