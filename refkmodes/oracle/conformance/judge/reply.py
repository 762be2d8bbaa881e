"""Judge a reply at one of three levels: "valid" asks for a consistent result, "paper" also for the
paper's seeding and loop, and "exact" for a reply equal to ours. A request is for a *whole run* (a
clustering) or a *single step* (such as one assignment). `reference` holds the request and our own
answer, and `plan` the level and other options. A `CaseResult` lists the clauses of the spec that a
reply passed, and a `Failure` for each that it broke, with the lowest `level` that forbids it.
"""

from dataclasses import replace
from typing import Any

from refkmodes.errors import InputError, short_repr
from refkmodes.oracle.cases.case import Message
from refkmodes.oracle.conformance.connect.implementation import CrashError, Implementation
from refkmodes.oracle.conformance.judge.exactness import explain_difference, find_matching_ties
from refkmodes.oracle.conformance.judge.whole_run import (
    judge_run,
    list_modes,
    make_empty_table,
    normalize_reply,
    read_claim,
)
from refkmodes.oracle.conformance.plan import Plan
from refkmodes.oracle.conformance.reference import Reference
from refkmodes.oracle.conformance.results import CaseResult, Failure, quote_message
from refkmodes.oracle.conformance.terms import ESTIMATOR
from refkmodes.oracle.verification import verify
from refkmodes.oracle.verification.claims import read_modes
from refkmodes.paper.ties import DEFAULT_TIES

# For each operation that asks for a single step, the clause that it tests.
_CLAUSE_OF_OPERATION = {
    "distance": "EQ4",
    "cost": "EQ1",
    "scores": "SCORE",
    "accuracy": "ACCURACY",
    "draw": "DRAW",
    "assign": "THM1",
    "update": "THM2",
}


def ask_and_judge(implementation: Implementation, reference: Reference, plan: Plan) -> CaseResult:
    """Send `reference.request`, and judge the reply.

    A crash is a failure of the case. Any other NoReplyError is left to the caller.
    """
    try:
        reply = implementation.ask(reference.request, reference.estimate_work())
    except CrashError as crash:
        failure = Failure("PROTOCOL", str(crash), crashed=True, request=reference.request)
        return CaseResult([failure])
    return judge_reply(reference, reply, plan)


def judge_reply(reference: Reference, reply: Message, plan: Plan) -> CaseResult:
    """Return what a reply to `reference.request` shows, at the plan's level and tie rules."""
    without_nulls = {key: value for key, value in reply.items() if value is not None}
    result = _judge_any_reply(reference, without_nulls, plan)
    result.reply = reply
    result.failures = [
        replace(failure, request=reference.request, reply=reply) for failure in result.failures
    ]
    return result


def judge_with_paper_engine(request: Message, reply: Message, plan: Plan) -> CaseResult:
    """Judge a reply against the paper's plain code, so that no failure rests on the fast engine."""
    return judge_reply(Reference(request, "paper"), reply, plan)


def _judge_any_reply(reference: Reference, reply: Message, plan: Plan) -> CaseResult:
    """Judge a reply by its kind: "unsupported", a crash, an error, or else a result."""
    request = reference.request
    input_error = reference.input_error  # why the request is invalid, or None if it is valid
    if reply.get("unsupported"):
        operation = f"cluster/{request['init']}" if request["op"] == "cluster" else request["op"]
        return CaseResult(skipped=operation)
    if input_error and "error" in reply:  # A failed `assert` has "crash" too, and passes here.
        return CaseResult(passed_clauses=["INPUT"])
    if "crash" in reply:
        kind_of_input = "invalid input, which needs an error" if input_error else "valid input"
        message = f"the {plan.terms.noun} crashed on {kind_of_input}: {reply['crash']}"
        return CaseResult([Failure("PROTOCOL", message + _describe_origin(reply), crashed=True)])
    if input_error:
        message = f"invalid input got a result, not an error. {input_error}"
        return CaseResult([Failure("INPUT", message)])
    if "error" in reply:
        return _judge_refusal(reference, reply, plan)
    try:
        return _judge_result(reference, reply, plan)
    except InputError as error:
        return CaseResult([Failure("PROTOCOL", f"the reply is malformed. {error}")])


