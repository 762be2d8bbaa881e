import pytest

from refkmodes import InputError
from refkmodes.cli.detect import source


def test_what_is_no_readable_file_is_refused(tmp_path, write, monkeypatch):
    monkeypatch.setattr(source, "MAX_FILE_BYTES", 2**20)
    for path, message in [
        (tmp_path, "is a folder"),
        (tmp_path / "absent.csv", "No such file"),
        (write(b"a\n" * 2**20), "larger than the limit of 1 MB"),
    ]:
        with pytest.raises(InputError, match=message):
            source.read_bytes(str(path))
