"""Check the seeds, which are the rows that start the clusters, against the rules of the method that
is claimed to have picked them. A `Verdict` lists each rule, or clause, as passed, violated or not
checked. The *radius* of some centres is the greatest distance from a row to the nearest of them.

A row's *score* is the sum, over the columns, of the number of rows that share its value. `table` is
the data in integer codes. The clauses of the specification are:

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
from refkmodes.oracle.verification.verdict import (
    Verdict,
    mark_not_checked,
    mark_passed,
    mark_violated,
    record_check,
)

# The clauses besides SEEDS that each method must obey. Any other method has none.
_CLAUSES_BY_METHOD: dict[str | None, tuple[str, ...]] = {
    "nfph": ("SCORE", "FARTHEST", "RADIUS"),
    "bfph": ("FARTHEST", "RADIUS"),
    "cao": ("SCORE", "CAO"),
    "huang": ("HUANG",),
}
# The clauses of the paper's own methods. A verdict lists them even if they do not apply.
_PAPER_SEEDING_CLAUSES = ("SCORE", "FARTHEST", "RADIUS")


def check_seeding(
    verdict: Verdict, table: DistanceTable, claim: Claim, final_modes: Sequence[Codes]
) -> list[int] | None:
    """Add to the verdict three checks of the claim's seeds, and return the seeds' row indexes.

    1. They are k different rows (the clause SEEDS).
    2. The claimed method could have picked them in this order.
    3. Their radius is at most twice the best possible, if the method promises that.

    If there are no seeds or check 1 fails, the rest is marked as not checked, and None is returned.
    `final_modes` are the modes that the run ended with, or empty if the claim has none.
    """
    if claim.seeds is None:
        mark_not_checked(verdict, ["SEEDS", *_list_clauses(claim.method)], reason="no seeds given")
        return None

    seeds = find_seed_indexes(table, claim.seeds)  # those given as values become row indexes
    faults = list(_describe_bad_seeds(seeds, table.row_count, claim.k, mode_count=len(final_modes)))
    record_check(verdict, "SEEDS", faults)
    if faults:
        mark_not_checked(verdict, _list_clauses(claim.method), reason="the seeds are not k rows")
        return None

    seed_indexes = [int(seed) for seed in seeds]  # an index may have come as a float, such as 2.0
    _mark_inapplicable_clauses_not_checked(verdict, claim.method)  # such as FARTHEST for "random"
    _check_picks(verdict, table, seed_indexes, claim.method)
    _check_radius(verdict, table, seed_indexes, claim.method, final_modes)
    return seed_indexes


def _list_clauses(method: str | None) -> list[str]:
    """Return the names of the rules on picking seeds that a verdict lists for this seeding method.

    The rules of the paper's methods always come first. For "cao", the result is SCORE, FARTHEST,
    RADIUS and CAO.
    """
    return list(dict.fromkeys(_PAPER_SEEDING_CLAUSES + _CLAUSES_BY_METHOD.get(method, ())))


def _mark_inapplicable_clauses_not_checked(verdict: Verdict, method: str | None) -> None:
    """Mark as not checked those of the paper's clauses that this seeding method need not obey."""
    required_clauses = _CLAUSES_BY_METHOD.get(method, ())
    other_clauses = [clause for clause in _PAPER_SEEDING_CLAUSES if clause not in required_clauses]
    reason = "no init given" if method is None else f"not required of init {method}"
    mark_not_checked(verdict, other_clauses, reason)


