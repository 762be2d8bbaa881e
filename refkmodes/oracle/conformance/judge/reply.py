"""Judge one reply by the clauses, or named rules, of the spec. `reference` holds the request and
our own answer. `plan` holds the options of the test, such as its level. From lenient to strict, the
levels are "valid" (a consistent result), "paper" (the paper's seeds and loop) and "exact" (ours).

A request is for a *whole run*, which is a clustering, or for a *single step*, such as one
assignment.
"""

from dataclasses import replace
from typing import Any

from refkmodes.errors import InputError, short_repr
from refkmodes.oracle.cases.case import Message
from refkmodes.oracle.conformance.connect.implementation import CrashError, Implementation
from refkmodes.oracle.conformance.judge import clauses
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
from refkmodes.oracle.conformance.results import CaseResult, Failure, quote_message
from refkmodes.oracle.verification import verify
from refkmodes.paper.ties import DEFAULT_TIES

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
        failure = Failure("PROTOCOL", str(crash), crashed=True, request=reference.request)
        return CaseResult([failure])
    return judge_reply(reference, reply, plan)


def judge_reply(reference: Reference, reply: Message, plan: Plan) -> CaseResult:
    """Return what a reply to `reference.request` shows, at the plan's level and tie rules."""
    without_nulls = {key: value for key, value in reply.items() if value is not None}
    result = _judge_any_reply(reference, without_nulls, plan)
    failures = [
        replace(failure, request=reference.request, reply=reply) for failure in result.failures
    ]
    return replace(result, reply=reply, failures=failures)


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
        return _judge_reply_to_invalid_input(reference.input_error, reply, plan)
    if "crash" in reply:
        return _judge_crash(reply, "valid input", plan.implementation_kind)
    if "error" in reply:
        return _judge_refusal(reference, reply, plan)
    try:
        return _judge_result(reference, reply, plan)
    except InputError as error:
        return CaseResult([Failure("PROTOCOL", f"the reply is malformed. {error}")])


def _judge_reply_to_invalid_input(why_invalid: str, reply: Message, plan: Plan) -> CaseResult:
    """Pass an error in reply to invalid input, and fail a crash or a result."""
    if "error" in reply:  # A failed `assert` gives both "error" and "crash", and passes here.
        return CaseResult(passed_clauses=["INPUT"])
    if "crash" in reply:
        return _judge_crash(reply, "invalid input, which needs an error", plan.implementation_kind)
    message = f"invalid input got a result, not an error. {why_invalid}"
    return CaseResult([Failure("INPUT", message)])


def _judge_crash(reply: Message, input_description: str, kind: ImplementationKind) -> CaseResult:
    message = f"the {kind.noun} crashed on {input_description}: {reply['crash']}"
    return CaseResult([Failure("PROTOCOL", message + _describe_origin(reply), crashed=True)])


def _describe_origin(reply: Message) -> str:
    """Return a further line for a message, on where the reply's exception was raised, or ""."""
    return f"\n    Raised at {reply['where']}" if "where" in reply else ""


def _judge_refusal(reference: Reference, reply: Message, plan: Plan) -> CaseResult:
    """Judge a reply that refuses valid input with an error.

    It breaks the clause INPUT, unless the test's level allows this request to be refused. Then the
    case is skipped.
    """
    message = _describe_refusal(reply, plan.implementation_kind)
    if not reference.is_whole_run:  # A single step, such as one assignment, may never be refused.
        return CaseResult([Failure("INPUT", message)])

    failed_levels = _list_failed_levels_of_refusal(reference)
    if plan.level not in failed_levels:
        return CaseResult(skip_reason="refused", refused_or_unfinished=True)
    failure = Failure(
        "INPUT",
        message,
        lowest_failed_level=failed_levels[0],
        relies_on_our_run=True,  # The levels were worked out from our own run of the request.
    )
    return CaseResult([failure], refused_or_unfinished=True)


def _describe_refusal(reply: Message, kind: ImplementationKind) -> str:
    """Return the message for a reply that gives an error for valid input.

    >>> print(_describe_refusal({"error": "no"}, ESTIMATOR))  # doctest: +NORMALIZE_WHITESPACE
    valid input got the error 'no'. If the estimator does not take such input,
    raise NotImplementedError
    """
    return (
        f"valid input got the error {quote_message(reply['error'])}. If the {kind.noun} "
        f"does not take such input, {kind.how_to_skip}{_describe_origin(reply)}"
    )


def _list_failed_levels_of_refusal(reference: Reference) -> list[str]:
    """Return the levels that are failed by an error in reply to this valid run, the lowest first.

    The one good reason for such an error is an empty cluster, on which the paper is silent.

        Could the implementation meet an empty cluster?       Levels failed
        no, since k is 1                                      all
        unknown, since it picks or draws its own start        none
        yes, even with the paper's loop                       "exact", which has a rule for it
        only with another loop, which "valid" allows          "paper" and "exact"
    """
    if reference.request["k"] == 1:
        return ["valid", "paper", "exact"]
    if reference.request["init"] in ("own", "huang"):  # any seeding, or Huang's random one
        return []
    if _may_empty_a_cluster(reference):
        return ["exact"]
    return ["paper", "exact"]


