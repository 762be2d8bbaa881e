"""Compare a legal reply with the reference's, as the exact level requires."""

from collections.abc import Sequence
from typing import Any

from refkmodes.errors import short_repr
from refkmodes.oracle.cases.case import Message
from refkmodes.oracle.conformance.reference import Reference
from refkmodes.oracle.conformance.results import Failure
from refkmodes.paper.ties import Ties


def find_matching_ties(
    reference: Reference, reply: Message, candidates: Sequence[Ties]
) -> list[Ties]:
    """Return the sets of tie rules, among the candidates, under which we give this very reply."""
    return [ties for ties in candidates if not _find_differing_keys(reference, reply, ties)]


def explain_difference(reference: Reference, reply: Message, candidates: Sequence[Ties]) -> Failure:
    """Return the failure of a legal reply that none of the candidate sets of tie rules gives."""
    closest = min(candidates, key=lambda ties: len(_find_differing_keys(reference, reply, ties)))
    keys = _find_differing_keys(reference, reply, closest)
    key = "seeds" if "seeds" in keys else keys[0]
    actual = reply.get(key)
    expected = _get_expected_reply(reference, reply, closest)[key]
    message = (
        f"legal, but not exact: got {key} {short_repr(actual)}, and the tie rules {closest} "
        f"give {short_repr(expected)}{_locate_hidden_difference(actual, expected)}"
    )
    clause = _choose_clause(reference.request, key)
    return Failure(clause, message, level="exact", rests_on_reference=True)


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


def _choose_clause(request: Message, key: str) -> str:
    """Return the clause to blame when a legal reply to this request differs from ours in `key`."""
    operation = request["op"]
    if key == "seeds" and request["init"] == "huang":
        return "HUANG"
    if "restarts" in request:
        return "RESTARTS"
    if operation == "run":
        return "DRAW" if key == "seeds" else "STOP"
    if key == "seeds":
        return "TIE-ROW"
    if operation == "assign":
        return "TIE-CLUSTER"
    if operation == "update":
        has_empty_cluster = len(set(request["labels"])) < len(request["modes"])
        return "EMPTY" if has_empty_cluster else "TIE-VALUE"
    return "LEVELS"


def _locate_hidden_difference(actual: Any, expected: Any) -> str:
    """Say where two lists first differ, if they are so long that their quotations look alike."""
    if not isinstance(actual, list) or short_repr(actual) != short_repr(expected):
        return ""
    for index, (item, expected_item) in enumerate(zip(actual, expected, strict=False)):
        if item != expected_item:
            deeper = _locate_hidden_difference(item, expected_item)
            return f"; entry {index} is {short_repr(item)}, not {short_repr(expected_item)}{deeper}"
    return ""