def find_seed_indexes(table: DistanceTable, claimed_seeds: Sequence[Any]) -> list[Any]:
    """Return the seeds, with each tuple of values replaced by the index of a row that has them.

    A seed that is no tuple stays as it is, and so does a tuple that no row has.

    >>> table = DistanceTable([["a", "b", "a"]])  # one column, so the rows are a, b and a
    >>> find_seed_indexes(table, [("b",), 0, ("z",)])
    [1, 0, ('z',)]
    >>> find_seed_indexes(table, [("a",), ("a",)])  # equal seeds get different rows if possible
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


def _find_radius_lower_bound(
    table: DistanceTable, seed_indexes: list[int], seed_radius: int
) -> int:
    """Return a radius that no k centres can get below, given k seeds and their own radius.

    Take the k seeds and the row farthest from them. With only k centres, two of these k + 1 rows
    share a nearest centre. If the two rows are d apart, one of them is at least d / 2 from that
    centre. So the bound is half the least distance between any two of the k + 1 rows.
    """
    least_distance = seed_radius  # from the farthest row to its nearest seed
    for number, seed in enumerate(seed_indexes):
        distances = table.distances_to(table.row(seed))
        to_earlier_seeds = [distances[earlier_seed] for earlier_seed in seed_indexes[:number]]
        least_distance = min([least_distance, *to_earlier_seeds])
    return ceil(least_distance / 2)


def _describe_bad_seeds(
    seeds: list[Any], row_count: int, k: int | None, mode_count: int
) -> Iterator[str]:
    """Yield a message for each way in which `seeds` is not a list of k different row indexes.

    A seed that is a tuple holds claimed values that were found in no row. If `k` is None (unknown),
    the seeds must be at least `mode_count`, the number of final modes: a run can only lose modes.
    """
    if not seeds:
        yield "the list of seeds is empty"
    elif k is not None and len(seeds) != k:
        yield f"{pluralize(len(seeds), 'seed')} for {pluralize(k, 'cluster')}"
    elif k is None and len(seeds) < mode_count:
        yield f"{pluralize(len(seeds), 'seed')} for {pluralize(mode_count, 'cluster')}"

    seen_rows = set()
    for number, seed in enumerate(seeds):
        if isinstance(seed, tuple):
            yield f"seed {number} has the values {short_repr(list(seed))}, which no row has"
        elif not (is_integer(seed) and 0 <= seed < row_count):
            yield f"seed {number} is {short_repr(seed)}, not a row from 0 to {row_count - 1}"
        elif seed in seen_rows:
            yield f"row {seed} is a seed twice"
        else:
            seen_rows.add(seed)


def _check_picks(
    verdict: Verdict, table: DistanceTable, seed_indexes: list[int], method: str | None
) -> None:
    """Add to the verdict whether the seeding `method` could have picked these rows in this order.

    A row's score says how common its values are. A method not named below may pick any rows.
    """
    if method == "nfph":  # the row with the top score, and then the farthest rows
        scores = _compute_scores(table)
        record_check(verdict, "SCORE", _describe_wrong_first_seed(seed_indexes[0], scores))
        record_check(verdict, "FARTHEST", _describe_wrong_farthest_picks(table, seed_indexes))
    elif method == "bfph":  # any row, and then the farthest rows
        record_check(verdict, "FARTHEST", _describe_wrong_farthest_picks(table, seed_indexes))
    elif method == "cao":  # the row with the top score, and then by score × distance
        scores = _compute_scores(table)
        record_check(verdict, "SCORE", _describe_wrong_first_seed(seed_indexes[0], scores))
        record_check(verdict, "CAO", _describe_wrong_cao_picks(table, seed_indexes, scores))
    elif method == "huang":  # random rows, which must differ
        record_check(verdict, "HUANG", _describe_wrong_huang_picks(table, seed_indexes))


def _compute_scores(table: DistanceTable) -> list[int]:
    """Return each row's score: the sum, over the columns, of how many rows share its value."""
    scores = [0] * table.row_count
    for column in table.columns:
        count_by_code = Counter(column.codes)
        count_per_row = map(count_by_code.__getitem__, column.codes)
        scores = list(map(add, scores, count_per_row))
    return scores


def _describe_wrong_first_seed(seed_index: int, scores: list[int]) -> Iterator[str]:
    """Yield a message if the first seed lacks the highest of `scores`, which has one per row."""
    best_row = scores.index(max(scores))
    if scores[seed_index] < scores[best_row]:
        yield (
            f"the first seed is row {seed_index} with score {scores[seed_index]}, "
            f"but row {best_row} has score {scores[best_row]}"
        )


