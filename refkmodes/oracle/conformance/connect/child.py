"""A child process whose pipes are used from threads, so that every wait has a time limit."""

import os
import signal
import subprocess
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from threading import Thread
from typing import IO, cast

from refkmodes.errors import InputError

# How long a program may take to exit once its input is closed or its output has ended.
_EXIT_SECONDS = 1.0
# How much of its standard error is kept and shown: enough for the end of a traceback.
_KEPT_STDERR_BYTES = 600
_SHOWN_STDERR_LINES = 4
_PIPE_BUFFER_BYTES = 2**16


class Child:
    """One run of a command, from its start until `kill`."""

    def __init__(self, command: Sequence[str]) -> None:
        """Start the command, or raise InputError if it cannot be started."""
        try:
            self._process = subprocess.Popen(
                command,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                start_new_session=True,  # so that `kill` also reaches what the command starts
            )
        except OSError as error:
            raise InputError(f"Cannot start {command[0]!r}: {error.strerror}.") from None
        self._stdin = cast(IO[bytes], self._process.stdin)
        self._stdout = cast(IO[bytes], self._process.stdout)
        self._stderr = cast(IO[bytes], self._process.stderr)
        self._stderr_tail = b""
        self._threads = {"stderr": _start_thread(self._drain_stderr)}

    def exchange(self, line: bytes, seconds: float, max_bytes: int) -> bytes | None:
        """Write `line`, which must end in a newline, and return the next line of output.

        The result is None if `seconds` pass first, and b"" at the end of the output. A line longer
        than `max_bytes` is cut to `max_bytes + 1`, so the caller can tell that it was too long.
        """

        def write_line() -> None:
            self._stdin.write(line)
            self._stdin.flush()

        return self._read_line_after(write_line, seconds, max_bytes)

    def close_input_and_read(self, max_bytes: int) -> bytes:
        """Close the program's input, and return any line that it still writes."""
        return self._read_line_after(self._stdin.close, _EXIT_SECONDS, max_bytes) or b""

    def describe_exit(self) -> str:
        """Say how the program ended without a reply, with the last lines of its standard error."""
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(_EXIT_SECONDS)
        status = self._process.returncode
        self.kill()  # This also waits until all of its standard error has been read.
        if status is None:
            ending = "closed its output"
        elif status < 0:
            ending = f"died of signal {-status} ({signal.strsignal(-status)})"
        else:
            ending = f"exited with status {status}"
        stderr_lines = self._stderr_tail.decode(errors="replace").strip().splitlines()
        last_lines = stderr_lines[-_SHOWN_STDERR_LINES:]
        return "\n    ".join([f"the command {ending} without a reply", *last_lines])

    def kill(self) -> None:
        """End the program and every process that it started, and close the pipes."""
        with suppress(ProcessLookupError, PermissionError):
            if sys.platform == "win32":
                kill_tree_on_windows(self._process)
            else:
                os.killpg(self._process.pid, signal.SIGKILL)
        self._process.wait()
        for thread in self._threads.values():
            thread.join(_EXIT_SECONDS)
        # Closing a pipe that a thread is still reading would block, so such pipes stay open.
        if any(thread.is_alive() for thread in self._threads.values()):
            return
        for pipe in (self._stdin, self._stdout, self._stderr):
            with suppress(OSError):
                pipe.close()

    def _read_line_after(
        self, write_or_close_stdin: Callable[[], None], seconds: float, max_bytes: int
    ) -> bytes | None:
        """Call `write_or_close_stdin`, and return the program's next line of output.

        The call and the read can block, so they run in a thread and share the `seconds`. The result
        is None if the time runs out, and a long line is cut after `max_bytes + 1` bytes.
        """
        line = None

        def write_and_read() -> None:
            nonlocal line
            # If the program has stopped reading, its output or its exit status will tell why.
            with suppress(OSError):
                write_or_close_stdin()
            line = self._stdout.readline(max_bytes + 1)

        self._threads["stdout"] = _start_thread(write_and_read)  # It is kept for `kill` to join.
        self._threads["stdout"].join(seconds)
        return line

    def _drain_stderr(self) -> None:
        """Read standard error to its end, since a full pipe would block the program."""
        while chunk := os.read(self._stderr.fileno(), _PIPE_BUFFER_BYTES):
            self._stderr_tail = (self._stderr_tail + chunk)[-_KEPT_STDERR_BYTES:]


def kill_tree_on_windows(process: "subprocess.Popen[bytes]") -> None:
    """End a Windows process and its descendants. `process.kill` alone would spare them."""
    if process.poll() is not None:
        return  # It has exited, so its id may belong to another program by now.
    with suppress(OSError):
        subprocess.run(["taskkill", "/F", "/T", "/PID", str(process.pid)], capture_output=True)
    process.kill()


def _start_thread(target: Callable[[], None]) -> Thread:
    thread = Thread(target=target, daemon=True)
    thread.start()
    return thread
