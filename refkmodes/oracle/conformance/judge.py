"""LEVELS: whether one reply is acceptable at a level of conformance."""

from collections.abc import Mapping, Sequence
from typing import Any

from refkmodes.clustering import cluster
from refkmodes.errors import InputError, brief
from refkmodes.oracle.cases.suites import Message
from refkmodes.oracle.verification import verify
from refkmodes.oracle.verification.verdict import Violation
from refkmodes.paper.ties import Ties

# The clause that an operation with only one right answer tests.
_CLAUSES = {
    "distance": "EQ4",
    "cost": "EQ1",
    "scores": "SCORE",
    "accuracy": "ACCURACY",
    "draw": "DRAW",
}


def judge(
    request: Message, reply: Message, level: str, expected: Mapping[Ties, Message]
) -> Violation | None:
    """`expected` holds the reference's reply under each set of tie rules still in question."""
    model = next(iter(expected.values()))
    if "error" in model:
        if "error" in reply:
            return None
        return Violation("INPUT", f"invalid input got a result, not an error. {model['error']}")
    if "error" in reply:
        hint = "" if request["op"] == "cluster" else ' (to skip it, reply {"unsupported": true})'
        return Violation("INPUT", f"valid input got the error {brief(reply['error'])}{hint}")
    for key in model:
        if reply.get(key) is None and (key != "seeds" or level != "valid"):
            return Violation("PROTOCOL", f'the reply has no "{key}"')
    try:
        violation = _illegal(request, reply, level, model)
    except InputError as error:
        return Violation("PROTOCOL", f"the reply is malformed. {error}")
    if violation is None and level == "exact" and not matching(reply, expected):
        return _inexact(request, reply, expected)
    return violation


def matching(reply: Message, expected: Mapping[Ties, Message]) -> list[Ties]:
    """The sets of tie rules under which the reference gives this reply."""
    return [ties for ties, model in expected.items() if not _differences(reply, model)]


def _differences(reply: Message, model: Message) -> list[str]:
    if "error" in model:
        return [] if "error" in reply else ["error"]
    return [key for key in model if reply.get(key) != model[key]]


def _illegal(request: Message, reply: Message, level: str, model: Message) -> Violation | None:
    op = request["op"]
    if op in _CLAUSES:
        (key,) = model
        witness = f"got {key} {brief(reply[key])}, not {brief(model[key])}"
        return Violation(_CLAUSES[op], witness) if reply[key] != model[key] else None
    if op in ("assign", "update"):
        given, made, clause = (
            ("modes", "labels", "THM1") if op == "assign" else ("labels", "modes", "THM2")
        )
        claim = {given: request[given], made: reply[made]}
        verdict = verify(request["rows"], **claim, k=len(request["modes"]))
        return next((v for v in verdict.violations if v.clause in ("EQ2", clause)), None)

    seeded = level != "valid" and request["init"] != "given"
    verdict = verify(
        request["rows"],
        reply["labels"],
        reply["modes"],
        reply["cost"],
        seeds=reply["seeds"] if seeded else None,
        init=request["init"] if seeded else None,
        k=request["k"],
        converged="max_iter" not in request,
    )
    if verdict.violations:
        return verdict.violations[0]
    return _unforced(request, reply) if level != "valid" and op == "cluster" else None


def _unforced(request: Message, reply: Message) -> Violation | None:
    """A legal result, but not the only one that its own start leads to."""
    rows = request["rows"]
    if request["init"] == "given":
        start = request["modes"]
    else:
        start = [rows[int(seed)] for seed in reply["seeds"]]
    if "first" in request and start[0] != rows[request["first"]]:
        witness = f"the first seed is row {reply['seeds'][0]}, but first is {request['first']}"
        return Violation("BFPH", witness)
    forced = cluster(rows, request["k"], start)
    # With no open choice the modes follow from the partition, and verify has checked them.
    if forced.open_choices or _partition(forced.labels) == _partition(reply["labels"]):
        return None
    return Violation(
        "LOOP",
        f"the run from this start meets no tie and no empty cluster, so it must end at labels "
        f"{brief(forced.labels)} and cost {forced.cost}, not {brief(reply['labels'])} and cost "
        f"{reply['cost']}",
    )


def _partition(labels: Sequence[Any]) -> list[int]:
    """The labels, renumbered in order of first appearance."""
    numbers: dict[Any, int] = {}
    return [numbers.setdefault(label, len(numbers)) for label in labels]


def _inexact(request: Message, reply: Message, expected: Mapping[Ties, Message]) -> Violation:
    ties = min(expected, key=lambda ties: len(_differences(reply, expected[ties])))
    keys = _differences(reply, expected[ties])
    key = "seeds" if "seeds" in keys else keys[0]
    if request["op"] == "run":
        clause = "DRAW" if key == "seeds" else "STOP"
        clause = "RESTARTS" if "restarts" in request else clause
    elif key == "seeds":
        clause = "TIE-ROW"
    else:
        clause = {"assign": "TIE-CLUSTER", "update": "TIE-VALUE"}.get(request["op"], "LEVELS")
        if request["op"] == "update" and len(set(request["labels"])) < len(request["modes"]):
            clause = "EMPTY"
    return Violation(
        clause,
        f"legal, but not exact: got {key} {brief(reply[key])}, and the tie rules {ties} "
        f"give {brief(expected[ties][key])}",
    )
