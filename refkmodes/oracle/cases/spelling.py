"""Turn a k-modes request's integer codes into text, which is how the protocol sends values.
A *spelling* is a function from a code to its text. Different codes always get different texts.
"""

from collections.abc import Callable, Sequence
from functools import cache
from hashlib import blake2b
from itertools import permutations
from typing import TypeAlias

from refkmodes.oracle.cases.case import Message
from refkmodes.oracle.cases.coded_request import UNSEEN_CODE, CodedRequest, Row
from refkmodes.oracle.cases.sampler import Sampler

Spelling: TypeAlias = Callable[[int], str]

# Each list holds different texts that careless code takes for equal, the most alike first.
_CONFUSABLE_TEXTS: dict[str, Sequence[str]] = {
    "letter case": ["ab", "Ab", "aB", "AB", "é", "É", "ß", "ss", "SS"],
    "numerals": ["1", "1.0", "01", "+1", "1e0", "1.", "0x1", "１", "1.00"],
    "zeros": ["0", "-0", "0.0", "00", "", "false", "0e0", "-0.0"],
    "long numerals": [str(power + step) for power in (2**53, 2**64, 2**32) for step in (0, 1, 2)],
    "missing markers": ["", "?", "NA", "NaN", "nan", "null", "None", "N/A", "-1", "undefined"],
    "truth words": ["true", "True", "TRUE", "1", "T", "yes", "false", "False"],
    "spaces": ["a", " a", "a ", " a ", "a\t", "a\u00a0", "a\n", "a\r", "a\u200b"],
    "normal forms": ["\u00c5", "A\u030a", "\u212b", "A", "\ufb01", "fi", "\u00e9", "e\u0301"],
    "wide characters": list("A\u0141\u0241\U00010041\U00020041\uff5e\U0001f600\U0001f601\ufffd?"),
    "escapes": ['"', "\\", '\\"', "\\\\", "\\n", "\n", "n", "\\u0041", "A", "/", "\x01", "\x7f"],
    "separators": ["a", "a,", ",a", "a,a", ",", "a|a", "aa", "],[", "a\x1fa"],
    "prefixes of each other": ["a" * length for length in range(9)],
    "anagrams": ["".join(letters) for letters in permutations("abc")] + ["Aa", "BB", "bbb"],
}
# Long texts that differ in one letter, and share the padding around it.
_PADDED_TEMPLATES = {
    "long shared prefixes": "{padding}{letter}",
    "long shared endings": "{letter}{padding}",
    "one letter in the middle": "{padding}{letter}{padding}",
}
# At and just below the usual sizes of buffers.
_PADDING_LENGTHS = (3, 4, 7, 8, 15, 16, 23, 31, 32, 63, 64, 127, 255, 256, 1100)

CONFUSABLE_KINDS = (*_CONFUSABLE_TEXTS, *_PADDED_TEMPLATES)


def spell_request(coded: CodedRequest, spelling: Spelling = str) -> Message:
    """Return the protocol's `cluster` request, with every code spelled by `spelling`."""
    cached_spelling = cache(spelling)  # equal cells then share one string
    return _build_request(coded, spell_row=lambda row: list(map(cached_spelling, row)))


def spell_zero_padded(code: int) -> str:
    """Return the code with leading zeros, so that the texts sort as the codes do."""
    return f"{code:06}"


def spell_as_hash(code: int) -> str:
    """Return a text without any pattern, so that every short hash function collides on some."""
    return blake2b(str(code).encode(), digest_size=7 + code % 3).hexdigest()


def spell_request_confusably(rng: Sampler, coded: CodedRequest, kind: str) -> Message:
    """Return the `cluster` request, with its codes spelled as texts that are easy to confuse.

    `kind` is one of CONFUSABLE_KINDS, such as "numerals". Each column has the texts in a random
    order of its own, and a code is an index into them. So the codes 0, 1 and 2 may become "1.0",
    "1" and "01" in one column, and "01", "1.0" and "1" in the next.
    """
    texts = _make_confusable_texts(rng, kind)
    texts_by_column = [_shuffle_first_few(rng, texts) for _ in range(coded.column_count)]

    def spell_row(row: Row) -> list[str]:
        return [
            _look_up_text(column_texts, code)
            for column_texts, code in zip(texts_by_column, row, strict=True)
        ]

    return _build_request(coded, spell_row)


def _make_confusable_texts(rng: Sampler, kind: str) -> Sequence[str]:
    """Return different texts that a careless program may take for equal, the most alike first.

    Most kinds have a fixed list, such as "1", "1.0", "01", ... for "numerals". The others put one
    letter beside padding of random length, such as "vvva", "vvvb", ... for "long shared prefixes".
    """
    if kind in _CONFUSABLE_TEXTS:
        return _CONFUSABLE_TEXTS[kind]
    template = _PADDED_TEMPLATES[kind]
    padding = "v" * rng.choice(_PADDING_LENGTHS)
    return [template.format(padding=padding, letter=letter) for letter in "abcdefgh"]


def _shuffle_first_few(rng: Sampler, texts: Sequence[str]) -> list[str]:
    """Return the texts with the first 3, the first 4 or all of them shuffled.

    The most alike texts come first, and should mostly stay there: few columns use the later ones.
    """
    count = rng.choice((3, 4, len(texts)))
    return [*rng.sample(texts[:count], count), *texts[count:]]


def _look_up_text(texts: Sequence[str], code: int) -> str:
    """Return the text of a code. UNSEEN_CODE, which no row has, gets the last of `texts`.

    Any other code is an index into the rest. Past their end, the index wraps round and adds a "~".

    >>> [_look_up_text(["a", "b", "z"], code) for code in (0, 1, 2, 3, 4, UNSEEN_CODE)]
    ['a', 'b', 'a~', 'b~', 'a~~', 'z']
    """
    *usual_texts, unseen_text = texts
    if code == UNSEEN_CODE:
        return unseen_text
    times_round, index = divmod(code, len(usual_texts))
    return usual_texts[index] + "~" * times_round


def _build_request(coded: CodedRequest, spell_row: Callable[[Row], list[str]]) -> Message:
    """Return the protocol's `cluster` request, with rows and modes put into text by `spell_row`."""
    rows = _spell_rows(coded.rows, spell_row)
    request: Message = {"op": "cluster", "rows": rows, "k": coded.k, "init": coded.init}
    if coded.init == "bfph":  # This seeding is told the index of its first row.
        request["first"] = coded.first
    if coded.init == "given":  # The request holds the starting modes.
        request["modes"] = [spell_row(mode) for mode in coded.start_modes]
    return request


def _spell_rows(rows: list[Row], spell_row: Callable[[Row], list[str]]) -> list[list[str]]:
    """Return `spell_row(row)` for each row.

    A large table often holds one list object many times. Spelling it once saves time and memory.
    """
    rows_by_id = {id(row): row for row in rows}
    spelled_by_id = {row_id: spell_row(row) for row_id, row in rows_by_id.items()}
    return [spelled_by_id[id(row)] for row in rows]
