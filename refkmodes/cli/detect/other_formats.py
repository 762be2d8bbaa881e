"""Recognise a file that is not CSV by how it starts, and say how to get a CSV file from it."""

import re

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

_STATA = ("a Stata data file", "In Stata: export delimited using table.csv")
_SPSS = ("an SPSS data file", "In SPSS: File > Save As, with the type Comma delimited")
_SAS = ("a SAS data file", "In SAS: proc export, with dbms=csv")
_R = ("an R data file", 'In R: write.csv(table, "table.csv", row.names = FALSE)')
# What each statistics program's file is called, and how that program writes CSV.
_STATISTICS_FILES = {
    b"<stata_dta>": _STATA,
    # Before Stata 13: the format's version, the byte order, and then 1 and 0.
    **{bytes([version, order, 1, 0]): _STATA for version in range(102, 116) for order in (1, 2)},
    b"$FL2": _SPSS,
    b"$FL3": _SPSS,
    bytes(12) + b"\xc2\xea\x81\x60": _SAS,
    b"HEADER RECORD*******LIB": _SAS,
    b"RDX2\nX\n": _R,
    b"RDX3\nX\n": _R,
    b"X\n\0\0\0": _R,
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
    for signature, (program_file, how_to_export) in _STATISTICS_FILES.items():
        if content.startswith(signature):
            raise InputError(_advise_exporting(file_name, program_file, how_to_export))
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
    """Return a sentence on how to read an ARFF file: by flags if its rows are plain CSV.

    The rows are the lines below `@data`, except for comments, which start with "%". Two kinds
    of row are not CSV: a sparse one such as `{0 red}`, and one such as `'red,blue',S`.
    """
    lines = dict(enumerate(map(str.strip, iterate_lines(text)), start=1))
    data_mark_line = next((n for n in lines if lines[n].lower() == "@data"), len(lines))
    filled_lines = [n for n in lines if n > data_mark_line and lines[n] != ""]
    row_lines = [n for n in filled_lines if not lines[n].startswith("%")]
    if not row_lines or any(re.search(_ARFF_ROW_UNLIKE_CSV, lines[n]) for n in row_lines):
        return "Open it in Weka and save it as CSV."

    # With --no-header, --header-line names the first line of data.
    flags = f"--no-header --header-line {row_lines[0]}"
    comment_lines = [n for n in filled_lines if n > row_lines[0] and lines[n].startswith("%")]
    if comment_lines:
        flags += f" --skip-lines {format_ranges(comment_lines)}"
    return f"To read its rows, pass {flags}."


def _advise_decompressing(file_name: str, compression: str, command: str) -> str:
    """Return a message on how to get at the table in a compressed file.

    `compression` is a name such as "gzip", and `command` unpacks that to standard output.
    The file's name tells whether it holds R's data, a tar archive, or presumably the table.
    """
    lower_case_name = file_name.lower()
    if lower_case_name.endswith((".rds", ".rdata", ".rda")):
        return _advise_exporting(file_name, *_R)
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


def _advise_exporting(file_name: str, file_kind: str, how_to_export: str) -> str:
    return f"{file_name} is {file_kind}, not text. Export it as CSV. {how_to_export}."


def _as_argument(file_name: str) -> str:
    """Return the file's name as it would be typed in a command."""
    return "FILE" if file_name == "standard input" else join_for_shell([file_name])
