"""Common mistakes in a single step of k-modes. Each has a test of whether it gives the result that
an implementation was observed to give, which returns None if it cannot tell. A row's *score* is the
sum of its values' frequencies, and the seeds are the rows that serve as the starting modes. A
run's `init` names its seeding method.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from itertools import chain
from math import isclose, prod
from operator import itemgetter, mul, xor
from statistics import fmean, median_high, median_low, multimode
from typing import Any, TypeAlias

from refkmodes import paper
from refkmodes.oracle.cases.frequencies import compute_float_score, list_frequencies_by_row
from refkmodes.oracle.conformance.causes.observation import Observation, Row, Suspect, make_suspects
from refkmodes.oracle.conformance.causes.replay import count_mismatches
from refkmodes.oracle.conformance.judge import clauses

Distance: TypeAlias = Callable[[Row, Row], float]
Scorer: TypeAlias = Callable[[list[Row]], Sequence[float]]  # gives each row its score
ModeTest: TypeAlias = Callable[[list[Row], Row], bool]  # on a cluster's rows and its mode

# The seeding methods whose later seeds are far from the earlier ones, by their first seed.
_INITS_FROM_TOP_SCORE = ("nfph", "cao")
_INITS_FROM_ANY_ROW = ("bfph",)
_INITS_WITH_FAR_SEEDS = _INITS_FROM_TOP_SCORE + _INITS_FROM_ANY_ROW


def _has_valid_seeds(observed: Observation, inits: Sequence[str]) -> bool:
    """Return whether a run used one of these seeding methods, and its seeds are row indexes."""
    # The starting modes are known only if the seeds are there and in range.
    return observed.init in inits and len(observed.start_modes) > 0


# The first seed


def _score_across_columns(rows: list[Row]) -> list[int]:
    counts = Counter(chain.from_iterable(rows))
    return [sum(counts[value] for value in row) for row in rows]


def _score_among_distinct_rows(rows: list[Row]) -> list[int]:
    return list(map(sum, list_frequencies_by_row(rows, counted_rows=list(set(rows)))))


_COUNTED_ACROSS_COLUMNS = "a value's frequency is counted over all columns, not in its own"
_WRONG_SCORES: dict[str, Scorer] = {
    _COUNTED_ACROSS_COLUMNS: _score_across_columns,
    "equal rows are counted once in the frequencies": _score_among_distinct_rows,
    "the frequencies are multiplied, not added": (
        lambda rows: list(map(prod, list_frequencies_by_row(rows)))
    ),
    "the first seed has the lowest score, not the highest": (
        lambda rows: [-score for score in paper.scores(rows)]
    ),
    "the first seed is always row 0": lambda rows: [-index for index in range(len(rows))],
}


def _has_first_seed_top_score(scorer: Scorer, observed: Observation) -> bool | None:
    """Return whether the first seed has the highest score, when `scorer` gives the scores.

    None means that the run has no valid seeds, or used a method that ignores the scores.
    """
    if not _has_valid_seeds(observed, _INITS_FROM_TOP_SCORE):
        return None
    scores = scorer(observed.rows)
    return scores[observed.seeds[0]] == max(scores)


def _explains_by_codes_counted_across_columns(observed: Observation) -> bool | None:
    """Return whether the first seed scores highest if equal codes in any columns count together.

    Every column's codes start at 0, so this mistake shows even where no columns share a value.
    """
    return _has_first_seed_top_score(_score_across_columns, _encode(observed))


def _are_seeds_one_based(observed: Observation) -> bool | None:
    """Return whether the seeds seem to count the rows from 1, or None if that cannot be told.

    They are lowered by 1, as from [3, 1] to [2, 0], and tested by one rule of the seeding method.
    """
    if not observed.seeds:
        return None
    seeds = [seed - 1 for seed in observed.seeds]
    are_valid_row_indexes = all(0 <= seed < len(observed.rows) for seed in seeds)
    if not are_valid_row_indexes:
        return False
    lowered = observed._replace(seeds=seeds, start_modes=[observed.rows[seed] for seed in seeds])
    if observed.init in _INITS_FROM_TOP_SCORE:  # The method begins at the row with the top score.
        # The later seeds go unchecked, so that another bug there cannot hide this one.
        return _has_first_seed_top_score(scorer=paper.scores, observed=lowered)
    if observed.init in _INITS_FROM_ANY_ROW:  # It begins anywhere, and then takes farthest rows.
        return _are_later_seeds_farthest(lowered)
    return None  # A method such as "random" has no rule at all.


def _explains_by_sorted_seeds(observed: Observation) -> bool | None:
    """Return whether the seeds are in ascending order, or None if there are fewer than two."""
    if len(observed.seeds) < 2:
        return None
    return observed.seeds == sorted(observed.seeds)


def _explains_by_rounded_scores(observed: Observation) -> bool | None:
    """Return True if rounding errors made the first seed win a tie for the top score, or else None.

    Code may score a row by adding fractions (count / rows) in place of counts. Then two equal
    scores can differ, as 0.1 + 0.2 + 0.3 > 0.3 + 0.2 + 0.1. So this finds the rows that tie in
    exact scores, and checks whether floats favour some of them, including the first seed.

    The result is never False, because the implementation may add in another order, and so round
    differently.
    """
    if not _has_valid_seeds(observed, _INITS_FROM_TOP_SCORE):
        return None
    all_indexes = range(len(observed.rows))
    first_seed_index = observed.seeds[0]
    tied_indexes = _find_top_scorers(all_indexes, paper.scores(observed.rows))
    winners = _find_top_scorers(tied_indexes, _compute_float_scores(observed.rows))
    rounding_splits_the_tie = winners != tied_indexes
    if rounding_splits_the_tie and first_seed_index in winners:
        return True
    return None


def _find_top_scorers(row_indexes: Sequence[int], scores: Sequence[float]) -> list[int]:
    """Return those of `row_indexes` that have the highest score among them."""
    top_score = max(scores[index] for index in row_indexes)
    return [index for index in row_indexes if scores[index] == top_score]


def _compute_float_scores(rows: list[Row]) -> list[float]:
    """Return each row's score as computed by code that adds up relative frequencies in floats."""
    frequencies_by_row = list_frequencies_by_row(rows)
    return [compute_float_score(frequencies, len(rows)) for frequencies in frequencies_by_row]


