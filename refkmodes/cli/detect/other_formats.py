"""Recognise a file that is not CSV by how it starts, and say how to get a CSV file from it."""

import re
from typing import NamedTuple

from refkmodes.cli.records import iterate_lines
from refkmodes.cli.wording import format_ranges, join_for_shell
from refkmodes.errors import InputError

_ZIP = b"PK\x03\x04"
_END_OF_ZIP = b"PK\x05\x06"
# The name of each compressed format, and the command that unpacks it to standard output.
_COMPRESSED = {
    b"\x1f\x8b": ("gzip", "gzip -dc"),
    b"\xfd7zXZ\0": ("xz", "xz -dc"),
    b"\x28\xb5\x2f\xfd": ("zstd", "zstd -dc"),
    **{b"BZh%d1AY&SY" % level: ("bzip2", "bzip2 -dc") for level in range(1, 10)},
}
_ARCHIVES = {
    _ZIP: ("zip", "unzip"),
    b"7z\xbc\xaf\x27\x1c": ("7-Zip", "7z x"),
    b"Rar!\x1a\x07": ("RAR", "unrar x"),
}
_TAR_MARK = (b"ustar\0", b"ustar  \0")
_TAR_MARK_OFFSET = 257


class _StatisticsFormat(NamedTuple):
    file_kind: str
    how_to_export: str


_STATA_FORMAT = _StatisticsFormat("a Stata data file", "In Stata: export delimited using table.csv")
_SPSS_FORMAT = _StatisticsFormat(
    "an SPSS data file", "In SPSS: File > Save As, with the type Comma delimited"
)
_SAS_FORMAT = _StatisticsFormat("a SAS data file", "In SAS: proc export, with dbms=csv")
_R_FORMAT = _StatisticsFormat(
    "an R data file", 'In R: write.csv(table, "table.csv", row.names = FALSE)'
)
_STATISTICS_FILES = {
    b"<stata_dta>": _STATA_FORMAT,
    # Before Stata 13: the format's version, the byte order, and then 1 and 0.
    **{
        bytes([version, order, 1, 0]): _STATA_FORMAT
        for version in range(102, 116)
        for order in (1, 2)
    },
    b"$FL2": _SPSS_FORMAT,
    b"$FL3": _SPSS_FORMAT,
    bytes(12) + b"\xc2\xea\x81\x60": _SAS_FORMAT,
    b"HEADER RECORD*******LIB": _SAS_FORMAT,
    b"RDX2\nX\n": _R_FORMAT,
    b"RDX3\nX\n": _R_FORMAT,
    b"X\n\0\0\0": _R_FORMAT,
}
_OTHER_FILES = {
    b"\xd0\xcf\x11\xe0": "an Excel workbook",
    b"%PDF-": "a PDF",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"PAR1\x15": "a Parquet file",
    b"ARROW1\0\0": "an Arrow or Feather file",
    b"SQLite format 3\0": "a database",
    b"\x89HDF\r\n": "an HDF5 file",
    b"MATLAB 5.0 MAT-file": "a MATLAB data file",
    b"MATLAB 7.3 MAT-file": "a MATLAB data file",
    b"\x93NUMPY": "a NumPy array file",
}
# A zip archive stores the names of its members as plain bytes, and these show a workbook:
# Excel's, OpenDocument's and Apple Numbers'.
_WORKBOOK_MEMBERS = (b"xl/workbook.", b"opendocument.spreadsheet", b"Index/Document.iwa")
_EXPORT_ADVICE = "Save or export the table as CSV."

_ARFF_ROW_UNLIKE_CSV = r"^\{|(^|,) *'[^']*,"  # an opening brace, or a comma in single quotes


def refuse_other_formats(content: bytes, file_name: str) -> None:
    """Raise InputError if `content` is a workbook, an archive or another known binary format.

    Each is known by its signature, the bytes with which it starts, such as `%PDF-`.
    """
    for signature, statistics_format in _STATISTICS_FILES.items():
        if content.startswith(signature):
            raise InputError(_advise_exporting(file_name, statistics_format))
    for signature, kind in _OTHER_FILES.items():
        if content.startswith(signature):
            raise InputError(f"{file_name} is {kind}, not text. {_EXPORT_ADVICE}")
    if content.startswith(_ZIP) and any(member in content for member in _WORKBOOK_MEMBERS):
        raise InputError(f"{file_name} is a workbook, not text. {_EXPORT_ADVICE}")
    if content.startswith(_ZIP) and _END_OF_ZIP not in content:
        raise InputError(
            f"{file_name} is a workbook or a zip archive, and is cut short. Get the file again, "
            "and take the table out of it as CSV."
        )
    for signature, (compression, command) in _COMPRESSED.items():
        if content.startswith(signature):
            raise InputError(_advise_decompressing(file_name, compression, command))
    if content.startswith(_TAR_MARK, _TAR_MARK_OFFSET):
        raise InputError(_advise_extracting(file_name, "tar", command="tar -xf"))
    for signature, (kind, command) in _ARCHIVES.items():
        if content.startswith(signature):
            raise InputError(_advise_extracting(file_name, kind, command))


