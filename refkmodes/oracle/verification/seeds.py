"""Check the seeds, which are the rows that start the clusters, against their method's rules.
A row's *score* is the sum, over the columns, of the number of rows that share its value. The
*radius* of some centres is the greatest distance from a row to the nearest of them.
The clauses of the specification that are checked here:
    SEEDS     The seeds are k different rows.
    SCORE     The first seed has the highest score (methods nfph and cao).
    FARTHEST  Each later seed is a row farthest from the seeds before it (nfph and bfph).
    CAO       Each later seed has the greatest product of its score and that distance (cao).
    HUANG     No seed equals an earlier one while a different row is left (huang).
    RADIUS    The seeds' radius is at most twice the best possible (nfph and bfph).
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from math import ceil
from operator import add, mul
from typing import Any, NamedTuple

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


class SeedRadius(NamedTuple):
    """How well some seeds cover the rows, and how well as many centres could at best."""

    radius: int  # the greatest distance from a row to its nearest seed
    lower_bound: int  # no choice of as many centres has a smaller radius


class _LaterSeed(NamedTuple):
    """A seed after the first, and the state in which it was picked."""

    number: int  # its position among the seeds, from 0
    row: int
    nearest_distances: Sequence[int]  # from each row to the nearest earlier seed

    def __str__(self) -> str:
        return f"seed {self.number} is row {self.row}"


def check_seeding(
    verdict: Verdict, table: DistanceTable, claim: Claim, modes: Sequence[Codes]
) -> list[int] | None:
    """Add every clause on the claim's seeds to the verdict, and return the seeds' row indexes.

    Returns None if the claim has no usable seeds. `modes` are the result's coded modes, or empty
    if it has none. The verdict also gets the seeds' radius, and a lower bound on the best one.
    Clauses that only other methods must obey are marked as not checked.
    """
    seed_rows = _check_seeds_are_rows(verdict, table, claim, mode_count=len(modes))
    if seed_rows is None:
        return None
    seed_radius = measure_radius(table, seed_rows)
    verdict.radius = seed_radius.radius
    verdict.lower_bound = seed_radius.lower_bound

    _mark_clauses_not_required(verdict, claim.method)
    _check_method(verdict, table, seed_rows, claim.method)
    if claim.method in ("nfph", "bfph"):
        rival_centres = modes if len(modes) <= len(seed_rows) else []
        _check_radius(verdict, table, seed_radius, rival_centres)
    return seed_rows


def find_seed_rows(table: DistanceTable, claimed_seeds: Sequence[Any]) -> list[Any]:
    """Return the seeds, with each that came as a tuple of values replaced by a row's index.

    Anything else stays as it is, and so does a tuple that no row has. For the rows a, b and a,
    the seeds [("a",), 1, ("a",), ("z",)] give [0, 1, 2, ("z",)].
    """
    seeds: list[Any] = []
    for seed in claimed_seeds:
        row = _find_row(table, seed, earlier_seeds=seeds) if isinstance(seed, tuple) else None
        seeds.append(seed if row is None else row)
    return seeds


def _find_row(
    table: DistanceTable, values: tuple[Any, ...], earlier_seeds: list[Any]
) -> int | None:
    """Return the index of a row with these values, or None if there is none.

    It is the first such row that is not among `earlier_seeds`, or the very first if all are.
    """
    distances = table.distances_to(table.encode(values))
    equal_rows = [row for row, distance in enumerate(distances) if distance == 0]
    if not equal_rows:
        return None
    used_rows = set(filter(is_integer, earlier_seeds))
    return next((row for row in equal_rows if row not in used_rows), equal_rows[0])


def measure_radius(table: DistanceTable, seed_rows: Sequence[int]) -> SeedRadius:
    """Return the radius of the k seeds with these row indexes, and a lower bound for any k centres.

    The seeds and the row farthest from them are k + 1 rows, so two of them must share a nearest
    centre. By the triangle inequality, one of the two is at least half their distance from it.
    """
    seeds = [table.row(row_index) for row_index in seed_rows]
    radius = table.radius(seeds)  # from that farthest row to its nearest seed
    least_distance = radius  # between any two of the k + 1 rows
    for number in range(1, len(seeds)):
        distances = table.distances_to(seeds[number])
        to_earlier_seeds = [distances[row_index] for row_index in seed_rows[:number]]
        least_distance = min(least_distance, *to_earlier_seeds)
    return SeedRadius(radius, lower_bound=ceil(least_distance / 2))


def _check_seeds_are_rows(
    verdict: Verdict, table: DistanceTable, claim: Claim, mode_count: int
) -> list[int] | None:
    """Add SEEDS to the verdict, and return the seeds' row indexes if it passes.

    If the seeds are absent or wrong, return None and mark the clauses that need them as not
    checked: SCORE, FARTHEST, RADIUS and any of the claim's method. `mode_count` is the number of
    modes in the result, which is the least number of seeds if the claim has no k.
    """
    method_clauses = _CLAUSES_BY_METHOD.get(claim.method, ())
    dependent_clauses = [*_CLAUSES_OF_THE_PAPER, *method_clauses]
    if claim.seeds is None:
        mark_not_checked(verdict, ["SEEDS", *dependent_clauses], reason="no seeds given")
        return None
    seeds = find_seed_rows(table, claim.seeds)  # those given as values become row indexes
    faults = list(_describe_bad_seeds(seeds, table.row_count, claim.k, mode_count))
    record_check(verdict, "SEEDS", faults)
    if faults:
        mark_not_checked(verdict, dependent_clauses, reason="the seeds are not k rows")
        return None
    return [int(seed) for seed in seeds]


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


def _mark_clauses_not_required(verdict: Verdict, method: str | None) -> None:
    """Mark as not checked those of SCORE, FARTHEST and RADIUS that `method` need not obey."""
    required = _CLAUSES_BY_METHOD.get(method, ())
    others = [clause for clause in _CLAUSES_OF_THE_PAPER if clause not in required]
    reason = "no init given" if method is None else f"not required of init {method}"
    mark_not_checked(verdict, others, reason)


def _check_method(
    verdict: Verdict, table: DistanceTable, seed_rows: list[int], method: str | None
) -> None:
    """Add to the verdict whether `method` could have picked these rows in this order.

    Nothing is added for a method without rules, such as "random", or for an unknown one (None).
    """
    first_row = seed_rows[0]
    later_seeds = _follow_later_seeds(table, seed_rows)
    if method == "nfph":
        record_check(verdict, "SCORE", _describe_higher_score(_compute_scores(table), first_row))
        record_check(verdict, "FARTHEST", _describe_farther_rows(later_seeds))
    elif method == "bfph":
        record_check(verdict, "FARTHEST", _describe_farther_rows(later_seeds))
    elif method == "cao":
        scores = _compute_scores(table)
        record_check(verdict, "SCORE", _describe_higher_score(scores, first_row))
        record_check(verdict, "CAO", _describe_greater_products(later_seeds, scores))
    elif method == "huang":
        record_check(verdict, "HUANG", _describe_repeated_seeds(later_seeds))


def _compute_scores(table: DistanceTable) -> list[int]:
    """Return the score of each row."""
    scores = [0] * table.row_count
    for column in table.columns:
        count_by_code = Counter(column.codes)
        count_per_row = map(count_by_code.__getitem__, column.codes)
        scores = list(map(add, scores, count_per_row))
    return scores


def _follow_later_seeds(table: DistanceTable, seed_rows: list[int]) -> Iterator[_LaterSeed]:
    """Yield each seed after the first, with every row's distance to the nearest seed before it."""
    nearest_distances = table.distances_to(table.row(seed_rows[0]))
    for number in range(1, len(seed_rows)):
        row = seed_rows[number]
        yield _LaterSeed(number, row, nearest_distances)
        pairs = zip(nearest_distances, table.distances_to(table.row(row)), strict=True)
        nearest_distances = [old if old < new else new for old, new in pairs]  # quicker than `min`


