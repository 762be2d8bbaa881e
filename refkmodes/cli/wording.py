"""Pieces of messages: lists of lines and names, quoted values, and flags that can be pasted."""

import sys
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from refkmodes.cli.shortening import shorten_distinctly

IS_WINDOWS = sys.platform == "win32"
_MAX_LISTED = 30  # lines or names in one message; any more are only counted
_MAX_QUOTED_WIDTH = 58  # with its quotes, a value is as long as `errors.short_repr` allows


class Advice(NamedTuple):
    """A warning, with the command-line words that would deal with it.

    For example, Advice("Line 9 looks like a total.", flags=("--skip-lines", "9")).
    `flags` is empty if there is no safe remedy.
    """

    message: str
    flags: tuple[str, ...] = ()


def join_for_shell(words: Sequence[str]) -> str:
    """Join command-line words with spaces, quoted as this platform's shell needs."""
    # Both modules are imported here, since most runs need neither.
    if IS_WINDOWS:
        from subprocess import list2cmdline

        return list2cmdline(words)
    import shlex

    return shlex.join(words)


def format_ranges(numbers: Iterable[int]) -> str:
    """Return the numbers as flags take them: [9, 2, 3, 7, 8, 12] gives "2,3,7-9,12"."""
    consecutive_groups: list[list[int]] = []
    for number in sorted(set(numbers)):
        if consecutive_groups and consecutive_groups[-1][-1] == number - 1:
            consecutive_groups[-1].append(number)
        else:
            consecutive_groups.append([number])
    parts = []
    for group in consecutive_groups:
        if len(group) > 2:
            parts.append(f"{group[0]}-{group[-1]}")
        else:
            parts.extend(map(str, group))
    return ",".join(parts)


def describe_lines(line_numbers: Sequence[int]) -> str:
    """Name the lines for a message, as in "line 4", "lines 4,7-9" or "lines 1-30 and 12 more"."""
    noun = "lines" if len(line_numbers) > 1 else "line"
    listed = format_ranges(line_numbers[:_MAX_LISTED])
    return f"{noun} {listed}{_describe_unlisted(len(line_numbers))}"


def describe_names(names: Sequence[str]) -> str:
    """List the names for a message, as in "'age', 'town'". A long list ends like "and 12 more"."""
    listed = ", ".join(quote_distinctly(names[:_MAX_LISTED]))
    return listed + _describe_unlisted(len(names))


def quote_distinctly(values: Sequence[str]) -> list[str]:
    """Return each value's `repr`. Long ones are shortened inside the quotes, but still differ.

    >>> print(*quote_distinctly(["tea", "it's", ""]))
    'tea' "it's" ''
    """
    literals = [repr(value) for value in values]
    quote_marks = [literal[0] for literal in literals]
    texts = [literal[1:-1] for literal in literals]
    short_texts = shorten_distinctly([text for text in texts if text != ""], _MAX_QUOTED_WIDTH)
    short_texts[""] = ""  # `shorten_distinctly` would write "(empty)", which quotes make needless
    return [mark + short_texts[text] + mark for mark, text in zip(quote_marks, texts, strict=True)]


def _describe_unlisted(total_count: int) -> str:
    return f" and {total_count - _MAX_LISTED} more" if total_count > _MAX_LISTED else ""
