"""Make the user's text safe to print, measure it, and shorten it without making it ambiguous.

Widths are in terminal cells: a Chinese character takes two, and a combining accent none.
"""

import re
from bisect import bisect_left, bisect_right
from collections import Counter, deque
from collections.abc import Iterable, Sequence
from itertools import accumulate
from os.path import commonprefix
from unicodedata import category, east_asian_width

_ELLIPSIS = "..."
_JOINERS = "\u200c\u200d"  # invisible, but part of ordinary Persian words and of emoji
_ZERO_WIDTH_CATEGORIES = ("Mn", "Me", "Cf")  # combining marks and format characters
_DOUBLE_WIDTH_CLASSES = ("W", "F")  # Unicode's "wide" and "fullwidth"
_MAX_CHARACTERS_PER_CELL = 4  # a letter and its accents; so zero-width text cannot be endless

# Pieces of regular expressions. The two classes of characters leave out East Asian ones.
_EAST_ASIAN = r"\u2e80-\U0010ffff"
_NON_SPACE = rf"[^\s{_EAST_ASIAN}]"
_LETTER_OR_DIGIT = rf"[^\W_{_EAST_ASIAN}]"
_NO_TEXT_BEFORE = r"(?<!\S)"
_NO_TEXT_AFTER = r"(?!\S)"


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
    """Map each value to a printable text, about `max_width` wide at most, that no other gets.

    A long value keeps the words that tell it from the others, and then what fits of its two ends.
    Beside "the staff were very kind today", the value "the staff were not kind today" may become
    "the...not kind today".

    The others are the rest of `values`. To compare with more, such as a whole column, pass them
    as `all_values`, which must be sorted and include `values`.
    """
    distinct_values = list(dict.fromkeys(values))
    if all_values is None:
        all_values = sorted(distinct_values)
    texts = {}
    for value in distinct_values:
        text = escape_unprintable(value) or "(empty)"
        if not _fits(text, max_width):
            text = _shorten(value, _find_differing_offsets(value, all_values), max_width)
        texts[value] = text
    return _number_duplicates(texts)


def _fits(text: str, max_width: int) -> bool:
    return len(text) <= _MAX_CHARACTERS_PER_CELL * max_width and display_width(text) <= max_width


def _find_differing_offsets(value: str, sorted_values: Sequence[str]) -> list[int]:
    """Return each offset at which some other value first differs from `value`, the greatest first.

    >>> _find_differing_offsets("abcd", ["abcd", "abcx", "ax", "ay"])  # "abcx" at 3, the rest at 1
    [3, 1]
    """
    offsets = []
    # Values with a common prefix are adjacent. The slice start:stop holds those that share an ever
    # shorter prefix with `value`: in the example "abcd", then "abc", and then "a".
    start = bisect_left(sorted_values, value)
    stop = bisect_right(sorted_values, value)
    while stop - start < len(sorted_values):
        # Of the values outside the slice, one of its two neighbours is the most like `value`.
        neighbours = [sorted_values[i] for i in (start - 1, stop) if 0 <= i < len(sorted_values)]
        shared_prefixes = [commonprefix([value, other]) for other in neighbours]  # noqa: RUF071
        prefix = max(shared_prefixes, key=len)
        offsets.append(len(prefix))
        start, stop = _find_slice_with_prefix(sorted_values, prefix)
    return offsets


def _find_slice_with_prefix(sorted_values: Sequence[str], prefix: str) -> tuple[int, int]:
    """Return the start and the stop of the slice of `sorted_values` that begin with `prefix`."""
    start = bisect_left(sorted_values, prefix)
    stop = bisect_right(sorted_values, prefix, key=lambda text: text[: len(prefix)])
    return start, stop


def _shorten(value: str, differing_offsets: Sequence[int], max_width: int) -> str:
    """Return as many words of `value` as fit in `max_width`, with "..." for the others.

    `differing_offsets` are the indexes of the characters that tell `value` from similar values, so
    their words are kept first. `max_width` must exceed the width of two ellipses.

    >>> text = "the staff were not kind today"
    >>> _shorten(text, differing_offsets=[text.index("not")], max_width=20)
    'the...not kind today'
    """
    max_word_length = max_width - 2 * len(_ELLIPSIS)  # so that "...word..." fits
    words = _split_into_words(value, max_word_length)
    differing_indexes = _find_words_at(words, differing_offsets)
    next_indexes = [index + 1 for index in differing_indexes]  # "not kind" says more than "not"
    end_indexes = [len(words) - 1, 0]
    kept_indexes = _choose_words(words, differing_indexes + next_indexes + end_indexes, max_width)
    return _join_words(words, kept_indexes)


def _find_words_at(words: Sequence[str], offsets: Sequence[int]) -> list[int]:
    """Return the index of the word at each character offset into the joined words.

    >>> _find_words_at(["ab ", "cd"], offsets=[0, 2, 3, 5])  # past the end counts as the last word
    [0, 0, 1, 1]
    """
    word_starts = list(accumulate(map(len, words[:-1]), initial=0))
    return [bisect_right(word_starts, offset) - 1 for offset in offsets]


def _choose_words(
    words: Sequence[str], preferred_indexes: Sequence[int], max_width: int
) -> set[int]:
    """Return the indexes of words that fit in `max_width` together, with "..." in their gaps.

    The words at `preferred_indexes` are tried first, in that order. Each word that is kept puts
    its two neighbours at the end of the queue, so the kept passages grow in turn.
    """
    queue = deque(preferred_indexes)
    kept_indexes: set[int] = set()
    while queue:
        index = queue.popleft()
        is_new_word = 0 <= index < len(words) and index not in kept_indexes
        if is_new_word and _fits(_join_words(words, kept_indexes | {index}), max_width):
            kept_indexes.add(index)
            queue.extend([index + 1, index - 1])
    return kept_indexes


def _split_into_words(text: str, max_length: int) -> list[str]:
    """Split `text` into pieces of up to `max_length` characters, plus a space if one follows.

    A piece is a whole word with its punctuation, if that fits. Otherwise the word is split into
    runs of letters or digits, cut to that length, and single punctuation marks.
    Chinese and Japanese do not space their words, so each of their characters is a piece.

    >>> _split_into_words("see: example.org/a 中文", max_length=8)
    ['see: ', 'example', '.', 'org', '/', 'a ', '中', '文']
    """
    up_to_max_length = "{1," + str(max_length) + "}"  # a repeat count, such as {1,8}
    whole_word = _NO_TEXT_BEFORE + _NON_SPACE + up_to_max_length + _NO_TEXT_AFTER  # "see:"
    part_of_word = _LETTER_OR_DIGIT + up_to_max_length  # "example"
    any_character = "."  # what is left, such as "/" or "中"
    # At each position, the first of these three patterns that matches gives the next piece.
    return re.findall(f"(?:{whole_word}|{part_of_word}|{any_character}) ?", text, re.DOTALL)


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
