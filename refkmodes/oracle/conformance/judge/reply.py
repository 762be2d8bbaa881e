"""Judge one reply of any kind, at one of the levels "valid", "paper" and "exact". The first asks
for a consistent result, the second also for the paper's seeding and loop, and the third for a reply
equal to ours. A `Reference` holds a request and our own answer to it, a `Plan` the level and other
options, and a `CaseResult` the clauses of the spec that a reply passed or failed. A failure
`rests_on_reference` if its proof needs our own answer, which is then checked again.
"""

from dataclasses import replace
from typing import Any

from refkmodes.errors import InputError, short_repr
from refkmodes.oracle.cases.case import Message
from refkmodes.oracle.conformance.connect.implementation import CrashError, Implementation
from refkmodes.oracle.conformance.judge.exactness import explain_difference, find_matching_ties
from refkmodes.oracle.conformance.judge.whole_run import judge_run, normalize_reply, read_claim
from refkmodes.oracle.conformance.plan import Plan
from refkmodes.oracle.conformance.reference import Reference
from refkmodes.oracle.conformance.results import CaseResult, Failure, quote_message
from refkmodes.oracle.conformance.terms import ESTIMATOR
from refkmodes.oracle.verification import verify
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
    if reply.get("unsupported"):
        return CaseResult(skipped=_name_operation(reference.request))
    if reference.input_error:
        return _judge_reply_to_invalid_input(reference, reply, plan)
    if "crash" in reply:
        return CaseResult([_describe_crash(reference, reply, plan)])
    if "error" in reply:
        return _judge_refusal(reference, reply, plan)
    try:
        return _judge_result(reference, reply, plan)
    except InputError as error:
        return CaseResult([Failure("PROTOCOL", f"the reply is malformed. {error}")])


def _name_operation(request: Message) -> str:
    """Return the name under which a skipped request is counted: "assign" or "cluster/nfph", say."""
    operation: str = request["op"]
    return f"cluster/{request['init']}" if operation == "cluster" else operation


def _judge_reply_to_invalid_input(reference: Reference, reply: Message, plan: Plan) -> CaseResult:
    """Judge the reply to an invalid request. An error passes, and a crash or a result fails."""
    if "error" in reply:  # A failed `assert` gives both "error" and "crash", and passes here.
        return CaseResult(passed=["INPUT"])
    if "crash" in reply:
        return CaseResult([_describe_crash(reference, reply, plan)])
    message = f"invalid input got a result, not an error. {reference.input_error}"
    return CaseResult([Failure("INPUT", message)])


def _describe_crash(reference: Reference, reply: Message, plan: Plan) -> Failure:
    """Return the failure for a reply that reports an unexpected exception."""
    kind_of_input = (
        "invalid input, which needs an error" if reference.input_error else "valid input"
    )
    message = f"the {plan.terms.noun} crashed on {kind_of_input}: {reply['crash']}"
    return Failure("PROTOCOL", message + _describe_origin(reply), crashed=True)


def _describe_origin(reply: Message) -> str:
    """Return a further line for a message, on where the reply's exception was raised, or ""."""
    return f"\n    Raised at {reply['where']}" if "where" in reply else ""


def _judge_refusal(reference: Reference, reply: Message, plan: Plan) -> CaseResult:
    """Judge an error in reply to valid input.

    For a single step, such as one assignment, it is always a failure. For a whole clustering it is
    a failure if the plan's level forbids refusing this input, and otherwise the case is skipped.
    """
    message = (
        f"valid input got the error {quote_message(reply['error'])}. If the {plan.terms.noun} "
        f"does not take such input, {plan.terms.how_to_skip}{_describe_origin(reply)}"
    )
    if not reference.is_whole_run:
        return CaseResult([Failure("INPUT", message)])

    level = _lowest_level_forbidding_refusal(reference)
    if level is None or not plan.includes_level(level):
        return CaseResult(skipped="refused", refused_or_unfinished=True)
    failure = Failure("INPUT", message, level=level, rests_on_reference=True)
    return CaseResult([failure], refused_or_unfinished=True)


def _lowest_level_forbidding_refusal(reference: Reference) -> str | None:
    """Return the lowest level at which this valid run must not be refused, or None if none.

    The paper does not say what to do with an empty cluster. So below the exact level, an
    implementation may refuse any run in which a cluster could become empty.
    """
    if reference.request["k"] == 1:
        return "valid"
    if reference.request["init"] in ("own", "huang"):
        return None  # We cannot know where its run starts.
    return "exact" if _may_empty_a_cluster(reference) else "paper"


def _may_empty_a_cluster(reference: Reference) -> bool:
    """Return whether some correct run of the request might leave a cluster empty.

    That is so if our run does. It is also assumed if our run meets a tie, since a run that breaks
    the tie differently takes a path that we have not seen.
    """
    ours = reference.default_result
    meets_empty_cluster = ours.open_choices.empty > 0
    if meets_empty_cluster or reference.meets_tie_in_loop:
        return True
    first_assignment_cost = ours.costs[0]
    if first_assignment_cost == 0:
        # Each row equals a seed, so the table has only k distinct rows. However the seeding breaks
        # its ties, it picks them all, and each cluster keeps the copies of its seed.
        return False
    meets_tie_in_seeding = ours.open_choices.row > 0
    return meets_tie_in_seeding


