"""From a path or standard input to text."""

import codecs
import os
import re
import sys
from typing import NamedTuple

from refkmodes.cli.limits import MAX_FILE_BYTES
from refkmodes.cli.records import count_lines
from refkmodes.errors import InputError

_SIGNATURES = {
    b"PK\x03\x04": "a workbook or zip archive",
    b"\xd0\xcf\x11\xe0": "an Excel workbook",
    b"%PDF-": "a PDF",
    b"\x1f\x8b": "a gzip archive",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"PAR1\x15": "a Parquet file",
    b"SQLite format 3\0": "a database",
}
# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_MARKS = {
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}


class Text(NamedTuple):
    content: str
    encoding: str
    marked: bool  # whether it had a byte-order mark
    warnings: list[str]


def name_of(path: str) -> str:
    return "standard input" if path == "-" else path


def read_bytes(path: str) -> bytes:
    name = name_of(path)
    if path != "-" and os.path.isdir(path):
        raise InputError(f"{name} is a folder. Name a file in it.")
    try:
        if path != "-":
            with open(path, "rb") as file:
                content = file.read(MAX_FILE_BYTES + 1)
        else:
            content = sys.stdin.buffer.read(MAX_FILE_BYTES + 1) if sys.stdin else b""
    except OSError as error:
        raise InputError(f"Cannot read {name}: {error.strerror}.") from None
    if len(content) > MAX_FILE_BYTES:
        raise InputError(f"{name} is larger than the limit of {MAX_FILE_BYTES // 2**20} MB.")
    return content


def decode(
    content: bytes, name: str, encoding: str | None = None, fallback: str | None = None
) -> Text:
    for signature, kind in _SIGNATURES.items():
        if content.startswith(signature):
            raise InputError(f"{name} is {kind}, not text. Save or export the table as CSV.")
    warnings = []
    encoding = encoding or _evident_encoding(content)
    if fallback and (encoding is None or (encoding == "utf-8" and not _is_utf8(content))):
        encoding = fallback
    if encoding is None:
        # Latin-1 has a character for each of the five bytes that cp1252 lacks.
        encoding = "latin-1" if re.search(rb"[\x81\x8d\x8f\x90\x9d]", content) else "cp1252"
        warnings.append(
            f"{name} is not UTF-8, and was read as {encoding}, which is a guess. "
            f"If its letters look right, pass --encoding {encoding}; if not, name the right one."
        )
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError as error:
        if encoding == "utf-8" and b"\0" in content:
            raise InputError(f"{name} is binary, not text. Export the table as CSV.") from None
        line = _lines(content[: error.start].decode(encoding, errors="replace"))
        raise InputError(
            f"{name}, line {line}: the byte 0x{content[error.start]:02x} is not valid {encoding}. "
            "Save the file as UTF-8, or name its encoding: for Western text, "
            "pass --encoding latin-1."
        ) from None
    except (LookupError, UnicodeError):
        raise InputError(f"--encoding: {encoding!r} is not a known text encoding.") from None
    if "\0" in text:
        raise InputError(
            f"{name}, line {_lines(text[: text.index(chr(0))])}: a NUL character. The file is "
            "binary or damaged, or it needs --encoding (such as utf-16-le)."
        )
    return Text(text.lstrip("\ufeff"), encoding, text.startswith("\ufeff"), warnings)


def _evident_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    # Unmarked UTF-16 shows in separators and Latin letters, whose other byte is zero.
    head = content[:4096]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > max(len(head) // 8, 8 * min(even, odd), 1):
        return "utf-16-be" if even > odd else "utf-16-le"
    # Any real UTF-8 letter rules out a guess: in a mixed file it would split one value in two.
    readable = content.decode("utf-8", errors="ignore")
    return "utf-8" if content.isascii() or not readable.isascii() else None


def _is_utf8(content: bytes) -> bool:
    return content.decode("utf-8", errors="ignore").encode() == content


def _lines(text: str) -> int:
    return count_lines(text + "?")