# The later seeds

# Each function combines a row's distances to the seeds so far. The right one is `min`.
_WRONG_DISTANCES_TO_SEEDS: dict[str, Callable[[list[float]], float]] = {
    "only the distance to the latest seed counts, not that to the nearest": itemgetter(-1),
    "only the distance to the first seed counts, not that to the nearest": itemgetter(0),
    "the distances to the seeds are added up, but only the least of them counts": sum,
    "the greatest distance to a seed counts, not the least": max,
}


def _are_later_seeds_farthest(
    observed: Observation,
    distance: Distance = count_mismatches,
    combine: Callable[[list[float]], float] = min,
) -> bool | None:
    """Return whether each seed after the first is a row that is farthest from the earlier seeds.

    `distance` compares a row with one seed, and `combine` merges its distances to several seeds. So
    True means that code with these two formulas could have picked the observed seeds. None means
    that the run has no valid seeds, or used a method that does not look for far rows.
    """
    if not _has_valid_seeds(observed, _INITS_WITH_FAR_SEEDS):
        return None

    def distance_to_seeds(row: Row, seed_rows: list[Row]) -> float:
        return combine([distance(row, seed_row) for seed_row in seed_rows])

    seed_rows = [observed.rows[index] for index in observed.seeds]
    for position in range(1, len(seed_rows)):
        earlier_seeds = seed_rows[:position]
        chosen_distance = distance_to_seeds(seed_rows[position], earlier_seeds)
        # Most implementations rule out the rows that equal an earlier seed.
        candidates = set(observed.rows) - set(earlier_seeds)
        if any(distance_to_seeds(row, earlier_seeds) > chosen_distance for row in candidates):
            return False
    return True