def _may_empty_a_cluster(reference: Reference) -> bool:
    """Return whether some correct run of the request might leave a cluster empty.

    `reference` tells what our own run meets. After a tie, another correct run can take a path that
    we have not seen, so we assume that it might.
    """
    if reference.meets_empty_cluster or reference.meets_tie_in_loop:
        return True
    if reference.every_row_equals_a_seed:
        return False  # A tie in the seeding could then change only the order of the seeds.
    return reference.meets_tie_in_seeding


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
    """Judge a reply that holds a clustering. If it breaks no rule, compare it with ours as well."""
    request = reference.request
    parsed_reply = read_claim(
        request,
        reply,
        with_seeds=plan.judges_seeds(request["init"]),
        with_steps=plan.includes_level("paper"),
    )
    result = judge_run(reference, parsed_reply, reply.get("iterations"), plan)
    has_own_seeding = request["init"] == "own"  # We cannot repeat such a run to compare with it.
    if result.failures or has_own_seeding:
        return result
    reply_in_our_format = normalize_run_reply(reply, parsed_reply)
    return _add_comparison_with_ours(result, reference, reply_in_our_format, plan)


def _add_comparison_with_ours(
    result: CaseResult, reference: Reference, reply: Message, plan: Plan
) -> CaseResult:
    """Return `result` with the sets of tie rules under which our own reply equals `reply`.

    The report names those sets at every level. The exact level also requires that there is one,
    so there the result gains a pass or a failure.
    """
    matching_ties = find_matching_ties(reference, reply, plan.allowed_ties)
    result = replace(result, matching_ties=matching_ties)
    if plan.level != "exact":
        return result
    if matching_ties:
        return result.with_pass(clauses.REPLY_EQUALS_OURS)
    return result.with_failure(explain_difference(reference, reply, plan.allowed_ties))


def _find_missing_key(reference: Reference, reply: Message, plan: Plan) -> Failure | None:
    """Return a failure for the first key of our own reply that `reply` needs but lacks, or None."""
    for key in reference.answer(DEFAULT_TIES).reply:
        if key in reply:
            continue
        if key == "cost" and reference.is_whole_run:
            continue  # A clustering may leave out its cost.
        needed_from_level = "paper" if key == "seeds" else "valid"
        if plan.includes_level(needed_from_level):
            message = _describe_missing_key(key, plan.implementation_kind)
            return Failure("PROTOCOL", message, lowest_failed_level=needed_from_level)
    return None


def _describe_missing_key(key: str, kind: ImplementationKind) -> str:
    if kind != ESTIMATOR:
        return f'the reply has no "{key}"'
    attribute = "cluster_centroids_" if key == "modes" else f"{key}_"
    return f'the reply has no "{key}", since the fitted estimator has no {attribute}'


def _judge_single_step(reference: Reference, reply: Message, plan: Plan) -> CaseResult:
    """Judge the reply to an operation such as "assign". If it is legal, compare it with ours."""
    clause = _CLAUSE_OF_OPERATION[reference.request["op"]]
    failures = _find_step_failures(reference, reply, clause)
    if failures:
        return CaseResult(failures)
    reply_in_our_format = normalize_step_reply(reference.request, reply)
    passed = CaseResult(passed_clauses=[clause])
    return _add_comparison_with_ours(passed, reference, reply_in_our_format, plan)


def _find_step_failures(reference: Reference, reply: Message, clause: str) -> list[Failure]:
    """Return what is wrong with the reply to a single operation, which must obey `clause`."""
    request = reference.request
    if request["op"] == "assign":
        return _verify_step(clause, request["rows"], reply["labels"], request["modes"])
    if request["op"] == "update":
        return _verify_step(clause, request["rows"], request["labels"], reply["modes"])
    # The other operations, such as "distance", meet no ties, so ours is the only right answer.
    return [
        Failure(clause, f"got {key} {short_repr(reply[key])}, not {short_repr(expected)}")
        for key, expected in reference.answer(DEFAULT_TIES).reply.items()
        if reply[key] != expected
    ]


def _verify_step(step_clause: str, rows: Any, labels: Any, modes: Any) -> list[Failure]:
    """Return the failures of one assignment or one update, given the labels and modes after it.

    `step_clause` is the rule that the step must obey: ROWS_AT_NEAREST_MODES for an assignment, or
    MODES_HAVE_COMMONEST_VALUES for an update. The labels and modes may have any type.
    """
    failures = []
    # `verify` checks a finished clustering. A single step need not obey its other clauses.
    for violation in verify(rows, labels, modes).violations:
        if violation.clause in (step_clause, clauses.EACH_ROW_IN_ONE_CLUSTER):
            failures.append(Failure(violation.clause, violation.message))
        elif violation.clause == clauses.MODES_USE_VALUES_OF_THE_DATA:
            # With such modes `step_clause` cannot even be checked, so it counts as broken.
            failures.append(Failure(step_clause, violation.message))
    return failures
