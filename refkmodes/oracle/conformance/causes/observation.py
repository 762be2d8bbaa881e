"""One run as an implementation reported it, and a suspected mistake that may explain it. A `Claim`
is a reply in parsed form. Its *seeds* are the rows from which the run started.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

from refkmodes.errors import InputError
from refkmodes.oracle.cases.case import Message
from refkmodes.oracle.conformance.judge.whole_run import read_claim
from refkmodes.oracle.conformance.plan import Plan
from refkmodes.oracle.verification.claims import Claim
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
        row_modes: For each row, the mode of its cluster.
        cost: The cost that the reply gives, or None.
    """

    rows: list[Row]
    init: str
    seeds: list[int]
    start_modes: list[Row]
    labels: list[Any]
    row_modes: list[Row]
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
    """Return a "cluster" request and its reply as an Observation.

    The result is None unless the reply can be read, and gives every row a label and a mode.
    """
    claim = _read_result(request, reply)
    if claim is None:
        return None
    rows = list(map(tuple, request["rows"]))
    table = DistanceTable(list(zip(*rows, strict=True)))
    row_modes = _find_mode_of_each_row(table, claim)
    if row_modes is None:
        return None
    seeds = _find_seed_indexes(table, claim)
    are_seeds_in_range = bool(seeds) and set(seeds).issubset(range(len(rows)))
    start_modes = [rows[seed] for seed in seeds] if are_seeds_in_range else claim.start_modes or []
    init = request["init"]
    return Observation(rows, init, seeds, start_modes, claim.labels, row_modes, claim.cost)


def _read_result(request: Message, reply: Message) -> Claim | None:
    """Return the reply's final result and seeds, or None if it has none or is malformed."""
    reply = {key: value for key, value in reply.items() if value is not None and key != "steps"}
    if "labels" not in reply or "modes" not in reply:
        return None
    try:
        return read_claim(request, reply, Plan("paper"))  # The level "valid" would drop the seeds.
    except InputError:
        return None


def _find_mode_of_each_row(table: DistanceTable, claim: Claim) -> list[Row] | None:
    """Return the mode of each row's cluster, or None if some row lacks a label or a mode."""
    if claim.modes is None or any(describe_bad_labels(claim.labels, table.row_count)):
        return None
    codes_by_label = match_modes_to_labels(table, claim.labels, claim.modes)
    if not set(claim.labels).issubset(codes_by_label):
        return None
    modes = {label: tuple(table.decode(codes)) for label, codes in codes_by_label.items()}
    return [modes[label] for label in claim.labels]


def _find_seed_indexes(table: DistanceTable, claim: Claim) -> list[int]:
    """Return the claim's seeds as integers, in range or not, or [] if some seed gives none."""
    seeds = find_seed_rows(table, claim.seeds or [])
    return seeds if all(isinstance(seed, int) for seed in seeds) else []