def _judge_result(reference: Reference, reply: Message, plan: Plan) -> CaseResult:
    """Judge a reply that holds a result. Raise InputError if it cannot be read.

    It must be legal, and if it is, it is also compared with our own.
    """
    if reference.request.get("init") == "own":
        # We cannot repeat the implementation's own seeding, so only consistency can be judged.
        # That is the valid level, which ignores seeds unless their method is in `named_inits`.
        consistency_plan = replace(plan, level="valid", named_inits=())
        result, _ = _judge_legality(reference, reply, consistency_plan)
        return result
    result, normalized_reply = _judge_legality(reference, reply, plan)
    if result.failures:
        return result
    return _with_comparison(result, reference, normalized_reply, plan)


def _judge_legality(reference: Reference, reply: Message, plan: Plan) -> tuple[CaseResult, Message]:
    """Judge whether a reply has the required keys, and a result that the paper allows.

    Returns that outcome, and the reply converted to the form of our own, for comparing the two.
    Raises InputError if the reply cannot be read.
    """
    for key in _get_required_keys(reference, plan.level):
        if key not in reply:
            return CaseResult([_describe_missing_key(key, plan)]), reply
    if not reference.is_whole_run:
        return _judge_single_step(reference, reply), reply
    claim = read_claim(reference.request, reply, plan)  # the reply in parsed form
    result = judge_run(reference, claim, reply.get("iterations"), plan)
    return result, normalize_reply(reply, claim)


def _with_comparison(
    result: CaseResult, reference: Reference, reply: Message, plan: Plan
) -> CaseResult:
    """Return a copy of `result`, the outcome of a legal reply, that says whether it equals ours.

    Our reply depends on how ties are broken, and `plan.ties` has the sets of rules to try. Those
    that give this very reply are noted at every level, since the report names them. Only the exact
    level requires that there is one, in the clause LEVELS.
    """
    matching_ties = find_matching_ties(reference, reply, plan.ties)
    result = replace(result, matching_ties=matching_ties)
    if plan.level != "exact":
        return result
    if matching_ties:
        return result.with_clauses_of(CaseResult(passed=["LEVELS"]))
    return result.with_clauses_of(CaseResult([explain_difference(reference, reply, plan.ties)]))


def _get_required_keys(reference: Reference, level: str) -> list[str]:
    """Return the keys that a reply must have: those of our own reply, less the optional ones."""
    optional_keys = set()
    if reference.is_whole_run:
        # A run without a cost is legal. The exact level rejects it later, as unequal to ours.
        optional_keys.add("cost")
    if level == "valid":
        optional_keys.add("seeds")
    return [key for key in reference.answer(DEFAULT_TIES).reply if key not in optional_keys]


def _describe_missing_key(key: str, plan: Plan) -> Failure:
    """Return the failure of a reply that lacks a key which the plan's level requires."""
    message = f'the reply has no "{key}"'
    if plan.terms == ESTIMATOR:
        attribute = "cluster_centroids_" if key == "modes" else f"{key}_"
        message += f", since the fitted estimator has no {attribute}"
    return Failure("PROTOCOL", message, level="paper" if key == "seeds" else "valid")


def _judge_single_step(reference: Reference, reply: Message) -> CaseResult:
    """Judge the reply to an operation such as "distance" or "assign", by the clause it tests."""
    request = reference.request
    clause = _CLAUSE_OF_OPERATION[request["op"]]
    if request["op"] == "assign":
        failures = _verify_step(clause, request["rows"], reply["labels"], request["modes"])
    elif request["op"] == "update":
        failures = _verify_step(clause, request["rows"], request["labels"], reply["modes"])
    else:
        failures = [
            Failure(clause, f"got {key} {short_repr(reply[key])}, not {short_repr(expected)}")
            for key, expected in reference.answer(DEFAULT_TIES).reply.items()
            if reply[key] != expected
        ]
    return CaseResult(failures) if failures else CaseResult(passed=[clause])


def _verify_step(theorem: str, rows: Any, labels: Any, modes: Any) -> list[Failure]:
    """Return the failures of one assignment or one update, given the labels and modes after it.

    `theorem` is the clause that the step must obey. It is "THM1" for an assignment: each row is at
    a nearest mode. It is "THM2" for an update: each mode has its cluster's commonest values.
    """
    failures = []
    # `verify` checks both theorems, as for a finished run. The other one is ignored here.
    for violation in verify(rows, labels, modes).violations:
        if violation.clause == "EQ2":  # The labels do not put each row in exactly one cluster.
            failures.append(Failure("EQ2", violation.message))
        elif violation.clause in (theorem, "ORDER"):  # ORDER: no mode has any value of the data.
            failures.append(Failure(theorem, violation.message))
    return failures
