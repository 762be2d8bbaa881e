"""Judge the reply to a `cluster` or `run` request on valid input."""

from collections.abc import Mapping, Sequence
from typing import Any, cast

from refkmodes._input.tables import Table
from refkmodes.errors import pluralize, short_repr
from refkmodes.oracle.cases.case import Message
from refkmodes.oracle.conformance.judgement import Fault, Judgement
from refkmodes.oracle.conformance.reference import Reference
from refkmodes.oracle.verification import claims
from refkmodes.oracle.verification.measures import Ruler
from refkmodes.oracle.verification.result import check
from refkmodes.oracle.verification.seeds import seed_rows
from refkmodes.oracle.verification.verdict import Violation
from refkmodes.result import Result

_OF_THE_RESULT = ("EQ2", "ORDER", "EQ1", "THM1", "THM2")  # the clauses that `valid` judges


def judge_refusal(reference: Reference, error: object, level: str) -> Judgement:
    """A program may refuse a run in which a cluster empties, so only one that cannot is a fault."""
    run = cast(Result[Any], reference.usual)
    request, met = reference.request, run.open_choices
    # At a cost of 0 every distinct row is a seed, whichever way their ties went.
    one_path = not (met.cluster or met.value or met.empty or (met.row and run.costs[0]))
    start_is_known = request["init"] not in ("own", "huang")
    strict_from = "valid" if request["k"] == 1 else "paper" if one_path else "exact"
    if strict_from == "valid" or (start_is_known and level in (strict_from, "exact")):
        witness = (
            f"valid input got the error {short_repr(error)}. If the program does not take such input, "
            'reply {"unsupported": true}'
        )
        return Judgement([Fault(Violation("INPUT", witness), strict_from, True)], dodged=True)
    return Judgement(skipped="refused", dodged=True)


def judge_run(reference: Reference, reply: Message, level: str) -> tuple[Judgement, Message]:
    """The judgement, and the reply in the plain form that the reference's has."""
    request, ruler = reference.request, Ruler(reference.problem.data)
    claim = _read(request, reply, level)
    verdict, wrong_step = check(ruler, claim)
    judgement = Judgement(passed=verdict.passed, stepwise=claim.steps is not None)
    capped = not claim.converged and "max_iter" not in request
    for violation in verdict.violations:
        if capped and violation.clause == "THM1":
            continue  # where it stopped, neither theorem need hold yet
        own_level = "valid" if violation.clause in _OF_THE_RESULT else "paper"
        judgement.faults.append(Fault(violation, own_level))

    seeds = None if claim.seeds is None else seed_rows(ruler, claim.seeds)
    if "first" in request and level != "valid" and "SEEDS" in verdict.passed:
        _check_first(judgement, request, int((seeds or [0])[0]))
    if capped:
        _cut_short(judgement, ruler, claim, reply, level)
    elif "EQ2" in verdict.passed:
        judgement.clusters = len(set(claim.labels))
    if wrong_step is not None:
        # It says where things first went wrong, so it comes before what follows from it.
        later = [f for f in judgement.faults if f.violation.clause in ("THM1", "THM2")]
        earlier = [f for f in judgement.faults if f not in later]
        judgement.faults = [*earlier, Fault(wrong_step, "paper", in_a_step=True), *later]
    elif level != "valid" and request["op"] == "cluster" and judgement.clusters:
        usable = request["init"] == "given" or "SEEDS" in verdict.passed
        if claim.steps is None and usable:
            _check_forced(judgement, reference, claim.labels, list(map(int, seeds or ())))
    return judgement, _plain_form(reply, claim)


def has_steps(steps: Any) -> bool:
    """An adapter may have had a key of this name for ends of its own."""
    first = steps[0] if isinstance(steps, list | tuple) and steps else None
    return all(claims.get_field(first, key) is not None for key in ("modes", "labels"))


def _read(request: Message, reply: Message, level: str) -> claims.Claim:
    table = Table([()] * len(request["rows"][0]), 0)
    labels = claims.read_list("labels", reply["labels"])
    strict, given = level != "valid", request["init"] == "given"
    return claims.Claim(
        labels,
        claims.read_modes(reply["modes"], labels, table),
        claims.read_cost(reply["cost"]) if "cost" in reply else None,
        claims.read_seeds(reply["seeds"], table) if strict and not given else None,
        request["init"],
        list(map(tuple, request["modes"])) if given else None,
        request["k"],
        reply.get("converged") is not False and "max_iter" not in request,
        claims.read_steps(reply["steps"], table)
        if strict and has_steps(reply.get("steps"))
        else None,
    )


def _plain_form(reply: Message, claim: claims.Claim) -> Message:
    modes = [z and list(z) for z in claim.modes.values] if claim.modes else None
    return reply | {
        "labels": claim.labels,
        "modes": modes,
        "cost": claim.cost,
        "seeds": claim.seeds or reply.get("seeds"),
    }


def _check_first(judgement: Judgement, request: Message, seed: int) -> None:
    if request["rows"][seed] == request["rows"][request["first"]]:
        judgement.passed.append("BFPH")
    else:
        witness = f"the first seed is row {seed}, but first is {request['first']}"
        judgement.faults.append(Fault(Violation("BFPH", witness), "paper"))


def _cut_short(
    judgement: Judgement, ruler: Ruler, claim: claims.Claim, reply: Mapping[str, Any], level: str
) -> None:
    as_if_finished, _ = check(ruler, claims.Claim(claim.labels, claim.modes))
    judgement.dodged = not as_if_finished.ok
    if level == "valid":
        judgement.skipped = None if judgement.faults else "cut short"
        return
    done = reply.get("iterations")
    cap = (
        f"a cap of {pluralize(done, 'iteration')}"
        if isinstance(done, int)
        else "a cap on iterations"
    )
    witness = (
        f'the reply says "converged": false, so {cap} cut the run short. Lift the cap. If ties '
        "by chance never settle, let a tied row stay in its cluster"
    )
    judgement.faults.append(Fault(Violation("STOP", witness), "paper"))


def _check_forced(
    judgement: Judgement, reference: Reference, labels: Sequence[Any], seeds: Sequence[int]
) -> None:
    """Without steps, LOOP can be judged only if the run from this start has no open choice."""
    end = reference.forced_from(seeds)
    if end is None:
        return
    forced, cost = end
    # The modes follow from the partition, and verify has checked them.
    got, wanted = _partition(labels), _partition(forced)
    if got == wanted:
        judgement.passed.append("LOOP")
        return
    i = next(i for i, l in enumerate(wanted) if got[i] != l)
    # The two agree before row i, so the lower of its two numbers is an earlier row's cluster.
    earlier = wanted.index(min(wanted[i], got[i]))
    must, does = ("together", "apart") if wanted[i] < got[i] else ("apart", "together")
    witness = (
        f"the run from this start meets no tie and no empty cluster, so it must end at cost "
        f"{cost} with rows {earlier} and {i} {must}, but they are {does}"
    )
    if {"THM1", "THM2"} <= set(judgement.passed):
        witness += (
            ". The result obeys both theorems. A likely cause is that the modes are updated "
            "after each row (online), which only the level valid allows"
        )
    judgement.faults.append(Fault(Violation("LOOP", witness), "paper", True))


def _partition(labels: Sequence[Any]) -> list[int]:
    """The labels, renumbered in order of first appearance."""
    numbers = {label: number for number, label in enumerate(dict.fromkeys(labels))}
    return list(map(numbers.__getitem__, labels))
