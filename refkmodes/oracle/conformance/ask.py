"""Stage 2, ask: adapt each case to the starts and the kind of values that an implementation takes.
A start, or `init`, says how the first modes are chosen.

    "nfph", "bfph", "cao", "huang"   by that seeding method
    "given"                          the modes come with the request
    "own"                            by any seeding that the implementation likes
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import zip_longest
from math import inf
from operator import getitem
from typing import Any, NamedTuple

from refkmodes.errors import InputError, short_repr
from refkmodes.oracle.cases.case import INITS, Case, Message, Shape
from refkmodes.oracle.conformance.reference import Reference
from refkmodes.oracle.conformance.values import change_rows_and_modes

DEFAULT_INITS = ("nfph", "bfph", "given")
VALUE_KINDS = ("text", "codes")

# Few cases use a start outside DEFAULT_INITS. So if the implementation has one, one case in this
# many is asked a second time with that start. Asking all of them twice would double the time.
_CASES_PER_SECOND_START = 3
# A case with this in its name is a small edit of the one before, to catch a stale cache.
_SERIES_MARK = "-series-"


class Question(NamedTuple):
    """A case in the form in which it is sent, with the reference's own run of it."""

    case: Case
    reference: Reference

    @property
    def request(self) -> Message:
        return self.reference.request


class TooLarge(NamedTuple):
    """Stands in for the questions of a case that has more cells than the caller allows."""

    case: Case


def parse_inits(inits: str | Iterable[str]) -> list[str]:
    """Return the starts that are named in "cao,nfph" or ["cao", "nfph"], in the order of INITS."""
    names: Sequence[object] = []
    with suppress(TypeError):  # What is not iterable names no start, which is an error below.
        names = inits.split(",") if isinstance(inits, str) else list(inits)
    are_known = all(isinstance(name, str) and name in INITS for name in names)
    if not names or not are_known:
        raise InputError(f"inits must be some of {','.join(INITS)}, not {short_repr(inits)}.")
    return [name for name in INITS if name in names]


def make_questions(
    cases: Iterable[Case],
    inits: Sequence[str] = DEFAULT_INITS,
    values: str = "text",
    max_size: float = inf,
) -> Iterator[Question | TooLarge]:
    """Yield the questions for the test cases. A `Question` is a case with one request to send.

    `inits` lists the starts that the implementation has. `values` is "text" to send strings, or
    "codes" to send integers. A case with more than `max_size` cells (rows × columns) gives a
    `TooLarge` in place of its questions.

    Most cases give one question. With `inits` ["nfph", "cao"], a few "nfph" cases give two: they
    are repeated with "cao", which has few cases of its own. A case that works only with "huang"
    then gives none.
    """
    for case in cases:
        # A lower bound on the size is known in advance, which spares building the largest tables.
        if case.min_cell_count > max_size:
            yield TooLarge(case)
            continue
        original = case.build_request()
        if Shape.of_request(original).cell_count > max_size:
            yield TooLarge(case)
            continue
        for request in _choose_requests(case, original, inits):
            sent = encode_request(request) if values == "codes" else request
            yield Question(case, Reference(sent))  # It holds the request and its right answer.


def encode_request(request: Message) -> Message:
    """Return the request with each value replaced by its rank among the values of its column.

    The rows and the modes are ranked together.

    >>> encode_request({"rows": [["b"], ["z"]], "modes": [["m"]]})
    {'rows': [[0], [2]], 'modes': [[1]]}

    A request for the accuracy has no rows. Its one column is the classes.

    >>> encode_request({"labels": [0, 0, 1], "classes": ["yes", "no", "yes"]})
    {'labels': [0, 0, 1], 'classes': [1, 0, 1]}
    """
    if "classes" in request:
        ranks = _rank_values(request["classes"])
        return request | {"classes": [ranks[name] for name in request["classes"]]}
    # Invalid input may have rows of different lengths, which zip_longest pads with None.
    columns = zip_longest(*request.get("rows", []), *request.get("modes", []))
    ranks_by_column = [_rank_values(set(column) - {None}) for column in columns]
    # `map` looks up ranks[value] for each cell, much faster than a loop would.
    return change_rows_and_modes(request, lambda row: list(map(getitem, ranks_by_column, row)))


