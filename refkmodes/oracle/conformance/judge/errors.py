"""Judge a reply that holds an error or a crash in place of a result. A test has one of three
levels: "valid" allows any k-modes loop, "paper" only the paper's, and "exact" also fixes its ties.
`reference` holds the request and the reference implementation's run of it.

Invalid input needs an error, and valid input needs a result. The one excuse for refusing valid
input is a cluster that becomes empty, on which the paper is silent.
"""

from refkmodes.oracle.cases.case import Message
from refkmodes.oracle.cases.suites import LEVELS
from refkmodes.oracle.conformance.kinds import ImplementationKind
from refkmodes.oracle.conformance.plan import Plan
from refkmodes.oracle.conformance.reference import Reference
from refkmodes.oracle.conformance.results import CaseResult, Failure, quote_message


def judge_reply_to_invalid_input(why_invalid: str, reply: Message, plan: Plan) -> CaseResult:
    """Pass an error in reply to invalid input, and fail a crash or a result."""
    if "error" in reply:  # A failed `assert` gives both "error" and "crash", and passes here.
        return CaseResult(passed_clauses=["INPUT"])
    if "crash" in reply:
        return judge_crash(reply, "invalid input, which needs an error", plan.implementation_kind)
    message = f"invalid input got a result, not an error. {why_invalid}"
    return CaseResult([Failure("INPUT", message)])


def judge_crash(reply: Message, input_description: str, kind: ImplementationKind) -> CaseResult:
    """Fail a reply that reports an unexpected exception."""
    message = f"the {kind.noun} crashed on {input_description}: {reply['crash']}"
    return CaseResult([Failure("PROTOCOL", message + _describe_origin(reply), crashed=True)])


def judge_refusal(reference: Reference, reply: Message, plan: Plan) -> CaseResult:
    """Fail a reply that refuses valid input with an error. Skip it if the level allows that."""
    message = _describe_refusal(reply, plan.implementation_kind)
    if reference.is_whole_run:
        return _judge_refused_clustering(reference, message, plan.level)
    return CaseResult([Failure("INPUT", message)])  # A single step may never be refused.


def _judge_refused_clustering(reference: Reference, message: str, level: str) -> CaseResult:
    """Fail a refused clustering with `message`, or skip it if `level` accepts an excuse."""
    excusing_levels = _list_levels_that_excuse_refusal(reference)
    if level in excusing_levels:
        return CaseResult(skip_reason="refused", refused_or_unfinished=True)
    failure = Failure(
        "INPUT",
        message,
        lowest_failed_level=next(other for other in LEVELS if other not in excusing_levels),
        relies_on_reference=True,  # The reference's run was needed to rule out the excuse.
    )
    return CaseResult([failure], refused_or_unfinished=True)


def _list_levels_that_excuse_refusal(reference: Reference) -> list[str]:
    """Return the levels at which this run may be refused, since a cluster may have become empty."""
    if reference.request["k"] == 1:
        return []  # A single cluster is never empty.
    if reference.request["init"] in ("own", "huang"):  # any seeding, or Huang's random one
        return ["valid", "paper", "exact"]  # Without a known start, no refusal can be proved wrong.
    if _can_correct_run_have_empty_cluster(reference):
        return ["valid", "paper"]  # The level "exact" demands that such a cluster keep its mode.
    return ["valid"]  # The paper's loop empties no cluster here, but another loop might.


def _can_correct_run_have_empty_cluster(reference: Reference) -> bool:
    """Return whether a correct run may have an empty cluster, to judge by the reference's run."""
    # After a tie, another correct run may take another path, on which anything may happen. But if
    # the seeds are all the distinct rows there are, a tie among them changes only their order.
    may_start_elsewhere = reference.meets_tie_in_seeding and not reference.every_row_equals_a_seed
    return reference.meets_empty_cluster or reference.meets_tie_in_loop or may_start_elsewhere


def _describe_refusal(reply: Message, kind: ImplementationKind) -> str:
    """Return the message for a reply that gives an error for valid input.

    >>> from refkmodes.oracle.conformance.kinds import ESTIMATOR
    >>> print(_describe_refusal({"error": "no"}, ESTIMATOR))  # doctest: +NORMALIZE_WHITESPACE
    valid input got the error 'no'. If the estimator does not take such input,
    raise NotImplementedError
    """
    return (
        f"valid input got the error {quote_message(reply['error'])}. If the {kind.noun} "
        f"does not take such input, {kind.how_to_skip}{_describe_origin(reply)}"
    )


def _describe_origin(reply: Message) -> str:
    """Return a further line for a message, on where the reply's exception was raised, or ""."""
    return f"\n    Raised at {reply['where']}" if "where" in reply else ""
