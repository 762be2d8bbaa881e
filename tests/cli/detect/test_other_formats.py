import bz2
import gzip
import io
import lzma
import tarfile
import zipfile

import pytest

from refkmodes import InputError
from refkmodes.cli.detect.other_formats import refuse_other_formats

TABLE = b"a,b\nx,y\n"


def zipped(member_name):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr(member_name, TABLE)
    return content.getvalue()


def tarred():
    content = io.BytesIO()
    with tarfile.open(fileobj=content, mode="w") as archive:
        archive.addfile(tarfile.TarInfo("t.csv"))
    return content.getvalue()


FILES = {
    "t.csv.gz": (gzip.compress(TABLE), "Unpack it first, .*gzip -dc t.csv.gz"),
    "t.csv.bz2": (bz2.compress(TABLE), "bzip2 -dc t.csv.bz2"),
    "t.csv.xz": (lzma.compress(TABLE), "xz -dc t.csv.xz"),
    "standard input": (gzip.compress(TABLE), "gzip -dc FILE"),
    "t.zip": (zipped("t.csv"), "Unpack it first, .*unzip t.zip"),
    "t.tar": (tarred(), "tar -xf t.tar"),
    "t.tar.gz": (gzip.compress(tarred()), "tar -xf t.tar.gz"),
    "t.7z": (b"7z\xbc\xaf\x27\x1c\0\4", "is a 7-Zip archive. Unpack"),
    "t.xlsx": (zipped("xl/workbook.xml"), "is a workbook, not text. Save or export"),
    "cut.zip": (zipped("t.csv")[:40], "is cut short"),
    "new.dta": (b"<stata_dta><header>", "is a Stata data file, not text. Export it as CSV"),
    "old.dta": (bytes([114, 2, 1, 0, 3, 0]), "is a Stata data file"),
    "t.sav": (b"$FL2@(#) IBM SPSS", "is an SPSS data file, not text. Export it as CSV"),
    "t.xpt": (b"HEADER RECORD*******LIBRARY", "is a SAS data file"),
    "t.rds": (gzip.compress(b"X\n\0\0\0\3"), "is an R data file"),
    "t.parquet": (b"PAR1\x15\x04", "is a Parquet file"),
}


@pytest.mark.parametrize("file_name", FILES)
def test_a_file_that_is_not_text_is_named_with_the_way_to_csv(file_name):
    content, message = FILES[file_name]
    with pytest.raises(InputError, match=message):
        refuse_other_formats(content, file_name)


@pytest.mark.parametrize("first_name", ["PK", "BZh9", "PAR1", "RDX2", "X", "SQLite", "Rar!"])
def test_a_header_that_starts_like_a_signature_is_text(cli, write, first_name):
    assert cli(write(f"{first_name}\nx\n"), "-k", 1, "--json").json["columns"] == [first_name]
