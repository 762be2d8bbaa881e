"""LOOP: judge a run half step by half step, whatever ties it met.

The paper does not say what becomes of an empty cluster. So its mode may stay, change at will or
be dropped, and it may be given a row from another cluster.
"""

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from typing import Any, NamedTuple

from refkmodes.errors import pluralize, short_repr
from refkmodes.oracle.verification import theorems
from refkmodes.oracle.verification.claims import Step
from refkmodes.oracle.verification.measures import Codes, Ruler
from refkmodes.oracle.verification.theorems import Named
from refkmodes.oracle.verification.verdict import Violation


class State(NamedTuple):
    labels: Sequence[Any]
    modes: Named


def first_wrong_half_step(
    ruler: Ruler, steps: Sequence[Step], start: Sequence[Codes] | None, k: int | None, end: Step
) -> Violation | None:
    """`start` is None where nothing says what it must be. `end` is the result."""
    before = None
    settled: dict[Hashable, tuple[list[int], Codes]] = {}
    for number, step in enumerate(steps):
        for witness in theorems.unusable_labels(step.labels, ruler.n):
            return Violation("EQ2", f"step {number}: {witness}")
        state = State(step.labels, theorems.name_modes(ruler, step.labels, step.modes))
        for witness in theorems.labels_without_mode(*state, k):
            return Violation("EQ2", f"step {number}: {witness}")
        if before is not None:
            for witness in _wrong_update(ruler, before, state.modes, settled):
                return Violation("THM2", f"in the update before step {number}, {witness}")
        elif start is not None:
            k = k or len(start)
            for witness in _wrong_start(ruler, state.modes, start):
                return Violation("LOOP", witness)
        sizes = Counter(state.labels)
        for i, witness in theorems.nearer_modes(ruler, *state):
            if sizes[state.labels[i]] > 1:  # a row alone may have been put there to fill a cluster
                return Violation("THM1", f"in the assignment of step {number}, {witness}")
        before = state
    for witness in _wrong_end(ruler, state, end):
        return Violation("LOOP", f"the last step must be the result, but {witness}")
    return None


def _wrong_start(ruler: Ruler, modes: Named, start: Sequence[Codes]) -> Iterator[str]:
    if len(modes) > len(start):
        yield f"step 0 has {pluralize(len(modes), 'mode')}, but the start has {len(start)}"
    used = set(map(ruler.in_data, modes.values()))
    for l, z in enumerate(start):
        if ruler.in_data(z) not in used:
            values = [ruler.value(j, a) for j, a in enumerate(z)]
            yield f"starting mode {l}, {short_repr(values)}, is not among the modes of step 0"


def _wrong_update(
    ruler: Ruler, before: State, modes: Named, settled: dict[Hashable, tuple[list[int], Codes]]
) -> Iterator[str]:
    """`settled` remembers the clusters that had a right mode, to spare counting them again."""
    members = theorems.rows_by_label(before.labels)
    filled = [label for label in before.modes if label in members]
    empty = len(before.modes) - len(filled)  # each may have taken a row from another cluster

    def witnesses(label: Hashable, z: Codes) -> Iterator[str]:
        if settled.get(label) != (members[label], z):
            yield from theorems.commoner_values(ruler, label, members[label], z, empty)

    if len(modes) < len(filled):
        yield f"{pluralize(len(filled), 'cluster')} had rows, but only {len(modes)} kept a mode"
        return
    same_names = modes.keys() >= set(filled) and len(modes) >= len(before.modes)
    paired = (
        {l: modes[l] for l in filled}
        if same_names
        else dict(zip(filled, modes.values(), strict=False))
    )
    witness = next((w for label, z in paired.items() for w in witnesses(label, z)), None)
    if witness is None:
        settled |= {} if empty else {label: (members[label], z) for label, z in paired.items()}
        return
    # Dropping a cluster renumbers the later ones, but keeps their order.
    rest = iter(modes.values())
    if not (empty and all(any(not any(witnesses(l, z)) for z in rest) for l in filled)):
        yield witness


def _wrong_end(ruler: Ruler, last: State, end: Step) -> Iterator[str]:
    """The result may number its clusters anew, so each row's mode and mates are compared."""
    modes = theorems.name_modes(ruler, end.labels, end.modes)
    pairs = Counter(zip(last.labels, end.labels, strict=True))
    for was, label in pairs:
        if modes and last.modes[was] != modes[label]:
            i = list(zip(last.labels, end.labels, strict=True)).index((was, label))
            yield f"it gives row {i} another mode than the result does"
    if not len(pairs) == len(set(last.labels)) == len(set(end.labels)):
        yield "it splits the rows in another way"
