"""§3, Theorem 2: with the partition fixed, the best centre takes a most frequent value."""

from collections.abc import Mapping, Sequence

from refkmodes.paper.frequency import frequency_tables
from refkmodes.paper.notation import Labels, Mode, Object, Value
from refkmodes.paper.objective import members
from refkmodes.paper.ties import DEFAULT_TIES, Ties


def most_frequent(f: Mapping[Value, int]) -> list[Value]:
    """§3, THM2: every value a with f(a | Cₗ) ≥ f(b | Cₗ) for all b."""
    most = max(f.values())
    return sorted(a for a, count in f.items() if count == most)


def update(
    objects: Sequence[Object], labels: Labels, modes: Sequence[Object], ties: Ties = DEFAULT_TIES
) -> tuple[list[Mode], dict[tuple[int, int], list[Value]]]:
    """§3, THM2: solve problem P₂. Returns the modes, and {(l, j): values} for each tie."""
    updated, tied = [], {}
    for l, cluster in enumerate(members(objects, labels, len(modes))):
        mode = list(modes[l])  # EMPTY: a cluster with no member has no tables, so this stays.
        for j, f in enumerate(frequency_tables(cluster)):
            values = most_frequent(f)
            mode[j] = ties.pick_value(values)
            if len(values) > 1:
                tied[l, j] = values
        updated.append(tuple(mode))
    return updated, tied
