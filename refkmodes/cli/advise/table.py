"""Collect the warnings about a table, and one list of flags that follows all of their advice.
A finding is a problem with its remedies, which are alternative flags. A remedy works if the command
would run with it. `adviser.add` records findings, and appends such remedies to `adviser.command`.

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
    """Return the warnings about a command's table, and the words of the flags to suggest.

    The warnings from reading the file are left out, since they are already printed. The flags that
    they advise are still suggested.
    """
    adviser = _Adviser(command)
    _advise_in_rounds(adviser)
    printed_messages = {warning.message for warning in command.sheet.warnings}
    warnings = [advice for advice in adviser.advice if advice.message not in printed_messages]
    return warnings, _combine_flags(adviser.command.sheet, adviser.advice)


def warnings_for_saved_run(table: PreparedTable) -> list[Advice]:
    """Return the warnings about odd rows and spellings in a table for `predict` or `verify`.

    The saved run has decided how the columns are treated, so there is no advice about that. Binned
    and split columns are not checked for spellings, since their cells are replaced.
    """
    sheet = table.sheet
    preparation = table.preparation
    # The saved run may spell a column's name in another letter case than this file.
    binned_or_split = {name.casefold() for name in [*preparation.bins, *preparation.splits]}
    values_by_column = {
        index: list(dict.fromkeys(sheet.column_values[index]))
        for index in table.source_indexes
        if sheet.column_names[index].casefold() not in binned_or_split
    }
    left_out_lines = set(sheet.line_numbers).difference(table.line_numbers)
    findings = row_findings(sheet, left_out_lines)
    findings += lookalike_findings(sheet, values_by_column, preparation.merges)
    return [finding.to_advice(finding.best_remedy) for finding in findings]


class _Adviser:
    """Turns findings into advice, and keeps the command that follows all of the advice so far."""

    def __init__(self, command: Command) -> None:
        self.command = command
        self._known_column_names = command.sheet.column_names  # as the warnings so far have them
        self._advice_by_text: dict[str, Advice] = {}  # by the text of its finding
        self._failed_texts: list[str] = []  # of the findings whose remedies all failed

    @property
    def advice(self) -> list[Advice]:
        return list(self._advice_by_text.values())

    @property
    def has_failed_remedies(self) -> bool:
        return bool(self._failed_texts)

    def forget_failed_remedies(self) -> None:
        """Drop the findings whose remedies all failed, so that `add` will try them again."""
        for text in self._failed_texts:
            self._advice_by_text.pop(text, None)
        self._failed_texts.clear()

    def add(self, findings: Sequence[Finding]) -> None:
        """Record a warning for each finding, and append its remedy to the command if one works.

        A finding is known by its text, and is skipped if it was added before. If all its remedies
        fail, the text goes into `_failed_texts`, so that a later round can try them again.
        """
        new_findings = [finding for finding in findings if finding.text not in self._advice_by_text]
        if not new_findings:
            return
        self._warn_if_column_names_changed()  # by an earlier remedy; the new warnings quote them
        working_remedies = self._adopt_remedies(new_findings)  # () where none works
        for finding, remedy in zip(new_findings, working_remedies, strict=True):
            self._advice_by_text[finding.text] = finding.to_advice(remedy)
            if finding.remedies and not remedy:
                self._failed_texts.append(finding.text)

    def _warn_if_column_names_changed(self) -> None:
        """Record a warning if a remedy such as --no-header has changed the names of the columns.

        The warnings after it use the new names, which the user has not seen yet.
        """
        sheet = self.command.sheet
        if sheet.column_names != self._known_column_names:
            self._known_column_names = sheet.column_names
            text = f"the next warnings are about {sheet.name} as read with the flags advised above."
            self._advice_by_text[text] = Advice(text)

    def _adopt_remedies(self, findings: Sequence[Finding]) -> list[Remedy]:
        """Append to the command a remedy that works for each finding, and return those remedies.

        A finding without one gets (). The best remedies usually work together, in a single trial.
        """
        best_remedies = [finding.best_remedy for finding in findings]
        all_flags = tuple(chain.from_iterable(best_remedies))
        if not all_flags or self._adopt(all_flags):
            return best_remedies
        return [self._adopt_first_that_works(finding.remedies) for finding in findings]

    def _adopt(self, flags: Remedy) -> bool:
        """Append the flags to the command if it would still run, and tell whether it would."""
        extended = try_flags(self.command, flags)
        if extended is not None:
            self.command = extended
        return extended is not None

    def _adopt_first_that_works(self, remedies: Sequence[Remedy]) -> Remedy:
        """Append the first remedy with which the command would run. Returns it, or no flags."""
        for flags in remedies:
            if self._adopt(flags):
                return flags
        return ()


def _advise_in_rounds(adviser: _Adviser) -> None:
    """Advise on the rows and then the columns, and repeat that while it may help.

    A remedy that failed may work once others have been added to the command. So a round is
    followed by another if it had both a remedy that failed and one that worked.
    """
    for _ in range(_MAX_ROUNDS):
        command_before = adviser.command
        adviser.forget_failed_remedies()  # so that this round tries them again
        _advise_on_rows(adviser)
        _advise_on_columns(adviser)
        if not adviser.has_failed_remedies:
            return
        if adviser.command is command_before:  # no remedy was added, so they would fail again
            return


def _advise_on_rows(adviser: _Adviser) -> None:
    """Advise on the file's layout and its odd rows, such as totals.

    With a remedy such as --skip-lines, the adviser reads the file again. That may show another
    odd row, so this repeats until the file is not read again.
    """
    for _ in range(_MAX_READINGS):
        sheet = adviser.command.sheet
        adviser.add([*map(_as_finding, sheet.warnings), *row_findings(sheet)])
        was_read_again = adviser.command.sheet is not sheet
        if not was_read_again:
            return


def _advise_on_columns(adviser: _Adviser) -> None:
    """Advise on the selected columns, and then on the rows that are blank in those that remain."""
    sheet = adviser.command.sheet
    flags = adviser.command.flags
    columns = {index: summarize_column(sheet, index) for index in select_columns(sheet, flags)}
    adviser.add(column_findings(list(columns.values()), flags, adviser.command.largest_k))

    advised_flags = adviser.command.flags  # now with remedies such as --ignore
    remaining_columns = [columns[index] for index in select_columns(sheet, advised_flags)]
    adviser.add(abandoned_findings(remaining_columns, advised_flags))


def _as_finding(warning: Advice) -> Finding:
    """Return a warning of the reader as a finding, so that its flags are tried out like others."""
    return Finding(warning.message, [warning.flags] if warning.flags else [])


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