def _describe_wrong_farthest_picks(table: DistanceTable, seed_indexes: list[int]) -> Iterator[str]:
    """Yield a message for each later seed that is not a row farthest from the seeds before it."""
    for number, seed_index, distances in _replay_later_picks(table, seed_indexes):
        greatest = max(distances)
        if distances[seed_index] < greatest:
            yield (
                f"seed {number} is row {seed_index}, at distance {distances[seed_index]} from the "
                f"earlier seeds, but row {distances.index(greatest)} is at distance {greatest}"
            )


def _describe_wrong_cao_picks(
    table: DistanceTable, seed_indexes: list[int], scores: list[int]
) -> Iterator[str]:
    """Yield a message for each later seed that lacks the greatest product of score and distance.

    `scores` has the score of each row. The distance is that to the nearest earlier seed.
    """
    for number, seed_index, distances in _replay_later_picks(table, seed_indexes):
        products = list(map(mul, scores, distances))
        greatest = max(products)
        if products[seed_index] < greatest:
            yield (
                f"seed {number} is row {seed_index}, whose score times distance is "
                f"{products[seed_index]}, but row {products.index(greatest)} has {greatest}"
            )


def _describe_wrong_huang_picks(table: DistanceTable, seed_indexes: list[int]) -> Iterator[str]:
    """Yield a message for each seed that equals an earlier one while a different row is left.

    Huang's seeding is random, so this is the only one of its rules that a result can show.
    """
    for number, seed_index, distances in _replay_later_picks(table, seed_indexes):
        # `distances` has each row's distance to the nearest of the earlier seeds.
        equals_earlier_seed = distances[seed_index] == 0
        if equals_earlier_seed and max(distances) > 0:
            yield (
                f"seed {number} is row {seed_index}, which equals an earlier seed, "
                f"but row {distances.index(max(distances))} does not"
            )


def _replay_later_picks(
    table: DistanceTable, seed_indexes: list[int]
) -> Iterator[tuple[int, int, Sequence[int]]]:
    """Yield (position among the seeds, row index, distances) for each seed after the first.

    The distances are those from each row to the nearest of the seeds before this one.

    >>> table = DistanceTable([["a", "b", "c"]])  # three rows in one column
    >>> list(_replay_later_picks(table, seed_indexes=[0, 2, 1]))[-1]
    (2, 1, [0, 1, 0])
    """
    distances = table.distances_to(table.row(seed_indexes[0]))
    for number, seed_index in enumerate(seed_indexes[1:], start=1):
        yield number, seed_index, distances
        pairs = zip(distances, table.distances_to(table.row(seed_index)), strict=True)
        distances = [old if old < new else new for old, new in pairs]  # quicker than `min`


def _check_radius(
    verdict: Verdict,
    table: DistanceTable,
    seed_indexes: list[int],
    method: str | None,
    final_modes: Sequence[Codes],
) -> None:
    """Set the verdict's `radius` and `lower_bound`, and add RADIUS if it applies to the `method`.

    The radius is the greatest distance from a row to its nearest seed. RADIUS says that it is at
    most twice the least radius of any k centres, of which only two bounds are known:

        radius <= 2 * lower_bound  passed
        radius > 2 * upper_bound   violated
        in between                 not checked

    The lower bound follows from how far apart the seeds and the farthest row are. The upper bound
    is the radius of the run's `final_modes`, which are empty if unknown.
    """
    radius = table.radius(map(table.row, seed_indexes))
    verdict.radius = radius
    verdict.lower_bound = _find_radius_lower_bound(table, seed_indexes, radius)
    if "RADIUS" not in _CLAUSES_BY_METHOD.get(method, ()):
        return
    if radius <= 2 * verdict.lower_bound:
        mark_passed(verdict, "RADIUS")
        return

    # Any 1 to k modes are one choice of centres, so the best radius is at most theirs.
    k = len(seed_indexes)
    upper_bound = table.radius(final_modes) if 1 <= len(final_modes) <= k else inf
    if radius > 2 * upper_bound:
        message = f"the seeds have radius {radius}, over twice the modes' radius of {upper_bound}"
        mark_violated(verdict, "RADIUS", message)
    else:
        mark_not_checked(verdict, ["RADIUS"], reason="these seeds certify no bound")
