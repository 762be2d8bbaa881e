"""Choose the command, and turn whatever stops it into a message and an exit status."""

import gc
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from refkmodes.cli.present import progress
from refkmodes.cli.present.terminal import prepare_streams, print_messages
from refkmodes.errors import InputError

COMMANDS = ("explain", "predict", "verify", "conform", "reproduce")
_ALLOCATIONS_BETWEEN_COLLECTIONS = 200_000


def main(argv: Sequence[str] | None = None) -> int:
    """0 for success, 1 for a failed check, 2 for bad input or usage."""
    arguments = list(sys.argv[1:] if argv is None else argv)
    command = arguments.pop(0) if arguments and arguments[0] in COMMANDS else "cluster"
    # Tables are many small lists and no cycles, which the collector would search again and again.
    thresholds = gc.get_threshold()
    gc.set_threshold(_ALLOCATIONS_BETWEEN_COLLECTIONS)
    try:
        if sys.stdout is None:
            raise InputError("Standard output is closed, so the result would be lost.")
        prepare_streams()
        # Only the chosen command's module is loaded, which keeps the start short.
        with progress.show_on_terminal():
            status: int = import_module(f"refkmodes.cli.commands.{command}").run(arguments)
        sys.stdout.flush()
    except InputError as error:
        print_messages("error", str(error))
        return 2
    except MemoryError as error:
        error.__traceback__ = None  # its frames hold the table, and the message needs room too
        print_messages("error", "Out of memory. Use fewer rows or columns, or a smaller k.")
        return 2
    except KeyboardInterrupt:
        return 130
    except OSError as error:
        # Python flushes once more at exit, which must not fail again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            return 141
        print_messages("error", f"{error.filename or 'Standard output'}: {error.strerror}.")
        return 2
    finally:
        gc.set_threshold(*thresholds)
    return status
