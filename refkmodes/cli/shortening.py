"""Make the user's text safe to print, measure it, and shorten it without making it ambiguous.

Widths are in terminal cells: a Chinese character takes two, and a combining accent none.
"""

import os
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from unicodedata import category, east_asian_width

_ELLIPSIS = "..."
_JOINERS = "\u200c\u200d"  # invisible, but part of ordinary Persian words and of emoji
_ZERO_WIDTH_CATEGORIES = ("Mn", "Me", "Cf")  # combining marks and format characters
_DOUBLE_WIDTH_CLASSES = ("W", "F")  # Unicode's "wide" and "fullwidth"
_MAX_CHARACTERS_PER_CELL = 4  # a letter and its accents; so zero-width text cannot be endless


def escape_unprintable(text: str) -> str:
    r"""Return `text` with control and invisible characters as escapes, such as \n or \x1b."""
    if text.isprintable():
        return text
    return "".join(map(_escape_character, text))


def _escape_character(character: str) -> str:
    if character.isprintable() or character in _JOINERS:
        return character
    return ascii(character).strip("'")


def display_width(text: str) -> int:
    """Return the number of terminal cells that `text` takes."""
    if text.isascii():
        return len(text)
    return sum(map(_character_width, text))


def _character_width(character: str) -> int:
    if category(character) in _ZERO_WIDTH_CATEGORIES:
        return 0
    return 2 if east_asian_width(character) in _DOUBLE_WIDTH_CLASSES else 1


def shorten_distinctly(values: Iterable[str], max_width: int) -> dict[str, str]:
    """Map each value to an escaped text of about `max_width` cells that no other value gets.

    A long value loses its middle. If that makes two values look alike, they are shown from
    where they differ instead.
    """
    values_by_text = defaultdict(list)
    for value in dict.fromkeys(values):
        values_by_text[_cut_middle(value, max_width)].append(value)
    texts = {}
    for text, lookalikes in values_by_text.items():
        lookalikes.sort()
        for index, value in enumerate(lookalikes):
            neighbours = lookalikes[max(index - 1, 0) : index] + lookalikes[index + 1 : index + 2]
            texts[value] = _show_difference(value, neighbours, max_width) if neighbours else text
    return _number_duplicates(texts)


def _number_duplicates(texts: dict[str, str]) -> dict[str, str]:
    """Return the map from values to their texts, with " #1", " #2" after texts that are equal.

    This is the last resort, as for an empty cell beside one that holds the text "(empty)".
    """
    totals = Counter(texts.values())
    seen: Counter[str] = Counter()
    numbered = {}
    for value, text in texts.items():
        seen[text] += 1
        numbered[value] = f"{text} #{seen[text]}" if totals[text] > 1 else text
    return numbered


def _fits(text: str, max_width: int) -> bool:
    return len(text) <= _MAX_CHARACTERS_PER_CELL * max_width and display_width(text) <= max_width


def _cut_middle(value: str, max_width: int) -> str:
    """Return the escaped value, with "..." in place of its middle if it is too wide."""
    text = escape_unprintable(value) or "(empty)"
    if _fits(text, max_width):
        return text
    head = text[:max_width]
    tail = text[-(max_width // 3) :]
    while display_width(head + _ELLIPSIS + tail) > max_width:
        if len(head) > len(tail):
            head = head[:-1]
        else:
            tail = tail[1:]
    return head + _ELLIPSIS + tail


def _show_difference(value: str, others: Sequence[str], max_width: int) -> str:
    """Return the start of `value`, then its text from where it differs from the nearest other."""
    shared_length = max(_shared_prefix_length(value, other) for other in others)
    head_width = max_width // 4
    word_start = value.rfind(" ", 0, shared_length) + 1
    start = max(word_start, shared_length - head_width)
    if start <= head_width + len(_ELLIPSIS):
        return _cut_end(value[: _MAX_CHARACTERS_PER_CELL * max_width], max_width)
    head = _cut_end(value[:start], head_width + len(_ELLIPSIS)).removesuffix(_ELLIPSIS) + _ELLIPSIS
    return head + _cut_end(value[start : start + max_width + 1], max_width - display_width(head))


def _cut_end(value: str, max_width: int) -> str:
    """Return the escaped value, with "..." in place of its end if it is too wide."""
    text = escape_unprintable(value) or "(empty)"
    if display_width(text) <= max_width:
        return text
    text = text[:max_width]
    while display_width(text + _ELLIPSIS) > max_width:
        text = text[:-1]
    return text + _ELLIPSIS


def _shared_prefix_length(first: str, second: str) -> int:
    return len(os.path.commonprefix([first, second]))  # noqa: RUF071 (these are not paths)