def _describe_origin(reply: Message) -> str:
    """Return a further line for a message, on where the reply's exception was raised, or ""."""
    return f"\n    Raised at {reply['where']}" if "where" in reply else ""


def _judge_refusal(reference: Reference, reply: Message, plan: Plan) -> CaseResult:
    """Judge a reply that gives an error for valid input, which breaks the clause INPUT.

    There is one excuse. The paper does not say what to do with an empty cluster, so the lower
    levels let an implementation refuse a run in which one might occur. That case is skipped.
    """
    message = (
        f"valid input got the error {quote_message(reply['error'])}. If the {plan.terms.noun} "
        f"does not take such input, {plan.terms.how_to_skip}{_describe_origin(reply)}"
    )
    if not reference.is_whole_run:  # A single step has no such excuse.
        return CaseResult([Failure("INPUT", message)])

    level = _lowest_level_forbidding_refusal(reference)  # None if every level allows it
    if level is not None and plan.includes_level(level):
        # `rests_on_reference` marks a failure that we know of only through our own run.
        failure = Failure("INPUT", message, level=level, rests_on_reference=True)
        return CaseResult([failure], refused_or_unfinished=True)
    return CaseResult(skipped="refused", refused_or_unfinished=True)


def _lowest_level_forbidding_refusal(reference: Reference) -> str | None:
    """Return the lowest level at which this valid run must not be refused, or None if none.

    The only excuse for refusing is an empty cluster, since the paper does not say what to do then.
    So a level forbids a refusal if it can rule that excuse out.
    """
    if reference.request["k"] == 1:
        return "valid"  # A single cluster is never empty, whatever the algorithm.
    if reference.request["init"] in ("own", "huang"):
        return None  # The implementation picks or draws its seeds, so we cannot repeat its run.
    if _may_empty_a_cluster(reference):
        return "exact"  # Only this level prescribes what happens to an empty cluster.
    return "paper"  # The paper's loop keeps all clusters filled, but another algorithm might not.


def _may_empty_a_cluster(reference: Reference) -> bool:
    """Return whether some correct run of the request might leave a cluster empty.

    We have seen only our own run. If it meets a tie, in the loop or in the seeding, another correct
    run can take a different path, so we assume that a cluster might become empty there.
    """
    ours = reference.default_result  # Its `open_choices` counts its ties and empty clusters.
    had_empty_cluster = ours.open_choices.empty > 0
    if had_empty_cluster or reference.meets_tie_in_loop:
        return True

    had_tie_in_seeding = ours.open_choices.row > 0  # Several rows were equally good as a seed.
    # If the first assignment costs 0, every distinct row is a seed. Then a tie in the seeding
    # changes only the order of the seeds.
    every_distinct_row_is_a_seed = ours.costs[0] == 0
    return had_tie_in_seeding and not every_distinct_row_is_a_seed


def _judge_result(reference: Reference, reply: Message, plan: Plan) -> CaseResult:
    """Judge a reply that holds a result: is it complete, is it right, and does it equal ours?

    Raises InputError if the result cannot be parsed.
    """
    # We cannot repeat a seeding of the implementation's own, so such a run is held only to the
    # lowest level. That level judges the seeds of the methods in `named_inits`, so it is emptied.
    has_own_seeding = reference.request.get("init") == "own"
    if has_own_seeding:
        plan = replace(plan, level="valid", named_inits=())

    if failure := _find_missing_key(reference, reply, plan):
        return CaseResult([failure])

    if reference.is_whole_run:
        claim = read_claim(reference.request, reply, plan)  # the reply in parsed form
        result = judge_run(reference, claim, reply.get("iterations"), plan)
        normalized_reply = normalize_reply(reply, claim)
    else:
        result = _judge_single_step(reference, reply)
        normalized_reply = _normalize_step_reply(reference.request, reply)

    if not result.failures and not has_own_seeding:
        # Every level records which tie rules give this reply. Only "exact" fails it if none do.
        _add_comparison_with_ours(result, reference, normalized_reply, plan)
    return result


