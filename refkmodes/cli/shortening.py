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
_EAST_ASIAN_RANGE = r"\u2e80-\U0010ffff"  # for a regular expression; roughly, and with most emoji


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
    values: Iterable[str], max_width: int, *, distinct_from: Sequence[str] | None = None
) -> dict[str, str]:
    """Map each value to a printable text, about `max_width` wide at most, that no other gets.

    A long value keeps the words that tell it from the others, and then whatever else fits. An
    empty value becomes "(empty)". Texts that still come out equal get " #1", " #2" at the end.

    >>> values = ["the staff were not kind today", "the staff were very kind today", ""]
    >>> list(shorten_distinctly(values, max_width=21).values())
    ['the...not kind today', 'the...very kind today', '(empty)']

    To tell the values from more than each other, pass the whole set, such as all values of their
    column, as `distinct_from`. That list must be sorted, and must include `values`.
    """
    distinct_values = list(dict.fromkeys(values))
    sorted_values = sorted(distinct_values) if distinct_from is None else distinct_from
    text_by_value = {}
    for value in distinct_values:
        text = escape_unprintable(value) or "(empty)"
        if not _fits(text, max_width):
            text = _shorten(value, _find_differing_offsets(value, sorted_values), max_width)
        text_by_value[value] = text
    return _number_duplicates(text_by_value)


def _fits(text: str, max_width: int) -> bool:
    return len(text) <= _MAX_CHARACTERS_PER_CELL * max_width and display_width(text) <= max_width


def _find_differing_offsets(value: str, sorted_values: Sequence[str]) -> list[int]:
    """Return each offset at which some other value first differs from `value`, the greatest first.

    `sorted_values` includes `value`.

    >>> _find_differing_offsets("abcd", ["abcd", "abcx", "ax", "ay"])
    [3, 1]
    """
    offsets = []
    first, last = sorted_values[0], sorted_values[-1]
    while first != last:
        # Sorted values all share the prefix that their first and their last share.
        offset = len(commonprefix([first, last]))  # noqa: RUF071
        offsets.append(offset)
        # Keep the values that still agree with `value` at this offset, until only it is left.
        first, last = _find_first_and_last_alike(value, sorted_values, prefix_length=offset + 1)
    return offsets[::-1]


def _find_first_and_last_alike(
    value: str, sorted_values: Sequence[str], *, prefix_length: int
) -> tuple[str, str]:
    """Return the first and the last of `sorted_values` that have the same prefix as `value`.

    `sorted_values` includes `value`. If `value` is shorter than the prefix, only itself matches.

    >>> _find_first_and_last_alike("ab", ["a", "ab", "abc", "abd", "b"], prefix_length=2)
    ('ab', 'abd')
    """
    prefix = value[:prefix_length]
    start = bisect_left(sorted_values, prefix)
    stop = bisect_right(sorted_values, prefix, key=lambda text: text[:prefix_length])
    return sorted_values[start], sorted_values[stop - 1]


def _shorten(value: str, differing_offsets: Sequence[int], max_width: int) -> str:
    """Return as many words of `value` as fit in `max_width`, with "..." for the others.

    The characters at `differing_offsets` tell `value` from similar values, so their words are kept
    first. A word that is too long to fit between two ellipses counts as several shorter words.
    `max_width` must therefore exceed the width of two ellipses.

    >>> text = "the staff were not kind today"
    >>> _shorten(text, differing_offsets=[text.index("not")], max_width=20)
    'the...not kind today'
    """
    words = _split_into_words(value, max_length=max_width - 2 * len(_ELLIPSIS))
    differing_word_indexes = _find_words_at(words, differing_offsets)
    preferred_word_indexes = [
        *differing_word_indexes,
        *(index + 1 for index in differing_word_indexes),  # "not kind" says more than "not"
        len(words) - 1,
        0,
    ]
    kept_word_indexes = _choose_words(words, preferred_word_indexes, max_width)
    return _join_words(words, kept_word_indexes)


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
    """Split `text` into words of up to `max_length` characters, plus a space if one follows.

    A longer word is broken up. So is any word with an East Asian character, since Chinese and
    Japanese have no spaces between their words.

    >>> _split_into_words("see: example.org 中文", max_length=8)
    ['see: ', 'example', '.', 'org ', '中', '文']
    """
    east_asian_character = re.compile(f"[{_EAST_ASIAN_RANGE}]")
    words = []
    for word in re.findall(r"\S+ ?|\s ?", text):  # any further white space is a word of its own
        if len(word.rstrip()) > max_length or east_asian_character.search(word):
            words.extend(_break_up_word(word, max_length))
        else:
            words.append(word)
    return words


def _break_up_word(word: str, max_length: int) -> list[str]:
    """Split `word` into runs of up to `max_length` letters or digits, and single other characters.

    An East Asian character always stands alone. A final space stays with the last piece.

    >>> _break_up_word("example.org/中文 ", max_length=4)
    ['exam', 'ple', '.', 'org', '/', '中', '文 ']
    """
    letter_or_digit = rf"[^\W_{_EAST_ASIAN_RANGE}]"  # \w, less the underscore and that range
    run = letter_or_digit + "{1," + str(max_length) + "}"
    return re.findall(f"{run} ?|. ?", word, re.DOTALL)


def _join_words(words: Sequence[str], kept_indexes: set[int]) -> str:
    """Return the kept words, escaped, with "..." in place of each run of the others.

    >>> _join_words(["a ", "b ", "c ", "d ", "e"], kept_indexes={0, 3})
    'a...d...'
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


def _number_duplicates(text_by_value: dict[str, str]) -> dict[str, str]:
    """Return a copy of the map, with a number after each text that several values have.

    >>> _number_duplicates({"": "(empty)", "tea": "tea", "(empty)": "(empty)"})
    {'': '(empty) #1', 'tea': 'tea', '(empty)': '(empty) #2'}
    """
    total_counts = Counter(text_by_value.values())
    counts_so_far: Counter[str] = Counter()
    numbered = {}
    for value, text in text_by_value.items():
        counts_so_far[text] += 1
        numbered[value] = f"{text} #{counts_so_far[text]}" if total_counts[text] > 1 else text
    return numbered
