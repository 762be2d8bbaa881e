"""Choose, among all the failures that a test finds, the few that are worth shrinking and reporting.
A failure is *only inexact* if the paper allows the reply, but it differs from our own. Any other
failure is a *real violation*, which says more about the bug. Two failures are *duplicates* if they
break the same clause of the spec, and both are real violations or both are only inexact.
"""

from collections.abc import Iterable

from refkmodes.oracle.conformance.results import Failure


def drop_duplicates(failures: Iterable[Failure], *, prefer_smallest: bool) -> list[Failure]:
    """Return one failure from each group of duplicates.

    That is the first of its group or, with `prefer_smallest`, the one with the smallest input.
    """
    kept: dict[tuple[str, bool], Failure] = {}
    for failure in failures:
        group = (failure.scorecard_clause, failure.is_only_inexact)
        if group not in kept or (prefer_smallest and failure.shape.work < kept[group].shape.work):
            kept[group] = failure
    return list(kept.values())


def choose_failures(failures: Iterable[Failure], *, keep_going: bool) -> list[Failure]:
    """Return the top-ranked failure, or with `keep_going` one of each set of duplicates, ranked.

    Real violations rank first. Next are the inexact replies that show which rule differs, such as
    a tie that went to the wrong cluster. Last are the vague ones, which differ for no known reason.
    """
    # `keep_going` may find many duplicates. The one with the smallest input is quickest to shrink.
    distinct = drop_duplicates(failures, prefer_smallest=keep_going)
    # False sorts before True.
    ranked = sorted(distinct, key=lambda failure: (failure.is_only_inexact, failure.is_vague))
    return ranked if keep_going else ranked[:1]