def _add_comparison_with_ours(
    result: CaseResult, reference: Reference, reply: Message, plan: Plan
) -> None:
    """Add to `result` the sets of tie-breaking rules under which our reply equals `reply`.

    `plan.ties` has the sets that are allowed. The report names the matching ones at every level,
    but only the exact level requires that there is one. That requirement is the clause LEVELS.
    """
    result.matching_ties = find_matching_ties(reference, reply, plan.ties)
    if plan.level != "exact":
        return
    if result.matching_ties:
        result.passed_clauses.append("LEVELS")
    else:
        result.failures.append(explain_difference(reference, reply, plan.ties))


def _find_missing_key(reference: Reference, reply: Message, plan: Plan) -> Failure | None:
    """Return a failure for the first required key that the reply lacks, or None if it has all.

    The keys of our own reply are required, except a whole run's cost and, at "valid", its seeds.
    """
    optional_keys = {"cost"} if reference.is_whole_run else set()
    if plan.level == "valid":
        optional_keys.add("seeds")
    for key in reference.answer(DEFAULT_TIES).reply:
        if key not in reply and key not in optional_keys:
            message = f'the reply has no "{key}"'
            if plan.terms == ESTIMATOR:  # A scikit-learn estimator replies through its attributes.
                attribute = "cluster_centroids_" if key == "modes" else f"{key}_"
                message += f", since the fitted estimator has no {attribute}"
            return Failure("PROTOCOL", message, level="paper" if key == "seeds" else "valid")
    return None


def _judge_single_step(reference: Reference, reply: Message) -> CaseResult:
    """Judge the reply to an operation such as "distance" or "assign", by the clause it tests."""
    request = reference.request
    clause = _CLAUSE_OF_OPERATION[request["op"]]
    if request["op"] == "assign":
        failures = _verify_step(clause, request["rows"], reply["labels"], request["modes"])
    elif request["op"] == "update":
        failures = _verify_step(clause, request["rows"], request["labels"], reply["modes"])
    else:  # The other operations meet no ties, so ours is the only right answer.
        failures = [
            Failure(clause, f"got {key} {short_repr(reply[key])}, not {short_repr(expected)}")
            for key, expected in reference.answer(DEFAULT_TIES).reply.items()
            if reply[key] != expected
        ]
    return CaseResult(failures) if failures else CaseResult(passed_clauses=[clause])


def _normalize_step_reply(request: Message, reply: Message) -> Message:
    """Return the reply to a single step in the form of ours: an update's modes become lists."""
    if request["op"] != "update":
        return reply
    modes = read_modes(reply["modes"], request["labels"], make_empty_table(request))
    return reply | {"modes": list_modes(modes)}


def _verify_step(theorem: str, rows: Any, labels: Any, modes: Any) -> list[Failure]:
    """Return the failures of one assignment or one update, given the labels and modes after it.

    `theorem` is the clause that the step must obey. For an assignment it is "THM1": each row is at
    a nearest mode. For an update it is "THM2": each mode has its cluster's commonest values.
    """
    failures = []
    # `verify` checks a finished clustering. A single step need not obey its other clauses.
    for violation in verify(rows, labels, modes).violations:
        # ORDER means that no mode has any value of the data, and then the theorem is not checked.
        if violation.clause in (theorem, "ORDER"):
            failures.append(Failure(theorem, violation.message))
        elif violation.clause == "EQ2":  # The labels do not put each row in exactly one cluster.
            failures.append(Failure("EQ2", violation.message))
    return failures