def _describe_higher_score(scores: list[int], first_row: int) -> Iterator[str]:
    """Yield a message if some row has a higher score than `first_row`, the first seed."""
    top_score = max(scores)
    if scores[first_row] < top_score:
        yield (
            f"the first seed is row {first_row} with score {scores[first_row]}, "
            f"but row {scores.index(top_score)} has score {top_score}"
        )


def _describe_farther_rows(later_seeds: Iterator[_LaterSeed]) -> Iterator[str]:
    """Yield a message for each seed that is not a row farthest from the seeds before it."""
    for seed in later_seeds:
        distances = seed.nearest_distances
        greatest = max(distances)
        if distances[seed.row] < greatest:
            yield (
                f"{seed}, at distance {distances[seed.row]} from the earlier seeds, "
                f"but row {distances.index(greatest)} is at distance {greatest}"
            )


def _describe_greater_products(
    later_seeds: Iterator[_LaterSeed], scores: list[int]
) -> Iterator[str]:
    """Yield a message for each seed that does not maximise score × distance to earlier seeds."""
    for seed in later_seeds:
        products = list(map(mul, scores, seed.nearest_distances))
        greatest = max(products)
        if products[seed.row] < greatest:
            yield (
                f"{seed}, whose score times distance is {products[seed.row]}, "
                f"but row {products.index(greatest)} has {greatest}"
            )


def _describe_repeated_seeds(later_seeds: Iterator[_LaterSeed]) -> Iterator[str]:
    """Yield a message for each seed that equals an earlier seed although some other row does not.

    Huang's method is random, so without its draws this is all that can be checked.
    """
    for seed in later_seeds:
        distances = seed.nearest_distances
        greatest = max(distances)
        if distances[seed.row] == 0 and greatest > 0:
            yield (
                f"{seed}, which equals an earlier seed, "
                f"but row {distances.index(greatest)} does not"
            )


def _check_radius(
    verdict: Verdict, table: DistanceTable, seed_radius: SeedRadius, modes: Sequence[Codes]
) -> None:
    """Add RADIUS to the verdict: the seeds' radius is at most twice the best possible.

    The best is unknown, but it is at least `seed_radius.lower_bound`, and at most the radius of
    the result's `modes`, if there are any. If these bounds do not decide, nothing is checked.
    """
    radius = seed_radius.radius
    if radius <= 2 * seed_radius.lower_bound:
        verdict.passed.append("RADIUS")
        return
    modes_radius = table.radius(modes) if modes else None
    if modes_radius is not None and radius > 2 * modes_radius:
        message = f"the seeds have radius {radius}, over twice the modes' radius of {modes_radius}"
        record_check(verdict, "RADIUS", [message])
    else:
        mark_not_checked(verdict, ["RADIUS"], reason="these seeds certify no bound")
