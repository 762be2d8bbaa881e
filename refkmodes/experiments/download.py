"""Fetch a data set's file from the UCI Machine Learning Repository. This is the only code in the
package that uses the network.
"""

import time
from http.client import HTTPException, IncompleteRead
from urllib.request import urlopen

from refkmodes.errors import InputError
from refkmodes.experiments.datasets import MAX_FILE_BYTES, DataSet, check_digest

UCI_URL = "https://archive.ics.uci.edu/ml/machine-learning-databases/"
TIMEOUT_SECONDS = 30.0  # both for a silent server and for the whole of one file
_CHUNK_BYTES = 2**16


def download(data_set: DataSet) -> bytes:
    """Download the data set's file from UCI, check its digest, and return its bytes.

    Raises InputError if the download fails, or if the digest shows a different file.
    """
    url = UCI_URL + data_set.url_path
    try:
        content = _fetch(url, expected_bytes=data_set.file_bytes)
    except IncompleteRead:
        raise InputError(f"The download of {url} was cut off. Try again.") from None
    except (OSError, HTTPException) as error:
        reason = getattr(error, "reason", None) or error  # urllib's errors have a shorter `reason`.
        raise InputError(
            f"Cannot download {url}: {reason}. Try again, "
            "or fetch UCI's files another way and name their folder with --data DIR."
        ) from None
    check_digest(data_set, content, origin=url)
    return content


def _fetch(url: str, expected_bytes: int) -> bytes:
    """Return the body at `url`. Reading stops early once more than MAX_FILE_BYTES have arrived.

    Raises:
        TimeoutError: If the whole download takes longer than TIMEOUT_SECONDS.
        IncompleteRead: If the body is shorter than its Content-Length. Without that header, if
            the body is shorter than `expected_bytes`.
    """
    deadline = time.monotonic() + TIMEOUT_SECONDS
    content = b""
    with urlopen(url, timeout=TIMEOUT_SECONDS) as response:
        announced_length = response.headers.get("Content-Length", "")
        while chunk := bytes(response.read1(_CHUNK_BYTES)):
            content += chunk
            if len(content) > MAX_FILE_BYTES:
                return content  # not the wanted file, as the caller's digest check will show
            if time.monotonic() > deadline:
                raise TimeoutError("timed out")
    full_length = int(announced_length) if announced_length.isdecimal() else expected_bytes
    if len(content) < full_length:
        raise IncompleteRead(content)
    return content
