"""Work out the text encoding of a file from its bytes."""

import codecs
import re

from refkmodes.cli.wording import Advice

# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_BYTE_ORDER_MARKS = {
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

    UTF-16, UTF-32 and UTF-8 are recognised first. For other text the result is `fallback`, if one
    is given. Without it, text that is partly UTF-8 counts as UTF-8. The last resort is a Western
    encoding, with the warning.
    """
    if encoding := _find_utf16_or_utf32(content):
        return encoding, []
    if _is_valid_utf8(content):
        return "utf-8", []
    if fallback:
        return fallback, []
    if _has_utf8_beyond_ascii(content):
        # The file mixes UTF-8 with another encoding, so decoding will refuse it. That is better
        # than a guess, which would spell one value in two ways.
        return "utf-8", []
    return _guess_western_encoding(content, file_name)


def _guess_western_encoding(content: bytes, file_name: str) -> tuple[str, list[Advice]]:
    """Return cp1252, or latin-1 if only that can decode `content`, with a warning of the guess.

    The warning carries the flag that confirms the guess, so that a suggested command can include
    the flag. The flag is left out if another encoding fits and the words do not look Western, as
    "Ìîñêâà" for "Москва" does not.
    """
    from refkmodes.cli import legacy_encodings  # few runs need it

    encoding = "latin-1" if re.search(_UNDEFINED_IN_CP1252, content) else "cp1252"
    other_encodings = legacy_encodings.describe_fitting_encodings(content)  # "" if none fits
    message = (
        f"{file_name} is not UTF-8, and was read as {encoding}, which is a guess. "
        f"If its letters look right, pass --encoding {encoding}; if not, name the right one."
        f"{other_encodings}"
    )
    if other_encodings and not legacy_encodings.looks_western(content):
        return encoding, [Advice(message)]
    return encoding, [Advice(message, flags=("--encoding", encoding))]


def _find_utf16_or_utf32(content: bytes) -> str | None:
    """Return an encoding such as "utf-16-le" if `content` is UTF-16 or UTF-32, or else None."""
    if content.startswith(codecs.BOM_UTF8):
        return None
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if content.startswith(mark):
            return encoding
    return _find_unmarked_utf16(content)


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
    if content.isascii():  # this saves decoding most files
        return True
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        return False
    return True


def _has_utf8_beyond_ascii(content: bytes) -> bool:
    """Return whether some bytes are valid UTF-8 for a character like ö, even if others are not."""
    return not content.decode("utf-8", errors="ignore").isascii()
