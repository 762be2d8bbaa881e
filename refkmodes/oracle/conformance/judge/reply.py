"""Judge one reply by the clauses, or named rules, of the spec. `reference` holds the request and
the reference implementation's answer. `plan` holds the options of the test, such as its level:
"valid" (a consistent result), "paper" (also the paper's seeds and loop) or "exact" (the reference's
very result).

A request is for a *whole run*, which is a clustering, or for a *single step*, such as one
assignment.
"""

from dataclasses import replace
from typing import Any

from refkmodes.errors import InputError, short_repr
from refkmodes.oracle.cases.case import Message
from refkmodes.oracle.conformance.connect.implementation import CrashError, Implementation
from refkmodes.oracle.conformance.judge import clauses, errors
from refkmodes.oracle.conformance.judge.exactness import explain_difference, find_matching_ties
from refkmodes.oracle.conformance.judge.parsing import (
    normalize_run_reply,
    normalize_step_reply,
    read_claim,
)
from refkmodes.oracle.conformance.judge.whole_run import judge_run
from refkmodes.oracle.conformance.kinds import ESTIMATOR, ImplementationKind
from refkmodes.oracle.conformance.plan import Plan
from refkmodes.oracle.conformance.reference import Reference
from refkmodes.oracle.conformance.results import CaseResult, Failure
from refkmodes.oracle.verification import verify
from refkmodes.paper.ties import ALL_TIES, DEFAULT_TIES

# For each operation that asks for a single step, the clause that it tests.
_CLAUSE_OF_OPERATION = {
    "distance": "EQ4",
    "cost": clauses.COST_IS_RIGHT,
    "scores": "SCORE",
    "accuracy": "ACCURACY",
    "draw": "DRAW",
    "assign": clauses.ROWS_AT_NEAREST_MODES,
    "update": clauses.MODES_HAVE_COMMONEST_VALUES,
}


def ask_and_judge(implementation: Implementation, reference: Reference, plan: Plan) -> CaseResult:
    """Send `reference.request`, and judge the reply.

    A crash is a failure of the case. Any other NoReplyError is left to the caller.
    """
    try:
        reply = implementation.ask(reference.request, reference.estimate_work())
    except CrashError as crash:
        failure = Failure("PROTOCOL", str(crash), crashed=True)
        return CaseResult(
            [_add_request_reply_and_ties(failure, reference.request, reply=None, plan=plan)]
        )
    return judge_reply(reference, reply, plan)


def judge_reply(reference: Reference, reply: Message, plan: Plan) -> CaseResult:
    """Return the clauses that a reply to `reference.request` passes and fails.

    A key whose value is None counts as absent. The result and its failures carry the reply as it
    came, for the report.
    """
    without_nulls = {key: value for key, value in reply.items() if value is not None}
    result = _judge_any_reply(reference, without_nulls, plan)
    failures = [
        _add_request_reply_and_ties(each, reference.request, reply, plan)
        for each in result.failures
    ]
    return replace(result, reply=reply, failures=failures)


def _add_request_reply_and_ties(
    failure: Failure, request: Message, reply: Message | None, plan: Plan
) -> Failure:
    """Return the failure with what is needed to repeat it. Only "exact" restricts the tie rules."""
    allowed_ties = plan.allowed_ties if plan.level == "exact" else ALL_TIES
    return replace(failure, request=request, reply=reply, allowed_ties=allowed_ties)


def judge_with_paper_engine(request: Message, reply: Message, plan: Plan) -> CaseResult:
    """Judge a reply against the paper's plain code, so that no failure rests on the fast engine."""
    return judge_reply(Reference(request, "paper"), reply, plan)


def _judge_any_reply(reference: Reference, reply: Message, plan: Plan) -> CaseResult:
    """Judge a reply of any form: "unsupported", a "crash", an "error" or a result."""
    request = reference.request
    if reply.get("unsupported"):
        operation = f"cluster/{request['init']}" if request["op"] == "cluster" else request["op"]
        return CaseResult(skip_reason=operation)  # such as "cluster/given" or "assign"
    if reference.input_error:  # The request is invalid on purpose.
        return errors.judge_reply_to_invalid_input(reference.input_error, reply, plan)
    if "crash" in reply:
        return errors.judge_crash(reply, "valid input", plan.implementation_kind)
    if "error" in reply:
        return errors.judge_refusal(reference, reply, plan)
    try:
        return _judge_result(reference, reply, plan)
    except InputError as error:
        return CaseResult([Failure("PROTOCOL", f"the reply is malformed. {error}")])


def _judge_result(reference: Reference, reply: Message, plan: Plan) -> CaseResult:
    """Judge a reply that holds a result. Raise InputError if the result cannot be parsed."""
    if reference.request.get("init") == "own":  # The implementation may start however it likes.
        plan = plan.without_judging_seeds_or_loop()
    if failure := _find_missing_key(reference, reply, plan):
        return CaseResult([failure])
    if reference.is_whole_run:
        return _judge_whole_run(reference, reply, plan)
    return _judge_single_step(reference, reply, plan)


