"""Recognise a file that is not text by its first bytes, and say how to get a CSV file from it."""

from refkmodes.cli.wording import join_for_shell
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
_ARCHIVES = {b"7z\xbc\xaf\x27\x1c": "7-Zip", b"Rar!\x1a\x07": "RAR"}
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


def refuse_other_formats(content: bytes, file_name: str) -> None:
    """Raise InputError if `content` is a workbook, an archive or another known binary format."""
    for signature, (program_file, how_to_export) in _STATISTICS_FILES.items():
        if content.startswith(signature):
            raise InputError(
                f"{file_name} is {program_file}, not text. Export it as CSV. {how_to_export}."
            )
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
    if advice := _advise_on_unpacking(content, file_name):
        raise InputError(advice)


def _advise_on_unpacking(content: bytes, file_name: str) -> str | None:
    """Return a message on how to unpack `content`, or None if it is not compressed or archived."""
    path = "FILE" if file_name == "standard input" else file_name
    is_tar = content.startswith(_TAR_MARK, _TAR_MARK_OFFSET)
    for signature, (compression, command) in _COMPRESSED.items():
        if not content.startswith(signature):
            continue
        if file_name.lower().endswith((".rds", ".rdata", ".rda")):  # R compresses its files
            return f"{file_name} is {_R[0]}, not text. Export it as CSV. {_R[1]}."
        is_tar = ".tar." in file_name.lower() or file_name.lower().endswith(".tgz")
        if not is_tar:
            return (
                f"{file_name} is compressed with {compression}. Unpack it first, or pipe it in "
                f"with - as the file: {command} {join_for_shell([path])} | refkmodes - -k 3"
            )

    unpack_first = "Unpack it first, and name the CSV file in it"
    if is_tar:
        return f"{file_name} is a tar archive. {unpack_first}: tar -xf {join_for_shell([path])}"
    if content.startswith(_ZIP):
        return f"{file_name} is a zip archive. {unpack_first}: unzip {join_for_shell([path])}"
    for signature, kind in _ARCHIVES.items():
        if content.startswith(signature):
            return f"{file_name} is a {kind} archive. {unpack_first}."
    return None
