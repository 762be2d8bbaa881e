"""Write a file whole or not at all."""

import os
import stat
from contextlib import suppress

from refkmodes.errors import InputError


def write_atomically(path: str, content: bytes) -> None:
    """Write beside the target, then rename. A link is followed, and permissions are kept."""
    target = os.path.realpath(path)
    draft = os.path.join(os.path.dirname(target), f".refkmodes-{os.urandom(6).hex()}.part")
    try:
        with open(draft, "xb") as file:
            with suppress(FileNotFoundError):
                os.chmod(draft, stat.S_IMODE(os.stat(target).st_mode))
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, target)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None
    finally:
        with suppress(OSError):
            os.remove(draft)
