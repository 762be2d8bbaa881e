"""Compare a legal reply, one that the paper allows, with the reference implementation's, and name
the clause of the spec by which they differ. `reference` holds a request and the reference's answers
to it, and `ties` is one set of rules for breaking ties.

The paper leaves ties and empty clusters open. The spec settles them, and its "exact" level tests
that. Where no particular clause can be blamed, a failure names the general one, LEVELS.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from refkmodes.errors import short_repr
from refkmodes.oracle.cases.case import Message
from refkmodes.oracle.conformance.judge import clauses
from refkmodes.oracle.conformance.judge.tie_rules import find_broken_tie_rule
from refkmodes.oracle.conformance.judge.whole_run import renumber_labels
from refkmodes.oracle.conformance.reference import Reference
from refkmodes.oracle.conformance.results import Failure
from refkmodes.paper.ties import Ties

# For each kind of choice that the paper leaves open in the loop: its clause, and what it is about.
_CLAUSE_AND_SUBJECT_BY_OPEN_CHOICE = {
    "cluster": ("TIE-CLUSTER", "a row that is equally near several modes"),
    "value": ("TIE-VALUE", "equally frequent values in a cluster"),
    "empty": ("EMPTY", "an empty cluster, whose mode must stay as it is"),
}


class _Clustering(NamedTuple):
    """The labels and the modes after a whole run or a single step."""

    labels: list[Any]
    modes: list[Any]  # each a list of values, or None for a cluster that was dropped


def find_matching_ties(
    reference: Reference, reply: Message, candidates: Sequence[Ties]
) -> list[Ties]:
    """Return the candidate sets of tie rules under which the reference gives this very reply."""
    return [ties for ties in candidates if not _find_differences(reference, reply, ties)]


def explain_difference(reference: Reference, reply: Message, candidates: Sequence[Ties]) -> Failure:
    """Return a failure that says how a legal reply differs from the reference's, and by what rule.

    `candidates` are the allowed ways of breaking ties. None of them gives this reply, so the one
    that comes closest is shown. For example:

        legal, but not exact: an empty cluster is dropped, but it must keep its mode.
        It gave modes [['a']], and the tie rules first,lowest,greatest give [['a'], ['b']]
    """
    ties = _find_closest_ties(reference, reply, candidates)
    expected_by_key = _find_differences(reference, reply, ties)  # such as {"labels": [0, 1]}
    # Different seeds (the starting rows) would explain every other difference, so they come first.
    key = "seeds" if "seeds" in expected_by_key else next(iter(expected_by_key))
    comparison = _describe_difference(key, reply.get(key), expected_by_key[key], ties)

    failure = _name_broken_rule(reference, reply, ties, key)
    return replace(
        failure,
        message=f"legal, but not exact: {failure.message}. {comparison}",
        lowest_failed_level="exact",  # The other levels accept any legal reply.
        relies_on_reference=True,
    )


def _describe_difference(key: str, actual: Any, expected: Any, ties: Ties) -> str:
    # Two long lists may look alike once they are shortened. Then this says where they differ.
    position_note = _locate_hidden_difference(actual, expected)
    return (
        f"It gave {key} {short_repr(actual)}, "
        f"and the tie rules {ties} give {short_repr(expected)}{position_note}"
    )


def _find_closest_ties(reference: Reference, reply: Message, candidates: Sequence[Ties]) -> Ties:
    """Return the candidate under which the reference's reply is most like `reply`.

    Equal seeds matter most. After that, the fewer keys differ, the better.
    """

    def distance(ties: Ties) -> tuple[bool, int]:
        differing_keys = _find_differences(reference, reply, ties).keys()
        return "seeds" in differing_keys, len(differing_keys)

    return min(candidates, key=distance)


def _find_differences(reference: Reference, reply: Message, ties: Ties) -> Message:
    """Return the items of the reference's reply under `ties` that `reply` lacks or differs on.

    A seed in `reply` is either a row's index or a tuple of a row's values. The reference's seeds
    are indexes, and are put in the same form before they are compared.
    """
    expected = dict(reference.answer(ties).reply)
    seeds = reply.get("seeds")
    seeds_are_values = isinstance(seeds, list) and len(seeds) > 0 and isinstance(seeds[0], tuple)
    if "seeds" in expected and seeds_are_values:
        expected["seeds"] = [tuple(reference.request["rows"][index]) for index in expected["seeds"]]
    return {key: value for key, value in expected.items() if reply.get(key) != value}


def _name_broken_rule(reference: Reference, reply: Message, ties: Ties, key: str) -> Failure:
    """Guess why a legal reply differs from the reference's, and return that as a failure.

    `key` is the first part of the reply that differs: "seeds", else "labels", "modes", "cost" and
    so on. A `Failure` takes the name of the broken clause, and a message.
    """
    request = reference.request
    if "restarts" in request:  # Any difference may come from another of the runs winning.
        return Failure("RESTARTS", "the restarts draw other seeds, or another one wins")
    if key == "seeds":
        return _name_broken_seeding_rule(request, ties)
    if key == "cost":  # A legal cost can differ only by being absent, or a float like 6.9999999.
        return Failure(clauses.EXACTNESS, "the exact level needs the cost, as an exact integer")
    # A "run" request is a clustering that may cap the iterations, and must report their number.
    # Other cases test the steps of the loop, so the best guess here is the rule on when to stop.
    if request["op"] == "run":
        return Failure("STOP", "the run ends elsewhere, or its iterations are counted otherwise")
    return _name_broken_loop_rule(reference, reply, ties)


def _name_broken_seeding_rule(request: Message, ties: Ties) -> Failure:
    """Return the failure that explains why legal seed rows are not the reference's.

    If the seeding method draws at random, the draws are blamed, since they must come from the
    spec's generator, SplitMix64. Any other method can differ only at a tie between rows.
    """
    method = request["init"]
    # Huang's method draws values, and not rows. The protocol fixes its random seed at 0.
    if method == "huang":
        return Failure("HUANG", "the seeds do not follow from the draws of the random seed 0")
    # "bfph" is farthest-point seeding from a random row, unless the request names the "first" row.
    draws_first_seed = method == "bfph" and "first" not in request
    if method == "random" or draws_first_seed:
        return Failure("DRAW", "the seeds do not follow from SplitMix64's draws")
    first_or_last = ties.row
    return Failure("TIE-ROW", f"of several equally good rows, a seed is not the {first_or_last}")


def _name_broken_loop_rule(reference: Reference, reply: Message, ties: Ties) -> Failure:
    """Return the failure that explains why legal labels or modes are not the reference's.

    Look in the result for a dropped empty cluster, a changed empty cluster, a wrong numbering and
    a broken tie rule, in that order. If the result shows none of them, blame an earlier step.
    """
    request = reference.request
    answer = reference.answer(ties)
    actual = _get_clustering(request, reply)
    expected = _get_clustering(request, answer.reply)
    return (
        _find_dropped_cluster(actual, k=len(expected.modes))
        or _find_changed_empty_cluster(actual, expected)
        or _find_wrong_numbering(actual, expected)
        or find_broken_tie_rule(request, actual.labels, actual.modes, ties)
        or _blame_earlier_step(answer.open_choices)
    )


def _get_clustering(request: Message, reply: Message) -> _Clustering:
    """Return the labels and the modes. For a single step, one of the two is in the request."""
    labels = request["labels"] if request["op"] == "update" else reply["labels"]
    modes = request["modes"] if request["op"] == "assign" else reply["modes"]
    return _Clustering(labels, modes)


def _blame_earlier_step(open_choices: set[str]) -> Failure:
    """Return a failure for a run whose end obeys the tie rules, but differs from the reference's.

    The two runs must have parted at an earlier step, which the reply does not show. The suspects
    are the `open_choices` that the reference met: a tie between clusters ("cluster"), a tie between
    values ("value") or an empty cluster ("empty"). A sole suspect is blamed by its clause. With
    none or several, the failure has the general clause LEVELS and an unknown reason.

    >>> print(_blame_earlier_step({"value"}))  # doctest: +NORMALIZE_WHITESPACE
    TIE-VALUE: the result obeys the tie rules, so an earlier step differs, by a mistake or at an
    open choice. This run meets: equally frequent values in a cluster (TIE-VALUE)
    """
    suspects = []
    descriptions = []
    for choice, (clause, subject) in _CLAUSE_AND_SUBJECT_BY_OPEN_CHOICE.items():
        if choice in open_choices:
            suspects.append(clause)
            descriptions.append(f"{subject} ({clause})")
    message = (
        "the result obeys the tie rules, so an earlier step differs, by a mistake or at an open "
        f"choice. This run meets: {'; '.join(descriptions) or 'none'}"
    )
    if len(suspects) == 1:
        return Failure(suspects[0], message)
    return Failure(clauses.EXACTNESS, message, differs_for_unknown_reason=True)


def _find_dropped_cluster(actual: _Clustering, k: int) -> Failure | None:
    """Return a failure unless all k clusters have a mode. A legal reply omits only empty ones."""
    if len(actual.modes) == k and None not in actual.modes:
        return None
    return Failure("EMPTY", "an empty cluster is dropped, but it must keep its mode")


def _find_changed_empty_cluster(actual: _Clustering, expected: _Clustering) -> Failure | None:
    """Return a failure if the results differ only in the modes of clusters without rows.

    Any other difference gives None, since it may have another cause, such as a tie.
    """
    if actual.labels != expected.labels:
        return None
    all_clusters = set(range(len(expected.modes)))
    empty_clusters = all_clusters - set(expected.labels)
    changed = {label for label in all_clusters if actual.modes[label] != expected.modes[label]}
    if changed and changed.issubset(empty_clusters):
        return Failure("EMPTY", f"cluster {min(changed)} is empty, so its mode must stay")
    return None


def _find_wrong_numbering(actual: _Clustering, expected: _Clustering) -> Failure | None:
    """Return a failure if `actual` numbers its clusters wrongly, or else None.

    Cluster 0 must be the one that grew from the first starting mode, and so on. If the labels
    [0, 0, 1] are expected, then [1, 1, 2] is out of range, and [1, 1, 0] is in another order.
    """
    valid_labels = range(len(actual.modes))
    is_out_of_range = not set(actual.labels).issubset(valid_labels)
    if is_out_of_range or _is_in_another_order(actual, expected):
        message = "clusters must be numbered from 0, in the order of their starts"
        return Failure(clauses.EXACTNESS, message)
    return None


def _is_in_another_order(actual: _Clustering, expected: _Clustering) -> bool:
    """Return whether `actual` has the expected groups of rows and set of modes, but other labels.

    For example, the labels [0, 0, 1] and [1, 1, 0] make the same groups.
    """
    expected_modes = set(map(tuple, expected.modes))
    if len(expected_modes) < len(expected.modes):
        return False  # Two modes are equal. Which of them gets the rows is a tie, not an order.
    has_same_modes = set(map(tuple, actual.modes)) == expected_modes
    has_same_groups = renumber_labels(actual.labels) == renumber_labels(expected.labels)
    return has_same_modes and has_same_groups and actual.labels != expected.labels


def _locate_hidden_difference(actual: Any, expected: Any) -> str:
    """Say where two lists first differ, if `short_repr` shortens both to the same text.

    Otherwise return "". The result is appended to a message. If the differing entries are long
    lists too, the result also says where those entries differ.

    >>> _locate_hidden_difference([0] * 50 + [1] + [0] * 50, [0] * 101)
    '; entry 50 is 1, not 0'
    """
    if not isinstance(actual, list) or short_repr(actual) != short_repr(expected):
        return ""
    for index, (item, expected_item) in enumerate(zip(actual, expected, strict=False)):
        if item != expected_item:
            deeper = _locate_hidden_difference(item, expected_item)
            return f"; entry {index} is {short_repr(item)}, not {short_repr(expected_item)}{deeper}"
    return ""
