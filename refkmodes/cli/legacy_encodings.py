"""Tell the user which common encodings could be that of a file which is not Unicode text."""

import codecs
import re
from collections.abc import Sequence
from itertools import islice

# Few texts are valid in these by chance, since they take two bytes for a letter.
_DOUBLE_BYTE_ENCODINGS = {
    "gbk": "Simplified Chinese",
    "cp932": "Japanese",
    "euc-jp": "Japanese",
    "cp949": "Korean",
    "cp950": "Traditional Chinese",
}
# Almost any bytes are valid in the rest, so the words that they give must look right too.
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
    """Return a sentence, after a space, with the encodings other than Western that fit `content`.

    Each comes with a word as it would read it, so that the user can tell which is right:
    "gbk (Simplified Chinese, '饮料')". The result is "" if none fits.
    """
    sample = _sample_from_first_non_ascii_line(content)
    western_words = set(_read_non_ascii_words(sample, "cp1252"))
    descriptions = []
    for encoding, language in _LANGUAGE_BY_ENCODING.items():
        words = _read_non_ascii_words(sample, encoding)
        example = next((word for word in words if word not in western_words), None)
        if example is not None and _are_plausible_words(words, encoding):
            descriptions.append(f"{encoding} ({language}, {example[:_EXCERPT_LENGTH]!r})")
    if not descriptions:
        return ""
    return f" These values of --encoding fit its bytes: {', '.join(descriptions)}."


def looks_western(content: bytes) -> bool:
    """Return whether `content`, read as cp1252, has words like "Köln" rather than "Ìîñêâà"."""
    return _look_latin(_read_non_ascii_words(_sample_from_first_non_ascii_line(content), "cp1252"))


def _are_plausible_words(words: Sequence[str], encoding: str) -> bool:
    """Return whether `words`, which were decoded with `encoding`, suit the alphabet it is for.

    "Kцln" mixes two alphabets, so it does not suit the Cyrillic cp1251. "Москва" does.
    """
    if encoding in _DOUBLE_BYTE_ENCODINGS:
        return True  # few texts can be decoded with these by chance
    if encoding in _LATIN_ENCODINGS:
        return _look_latin(words)
    return not _look_latin(words)


def _look_latin(words: Sequence[str]) -> bool:
    """Return whether most of the words hold a letter from A to Z, as "café" does."""
    latin_count = sum(re.search("[A-Za-z]", word) is not None for word in words)
    return 2 * latin_count > len(words)


def _read_non_ascii_words(sample: bytes, encoding: str) -> list[str]:
    """Return the first words beyond ASCII in `sample`, or none if it is no text in `encoding`."""
    try:
        text = codecs.getincrementaldecoder(encoding)().decode(sample)  # its end may be cut off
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
