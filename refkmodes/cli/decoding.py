"""Turn a file's bytes into text, given their encoding. The detect and read stages both use it."""

import re
from typing import NamedTuple

from refkmodes.cli import limits
from refkmodes.errors import InputError

BYTE_ORDER_MARK = "\ufeff"
# Excel's line `sep=;`. Saved again by Excel, it may have quotes and trailing separators.
_SEP_LINE = r'(?i)"?sep=([^"\r\n])"?[ \t,;|]*(?=[\r\n]|\Z)'


class CsvText(NamedTuple):
    """The text of a CSV file, without its byte-order mark.

    If the first line names the separator, as `sep=;` does, that is `declared_separator`. The
    line is then blank in `text`, so that the other lines keep their numbers.
    """

    text: str
    line_count: int
    has_byte_order_mark: bool
    declared_separator: str | None


def decode_csv(content: bytes, file_name: str, encoding: str) -> CsvText:
    """Decode a CSV file, and take its byte-order mark and its `sep=` line out of the text.

    Excel writes a first line such as `sep=;` to declare the separator. Raises InputError if the
    bytes are not text in this encoding, or if the file has too many lines.
    """
    text = decode_text(content, file_name, encoding)
    has_byte_order_mark = text.startswith(BYTE_ORDER_MARK)
    text = text.lstrip(BYTE_ORDER_MARK)

    line_count = _count_line_ends(text)
    if not text.endswith(("\r", "\n")):  # a last line without a line end counts too
        line_count += 1
    limits.check_limit(file_name, line_count, "lines", limits.MAX_LINES)

    declared_separator = None
    if sep_line := re.match(_SEP_LINE, text):
        declared_separator = sep_line[1]
        text = text[sep_line.end() :]
    return CsvText(text, line_count, has_byte_order_mark, declared_separator)


def decode_text(content: bytes, file_name: str, encoding: str) -> str:
    """Decode `content`, or raise InputError with the line at which it stops being text."""
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError as error:
        raise InputError(
            _describe_invalid_byte(content, file_name, encoding, error.start)
        ) from None
    except (LookupError, ValueError):
        raise InputError(f"--encoding: {encoding!r} is not a known text encoding.") from None

    if "\0" in text:
        line = _count_line_ends(text[: text.index("\0")]) + 1
        raise InputError(
            f"{file_name}, line {line}: a NUL character. The file is "
            "binary or damaged, or it needs --encoding (such as utf-16-le)."
        )
    return text


def _describe_invalid_byte(content: bytes, file_name: str, encoding: str, index: int) -> str:
    """Return the error message for a file whose byte at `index` is not valid in `encoding`."""
    from refkmodes.cli.legacy_encodings import describe_fitting_encodings  # few runs need it

    if encoding == "utf-8" and b"\0" in content:
        return f"{file_name} is binary, not text. Export the table as CSV."
    line = _count_line_ends(content[:index].decode(encoding, errors="replace")) + 1
    return (
        f"{file_name}, line {line}: the byte 0x{content[index]:02x} is not valid {encoding}. "
        f"Save the file as UTF-8, or name its encoding.{describe_fitting_encodings(content)} "
        "For Western text, pass --encoding latin-1."
    )


def _count_line_ends(text: str) -> int:
    """Return how many line ends `text` has, whether they are LF, CR or CRLF."""
    line_ends = text.count("\n")
    if "\r" in text:  # this test saves two passes over most large files
        line_ends += text.count("\r") - text.count("\r\n")  # CRLF is one line end
    return line_ends
