"""Choose the command, run it, and turn whatever stops it into a message and an exit status."""

import atexit
import gc
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module

from refkmodes.cli.present import progress
from refkmodes.cli.present.terminal import prepare_streams, print_messages
from refkmodes.errors import InputError

COMMANDS = ("explain", "predict", "verify", "conform", "reproduce")
_DEFAULT_COMMAND = "cluster"  # it has no word of its own on the command line

_STATUS_ERROR = 2
_STATUS_INTERRUPTED = 130  # what a shell reports after SIGINT
_STATUS_BROKEN_PIPE = 141  # what a shell reports after SIGPIPE

_ALLOCATIONS_BETWEEN_COLLECTIONS = 200_000


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line, and return the exit status.

    That is 0 for success, 1 for a failed check, 2 for an error, and the shell's usual status after
    Ctrl-C or a closed pipe. `argv` is the words after the program's name, by default `sys.argv`'s.
    """
    if argv is None:  # run as a program, and not called by other Python code
        argv = sys.argv[1:]
        # Skip the garbage collection at exit, which takes a twentieth of a short run.
        atexit.register(gc.freeze)
    try:
        return _run_command(argv)
    except InputError as error:
        print_messages("error", str(error))
        return _STATUS_ERROR
    except MemoryError as error:
        error.__traceback__ = None  # its frames hold the table, and the message needs memory too
        print_messages("error", "Out of memory. Use fewer rows or columns, or a smaller k.")
        return _STATUS_ERROR
    except KeyboardInterrupt:
        return _STATUS_INTERRUPTED
    except BrokenPipeError:
        _discard_unwritten_output()
        return _STATUS_BROKEN_PIPE
    except OSError as error:  # such as a full disk; a failed print has no file name
        _discard_unwritten_output()
        print_messages("error", f"{error.filename or 'Standard output'}: {error.strerror}.")
        return _STATUS_ERROR


def _run_command(argv: Sequence[str]) -> int:
    """Run the command that the first word names, or else `cluster`, and return its exit status."""
    if sys.stdout is None:
        raise InputError("Standard output is closed, so the result would be lost.")
    prepare_streams()
    command = _DEFAULT_COMMAND
    if argv and argv[0] in COMMANDS:
        command, *argv = argv
    with _collect_garbage_rarely(), progress.show_on_terminal():
        # Importing only the chosen command keeps the start-up short.
        module = import_module(f"refkmodes.cli.commands.{command}")
        status: int = module.run(list(argv))
    sys.stdout.flush()
    return status


@contextmanager
def _collect_garbage_rarely() -> Iterator[None]:
    """Make the cyclic garbage collector run rarely during the `with` block.

    A table is many small lists without cycles, which it would search again and again in vain.
    """
    thresholds = gc.get_threshold()
    gc.set_threshold(_ALLOCATIONS_BETWEEN_COLLECTIONS)
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)


def _discard_unwritten_output() -> None:
    """Point standard output at the null device, so that Python's flush at exit cannot fail too."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