def refuse_arff(text: str, file_name: str) -> None:
    """Raise InputError if the text is in Weka's ARFF format, and say how to read its rows.

    Such a file opens with `@relation`, after any comments, which start with "%":

        @relation shop
        @data
        red,S
    """
    lines = map(str.strip, iterate_lines(text))
    first_line = next((line for line in lines if line and not line.startswith("%")), "")
    if first_line.lower().startswith("@relation"):
        raise InputError(f"{file_name} is in Weka's ARFF format, not CSV. {_advise_on_arff(text)}")


def _advise_on_arff(text: str) -> str:
    r"""Return a sentence on how to read an ARFF file: by flags if its rows are plain CSV.

    The rows are the lines below `@data`, except for comments, which start with "%". Two kinds
    of row are not CSV: a sparse one such as `{0 red}`, and one such as `'red,blue',S`.

    >>> _advise_on_arff("@relation shop\n@data\nred,S\n% sold out\nblue,L\n")
    'To read its rows, pass --no-header --header-line 3 --skip-lines 4.'
    """
    line_by_number = _find_arff_data_lines(text)
    comment_numbers = {number for number, line in line_by_number.items() if line.startswith("%")}
    row_numbers = line_by_number.keys() - comment_numbers
    rows = [line_by_number[number] for number in row_numbers]
    if not rows or any(re.search(_ARFF_ROW_UNLIKE_CSV, row) for row in rows):
        return "Open it in Weka and save it as CSV."

    # With --no-header, --header-line names the first line of data.
    first_row_number = min(row_numbers)
    flags = f"--no-header --header-line {first_row_number}"
    numbers_to_skip = [number for number in comment_numbers if number > first_row_number]
    if numbers_to_skip:
        flags += f" --skip-lines {format_ranges(numbers_to_skip)}"
    return f"To read its rows, pass {flags}."


def _find_arff_data_lines(text: str) -> dict[int, str]:
    """Return the stripped lines below `@data` by their numbers, without the blank ones."""
    lines = [line.strip() for line in iterate_lines(text)]
    for mark_number, line in enumerate(lines, start=1):
        if line.lower() == "@data":
            lines_below = enumerate(lines[mark_number:], start=mark_number + 1)
            return {number: data_line for number, data_line in lines_below if data_line != ""}
    return {}


def _advise_decompressing(file_name: str, compression: str, command: str) -> str:
    """Return a message on how to get at the table in a compressed file.

    `compression` is a name such as "gzip", and `command` unpacks that to standard output.
    The file's name tells whether it holds R's data, a tar archive, or presumably the table.
    """
    lower_case_name = file_name.lower()
    if lower_case_name.endswith((".rds", ".rdata", ".rda")):
        return _advise_exporting(file_name, _R_FORMAT)
    if ".tar." in lower_case_name or lower_case_name.endswith(".tgz"):
        return _advise_extracting(file_name, "tar", command="tar -xf")
    return (
        f"{file_name} is compressed with {compression}. Unpack it first, or pipe it in with - as "
        f"the file: {command} {_as_argument(file_name)} | refkmodes - -k 3"
    )


def _advise_extracting(file_name: str, archive_kind: str, command: str) -> str:
    return (
        f"{file_name} is a {archive_kind} archive. Unpack it first, and name the CSV file in it: "
        f"{command} {_as_argument(file_name)}"
    )


def _advise_exporting(file_name: str, statistics_format: _StatisticsFormat) -> str:
    file_kind, how_to_export = statistics_format
    return f"{file_name} is {file_kind}, not text. Export it as CSV. {how_to_export}."


def _as_argument(file_name: str) -> str:
    """Return the file's name as it would be typed in a command."""
    return "FILE" if file_name == "standard input" else join_for_shell([file_name])
