"""Tell the user which common encodings could be that of a file which is not Unicode text."""

import codecs
import re
from collections.abc import Sequence
from itertools import islice

_DOUBLE_BYTE_ENCODINGS = {
    "gbk": "Simplified Chinese",
    "cp932": "Japanese",
    "euc-jp": "Japanese",
    "cp949": "Korean",
    "cp950": "Traditional Chinese",
}
_LATIN_ENCODINGS = {"cp1250": "Central European", "cp1254": "Turkish", "cp1257": "Baltic"}
_OTHER_ALPHABETS = {
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp874": "Thai",
}
_LANGUAGE_BY_ENCODING = _DOUBLE_BYTE_ENCODINGS | _LATIN_ENCODINGS | _OTHER_ALPHABETS
_SAMPLE_BYTES = 2**16
_SAMPLE_WORDS = 200
_EXCERPT_LENGTH = 12
_NON_ASCII_WORD = r"(?<![A-Za-z])[A-Za-z]*(?:[^\x00-\x7f][A-Za-z]*)+"


def describe_fitting_encodings(content: bytes) -> str:
    """Return a sentence to append to a message, on the non-Western encodings that fit `content`.

    Each encoding comes with a word of the file, so that the user can tell which one is right. The
    result is "" if none fits.

    >>> describe_fitting_encodings("erdő,tea".encode("cp1250"))
    " These values of --encoding fit its bytes: cp1250 (Central European, 'erdő')."
    """
    descriptions = [
        f"{encoding} ({_LANGUAGE_BY_ENCODING[encoding]}, {word[:_EXCERPT_LENGTH]!r})"
        for encoding, word in _find_fitting_encodings(content).items()
    ]
    if not descriptions:
        return ""
    return f" These values of --encoding fit its bytes: {', '.join(descriptions)}."


def _find_fitting_encodings(content: bytes) -> dict[str, str]:
    """Map each non-Western encoding that fits `content` to an example word from `content`.

    An encoding fits if it decodes the bytes into words that suit its alphabet, and reads some word
    differently from the Western cp1252. The first such word is the example. Here cp1252 reads
    "Köln" alike, but "erdő" as "erdõ":

    >>> _find_fitting_encodings("Köln,erdő,tea".encode("cp1250"))
    {'cp1250': 'erdő'}
    """
    sample = _sample_from_first_non_ascii_line(content)
    western_words = set(_read_non_ascii_words(sample, "cp1252"))
    word_by_encoding = {}
    for encoding in _LANGUAGE_BY_ENCODING:
        words = _read_non_ascii_words(sample, encoding)
        different_words = [word for word in words if word not in western_words]
        if different_words and _are_plausible_words(words, encoding):
            word_by_encoding[encoding] = different_words[0]
    return word_by_encoding


def looks_western(content: bytes) -> bool:
    """Return whether `content`, read as cp1252, has words like "Köln" rather than "Ìîñêâà"."""
    return _look_latin(_read_non_ascii_words(_sample_from_first_non_ascii_line(content), "cp1252"))


def _are_plausible_words(words: Sequence[str], encoding: str) -> bool:
    """Return whether `words`, which were decoded with `encoding`, suit the alphabet it is for.

    Almost any bytes are valid in a single-byte encoding, so its words must look right too. "Kцln"
    mixes two alphabets, so it does not suit the Cyrillic cp1251. "Москва" does.
    """
    if encoding in _DOUBLE_BYTE_ENCODINGS:
        return True  # few texts can be decoded with these by chance
    if encoding in _LATIN_ENCODINGS:
        return _look_latin(words)
    return not _look_latin(words)  # One letter from A to Z makes a word Latin, so "Kцln" is.


def _look_latin(words: Sequence[str]) -> bool:
    """Return whether most of the words hold a letter from A to Z, as "café" does."""
    latin_count = sum(re.search("[A-Za-z]", word) is not None for word in words)
    return 2 * latin_count > len(words)


def _read_non_ascii_words(sample: bytes, encoding: str) -> list[str]:
    """Decode `sample`, and return its first words that have a character beyond ASCII.

    The list is empty if `encoding` cannot decode the bytes, or gives characters that no text has.
    """
    try:
        # Unlike `bytes.decode`, this accepts a sample that ends in the middle of a character.
        text = codecs.getincrementaldecoder(encoding)().decode(sample)
    except UnicodeError:
        return []
    if re.search("[\x80-\x9f\ue000-\uf8ff]", text):  # control and private-use characters
        return []
    return [match[0] for match in islice(re.finditer(_NON_ASCII_WORD, text), _SAMPLE_WORDS)]


def _sample_from_first_non_ascii_line(content: bytes) -> bytes:
    first_byte = re.search(rb"[\x80-\xff]", content)
    if first_byte is None:
        return b""
    line_start = content.rfind(b"\n", 0, first_byte.start()) + 1
    return content[line_start : first_byte.start() + _SAMPLE_BYTES]
