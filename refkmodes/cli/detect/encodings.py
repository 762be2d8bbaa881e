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
_BYTES_PER_ZERO = 8
_ZERO_IMBALANCE = 8
_UNDEFINED_IN_CP1252 = rb"[\x81\x8d\x8f\x90\x9d]"


def guess_encoding(
    content: bytes, file_name: str, fallback: str | None = None
) -> tuple[str, list[Advice]]:
    """Return the encoding of `content`, and a warning if the bytes leave it in doubt.

    Unicode text shows its encoding. Other text is taken to be in `fallback`, if that is given,
    and otherwise to be Western European. The word "Köln" gives:
        4b c3 b6 6c 6e   utf-8
        4b f6 6c 6e      `fallback`, or else cp1252 with a warning
    """
    encoding = _find_unicode_encoding(content) or fallback
    if not encoding:
        return _guess_western_encoding(content, file_name)
    if fallback and encoding == "utf-8":
        try:
            content.decode("utf-8")
        except UnicodeDecodeError:  # the text is only partly UTF-8
            return fallback, []
    return encoding, []


def _guess_western_encoding(content: bytes, file_name: str) -> tuple[str, list[Advice]]:
    """Return cp1252, or latin-1 if only that can decode `content`, with a warning of the guess.

    If the words then look right, as "Köln" does, the warning offers flags that confirm the guess.
    It offers none if they look like "Ìîñêâà", which another encoding reads as "Москва".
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


def _find_unicode_encoding(content: bytes) -> str | None:
    """Return the form of UTF-8, UTF-16 or UTF-32 that the bytes show, or None if they show none.

    A byte-order mark shows it, as ff fe does for utf-16-le. So does one valid UTF-8 letter beyond
    ASCII, such as c3 b6 for "ö". If other bytes are then invalid, decoding reports them, since
    reading such a mixed file in another encoding would spell one value in two ways.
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

    The text "a,b" is
        61 00 2c 00 62 00   in utf-16-le, and
        00 61 00 2c 00 62   in utf-16-be.
    """
    sample = content[:_UTF16_SAMPLE_BYTES]
    zeros_at_even = sample[0::2].count(0)
    zeros_at_odd = sample[1::2].count(0)
    fewer, more = sorted([zeros_at_even, zeros_at_odd])
    has_many_zeros = more > 1 and more > len(sample) // _BYTES_PER_ZERO
    if not has_many_zeros or more <= _ZERO_IMBALANCE * fewer:
        return None
    return "utf-16-be" if zeros_at_even > zeros_at_odd else "utf-16-le"