# The distance and the cost


def _encode(observed: Observation) -> Observation:
    """Return the observation with each value replaced by its rank in its column.

    The column ["no", "yes", "no"] becomes [0, 1, 0]: the codes that most implementations use. The
    rows and the starting modes are ranked together. The final modes may be faulty, so an unknown
    value in them becomes -1.
    """
    ranks_by_column = [
        {value: rank for rank, value in enumerate(sorted(set(column)))}
        for column in zip(*observed.rows, *observed.start_modes, strict=True)
    ]

    def encode(row: Row) -> Row:
        pairs = zip(row, ranks_by_column, strict=True)
        return tuple(ranks.get(value, -1) for value, ranks in pairs)

    return observed._replace(
        rows=[encode(row) for row in observed.rows],
        start_modes=[encode(mode) for mode in observed.start_modes],
        row_modes=[encode(mode) for mode in observed.row_modes],  # the final mode of each row
    )


def _subtract_codes(row: Row, mode: Row) -> float:
    return sum(abs(code - mode_code) for code, mode_code in zip(row, mode, strict=True))


_WRONG_DISTANCES: dict[str, Distance] = {
    "the distance leaves out the last column": lambda row, mode: count_mismatches(row[:-1], mode),
    "the distance leaves out the first column": (
        lambda row, mode: count_mismatches(row[1:], mode[1:])
    ),
    "a distance is kept in 8 bits, and wraps around at 256": (
        lambda row, mode: count_mismatches(row, mode) % 2**8
    ),
    "the distance counts matches, not mismatches": (
        lambda row, mode: len(row) - count_mismatches(row, mode)
    ),
    "the distance counts the differing bits of the codes, not the differing codes": (
        lambda row, mode: sum(map(int.bit_count, map(xor, row, mode)))
    ),
    "the distance subtracts the codes as numbers": _subtract_codes,
}

# Each function turns the rows' distances to their modes into a cost. The right one is `sum`.
_WRONG_COSTS: dict[str, Callable[[list[float]], float]] = {
    "the cost leaves out the last row": lambda distances: sum(distances[:-1]),
    "the cost leaves out the first row": lambda distances: sum(distances[1:]),
    "the cost adds up squared distances": lambda distances: sum(map(mul, distances, distances)),
    "the cost is kept in 8 bits, and wraps around at 256": lambda distances: sum(distances) % 2**8,
    "the cost is kept in 16 bits, and wraps around": lambda distances: sum(distances) % 2**16,
    "the cost is the mean of the distances, not their sum": fmean,
}


def _is_cost_as_computed(
    observed: Observation,
    distance: Distance = count_mismatches,
    add_up: Callable[[list[float]], float] = sum,
) -> bool | None:
    """Return whether these two formulas give the reply's cost, or None if the reply has no cost.

    `distance` compares each row with its own mode, and `add_up` turns the distances into a cost.
    """
    if observed.cost is None:
        return None
    distances = list(map(distance, observed.rows, observed.row_modes))
    return isclose(add_up(distances), observed.cost)


def _are_rows_at_nearest_modes(observed: Observation, distance: Distance) -> bool:
    """Return whether every row is in the cluster of a nearest mode, by this `distance`."""
    modes = set(observed.row_modes)
    for row, own_mode in zip(observed.rows, observed.row_modes, strict=True):
        if distance(row, own_mode) > min(distance(row, mode) for mode in modes):
            return False
    return True


# The modes


def _is_medoid(members: list[Row], mode: Row) -> bool:
    """Return whether the mode is a member with the least total distance to the other members."""
    # A row's score here is its number of matches with all members, so the top score is nearest.
    scores = paper.scores(members)
    return mode in members and scores[members.index(mode)] == max(scores)


def _is_median(members: list[Row], mode: Row) -> bool:
    columns = zip(*members, strict=True)
    medians_by_column = [(median_low(column), median_high(column)) for column in columns]
    return all(value in medians for value, medians in zip(mode, medians_by_column, strict=True))


