"""Warn of problems in a table, and suggest flags that deal with them. A `Finding` is one problem,
with its *remedies*: alternative flags to add to the user's command, such as ("--ignore", "id"). A
remedy *works* if the command would still run with it. A `Sheet` is the file as a command reads it.

An `_Adviser` collects the warnings. It keeps a copy of the command, and adds to that copy each
finding's first remedy that works. Rows and then columns are judged as they would be with the
remedies added so far, so that a run with the suggested flags has nothing left to suggest.
"""

from collections.abc import Sequence
from itertools import chain

from refkmodes.cli.advise.abandoned import abandoned_findings
from refkmodes.cli.advise.columns import column_findings
from refkmodes.cli.advise.findings import NO_REMEDY, Finding, Remedy, format_column_list
from refkmodes.cli.advise.kinds import summarize_column
from refkmodes.cli.advise.lookalikes import lookalike_findings
from refkmodes.cli.advise.rows import row_findings
from refkmodes.cli.advise.trial import Command, try_flags
from refkmodes.cli.arguments import COLUMN_LIST_FLAGS
from refkmodes.cli.prepare.columns import find_columns
from refkmodes.cli.prepare.planning import select_columns
from refkmodes.cli.prepare.table import PreparedTable
from refkmodes.cli.read.sheet import Sheet
from refkmodes.cli.wording import Advice

# Leaving out one line can reveal the next, as in a footer of several lines. Each takes a reading.
_MAX_READINGS = 10
# Failed remedies are retried in rounds, of which two are usually enough. For example, --skip-lines
# may make a column numeric that --bins then refuses, until --ignore has left that column out.
_MAX_ROUNDS = 4


def advise(command: Command) -> tuple[list[Advice], list[str]]:
    """Return the warnings to print about a command's table, and the flags that deal with them.

    A warning is an `Advice`: a message with its flags. The flags of all warnings are combined into
    one list, such as ["--ignore", "id,note", "--merge-case"]. The warnings that were printed when
    the file was read are not returned again, but their flags are in that list.
    """
    # An advised flag may rename the columns: after --header-line 3, their names come from line 3.
    # A flag such as --ignore must use the new names, which are those of `reread_sheet`.
    all_warnings, reread_sheet = _collect_warnings(command)
    suggested_flags = _combine_flags(reread_sheet, all_warnings)

    already_printed = {warning.message for warning in command.sheet.warnings}
    new_warnings = [warning for warning in all_warnings if warning.message not in already_printed]
    return new_warnings, suggested_flags


def warnings_for_saved_run(table: PreparedTable) -> list[Advice]:
    """Return the warnings about a table that was prepared as an earlier run's result file says.

    They cover rows that may not be data, such as totals, and spellings such as "Yes" and "yes".
    There is no advice to bin, split or ignore a column, because the earlier run has decided that.
    Each warning describes one finding, and suggests the flags that are its best remedy.
    """
    sheet = table.sheet
    left_out_lines = set(sheet.line_numbers) - set(table.line_numbers)  # by --max-blank
    findings = row_findings(sheet, left_out_lines)  # those lines need no warning
    values_by_column = _values_of_columns_not_binned_or_split(table)
    findings += lookalike_findings(sheet, values_by_column, table.preparation.merges)
    return [finding.to_advice(finding.best_remedy) for finding in findings]


def _values_of_columns_not_binned_or_split(table: PreparedTable) -> dict[int, list[str]]:
    """Return the distinct values of each of a table's columns that is neither binned nor split.

    The keys are column indexes in the table's file. The values come from all rows of that file,
    including any that --max-blank has left out of the table.
    """
    sheet = table.sheet
    preparation = table.preparation  # its `bins` and `splits` are keyed by column name
    # A preparation may come from a saved result, whose file had "Age" where this one has "age".
    binned_or_split = {name.casefold() for name in [*preparation.bins, *preparation.splits]}
    return {
        index: list(dict.fromkeys(sheet.column_values[index]))
        for index in table.source_indexes  # the file's columns that the table was made from
        if sheet.column_names[index].casefold() not in binned_or_split
    }


class _Adviser:
    """Turns findings into warnings, and adds the remedies that work to a command.

    Attributes:
        command: The user's command with all working remedies so far, and the file as it reads it.
        warning_by_text: The warnings so far, in order, by the text of their findings.
        unsolved_texts: The texts of the findings whose remedies all failed.
    """

    def __init__(self, command: Command) -> None:
        self.command = command
        self.warning_by_text: dict[str, Advice] = {}
        self.unsolved_texts: set[str] = set()
        self._column_names_in_warnings = command.sheet.column_names

    def drop_unsolved_warnings(self) -> None:
        """Drop the warnings whose remedies all failed, so that their findings are tried again."""
        while self.unsolved_texts:
            del self.warning_by_text[self.unsolved_texts.pop()]

    def warn_and_remedy(self, findings: Sequence[Finding]) -> bool:
        """Store a warning for each new finding, and add its first working remedy to the command.

        Return whether any remedy was added. A finding whose remedies all fail is noted as unsolved.
        """
        new_findings = [item for item in findings if item.text not in self.warning_by_text]
        if not new_findings:
            return False
        self._add_note_if_columns_were_renamed()  # by an earlier remedy, such as --no-header
        self.command, chosen_remedies = _try_remedies(self.command, new_findings)
        for finding, remedy in zip(new_findings, chosen_remedies, strict=True):
            self.warning_by_text[finding.text] = finding.to_advice(remedy)
            if finding.remedies and remedy == NO_REMEDY:
                self.unsolved_texts.add(finding.text)
        return any(remedy != NO_REMEDY for remedy in chosen_remedies)

    def _add_note_if_columns_were_renamed(self) -> None:
        """Tell the user if a remedy such as --no-header has renamed the columns in the warnings."""
        sheet = self.command.sheet
        if sheet.column_names != self._column_names_in_warnings:
            self._column_names_in_warnings = sheet.column_names
            text = f"the next warnings are about {sheet.name} as read with the flags advised above."
            self.warning_by_text[text] = Advice(text)


