"""Put the cases in the form that an implementation takes: its starts, and its kind of values."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from operator import getitem
from typing import Any, NamedTuple, Protocol

from refkmodes.errors import InputError, short_repr
from refkmodes.oracle.cases.case import INITS, Case, Message
from refkmodes.oracle.conformance.reference import Reference

USUAL_INITS = INITS[:3]  # the only ones that are sent unasked
VALUES = ("text", "codes")
_EXTRA_EVERY = 3  # beside the usual starts, one case in this many is also asked with another


class Breakdown(Exception):
    """No reply came. Only a crash is worth shrinking: the rest is slow, or not about the input."""


class Crash(Breakdown):
    pass


class TimedOut(Breakdown):
    pass


class Implementation(Protocol):
    def ask(self, request: Message, work: int) -> Message:
        """The reply, or a Breakdown. More `work` earns more time."""

    def finish(self) -> None:
        """End this life of it; `ask` starts another. A Breakdown if output is left over."""


class Question(NamedTuple):
    case: Case
    reference: Reference  # of the request as it is sent


def checked_inits(inits: str | Iterable[str]) -> list[str]:
    names = inits.split(",") if isinstance(inits, str) else list(inits)
    if not names or not set(names) <= set(INITS):
        raise InputError(f"inits must be some of {','.join(INITS)}, not {short_repr(inits)}.")
    return [name for name in INITS if name in names]


def questions(
    cases: Iterable[Case], inits: Sequence[str] = USUAL_INITS, values: str = "text"
) -> Iterator[Question]:
    """A case whose start the implementation lacks is asked with one that it has."""
    extras = [init for init in inits if init not in USUAL_INITS]
    for case in cases:
        request = case.make()
        init, turn = request.get("init"), sum(case.name.encode())
        if init is None or init in inits or (init == "random" and "bfph" in inits):
            requests = [request]
            if extras and _can_restart(case, request) and turn % _EXTRA_EVERY == 0:
                requests += [_restarted(request, extras[turn // _EXTRA_EVERY % len(extras)])]
        elif _can_restart(case, request):
            requests = [_restarted(request, inits[turn % len(inits)])]
        else:
            requests = []
        for asked in requests:
            yield Question(case, Reference(in_codes(asked) if values == "codes" else asked))


def in_codes(request: Message) -> Message:
    """Each value as its rank by ORDER among those of its column, in rows and modes together."""
    tables = [key for key in ("rows", "modes") if key in request]
    rows = [x for key in tables for x in request[key]]
    if len(set(map(len, rows))) == 1:
        columns: Iterable[Iterable[Any]] = zip(*rows, strict=True)
    else:
        ragged = defaultdict(list)
        for x in rows:
            for j, a in enumerate(x):
                ragged[j].append(a)
        columns = ragged.values()
    ranks = list(map(_ranks, columns))
    coded = {key: [list(map(getitem, ranks, x)) for x in request[key]] for key in tables}
    if "classes" in request:
        return request | {"classes": list(map(_ranks(request["classes"]).get, request["classes"]))}
    return request | coded


def _ranks(values: Iterable[Any]) -> dict[Any, int]:
    return {a: rank for rank, a in enumerate(sorted(set(values)))}


def _can_restart(case: Case, request: Message) -> bool:
    """Not if the case is about its start, as a bad first row or one of Cao's vectors is."""
    if request["op"] != "cluster" or request["init"] not in USUAL_INITS:
        return False
    return case.level == "valid" or request["init"] == "nfph"


def _restarted(request: Message, init: str) -> Message:
    rows, k = request["rows"], request["k"]
    plain = {"op": "cluster", "rows": rows, "k": k, "init": init}
    if init == "bfph":
        return plain | {"first": max(len(rows) - 1, 0)}
    if init == "given":
        run = Reference(request).usual
        seeds = range(min(k, len(rows))) if isinstance(run, InputError) else run.seeds or ()
        return plain | {"modes": [rows[i] for i in seeds]}
    return plain
