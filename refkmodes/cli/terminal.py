"""Text for a terminal: escaped, measured in columns, and laid out within 80 of them."""

import io
import sys
from collections.abc import Iterable, Sequence
from unicodedata import category, east_asian_width

WIDTH = 80
_JOINERS = "\u200c\u200d"  # part of ordinary words and emoji


def prepare_streams() -> None:
    """No value may fail to print. An ASCII locale is nearly always an unset one, so use UTF-8."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            unset = stream.encoding.lower() in ("ascii", "us-ascii", "ansi_x3.4-1968")
            stream.reconfigure(encoding="utf-8" if unset else None, errors="backslashreplace")


def show(lines: Iterable[str]) -> None:
    """Results go to standard output."""
    print("\n".join(printable(line).rstrip() for line in lines))


def tell(kind: str, *messages: str) -> None:
    """Notes, warnings and errors go to standard error."""
    for message in messages:
        print(f"{kind}:", "\n".join(map(printable, message.split("\n"))), file=sys.stderr)


def progress(done: int, total: int) -> None:
    if sys.stderr.isatty():
        text = f"{done} of {total} runs"
        print(f"\r{text}" if done < total else f"\r{' ' * len(text)}\r", end="", file=sys.stderr)
        sys.stderr.flush()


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


def width(text: str) -> int:
    if text.isascii():
        return len(text)
    visible = (c for c in text if category(c) not in ("Mn", "Me", "Cf"))
    return sum(2 if east_asian_width(c) in "WF" else 1 for c in visible)


def table(rows: Sequence[Sequence[object]], *, numbers: bool = True, indent: str = "") -> list[str]:
    """Aligned columns. What does not fit goes on below, under the first column again."""
    cells = [[str(cell) for cell in row] for row in rows]
    widths = [max(map(width, column)) for column in zip(*cells, strict=True)]
    room = WIDTH - len(indent)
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
    lines = [lead]
    for text in [text + joint for text in texts[:-1]] + texts[-1:]:
        if width(f"{lines[-1]} {text}") > WIDTH:
            lines.append(indent + text)
        else:
            lines[-1] += f" {text}"
    return lines
