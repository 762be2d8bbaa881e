"""Spell a draft's numbers as text, in the usual way or in values that are easy to confuse."""

from collections.abc import Callable, Sequence
from functools import cache
from hashlib import blake2b
from itertools import permutations
from operator import getitem
from typing import Any

from refkmodes.oracle.cases.chance import Chance
from refkmodes.oracle.cases.drafts import Draft

Spelling = Callable[[int], str]

_SIX_DIGITS = "{:06}".format
_LENGTHS = (3, 4, 7, 8, 15, 16, 23, 31, 32, 63, 64, 127, 255, 256, 1100)  # around common buffers

CONFUSABLE: dict[str, Sequence[str]] = {
    "letter case": ["ab", "Ab", "aB", "AB", "é", "É", "ß", "ss", "SS"],
    "numerals": ["1", "1.0", "01", "+1", "1e0", "1.", "0x1", "１", "1.00"],
    "zeros": ["0", "-0", "0.0", "00", "", "false", "0e0", "-0.0"],
    "long numerals": [str(base + d) for base in (2**53, 2**64, 2**32) for d in (0, 1, 2)],
    "missing markers": ["", "?", "NA", "NaN", "nan", "null", "None", "N/A", "-1", "undefined"],
    "truth words": ["true", "True", "TRUE", "1", "T", "yes", "false", "False"],
    "spaces": ["a", " a", "a ", " a ", "a\t", "a\u00a0", "a\n", "a\r", "a\u200b"],
    "normal forms": ["\u00c5", "A\u030a", "\u212b", "A", "\ufb01", "fi", "\u00e9", "e\u0301"],
    "wide characters": [
        "A",
        "\u0141",
        "\u0241",
        "\U00010041",
        "\U00020041",
        "\uff5e",
        "\U0001f600",
        "\U0001f601",
        "\ufffd",
        "?",
    ],
    "escapes": ['"', "\\", '\\"', "\\\\", "\\n", "\n", "n", "\\u0041", "A", "/", "\x01", "\x7f"],
    "separators": ["a", "a,", ",a", "a,a", ",", "a|a", "aa", "],[", "a\x1fa"],
    "prefixes of each other": ["a" * length for length in range(9)],
    "anagrams": ["".join(letters) for letters in permutations("abc")] + ["Aa", "BB", "bbb"],
}
LONG = ("long shared prefixes", "long shared endings", "one letter in the middle")


def spelt(draft: Draft, spelling: Callable[[], Spelling]) -> dict[str, Any]:
    """The request. `spelling()` gives that of the next column."""
    words_of = cache(_Words)  # columns of one spelling share their strings
    columns = [words_of(spelling()) for _ in draft.rows[0]]
    known: dict[int, list[str]] = {}  # so that copies of a row still share one list

    def in_words(x: list[int]) -> list[str]:
        if id(x) not in known:
            known[id(x)] = list(map(getitem, columns, x))
        return known[id(x)]

    request = {"op": "cluster", "rows": list(map(in_words, draft.rows)), "k": draft.k}
    request["init"] = draft.init
    if draft.first is not None:
        request["first"] = draft.first
    if draft.modes is not None:
        request["modes"] = list(map(in_words, draft.modes))
    return request


def plain() -> Spelling:
    return str


def in_order() -> Spelling:
    """The order of the texts is that of the numbers."""
    return _SIX_DIGITS


def scrambled() -> Spelling:
    """Without pattern, so that any hash function collides on them as often as chance has it."""
    return lambda a: blake2b(str(a).encode(), digest_size=7 + a % 3).hexdigest()


def confusable(chance: Chance, kind: str) -> Callable[[], Spelling]:
    """Each column takes the alphabet in an order of its own, mostly from its closest values."""
    words = CONFUSABLE.get(kind) or _long_words(kind, chance.choice(_LENGTHS))

    def spelling() -> Spelling:
        close = chance.choice((3, 4, len(words)))
        order = [*chance.sample(words[:close], close), *words[close:]]
        rounds = len(order) - 1  # the last word is kept for −1, which no row has
        return lambda a: order[-1] if a < 0 else order[a % rounds] + "~" * (a // rounds)

    return spelling


@cache
def _long_words(kind: str, length: int) -> list[str]:
    before, after = dict(zip(LONG, [(length, 0), (0, length), (length, length)], strict=True))[kind]
    return ["v" * before + letter + "v" * after for letter in "abcdefgh"]


class _Words(dict[int, str]):
    def __init__(self, spelling: Spelling) -> None:
        self._spelling = spelling

    def __missing__(self, a: int) -> str:
        self[a] = self._spelling(a)
        return self[a]
