"""Warn of columns that k-modes cannot use as they are, and name the flag that deals with each."""

from collections.abc import Sequence

from refkmodes.cli.advise.findings import Finding, Flags, describe_finding, format_column_list
from refkmodes.cli.advise.guess import guess_kinds
from refkmodes.cli.advise.kinds import Column, Guess, Kind
from refkmodes.cli.advise.lookalikes import lookalike_findings
from refkmodes.cli.prepare.columns import find_columns
from refkmodes.cli.prepare.planning import find_class_column
from refkmodes.cli.prepare.preparation import DEFAULT_BIN_COUNT, PreparationOptions
from refkmodes.cli.read.sheet import Sheet
from refkmodes.cli.wording import describe_names, join_for_shell

_ONLY_EQUAL_VALUES = "k-modes only matches equal values"


def column_findings(
    columns: Sequence[Column], options: PreparationOptions, k: int
) -> list[Finding]:
    """Return the findings about the columns that are selected for clustering.

    `options` holds the user's flags, and `k` is the largest number of clusters that is asked for.
    A column that --bin-columns or --split names gets no other remedy.
    """
    sheet = columns[0].sheet
    if sheet.layout.looks_space_separated:  # the reader warns that the one column may be several
        return _spelling_findings([Guess(columns[0], Kind.CATEGORIES)], options)

    guesses = _overrule_by_flags(guess_kinds(columns), options)
    named_indexes = set(find_columns(sheet, [*options.bin_columns, *options.split_columns], ""))
    open_guesses = [guess for guess in guesses if guess.column.column_index not in named_indexes]
    findings = _renaming_findings(sheet, guesses)
    for kind in Kind:
        guesses_of_kind = [guess for guess in open_guesses if guess.kind is kind]
        if guesses_of_kind:
            findings += _kind_findings(guesses_of_kind, options, k)
    findings += _missing_code_findings(guesses, options)
    return findings + _spelling_findings(guesses, options)


def _overrule_by_flags(guesses: Sequence[Guess], options: PreparationOptions) -> list[Guess]:
    """Return the guesses about the columns' kinds, corrected by what the user's flags say.

    A column that --bin-columns names is a measure, and one that --split names is a tick list.
    """
    sheet = guesses[0].column.sheet
    kind_by_index = {}
    for column_index in find_columns(sheet, options.bin_columns, "--bin-columns"):
        kind_by_index[column_index] = Kind.MEASURE
    for column_index in find_columns(sheet, options.split_columns, "--split"):
        kind_by_index[column_index] = Kind.TICK_LIST
    return [
        guess._replace(kind=kind_by_index.get(guess.column.column_index, guess.kind))
        for guess in guesses
    ]


def _renaming_findings(sheet: Sheet, guesses: Sequence[Guess]) -> list[Finding]:
    """Return a finding about the columns that had no name of their own, other than a row index."""
    renamed_indexes = set(sheet.renamed_indexes)
    names = [
        guess.column.name
        for guess in guesses
        if guess.column.column_index in renamed_indexes and guess.kind is not Kind.ROW_INDEX
    ]
    if not names:
        return []
    text = (
        f"{sheet.name}, line {sheet.header_records[0].line}: empty or repeated column names "
        f"became {describe_names(names)}."
    )
    return [Finding(text)]


def _kind_findings(guesses: Sequence[Guess], options: PreparationOptions, k: int) -> list[Finding]:
    """Return the findings about columns that are all of one kind, for a run with k clusters."""
    kind = guesses[0].kind
    if kind is Kind.CATEGORIES:
        return []
    if kind is Kind.MEASURE:
        return [] if options.bins_every_numeric_column else [_advise_bins(guesses, options, k)]
    if kind is Kind.CODES:
        return [_warn_of_codes(guesses, options)]
    if kind is Kind.TICK_LIST:
        return _advise_splits(guesses, options)
    return [_advise_ignoring(guesses)]


def _advise_ignoring(guesses: Sequence[Guess]) -> Finding:
    """Return the finding that advises leaving out these columns, which are all of one kind."""
    kind = guesses[0].kind
    if kind is Kind.COUNTS:
        text = _describe(guesses, remark=", but each row counts once, whatever its count")
        text += " To weight the rows, repeat them in the file."
    elif kind is Kind.UNREADABLE_MEASURE:
        text = f"{_describe(guesses)} {guesses[0].obstacle}"
    elif kind in (Kind.SURVEY_METADATA, Kind.REPEATED_TICK_LIST):
        text = _describe(guesses)
    else:
        text = _describe(guesses, remark=f", and {_ONLY_EQUAL_VALUES}")
    purpose = "To leave the column out" if len(guesses) == 1 else "To leave these columns out"
    return Finding(text, [("--ignore", _column_list(guesses))], purpose)


