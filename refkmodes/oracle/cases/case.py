"""One request, and what it is for."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

from refkmodes.oracle.cases.chance import Shape

Message: TypeAlias = dict[str, Any]  # a request or a reply
INITS = ("nfph", "bfph", "given", "cao", "huang", "own")


@dataclass(frozen=True)
class Case:
    name: str
    purpose: str
    make: Callable[[], Message]  # only when it is asked, since a large table takes a while
    easy: bool = False  # nearly any start fills all k clusters
    level: str = "valid"  # the lowest at which it is asked


def compact_json(message: Message) -> str:
    return json.dumps(message, separators=(",", ":"), check_circular=False)


def request_shape(request: Message) -> Shape:
    """n, m and k, as far as the request has them."""
    rows = request.get("rows") or request.get("labels") or ()
    m = len(rows[0]) if rows and "rows" in request else 0
    return Shape(len(rows), m, request.get("k", len(request.get("modes", ()))))


def case_from_request(request: Any) -> Case:
    """A request that a user hands back. A ValueError unless it has the protocol's shape."""
    if not isinstance(request, dict) or request.get("op") != "cluster":
        raise ValueError('It must be an object with "op": "cluster".')
    init = request.get("init")
    extra = {"bfph": ["first"], "given": ["modes"]}.get(str(init), [])
    if init not in INITS or request.keys() != {"op", "rows", "k", "init", *extra}:
        raise ValueError('It needs "rows", "k" and "init", with "first" or "modes" to match.')
    kinds: set[type] = set()
    for table in (request["rows"], request.get("modes", [])):
        for x in table if isinstance(table, list) else [None]:
            kinds |= set(map(type, x)) if isinstance(x, list) else {list}
    if not (kinds <= {str} or kinds <= {int}):
        raise ValueError("Rows and modes must be lists of strings, or of whole numbers.")
    return Case("replay", "", lambda: request)
