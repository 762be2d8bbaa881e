"""Compare a legal reply with the reference's, as the exact level requires, and name the rule that
differs: a tie rule, the treatment of an empty cluster, or another of the spec's own choices.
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


def find_matching_ties(
    reference: Reference, reply: Message, candidates: Sequence[Ties]
) -> list[Ties]:
    """Return the sets of tie rules, among the candidates, under which we give this very reply."""
    return [ties for ties in candidates if not _find_differing_keys(reference, reply, ties)]


def explain_difference(reference: Reference, reply: Message, candidates: Sequence[Ties]) -> Failure:
    """Return the failure of a legal reply that none of the candidate sets of tie rules gives."""

    def measure_difference(ties: Ties) -> tuple[bool, int]:
        keys = _find_differing_keys(reference, reply, ties)
        return "seeds" in keys, len(keys)

    closest = min(candidates, key=measure_difference)
    keys = _find_differing_keys(reference, reply, closest)
    key = "seeds" if "seeds" in keys else keys[0]
    rule = _name_differing_rule(reference, reply, closest, key)
    actual = reply.get(key)
    expected = _get_expected_reply(reference, reply, closest)[key]
    message = (
        f"legal, but not exact: {rule.message}. It gave {key} {short_repr(actual)}, and the tie "
        f"rules {closest} give {short_repr(expected)}{_locate_hidden_difference(actual, expected)}"
    )
    return Failure(
        rule.clause or "LEVELS",
        message,
        level="exact",
        rests_on_reference=True,
        is_vague=not rule.clause,
    )


def _get_expected_reply(reference: Reference, reply: Message, ties: Ties) -> Message:
    """Return our reply under these rules, with the seeds as rows' values if `reply` has them so."""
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

    `key` is the part of the reply that shows the difference, such as "seeds". The result's clause
    is "" if the reply does not show which of several rules it is.
    """
    request = reference.request
    if "restarts" in request:
        return Violation("RESTARTS", "the restarts draw other seeds, or another one wins")
    if key == "seeds":
        return _name_seeding_rule(request, ties)
    if key == "cost":
        return Violation("LEVELS", "the exact level needs the cost, as an exact integer")
    if request["op"] == "run":
        return Violation("STOP", "the run ends elsewhere, or its iterations are counted otherwise")

    answer = reference.answer(ties)
    # A single step takes its labels or its modes from the request.
    actual = request | {name: reply[name] for name in answer.reply}
    expected = request | answer.reply
    if rule := _name_rule_of_form(actual, expected):
        return rule
    if rule := find_broken_tie_rule(actual, ties):
        return rule
    choices = [choice for kind, choice in _OPEN_CHOICES.items() if kind in answer.open_choices]
    listed = "; ".join(f"{choice.description} ({choice.clause})" for choice in choices)
    message = (
        "the result obeys the tie rules, so an earlier step differs, by a mistake or at an open "
        f"choice. This run meets: {listed or 'none'}"
    )
    return Violation(choices[0].clause if len(choices) == 1 else "", message)


def _name_seeding_rule(request: Message, ties: Ties) -> Violation:
    """Return the rule by which legal seeds can differ from ours, for the request's start."""
    init = request["init"]
    if init == "huang":
        return Violation("HUANG", "the seeds do not follow from the draws of the random seed 0")
    if init == "random" or (init == "bfph" and "first" not in request):
        return Violation("DRAW", "the seeds do not follow from SplitMix64's draws")
    return Violation("TIE-ROW", f"of several equally good rows, a seed is not the {ties.row}")


def _name_rule_of_form(actual: Message, expected: Message) -> Violation | None:
    """Return the rule on keeping and numbering clusters that a result breaks, or None.

    Both arguments hold "labels" and "modes": the implementation's and ours.
    """
    labels, modes = actual["labels"], actual["modes"]
    our_labels, our_modes = expected["labels"], expected["modes"]
    if len(modes) != len(our_modes) or None in modes:
        return Violation("EMPTY", "an empty cluster is dropped, but it must keep its mode")
    if labels == our_labels:
        changed = {label for label, mode in enumerate(modes) if mode != our_modes[label]}
        if changed and changed.isdisjoint(labels):
            return Violation("EMPTY", f"cluster {min(changed)} is empty, so its mode must stay")
        return None
    has_label_without_mode = not set(labels).issubset(range(len(modes)))
    # Equal modes are left out, because choosing between them is a matter for the tie rules.
    modes_are_distinct = len(set(map(tuple, our_modes))) == len(our_modes)
    is_renumbered = renumber_labels(labels) == renumber_labels(our_labels)
    has_our_modes = all(mode in modes for mode in our_modes)
    if has_label_without_mode or (is_renumbered and has_our_modes and modes_are_distinct):
        return Violation("LEVELS", "clusters must be numbered from 0, in the order of their starts")
    return None


def _locate_hidden_difference(actual: Any, expected: Any) -> str:
    """Say where two lists first differ, if they are so long that their quotations look alike."""
    if not isinstance(actual, list) or short_repr(actual) != short_repr(expected):
        return ""
    for index, (item, expected_item) in enumerate(zip(actual, expected, strict=False)):
        if item != expected_item:
            deeper = _locate_hidden_difference(item, expected_item)
            return f"; entry {index} is {short_repr(item)}, not {short_repr(expected_item)}{deeper}"
    return ""
