"""Work out the text encoding of a file from its bytes."""

import codecs
import re

from refkmodes.cli.wording import Advice

# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_UTF16_SAMPLE_BYTES = 4096
# In UTF-16, one byte of each separator, digit and Latin letter is zero. Even a table in another
# script has a zero in every 8 bytes or so, and at least 8 times as many on one side.
_MAX_BYTES_PER_ZERO = 8
_MIN_RATIO_OF_SIDES = 8
_UNDEFINED_IN_CP1252 = rb"[\x81\x8d\x8f\x90\x9d]"


def guess_encoding(
    content: bytes, file_name: str, fallback: str | None = None
) -> tuple[str, list[Advice]]:
    """Return the encoding of `content`, and a warning if the bytes leave it in doubt.

    `fallback` is the encoding to assume for text that is not UTF-8, UTF-16 or UTF-32.

        text    bytes       without a fallback              with one
        ö       c3 b6       utf-8                           utf-8
        ö       f6          cp1252, with a warning          the fallback
        öö      c3 b6 f6    utf-8, so decoding will fail    the fallback

    The last file mixes two encodings. It is better refused than read with a guess, which would
    spell one value in two ways.
    """
    unicode_encoding = _find_unicode_encoding(content)
    if unicode_encoding is None:
        return (fallback, []) if fallback else _guess_western_encoding(content, file_name)
    if fallback and unicode_encoding == "utf-8" and not _is_valid_utf8(content):
        return fallback, []
    return unicode_encoding, []


def _guess_western_encoding(content: bytes, file_name: str) -> tuple[str, list[Advice]]:
    """Return cp1252, or latin-1 if only that can decode `content`, with a warning of the guess.

    The warning's `flags` are a remedy that is safe to paste. They confirm the guess, unless it
    gives words like "Ìîñêâà" and another encoding fits, as the one that gives "Москва" does.
    """
    from refkmodes.cli import legacy_encodings  # few runs need it

    encoding = "latin-1" if re.search(_UNDEFINED_IN_CP1252, content) else "cp1252"
    message = (
        f"{file_name} is not UTF-8, and was read as {encoding}, which is a guess. "
        f"If its letters look right, pass --encoding {encoding}; if not, name the right one."
        f"{legacy_encodings.describe_fitting_encodings(content)}"
    )
    if legacy_encodings.looks_western(content) or not legacy_encodings.fitting_encodings(content):
        return encoding, [Advice(message, flags=("--encoding", encoding))]
    return encoding, [Advice(message)]


def _find_unicode_encoding(content: bytes) -> str | None:
    """Return the form of UTF-8, UTF-16 or UTF-32 that the bytes show, or None if they show none.

    The first sign that applies decides:

        sign                                     example        result
        a byte-order mark                        ff fe 61 00    utf-16-le
        a zero in every other byte               00 61 00 2c    utf-16-be
        nothing but ASCII                        61 2c          utf-8
        any valid UTF-8 letter beyond ASCII      c3 b6 f6       utf-8, although f6 is invalid
    """
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if content.startswith(mark):
            return encoding
    if utf16 := _find_unmarked_utf16(content):
        return utf16
    if content.isascii():
        return "utf-8"
    valid_characters = content.decode("utf-8", errors="ignore")
    return None if valid_characters.isascii() else "utf-8"


def _find_unmarked_utf16(content: bytes) -> str | None:
    """Recognise UTF-16 without a byte-order mark by its zero bytes, or return None.

    The zeros must be frequent, and nearly all at even or nearly all at odd offsets. "a,b" is:

        61 00 2c 00 62 00    in utf-16-le
        00 61 00 2c 00 62    in utf-16-be
    """
    sample = content[:_UTF16_SAMPLE_BYTES]
    even_zero_count = sample[0::2].count(0)
    odd_zero_count = sample[1::2].count(0)
    smaller_count, larger_count = sorted([even_zero_count, odd_zero_count])
    are_frequent = larger_count > 1 and larger_count > len(sample) // _MAX_BYTES_PER_ZERO
    are_one_sided = larger_count > _MIN_RATIO_OF_SIDES * smaller_count
    if are_frequent and are_one_sided:
        return "utf-16-be" if even_zero_count > odd_zero_count else "utf-16-le"
    return None


def _is_valid_utf8(content: bytes) -> bool:
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        return False
    return True
