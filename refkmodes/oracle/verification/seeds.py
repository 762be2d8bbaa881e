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
_CLAUSES_OF_THE_PAPER = ("SCORE", "FARTHEST", "RADIUS")


def check_seeding(
    verdict: Verdict, table: DistanceTable, claim: Claim, modes: Sequence[Codes]
) -> list[int] | None:
    """Add every clause on the claim's seeds to the verdict, and return the seeds' row indexes.

    Returns None if the seeds are absent or break SEEDS. `modes` are the result's modes, or empty.
    They show how many seeds there must be at least, and a radius that centres can reach.
    """
    clauses = [*_CLAUSES_OF_THE_PAPER, *_CLAUSES_BY_METHOD.get(claim.method, ())]
    if claim.seeds is None:
        mark_not_checked(verdict, ["SEEDS", *clauses], reason="no seeds given")
        return None
    seeds = find_seed_rows(table, claim.seeds)  # those given as values become row indexes
    record_check(verdict, "SEEDS", _describe_bad_seeds(seeds, table.row_count, claim.k, len(modes)))
    if "SEEDS" not in verdict.passed:
        mark_not_checked(verdict, clauses, reason="the seeds are not k rows")
        return None

    seed_rows = [int(seed) for seed in seeds]
    radius = table.radius(map(table.row, seed_rows))
    verdict.radius = radius
    verdict.lower_bound = _bound_best_radius(table, seed_rows, radius)
    _check_method(verdict, table, seed_rows, claim.method)
    if claim.method in ("nfph", "bfph"):
        rival_centres = modes if len(modes) <= len(seed_rows) else []  # more would be unfair
        _check_radius(verdict, table, radius, verdict.lower_bound, rival_centres)
    return seed_rows


def find_seed_rows(table: DistanceTable, claimed_seeds: Sequence[Any]) -> list[Any]:
    """Return the seeds, with each tuple of values replaced by the index of a row that has them.

    Of equal rows, the first that is not yet a seed is taken, or else the very first. Anything else
    stays as it is, and so does a tuple that no row has.

    >>> table = DistanceTable([["a", "b", "a"]])  # one column of three cells
    >>> find_seed_rows(table, [("a",), 1, ("a",), ("z",)])
    [0, 1, 2, ('z',)]
    """
    seeds = list(claimed_seeds)
    for number, seed in enumerate(claimed_seeds):
        if not isinstance(seed, tuple):
            continue
        distances = table.distances_to(table.encode(seed))
        equal_rows = [row for row, distance in enumerate(distances) if distance == 0]
        if equal_rows:
            used_rows = set(filter(is_integer, seeds[:number]))
            seeds[number] = next((row for row in equal_rows if row not in used_rows), equal_rows[0])
    return seeds


def _bound_best_radius(table: DistanceTable, seed_rows: list[int], radius: int) -> int:
    """Return a radius that no k centres can get below, given k seeds and their own `radius`.

    The seeds and the row farthest from them are k + 1 rows, so two of them must share a nearest
    centre. By the triangle inequality, one of the two is at least half their distance from it.
    """
    least_distance = radius  # between any two of the k + 1 rows; so far, the farthest and a seed
    for number in range(1, len(seed_rows)):
        distances = table.distances_to(table.row(seed_rows[number]))
        to_earlier_seeds = [distances[row] for row in seed_rows[:number]]
        least_distance = min(least_distance, *to_earlier_seeds)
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


def _check_method(
    verdict: Verdict, table: DistanceTable, seed_rows: list[int], method: str | None
) -> None:
    """Add to the verdict whether `method` could have picked these rows in this order.

    The paper's clauses that it need not obey are marked as not checked. None is an unknown method.
    """
    required = _CLAUSES_BY_METHOD.get(method, ())
    not_required = [clause for clause in _CLAUSES_OF_THE_PAPER if clause not in required]
    reason = "no init given" if method is None else f"not required of init {method}"
    mark_not_checked(verdict, not_required, reason)

    scores = []
    if "SCORE" in required:
        scores = _compute_scores(table)
        first_row = seed_rows[0]
        best_row = scores.index(max(scores))
        fault = (
            f"the first seed is row {first_row} with score {scores[first_row]}, "
            f"but row {best_row} has score {scores[best_row]}"
        )
        record_check(verdict, "SCORE", [fault] if scores[first_row] < scores[best_row] else [])
    for clause in ("FARTHEST", "CAO", "HUANG"):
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
    verdict: Verdict, table: DistanceTable, radius: int, lower_bound: int, modes: Sequence[Codes]
) -> None:
    """Add RADIUS to the verdict: the seeds' `radius` is at most twice the best possible.

    The best is unknown, but it lies between `lower_bound` and the radius of the result's `modes`,
    which may be empty. The clause is not checked if these two bounds leave it open.
    """
    if radius <= 2 * lower_bound:
        verdict.passed.append("RADIUS")
        return
    upper_bound = table.radius(modes) if modes else inf
    if radius > 2 * upper_bound:
        message = f"the seeds have radius {radius}, over twice the modes' radius of {upper_bound}"
        record_check(verdict, "RADIUS", [message])
    else:
        mark_not_checked(verdict, ["RADIUS"], reason="these seeds certify no bound")
