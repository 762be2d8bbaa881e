"""Choose, among all the failures that a run finds, the few that are worth shrinking and reporting.
A failure is *only inexact* if the paper allows the reply, but it differs from our own. Any other
failure is a real violation, which says more about the bug. Two failures are of the same *kind* if
they break the same clause of the spec, and both or neither are only inexact.
"""

from collections.abc import Iterable

from refkmodes.oracle.conformance.results import Failure


class FailureSelection:
    """Keeps one real violation and one inexact reply for each clause."""

    def __init__(self, *, keep_going: bool) -> None:
        """`keep_going` says whether the report will show every clause, and not just one failure."""
        self._keep_going = keep_going
        self._kept: dict[tuple[str, bool], Failure] = {}

    @property
    def has_worse_than_inexact(self) -> bool:
        return any(not failure.is_only_inexact for failure in self.kept)

    @property
    def kept(self) -> list[Failure]:
        """Every failure that is kept, in the order in which their kinds were first met."""
        return list(self._kept.values())

    def would_keep(self, failure: Failure) -> bool:
        """Return whether the failure is the first of its kind, or should replace the one so far.

        A run that keeps going prefers the failure with the smaller input, which shrinks sooner.
        """
        earlier = self._kept.get(_get_kind(failure))
        if earlier is None:
            return True
        return self._keep_going and failure.shape.work < earlier.shape.work

    def offer(self, failure: Failure) -> None:
        """Keep the failure, unless a better one of its kind is kept already."""
        if self.would_keep(failure):
            self._kept[_get_kind(failure)] = failure

    def clear(self) -> None:
        self._kept.clear()


def choose_failures(failures: Iterable[Failure], *, keep_going: bool) -> list[Failure]:
    """Return the failures to report: one of each kind with `keep_going`, or else only the first.

    Real violations come first, and last come the *vague* inexact replies, which name no rule.
    """
    selection = FailureSelection(keep_going=keep_going)
    for failure in failures:
        selection.offer(failure)
    ranked = sorted(selection.kept, key=lambda failure: (failure.is_only_inexact, failure.is_vague))
    return ranked if keep_going else ranked[:1]


def _get_kind(failure: Failure) -> tuple[str, bool]:
    return failure.scorecard_clause, failure.is_only_inexact
