"""Collect the warnings about a table, and one list of flags that follows all of their advice.
A finding has a `text` that describes a problem, and `remedies`, which are alternative flags. A
remedy works if the command would run with it. `adviser.add` turns findings into warnings (Advice),
and for each remedy that works, replaces `adviser.command` by a command that includes it.

Rows and then columns are judged as they would be after the advice so far, so that a run with the
suggested flags has nothing left to suggest.
"""

from collections.abc import Sequence
from itertools import chain

from refkmodes.cli.advise.abandoned import abandoned_findings
from refkmodes.cli.advise.columns import column_findings
from refkmodes.cli.advise.findings import Finding, Remedy, format_column_list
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
# One remedy can make another work that had failed. It rarely takes more than a second round.
_MAX_ROUNDS = 4


def advise(command: Command) -> tuple[list[Advice], list[str]]:
    """Return the warnings about a command's table, and flags to suggest, as ["--ignore", "id"]."""
    adviser = _Adviser(command)
    _advise_in_rounds(adviser)
    all_advice = list(adviser.advice_by_finding.values())
    suggested_flags = _combine_flags(adviser.command.sheet, all_advice)

    # The warnings from reading the file have been printed already, so they are not returned.
    printed_messages = {warning.message for warning in command.sheet.warnings}
    warnings = [advice for advice in all_advice if advice.message not in printed_messages]
    return warnings, suggested_flags


def warnings_for_saved_run(table: PreparedTable) -> list[Advice]:
    """Return the warnings about a table that `predict` or `verify` uses with a saved run.

    They cover rows that may not be data, such as totals, and spellings such as "Yes" and "yes".
    There is no advice to bin, split or ignore a column, because the saved run has decided that.
    """
    sheet = table.sheet
    left_out_lines = set(sheet.line_numbers) - set(table.line_numbers)  # by --max-blank
    findings = row_findings(sheet, left_out_lines)
    values_by_column = _values_of_columns_not_binned_or_split(table)
    findings += lookalike_findings(sheet, values_by_column, table.preparation.merges)
    return [finding.to_advice(finding.best_remedy) for finding in findings]


def _values_of_columns_not_binned_or_split(table: PreparedTable) -> dict[int, list[str]]:
    """Return the distinct values of each column that keeps its cells, by its index in the file."""
    sheet = table.sheet
    preparation = table.preparation
    # A saved run may have a column's name in another letter case than this file.
    binned_or_split = {name.casefold() for name in [*preparation.bins, *preparation.splits]}
    return {
        index: list(dict.fromkeys(sheet.column_values[index]))
        for index in table.source_indexes
        if sheet.column_names[index].casefold() not in binned_or_split
    }


class _Adviser:
    """Turns findings into advice, and keeps the command that follows all of the advice so far."""

    def __init__(self, command: Command) -> None:
        self.command = command
        # In these two, a finding is identified by its text.
        self.advice_by_finding: dict[str, Advice] = {}
        self.unsolved_findings: set[str] = set()  # those whose remedies all failed
        self._quoted_column_names = command.sheet.column_names  # as the warnings so far have them

    def forget_unsolved_findings(self) -> None:
        """Drop the findings whose remedies all failed, so that `add` takes them for new ones."""
        while self.unsolved_findings:
            del self.advice_by_finding[self.unsolved_findings.pop()]

    def add(self, findings: Sequence[Finding]) -> None:
        """Record a warning for each finding that has none yet, and add its remedy to the command.

        A finding whose remedies all fail still gets its warning, and is recorded as unsolved.
        """
        new_findings = [item for item in findings if item.text not in self.advice_by_finding]
        if not new_findings:
            return
        # An earlier remedy, such as --no-header, may have renamed the columns that these findings
        # quote. A note that says so must come before their warnings.
        self._add_note_if_columns_were_renamed()
        working_remedies = self._append_remedies(new_findings)  # with () where none works
        for finding, remedy in zip(new_findings, working_remedies, strict=True):
            self.advice_by_finding[finding.text] = finding.to_advice(remedy)
            if finding.remedies and not remedy:
                self.unsolved_findings.add(finding.text)

    def _add_note_if_columns_were_renamed(self) -> None:
        """Tell the user if a remedy such as --no-header has renamed the columns in the warnings."""
        sheet = self.command.sheet
        if sheet.column_names != self._quoted_column_names:
            self._quoted_column_names = sheet.column_names
            text = f"the next warnings are about {sheet.name} as read with the flags advised above."
            self.advice_by_finding[text] = Advice(text)

    def _append_remedies(self, findings: Sequence[Finding]) -> list[Remedy]:
        """Append to the command a remedy that works for each finding, and return those remedies.

        A finding without such a remedy has () in the result.
        """
        # Trying a remedy is slow, so first try the best ones of all findings at once.
        best_remedies = [finding.best_remedy for finding in findings]
        combined = tuple(chain.from_iterable(best_remedies))
        if not combined or self._append_first_that_works([combined]):
            return best_remedies
        return [self._append_first_that_works(finding.remedies) for finding in findings]

    def _append_first_that_works(self, remedies: Sequence[Remedy]) -> Remedy:
        """Append to the command the first remedy with which it would run. Return it, or else ()."""
        for remedy in remedies:
            if extended := try_flags(self.command, remedy):
                self.command = extended
                return remedy
        return ()


def _advise_in_rounds(adviser: _Adviser) -> None:
    """Advise on the rows and the columns, and repeat that while another round may help.

    A finding is unsolved if none of its remedies works. One of them may work once the command has
    the remedies of other findings, so the next round tries it again.
    """
    for _ in range(_MAX_ROUNDS):
        command_before = adviser.command
        adviser.forget_unsolved_findings()
        _advise_on_rows(adviser)
        _advise_on_columns(adviser)
        no_remedy_worked = adviser.command is command_before
        if no_remedy_worked or not adviser.unsolved_findings:
            return


def _advise_on_rows(adviser: _Adviser) -> None:
    """Advise on the file's layout and its odd rows, such as totals.

    With a remedy such as --skip-lines, the adviser reads the file again. That may show another
    odd row, so this repeats until the file is not read again.
    """
    for _ in range(_MAX_READINGS):
        sheet = adviser.command.sheet
        from_reading = [
            Finding(warning.message, remedies=[warning.flags] if warning.flags else [])
            for warning in sheet.warnings
        ]
        adviser.add(from_reading + row_findings(sheet))
        was_read_again = adviser.command.sheet is not sheet
        if not was_read_again:
            return


def _advise_on_columns(adviser: _Adviser) -> None:
    """Advise on the columns to cluster, and then on responses that leave most of them empty."""
    sheet = adviser.command.sheet
    flags = adviser.command.flags
    columns = [summarize_column(sheet, index) for index in select_columns(sheet, flags)]
    adviser.add(column_findings(columns, flags, adviser.command.largest_k))

    # That may have appended --ignore to the command. Blanks in ignored columns do not count.
    advised_flags = adviser.command.flags
    still_selected = set(select_columns(sheet, advised_flags))
    remaining_columns = [column for column in columns if column.column_index in still_selected]
    adviser.add(abandoned_findings(remaining_columns, advised_flags))


def _combine_flags(sheet: Sheet, advice: Sequence[Advice]) -> list[str]:
    """Return the flags of all advice as the words of a command line, with each flag once.

    Lists of columns or lines are joined: `--ignore id` and `--ignore note` become
    `--ignore id,note`. Any other flag keeps its last value, if it takes one.
    """
    advised_words = [word for item in advice for word in item.flags]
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
