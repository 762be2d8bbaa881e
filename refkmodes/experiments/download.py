"""Fetch one of UCI's files. The only code in the package that touches the network."""

import time
from http.client import HTTPException, IncompleteRead
from urllib.request import urlopen

from refkmodes.errors import InputError
from refkmodes.experiments.datasets import MAX_BYTES, DataSet, check_digest

UCI = "https://archive.ics.uci.edu/ml/machine-learning-databases/"
TIMEOUT = 30.0  # seconds, for silence and for a whole file alike


def download(data_set: DataSet) -> bytes:
    """Download the data set's file from UCI, check its digest, and return its bytes."""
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
    return content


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
