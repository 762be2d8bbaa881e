"""Write a file completely or not at all, so that a failure never destroys its old content."""

import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO

from refkmodes.errors import InputError

_WRITE_BITS = stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH


def check_writable(path: str) -> None:
    """Raise InputError if `path` cannot be written.

    Permission bits do not show read-only mounts or access lists, so this creates a temporary
    file beside the target and removes it again.
    """
    with _temporary_file_beside(path):
        pass


@contextmanager
def open_for_replacing(path: str) -> Iterator[BinaryIO]:
    """Open a temporary file for a `with` block, and move it over `path` when the block ends.

    If anything fails, `path` stays as it was and the temporary file is removed. A symbolic link is
    followed, and an existing file keeps its permissions.
    """
    with _temporary_file_beside(path) as file:
        yield file
        file.flush()
        os.fsync(file.fileno())
        file.close()
        os.replace(file.name, os.path.realpath(path))


def write_atomically(path: str, content: bytes) -> None:
    """Write `content` to `path`. If that fails, raise InputError and leave `path` as it was."""
    with open_for_replacing(path) as file:
        file.write(content)


@contextmanager
def _temporary_file_beside(path: str) -> Iterator[BinaryIO]:
    """Open a new file for a `with` block, in the folder of `path` and with its permissions.

    The file is removed afterwards, unless the block has closed it and moved it over `path`. Raises
    InputError if `path` is read-only, and in place of any OSError, including one from the block.
    """
    folder = os.path.dirname(os.path.realpath(path))
    temporary_path = os.path.join(folder, f".refkmodes-{os.urandom(6).hex()}.part")
    try:
        with open(temporary_path, "xb") as file:
            with suppress(FileNotFoundError):  # `path` need not exist yet
                os.chmod(temporary_path, _read_permissions_of_writable_file(path))
            yield file
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None
    finally:
        with suppress(OSError):
            os.remove(temporary_path)


def _read_permissions_of_writable_file(path: str) -> int:
    """Return the permission bits of an existing file, or raise InputError if it is read-only."""
    permissions = stat.S_IMODE(os.stat(path).st_mode)
    # `os.access` alone is not enough, since it lets an administrator write anything.
    if not (permissions & _WRITE_BITS) or not os.access(path, os.W_OK):
        raise InputError(f"Cannot write {path}: it is read-only. Name another file.")
    return permissions
