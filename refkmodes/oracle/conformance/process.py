"""PROTOCOL: an implementation in a child process, which may crash, hang or babble."""

import json
import os
import signal
import subprocess
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from threading import TIMEOUT_MAX, Thread
from typing import IO, cast

from refkmodes.errors import InputError, short_repr
from refkmodes.oracle.cases.case import Message, compact_json
from refkmodes.oracle.conformance.asking import Breakdown, Crash, TimedOut

MAX_LINE = 16 * 2**20  # bytes of one reply
_LINE_PER_BYTE = 64  # and this many more for each byte of the request, since steps repeat labels
TIMEOUT = 15.0  # seconds for a small reply, with room for a just-in-time compiler
_WORK_PER_TIMEOUT = 15_000_000  # by default a microsecond a cell, some twenty times plain Python
_GRACE = 1.0  # seconds to exit, once its input is closed
_STDERR_KEPT = 600  # bytes, enough for the end of a traceback


class Process:
    """Starts the command at the first request. Call `kill` when done, whatever happened."""

    def __init__(self, command: Sequence[str], timeout: float = TIMEOUT) -> None:
        self._command = command
        self._timeout = timeout
        self._child: _Child | None = None

    def ask(self, request: Message, work: int) -> Message:
        child = self._child = self._child or _Child(self._command)
        sent = compact_json(request).encode() + b"\n"
        seconds = min(self._timeout * (1 + work / _WORK_PER_TIMEOUT), TIMEOUT_MAX)
        longest = MAX_LINE + _LINE_PER_BYTE * len(sent)
        try:
            return _reply(child, child.exchange(sent, seconds, longest), seconds, longest)
        except Breakdown:
            self.kill()
            raise

    def finish(self) -> None:
        rest = b"" if self._child is None else self._child.rest()
        self.kill()
        if rest.strip():
            raise Breakdown(f"stray output: more lines than requests, such as {_quoted(rest)}")

    def kill(self) -> None:
        if self._child is not None:
            self._child.kill()
            self._child = None


def _reply(child: "_Child", line: bytes | None, seconds: float, longest: int) -> Message:
    if line is None:
        raise TimedOut(
            f"no reply within {round(seconds, 1):g} s. That proves no fault. End each reply "
            "with a newline and flush it, or allow more time with --timeout."
        )
    if not line:
        raise Crash(child.obituary())
    if len(line) > longest:
        raise Breakdown(f"a line of output ran past {longest // 2**20} MiB without ending")
    try:
        reply = json.loads(line)
    except (ValueError, RecursionError):
        reply = None
    if reply is None and not line.endswith(b"\n"):  # it ended in the middle of its reply
        raise Crash(child.obituary())
    if not isinstance(reply, dict):
        raise Breakdown(
            f"stray output: {_quoted(line)} is not a JSON object. Send logs to standard error."
        )
    return reply


class _Child:
    """One life of the command. Its pipes are used in threads, so that every wait has an end."""

    def __init__(self, command: Sequence[str]) -> None:
        pipe = subprocess.PIPE
        try:
            # A session of its own lets `kill` reach whatever the command starts.
            self._process = subprocess.Popen(
                command, stdin=pipe, stdout=pipe, stderr=pipe, start_new_session=True
            )
        except OSError as error:
            raise InputError(f"Cannot start {command[0]!r}: {error.strerror}.") from None
        self._stdin = cast(IO[bytes], self._process.stdin)
        self._stdout = cast(IO[bytes], self._process.stdout)
        self._stderr = cast(IO[bytes], self._process.stderr)
        self._complaint = b""
        self._listener = _started(self._listen)
        self._talker = self._listener

    def exchange(self, line: bytes, timeout: float, longest: int) -> bytes | None:
        """The next line of output: empty at its end, and None if time runs out."""

        def send() -> None:
            self._stdin.write(line)
            self._stdin.flush()

        return self._read_after(send, timeout, longest)

    def rest(self) -> bytes:
        return self._read_after(self._stdin.close, _GRACE, MAX_LINE) or b""

    def obituary(self) -> str:
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(_GRACE)
        status = self._process.returncode
        self.kill()
        if status is None:
            end = "closed its output"
        else:
            end = f"died of signal {-status}" if status < 0 else f"exited with status {status}"
        lines = self._complaint.decode(errors="replace").strip().splitlines()[-4:]
        return "\n    ".join([f"the command {end} without a reply", *lines])

    def kill(self) -> None:
        with suppress(ProcessLookupError, PermissionError):
            if sys.platform == "win32":
                _end_tree_on_windows(self._process)
            else:
                os.killpg(self._process.pid, signal.SIGKILL)
        self._process.wait()
        for thread in (self._talker, self._listener):
            thread.join(_GRACE)
        # Closing a pipe would wait for a thread that is still reading it.
        if not (self._talker.is_alive() or self._listener.is_alive()):
            for stream in (self._stdin, self._stdout, self._stderr):
                with suppress(OSError):
                    stream.close()

    def _read_after(self, action: Callable[[], None], timeout: float, longest: int) -> bytes | None:
        lines = []

        def talk() -> None:
            with suppress(OSError):  # it has stopped reading, and its output will tell why
                action()
            lines.append(self._stdout.readline(longest + 1))

        self._talker = _started(talk)
        self._talker.join(timeout)
        return lines[0] if lines else None

    def _listen(self) -> None:
        while chunk := os.read(self._stderr.fileno(), 2**16):
            self._complaint = (self._complaint + chunk)[-_STDERR_KEPT:]


def _end_tree_on_windows(process: "subprocess.Popen[bytes]") -> None:
    """There `kill` ends one process, and `taskkill /T` also those that it started."""
    if process.poll() is None:  # afterwards its number may be another program's
        with suppress(OSError):
            subprocess.run(["taskkill", "/F", "/T", "/PID", str(process.pid)], capture_output=True)
        process.kill()


def _started(work: Callable[[], None]) -> Thread:
    thread = Thread(target=work, daemon=True)
    thread.start()
    return thread


def _quoted(line: bytes) -> str:
    return short_repr(line[:1000].decode(errors="replace").rstrip("\r\n"))
