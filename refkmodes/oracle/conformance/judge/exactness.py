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
    """Return a failure that says how a legal reply differs from ours, and which rule that breaks.

    `candidates` is the allowed sets of tie rules. None of them makes our reply equal to this one.
    """
    ties = _find_closest_ties(reference, reply, candidates)
    differences = _find_differences(reference, reply, ties)  # {key of the reply: our value}
    # Different seeds would explain every other difference, so they are blamed first.
    key = "seeds" if "seeds" in differences else next(iter(differences))
    actual = reply.get(key)
    expected = differences[key]

    failure = _name_broken_rule(reference, reply, ties, key)
    position = _locate_hidden_difference(actual, expected)  # "" unless `short_repr` cuts it out
    message = (
        f"legal, but not exact: {failure.message}. It gave {key} {short_repr(actual)}, "
        f"and the tie rules {ties} give {short_repr(expected)}{position}"
    )
    return replace(failure, message=message, level="exact", rests_on_reference=True)


def _find_closest_ties(reference: Reference, reply: Message, candidates: Sequence[Ties]) -> Ties:
    """Return the candidate under which our reply is most like `reply`.

    Equal seeds matter most. After that, the fewer keys differ, the better.
    """

    def distance(ties: Ties) -> tuple[bool, int]:
        differing_keys = _find_differences(reference, reply, ties).keys()
        return "seeds" in differing_keys, len(differing_keys)

    return min(candidates, key=distance)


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

    `key` is the first that differs, in the order "seeds", "labels", "modes", "cost", the rest.
    """
    request = reference.request
    if "restarts" in request:  # A reply shows only the best restart, so we can tell no more.
        return Failure("RESTARTS", "the restarts draw other seeds, or another one wins")
    if key == "seeds":
        return _name_broken_seeding_rule(request, ties)
    if key == "cost":  # The labels and modes equal ours, so a legal cost is missing or rounded.
        return Failure("LEVELS", "the exact level needs the cost, as an exact integer")
    # The usual operations are "cluster", "assign" and "update". The operation "run" is "cluster"
    # with a count of iterations and an optional cap on them, and so it tests when the loop stops.
    if request["op"] == "run":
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

    The result itself may show a mistreated empty cluster, a wrong numbering or a broken tie rule.
    If not, the blame goes to the ties and empty clusters (`open_choices`) that our run met earlier.
    """
    ours = reference.answer(ties)
    theirs = {key: reply[key] for key in ours.reply}  # without any extra keys
    # The checks need "rows", "labels" and "modes". The request has the rows. It also has the modes
    # if it asks for just one assignment, and the labels if it asks for just one update.
    actual = reference.request | theirs
    expected = reference.request | ours.reply
    return (
        _find_mistreated_empty_cluster(actual, expected)
        or _find_wrong_numbering(actual, expected)
        or find_broken_tie_rule(actual, ties)
        or _blame_earlier_step(ours.open_choices)
    )


def _blame_earlier_step(open_choices: set[str]) -> Failure:
    """Return a failure for a result that differs from ours, although it shows no broken rule.

    `open_choices` names what our own run met on its way: "cluster" for a tie between clusters,
    "value" for a tie between values, and "empty" for an empty cluster. Each has its own clause.

    >>> _blame_earlier_step({"empty"}).clause
    'EMPTY'
    >>> _blame_earlier_step({"empty", "value"}).clause
    'LEVELS'
    """
    suspects = [clause for kind, clause in _CLAUSE_OF_OPEN_CHOICE.items() if kind in open_choices]
    descriptions = [f"{_SUBJECT_OF_CLAUSE[clause]} ({clause})" for clause in suspects]
    message = (
        "the result obeys the tie rules, so an earlier step differs, by a mistake or at an open "
        f"choice. This run meets: {'; '.join(descriptions) or 'none'}"
    )
    if len(suspects) == 1:
        return Failure(suspects[0], message)
    return Failure("LEVELS", message, is_vague=True)  # We cannot tell which clause is broken.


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
    """Return a failure if a result's labels are out of range, or are ours in another order.

    Both arguments hold "labels" and "modes": the implementation's and ours.
    """
    if actual["labels"] == expected["labels"]:
        return None
    valid_labels = set(range(len(actual["modes"])))
    is_out_of_range = not valid_labels.issuperset(actual["labels"])
    if is_out_of_range or _has_same_clusters(actual, expected):
        return Failure("LEVELS", "clusters must be numbered from 0, in the order of their starts")
    return None


def _has_same_clusters(actual: Message, expected: Message) -> bool:
    """Return whether two results have the same groups of rows and the same modes, in any order.

    The labels [0, 0, 1] and [1, 1, 0] make the same groups, for example. The answer is False if two
    expected modes are equal, because which of them gets the rows is a tie, and not just an order.
    """
    expected_modes = expected["modes"]
    modes_are_distinct = len(set(map(tuple, expected_modes))) == len(expected_modes)
    has_same_groups = renumber_labels(actual["labels"]) == renumber_labels(expected["labels"])
    has_same_modes = all(mode in actual["modes"] for mode in expected_modes)
    return modes_are_distinct and has_same_groups and has_same_modes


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
