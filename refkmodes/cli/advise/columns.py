"""Warn of columns that k-modes cannot use as they are. A `Guess` is a column with the kind that it
seems to have, such as a measure (ages) or a tick list (answers such as "bus;tram"). A `Finding` is
a warning, with any *remedies*: flags to suggest, which ignore, bin or split the column.

A measure should be binned, and a tick list split. Most other kinds, such as identifiers, should be
left out. `kinds.py` lists them all.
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

_TICK_LIST_REMARK = ", but k-modes only matches whole answers"


def column_findings(columns: Sequence[Column], flags: PreparationFlags, k: int) -> list[Finding]:
    """Return the findings about the columns to cluster, in this order:

        renaming           an empty or repeated column name was replaced
        kind               the column 'id' looks like an identifier, so pass --ignore id
        no-answer number   the -99 among ages may mean "no answer", but would be binned as an age
        spelling           'Yes' and 'yes' differ only by case

    `flags` are the user's, and `k` is the largest number of clusters that is asked for.
    """
    sheet = columns[0].sheet
    if sheet.layout.looks_space_separated:
        # A line such as "tea hot 3" was read as one cell, which has its own warning and no kind.
        return _spelling_findings(sheet, [Guess(columns[0], Kind.CATEGORIES)], flags)

    given_kinds = _kinds_given_by_flags(sheet, flags)  # --bin-columns and --split beat a guess
    guesses = [
        guess._replace(kind=given_kinds.get(guess.column.column_index, guess.kind))
        for guess in guess_kinds(columns)
    ]
    # A column that the user already bins or splits needs no advice on its kind.
    undecided = [guess for guess in guesses if guess.column.column_index not in given_kinds]
    return [
        *_renaming_findings(sheet, guesses),
        *_kind_findings(undecided, flags, k),
        *_missing_answer_code_findings(sheet, guesses, flags),
        *_spelling_findings(sheet, guesses, flags),
    ]


def _kinds_given_by_flags(sheet: Sheet, flags: PreparationFlags) -> dict[int, Kind]:
    """Return the kind of each column that --bin-columns or --split names, by column index."""
    binned_indexes = find_columns(sheet, flags.bin_columns, "--bin-columns")
    split_indexes = find_columns(sheet, flags.split_columns, "--split")
    measures = dict.fromkeys(binned_indexes, Kind.MEASURE)
    tick_lists = dict.fromkeys(split_indexes, Kind.TICK_LIST)
    return measures | tick_lists


def _kind_findings(guesses: Sequence[Guess], flags: PreparationFlags, k: int) -> list[Finding]:
    """Group the columns by kind, and return the findings that say what to do with each group.

    Categories need no finding, and nor do measures if the user's `flags` bin all numeric columns.
    `k` is the number of clusters, which may call for more bins than the default.
    """
    findings = []
    for kind in Kind:
        group = [guess for guess in guesses if guess.kind is kind]
        if not group or kind is Kind.CATEGORIES:
            continue
        if kind is Kind.MEASURE:
            if not flags.bins_every_numeric_column:
                findings.append(_advise_bins(group, flags, k))
        elif kind is Kind.CODES:
            findings.append(_warn_of_codes(group, flags))
        elif kind is Kind.TICK_LIST:
            findings += _advise_splits(group, flags)
        else:
            findings.append(_advise_ignoring(group))
    return findings


def _renaming_findings(sheet: Sheet, guesses: Sequence[Guess]) -> list[Finding]:
    """Return a finding about the columns that were renamed because a name was empty or repeated.

    A row index, such as pandas writes, is not mentioned, since it is expected to have no name.
    """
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


def _advise_ignoring(guesses: Sequence[Guess]) -> Finding:
    """Return the finding that advises --ignore for columns of one kind, such as identifiers.

    Its text says what they look like, and why they are of no use where that is not obvious:

        t.csv, column 'id': 20 different values in 20 rows look like an identifier, and k-modes
        only matches equal values.
    """
    kind = guesses[0].kind
    if kind is Kind.COUNTS:  # how often each row occurs, as in a table of frequencies
        text = _describe_kind(guesses, remark=", but each row counts once, whatever its count")
        text += " To weight the rows, repeat them in the file."
    elif kind is Kind.UNREADABLE_MEASURE:  # numbers with a cell such as "Don't know" among them
        text = f"{_describe_kind(guesses)} {guesses[0].why_not_binnable}"
    elif kind in (Kind.SURVEY_METADATA, Kind.REPEATED_TICK_LIST):
        text = _describe_kind(guesses)  # the words for these kinds already give the reason
    else:
        text = _describe_kind(guesses, remark=", and k-modes only matches equal values")
    lead_in = "To leave the column out" if len(guesses) == 1 else "To leave these columns out"
    return Finding(text, remedies=[("--ignore", _column_list(guesses))], remedy_lead_in=lead_in)


def _advise_bins(guesses: Sequence[Guess], flags: PreparationFlags, k: int) -> Finding:
    """Return the finding that advises cutting these numeric columns into ranges.

    The warning is such as "t.csv, column 'age': 40 different values in 90 rows look like numbers on
    a scale, but k-modes only matches equal values." The user sees the first remedy that works:

        --bin-columns age
        --bin-columns age --bins 4

    The first gives 3 bins, which may leave fewer distinct rows than k clusters need. So 4 bins are
    tried next, then 5, and then k if that is higher. If the user's own `flags` already bin some
    columns, only the first remedy is offered.
    """
    text = _describe_kind(guesses, remark=", but k-modes only matches equal values")
    text += " If the numbers are codes for categories, leave them as they are."

    bin_columns = ("--bin-columns", _column_list(guesses))
    remedies: list[Remedy] = [bin_columns]
    if not flags.bin_columns:  # otherwise a higher --bins would change those columns too
        higher_bin_counts = [DEFAULT_BIN_COUNT + 1, DEFAULT_BIN_COUNT + 2]
        if k > max(higher_bin_counts):
            higher_bin_counts.append(k)  # with k bins, one column alone can give k distinct rows
        remedies += [(*bin_columns, "--bins", str(count)) for count in higher_bin_counts]
    return Finding(text, remedies, remedy_lead_in="To cut them into ranges")


def _warn_of_codes(guesses: Sequence[Guess], flags: PreparationFlags) -> Finding:
    """Return the finding about numbers that seem to be codes. Only the user can tell for sure."""
    if flags.bins_every_numeric_column:
        text = _describe_kind(guesses, remark=", but --bins cuts them into ranges")
        return Finding(f"{text} If they are codes, name only the measures with --bin-columns.")
    text = _describe_kind(guesses, remark=", and are clustered as such")
    return Finding(f"{text} If they measure something, --bin-columns cuts them into ranges.")


def _advise_splits(guesses: Sequence[Guess], flags: PreparationFlags) -> list[Finding]:
    """Return the findings that advise --split for these tick lists, given the user's `flags`.

    Each guess has the right separator of its column, but --split may cut at a wrong one. The flag
    --split-on corrects that, but sets one separator for all split columns. So it is advised only if
    these columns share a separator and the user splits no others. Otherwise each wrongly cut column
    gets a finding without a remedy, and the rightly cut ones share a finding that advises --split.
    """
    cut_rightly = []
    cut_wrongly = []
    for guess in guesses:
        if _predict_separator_of_split(guess.column, flags) == guess.separator:
            cut_rightly.append(guess)
        else:
            cut_wrongly.append(guess)

    share_a_separator = len({guess.separator for guess in guesses}) == 1
    user_splits_other_columns = bool(flags.split_columns)
    if cut_wrongly and share_a_separator and not user_splits_other_columns:
        return [_split_finding(guesses, extra_flags=("--split-on", guesses[0].separator))]

    findings = [_split_finding_without_remedy(guess) for guess in cut_wrongly]
    if cut_rightly:
        findings.append(_split_finding(cut_rightly))
    return findings


def _predict_separator_of_split(column: Column, flags: PreparationFlags) -> str:
    """Return the separator at which --split would cut a column: the user's, or else one it finds.

    The separator found may be wrong, such as one stray ";" among answers like "bus, tram".
    """
    from refkmodes.cli.prepare.splits import find_separator  # rarely needed

    return flags.split_separator or find_separator(column.distinct_values)


def _split_finding(guesses: Sequence[Guess], extra_flags: Remedy = ()) -> Finding:
    """Return one finding about these tick lists, whose remedy is --split and `extra_flags`."""
    remedy = ("--split", _column_list(guesses), *extra_flags)
    text = _describe_kind(guesses, _TICK_LIST_REMARK)
    return Finding(text, [remedy], remedy_lead_in="To make a yes/no column of each option")


def _split_finding_without_remedy(guess: Guess) -> Finding:
    """Return a finding which only says that a tick list needs a --split-on of its own."""
    needed = join_for_shell(["--split-on", guess.separator])
    text = _describe_kind([guess], _TICK_LIST_REMARK)
    return Finding(f"{text} It needs {needed}, unlike the other lists.")


def _missing_answer_code_findings(
    sheet: Sheet, guesses: Sequence[Guess], flags: PreparationFlags
) -> list[Finding]:
    """Return a finding if columns to bin have a number such as -99 that may mean "no answer".

    Only numeric columns have such a number. Those to bin are the measures, or all of them if --bins
    is given without --bin-columns. The finding names the columns, and quotes the first's number.
    """
    affected = [
        guess
        for guess in guesses
        if guess.no_answer_number is not None
        and (guess.kind is Kind.MEASURE or flags.bins_every_numeric_column)
    ]
    if not affected:
        return []
    number = affected[0].no_answer_number
    problem = f"{number} may be a code for a missing answer, but bins take it for a number"
    text = describe_finding(sheet, _column_indexes(affected), problem)
    return [Finding(f"{text} If it is such a code, empty those cells in the file.")]


def _spelling_findings(
    sheet: Sheet, guesses: Sequence[Guess], flags: PreparationFlags
) -> list[Finding]:
    """Return the findings about two spellings of one value in a column, such as "Yes" and "yes".

    The columns of `guesses` are checked, and so is the column of known labels that --class names.
    Spellings that the user already merges, as with --merge-case, are not reported.
    """
    values_by_column = {
        guess.column.column_index: _values_to_check_for_spelling(guess, flags) for guess in guesses
    }
    class_index = find_class_column(sheet, flags)
    if class_index is not None:
        # The class column is never binned or split, so all of its values are compared.
        values_by_column[class_index] = list(dict.fromkeys(sheet.column_values[class_index]))
    return lookalike_findings(sheet, values_by_column, flags.merges)


def _values_to_check_for_spelling(guess: Guess, flags: PreparationFlags) -> Sequence[str]:
    """Return the values of a column that are still clustered once the user follows the advice.

    Two spellings matter only among these values. A missing marker is a cell such as "" or NA.

        kind                advice         values that remain
        categories, codes   keep it        the missing markers and all other values
        measure             bin it         the missing markers, since ranges replace the numbers
        tick list           split it       the options: "bus;tram" and "Bus" give bus, tram, Bus
        any other           leave it out   none
    """
    column = guess.column
    other_values = column.distinct_values  # all but the missing markers
    if guess.kind in (Kind.CATEGORIES, Kind.CODES):
        return column.missing_markers + other_values
    if guess.kind is Kind.MEASURE:
        return column.missing_markers
    if guess.kind is Kind.TICK_LIST:
        from refkmodes.cli.prepare.splits import find_separator, list_options  # rarely needed

        users_separator = flags.split_separator  # from --split-on
        separator = users_separator or guess.separator or find_separator(other_values)
        return list_options(other_values, separator, merge_case=False)
    return []


def _describe_kind(guesses: Sequence[Guess], remark: str = "") -> str:
    """Say what the first of these columns looks like, and name the others, which are of its kind.

    With the remark ", and so on", two identifiers give:

        t.csv, column 'id': 20 different values in 20 rows look like an identifier, and so on.
        Likewise 'email'.
    """
    column = guesses[0].column
    kind_in_words = guesses[0].kind.value  # such as "an identifier"
    noun = "rows" if column.filled_count == column.sheet.row_count else "filled cells"
    figures = f"{column.distinct_count} different values in {column.filled_count} {noun}"
    claim = f"{figures} look like {kind_in_words}{remark}"
    # This puts the file and the first column before the claim, and "Likewise ..." after it.
    return describe_finding(column.sheet, _column_indexes(guesses), claim)


def _column_list(guesses: Sequence[Guess]) -> str:
    """Return the value with which a flag names these columns, such as "id,age" or "1,4-9"."""
    return format_column_list(guesses[0].column.sheet, _column_indexes(guesses))


def _column_indexes(guesses: Sequence[Guess]) -> list[int]:
    return [guess.column.column_index for guess in guesses]
