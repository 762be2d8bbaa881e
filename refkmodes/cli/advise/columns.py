"""Warn of columns that k-modes cannot use as they are. A Guess is a column with its kind, such as
a measure (numbers to bin) or a tick list (answers such as "bus;tram"). A Finding is a warning with
its remedies, which are alternative flags that might deal with it. `flags` holds the user's flags.
"""

from collections.abc import Sequence

from refkmodes.cli.advise.findings import Finding, Remedy, describe_finding, format_column_list
from refkmodes.cli.advise.guess import guess_kinds
from refkmodes.cli.advise.kinds import Column, Guess, Kind
from refkmodes.cli.advise.lookalikes import lookalike_findings
from refkmodes.cli.prepare.columns import find_columns
from refkmodes.cli.prepare.planning import find_class_column
from refkmodes.cli.prepare.preparation import DEFAULT_BIN_COUNT, PreparationFlags
from refkmodes.cli.read.sheet import Sheet
from refkmodes.cli.wording import describe_names, join_for_shell

_ONLY_EQUAL_VALUES = "k-modes only matches equal values"
_ONLY_WHOLE_ANSWERS = ", but k-modes only matches whole answers"


def column_findings(columns: Sequence[Column], flags: PreparationFlags, k: int) -> list[Finding]:
    """Return the findings about the names, kinds and spellings of the columns to cluster.

    `k` is the largest number of clusters that is asked for. A column that --bin-columns or --split
    names has the kind that the flag implies, and needs no advice about its kind.
    """
    sheet = columns[0].sheet
    if sheet.layout.looks_space_separated:
        # Whole lines were read as one column, which has its own warning and no kind to guess.
        return _spelling_findings([Guess(columns[0], Kind.CATEGORIES)], flags)

    kind_from_flags = _kinds_stated_by_flags(sheet, flags)  # by column index
    all_guesses = []
    guesses_without_flag = []
    for guess in guess_kinds(columns):
        if kind := kind_from_flags.get(guess.column.column_index):
            all_guesses.append(guess._replace(kind=kind))
        else:
            all_guesses.append(guess)
            guesses_without_flag.append(guess)
    return [
        *_renaming_findings(sheet, all_guesses),
        *_findings_kind_by_kind(guesses_without_flag, flags, k),
        *_missing_code_findings(all_guesses, flags),
        *_spelling_findings(all_guesses, flags),
    ]


def _findings_kind_by_kind(
    guesses: Sequence[Guess], flags: PreparationFlags, k: int
) -> list[Finding]:
    """Group the columns by kind, and return each group's findings for a run with k clusters."""
    findings = []
    for kind in Kind:
        guesses_of_kind = [guess for guess in guesses if guess.kind is kind]
        if guesses_of_kind:
            findings += _kind_findings(guesses_of_kind, flags, k)
    return findings


def _kinds_stated_by_flags(sheet: Sheet, flags: PreparationFlags) -> dict[int, Kind]:
    """Return, by column index, the kind of each column that --bin-columns or --split names."""
    to_bin = find_columns(sheet, flags.bin_columns, "--bin-columns")
    to_split = find_columns(sheet, flags.split_columns, "--split")
    return dict.fromkeys(to_bin, Kind.MEASURE) | dict.fromkeys(to_split, Kind.TICK_LIST)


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


def _kind_findings(guesses: Sequence[Guess], flags: PreparationFlags, k: int) -> list[Finding]:
    """Return the findings about columns that are all of one kind, for a run with k clusters."""
    kind = guesses[0].kind
    if kind is Kind.CATEGORIES:
        return []
    if kind is Kind.MEASURE:
        return [] if flags.bins_every_numeric_column else [_advise_bins(guesses, flags, k)]
    if kind is Kind.CODES:
        return [_warn_of_codes(guesses, flags)]
    if kind is Kind.TICK_LIST:
        return _advise_splits(guesses, flags)
    return [_advise_ignoring(guesses)]


def _advise_ignoring(guesses: Sequence[Guess]) -> Finding:
    """Return the finding that advises leaving out these columns, which are all of one kind."""
    kind = guesses[0].kind
    if kind is Kind.COUNTS:
        text = _describe(guesses, remark=", but each row counts once, whatever its count")
        text += " To weight the rows, repeat them in the file."
    elif kind is Kind.UNREADABLE_MEASURE:
        text = f"{_describe(guesses)} {guesses[0].why_not_binnable}"
    elif kind in (Kind.SURVEY_METADATA, Kind.REPEATED_TICK_LIST):
        text = _describe(guesses)
    else:
        text = _describe(guesses, remark=f", and {_ONLY_EQUAL_VALUES}")
    purpose = "To leave the column out" if len(guesses) == 1 else "To leave these columns out"
    return Finding(text, remedies=[("--ignore", _column_list(guesses))], purpose=purpose)


def _advise_bins(guesses: Sequence[Guess], flags: PreparationFlags, k: int) -> Finding:
    """Return the finding that advises binning these columns, for a run with k clusters.

    The first remedy is --bin-columns alone. But a run needs k distinct rows, and a few bins may
    leave fewer. So the fallbacks raise --bins: by one, by two, or to k, so that even a single
    column can give k distinct rows.
    """
    text = _describe(guesses, remark=f", but {_ONLY_EQUAL_VALUES}")
    text += " If the numbers are codes for categories, leave them as they are."
    bin_them = ("--bin-columns", _column_list(guesses))
    remedies: list[Remedy] = [bin_them]
    # A higher --bins would also change any columns that the user has already chosen to bin.
    if not flags.bin_columns:
        for bin_count in sorted({DEFAULT_BIN_COUNT + 1, DEFAULT_BIN_COUNT + 2, k}):
            if bin_count > DEFAULT_BIN_COUNT:
                remedies.append((*bin_them, "--bins", str(bin_count)))
    return Finding(text, remedies, purpose="To cut them into ranges")


