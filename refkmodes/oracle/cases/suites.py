"""What the conformance runner asks: the spec's vectors, and seeded random cases."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias

from refkmodes.oracle.cases.recipes import expand, planted
from refkmodes.paper.splitmix import below, splitmix64

Message: TypeAlias = dict[str, Any]  # a request or a reply

LEVELS = ("valid", "paper", "exact")
RANDOM_CASES = 300


@dataclass(frozen=True)
class Case:
    name: str
    request: Message
    description: str = ""


def cases_for(level: str, seed: int, count: int) -> Iterator[Case]:
    """Small runs come first, so that a fault in the clustering shows early and on little data."""
    vectors = [v for v in load_vectors() if LEVELS.index(v["level"]) <= LEVELS.index(level)]
    yield from (_case(v) for v in vectors if _kind(v) == "small")
    draws = splitmix64(seed)
    for number in range(count):
        yield Case(f"random-{number}", _random_request(draws, roomy=number >= count // 2))
    for kind in ("large", "optional", "invalid"):
        yield from (_case(v) for v in vectors if _kind(v) == kind)


def replayed(request: Any) -> Case:
    """A request that a user hands back. A ValueError unless it has the protocol's shape."""
    if not isinstance(request, dict) or request.get("op") != "cluster":
        raise ValueError('It must be an object with "op": "cluster".')
    extra = {"nfph": [], "bfph": ["first"], "given": ["modes"]}.get(str(request.get("init")))
    if extra is None or request.keys() != {"op", "rows", "k", "init", *extra}:
        raise ValueError('It needs "rows", "k" and "init", with "first" or "modes" to match.')
    for table in (request["rows"], request.get("modes", [])):
        rows = table if isinstance(table, list) else [None]
        if not all(isinstance(x, list) and all(isinstance(a, str) for a in x) for x in rows):
            raise ValueError("Rows and modes must be lists of strings.")
    return Case("replay", request)


def load_vectors() -> list[Message]:
    here = Path(__file__).parent
    # A wheel carries the vectors beside this module; a checkout has them in spec/.
    folder = here / "vectors" if (here / "vectors").is_dir() else here.parents[2] / "spec/vectors"
    files = sorted(folder.iterdir())
    return [case for file in files for case in json.loads(file.read_bytes())["cases"]]


def _kind(vector: Message) -> str:
    if "error" in vector["expect"]:
        return "invalid"
    if vector["request"]["op"] != "cluster":
        return "optional"
    return "large" if isinstance(vector["request"]["rows"], dict) else "small"


def _case(vector: Message) -> Case:
    return Case(vector["name"], expand(vector["request"]), vector["description"])


def _random_request(draws: Iterator[int], roomy: bool) -> Message:
    """Tight tables are full of ties. Roomy ones often meet none, so their result is forced."""

    def between(low: int, high: int) -> int:
        return low + below(high - low + 1, draws)

    n, m = (between(9, 40), between(5, 24)) if roomy else (between(1, 10), between(1, 4))
    rows = planted(n, m, between(2, 5), between(2, 4), between(10, 70), next(draws))
    k = min(between(2, 4), len({tuple(row) for row in rows}))
    request: Message = {"op": "cluster", "rows": rows, "k": k}
    request["init"] = ("nfph", "bfph", "given")[below(3, draws)]
    if request["init"] == "bfph":
        request["first"] = below(n, draws)
    elif request["init"] == "given":
        request["modes"] = [[rows[below(n, draws)][j] for j in range(m)] for _ in range(k)]
    return request
