"""`verify`: check a claimed result against the paper's inequalities, in O(nkm)."""

from collections import Counter
from collections.abc import Hashable, Iterator, Mapping, Sequence
from operator import ne
from typing import Any

from refkmodes.errors import brief, counted
from refkmodes.options import method_of, whole
from refkmodes.oracle.verification import claims
from refkmodes.oracle.verification.seeds import check_seeds
from refkmodes.oracle.verification.verdict import Verdict, leave, settle
from refkmodes.tables import ArrayLike, Rows, as_data
from refkmodes.values import Encoded, encode

Counts = Mapping[Hashable, Sequence[Counter[int]]]  # counts[label][j][value]
Modes = Mapping[Hashable, Sequence[int]]


def verify(
    rows: Rows[Any],
    labels: Sequence[Hashable] | ArrayLike,
    modes: Rows[Any] | Mapping[Any, Sequence[Any]] | None = None,
    cost: float | None = None,
    seeds: Sequence[int] | ArrayLike | None = None,
    init: str | Rows[Any] | None = None,
    *,
    k: int | None = None,
    converged: bool = True,
) -> Verdict:
    """Check a k-modes result from any implementation.

    Args:
        rows: the data, in any form that `cluster` takes.
        labels: a cluster for each row, counted from 0 or 1, or under names of their own.
        modes: in the data's own values, in the order of their labels or as {label: mode}.
        cost: the claimed value of Eq. 1.
        seeds: the seed rows, counted from 0, in the order they were picked.
        init: the method that picked them. Only "nfph" and "bfph" make claims to check.
        k: the number of clusters that was asked for.
        converged: False for a run that was cut short, whose modes need not obey Theorem 2.

    Raises:
        InputError: for bad rows, or a result too malformed to be read.
    """
    table = as_data(rows)
    claimed = claims.read_list("labels", labels)
    centres, names = ([], None) if modes is None else claims.read_modes(modes, table)
    total = None if cost is None else claims.read_cost(cost)
    picked = None if seeds is None else claims.read_list("seeds", seeds)
    method = None if init is None else method_of(init)
    k = None if k is None else whole("k", k, 1)
    data = encode(table.rows, centres)

    verdict = Verdict()
    faults = list(claims.unusable_labels(claimed, len(data.objects)))
    named = None
    if not faults and modes is not None:
        named = _name_modes(data, claimed, names)
        faults = list(_labels_without_mode(claimed, named, k))
    elif not faults and k is not None and len(set(claimed)) > k:
        faults = [f"the labels name {len(set(claimed))} clusters, but k is {k}"]

    if not settle(verdict, "EQ2", faults):
        leave(verdict, "the labels are not a partition", "EQ1", "THM1", "THM2")
    elif named is None:
        _check_without_modes(verdict, data, claimed, total, converged)
    else:
        _check_cost(verdict, total, _cost(data, claimed, named))
        settle(verdict, "THM1", _nearer_modes(data, claimed, named))
        if converged:
            settle(verdict, "THM2", _commoner_values(data, _count(data, claimed), named))
        else:
            leave(verdict, "the run was cut short", "THM2")
    check_seeds(verdict, data, picked, method, k or len(centres) or None)
    return verdict


def _name_modes(data: Encoded, labels: Sequence[Any], names: list[Hashable] | None) -> Modes:
    k = len(data.modes)
    ways = [names] if names is not None else claims.numberings(labels, k) or [list(range(k))]
    readings = [dict(zip(way, data.modes, strict=True)) for way in ways]
    if len(readings) == 1:
        return readings[0]
    # An empty cluster can hide where the count starts. A reading that obeys THM1 is cheapest.
    return min(readings, key=lambda modes: _cost(data, labels, modes))


def _labels_without_mode(labels: Sequence[Any], modes: Modes, k: int | None) -> Iterator[str]:
    if k is not None and len(modes) != k:
        yield f"{counted(len(modes), 'mode')}, but k is {k}"
    for i, label in enumerate(labels):
        if label not in modes:
            yield f"row {i} is in cluster {brief(label)}, which has no mode among the {len(modes)}"


