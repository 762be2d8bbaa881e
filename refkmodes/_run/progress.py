"""How a run reports its progress: it passes one line of status at a time to a callback."""

from collections.abc import Callable
from typing import TypeAlias

# Receives one line of status, such as "iteration 2, cost 40".
ProgressCallback: TypeAlias = Callable[[str], object]


def ignore_progress(status: str) -> None:
    """Do nothing. This is the progress callback of a silent run."""


def with_prefix(prefix: str, report_progress: ProgressCallback) -> ProgressCallback:
    """Return a callback that passes each status on as "prefix, status"."""
    return lambda status: report_progress(f"{prefix}, {status}")
