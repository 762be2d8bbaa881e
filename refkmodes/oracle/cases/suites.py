"""The suites: which cases are asked, and in what order."""

from collections.abc import Iterator

from refkmodes.oracle.cases import families, vectors
from refkmodes.oracle.cases.case import Case, Message
from refkmodes.oracle.cases.recipes import planted
from refkmodes.paper.splitmix import below, splitmix64

LEVELS = ("valid", "paper", "exact")
SUITES = {
    "quick": ("small",),
    "standard": ("small", "medium", "large"),
    "thorough": ("small", "medium", "large", "huge"),
}
RANDOM_CASE_COUNT = 300
RANDOM_CASES = RANDOM_CASE_COUNT  # TRANSITION


def cases_for(level: str, suite: str, random_seed: int, random_case_count: int) -> Iterator[Case]:
    """Small runs come first, so that a fault in the clustering shows early and on little data."""
    seed, count = random_seed, random_case_count
    asked = [v for v in vectors.load_vectors() if LEVELS.index(v["level"]) <= LEVELS.index(level)]

    def stored(*kinds: str) -> Iterator[Case]:
        return (vectors.as_case(v) for kind in kinds for v in asked if vectors.kind_of(v) == kind)

    yield from stored("small")
    draws = splitmix64(seed)
    for number in range(count):
        request = _random_request(draws, roomy=number >= count // 2)
        yield Case(f"random-{number}", "", request.copy)
    yield from families.easy_cases(seed)
    small, *larger = SUITES[suite]
    yield from families.generated(small, seed)
    yield from stored("large", "optional", "invalid")
    for size in larger:
        yield from families.generated(size, seed)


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
