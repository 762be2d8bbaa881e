"""Choose, among all the failures that a test finds, the few that are worth reporting."""

from collections.abc import Iterable

from refkmodes.oracle.conformance.results import Failure


def drop_duplicates(failures: Iterable[Failure], *, prefer_smallest: bool) -> list[Failure]:
    """Return one failure from each group: its first or, with `prefer_smallest`, its smallest.

    The failures of each clause of the spec form two groups: the mild ones, which fail only the
    strictest level ("exact"), and the rest.
    """
    kept: dict[tuple[str, bool], Failure] = {}
    for failure in failures:
        group = (failure.counted_clause, failure.fails_only_exact_level)
        # `shape.work` measures the size of a failure's input.
        if group not in kept or (prefer_smallest and failure.shape.work < kept[group].shape.work):
            kept[group] = failure
    return list(kept.values())


def choose_failures(failures: Iterable[Failure], *, keep_going: bool) -> list[Failure]:
    """Drop duplicate failures, and return the most serious one, or with `keep_going` all of them.

    The strictest level of a test, "exact", adds the spec's own rules to those of the paper, such as
    how to break a tie. The order is:

    1. Failures of a lower level, such as a crash or a broken rule of the paper.
    2. Failures of only the exact level, where the broken rule is known.
    3. Failures of only the exact level, where the reply differs for an unknown reason.
    """

    def rank(failure: Failure) -> tuple[bool, bool]:
        # The three groups give (False, False), (True, False) and (True, True).
        return failure.fails_only_exact_level, failure.differs_for_unknown_reason

    # `keep_going` may find many duplicates. The one with the smallest input is quickest to shrink.
    ranked = sorted(drop_duplicates(failures, prefer_smallest=keep_going), key=rank)
    return ranked if keep_going else ranked[:1]
