"""Fetch one of UCI's files. The only code in the package that touches the network."""

import time
from contextlib import suppress
from http.client import HTTPException, IncompleteRead
from pathlib import Path
from urllib.request import urlopen

from refkmodes.atomic import write_atomically
from refkmodes.errors import InputError
from refkmodes.experiments.datasets import MAX_BYTES, DataSet, check_digest, load

UCI = "https://archive.ics.uci.edu/ml/machine-learning-databases/"
TIMEOUT = 30.0  # seconds, for silence and for a whole file alike


def download(data_set: DataSet, folder: Path) -> bool:
    """Put the file into the folder, whole or not at all. False if a good copy was there."""
    with suppress(InputError):
        load(data_set, folder)
        return False
    url = UCI + data_set.address
    try:
        content = _fetch(url, data_set.size)
    except IncompleteRead:
        raise InputError(f"The download of {url} was cut off. Try again.") from None
    except (OSError, HTTPException) as error:
        raise InputError(
            f"Cannot download {url}: {getattr(error, 'reason', None) or error}. Try again, "
            "or fetch UCI's files another way and name their folder with --data DIR."
        ) from None
    check_digest(data_set, content, url)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot make the folder {folder}: {error.strerror}.") from None
    write_atomically(str(folder / data_set.file_name), content)
    return True


def _fetch(url: str, size: int) -> bytes:
    deadline = time.monotonic() + TIMEOUT
    content = b""
    with urlopen(url, timeout=TIMEOUT) as response:
        while len(content) <= MAX_BYTES and (chunk := response.read1(2**16)):
            content += chunk
            if time.monotonic() > deadline:
                raise TimeoutError("timed out")
        # Without a stated length, a lost connection looks like the end of the file.
        stated = response.headers.get("Content-Length", "")
        if len(content) < min(int(stated) if stated.isdecimal() else size, MAX_BYTES):
            raise IncompleteRead(content)
    return content
