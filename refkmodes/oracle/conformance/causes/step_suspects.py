"""Common mistakes in one formula of k-modes. Each is a `Suspect`: a description, and a test of
whether it gives an *observed* result, which an implementation returned. A test returns None if it
cannot tell. A row's *score* is the sum of its values' frequencies. The first seed row should have
the highest, and each later one should be farthest from the earlier seeds. A *clause* is a rule of
the spec.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import partial, reduce
from itertools import chain
from math import isclose, prod
from operator import add, getitem, itemgetter, mul, xor
from statistics import fmean, median_high, median_low, multimode
from typing import Any, TypeAlias

from refkmodes.oracle.conformance.causes.observation import Observation, Row, Suspect
from refkmodes.oracle.conformance.causes.replay import count_mismatches

Distance: TypeAlias = Callable[[Row, Row], float]
Scorer: TypeAlias = Callable[[list[Row]], Sequence[float]]  # gives each row its score
ModeTest: TypeAlias = Callable[[list[Row], Row], bool]  # on a cluster's rows and its mode


def list_step_suspects(clause: str) -> Iterator[Suspect]:
    """Yield the mistakes in one formula that could lead to a violation of `clause`."""
    yield from _list_seeding_suspects(clause)
    yield from _list_distance_suspects(clause)
    if clause == "EQ1":  # The cost is wrong.
        for description, add_up in _WRONG_COSTS.items():
            yield Suspect(description, partial(_explains_cost, add_up, count_mismatches))
    if clause == "THM2":  # A mode lacks a commonest value.
        for description, is_mode in _WRONG_MODES.items():
            yield Suspect(description, partial(_explains_modes, is_mode))


def _list_seeding_suspects(clause: str) -> Iterator[Suspect]:
    """Yield the mistakes in picking or reporting the seed rows that could violate `clause`."""
    if clause in ("SEEDS", "SCORE", "BFPH", "FARTHEST", "CAO"):  # Any rule on seeds is broken.
        yield Suspect("the seeds count from 1, but must count from 0", _explains_by_seeds_from_one)
        yield Suspect("the seeds are sorted, but must keep their order", _explains_by_sorted_seeds)
    if clause == "SCORE":  # The first seed lacks the highest score.
        for description, scorer in _WRONG_SCORES.items():
            yield Suspect(description, partial(_explains_first_seed, scorer))
        yield Suspect(_COUNTED_ACROSS_COLUMNS, _explains_by_codes_counted_across_columns)
    if clause == "TIE-ROW":  # Of several equally good rows, an unexpected one is a seed.
        yield Suspect(
            "the scores are sums of fractions in floating point, whose rounding splits exact "
            "ties. Add up the counts as integers",
            _explains_by_rounded_scores,
        )
    if clause == "FARTHEST":  # A later seed is not farthest from the earlier ones.
        for description, combine in _WRONG_DISTANCES_TO_SEEDS.items():
            yield Suspect(description, partial(_explains_later_seeds, combine, count_mismatches))
    if clause == "CAO":  # A later seed lacks the greatest product of score and distance.
        description = "the later seeds are the farthest rows, without regard to their scores"
        yield Suspect(description, partial(_explains_later_seeds, min, count_mismatches))


def _list_distance_suspects(clause: str) -> Iterator[Suspect]:
    """Yield the wrong distances, if `clause` is about the cost, the labels or the later seeds."""
    if clause in ("EQ1", "THM1", "FARTHEST"):
        for description, distance in _WRONG_DISTANCES.items():
            yield Suspect(description, partial(_explains_by_distance, distance, clause))


def _explains_by_distance(distance: Distance, clause: str, observed: Observation) -> bool | None:
    """Return whether the part of the result that `clause` is about is right by this `distance`."""
    in_codes = _encode(observed)
    if clause == "EQ1":
        return _explains_cost(sum, distance, in_codes)
    if clause == "THM1":
        return _explains_labels(distance, in_codes)
    return _explains_later_seeds(min, distance, in_codes)


# The first seed


def _look_up_frequencies(rows: list[Row], counted_rows: Sequence[Row]) -> list[list[int]]:
    """Return, for each cell of `rows`, how many of `counted_rows` have its value in its column."""
    counts_by_column = [Counter(column) for column in zip(*counted_rows, strict=True)]
    return [list(map(getitem, counts_by_column, row)) for row in rows]


def _score(rows: list[Row]) -> list[int]:
    return list(map(sum, _look_up_frequencies(rows, rows)))


def _score_across_columns(rows: list[Row]) -> list[int]:
    counts = Counter(chain.from_iterable(rows))
    return [sum(counts[value] for value in row) for row in rows]


def _score_among_distinct_rows(rows: list[Row]) -> list[int]:
    return list(map(sum, _look_up_frequencies(rows, counted_rows=list(set(rows)))))


def _score_by_product(rows: list[Row]) -> list[int]:
    return list(map(prod, _look_up_frequencies(rows, rows)))


_COUNTED_ACROSS_COLUMNS = "a value's frequency is counted over all columns, not in its own"
_WRONG_SCORES: dict[str, Scorer] = {
    _COUNTED_ACROSS_COLUMNS: _score_across_columns,
    "equal rows are counted once in the frequencies": _score_among_distinct_rows,
    "the frequencies are multiplied, not added": _score_by_product,
    "the first seed has the lowest score, not the highest": (
        lambda rows: [-score for score in _score(rows)]
    ),
    "the first seed is always row 0": lambda rows: [-index for index in range(len(rows))],
}


def _has_scored_seed(observed: Observation) -> bool:
    """Return whether the run has usable seeds, of which the first should have the top score."""
    return observed.init in ("nfph", "cao") and bool(observed.seeds and observed.start_modes)


def _explains_first_seed(scorer: Scorer, observed: Observation) -> bool | None:
    """Return whether the first seed has the highest score, when `scorer` gives the scores."""
    if not _has_scored_seed(observed):
        return None
    scores = scorer(observed.rows)
    return scores[observed.seeds[0]] == max(scores)


def _explains_by_codes_counted_across_columns(observed: Observation) -> bool | None:
    """Return whether the first seed scores highest if equal codes in any columns count together.

    Every column's codes start at 0, so this mistake shows even where no columns share a value.
    """
    return _explains_first_seed(_score_across_columns, _encode(observed))


def _explains_by_seeds_from_one(observed: Observation) -> bool | None:
    """Return whether the seeds look right once 1 is subtracted from each.

    That is judged by the score of the first seed. BFPH is told its first seed, so for it the
    distances of the later ones are judged instead.
    """
    if not observed.seeds:
        return None
    seeds = [seed - 1 for seed in observed.seeds]
    if not set(seeds).issubset(range(len(observed.rows))):
        return False
    shifted = observed._replace(seeds=seeds, start_modes=[observed.rows[seed] for seed in seeds])
    if observed.init == "bfph":
        return _explains_later_seeds(min, count_mismatches, shifted)
    return _explains_first_seed(_score, shifted)


def _explains_by_sorted_seeds(observed: Observation) -> bool | None:
    """Return whether several seeds are in ascending order, or None if there are not several."""
    if len(observed.seeds) < 2:
        return None
    return observed.seeds == sorted(observed.seeds)


def _explains_by_rounded_scores(observed: Observation) -> bool | None:
    """Return True if rounding errors would pick the observed first seed, or else None.

    The mistake is to add up frequency / n in floating point, which can give different sums for rows
    that tie for the top score. It is never ruled out, since the implementation may add in another
    order, and so round otherwise.
    """
    if not _has_scored_seed(observed):
        return None
    rows = observed.rows
    exact_scores = _score(rows)
    top_score = max(exact_scores)
    rounded_scores = {}
    for index, frequencies in enumerate(_look_up_frequencies(rows, rows)):
        if exact_scores[index] == top_score:
            fractions = [frequency / len(rows) for frequency in frequencies]
            # From Python 3.12 on, `sum` would correct the very rounding that is wanted here.
            rounded_scores[index] = reduce(add, fractions)
    splits_a_tie = len(set(rounded_scores.values())) > 1
    picks_the_seed = rounded_scores.get(observed.seeds[0]) == max(rounded_scores.values())
    return True if splits_a_tie and picks_the_seed else None


# The later seeds

# Each function combines a row's distances to the seeds so far. The right one is `min`.
_WRONG_DISTANCES_TO_SEEDS: dict[str, Callable[[list[float]], float]] = {
    "only the distance to the latest seed counts, not that to the nearest": itemgetter(-1),
    "only the distance to the first seed counts, not that to the nearest": itemgetter(0),
    "the distances to the seeds are added up, but only the least of them counts": sum,
    "the greatest distance to a seed counts, not the least": max,
}


def _explains_later_seeds(
    combine: Callable[[list[float]], float], distance: Distance, observed: Observation
) -> bool | None:
    """Return whether each seed after the first is a row that is farthest from the earlier seeds.

    A row's `distance` to each earlier seed is measured, and `combine` turns those into one number,
    as `min` does in correct code. Rows that equal an earlier seed are not candidates, because most
    implementations rule them out.
    """
    if observed.init not in ("nfph", "bfph", "cao") or not observed.start_modes:
        return None  # Its seeds are unknown, or were not picked by their distances.
    for seed_count in range(1, len(observed.start_modes)):
        earlier_seeds = observed.start_modes[:seed_count]
        seed = observed.start_modes[seed_count]
        candidates = set(observed.rows).difference(earlier_seeds) | {seed}
        distance_by_row = {
            row: combine([distance(row, earlier) for earlier in earlier_seeds])
            for row in candidates
        }
        if distance_by_row[seed] < max(distance_by_row.values()):
            return False
    return True


# The distance and the cost


def _encode(observed: Observation) -> Observation:
    """Return the observation with each value replaced by its rank in its column.

    Those are the integer codes that most implementations compute with. A wrong final mode may hold
    a value that no row or starting mode has, which becomes -1.
    """
    ranks_by_column = []
    for column in zip(*observed.rows, *observed.start_modes, strict=True):
        ranks = {value: rank for rank, value in enumerate(sorted(set(column)))}
        ranks_by_column.append(defaultdict(lambda: -1, ranks))

    def encode_rows(rows: list[Row]) -> list[Row]:
        return [tuple(map(getitem, ranks_by_column, row)) for row in rows]

    return observed._replace(
        rows=encode_rows(observed.rows),
        start_modes=encode_rows(observed.start_modes),
        row_modes=encode_rows(observed.row_modes),
    )


def _subtract_codes(row: Row, mode: Row) -> float:
    return sum(abs(code - mode_code) for code, mode_code in zip(row, mode, strict=True))


def _count_differing_bits(row: Row, mode: Row) -> float:
    return sum(map(int.bit_count, map(xor, row, mode)))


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
        _count_differing_bits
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


def _explains_cost(
    add_up: Callable[[list[float]], float], distance: Distance, observed: Observation
) -> bool | None:
    """Return whether the reply's cost is `add_up` of each row's `distance` to its own mode."""
    if observed.cost is None:
        return None
    return isclose(add_up(list(map(distance, observed.rows, observed.row_modes))), observed.cost)


def _explains_labels(distance: Distance, observed: Observation) -> bool:
    """Return whether every row is in the cluster of a nearest mode, by this `distance`."""
    modes = set(observed.row_modes)
    for row, own_mode in zip(observed.rows, observed.row_modes, strict=True):
        if distance(row, own_mode) > min(distance(row, mode) for mode in modes):
            return False
    return True


# The modes


def _is_medoid(members: list[Row], mode: Row) -> bool:
    """Return whether the mode is a member with the least total distance to the other members."""
    scores = _score(members)  # The total distance falls as the score within the cluster rises.
    return mode in members and scores[members.index(mode)] == max(scores)


def _is_median(members: list[Row], mode: Row) -> bool:
    for values, value in zip(zip(*members, strict=True), mode, strict=True):
        if value not in (median_low(values), median_high(values)):
            return False
    return True


def _is_mode_of_distinct_rows(members: list[Row], mode: Row) -> bool:
    for values, value in zip(zip(*set(members), strict=True), mode, strict=True):
        if value not in multimode(values):
            return False
    return True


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
