"""Tell the user on standard error what a slow command is doing.

The command calls `report` with its current status, which is cheap and prints nothing. A background
thread prints the latest status, so the seconds count on during work that reports nothing.
A terminal gets one line that is redrawn in place and erased at the end. A file or a pipe gets
nothing, unless the command calls `log_when_not_a_terminal`.
"""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

SECONDS_BEFORE_FIRST_DRAW = 1.0  # a quick command shows no progress at all
SECONDS_BETWEEN_DRAWS = 0.2
SECONDS_BETWEEN_LOG_LINES = 5.0  # often enough to show life, and rarely enough not to flood a log
_MAX_DRAWN_WIDTH = 70  # a line that wraps on the terminal could not be erased


class _ProgressDisplay:
    """A background thread that prints `status` to standard error at intervals.

    With `in_place`, each status overwrites the one before it. Otherwise each gets a line.
    """

    def __init__(self, *, in_place: bool) -> None:
        """Prepare the thread, which prints nothing until `start` is called."""
        import threading  # imported here, since most runs into a file or a pipe never need it

        self.status = "working"
        self._start_time = time.monotonic()
        self._drawn_width = 0  # of the status that is on the terminal's last line
        self._write_lock = threading.Lock()
        self._stopped = threading.Event()
        print_until_stopped = self._redraw_until_stopped if in_place else self._log_until_stopped
        self._thread = threading.Thread(target=print_until_stopped, daemon=True)

    def start(self) -> None:
        self._thread.start()

    def write_message(self, text: str) -> None:
        """Erase any status that is drawn on the terminal, and write `text` in its place."""
        with self._write_lock:
            if self._drawn_width > 0:
                _write_to_stderr("\r" + " " * self._drawn_width + "\r")
                self._drawn_width = 0
            _write_to_stderr(text)

    def stop(self) -> None:
        """End the thread and erase any status that is drawn on the terminal."""
        self._stopped.set()
        self._thread.join()
        self.write_message("")

    def _redraw_until_stopped(self) -> None:
        """Overwrite the terminal's last line with the status at intervals, until `stop`."""
        delay = SECONDS_BEFORE_FIRST_DRAW
        while not self._stopped.wait(delay):
            line = self._format_status()[:_MAX_DRAWN_WIDTH]
            with self._write_lock:
                _write_to_stderr("\r" + line.ljust(self._drawn_width))  # covers a longer status
                self._drawn_width = len(line)
            delay = SECONDS_BETWEEN_DRAWS

    def _log_until_stopped(self) -> None:
        while not self._stopped.wait(SECONDS_BETWEEN_LOG_LINES):
            self.write_message(f"progress: {self._format_status()}\n")

    def _format_status(self) -> str:
        elapsed_seconds = time.monotonic() - self._start_time
        return f"{elapsed_seconds:.0f} s: {self.status}"


_display: _ProgressDisplay | None = None  # None while no progress is being shown


@contextmanager
def show_on_terminal() -> Iterator[None]:
    """Show progress during a `with` block, if standard error is a terminal.

    When the block ends, any progress stops, including a log that was started inside the block.
    """
    if sys.stderr is not None and sys.stderr.isatty():
        _start(in_place=True)
    try:
        yield
    finally:
        stop()


def log_when_not_a_terminal() -> None:
    """Start logging the status every few seconds, unless a terminal already shows it.

    A command that may run for minutes in a build log calls this before its work. Every command
    runs inside `show_on_terminal`, so on a terminal there is a display by then.
    """
    if _display is None:
        _start(in_place=False)


def report(status: str) -> None:
    """Set the status to show. It is not escaped, so it must not hold any of the user's text."""
    if _display is not None:
        _display.status = status


def write_message(text: str) -> None:
    """Write `text` to standard error without mixing it into the progress line."""
    if _display is None:
        _write_to_stderr(text)
    else:
        _display.write_message(text)


def _start(*, in_place: bool) -> None:
    """Start showing progress: on one line that is redrawn if `in_place`, and otherwise as a log."""
    global _display
    display = _ProgressDisplay(in_place=in_place)
    display.start()
    _display = display


def stop() -> None:
    """Stop showing progress, if any is being shown, and erase it from the terminal."""
    global _display
    if _display is not None:
        _display.stop()
    _display = None


def _write_to_stderr(text: str) -> None:
    """Write `text` to standard error, or drop it if standard error is closed.

    `print` is no use here: without standard error it writes to standard output, into the result.
    """
    if sys.stderr is not None:
        with suppress(OSError, ValueError):
            sys.stderr.write(text)
            sys.stderr.flush()
