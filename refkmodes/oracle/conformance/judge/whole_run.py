"""Judge a reply that holds a whole clustering, which is parsed into a `Claim`. A `CaseResult` lists
the clauses of the spec that it passed, and a `Failure` for each that it broke. `plan.level` says
how strictly to judge: "valid" looks at the final labels, modes and cost, and "paper" and "exact"
also at the *seeds* (the starting rows) and the *steps* (the labels and modes of each iteration).
`reference` holds the request and our own run on it.

`verify` does most of the work. This module adds what needs the request or our own run.
"""

from collections.abc import Sequence
from typing import Any

from refkmodes._input.tables import Table
from refkmodes.errors import pluralize, short_repr
from refkmodes.oracle.cases.case import Message
from refkmodes.oracle.conformance.connect.function import looks_like_steps
from refkmodes.oracle.conformance.plan import Plan
from refkmodes.oracle.conformance.reference import Reference
from refkmodes.oracle.conformance.results import CaseResult, Failure
from refkmodes.oracle.verification import claims
from refkmodes.oracle.verification.claims import Claim, Modes
from refkmodes.oracle.verification.distances import DistanceTable
from refkmodes.oracle.verification.result import check_claim
from refkmodes.oracle.verification.seeds import find_seed_rows
from refkmodes.oracle.verification.verdict import Verdict, Violation

_CLAUSES_ON_LABELS_MODES_AND_COST = ("EQ2", "ORDER", "EQ1", "THM1", "THM2")


def read_claim(request: Message, reply: Message, plan: Plan) -> Claim:
    """Parse the reply to a request for a clustering. Raise InputError if it is malformed.

    A part that the reply lacks, or that the plan does not judge, is None in the claim.
    """
    init = request["init"]  # a seeding method, or "given" if the request holds the starting modes
    empty_table = make_empty_table(request)  # The parsers take the number of columns from it.

    labels = claims.read_list("labels", reply["labels"])
    modes = claims.read_modes(reply["modes"], labels, empty_table)
    cost = claims.read_cost(reply["cost"]) if "cost" in reply else None
    seeds = start_modes = steps = None
    if init == "given":
        start_modes = [tuple(mode) for mode in request["modes"]]
    elif "seeds" in reply and plan.judges_seeds(init):
        seeds = claims.read_seeds(reply["seeds"], empty_table)
    if looks_like_steps(reply.get("steps")) and plan.includes_level("paper"):
        steps = claims.read_steps(reply["steps"], empty_table)
    may_have_stopped_early = reply.get("converged") is False or "max_iter" in request
    return Claim(
        labels,
        modes,
        cost,
        seeds,
        method=init,
        start_modes=start_modes,
        k=request["k"],
        converged=not may_have_stopped_early,
        steps=steps,
    )


def normalize_reply(reply: Message, claim: Claim) -> Message:
    """Return a copy of the reply in the form of our own replies, so that `==` can compare them.

    The values come from `claim`, which is the same reply after parsing. For example, the modes
    {"0": ["a"], "1": ["b"]} become [["a"], ["b"]], and the costs by cluster [2, 3] become 5.
    """
    assert claim.modes is not None  # `read_claim` requires them.
    modes = list_modes(claim.modes)
    normalized = reply | {"labels": claim.labels, "modes": modes, "cost": claim.cost}
    if claim.seeds:  # Seeds are parsed only at a level that judges them.
        normalized["seeds"] = claim.seeds
    return normalized


def list_modes(modes: Modes) -> list[list[Any] | None]:
    """Return parsed modes as a list of lists. Modes that came as {label: mode} go in label order.

    None stands for the mode of an empty cluster that the implementation dropped.

    >>> list_modes(Modes(values=[("b",), ("a",), None], names=[1, 0, 2]))
    [['a'], ['b'], None]
    """
    mode_lists = [None if mode is None else list(mode) for mode in modes.values]
    # JSON and R may spell the label 1 as "1" or 1.0.
    names = [str(name).removesuffix(".0") for name in modes.names or []]
    labels = [str(label) for label in range(len(mode_lists))]
    if set(names) != set(labels):  # The modes have no names, or not the labels from 0 on.
        return mode_lists
    return [mode_lists[names.index(label)] for label in labels]


def make_empty_table(request: Message) -> Table:
    """Return a table with the request's columns and no rows, which is all that the parsers need."""
    return Table([[] for _ in request["rows"][0]], row_count=0)