def _judge_whole_run(reference: Reference, reply: Message, plan: Plan) -> CaseResult:
    """Check a reply that holds a clustering. If it is legal, compare it with the reference's."""
    request = reference.request
    claim = read_claim(  # the reply's labels, modes and so on, parsed from whatever form they have
        request,
        reply,
        with_seeds=plan.judges_seeds(request["init"]),
        with_steps=plan.includes_level("paper"),
    )
    result = judge_run(reference, claim, reply.get("iterations"), plan)
    if result.failures:
        return result
    if request["init"] == "own":  # The implementation chose its start, so there is no one answer.
        return result
    comparable_reply = normalize_run_reply(reply, claim)  # with plain lists, as the reference gives
    return _add_comparison_with_reference(result, reference, comparable_reply, plan)


def _add_comparison_with_reference(
    result: CaseResult, reference: Reference, reply: Message, plan: Plan
) -> CaseResult:
    """Compare a legal `reply` with the reference's, under each allowed way of breaking ties.

    Return `result` with the ways in which the two are equal. At the level "exact", also add a pass
    if they are equal in some way, and otherwise a failure.
    """
    matching_ties = find_matching_ties(reference, reply, plan.allowed_ties)
    result = replace(result, matching_ties=matching_ties)
    if plan.level != "exact":
        return result
    if matching_ties:
        return result.with_pass(clauses.EXACTNESS)
    return result.with_failure(explain_difference(reference, reply, plan.allowed_ties))


def _find_missing_key(reference: Reference, reply: Message, plan: Plan) -> Failure | None:
    """Return a failure for the first required key that `reply` lacks, or None.

    The keys of the reference's reply are required, such as "labels" and "modes", with two
    exceptions. A whole clustering may omit "cost". "seeds" may be omitted at the level "valid".
    """
    for key in reference.answer(DEFAULT_TIES).reply:
        if key in reply:
            continue
        if key == "cost" and reference.is_whole_run:
            continue
        needed_from_level = "paper" if key == "seeds" else "valid"
        if plan.includes_level(needed_from_level):  # The test is at least that strict.
            message = _describe_missing_key(key, plan.implementation_kind)
            return Failure("PROTOCOL", message, lowest_failed_level=needed_from_level)
    return None


def _describe_missing_key(key: str, kind: ImplementationKind) -> str:
    if kind != ESTIMATOR:
        return f'the reply has no "{key}"'
    attribute = "cluster_centroids_" if key == "modes" else f"{key}_"
    return f'the reply has no "{key}", since the fitted estimator has no {attribute}'


def _judge_single_step(reference: Reference, reply: Message, plan: Plan) -> CaseResult:
    """Judge the reply to a request for one step, such as one assignment or one distance.

    First check that the reply is legal, with any tie-breaking. Then compare its tie-breaking with
    the reference's, which can fail it at the level "exact".
    """
    clause = _CLAUSE_OF_OPERATION[reference.request["op"]]
    failures = _find_step_failures(reference, reply, clause)
    if failures:
        return CaseResult(failures)
    legal = CaseResult(passed_clauses=[clause])
    comparable_reply = normalize_step_reply(reference.request, reply)
    return _add_comparison_with_reference(legal, reference, comparable_reply, plan)


def _find_step_failures(reference: Reference, reply: Message, clause: str) -> list[Failure]:
    """Return what is wrong with the reply to a single operation, which must obey `clause`."""
    request = reference.request
    if request["op"] == "assign":
        return _verify_step(clause, request["rows"], reply["labels"], request["modes"])
    if request["op"] == "update":
        return _verify_step(clause, request["rows"], request["labels"], reply["modes"])
    # The other operations, such as "distance", meet no ties, so they have only one right answer.
    return [
        Failure(clause, f"got {key} {short_repr(reply[key])}, not {short_repr(expected)}")
        for key, expected in reference.answer(DEFAULT_TIES).reply.items()
        if reply[key] != expected
    ]


def _verify_step(step_clause: str, rows: Any, labels: Any, modes: Any) -> list[Failure]:
    """Return the failures of one assignment or one update, given the labels and modes after it.

    `step_clause` is the rule that the step must obey: ROWS_AT_NEAREST_MODES for an assignment, or
    MODES_HAVE_COMMONEST_VALUES for an update. Each row must also be in exactly one cluster.
    The labels or modes come unparsed from the reply, and raise InputError if they are malformed.
    """
    failures = []
    # `verify` checks all the clauses of a finished clustering, but only some apply to a step.
    # After an assignment, for example, the modes need not have the commonest values yet.
    for violation in verify(rows, labels, modes).violations:
        if violation.clause in (step_clause, clauses.EACH_ROW_IN_ONE_CLUSTER):
            failures.append(Failure(violation.clause, violation.message))
        elif violation.clause == clauses.MODES_USE_VALUES_OF_THE_DATA:
            # The modes are, say, [0, 1] for rows like ["tea", "cash"]. `verify` checks nothing more
            # of such modes, so this is the only sign that the step is wrong.
            failures.append(Failure(step_clause, violation.message))
    return failures