def _is_mode_of_distinct_rows(members: list[Row], mode: Row) -> bool:
    columns = zip(*set(members), strict=True)
    return all(value in multimode(column) for value, column in zip(mode, columns, strict=True))


def _run_majority_vote(values: Sequence[Any]) -> Any:
    """Return the candidate of the Boyer–Moore vote, which is right only if it has a majority."""
    candidate = None
    lead = 0
    for value in values:
        if lead == 0:
            candidate = value
        lead += 1 if value == candidate else -1
    return candidate


_WRONG_MODES: dict[str, ModeTest] = {
    "a mode is the most central row (a medoid), not each column's commonest value": _is_medoid,
    "a mode takes the median of a column, not its commonest value": _is_median,
    "equal rows are counted once in an update": _is_mode_of_distinct_rows,
    "a mode comes from a majority vote, which fails where no value has over half of the rows": (
        lambda members, mode: mode == tuple(map(_run_majority_vote, zip(*members, strict=True)))
    ),
}


def _explains_modes(is_mode: ModeTest, observed: Observation) -> bool:
    """Return whether `is_mode` accepts the mode of every cluster that has rows."""
    members_by_cluster = defaultdict(list)
    for row, label, mode in zip(observed.rows, observed.labels, observed.row_modes, strict=True):
        members_by_cluster[label, mode].append(row)
    return all(is_mode(members, mode) for (_, mode), members in members_by_cluster.items())


# The suspects for each rule of the spec


def _suspect_wrong_distances(fits: Callable[[Observation, Distance], bool | None]) -> list[Suspect]:
    """Return a suspect for each wrong distance. Its test is `fits`, on the run in integer codes."""
    return make_suspects(lambda distance, run: fits(_encode(run), distance), _WRONG_DISTANCES)


_MISREPORTED_SEEDS = [
    Suspect("the seeds count from 1, but must count from 0", _are_seeds_one_based),
    Suspect("the seeds are sorted, but must keep their order", _explains_by_sorted_seeds),
]

# Each comment says how a reply breaks the rule. The suspects are tried in this order.
STEP_SUSPECTS_BY_CLAUSE: dict[str, list[Suspect]] = {
    # The seeds are not k different rows.
    "SEEDS": _MISREPORTED_SEEDS,
    # The first seed is not the row that the request names.
    "BFPH": _MISREPORTED_SEEDS,
    # The first seed lacks the highest score.
    "SCORE": [
        *_MISREPORTED_SEEDS,
        *make_suspects(_has_first_seed_top_score, _WRONG_SCORES),
        Suspect(_COUNTED_ACROSS_COLUMNS, _explains_by_codes_counted_across_columns),
    ],
    # Of several equally good rows, an unexpected one is a seed.
    "TIE-ROW": [
        Suspect(
            "the scores are sums of fractions in floating point, whose rounding splits exact "
            "ties. Add up the counts as integers",
            _explains_by_rounded_scores,
        )
    ],
    # A later seed is not farthest from the earlier ones.
    "FARTHEST": [
        *_MISREPORTED_SEEDS,
        *make_suspects(
            lambda combine, run: _are_later_seeds_farthest(run, combine=combine),
            _WRONG_DISTANCES_TO_SEEDS,
        ),
        *_suspect_wrong_distances(_are_later_seeds_farthest),
    ],
    # A later seed lacks the greatest product of score and distance.
    "CAO": [
        *_MISREPORTED_SEEDS,
        Suspect(
            "the later seeds are the farthest rows, without regard to their scores",
            _are_later_seeds_farthest,
        ),
    ],
    clauses.COST_IS_RIGHT: [
        *_suspect_wrong_distances(_is_cost_as_computed),
        *make_suspects(lambda add_up, run: _is_cost_as_computed(run, add_up=add_up), _WRONG_COSTS),
    ],
    clauses.ROWS_AT_NEAREST_MODES: _suspect_wrong_distances(_are_rows_at_nearest_modes),
    clauses.MODES_HAVE_COMMONEST_VALUES: make_suspects(_explains_modes, _WRONG_MODES),
}
