"""Load the bytes of a file or of standard input."""

import os
import sys

from refkmodes.cli.limits import MAX_FILE_BYTES
from refkmodes.errors import InputError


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
        if path != "-":
            with open(path, "rb") as file:
                content = file.read(MAX_FILE_BYTES + 1)
        elif sys.stdin is None:  # the process was started with standard input closed
            content = b""
        else:
            content = sys.stdin.buffer.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot read {name}: {error.strerror}.") from None
    if len(content) > MAX_FILE_BYTES:
        raise InputError(f"{name} is larger than the limit of {MAX_FILE_BYTES // 2**20} MB.")
    return content
