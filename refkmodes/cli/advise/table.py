"""Collect the warnings about a table, and one list of flags that follows all of their advice.

Each problem is first a Finding, with remedies such as ("--ignore", "id"). A remedy works if the
user's command would still run with those words added. The first that works is adopted: the command
gains it, and the warning names it.

Rows and then columns are judged as they would be with the remedies adopted so far, so that a run
with the suggested flags has nothing left to suggest.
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
# One remedy can make another work that had failed. It rarely takes more than a second round.
_MAX_ROUNDS = 4


def advise(command: Command) -> tuple[list[Advice], list[str]]:
    """Return the warnings about a command's table, and flags to suggest, as ["--ignore", "id"].

    The sheet's own warnings, from reading the file, add to the suggested flags. They are not among
    the returned warnings, because the caller has printed them already.
    """
    adviser = _Adviser(command)
    _advise_in_rounds(adviser)
    all_advice = list(adviser.advice_by_text.values())

    # The flags must name columns as they are after advice such as --no-header.
    advised_sheet = adviser.command.sheet
    suggested_flags = _combine_flags(advised_sheet, all_advice)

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
    """Return the distinct values of each clustered column that is neither binned nor split.

    The keys are column indexes in the file. The values come from all rows of the file, including
    any that --max-blank leaves out, as they do for the warnings of a new run.
    """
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
    """Turns findings into warnings, and adopts the remedies that work.

    Attributes:
        command: The user's command with all remedies adopted so far, and the file as it reads it.
        advice_by_text: The warnings so far, in order, by the text of their findings.
        unsolved_texts: The texts of the findings whose remedies all failed.
    """

    def __init__(self, command: Command) -> None:
        self.command = command
        self.advice_by_text: dict[str, Advice] = {}
        self.unsolved_texts: set[str] = set()
        self._column_names_in_warnings = command.sheet.column_names

    def forget_unsolved_findings(self) -> None:
        """Drop the findings whose remedies all failed, so that they are tried again if found."""
        while self.unsolved_texts:
            del self.advice_by_text[self.unsolved_texts.pop()]

    def warn_and_remedy(self, findings: Sequence[Finding]) -> bool:
        """Record a warning for each new finding, and add a remedy that works to `self.command`.

        Returns whether the command gained any remedy. A finding whose remedies all fail still gets
        its warning, and is recorded as unsolved.
        """
        new_findings = [item for item in findings if item.text not in self.advice_by_text]
        if not new_findings:
            return False
        # An earlier remedy, such as --no-header, may have renamed the columns that these findings
        # quote. A note that says so must come before their warnings.
        self._add_note_if_columns_were_renamed()
        adopted_remedies = self._adopt_a_remedy_for_each(new_findings)
        for finding, remedy in zip(new_findings, adopted_remedies, strict=True):
            self.advice_by_text[finding.text] = finding.to_advice(remedy)
            if finding.remedies and remedy == NO_REMEDY:
                self.unsolved_texts.add(finding.text)
        return any(adopted_remedies)

    def _add_note_if_columns_were_renamed(self) -> None:
        """Tell the user if a remedy such as --no-header has renamed the columns in the warnings."""
        sheet = self.command.sheet
        if sheet.column_names != self._column_names_in_warnings:
            self._column_names_in_warnings = sheet.column_names
            text = f"the next warnings are about {sheet.name} as read with the flags advised above."
            self.advice_by_text[text] = Advice(text)

    def _adopt_a_remedy_for_each(self, findings: Sequence[Finding]) -> list[Remedy]:
        """Add to the command a remedy that works for each finding, and return those remedies.

        A remedy is a tuple of words. Three findings, of which the second has no working remedy,
        may give [("--ignore", "id"), (), ("--merge-case",)].
        """
        best_remedies = [finding.best_remedy for finding in findings]
        if not any(best_remedies):
            return best_remedies
        # Trying a remedy is slow, so first try the best ones of all findings at once.
        all_words = list(chain.from_iterable(best_remedies))
        if extended := try_flags(self.command, all_words):
            self.command = extended
            return best_remedies
        return [self._adopt_first_that_works(finding.remedies) for finding in findings]

    def _adopt_first_that_works(self, remedies: Sequence[Remedy]) -> Remedy:
        """Add to the command the first remedy with which it would run, and return that remedy."""
        for remedy in remedies:
            if extended := try_flags(self.command, remedy):
                self.command = extended
                return remedy
        return NO_REMEDY


def _advise_in_rounds(adviser: _Adviser) -> None:
    """Advise on the rows and the columns, and repeat that while another round may help.

    A finding is unsolved if the command would fail with each of its remedies. Another round may
    solve such a finding, but only if the command has gained other remedies in the meantime.
    """
    for _ in range(_MAX_ROUNDS):
        adviser.forget_unsolved_findings()  # so that this round tries their remedies again
        has_remedied_rows = _advise_on_rows(adviser)
        has_remedied_columns = _advise_on_columns(adviser)
        has_made_progress = has_remedied_rows or has_remedied_columns
        if not has_made_progress or not adviser.unsolved_texts:
            return


def _advise_on_rows(adviser: _Adviser) -> bool:
    """Advise on the file's layout and its odd rows, such as totals. Tell whether a remedy worked.

    With a remedy such as --skip-lines, the adviser's command reads the file anew, which may show
    another odd row. So this repeats while remedies work. Rows that would show only after
    _MAX_READINGS readings are not reported by this call.
    """
    has_remedied = False
    for _ in range(_MAX_READINGS):
        sheet = adviser.command.sheet
        findings_from_reading = [
            Finding(warning.message, remedies=[warning.flags] if warning.flags else [])
            for warning in sheet.warnings
        ]
        if not adviser.warn_and_remedy(findings_from_reading + row_findings(sheet)):
            break
        has_remedied = True
    return has_remedied


def _advise_on_columns(adviser: _Adviser) -> bool:
    """Advise on the columns to cluster, and then on responses that leave most of them empty.

    Returns whether the adviser's command gained any remedy.
    """
    sheet = adviser.command.sheet
    flags = adviser.command.flags
    columns = [summarize_column(sheet, index) for index in select_columns(sheet, flags)]
    findings = column_findings(columns, flags, adviser.command.largest_k)
    has_remedied_columns = adviser.warn_and_remedy(findings)

    # The command may have gained --ignore, and blanks in ignored columns do not count.
    advised_flags = adviser.command.flags
    remaining_indexes = set(select_columns(sheet, advised_flags))
    remaining_columns = [column for column in columns if column.column_index in remaining_indexes]
    findings_on_blanks = abandoned_findings(remaining_columns, advised_flags)
    has_remedied_blanks = adviser.warn_and_remedy(findings_on_blanks)
    return has_remedied_columns or has_remedied_blanks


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
