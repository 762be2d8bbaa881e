"""LEVELS: what is wrong with one reply, at a level of conformance."""

from collections.abc import Sequence
from typing import Any

from refkmodes.errors import InputError, short_repr
from refkmodes.oracle.cases.case import Message
from refkmodes.oracle.conformance.judgement import Fault, Judgement
from refkmodes.oracle.conformance.reference import WHOLE_RUNS, Reference
from refkmodes.oracle.conformance.whole_runs import judge_refusal, judge_run
from refkmodes.oracle.verification import verify
from refkmodes.oracle.verification.verdict import Violation
from refkmodes.paper.ties import DEFAULT_TIES, Ties

# The clause that an operation tests.
_CLAUSES = {
    "distance": "EQ4",
    "cost": "EQ1",
    "scores": "SCORE",
    "accuracy": "ACCURACY",
    "draw": "DRAW",
    "assign": "THM1",
    "update": "THM2",
}


def judge(reference: Reference, reply: Message, level: str, ties: Sequence[Ties]) -> Judgement:
    """`ties` are the sets of tie rules that are still in question."""
    request = reference.request
    if reply.get("unsupported"):
        kind = request["op"]
        return Judgement(skipped=f"{kind}/{request['init']}" if kind == "cluster" else kind)
    reply = {key: value for key, value in reply.items() if value is not None}
    model, _ = reference.answer(DEFAULT_TIES)
    if "error" in model:
        if "error" in reply:
            return Judgement(passed=["INPUT"])
        return _failed("INPUT", f"invalid input got a result, not an error. {model['error']}")
    if "error" in reply and request["op"] in WHOLE_RUNS:
        return judge_refusal(reference, reply["error"], level)
    if "error" in reply:
        hint = 'to skip it, reply {"unsupported": true}'
        return _failed("INPUT", f"valid input got the error {short_repr(reply['error'])} ({hint})")

    level = "valid" if request.get("init") == "own" else level
    # Only `exact` needs a run's cost, and the comparison there finds that it is absent.
    spared = {"cost", *["seeds"] * (level == "valid")} if request["op"] in WHOLE_RUNS else set()
    for key in model:
        if key not in reply and key not in spared:
            needed_from = "paper" if key == "seeds" else "valid"
            return _failed("PROTOCOL", f'the reply has no "{key}"', needed_from)
    try:
        if request["op"] in WHOLE_RUNS:
            judgement, reply = judge_run(reference, reply, level)
        else:
            judgement = _judge_step(request, reply, model)
    except InputError as error:
        return _failed("PROTOCOL", f"the reply is malformed. {error}")
    if request.get("init") != "own" and not judgement.faults:
        expected = {rules: _like(reply, reference, rules) for rules in ties}
        judgement.ties = [rules for rules in ties if not _differences(reply, expected[rules])]
        if level == "exact" and judgement.ties:
            judgement.passed.append("LEVELS")
        elif level == "exact":
            judgement.faults.append(Fault(_inexact(request, reply, expected), "exact", True))
    return judgement


def _failed(clause: str, witness: str, level: str = "valid") -> Judgement:
    return Judgement([Fault(Violation(clause, witness), level)])


def _judge_step(request: Message, reply: Message, model: Message) -> Judgement:
    clause, (key,) = _CLAUSES[request["op"]], model
    if key in ("labels", "modes"):
        claim = {"labels": request.get("labels"), "modes": request["modes"], key: reply[key]}
        found = verify(request["rows"], **claim).violations
        wrong = [v for v in found if v.clause in ("EQ2", clause)]
        wrong += [Violation(clause, v.message) for v in found if v.clause == "ORDER"]
    else:
        witness = f"got {key} {short_repr(reply[key])}, not {short_repr(model[key])}"
        wrong = [Violation(clause, witness)] if reply[key] != model[key] else []
    return Judgement(list(map(Fault, wrong)), [] if wrong else [clause])


def _like(reply: Message, reference: Reference, ties: Ties) -> Message:
    """The reference's reply, with its seeds as values if this reply has them so."""
    model, seeds = reference.answer(ties)[0], reply.get("seeds")
    if "seeds" in model and isinstance(seeds, list) and seeds and isinstance(seeds[0], tuple):
        return model | {"seeds": [tuple(reference.request["rows"][i]) for i in model["seeds"]]}
    return model


def _differences(reply: Message, model: Message) -> list[str]:
    return [key for key in model if reply.get(key) != model[key]]


def _inexact(request: Message, reply: Message, expected: dict[Ties, Message]) -> Violation:
    ties = min(expected, key=lambda ties: len(_differences(reply, expected[ties])))
    keys = _differences(reply, expected[ties])
    key = "seeds" if "seeds" in keys else keys[0]
    if key == "seeds" and request["init"] == "huang":
        clause = "HUANG"
    elif request["op"] == "run":
        clause = "DRAW" if key == "seeds" else "STOP"
        clause = "RESTARTS" if "restarts" in request else clause
    elif key == "seeds":
        clause = "TIE-ROW"
    else:
        clause = {"assign": "TIE-CLUSTER", "update": "TIE-VALUE"}.get(request["op"], "LEVELS")
        if request["op"] == "update" and len(set(request["labels"])) < len(request["modes"]):
            clause = "EMPTY"
    got, wanted = reply.get(key), expected[ties][key]
    return Violation(
        clause,
        f"legal, but not exact: got {key} {short_repr(got)}, and the tie rules {ties} "
        f"give {short_repr(wanted)}{_first_difference(got, wanted)}",
    )


def _first_difference(got: Any, wanted: Any) -> str:
    """Long lists are quoted in short, which may hide where they differ."""
    if isinstance(got, list) and short_repr(got) == short_repr(wanted):
        for i, (a, b) in enumerate(zip(got, wanted, strict=False)):
            if a != b:
                return (
                    f"; entry {i} is {short_repr(a)}, not {short_repr(b)}{_first_difference(a, b)}"
                )
    return ""
