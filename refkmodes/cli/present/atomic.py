"""Write a file whole or not at all."""

import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO

from refkmodes.errors import InputError


def check_writable(path: str) -> None:
    """Only trying tells, given mounts and access lists. It leaves nothing behind."""
    with _draft_for(path):
        pass


@contextmanager
def replacing(path: str) -> Iterator[BinaryIO]:
    """Write beside the target, then rename. A link is followed, and permissions are kept."""
    with _draft_for(path) as file:
        yield file
        file.flush()
        os.fsync(file.fileno())
        file.close()
        os.replace(file.name, os.path.realpath(path))


def write_atomically(path: str, content: bytes) -> None:
    with replacing(path) as file:
        file.write(content)


@contextmanager
def _draft_for(path: str) -> Iterator[BinaryIO]:
    target = os.path.realpath(path)
    draft = os.path.join(os.path.dirname(target), f".refkmodes-{os.urandom(6).hex()}.part")
    try:
        with open(draft, "xb") as file:
            with suppress(FileNotFoundError):
                mode = stat.S_IMODE(os.stat(target).st_mode)
                # A rename would replace it all the same, and the administrator may write anything.
                if not (mode & 0o222 and os.access(target, os.W_OK)):
                    raise InputError(f"Cannot write {path}: it is read-only. Name another file.")
                os.chmod(draft, mode)
            yield file
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None
    finally:
        with suppress(OSError):
            os.remove(draft)
