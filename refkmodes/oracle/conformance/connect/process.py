"""A program in any language as an implementation: one JSON request a line, one reply a line.

The program may crash, hang or write anything at all. Each of these becomes a NoReplyError.
"""

import json
from collections.abc import Sequence
from threading import TIMEOUT_MAX

from refkmodes.errors import short_repr
from refkmodes.oracle.cases.case import Message, compact_json
from refkmodes.oracle.conformance.connect.child import Child
from refkmodes.oracle.conformance.connect.implementation import (
    CrashError,
    LateReplyError,
    NoReplyError,
    StrayOutputError,
)

# The default seconds for a small reply. It leaves room for a just-in-time compiler to start.
DEFAULT_TIMEOUT = 15.0
# A request gets the time-out once more for each this many cells to compare. By default that is a
# microsecond a cell, some twenty times what plain Python needs.
_WORK_PER_TIMEOUT = 15_000_000

_MEBIBYTE = 2**20
# The limit on a reply keeps endless output from filling the memory. It grows with the request,
# because a reply with steps holds the labels many times.
_MAX_REPLY_BYTES = 16 * _MEBIBYTE
_REPLY_BYTES_PER_REQUEST_BYTE = 64
# Enough of a stray line to quote its start, without decoding megabytes.
_MAX_QUOTED_BYTES = 1000


class Process:
    """Runs a command, from the first request on. Call `kill` when done, whatever happened."""

    def __init__(self, command: Sequence[str], timeout: float = DEFAULT_TIMEOUT) -> None:
        self._command = command
        self._timeout = timeout
        self._child: Child | None = None

    def ask(self, request: Message, work: int) -> Message:
        """Send a request, starting the program if need be, and return its reply.

        `work` is roughly the number of cells to compare, and the time limit grows with it. If no
        usable reply comes, kill the program and raise NoReplyError.
        """
        if self._child is None:
            self._child = Child(self._command)
        seconds = min(self._timeout * (1 + work / _WORK_PER_TIMEOUT), TIMEOUT_MAX)
        try:
            return _get_reply(self._child, request, seconds)
        except NoReplyError:
            self.kill()
            raise

    def finish(self) -> None:
        """End the program. Raise StrayOutputError if it wrote a line that nobody asked for."""
        if self._child is None:
            return
        spare_line = self._child.close_input_and_read(_MAX_REPLY_BYTES)
        self.kill()
        if spare_line.strip():
            raise StrayOutputError(
                f"stray output: more lines than requests, such as {_quote(spare_line)}"
            )

    def kill(self) -> None:
        """End the program at once, together with any processes that it started."""
        if self._child is not None:
            self._child.kill()
            self._child = None


def _get_reply(child: Child, request: Message, seconds: float) -> Message:
    """Send a request to the child process, and return the reply that comes within `seconds`.

    Raises LateReplyError, CrashError, or StrayOutputError for anything but one JSON object.
    """
    request_line = compact_json(request).encode() + b"\n"
    max_bytes = _MAX_REPLY_BYTES + _REPLY_BYTES_PER_REQUEST_BYTE * len(request_line)
    line = child.exchange(request_line, seconds, max_bytes)  # None if the time runs out
    if line is None:
        raise LateReplyError(f"no reply within {round(seconds, 1):g} s")
    if len(line) > max_bytes:
        raise StrayOutputError(
            f"a line of output ran past {max_bytes // _MEBIBYTE} MiB without ending"
        )
    try:
        reply = json.loads(line)
    except (ValueError, RecursionError):
        reply = None
    if isinstance(reply, dict):
        return reply
    # A line lacks its newline only if the output has ended, before or in the middle of a reply.
    if reply is None and not line.endswith(b"\n"):
        raise CrashError(child.describe_exit())
    raise StrayOutputError(
        f"stray output: {_quote(line)} is not a JSON object. Send logs to standard error."
    )


def _quote(line: bytes) -> str:
    return short_repr(line[:_MAX_QUOTED_BYTES].decode(errors="replace").rstrip("\r\n"))
