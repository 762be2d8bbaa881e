"""Compare a *legal* reply, one that the paper allows, with our own, and name the rule by which they
differ. The paper leaves some choices *open*, such as ties and empty clusters. The spec settles
them, and its "exact" level tests that. A `Reference` holds a request and our answers to it, a
`Ties` is one set of tie rules, and a `Violation` is the name of a clause of the spec with a
message. LEVELS is the general clause that a reply must equal ours.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

from refkmodes.errors import short_repr
from refkmodes.oracle.cases.case import Message
from refkmodes.oracle.conformance.judge.tie_rules import find_broken_tie_rule
from refkmodes.oracle.conformance.judge.whole_run import renumber_labels
from refkmodes.oracle.conformance.reference import Reference
from refkmodes.oracle.conformance.results import Failure
from refkmodes.oracle.verification.verdict import Violation
from refkmodes.paper.ties import Ties


class _OpenChoice(NamedTuple):
    clause: str  # that settles it
    description: str


# The choices that the paper leaves open in the loop, by their names in `Answer.open_choices`.
_OPEN_CHOICES_IN_LOOP = {
    "cluster": _OpenChoice("TIE-CLUSTER", "a row that is equally near several modes"),
    "value": _OpenChoice("TIE-VALUE", "equally frequent values in a cluster"),
    "empty": _OpenChoice("EMPTY", "an empty cluster, whose mode must stay as it is"),
}
# Stands in for the clause when a reply does not show which of several rules it breaks.
_UNKNOWN_CLAUSE = ""


def find_matching_ties(
    reference: Reference, reply: Message, candidates: Sequence[Ties]
) -> list[Ties]:
    """Return the sets of tie rules, among the candidates, under which we give this very reply."""
    return [ties for ties in candidates if not _find_differing_keys(reference, reply, ties)]


def explain_difference(reference: Reference, reply: Message, candidates: Sequence[Ties]) -> Failure:
    """Return the failure of a legal reply that differs from ours under every allowed tie rule.

    `candidates` has the allowed sets of tie rules. The difference is explained under the set that
    brings our reply closest. The failure names the clause that the reply breaks. If the reply does
    not show which one that is, it names the general clause LEVELS and is marked `is_vague`.
    """
    ties = min(candidates, key=lambda candidate: _measure_difference(reference, reply, candidate))
    differing_keys = _find_differing_keys(reference, reply, ties)
    # Other seeds would explain every other difference, so they are blamed first.
    key = "seeds" if "seeds" in differing_keys else differing_keys[0]
    our_reply = _get_expected_reply(reference, reply, ties)
    evidence = _describe_unequal_values(key, reply.get(key), our_reply[key], ties)

    violation = _choose_violation(reference, reply, ties, key)
    is_vague = violation.clause == _UNKNOWN_CLAUSE
    return Failure(
        clause="LEVELS" if is_vague else violation.clause,
        message=f"legal, but not exact: {violation.message}. {evidence}",
        level="exact",
        rests_on_reference=True,  # The proof needs our own answer.
        is_vague=is_vague,
    )


def _describe_unequal_values(key: str, actual: Any, expected: Any, ties: Ties) -> str:
    """Say that a reply has the value `actual` for `key`, where ours under `ties` has `expected`.

    Long values are shortened. If that hides the difference, the entry that differs is added.

    >>> _describe_unequal_values("labels", [0, 1], [0, 0], Ties("first", "lowest", "least"))
    'It gave labels [0, 1], and the tie rules first,lowest,least give [0, 0]'
    """
    sentence = (
        f"It gave {key} {short_repr(actual)}, and the tie rules {ties} give {short_repr(expected)}"
    )
    return sentence + _locate_hidden_difference(actual, expected)


def _measure_difference(reference: Reference, reply: Message, ties: Ties) -> tuple[bool, int]:
    """Return a sort key: whether the reply's seeds differ from ours, and how many parts do."""
    keys = _find_differing_keys(reference, reply, ties)
    return "seeds" in keys, len(keys)


def _get_expected_reply(reference: Reference, reply: Message, ties: Ties) -> Message:
    """Return our reply under these tie rules, with its seeds in the same form as `reply` has.

    Our seeds are row indexes. An implementation may give the rows themselves instead, which have
    been parsed into tuples by now.
    """
    expected = reference.answer(ties).reply
    seeds = reply.get("seeds")
    seeds_are_values = isinstance(seeds, list) and seeds and isinstance(seeds[0], tuple)
    if "seeds" in expected and seeds_are_values:
        rows = reference.request["rows"]
        return expected | {"seeds": [tuple(rows[index]) for index in expected["seeds"]]}
    return expected


def _find_differing_keys(reference: Reference, reply: Message, ties: Ties) -> list[str]:
    expected = _get_expected_reply(reference, reply, ties)
    return [key for key in expected if reply.get(key) != expected[key]]


