"""One run as an implementation reported it, and a suspected mistake that may explain it. A `Claim`
is a reply in parsed form, and its seeds are the rows that were picked as the starting modes. A
`DistanceTable` holds the request's rows, with each value encoded as an integer.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple, TypeAlias, TypeVar

from refkmodes.errors import InputError
from refkmodes.oracle.cases.case import Message
from refkmodes.oracle.conformance.judge.parsing import read_claim
from refkmodes.oracle.verification.claims import Claim
from refkmodes.oracle.verification.distances import DistanceTable
from refkmodes.oracle.verification.labels import describe_bad_labels, match_modes_to_labels
from refkmodes.oracle.verification.seeds import find_seed_indexes

Row: TypeAlias = tuple[Any, ...]  # the values of a row or of a mode
_Variant = TypeVar("_Variant")  # what sets one mistake apart from similar ones, such as a formula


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


def make_suspects(
    explains: Callable[[_Variant, Observation], bool | None], variants: Mapping[str, _Variant]
) -> list[Suspect]:
    """Return a suspect for each {description: variant}, tested by `explains(variant, run)`."""
    return [Suspect(text, partial(explains, variant)) for text, variant in variants.items()]


def observe(request: Message, reply: Message) -> Observation | None:
    """Return a "cluster" request and its reply as an Observation.

    The result is None if the reply is malformed, or leaves a row without a label or a mode.
    """
    claim = _read_result(request, reply)
    if claim is None:
        return None
    rows = list(map(tuple, request["rows"]))
    columns = list(zip(*rows, strict=True))
    table = DistanceTable(columns)
    row_modes = _find_mode_of_each_row(table, claim)
    if row_modes is None:
        return None

    seeds = _read_seeds(table, claim.seeds or [])
    return Observation(
        rows=rows,
        init=request["init"],
        seeds=seeds,
        start_modes=_find_start_modes(request, seeds),
        labels=claim.labels,
        row_modes=row_modes,
        cost=claim.cost,
    )


def _read_seeds(table: DistanceTable, claimed_seeds: Sequence[Any]) -> list[int]:
    """Return the seeds, which are row indexes or rows' values, all as indexes into `table`.

    The result is [] if some seed is neither. An integer out of range is kept, because it may show
    that the seeds count from 1.
    """
    seeds = find_seed_indexes(table, claimed_seeds)  # Values that no row has remain a tuple.
    return seeds if all(isinstance(seed, int) for seed in seeds) else []


def _find_start_modes(request: Message, seed_indexes: list[int]) -> list[Row]:
    """Return the modes that a run started from, or [] if its seeds are absent or out of range."""
    if request["init"] == "given":  # The request brings its own starting modes.
        return [tuple(mode) for mode in request["modes"]]
    rows = request["rows"]
    if any(index not in range(len(rows)) for index in seed_indexes):
        return []
    return [tuple(rows[index]) for index in seed_indexes]


def _read_result(request: Message, reply: Message) -> Claim | None:
    """Parse a reply's labels, modes, cost and seeds. A key that is null counts as absent.

    The result is None if the labels or the modes are absent, or if any of the four is malformed.
    """
    result_keys = ("labels", "modes", "cost", "seeds")
    result = {key: reply[key] for key in result_keys if reply.get(key) is not None}
    if "labels" not in result or "modes" not in result:
        return None
    try:
        return read_claim(request, result, with_seeds=True, with_steps=False)
    except InputError:
        return None


def _find_mode_of_each_row(table: DistanceTable, claim: Claim) -> list[Row] | None:
    """Return the mode of each row's cluster, or None if some row lacks a label or a mode."""
    label_errors = list(describe_bad_labels(claim.labels, table.row_count))
    if label_errors or claim.modes is None:
        return None
    # A label need not be an index into `claim.modes`: clusters may count from 1, for example.
    # This works out the numbering, and returns {label: the mode as integer codes}.
    codes_by_label = match_modes_to_labels(table, claim.labels, claim.modes)
    mode_by_label = {label: tuple(table.decode(codes)) for label, codes in codes_by_label.items()}
    if any(label not in mode_by_label for label in claim.labels):
        return None
    return [mode_by_label[label] for label in claim.labels]
