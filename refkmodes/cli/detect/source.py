"""Load the bytes of a file or of standard input, and refuse files that are not text."""

import os
import sys

from refkmodes.cli.limits import MAX_FILE_BYTES
from refkmodes.errors import InputError

# The bytes with which other kinds of file start.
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


def name_of(path: str) -> str:
    """Return what messages call the file at `path`, where "-" is standard input."""
    return "standard input" if path == "-" else path


def read_bytes(path: str) -> bytes:
    """Return the content of the file at `path`, or of standard input if `path` is "-".

    Raises InputError if it cannot be read, or is larger than MAX_FILE_BYTES.
    """
    name = name_of(path)
    if path != "-" and os.path.isdir(path):
        raise InputError(f"{name} is a folder. Name a file in it.")
    try:
        content = _read_at_most(path, MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot read {name}: {error.strerror}.") from None
    if len(content) > MAX_FILE_BYTES:
        raise InputError(f"{name} is larger than the limit of {MAX_FILE_BYTES // 2**20} MB.")
    return content


def refuse_other_formats(content: bytes, file_name: str) -> None:
    """Raise InputError if the first bytes show a workbook, an archive or another binary file."""
    for signature, kind in _SIGNATURES.items():
        if content.startswith(signature):
            raise InputError(f"{file_name} is {kind}, not text. Save or export the table as CSV.")


def _read_at_most(path: str, byte_count: int) -> bytes:
    if path != "-":
        with open(path, "rb") as file:
            return file.read(byte_count)
    if sys.stdin is None:  # the process was started with standard input closed
        return b""
    return sys.stdin.buffer.read(byte_count)
