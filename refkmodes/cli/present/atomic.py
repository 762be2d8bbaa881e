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
    """Yield a temporary file, which replaces the file at `path` if the block ends without error.

    A symbolic link is followed, and an existing file keeps its permissions.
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
    """Yield a new file in the folder of `path`, and remove it afterwards if it is still there.

    If `path` exists, the new file gets its permissions. Raises InputError if `path` is read-only,
    and in place of any OSError, including one from the caller's `with` block.
    """
    folder = os.path.dirname(os.path.realpath(path))
    temporary_path = os.path.join(folder, f".refkmodes-{os.urandom(6).hex()}.part")
    try:
        with open(temporary_path, "xb") as file:
            with suppress(FileNotFoundError):  # `path` need not exist yet
                permissions = stat.S_IMODE(os.stat(path).st_mode)
                # `os.access` alone is not enough, since it lets an administrator write anything.
                if not (permissions & _WRITE_BITS) or not os.access(path, os.W_OK):
                    raise InputError(f"Cannot write {path}: it is read-only. Name another file.")
                os.chmod(temporary_path, permissions)
            yield file
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None
    finally:
        with suppress(OSError):
            os.remove(temporary_path)