def _choose_violation(reference: Reference, reply: Message, ties: Ties, key: str) -> Violation:
    """Return the violation that best explains why a legal reply differs from ours under `ties`.

    `key` is the first key of the reply whose value differs, in the order seeds, labels, modes,
    cost and the rest.
    """
    request = reference.request
    if "restarts" in request:  # A reply shows only the best restart, so no more can be told.
        return Violation("RESTARTS", "the restarts draw other seeds, or another one wins")
    if key == "seeds":
        return _choose_seeding_violation(request, ties)
    if key == "cost":  # The labels and modes are ours, so a legal cost is missing or rounded.
        return Violation("LEVELS", "the exact level needs the cost, as an exact integer")
    if request["op"] == "run":  # Unlike "cluster", it counts the iterations and may cap them.
        return Violation("STOP", "the run ends elsewhere, or its iterations are counted otherwise")
    return _choose_loop_violation(reference, reply, ties)


def _choose_loop_violation(reference: Reference, reply: Message, ties: Ties) -> Violation:
    """Return the violation that explains why a legal reply's labels or modes are not ours.

    The final labels and modes may show a mishandled empty cluster, clusters in another order, or a
    tie that is broken against `ties`. If they show none of these, an earlier iteration is blamed.
    """
    ours = reference.answer(ties)
    # The checks need "rows", "labels" and "modes". What a reply lacks of these is in its request.
    actual = reference.request | {key: reply[key] for key in ours.reply}
    expected = reference.request | ours.reply
    return (
        _find_mistreated_empty_cluster(actual, expected)
        or _find_wrong_numbering(actual, expected)
        or find_broken_tie_rule(actual, ties)
        or _blame_earlier_step(ours.open_choices)
    )


def _blame_earlier_step(kinds_met: set[str]) -> Violation:
    """Return the violation for a result that differs from ours, though its last step is right.

    The two runs must have parted earlier, perhaps at a choice that the paper leaves open.
    `kinds_met` has the kinds of such choices in our run, such as {"value", "empty"}. A single
    suspect is blamed. With none or several, the violation's clause is `_UNKNOWN_CLAUSE`.

    >>> _blame_earlier_step({"empty"}).clause
    'EMPTY'
    """
    suspects = [choice for kind, choice in _OPEN_CHOICES_IN_LOOP.items() if kind in kinds_met]
    listed = "; ".join(f"{suspect.description} ({suspect.clause})" for suspect in suspects)
    message = (
        "the result obeys the tie rules, so an earlier step differs, by a mistake or at an open "
        f"choice. This run meets: {listed or 'none'}"
    )
    clause = suspects[0].clause if len(suspects) == 1 else _UNKNOWN_CLAUSE
    return Violation(clause, message)


def _choose_seeding_violation(request: Message, ties: Ties) -> Violation:
    """Return the violation that explains why legal seeds are not ours, given the request's start.

    A start that draws rows at random must use the spec's generator, SplitMix64. For "huang" the
    protocol fixes its random seed at 0. Any other start can differ only at a tie between rows.
    """
    init = request["init"]
    if init == "huang":
        return Violation("HUANG", "the seeds do not follow from the draws of the random seed 0")
    if init == "random" or (init == "bfph" and "first" not in request):
        return Violation("DRAW", "the seeds do not follow from SplitMix64's draws")
    return Violation("TIE-ROW", f"of several equally good rows, a seed is not the {ties.row}")


def _find_mistreated_empty_cluster(actual: Message, expected: Message) -> Violation | None:
    """Return a violation if a result drops an empty cluster or changes its mode, or else None.

    Both arguments hold "labels" and "modes": the implementation's and ours.
    """
    modes, our_modes = actual["modes"], expected["modes"]
    if len(modes) != len(our_modes) or None in modes:
        return Violation("EMPTY", "an empty cluster is dropped, but it must keep its mode")
    if actual["labels"] != expected["labels"]:
        return None
    differing = {label for label, mode in enumerate(modes) if mode != our_modes[label]}
    all_are_empty = differing.isdisjoint(actual["labels"])
    if differing and all_are_empty:
        return Violation("EMPTY", f"cluster {min(differing)} is empty, so its mode must stay")
    return None


def _find_wrong_numbering(actual: Message, expected: Message) -> Violation | None:
    """Return a violation if a result's labels are out of range, or are ours in another order.

    Both arguments hold "labels" and "modes": the implementation's and ours. The result is None if
    the labels are ours, or if they differ for some other reason.
    """
    if actual["labels"] == expected["labels"]:
        return None
    violation = Violation(
        "LEVELS", "clusters must be numbered from 0, in the order of their starts"
    )
    valid_labels = range(len(actual["modes"]))
    if not set(actual["labels"]).issubset(valid_labels):
        return violation
    has_equal_modes = len(set(map(tuple, expected["modes"]))) < len(expected["modes"])
    if has_equal_modes:  # Which of them gets the rows is a matter of ties, not of numbering.
        return None
    return violation if _has_same_clusters(actual, expected) else None


def _has_same_clusters(actual: Message, expected: Message) -> bool:
    """Return whether `actual` has the groups of rows and the modes of `expected`, in any order."""
    has_same_groups = renumber_labels(actual["labels"]) == renumber_labels(expected["labels"])
    return has_same_groups and all(mode in actual["modes"] for mode in expected["modes"])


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