def _cost(data: Encoded, labels: Sequence[Any], modes: Modes) -> int:
    return sum(sum(map(ne, x, modes[labels[i]])) for i, x in enumerate(data.objects))


def _count(data: Encoded, labels: Sequence[Any]) -> Counts:
    clusters: dict[Hashable, list[Sequence[int]]] = {}
    for i, x in enumerate(data.objects):
        clusters.setdefault(labels[i], []).append(x)
    attributes = range(len(data.domains))
    return {
        label: [Counter(x[j] for x in members) for j in attributes]
        for label, members in clusters.items()
    }


def _check_cost(verdict: Verdict, claimed: Any, actual: int) -> None:
    if claimed is None:
        leave(verdict, "no cost given", "EQ1")
        return
    # Room for a sum of doubles, and far too little for one mismatch.
    right = actual - 1e-6 <= claimed <= actual + 1e-6
    witness = f"the cost is given as {brief(claimed)}, but the distances add up to {actual}"
    settle(verdict, "EQ1", [] if right else [witness])


def _nearer_modes(data: Encoded, labels: Sequence[Any], modes: Modes) -> Iterator[str]:
    for i, x in enumerate(data.objects):
        own = sum(map(ne, x, modes[labels[i]]))
        for rival, z in modes.items():
            if (other := sum(map(ne, x, z))) < own:
                yield (
                    f"row {i} is in cluster {brief(labels[i])} at distance {own}, "
                    f"but mode {brief(rival)} is at distance {other}"
                )
                break


def _commoner_values(data: Encoded, counts: Counts, modes: Modes) -> Iterator[str]:
    for label, tables in counts.items():
        for j, f in enumerate(tables):
            own = modes[label][j]
            for rival in f:
                if f[rival] > f[own]:
                    yield (
                        f"mode {brief(label)} has {brief(data.domains[j][own])} on attribute {j}, "
                        f"held by {f[own]} of its rows, "
                        f"but {brief(data.domains[j][rival])} is held by {f[rival]}"
                    )
                    break


def _check_without_modes(
    verdict: Verdict, data: Encoded, labels: Sequence[Any], total: Any, converged: bool
) -> None:
    """Judge the labels against every set of modes that Theorem 2 allows for them."""
    if not converged:
        leave(verdict, "no modes given for a run that was cut short", "EQ1", "THM1", "THM2")
        return
    allowed: dict[Hashable, list[set[int]]] = {}
    mismatches = 0
    for label, tables in _count(data, labels).items():
        allowed[label] = []
        for f in tables:
            top = max(f.values())
            allowed[label].append({value for value in f if f[value] == top})
            mismatches += f.total() - top
    _check_cost(verdict, total, mismatches)
    leave(verdict, "no modes given", "THM2")

    witnesses, doubts = [], []
    for i, x in enumerate(data.objects):
        ranges = {label: _distance_range(x, values) for label, values in allowed.items()}
        least, most = ranges.pop(labels[i])
        if any(low < most for low, _ in ranges.values()):
            doubts.append(i)
        witnesses += [
            f"row {i} is at least {least} from every mode of its cluster {brief(labels[i])}, "
            f"but at most {high} from every mode of cluster {brief(rival)}"
            for rival, (_, high) in ranges.items()
            if high < least
        ][:1]
    if doubts and not witnesses:
        leave(verdict, f"no modes given, and row {doubts[0]} depends on a tied value", "THM1")
    else:
        settle(verdict, "THM1", witnesses)


def _distance_range(x: Sequence[int], allowed: Sequence[set[int]]) -> tuple[int, int]:
    """The least and the greatest distance from x to a mode made of the allowed values."""
    least = sum(x[j] not in values for j, values in enumerate(allowed))
    most = sum(values != {x[j]} for j, values in enumerate(allowed))
    return least, most