def _warn_of_codes(guesses: Sequence[Guess], flags: PreparationFlags) -> Finding:
    """Return the finding about numbers that seem to be codes. Only the user can tell for sure."""
    if flags.bins_every_numeric_column:
        text = _describe(guesses, remark=", but --bins cuts them into ranges")
        return Finding(f"{text} If they are codes, name only the measures with --bin-columns.")
    text = _describe(guesses, remark=", and are clustered as such")
    return Finding(f"{text} If they measure something, --bin-columns cuts them into ranges.")


def _advise_splits(guesses: Sequence[Guess], flags: PreparationFlags) -> list[Finding]:
    """Return the findings that advise --split for these tick lists.

    If --split alone would cut a list at the wrong separator, it needs --split-on too. That flag
    sets one separator for all split columns, so it is a remedy only if it suits them all.
    Otherwise such a list gets a warning without a remedy.
    """
    need_split_on = []
    need_only_split = []
    for guess in guesses:
        if _needs_split_on(guess, flags):
            need_split_on.append(guess)
        else:
            need_only_split.append(guess)

    separators = {guess.separator for guess in guesses}
    one_separator_suits_all = len(separators) == 1 and not flags.split_columns
    if need_split_on and one_separator_suits_all:
        return [_make_split_finding(guesses, more_flags=("--split-on", guesses[0].separator))]

    findings = [_warn_of_other_separator(guess) for guess in need_split_on]
    if need_only_split:
        findings.append(_make_split_finding(need_only_split))
    return findings


def _warn_of_other_separator(guess: Guess) -> Finding:
    """Return the finding, without a remedy, that a tick list needs a --split-on of its own."""
    description = _describe([guess], remark=_ONLY_WHOLE_ANSWERS)
    split_on = join_for_shell(["--split-on", guess.separator])
    return Finding(f"{description} It needs {split_on}, unlike the other lists.")


def _needs_split_on(guess: Guess, flags: PreparationFlags) -> bool:
    """Tell whether --split would cut a tick list at another separator than the guessed one."""
    from refkmodes.cli.prepare.splits import find_separator  # rarely needed

    return guess.separator != (flags.split_separator or find_separator(guess.column.values))


def _make_split_finding(guesses: Sequence[Guess], more_flags: Remedy = ()) -> Finding:
    """Return the finding whose remedy is --split for these tick lists, and then `more_flags`."""
    return Finding(
        _describe(guesses, remark=_ONLY_WHOLE_ANSWERS),
        remedies=[("--split", _column_list(guesses), *more_flags)],
        purpose="To make a yes/no column of each option",
    )


def _missing_code_findings(guesses: Sequence[Guess], flags: PreparationFlags) -> list[Finding]:
    """Return a finding if columns to bin have a number such as -99 that may mean "no answer".

    The columns to bin are the measures, or all numeric ones if --bins is given alone.
    """
    with_code = []
    for guess in guesses:
        is_to_be_binned = guess.kind is Kind.MEASURE or flags.bins_every_numeric_column
        if is_to_be_binned and guess.missing_code:
            with_code.append(guess)
    if not with_code:
        return []
    first = with_code[0]
    text = describe_finding(
        first.column.sheet,
        _column_indexes(with_code),
        f"{first.missing_code} may be a code for a missing answer, but bins take it for a number",
    )
    return [Finding(f"{text} If it is such a code, empty those cells in the file.")]


def _spelling_findings(guesses: Sequence[Guess], flags: PreparationFlags) -> list[Finding]:
    """Return the findings about values that differ only in spelling, here or among the classes."""
    sheet = guesses[0].column.sheet
    values_by_column = {
        guess.column.column_index: _values_to_check_for_spelling(guess, flags) for guess in guesses
    }
    class_index = find_class_column(sheet, flags)
    if class_index is not None:
        values_by_column[class_index] = list(dict.fromkeys(sheet.column_values[class_index]))
    return lookalike_findings(sheet, values_by_column, flags.merges)


def _values_to_check_for_spelling(guess: Guess, flags: PreparationFlags) -> Sequence[str]:
    """Return the values of a column in which a second spelling would affect the clustering.

    For categories and codes, that is all of them. A measure is to be binned, which leaves only its
    markers such as NA. A tick list is to be split, which leaves its options, in every spelling.
    Any other kind of column is to be dropped with --ignore, which leaves nothing.
    """
    column = guess.column
    if guess.kind in (Kind.CATEGORIES, Kind.CODES):
        return column.missing_markers + column.values
    if guess.kind is Kind.MEASURE:
        return column.missing_markers
    if guess.kind is Kind.TICK_LIST:
        from refkmodes.cli.prepare.splits import plan_split  # rarely needed

        separator = flags.split_separator or guess.separator  # if neither, it is detected
        return plan_split(column.values, separator or None, merge_case=False).options
    return []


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