def _advise_bins(guesses: Sequence[Guess], options: PreparationOptions, k: int) -> Finding:
    """Return the finding that advises binning these columns, for a run with k clusters.

    The default number of bins may leave fewer than k distinct rows, so more bins are further
    remedies, unless the user's own flags already bin other columns.
    """
    text = _describe(guesses, remark=f", but {_ONLY_EQUAL_VALUES}")
    text += " If the numbers are codes for categories, leave them as they are."
    flags = ("--bin-columns", _column_list(guesses))
    remedies: list[Flags] = [flags]
    if not options.bin_columns:
        for bin_count in sorted({DEFAULT_BIN_COUNT + 1, DEFAULT_BIN_COUNT + 2, k}):
            if bin_count > DEFAULT_BIN_COUNT:
                remedies.append((*flags, "--bins", str(bin_count)))
    return Finding(text, remedies, purpose="To cut them into ranges")


def _warn_of_codes(guesses: Sequence[Guess], options: PreparationOptions) -> Finding:
    """Return the finding about numbers that seem to be codes. Only the user can tell for sure."""
    if options.bins_every_numeric_column:
        text = _describe(guesses, remark=", but --bins cuts them into ranges")
        return Finding(f"{text} If they are codes, name only the measures with --bin-columns.")
    text = _describe(guesses, remark=", and are clustered as such")
    return Finding(f"{text} If they measure something, --bin-columns cuts them into ranges.")


def _advise_splits(guesses: Sequence[Guess], options: PreparationOptions) -> list[Finding]:
    """Return the findings that advise splitting these tick lists.

    A column for which --split would pick the wrong separator needs --split-on. That flag applies
    to every split column, so it is suggested only if it suits them all.
    """
    from refkmodes.cli.prepare.splits import find_separator  # rarely needed

    remark = ", but k-modes only matches whole answers"
    purpose = "To make a yes/no column of each option"
    fitting = []
    misfits = []
    for guess in guesses:
        if guess.separator == (options.split_separator or find_separator(guess.column.values)):
            fitting.append(guess)
        else:
            misfits.append(guess)

    have_one_separator = len({guess.separator for guess in guesses}) == 1
    if misfits and have_one_separator and not options.split_columns:
        flags = ("--split", _column_list(guesses), "--split-on", guesses[0].separator)
        return [Finding(_describe(guesses, remark), [flags], purpose)]

    findings = []
    for guess in misfits:
        split_on = join_for_shell(["--split-on", guess.separator])
        text = f"{_describe([guess], remark)} It needs {split_on}, unlike the other lists."
        findings.append(Finding(text))
    if fitting:
        flags_for_fitting = ("--split", _column_list(fitting))
        findings.append(Finding(_describe(fitting, remark), [flags_for_fitting], purpose))
    return findings


def _missing_code_findings(guesses: Sequence[Guess], options: PreparationOptions) -> list[Finding]:
    """Return a finding if columns that are or should be binned have a code such as -99."""
    with_code = [guess for guess in guesses if guess.missing_code]
    if not options.bins_every_numeric_column:
        with_code = [guess for guess in with_code if guess.kind is Kind.MEASURE]
    if not with_code:
        return []
    first = with_code[0]
    text = describe_finding(
        first.column.sheet,
        _column_indexes(with_code),
        f"{first.missing_code} may be a code for a missing answer, but bins take it for a number",
    )
    return [Finding(f"{text} If it is such a code, empty those cells in the file.")]


def _spelling_findings(guesses: Sequence[Guess], options: PreparationOptions) -> list[Finding]:
    """Return the findings about values that differ only in spelling, here or among the classes."""
    sheet = guesses[0].column.sheet
    values_by_column = {
        guess.column.column_index: _values_after_advice(guess, options) for guess in guesses
    }
    class_index = find_class_column(sheet, options)
    if class_index is not None:
        values_by_column[class_index] = list(dict.fromkeys(sheet.column_values[class_index]))
    return lookalike_findings(sheet, values_by_column, options.merges)


def _values_after_advice(guess: Guess, options: PreparationOptions) -> Sequence[str]:
    """Return those of a column's values whose spelling still matters once the advice is taken."""
    column = guess.column
    if guess.kind in (Kind.CATEGORIES, Kind.CODES):
        return column.markers + column.values
    if guess.kind is Kind.MEASURE:
        return column.markers  # its numbers become ranges
    if guess.kind is Kind.TICK_LIST:
        from refkmodes.cli.prepare.splits import plan_split  # rarely needed

        separator = options.split_separator or guess.separator or None
        return plan_split(column.values, separator, merge_case=False).options
    return []  # the column is left out


def _describe(guesses: Sequence[Guess], remark: str = "") -> str:
    """Say what these columns of one kind look like. `remark` continues that sentence.

    For example: "t.csv, column 'id': 20 different values in 20 rows look like an identifier."
    """
    first = guesses[0].column
    cells = "rows" if first.filled_count == first.sheet.row_count else "filled cells"
    text = (
        f"{len(first.values)} different values in {first.filled_count} {cells} "
        f"look like {guesses[0].kind.value}{remark}"
    )
    return describe_finding(first.sheet, _column_indexes(guesses), text)


def _column_list(guesses: Sequence[Guess]) -> str:
    """Return the value with which a flag names these columns, such as "id,age" or "1,4-9"."""
    return format_column_list(guesses[0].column.sheet, _column_indexes(guesses))


def _column_indexes(guesses: Sequence[Guess]) -> list[int]:
    return [guess.column.column_index for guess in guesses]
