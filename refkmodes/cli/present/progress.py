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
        """Start the printing thread. `in_place` redraws one line, instead of adding lines."""
        import threading  # imported here, since most runs into a file or a pipe never need it

        self.status = "working"
        self._in_place = in_place
        self._start_time = time.monotonic()
        self._drawn_width = 0  # of the status that is on the terminal's last line
        self._write_lock = threading.Lock()
        self._stopped = threading.Event()
        self._thread = threading.Thread(target=self._print_until_stopped, daemon=True)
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

    def _print_until_stopped(self) -> None:
        """Wait, print the elapsed time and the status, and repeat until `stop` is called."""
        if self._in_place:
            delay, interval = SECONDS_BEFORE_FIRST_DRAW, SECONDS_BETWEEN_DRAWS
        else:
            delay = interval = SECONDS_BETWEEN_LOG_LINES
        while not self._stopped.wait(delay):
            elapsed_seconds = time.monotonic() - self._start_time
            line = f"{elapsed_seconds:.0f} s: {self.status}"
            if self._in_place:
                line = line[:_MAX_DRAWN_WIDTH]
                with self._write_lock:  # overwrite the last status, and pad to cover a longer one
                    _write_to_stderr("\r" + line.ljust(self._drawn_width))
                    self._drawn_width = len(line)
            else:
                self.write_message(f"progress: {line}\n")
            delay = interval


_display: _ProgressDisplay | None = None  # None while no progress is being shown


@contextmanager
def show_on_terminal() -> Iterator[None]:
    """Show progress during the `with` block, if standard error is a terminal."""
    global _display
    if sys.stderr is not None and sys.stderr.isatty():
        _display = _ProgressDisplay(in_place=True)
    try:
        yield
    finally:
        stop()


def log_when_not_a_terminal() -> None:
    """Start a thread that logs the status every few seconds, unless a terminal shows it.

    A command that may run for minutes in a build log calls this once, before its work.
    """
    global _display
    if _display is None:  # on a terminal, `show_on_terminal` has already started a display
        _display = _ProgressDisplay(in_place=False)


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


def stop() -> None:
    """Stop showing progress, and erase it from the terminal."""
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
