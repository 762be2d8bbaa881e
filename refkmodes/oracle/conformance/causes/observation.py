"""One run as an implementation reported it, and a suspected mistake that may explain it."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

from refkmodes.errors import InputError
from refkmodes.oracle.cases.case import Message
from refkmodes.oracle.conformance.judge.whole_run import read_claim
from refkmodes.oracle.conformance.plan import Plan
from refkmodes.oracle.verification.distances import DistanceTable
from refkmodes.oracle.verification.labels import describe_bad_labels, match_modes_to_labels
from refkmodes.oracle.verification.seeds import find_seed_rows

Row: TypeAlias = tuple[Any, ...]  # the values of a row or of a mode


class Observation(NamedTuple):
    """A valid "cluster" request and the implementation's result, in one plain form.

    Attributes:
        rows: The table.
        init: The name of the start, such as "nfph" or "given".
        seeds: The row indexes that the reply gives as seeds, unchecked. Empty if it has none.
        start_modes: The modes that the run started from. Empty if they are not known.
        labels: The label of each row, in whatever numbering the implementation uses.
        own_modes: For each row, the mode of its cluster.
        cost: The cost that the reply gives, or None.
    """

    rows: list[Row]
    init: str
    seeds: list[int]
    start_modes: list[Row]
    labels: list[Any]
    own_modes: list[Row]
    cost: float | None


class Suspect(NamedTuple):
    """A common mistake.

    Attributes:
        description: The mistake in words, such as "the last column is left out".
        explains: Returns whether code with this mistake gives the observed result, or None if
            that cannot be told, as when it depends on the treatment of an empty cluster.
    """

    description: str
    explains: Callable[[Observation], bool | None]


def observe(request: Message, reply: Message) -> Observation | None:
    """Return a request and its reply as an Observation, or None if the reply holds no partition."""
    reply = {key: value for key, value in reply.items() if value is not None and key != "steps"}
    if "labels" not in reply or "modes" not in reply:
        return None
    try:
        claim = read_claim(request, reply, Plan("paper"))
    except InputError:
        return None
    rows = list(map(tuple, request["rows"]))
    if claim.modes is None or any(describe_bad_labels(claim.labels, len(rows))):
        return None
    table = DistanceTable(list(zip(*rows, strict=True)))
    coded_modes = match_modes_to_labels(table, claim.labels, claim.modes)
    if not coded_modes.keys() >= set(claim.labels):
        return None
    modes = {label: tuple(table.decode(codes)) for label, codes in coded_modes.items()}
    own_modes = [modes[label] for label in claim.labels]

    seeds = find_seed_rows(table, claim.seeds or [])
    if not all(isinstance(seed, int) for seed in seeds):
        seeds = []
    start_modes = claim.start_modes or []
    if seeds and set(seeds).issubset(range(len(rows))):
        start_modes = [rows[seed] for seed in seeds]
    init = request["init"]
    return Observation(rows, init, seeds, start_modes, claim.labels, own_modes, claim.cost)
