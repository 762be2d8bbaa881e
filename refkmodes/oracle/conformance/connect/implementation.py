"""What the runner needs from an implementation, and the ways in which a reply can fail to come."""

from typing import Protocol

from refkmodes.oracle.cases.case import Message


class NoReplyError(Exception):
    """The implementation gave no usable reply. The message says what happened instead."""


class CrashError(NoReplyError):
    """Its process ended. The request is worth shrinking."""


class LateReplyError(NoReplyError):
    """It did not reply in time, which proves nothing about its correctness."""


class StrayOutputError(NoReplyError):
    """It wrote something other than one reply, so later replies cannot be matched to requests."""


class Implementation(Protocol):
    """A connection to the function, estimator or program under test."""

    def ask(self, request: Message, work: int) -> Message:
        """Return the reply to a request, or raise NoReplyError.

        `work` is roughly the number of cells to compare. The time limit grows with it.
        """

    def finish(self) -> None:
        """Stop the implementation, so that the next request starts it afresh.

        Raises StrayOutputError if it wrote more replies than there were requests.
        """
