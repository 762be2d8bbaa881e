"""Judge labels that came without modes, against every set of modes that Theorem 2 allows."""

from collections import Counter
from collections.abc import Hashable, Sequence
from typing import Any

from refkmodes.errors import short_repr
from refkmodes.oracle.verification.measures import Ruler
from refkmodes.oracle.verification.theorems import rows_by_label
from refkmodes.oracle.verification.verdict import Verdict, leave, settle

Allowed = dict[Hashable, list[set[int]]]  # for each cluster and attribute, the commonest values


def allowed_values(ruler: Ruler, labels: Sequence[Any]) -> tuple[Allowed, int]:
    """The values, and the cost, which is the same whichever of them the modes take."""
    allowed: Allowed = {}
    mismatches = 0
    for label, members in rows_by_label(labels).items():
        allowed[label] = []
        for f in map(Counter, ruler.columns_of(members)):
            top = max(f.values())
            allowed[label].append({value for value in f if f[value] == top})
            mismatches += len(members) - top
    return allowed, mismatches


def check_nearest(verdict: Verdict, ruler: Ruler, labels: Sequence[Any], allowed: Allowed) -> None:
    """THM1 fails only if it fails for every choice of modes, and passes only if it never does."""
    witnesses, doubts = [], []
    for i, x in enumerate(ruler.data):
        ranges = {label: _distance_range(x, values) for label, values in allowed.items()}
        least, most = ranges.pop(labels[i])
        if any(low < most for low, _ in ranges.values()):
            doubts.append(i)
        witnesses += [
            f"row {i} is at least {least} from every mode of its cluster {short_repr(labels[i])}, "
            f"but at most {high} from every mode of cluster {short_repr(rival)}"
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
