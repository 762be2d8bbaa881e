"""Make the user's text safe to print, measure it, and shorten it without making it ambiguous.

Widths are in terminal cells: a Chinese character takes two, and a combining accent none.
"""

import os
import re
from bisect import bisect_left, bisect_right
from collections import Counter, deque
from collections.abc import Iterable, Sequence
from itertools import accumulate
from unicodedata import category, east_asian_width

_ELLIPSIS = "..."
_JOINERS = "\u200c\u200d"  # invisible, but part of ordinary Persian words and of emoji
_ZERO_WIDTH_CATEGORIES = ("Mn", "Me", "Cf")  # combining marks and format characters
_DOUBLE_WIDTH_CLASSES = ("W", "F")  # Unicode's "wide" and "fullwidth"
_EAST_ASIAN_RANGE = r"\u2e80-\U0010ffff"  # for a pattern; these scripts put no space between words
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


def shorten_distinctly(
    values: Iterable[str], max_width: int, *, all_values: Sequence[str] | None = None
) -> dict[str, str]:
    """Map each value to an escaped text of about `max_width` cells that no other value gets.

    A long value keeps the words that tell it from the others, and then what fits of its two ends.
    Beside "the staff were very kind today", the value "the staff were not kind today" may become
    "the...not kind today".

    `all_values` is a sorted list that includes `values`, such as all the values of their column.
    If it is given, a value is told from all of those.
    """
    distinct_values = list(dict.fromkeys(values))
    if all_values is None:
        all_values = sorted(distinct_values)
    texts = {}
    for value in distinct_values:
        text = escape_unprintable(value) or "(empty)"
        if not _fits(text, max_width):
            text = _shorten(value, _find_differences(value, all_values), max_width)
        texts[value] = text
    return _number_duplicates(texts)


def _fits(text: str, max_width: int) -> bool:
    return len(text) <= _MAX_CHARACTERS_PER_CELL * max_width and display_width(text) <= max_width


def _find_differences(value: str, sorted_values: Sequence[str]) -> list[int]:
    """Return the offsets at which `value` first differs from each other value, the greatest first.

    For example, "abcd" differs from "abcx", "ax" and "ay" at the offsets [3, 1]. Each round looks
    at the most similar of the values that differ earlier than the last offset found.
    """
    offsets = []
    offset = len(value) + 1  # beyond the end, so that the first round passes over only `value`
    while neighbours := _find_neighbours(value, offset, sorted_values):
        offset = max(_shared_prefix_length(value, other) for other in neighbours)
        offsets.append(offset)
    return offsets


def _find_neighbours(value: str, prefix_length: int, sorted_values: Sequence[str]) -> list[str]:
    """Return the values just before and after those that begin as `value` does, where they exist.

    For "abc" and a `prefix_length` of 2, the list ["aa", "ab", "abc", "b", "c"] gives ["aa", "b"].
    """

    def get_prefix(text: str) -> str:
        return text[:prefix_length]

    index_before = bisect_left(sorted_values, get_prefix(value), key=get_prefix) - 1
    index_after = bisect_right(sorted_values, get_prefix(value), key=get_prefix)
    return [
        sorted_values[index]
        for index in (index_before, index_after)
        if 0 <= index < len(sorted_values)
    ]


def _shared_prefix_length(first: str, second: str) -> int:
    return len(os.path.commonprefix([first, second]))  # noqa: RUF071 (these are not paths)


def _shorten(value: str, important_offsets: Sequence[int], max_width: int) -> str:
    """Return as many words of `value` as fit in `max_width` cells, with "..." for the others.

    The words at the character positions `important_offsets` are kept first, then the word after
    each, then the last and the first word. After that each kept passage grows by a word in turn.
    With the position of "not" and 20 cells, "the staff were not kind today" gives
    "the...not kind today".
    """
    words = _split_into_words(value, max_length=max_width - 2 * len(_ELLIPSIS))
    word_starts = list(accumulate(map(len, words[:-1]), initial=0))
    important_indexes = [bisect_right(word_starts, offset) - 1 for offset in important_offsets]
    following_indexes = [index + 1 for index in important_indexes]
    candidates = deque([*important_indexes, *following_indexes, len(words) - 1, 0])

    kept_indexes: set[int] = set()
    while candidates:
        index = candidates.popleft()
        is_new_word = 0 <= index < len(words) and index not in kept_indexes
        if is_new_word and _fits(_join_words(words, kept_indexes | {index}), max_width):
            kept_indexes.add(index)
            candidates.extend([index + 1, index - 1])
    return _join_words(words, kept_indexes)


def _split_into_words(text: str, max_length: int) -> list[str]:
    """Split `text` into pieces of up to `max_length` characters, each with any space after it.

    A piece is normally a word with its punctuation. A longer word is split at its punctuation, and
    Chinese or Japanese into characters. With a `max_length` of 8, "see: example.org/a" gives
    ["see: ", "example", ".", "org", "/", "a"].
    """
    short_word = rf"(?<!\S)[^\s{_EAST_ASIAN_RANGE}]{{1,{max_length}}}(?!\S)"
    letters_and_digits = rf"[^\W_{_EAST_ASIAN_RANGE}]{{1,{max_length}}}"
    return re.findall(rf"(?:{short_word}|{letters_and_digits}|.) ?", text, re.DOTALL)


def _join_words(words: Sequence[str], kept_indexes: set[int]) -> str:
    """Return the kept words, escaped, with "..." in place of each run of the others.

    For example, ["a ", "b ", "c ", "d ", "e"] with the indexes {0, 3} gives "a...d...".
    """
    text = ""
    next_index = 0
    for index in sorted(kept_indexes):
        if index > next_index:
            text = text.rstrip(" ") + _ELLIPSIS
        text += words[index]
        next_index = index + 1
    if next_index < len(words):
        text = text.rstrip(" ") + _ELLIPSIS
    return escape_unprintable(text)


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
