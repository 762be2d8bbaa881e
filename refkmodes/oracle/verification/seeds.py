"""Check the seeds, which are the rows that start the clusters, against their method's rules.
A row's *score* is the sum, over the columns, of the number of rows that share its value. The
*radius* of some centres is the greatest distance from a row to the nearest of them.
`table` is the data in integer codes. A `Verdict` lists each of these clauses of the specification
as passed, violated or not checked:
    SEEDS     The seeds are k different rows.
    SCORE     The first seed has the highest score (methods nfph and cao).
    FARTHEST  Each later seed is a row farthest from the seeds before it (nfph and bfph).
    CAO       Each later seed has the greatest product of its score and that distance (cao).
    HUANG     No seed equals an earlier one while a different row is left (huang).
    RADIUS    The seeds' radius is at most twice the best possible (nfph and bfph).
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from math import ceil, inf
from operator import add, mul
from typing import Any

from refkmodes.errors import pluralize, short_repr
from refkmodes.oracle.verification.claims import Claim, is_integer
from refkmodes.oracle.verification.coding import Codes
from refkmodes.oracle.verification.distances import DistanceTable
from refkmodes.oracle.verification.verdict import Verdict, mark_not_checked, record_check

# The clauses besides SEEDS that each method must obey. Any other method has none.
_CLAUSES_BY_METHOD: dict[str | None, tuple[str, ...]] = {
    "nfph": ("SCORE", "FARTHEST", "RADIUS"),
    "bfph": ("FARTHEST", "RADIUS"),
    "cao": ("SCORE", "CAO"),
    "huang": ("HUANG",),
}
# The clauses of the paper's own methods. A verdict lists them even if they do not apply.
_ALWAYS_LISTED_CLAUSES = ("SCORE", "FARTHEST", "RADIUS")


def check_seeding(
    verdict: Verdict, table: DistanceTable, claim: Claim, modes: Sequence[Codes]
) -> list[int] | None:
    """Check the claim's seeds, and add the outcome of each clause to the verdict.

    Returns the seeds' row indexes, or None if the claim has no seeds or they break SEEDS.
    `modes` are the final modes of the claim, or empty if it has none.
    """
    # Without usable seeds, the verdict lists these as not checked.
    other_clauses = [*_ALWAYS_LISTED_CLAUSES, *_CLAUSES_BY_METHOD.get(claim.method, ())]
    if claim.seeds is None:
        mark_not_checked(verdict, ["SEEDS", *other_clauses], reason="no seeds given")
        return None

    seeds = find_seed_rows(table, claim.seeds)  # those given as values become row indexes
    faults = _describe_bad_seeds(seeds, table.row_count, claim.k, mode_count=len(modes))
    record_check(verdict, "SEEDS", faults)
    if "SEEDS" not in verdict.passed:
        mark_not_checked(verdict, other_clauses, reason="the seeds are not k rows")
        return None

    seed_rows = [int(seed) for seed in seeds]  # an index may have come as a float, such as 2.0
    _check_picks(verdict, table, seed_rows, claim.method)  # SCORE, FARTHEST, CAO and HUANG
    _check_radius(verdict, table, seed_rows, claim.method, modes)
    return seed_rows


def find_seed_rows(table: DistanceTable, claimed_seeds: Sequence[Any]) -> list[Any]:
    """Return the seeds, with each tuple of values replaced by the index of a row that has them.

    A seed that is no tuple stays as it is, and so does a tuple that no row has.

    >>> table = DistanceTable([["a", "b", "a"]])  # one column, so the rows are a, b and a
    >>> find_seed_rows(table, [("b",), 0, ("z",)])
    [1, 0, ('z',)]
    >>> find_seed_rows(table, [("a",), ("a",)])  # equal seeds get different rows if possible
    [0, 2]
    """
    seeds = list(claimed_seeds)
    for number, seed in enumerate(claimed_seeds):
        if not isinstance(seed, tuple):
            continue
        distances = table.distances_to(table.encode(seed))
        equal_rows = [row for row, distance in enumerate(distances) if distance == 0]
        if equal_rows:
            used_rows = set(filter(is_integer, seeds))  # those given as indexes, or found so far
            unused_rows = [row for row in equal_rows if row not in used_rows]
            seeds[number] = unused_rows[0] if unused_rows else equal_rows[0]
    return seeds


def _find_radius_lower_bound(table: DistanceTable, seed_rows: list[int], seed_radius: int) -> int:
    """Return a radius that no k centres can get below, given k seeds and their own radius.

    Take the k seeds and the row farthest from them. With only k centres, two of these k + 1 rows
    share a nearest centre, and it cannot be nearer to both than half the distance between them.
    So the bound is half the least distance between any two of the k + 1 rows.
    """
    least_distance = seed_radius  # from the farthest row to its nearest seed
    for number, seed in enumerate(seed_rows):
        distances = table.distances_to(table.row(seed))
        to_earlier_seeds = [distances[earlier_seed] for earlier_seed in seed_rows[:number]]
        least_distance = min([least_distance, *to_earlier_seeds])
    return ceil(least_distance / 2)


def _describe_bad_seeds(
    seeds: list[Any], row_count: int, k: int | None, mode_count: int
) -> Iterator[str]:
    """Yield a message for each way in which `seeds` is not a list of k different row indexes.

    If `k` is unknown, there must be at least as many seeds as the result has modes.
    """
    if not seeds:
        yield "the list of seeds is empty"
    elif k is not None and len(seeds) != k:
        yield f"{pluralize(len(seeds), 'seed')} for {pluralize(k, 'cluster')}"
    elif k is None and len(seeds) < mode_count:
        yield f"{pluralize(len(seeds), 'seed')} for {pluralize(mode_count, 'cluster')}"

    seen_rows = set()
    for number, seed in enumerate(seeds):
        if isinstance(seed, tuple):  # values for which no row was found
            yield f"seed {number} has the values {short_repr(list(seed))}, which no row has"
        elif not (is_integer(seed) and 0 <= seed < row_count):
            yield f"seed {number} is {short_repr(seed)}, not a row from 0 to {row_count - 1}"
        elif seed in seen_rows:
            yield f"row {seed} is a seed twice"
        else:
            seen_rows.add(seed)


def _check_picks(
    verdict: Verdict, table: DistanceTable, seed_rows: list[int], method: str | None
) -> None:
    """Add to the verdict whether the seeding `method` could have picked these rows in this order.

    Only the clauses that apply to the method are checked. If it is None, for unknown, none apply.
    """
    required = _CLAUSES_BY_METHOD.get(method, ())
    # A verdict always mentions SCORE, FARTHEST and RADIUS, so say why any of them is skipped.
    skipped = [clause for clause in _ALWAYS_LISTED_CLAUSES if clause not in required]
    reason = "no init given" if method is None else f"not required of init {method}"
    mark_not_checked(verdict, skipped, reason)

    scores = []  # only CAO needs them below, and its method requires SCORE too
    if "SCORE" in required:
        scores = _compute_scores(table)
        record_check(verdict, "SCORE", _describe_wrong_first_seed(seed_rows[0], scores))
    for clause in ("FARTHEST", "CAO", "HUANG"):  # the clauses on the later seeds
        if clause in required:
            record_check(verdict, clause, _describe_wrong_picks(table, seed_rows, clause, scores))


def _compute_scores(table: DistanceTable) -> list[int]:
    """Return the score of each row."""
    scores = [0] * table.row_count
    for column in table.columns:
        count_by_code = Counter(column.codes)
        count_per_row = map(count_by_code.__getitem__, column.codes)
        scores = list(map(add, scores, count_per_row))
    return scores


def _describe_wrong_first_seed(seed_row: int, scores: list[int]) -> Iterator[str]:
    """Yield a message if the first seed lacks the highest of `scores`, which has one per row."""
    best_row = scores.index(max(scores))
    if scores[seed_row] < scores[best_row]:
        yield (
            f"the first seed is row {seed_row} with score {scores[seed_row]}, "
            f"but row {best_row} has score {scores[best_row]}"
        )


def _describe_wrong_picks(
    table: DistanceTable, seed_rows: list[int], clause: str, scores: list[int]
) -> Iterator[str]:
    """Yield a message for each seed after the first that breaks `clause`: FARTHEST, CAO or HUANG.

    `scores` has the score of each row, and is needed only for CAO.
    """
    distances = table.distances_to(table.row(seed_rows[0]))  # from each row to its nearest seed
    for number, row in enumerate(seed_rows[1:], start=1):
        seed = f"seed {number} is row {row}"
        merits = list(map(mul, scores, distances)) if clause == "CAO" else distances
        best = max(merits)
        if clause == "FARTHEST" and merits[row] < best:
            yield (
                f"{seed}, at distance {merits[row]} from the earlier seeds, "
                f"but row {merits.index(best)} is at distance {best}"
            )
        elif clause == "CAO" and merits[row] < best:
            yield (
                f"{seed}, whose score times distance is {merits[row]}, "
                f"but row {merits.index(best)} has {best}"
            )
        elif clause == "HUANG" and merits[row] == 0 and best > 0:
            yield f"{seed}, which equals an earlier seed, but row {merits.index(best)} does not"

        pairs = zip(distances, table.distances_to(table.row(row)), strict=True)
        distances = [old if old < new else new for old, new in pairs]  # quicker than `min`


def _check_radius(
    verdict: Verdict,
    table: DistanceTable,
    seed_rows: list[int],
    method: str | None,
    modes: Sequence[Codes],
) -> None:
    """Set the verdict's `radius` and `lower_bound`, and add RADIUS if it applies to the `method`.

    The best possible radius is unknown, so the seeds' radius is compared with bounds on it. The
    clause is not checked if these leave it open. `modes` are the final modes, or empty if unknown.
    """
    radius = table.radius(map(table.row, seed_rows))
    verdict.radius = radius
    verdict.lower_bound = _find_radius_lower_bound(table, seed_rows, radius)
    if "RADIUS" not in _CLAUSES_BY_METHOD.get(method, ()):
        return
    if radius <= 2 * verdict.lower_bound:
        verdict.passed.append("RADIUS")
        return

    # The modes are centres too. Unless they outnumber the seeds, the best is at most their radius.
    upper_bound = table.radius(modes) if 0 < len(modes) <= len(seed_rows) else inf
    if radius > 2 * upper_bound:
        message = f"the seeds have radius {radius}, over twice the modes' radius of {upper_bound}"
        record_check(verdict, "RADIUS", [message])
    else:
        mark_not_checked(verdict, ["RADIUS"], reason="these seeds certify no bound")
