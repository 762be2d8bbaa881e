"""Choose, among all the failures that a test finds, the few that are worth shrinking and reporting.
A failure is *only inexact* if the paper allows the reply, but it differs from our own. Any other
failure is a real violation, which says more about the bug. `keep_going` is the user's option to run
every case and see a failure for each clause of the spec, where the default is to see just one.
"""

from collections.abc import Iterable

from refkmodes.oracle.conformance.results import Failure


def keep_one_of_each_kind(failures: Iterable[Failure], *, keep_going: bool) -> list[Failure]:
    """Return at most one real violation and one inexact reply for each clause.

    It is the first of its kind or, with `keep_going`, the one with the smallest input.
    """
    kept: dict[tuple[str, bool], Failure] = {}
    for failure in failures:
        kind = (failure.scorecard_clause, failure.is_only_inexact)
        if kind not in kept or (keep_going and failure.shape.work < kept[kind].shape.work):
            kept[kind] = failure
    return list(kept.values())


def choose_failures(failures: Iterable[Failure], *, keep_going: bool) -> list[Failure]:
    """Return the failures to report, the most telling first. Without `keep_going` it is just one.

    Real violations come first, then inexact replies that name a rule, then the vague ones.
    """
    ranked = keep_one_of_each_kind(failures, keep_going=keep_going)
    ranked.sort(key=lambda failure: (failure.is_only_inexact, failure.is_vague))
    return ranked if keep_going else ranked[:1]