def judge_run(reference: Reference, claim: Claim, iterations: object, plan: Plan) -> CaseResult:
    """Return which clauses of the spec a claimed clustering obeys, and which it breaks.

    The claim holds seeds and steps only if the plan judges them. The result also says whether the
    run finished and how many clusters it filled, for the totals of the whole test. `iterations` is
    the count that the reply gives, or None, and is only quoted in a message.
    """
    request = reference.request
    table = DistanceTable(list(zip(*request["rows"], strict=True)))  # It takes the columns.

    # Check the result, the seeds and any steps against the data, as the public `verify` does.
    verdict, first_wrong_step = check_claim(table, claim)
    result = _verdict_to_result(verdict, claim, request["init"], plan)

    # Check that the run started where the request said.
    seed_rows = []
    if claim.seeds and "SEEDS" in verdict.passed:  # The seeds are k different rows.
        seed_rows = [int(index) for index in find_seed_rows(table, claim.seeds)]
        if "first" in request:  # the index of the row that must be the first seed
            _judge_first_seed(result, request, seed_rows[0], plan)

    # Check that it ended where it should.
    stopped_at_own_cap = not claim.converged and "max_iter" not in request
    labels_are_well_formed = "EQ2" in verdict.passed  # Each row is in exactly one cluster.
    if stopped_at_own_cap:
        _judge_early_stop(result, iterations, plan)
        result.refused_or_unfinished = not _is_fixed_point(table, claim)
    elif labels_are_well_formed:
        result.filled_cluster_count = len(set(claim.labels))
        # Without steps, the only way to test the loop is to compare its end with ours.
        if claim.steps is None and plan.includes_level("paper"):
            _judge_final_labels(result, reference, claim.labels, seed_rows)

    if first_wrong_step is not None:
        result.failures = _insert_wrong_step(result.failures, first_wrong_step)
    return result


def _verdict_to_result(verdict: Verdict, claim: Claim, init: str, plan: Plan) -> CaseResult:
    """Convert a `verdict` on the claim's final result and seeds to a `CaseResult`.

    `init` is the seeding method that was asked for, such as "nfph". A wrong step is not among the
    verdict's violations, and is left to the caller.
    """
    failures = []
    for violation in verdict.violations:
        # A `Failure` also holds the lowest level that forbids it.
        if violation.clause in _CLAUSES_ON_LABELS_MODES_AND_COST:
            level = "valid"
        else:  # All other violations concern the seeds.
            level = plan.lowest_level_judging_seeds(init)
        failures.append(Failure(violation.clause, violation.message, level))
    return CaseResult(
        failures,
        passed_clauses=list(verdict.passed),
        not_judged=_explain_unjudged_clauses(claim, init, plan),
        has_steps=claim.steps is not None,
    )


def _explain_unjudged_clauses(claim: Claim, init: str, plan: Plan) -> dict[str, str]:
    """Return {clause: reason} for the cost (EQ1) and the seeds (SEEDS), if the claim lacks them.

    `init` is the start that we requested: a seeding method, or else "given" modes or the
    implementation's "own" seeding, which need no seeds. At the level "valid", a method's seeds are
    judged only if the user has *named* it, by listing it in the option `--inits`.
    """
    reasons = {}
    if claim.cost is None:
        reasons["EQ1"] = "no cost was given"
    if claim.seeds is None and init not in ("given", "own"):
        if plan.judges_seeds(init):
            reasons["SEEDS"] = "no seeds were given"
        else:  # The level is "valid", and `init` is not in `--inits`.
            reasons["SEEDS"] = "their method was not named"
    return reasons


def _is_fixed_point(table: DistanceTable, claim: Claim) -> bool:
    """Return whether each row is at a nearest mode, and each mode has the commonest values."""
    return check_claim(table, Claim(claim.labels, modes=claim.modes)).verdict.ok


def renumber_labels(labels: Sequence[Any]) -> list[int]:
    """Return the labels numbered in order of first appearance: [7, 7, 2] becomes [0, 0, 1]."""
    numbers = {label: number for number, label in enumerate(dict.fromkeys(labels))}
    return [numbers[label] for label in labels]


