"""Once a command has run for a while, a terminal shows where it has got to, on one line."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

PATIENCE = 1.0  # seconds before anything is shown
_REFRESH = 0.2  # seconds
_ROOM = 70  # columns; a line that wraps could not be wiped


class _Line:
    """A thread draws it, so that the seconds count on through work that reports nothing."""

    def __init__(self) -> None:
        import threading  # here, since output to a file or a pipe has no use for it

        self.status = "working"
        self._began, self._shown = time.monotonic(), 0
        self._lock, self._stopped = threading.Lock(), threading.Event()
        self._thread = threading.Thread(target=self._draw, daemon=True)
        self._thread.start()

    def interject(self, text: str) -> None:
        with self._lock:
            _write(f"\r{' ' * self._shown}\r{text}" if self._shown else text)
            self._shown = 0

    def stop(self) -> None:
        self._stopped.set()
        self._thread.join()
        self.interject("")

    def _draw(self) -> None:
        wait = PATIENCE
        while not self._stopped.wait(wait):
            text, wait = f"{time.monotonic() - self._began:.0f} s: {self.status}"[:_ROOM], _REFRESH
            with self._lock:
                _write("\r" + text.ljust(self._shown))
                self._shown = len(text)


_line: _Line | None = None


@contextmanager
def showing() -> Iterator[None]:
    global _line
    _line = _Line() if sys.stderr is not None and sys.stderr.isatty() else None
    try:
        yield
    finally:
        stop()


def report(status: str) -> None:
    """In our own words only, since they are not escaped."""
    if _line is not None:
        _line.status = status


def interject(text: str) -> None:
    """Write to standard error, above the line."""
    (_write if _line is None else _line.interject)(text)


def stop() -> None:
    global _line
    if _line is not None:
        _line.stop()
    _line = None


def _write(text: str) -> None:
    """If standard error is closed the text is dropped, where `print` would put it in the result."""
    if sys.stderr is not None:
        with suppress(OSError, ValueError):
            sys.stderr.write(text)
            sys.stderr.flush()
