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
    """Judge a reply by its keys, and by whether the request was valid.

    The reply has          To a valid request      To an invalid request
    "unsupported"          is skipped              is skipped
    "error"                is a refusal            passes
    "error" and "crash"    fails                   passes
    "crash"                fails                   fails
    a result               is judged               fails

    A function gives both "error" and "crash" if an `assert` in it fails.
    """
    request = reference.request
    input_error = reference.input_error  # why the request is invalid, or None if it is valid
    if reply.get("unsupported"):
        operation = f"cluster/{request['init']}" if request["op"] == "cluster" else request["op"]
        return CaseResult(skip_reason=operation)
    if input_error and "error" in reply:
        return CaseResult(passed_clauses=["INPUT"])
    if "crash" in reply:
        noun = plan.implementation_kind.noun
        kind_of_input = "invalid input, which needs an error" if input_error else "valid input"
        message = f"the {noun} crashed on {kind_of_input}: {reply['crash']}"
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
    """Judge a reply that refuses valid input with an error.

    It breaks the clause INPUT, unless the test's level allows this request to be refused. Then the
    case is skipped.
    """
    message = _describe_refusal(reply, plan.implementation_kind)
    if not reference.is_whole_run:  # A single step, such as one assignment, may never be refused.
        return CaseResult([Failure("INPUT", message)])

    refused_run = CaseResult(refused_or_unfinished=True)  # The report counts such runs.
    forbidding_levels = _list_levels_that_forbid_refusing(reference)
    if plan.level not in forbidding_levels:
        return replace(refused_run, skip_reason="refused")
    failure = Failure(
        "INPUT",
        message,
        lowest_failed_level=forbidding_levels[0],
        relies_on_our_run=True,  # The levels were worked out from our own run of the request.
    )
    return refused_run.with_failure(failure)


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


def _list_levels_that_forbid_refusing(reference: Reference) -> list[str]:
    """Return the levels at which an error in reply to this valid run fails, the lowest first.

    The paper does not say what to do with an empty cluster. So an error is excused if the
    implementation may have met one, except where the level prescribes what to do then.
    """
    if reference.request["k"] == 1:  # A single cluster is never empty, whatever the algorithm.
        return ["valid", "paper", "exact"]
    if reference.request["init"] in ("own", "huang"):
        return []  # The implementation picks or draws its seeds, so we cannot tell what it met.
    if _may_empty_a_cluster(reference):
        return ["exact"]  # Only this level prescribes what happens to an empty cluster.
    return ["paper", "exact"]  # The paper's loop empties none here, but "valid" allows any loop.


def _may_empty_a_cluster(reference: Reference) -> bool:
    """Return whether some correct run of the request might leave a cluster empty.

    We have seen only our own run. If it meets a tie, another correct run can take a different path,
    so we assume that a cluster might become empty there. The exception is a tie in the seeding when
    every distinct row becomes a seed, since that changes only the order of the seeds.
    """
    if reference.meets_empty_cluster or reference.meets_tie_in_loop:
        return True
    cost_of_first_assignment = reference.default_result.costs[0]
    every_distinct_row_is_a_seed = cost_of_first_assignment == 0
    return reference.meets_tie_in_seeding and not every_distinct_row_is_a_seed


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
        return result.with_pass("LEVELS")  # the clause that defines what the exact level requires
    return result.with_failure(explain_difference(reference, reply, plan.allowed_ties))


def _find_missing_key(reference: Reference, reply: Message, plan: Plan) -> Failure | None:
    """Return a failure for the first required key that the reply lacks, or None if it has all.

    The keys of our own reply are required, except a whole run's cost and, at "valid", its seeds.
    """
    our_reply = reference.answer(DEFAULT_TIES).reply
    optional_keys = {"cost"} if reference.is_whole_run else set()
    if plan.level == "valid":
        optional_keys.add("seeds")
    missing_keys = [key for key in our_reply if key not in reply and key not in optional_keys]
    if not missing_keys:
        return None

    key = missing_keys[0]
    message = f'the reply has no "{key}"'
    if plan.implementation_kind == ESTIMATOR:  # It replies through its attributes.
        attribute = "cluster_centroids_" if key == "modes" else f"{key}_"
        message += f", since the fitted estimator has no {attribute}"
    return Failure("PROTOCOL", message, lowest_failed_level="paper" if key == "seeds" else "valid")


def _judge_single_step(reference: Reference, reply: Message, plan: Plan) -> CaseResult:
    """Judge the reply to an operation such as "assign". If it is legal, compare it with ours."""
    clause = _CLAUSE_OF_OPERATION[reference.request["op"]]
    failures = _find_step_failures(reference, reply, clause)
    reply_in_our_format = normalize_step_reply(reference.request, reply)
    if failures:
        return CaseResult(failures)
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