def _rank_values(values: Iterable[Any]) -> dict[Any, int]:
    return {value: rank for rank, value in enumerate(sorted(set(values)))}


def _choose_requests(case: Case, request: Message, inits: Sequence[str]) -> list[Message]:
    """Return the requests to send for a case: none, one or two versions of its own `request`.

    `inits` lists the starts that the implementation supports. If the request has another start,
    a supported start replaces it where the case allows that. Otherwise the case is left out.
    """
    if not _can_change_start(case, request):  # The case makes sense only as it was written.
        return [request] if _is_start_supported(request, inits) else []

    if not _is_start_supported(request, inits):
        substitute = inits[_hash_name(case.name) % len(inits)]  # arbitrary, but the same every time
        return [_change_start(request, substitute)]

    # A few cases are asked twice, to test the starts that have few cases of their own.
    if second_start := _choose_second_start(case.name, inits):
        return [request, _change_start(request, second_start)]
    return [request]


def _is_start_supported(request: Message, inits: Sequence[str]) -> bool:
    """Return whether an implementation with the starts `inits` can be sent the request as it is."""
    init = request.get("init")
    if init is None:  # A single step, such as one assignment, needs no start.
        return True
    if init == "random":  # All k seeds are random rows.
        # "random" is never listed in `inits`. It goes to any implementation with "bfph", which
        # draws a random row too. The implementation can still reply "unsupported".
        return "bfph" in inits
    return init in inits


def _choose_second_start(case_name: str, inits: Sequence[str]) -> str | None:
    """Return the start with which a case is asked a second time, or None to ask it only once.

    `inits` lists the starts that the implementation supports. Those outside DEFAULT_INITS, such
    as "cao", have few cases of their own. So an arbitrary share of the other cases test them too.
    """
    rare_inits = [init for init in inits if init not in DEFAULT_INITS]
    if not rare_inits:
        return None
    if _SERIES_MARK in case_name:  # Such cases test a cache, so no request may come between them.
        return None
    name_hash = _hash_name(case_name)
    if name_hash % _CASES_PER_SECOND_START != 0:
        return None
    return rare_inits[name_hash // _CASES_PER_SECOND_START % len(rare_inits)]


def _hash_name(case_name: str) -> int:
    """Return a hash of a case's name that is the same in every process, for picking its start.

    A series is a chain of cases that differ by small edits, such as "small-series-30-1" and
    "small-series-30-2". They need the same start, so the last number of their names is left out.
    """
    if _SERIES_MARK in case_name:
        case_name, _, _position_in_series = case_name.rpartition("-")
    return sum(case_name.encode())


def _can_change_start(case: Case, request: Message) -> bool:
    """Return whether the case still tests what it should when it is asked with another start."""
    if request["op"] != "cluster":
        return False  # The case tests another operation.
    if request["init"] not in DEFAULT_INITS:  # These are the paper's seedings, and given modes.
        return False  # The case was written to test its particular start, such as "cao".
    # The mistake of an invalid request may be in its first row's index or its starting modes.
    has_start_arguments = "first" in request or "modes" in request
    return not (case.has_invalid_input and has_start_arguments)


def _change_start(request: Message, init: str) -> Message:
    """Return a "cluster" request with the same rows and k, but with the start `init`."""
    rows = request["rows"]
    changed = {"op": "cluster", "rows": rows, "k": request["k"], "init": init}
    if init == "bfph":
        # This seeding begins at the row with the index "first". Code that ignores the index
        # is unlikely to pick the last row. `max` covers an invalid request with no rows.
        return changed | {"first": max(len(rows) - 1, 0)}
    if init == "given":  # The starting modes are the rows that the original seeding would pick.
        return changed | {"modes": _find_seed_rows(request)}
    return changed


def _find_seed_rows(request: Message) -> list[Any]:
    """Return the reference's seed rows, for a request that names a seeding method."""
    rows: list[Any] = request["rows"]
    reference = Reference(request)
    if reference.input_error:  # An invalid request has no seeds, so any k rows will do.
        return rows[: max(request["k"], 0)]
    seed_indexes = reference.default_result.seeds
    assert seed_indexes is not None
    return [rows[index] for index in seed_indexes]