def _judge_first_seed(result: CaseResult, request: Message, first_seed: int, plan: Plan) -> None:
    """Add the clause BFPH to `result`: the first seed must be the row `request["first"]`.

    `first_seed` is the index of the reply's first seed. Any row with the same values is as good.
    """
    if request["rows"][first_seed] == request["rows"][request["first"]]:
        result.passed_clauses.append("BFPH")
    else:
        message = f"the first seed is row {first_seed}, but first is {request['first']}"
        level = plan.lowest_level_judging_seeds(request["init"])
        result.failures.append(Failure("BFPH", message, level))


def _judge_early_stop(result: CaseResult, iterations: object, plan: Plan) -> None:
    """Amend `result` for a run that the implementation's own cap on iterations cut short.

    At the levels "paper" and "exact", that breaks the clause STOP. At "valid", the case is skipped
    unless it has another failure. `iterations` is the count that the reply gives, or None.
    """
    # THM1 says that each row is at a nearest mode, which only a finished run can promise.
    result.failures = [failure for failure in result.failures if failure.clause != "THM1"]
    if plan.level == "valid":
        if not result.failures:
            result.skipped = "cut short"
        return

    evidence = plan.terms.sign_of_a_cap  # such as "the fit reached max_iter"
    if isinstance(iterations, int):
        cap = f"a cap of {pluralize(iterations, 'iteration')}"
    else:
        cap = "a cap on iterations"
    message = (
        f"{evidence}, so {cap} cut the run short. Lift the cap. "
        "If random tie-breaking keeps it going, let a tied row stay in its cluster"
    )
    result.failures.append(Failure("STOP", message, level="paper"))


def _insert_wrong_step(failures: Sequence[Failure], wrong_step: Violation) -> list[Failure]:
    """Return the failures plus one for `wrong_step`, a run's first wrong assignment or update.

    The new failure comes before those that it may have caused, so that it is reported first.
    """
    # The report shows the step's own clause, but its totals count it under LOOP, the whole loop.
    step_failure = Failure(wrong_step.clause, wrong_step.message, level="paper", counts_as="LOOP")

    # In the final result, THM1 fails if a row is in the wrong cluster, and THM2 if a mode is wrong.
    possible_effects = [failure for failure in failures if failure.clause in ("THM1", "THM2")]
    unrelated = [failure for failure in failures if failure.clause not in ("THM1", "THM2")]
    return [*unrelated, step_failure, *possible_effects]


def _judge_final_labels(
    result: CaseResult, reference: Reference, labels: Sequence[Any], seed_rows: Sequence[int]
) -> None:
    """Add the clause LOOP to `result`: a run's final `labels` must group the rows as ours do.

    `seed_rows` has the row indexes of the run's seeds, or is empty. Nothing is added if the start
    is unknown or several ends are legal.
    """
    forced_end = reference.find_forced_end(seed_rows)
    if forced_end is None:
        return
    right_labels, right_cost = forced_end
    if renumber_labels(labels) == renumber_labels(right_labels):
        result.passed_clauses.append("LOOP")
        return
    message = (
        "the run from this start meets no tie and no empty cluster, so it must end at cost "
        f"{right_cost} with {_describe_misplaced_pair(labels, right_labels)}. "
        f"The right labels are {short_repr(right_labels)}"
    )
    hints = []
    if "THM1" in result.passed_clauses and "THM2" in result.passed_clauses:
        hints.append("The result obeys both theorems, so the mistake is in a step on the way.")
    result.failures.append(
        Failure("LOOP", message, level="paper", rests_on_reference=True, hints=hints)
    )


def _describe_misplaced_pair(labels: Sequence[Any], right_labels: Sequence[int]) -> str:
    """Name two rows that share a cluster in only one of two labellings. There must be such rows.

    The text says what is right, and then what the tested `labels` do.

    >>> _describe_misplaced_pair([0, 1, 1], right_labels=[0, 0, 1])
    'rows 0 and 1 together, but they are apart'
    """
    first_row_by_label: dict[Any, int] = {}
    first_row_by_right_label: dict[int, int] = {}
    for row, (label, right_label) in enumerate(zip(labels, right_labels, strict=True)):
        # The first row of this row's cluster, in each labelling. The two should be the same.
        first = first_row_by_label.setdefault(label, row)
        right_first = first_row_by_right_label.setdefault(right_label, row)
        if right_first < first:
            return f"rows {right_first} and {row} together, but they are apart"
        if first < right_first:
            return f"rows {first} and {row} apart, but they are together"
    raise AssertionError("the two labellings group the rows alike")