def _try_remedies(command: Command, findings: Sequence[Finding]) -> tuple[Command, list[Remedy]]:
    """Return the command extended by a working remedy for each finding, and those remedies.

    The list has a remedy for each finding, in order, with NO_REMEDY where none works:
    [("--ignore", "id"), NO_REMEDY, ("--merge-case",)].
    """
    best_remedies = [finding.best_remedy for finding in findings]
    all_words = list(chain.from_iterable(best_remedies))
    if not all_words:  # no finding has a remedy
        return command, best_remedies
    # Trying a remedy is slow, so first try the best ones of all findings at once.
    if extended := try_flags(command, all_words):  # None if the command would then fail
        return extended, best_remedies

    working_remedies = []
    for finding in findings:
        command, remedy = _add_first_that_works(command, finding.remedies)
        working_remedies.append(remedy)
    return command, working_remedies


def _add_first_that_works(command: Command, remedies: Sequence[Remedy]) -> tuple[Command, Remedy]:
    """Return the command extended by the first remedy with which it would run, and that remedy."""
    for remedy in remedies:
        if extended := try_flags(command, remedy):
            return extended, remedy
    return command, NO_REMEDY


def _collect_warnings(command: Command) -> tuple[list[Advice], Sheet]:
    """Return all warnings about the rows and columns, and the file as read with their remedies."""
    adviser = _Adviser(command)  # It collects warnings, and adds their remedies to its command.
    for _ in range(_MAX_ROUNDS):
        adviser.drop_unsolved_warnings()  # to try them again
        added_for_rows = _advise_on_rows(adviser)
        added_for_columns = _advise_on_columns(adviser)
        # A remedy that failed may work now that another has been added.
        is_worth_retrying = adviser.unsolved_texts and (added_for_rows or added_for_columns)
        if not is_worth_retrying:
            break
    return list(adviser.warning_by_text.values()), adviser.command.sheet


def _advise_on_rows(adviser: _Adviser) -> bool:
    """Warn of the file's layout and of odd rows, such as totals. Return whether a remedy was added.

    Leaving out one odd row may reveal another, so this repeats while remedies are added.
    """
    added_any = False
    for _ in range(_MAX_READINGS):
        sheet = adviser.command.sheet  # the file as read with the remedies so far
        added_now = adviser.warn_and_remedy(_layout_findings(sheet) + row_findings(sheet))
        if not added_now:
            break
        added_any = True
    return added_any


def _layout_findings(sheet: Sheet) -> list[Finding]:
    """Return the warnings from reading the file as findings, so that their flags are tried too."""
    return [
        Finding(warning.message, remedies=[warning.flags] if warning.flags else [])
        for warning in sheet.warnings
    ]


def _advise_on_columns(adviser: _Adviser) -> bool:
    """Warn of the columns, and then of mostly empty rows. Return whether a remedy was added."""
    sheet = adviser.command.sheet
    flags = adviser.command.flags
    columns = [summarize_column(sheet, index) for index in select_columns(sheet, flags)]
    findings = column_findings(columns, flags, adviser.command.largest_k)
    added_for_columns = adviser.warn_and_remedy(findings)

    # That may have added --ignore to the command, and blanks in ignored columns do not count.
    new_flags = adviser.command.flags
    remaining_indexes = set(select_columns(sheet, new_flags))
    remaining_columns = [column for column in columns if column.column_index in remaining_indexes]
    empty_row_findings = abandoned_findings(remaining_columns, new_flags)
    added_for_empty_rows = adviser.warn_and_remedy(empty_row_findings)
    return added_for_columns or added_for_empty_rows


def _combine_flags(sheet: Sheet, warnings: Sequence[Advice]) -> list[str]:
    """Return the flags of all warnings as the words of a command line, with each flag once.

    Lists of columns or lines are joined: `--ignore id` and `--ignore note` become
    `--ignore id,note`. Any other flag keeps its last value, if it takes one.
    """
    advised_words = [word for warning in warnings for word in warning.flags]
    words = []
    for flag, values in _group_values_by_flag(advised_words).items():
        words.append(flag)
        if flag in COLUMN_LIST_FLAGS:
            words.append(format_column_list(sheet, find_columns(sheet, values, flag)))
        elif flag == "--skip-lines":
            words.append(",".join(values))
        elif values:
            words.append(values[-1])
    return words


def _group_values_by_flag(words: Sequence[str]) -> dict[str, list[str]]:
    """Return the values that follow each flag in the words of a command line.

    The words of `--bins 4 --merge-case --bins 5` give {"--bins": ["4", "5"], "--merge-case": []}.
    """
    values_by_flag: dict[str, list[str]] = {}
    values_of_latest_flag: list[str] = []
    for word in words:
        if word.startswith("--"):
            values_of_latest_flag = values_by_flag.setdefault(word, [])
        else:
            values_of_latest_flag.append(word)
    return values_by_flag
