"""`verify`: check a claimed result against the paper's inequalities, in O(nkm)."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

from refkmodes._input.options import check_integer, seeding_method
from refkmodes._input.tables import ArrayLike, Rows, as_nonempty_table
from refkmodes._input.values import encode
from refkmodes.errors import pluralize, short_repr
from refkmodes.oracle.verification import claims, modeless, theorems
from refkmodes.oracle.verification.claims import Claim, Modes, Step
from refkmodes.oracle.verification.measures import Ruler
from refkmodes.oracle.verification.seeds import check_seeds
from refkmodes.oracle.verification.steps import first_wrong_half_step
from refkmodes.oracle.verification.theorems import Named
from refkmodes.oracle.verification.verdict import Verdict, Violation, leave, settle


def verify(
    rows: Rows[Any],
    labels: Sequence[Hashable] | ArrayLike,
    modes: Rows[Any] | Mapping[Any, Any] | None = None,
    cost: float | Sequence[float] | ArrayLike | None = None,
    seeds: Sequence[int] | Rows[Any] | None = None,
    init: str | Rows[Any] | None = None,
    *,
    k: int | None = None,
    converged: bool = True,
    steps: Iterable[object] | None = None,
) -> Verdict:
    """Check a k-modes result from any implementation.

    Args:
        rows: the data, in any form that `cluster` takes.
        labels: a cluster for each row, counted from 0 or 1, or under names of their own.
        modes: in the data's own values: in the order of their labels, as {label: mode}, or as
            {column: values}.
        cost: the claimed value of Eq. 1, or one part of it for each cluster.
        seeds: the seed rows in the order they were picked, by index from 0 or by their values.
        init: the method that picked them, or the starting modes.
        k: the number of clusters that was asked for. Fewer may be left.
        converged: False for a run that was cut short, which need obey only one of the theorems.
        steps: for each assignment of the run, the `modes` that it used and the `labels` that it
            gave, as a dict or an object. The last is the result.

    Raises:
        InputError: for bad rows, or a result too malformed to be read.
    """
    table = as_nonempty_table(rows)
    claimed = claims.read_list("labels", labels)
    method = None if init is None else "own" if _is_own(init) else seeding_method(init)
    start = claims.read_modes(init, (), table, "starting mode") if method == "given" else None
    claim = Claim(
        claimed,
        None if modes is None else claims.read_modes(modes, claimed, table),
        None if cost is None else claims.read_cost(cost),
        None if seeds is None else claims.read_seeds(seeds, table),
        method,
        None if start is None else [z for z in start.values if z is not None],
        None if k is None else check_integer("k", k, 1),
        converged,
        None if steps is None else claims.read_steps(steps, table),
    )
    verdict, wrong_step = check(Ruler(encode(table.cells)), claim)
    if wrong_step is not None:
        # Whatever else breaks this clause comes later in the run, and may only follow from it.
        clause = wrong_step.clause
        verdict.violations = [wrong_step, *(v for v in verdict.violations if v.clause != clause)]
        verdict.passed = [other for other in verdict.passed if other != clause]
        verdict.not_checked.pop(clause, None)
        if clause != "LOOP":
            leave(verdict, "a half step is wrong", "LOOP")
    return verdict


def check(ruler: Ruler, claim: Claim) -> tuple[Verdict, Violation | None]:
    """The verdict on the result and its seeds, and the first wrong half step on the way there."""
    verdict, labels, k = Verdict(), claim.labels, claim.k
    faults = list(theorems.unusable_labels(labels, ruler.n))
    if k is not None and k > ruler.n:
        faults.append(f"k is {k}, but {pluralize(ruler.n, 'row')} cannot fill so many clusters")
    named: Named = {}
    if not faults and claim.modes is not None:
        named = theorems.name_modes(ruler, labels, claim.modes)
        faults = list(theorems.labels_without_mode(labels, named, k))
    elif not faults and k is not None and len(set(labels)) > k:
        faults = [f"the labels name {len(set(labels))} clusters, but k is {k}"]

    if not settle(verdict, "EQ2", faults):
        leave(verdict, "the labels are not a partition", "EQ1", "THM1", "THM2")
    elif not named:
        _check_without_modes(verdict, ruler, claim)
    elif not _refuse_strangers(verdict, ruler, named):
        _check_with_modes(verdict, ruler, claim, named)
    seeds = check_seeds(verdict, ruler, claim.seeds, claim.method, k, list(named.values()))

    if claim.steps is None:
        return verdict, None
    if faults or any(violation.clause == "ORDER" for violation in verdict.violations):
        leave(verdict, "the result cannot be read", "LOOP")
        return verdict, None
    start = None if seeds is None else [ruler.data[i] for i in seeds]
    start = start if claim.start is None else list(map(ruler.coded, claim.start))
    end = Step(labels, claim.modes or Modes([], None))
    wrong_step = first_wrong_half_step(ruler, claim.steps, start, k, end)
    if wrong_step is None:
        verdict.passed.append("LOOP")
        verdict.notes += ["No seeds or starting modes were given to check step 0."] * (not start)
    return verdict, wrong_step


def _is_own(init: object) -> bool:
    return isinstance(init, str) and init == "own"


def _refuse_strangers(verdict: Verdict, ruler: Ruler, modes: Named) -> bool:
    """Modes in another spelling would break every clause, and none of those is the cause."""
    if any(max(ruler.in_data(z)) >= 0 for z in modes.values()):
        return False
    own, theirs = ruler.value(0, ruler.data[0][0]), ruler.value(0, next(iter(modes.values()))[0])
    witness = (
        f"no mode holds any value of the data: attribute 0 has {short_repr(theirs)} in a mode, and "
        f"{short_repr(own)} in row 0. If the modes are in integer codes, turn them back into values"
    )
    settle(verdict, "ORDER", [witness])
    leave(verdict, "the modes are not in the data's values", "EQ1", "THM1", "THM2")
    return True


def _check_with_modes(verdict: Verdict, ruler: Ruler, claim: Claim, modes: Named) -> None:
    _check_cost(verdict, claim, sum(theorems.own_distances(ruler, claim.labels, modes)), len(modes))
    nearer = [witness for _, witness in theorems.nearer_modes(ruler, claim.labels, modes)]
    commoner = (
        witness
        for label, members in theorems.rows_by_label(claim.labels).items()
        for witness in theorems.commoner_values(ruler, label, members, modes[label])
    )
    if not claim.converged and nearer and not any(commoner):
        leave(verdict, "the run was cut short after an update", "THM1")
        verdict.passed.append("THM2")
        return
    settle(verdict, "THM1", nearer)
    if claim.converged:
        settle(verdict, "THM2", commoner)
    else:
        leave(verdict, "the run was cut short", "THM2")


def _check_without_modes(verdict: Verdict, ruler: Ruler, claim: Claim) -> None:
    if not claim.converged:
        leave(verdict, "no modes given for a run that was cut short", "EQ1", "THM1", "THM2")
        return
    allowed, cost = modeless.allowed_values(ruler, claim.labels)
    _check_cost(verdict, claim, cost, len(allowed))
    leave(verdict, "no modes given", "THM2")
    modeless.check_nearest(verdict, ruler, claim.labels, allowed)


def _check_cost(verdict: Verdict, claim: Claim, actual: int, modes: int) -> None:
    k, filled = claim.k or modes, len(set(claim.labels))
    if filled < k and actual > 0:
        verdict.notes.append(
            f"{k - filled} of the {k} clusters {'is' if k - filled == 1 else 'are'} empty at a "
            f"cost of {actual}. That is legal, but any row that differs from its mode would fill "
            "one and lower the cost."
        )
    if claim.cost is None:
        leave(verdict, "no cost given", "EQ1")
        return
    # Room for a sum of doubles, and far too little for one mismatch.
    right = actual - 1e-6 <= claim.cost <= actual + 1e-6
    witness = f"the cost is given as {short_repr(claim.cost)}, but the distances add up to {actual}"
    settle(verdict, "EQ1", [] if right else [witness])
