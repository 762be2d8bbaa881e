"""Text for a terminal: escaped, measured in columns, and laid out within its width."""

import io
import os
import sys
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from unicodedata import category, east_asian_width

from refkmodes.cli.present import progress
from refkmodes.cli.wording import shared_start

WIDTH = 80  # unless the terminal is wider
_JOINERS = "\u200c\u200d"  # part of ordinary words and emoji


def prepare_streams() -> None:
    """No value may fail to print, and a line ends in the same byte on every platform.

    An ASCII locale is nearly always an unset one, so it gets UTF-8.
    """
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            unset = stream.encoding.lower() in ("ascii", "us-ascii", "ansi_x3.4-1968")
            encoding = "utf-8" if unset else None
            stream.reconfigure(encoding=encoding, errors="backslashreplace", newline="\n")


def line_width() -> int:
    """By COLUMNS or the terminal, so a file or a pipe gets the same layout everywhere."""
    with suppress(KeyError, ValueError):
        return min(max(int(os.environ["COLUMNS"]), WIDTH), 10 * WIDTH)
    with suppress(OSError, ValueError):
        return max(os.get_terminal_size(sys.stdout.fileno()).columns, WIDTH)
    return WIDTH


def print_result(lines: Iterable[str]) -> None:
    """Results go to standard output."""
    text = "".join(printable(line).rstrip() + "\n" for line in lines)
    progress.stop()
    sys.stdout.write(text)


def print_messages(kind: str, *messages: str) -> None:
    """Notes, warnings and errors go to standard error."""
    for message in messages:
        progress.write_message(f"{kind}: " + "\n".join(map(printable, message.split("\n"))) + "\n")


def printable(text: str) -> str:
    """Control and invisible characters as escapes."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() or c in _JOINERS else ascii(c)[1:-1] for c in text)


def shown(value: str, room: int = 24) -> str:
    """A user's value, cut in the middle if it is wider than the room: both ends tell it apart."""
    text = printable(value) or "(empty)"
    if len(text) <= 4 * room and width(text) <= room:
        return text
    head, tail = text[:room], text[-(room // 3) :]
    while width(f"{head}...{tail}") > room:
        head, tail = (head[:-1], tail) if len(head) > len(tail) else (head, tail[1:])
    return f"{head}...{tail}"


def shown_apart(values: Iterable[str], room: int = 24) -> dict[str, str]:
    """Each value as `shown` gives it, except that different values never look alike."""
    groups = defaultdict(list)
    for value in dict.fromkeys(values):
        groups[shown(value, room)].append(value)
    texts = {}
    for text, group in groups.items():
        ordered = sorted(group)
        for i, value in enumerate(ordered):
            neighbours = ordered[max(i - 1, 0) : i] + ordered[i + 1 : i + 2]
            texts[value] = _where_it_differs(value, neighbours, room) if neighbours else text
    uses, seen = Counter(texts.values()), Counter[str]()
    for value, text in texts.items():
        if uses[text] > 1:  # as "(empty)" beside an empty cell
            seen[text] += 1
            texts[value] = f"{text} #{seen[text]}"
    return texts


def _where_it_differs(value: str, others: Sequence[str], room: int) -> str:
    """Its start, and then from the word in which it parts from the nearest of the others."""
    shared = max(shared_start(value, other) for other in others)
    start = max(value.rfind(" ", 0, shared) + 1, shared - room // 4)
    lead = room // 4
    if start <= lead + 3:
        return _cut(printable(value[: 4 * room]), room)
    head = _cut(printable(value[:start]), lead + 3).removesuffix("...")
    return f"{head}...{_cut(printable(value[start : start + room + 1]), room - width(head) - 3)}"


def _cut(text: str, room: int) -> str:
    if width(text) <= room:
        return text or "(empty)"
    text = text[:room]
    while width(text) > room - 3:
        text = text[:-1]
    return text + "..."


def width(text: str) -> int:
    if text.isascii():
        return len(text)
    visible = (c for c in text if category(c) not in ("Mn", "Me", "Cf"))
    return sum(2 if east_asian_width(c) in "WF" else 1 for c in visible)


def table(rows: Sequence[Sequence[object]], *, numbers: bool = True, indent: str = "") -> list[str]:
    """Aligned columns. What does not fit goes on below, under the first column again."""
    cells = [[str(cell) for cell in row] for row in rows]
    widths = [max(map(width, column)) for column in zip(*cells, strict=True)]
    room = line_width() - len(indent)
    blocks = _blocks(widths, room)
    # The narrowest room that needs no more blocks shares the columns out evenly.
    while len(blocks) > 1 and room and len(tighter := _blocks(widths, room - 1)) == len(blocks):
        blocks, room = tighter, room - 1

    def padded(row: Sequence[str], j: int) -> str:
        gap = " " * (widths[j] - width(row[j]))
        return gap + row[j] if numbers and j else row[j] + gap

    lines = []
    for block in blocks:
        lines += [indent + "  ".join(padded(row, j) for j in block) for row in cells] + [""]
    return lines[:-1]


def _blocks(widths: Sequence[int], room: int) -> list[list[int]]:
    blocks = [[0]]
    for j in range(1, len(widths)):
        if len(blocks[-1]) > 1 and sum(widths[h] + 2 for h in blocks[-1]) + widths[j] > room:
            blocks.append([0])
        blocks[-1].append(j)
    return blocks


def flowed(lead: str, items: Iterable[object], joint: str = ",", indent: str = "    ") -> list[str]:
    """The items after the lead, on as many lines as they need."""
    texts = [str(item) for item in items]
    lines, room = [lead], line_width()
    for text in [text + joint for text in texts[:-1]] + texts[-1:]:
        if width(f"{lines[-1]} {text}") > room:
            lines.append(indent + text)
        else:
            lines[-1] += f" {text}"
    return lines


format_table = table
