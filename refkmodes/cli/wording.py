"""Flags, lines and names as a message gives them. A flag works when it is pasted."""

import os
import sys
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from refkmodes.errors import short_repr

_MOST_LISTED = 30
_AROUND = 20  # characters before the place where two long texts differ
IS_WINDOWS = sys.platform == "win32"


class Advice(NamedTuple):
    """A warning, with the command-line words that would deal with it.

    For example, Advice("Line 9 looks like a total.", flags=("--skip-lines", "9")).
    `flags` is empty if there is no safe remedy.
    """

    message: str
    flags: tuple[str, ...] = ()


def command_line(words: Sequence[str]) -> str:
    """Quoted for this platform's shell."""
    if IS_WINDOWS:
        from subprocess import list2cmdline

        return list2cmdline(words)
    import shlex

    return shlex.join(words)


def format_ranges(numbers: Iterable[int]) -> str:
    """2,5-9,12."""
    runs: list[list[int]] = []
    for number in sorted(set(numbers)):
        if runs and runs[-1][1] == number - 1:
            runs[-1][1] = number
        else:
            runs.append([number, number])
    return ",".join(str(a) if a == b else f"{a},{b}" if b == a + 1 else f"{a}-{b}" for a, b in runs)


def describe_lines(lines: Sequence[int]) -> str:
    more = f" and {len(lines) - _MOST_LISTED} more" if len(lines) > _MOST_LISTED else ""
    return f"line{'s' * (len(lines) > 1)} {format_ranges(lines[:_MOST_LISTED])}{more}"


def describe_names(names: Sequence[str]) -> str:
    more = f" and {len(names) - _MOST_LISTED} more" if len(names) > _MOST_LISTED else ""
    return ", ".join(quoted_apart(names[:_MOST_LISTED])) + more


def shared_start(a: str, b: str) -> int:
    """How many characters they have in common before they part."""
    return len(os.path.commonprefix([a, b]))  # noqa: RUF071 (texts, not paths)


def quoted_apart(texts: Sequence[str]) -> list[str]:
    """As `short_repr` quotes them, but from near where they differ if they would then look alike."""
    quoted = []
    for text in texts:
        twins = [
            other for other in texts if other != text and short_repr(other) == short_repr(text)
        ]
        start = max((shared_start(text, twin) for twin in twins), default=0)
        start = max(start - _AROUND, 0)
        quoted.append(
            short_repr(
                "..." * (start > 0) + text[start : start + 2 * _AROUND] + "..." if twins else text
            )
        )
    return quoted


join_for_shell = command_line
quote_distinctly = quoted_apart
