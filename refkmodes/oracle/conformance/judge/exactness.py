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
_OPEN_CHOICES = {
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
    """Return the failure of a legal reply that differs from ours under each of the `candidates`.

    It is explained under the candidate that comes closest. The failure has the clause of the rule
    that the reply breaks. If that cannot be told, it has LEVELS and is marked `is_vague`.
    """
    closest = min(candidates, key=lambda ties: _measure_difference(reference, reply, ties))
    differing_keys = _find_differing_keys(reference, reply, closest)
    # Other seeds would explain every other difference, so they are blamed first.
    key = "seeds" if "seeds" in differing_keys else differing_keys[0]
    rule = _name_differing_rule(reference, reply, closest, key)
    quotation = _quote_both(reference, reply, closest, key)
    is_vague = rule.clause == _UNKNOWN_CLAUSE
    return Failure(
        clause="LEVELS" if is_vague else rule.clause,
        message=f"legal, but not exact: {rule.message}. {quotation}",
        level="exact",
        rests_on_reference=True,  # The proof needs our own answer.
        is_vague=is_vague,
    )


def _quote_both(reference: Reference, reply: Message, ties: Ties, key: str) -> str:
    """Return a sentence that quotes the part `key` of the reply, and of ours under `ties`."""
    actual = reply.get(key)
    expected = _get_expected_reply(reference, reply, ties)[key]
    return (
        f"It gave {key} {short_repr(actual)}, and the tie rules {ties} give "
        f"{short_repr(expected)}{_locate_hidden_difference(actual, expected)}"
    )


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


def _name_differing_rule(reference: Reference, reply: Message, ties: Ties, key: str) -> Violation:
    """Return the rule of the spec by which a legal reply differs from ours under `ties`.

    `key` is the first part of the reply that differs, in the order seeds, labels, modes, cost.
    """
    request = reference.request
    if "restarts" in request:
        return Violation("RESTARTS", "the restarts draw other seeds, or another one wins")
    if key == "seeds":
        return _name_seeding_rule(request, ties)
    if key == "cost":  # The labels and modes are ours, so a legal cost is missing or rounded.
        return Violation("LEVELS", "the exact level needs the cost, as an exact integer")
    if request["op"] == "run":  # This operation also has a cap and a count of the iterations.
        return Violation("STOP", "the run ends elsewhere, or its iterations are counted otherwise")
    return _name_loop_rule(reference, reply, ties)


def _name_loop_rule(reference: Reference, reply: Message, ties: Ties) -> Violation:
    """Return the rule by which a legal reply's labels or modes differ from ours under `ties`.

    Three rules can be checked on the final labels and modes. If all hold, the cause is guessed.
    """
    ours = reference.answer(ties)
    # The checks need rows, labels and modes in one dict. What a reply lacks is in the request: an
    # "assign" request has the rows and the modes, for example, and its reply has the labels.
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

    The two runs must have parted in an earlier iteration. `kinds_met` has the open choices that our
    run met: "cluster" or "value" for a tie, and "empty" for an empty cluster. The message
    lists them. If there is exactly one, its clause is blamed, and otherwise the clause is unknown.
    """
    choices = [choice for kind, choice in _OPEN_CHOICES.items() if kind in kinds_met]
    listed = "; ".join(f"{choice.description} ({choice.clause})" for choice in choices)
    message = (
        "the result obeys the tie rules, so an earlier step differs, by a mistake or at an open "
        f"choice. This run meets: {listed or 'none'}"
    )
    return Violation(choices[0].clause if len(choices) == 1 else _UNKNOWN_CLAUSE, message)


def _name_seeding_rule(request: Message, ties: Ties) -> Violation:
    """Return the rule by which legal seeds can differ from ours, for the request's start.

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
    """Return a violation if a result numbers its clusters otherwise than we do, or else None.

    Both arguments hold "labels" and "modes": the implementation's and ours.
    """
    if actual["labels"] == expected["labels"]:
        return None
    counts_from_zero = set(actual["labels"]).issubset(range(len(actual["modes"])))
    if counts_from_zero and not _has_same_clusters(actual, expected):
        return None
    return Violation("LEVELS", "clusters must be numbered from 0, in the order of their starts")


def _has_same_clusters(actual: Message, expected: Message) -> bool:
    """Return whether two results have the same groups of rows and the same modes, in any order.

    It is False if two expected modes are equal, since a tie rule then decides which gets the rows.
    """
    our_modes = expected["modes"]
    if len(set(map(tuple, our_modes))) < len(our_modes):
        return False
    has_our_groups = renumber_labels(actual["labels"]) == renumber_labels(expected["labels"])
    return has_our_groups and all(mode in actual["modes"] for mode in our_modes)


def _locate_hidden_difference(actual: Any, expected: Any) -> str:
    """Say where two lists first differ, if they are so long that their quotations look alike."""
    if not isinstance(actual, list) or short_repr(actual) != short_repr(expected):
        return ""
    for index, (item, expected_item) in enumerate(zip(actual, expected, strict=False)):
        if item != expected_item:
            deeper = _locate_hidden_difference(item, expected_item)
            return f"; entry {index} is {short_repr(item)}, not {short_repr(expected_item)}{deeper}"
    return ""
