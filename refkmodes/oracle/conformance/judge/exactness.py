"""Compare a *legal* reply, one that the paper allows, with our own, and name the rule by which they
differ. The paper leaves ties and empty clusters *open*. The spec settles them, and its "exact"
level tests that. `reference` holds a request and our answers to it, and `ties` is one set of rules
for breaking ties. A `Failure` names a clause of the spec, or else LEVELS, the general clause that a
reply must equal ours.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from refkmodes.errors import short_repr
from refkmodes.oracle.cases.case import Message
from refkmodes.oracle.conformance.judge.tie_rules import find_broken_tie_rule
from refkmodes.oracle.conformance.judge.whole_run import renumber_labels
from refkmodes.oracle.conformance.reference import Reference
from refkmodes.oracle.conformance.results import Failure
from refkmodes.paper.ties import Ties

# For each kind of choice that the paper leaves open in the loop, the clause that settles it.
_CLAUSE_OF_OPEN_CHOICE = {"cluster": "TIE-CLUSTER", "value": "TIE-VALUE", "empty": "EMPTY"}
_SUBJECT_OF_CLAUSE = {
    "TIE-CLUSTER": "a row that is equally near several modes",
    "TIE-VALUE": "equally frequent values in a cluster",
    "EMPTY": "an empty cluster, whose mode must stay as it is",
}


def find_matching_ties(
    reference: Reference, reply: Message, candidates: Sequence[Ties]
) -> list[Ties]:
    """Return the sets of tie rules, among the candidates, under which we give this very reply."""
    return [ties for ties in candidates if not _find_differences(reference, reply, ties)]


def explain_difference(reference: Reference, reply: Message, candidates: Sequence[Ties]) -> Failure:
    """Return the failure of a legal reply that differs from ours under all `candidates` for `ties`.

    The difference is explained under the tie rules that bring our reply closest.
    """

    def distance_from_ours(ties: Ties) -> tuple[bool, int]:
        differences = _find_differences(reference, reply, ties)
        return "seeds" in differences, len(differences)

    ties = min(candidates, key=distance_from_ours)
    our_values = _find_differences(reference, reply, ties)  # for the keys on which the two differ
    # Other seeds would explain every other difference, so they are blamed first.
    key = "seeds" if "seeds" in our_values else next(iter(our_values))
    actual, expected = reply.get(key), our_values[key]

    failure = _name_broken_rule(reference, reply, ties, key)
    message = (
        f"legal, but not exact: {failure.message}. It gave {key} {short_repr(actual)}, and the tie "
        f"rules {ties} give {short_repr(expected)}{_locate_hidden_difference(actual, expected)}"
    )
    return replace(failure, message=message, level="exact", rests_on_reference=True)


def _find_differences(reference: Reference, reply: Message, ties: Ties) -> Message:
    """Return the items of our reply under these tie rules that `reply` lacks or differs on."""
    ours = dict(reference.answer(ties).reply)
    # Our seeds are row indexes. If the reply gives the rows themselves, as tuples, so do we.
    seeds = reply.get("seeds")
    seeds_are_rows = isinstance(seeds, list) and seeds and isinstance(seeds[0], tuple)
    if "seeds" in ours and seeds_are_rows:
        ours["seeds"] = [tuple(reference.request["rows"][index]) for index in ours["seeds"]]
    return {key: value for key, value in ours.items() if reply.get(key) != value}


def _name_broken_rule(reference: Reference, reply: Message, ties: Ties, key: str) -> Failure:
    """Return the failure that best explains why a legal reply's `key` is not ours under `ties`.

    `key` is the first to differ of "seeds", "labels", "modes", "cost" and the reply's other keys.
    """
    request = reference.request
    if "restarts" in request:  # A reply shows only the best restart, so no more can be told.
        return Failure("RESTARTS", "the restarts draw other seeds, or another one wins")
    if key == "seeds":
        return _name_broken_seeding_rule(request, ties)
    if key == "cost":  # The labels and modes are ours, so a legal cost is missing or rounded.
        return Failure("LEVELS", "the exact level needs the cost, as an exact integer")
    if request["op"] == "run":  # This operation also counts the iterations, and may cap them.
        return Failure("STOP", "the run ends elsewhere, or its iterations are counted otherwise")
    return _name_broken_loop_rule(reference, reply, ties)


def _name_broken_seeding_rule(request: Message, ties: Ties) -> Failure:
    """Return the failure that explains why legal seeds are not ours.

    A seeding that draws rows at random must use the spec's generator, SplitMix64. Any other can
    differ only at a tie between rows, where `ties.row` says to take the "first" or the "last".
    """
    init = request["init"]
    if init == "huang":  # It draws, with a random seed that the protocol fixes at 0.
        return Failure("HUANG", "the seeds do not follow from the draws of the random seed 0")
    draws_first_seed = init == "bfph" and "first" not in request  # "first" would name that row.
    if init == "random" or draws_first_seed:
        return Failure("DRAW", "the seeds do not follow from SplitMix64's draws")
    return Failure("TIE-ROW", f"of several equally good rows, a seed is not the {ties.row}")


def _name_broken_loop_rule(reference: Reference, reply: Message, ties: Ties) -> Failure:
    """Return the failure that explains why a legal reply's labels or modes are not ours.

    The first check that finds a reason wins. If none does, an earlier iteration is blamed.
    """
    ours = reference.answer(ties)
    # The checks need rows, labels and modes. The request has the rows. If it asks for just one
    # assignment it also has the modes, and if for just one update, the labels.
    expected = reference.request | ours.reply
    actual = reference.request | {key: reply[key] for key in ours.reply}  # A legal reply has all.
    return (
        _find_mistreated_empty_cluster(actual, expected)
        or _find_wrong_numbering(actual, expected)
        or find_broken_tie_rule(actual, ties)
        or _blame_earlier_step(ours.open_choices)
    )


def _blame_earlier_step(open_choices: set[str]) -> Failure:
    """Return the failure of a result that obeys the tie rules, and yet differs from ours.

    The two runs must have parted earlier, perhaps at one of the `open_choices` that ours met: a
    tied "cluster", a tied "value" or an "empty" cluster. If it met just one, that one is blamed.

    >>> _blame_earlier_step({"empty"}).clause, _blame_earlier_step({"empty", "value"}).clause
    ('EMPTY', 'LEVELS')
    """
    clauses = [clause for kind, clause in _CLAUSE_OF_OPEN_CHOICE.items() if kind in open_choices]
    listed = "; ".join(f"{_SUBJECT_OF_CLAUSE[clause]} ({clause})" for clause in clauses)
    message = (
        "the result obeys the tie rules, so an earlier step differs, by a mistake or at an open "
        f"choice. This run meets: {listed or 'none'}"
    )
    if len(clauses) == 1:
        return Failure(clauses[0], message)
    return Failure("LEVELS", message, is_vague=True)


def _find_mistreated_empty_cluster(actual: Message, expected: Message) -> Failure | None:
    """Return a failure if a result drops an empty cluster or changes its mode, or else None.

    Both arguments hold "labels" and "modes": the implementation's and ours.
    """
    modes, our_modes = actual["modes"], expected["modes"]
    if len(modes) != len(our_modes) or None in modes:
        return Failure("EMPTY", "an empty cluster is dropped, but it must keep its mode")
    if actual["labels"] != expected["labels"]:
        return None
    differing = {label for label, mode in enumerate(modes) if mode != our_modes[label]}
    all_are_empty = differing.isdisjoint(actual["labels"])
    if differing and all_are_empty:
        return Failure("EMPTY", f"cluster {min(differing)} is empty, so its mode must stay")
    return None


def _find_wrong_numbering(actual: Message, expected: Message) -> Failure | None:
    """Return a failure if a result numbers its clusters wrongly, or else None.

    Both arguments hold "labels" and "modes": the implementation's and ours. If our labels are
    [0, 0, 1], then [1, 1, 2] is out of range, and [1, 1, 0] has our clusters in another order.
    """
    labels, modes = actual["labels"], actual["modes"]
    our_labels, our_modes = expected["labels"], expected["modes"]
    if labels == our_labels:
        return None
    is_out_of_range = not set(labels) <= set(range(len(modes)))
    has_our_groups = renumber_labels(labels) == renumber_labels(our_labels)
    has_our_modes = all(mode in modes for mode in our_modes)
    # Which of two equal modes gets the rows is a matter of ties, not of numbering.
    modes_are_distinct = len(set(map(tuple, our_modes))) == len(our_modes)
    if is_out_of_range or (has_our_groups and has_our_modes and modes_are_distinct):
        return Failure("LEVELS", "clusters must be numbered from 0, in the order of their starts")
    return None


def _locate_hidden_difference(actual: Any, expected: Any) -> str:
    """Say where two lists first differ, if `short_repr` shortens them to the same text, or else "".

    The result continues a sentence. If the entries are long lists too, it goes on into them.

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
