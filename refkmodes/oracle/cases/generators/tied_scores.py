"""Generators of rows that tie exactly as seeds, through different frequencies.

A row's score is the sum of its values' frequencies, so 1 + 5 ties with 2 + 4. In floating point,
0.1 + 0.5 is below 0.2 + 0.4. Code that divides the frequencies by the number of rows therefore
breaks such a tie by rounding, and not by its tie rule.

Each candidate for a seed has values of its own, and filler rows give them the wanted frequencies.
With a dot for a value that occurs only once, these two candidates both score 5:

    a c    2 + 3
    b d    4 + 1
    a .
    . c    twice
    b .    three times
"""

from collections import Counter
from functools import reduce
from math import lcm
from operator import add, getitem

from refkmodes.oracle.cases.coded_request import CodedRequest, Row, with_cell
from refkmodes.oracle.cases.sampler import Sampler

# With this many, rounding seldom happens to favour the one candidate that the tie rule picks.
_CANDIDATE_COUNT = 8
_MAX_UNIQUE_ROWS = 12  # enough to vary the number of rows, without making a wide table costly
# For Cao's seeding: each candidate's distance from the first seed. The greatest is the row length.
_CANDIDATE_DISTANCES = (3, 4, 5, 6, 5, 6)


def generate_tied_scores(rng: Sampler, column_count: int) -> CodedRequest:
    """Build a table for NFPH in which several different rows tie for the top score.

    Tables are drawn until a plain sum in floating point does break the tie wrongly. Other ways of
    rounding then often do too. Any tied row is a legal seed, so only the exact level faults this.
    """
    while True:
        top_score = column_count + rng.randint(8, 24)
        rows = rng.shuffled(_build_tied_candidates(rng, _CANDIDATE_COUNT, column_count, top_score))
        if _rounding_breaks_the_tie(rows):
            return CodedRequest(rows, k=2, init="nfph")


def _rounding_breaks_the_tie(rows: list[Row]) -> bool:
    """Return whether sums of frequency / rows rank down both the first and the last top scorer."""
    counters = [Counter(cells) for cells in zip(*rows, strict=True)]
    frequencies_by_row = [list(map(getitem, counters, row)) for row in rows]
    top_score = max(map(sum, frequencies_by_row))
    rounded_scores = []
    for frequencies in frequencies_by_row:
        if sum(frequencies) == top_score:
            shares = [frequency / len(rows) for frequency in frequencies]
            # Unlike `sum`, this rounds at each step in every version of Python.
            rounded_scores.append(reduce(add, shares))
    return max(rounded_scores) > max(rounded_scores[0], rounded_scores[-1])


def generate_nearly_tied_scores(rng: Sampler, column_count: int) -> CodedRequest:
    """Build a wide table for NFPH in which one row has the top score, and a few score 1 less.

    The columns of a narrow table with tied scores are repeated, and one more column breaks the tie.
    Rounding errors add up over the repeats, so this exposes a sum in 16-bit or 32-bit floats.
    """
    narrow_rows = _build_tied_candidates(rng, _CANDIDATE_COUNT, column_count=3, top_score=9)
    # Constant columns make the running sum larger, and so its rounding coarser.
    padded_rows = [[*row, 0, 0, 0] for row in narrow_rows]
    repeats = column_count // len(padded_rows[0])
    rows = [[*row * repeats, row_index] for row_index, row in enumerate(padded_rows)]
    # The first candidate shares its last value with one other row, and so gains 1.
    rows[-1][-1] = rows[0][-1]
    return CodedRequest(rng.shuffled(rows), k=2, init="nfph")


def generate_tied_products(rng: Sampler) -> CodedRequest:
    """Build a table for Cao's seeding in which several rows tie as the second seed.

    That seed has the greatest product of its score and its distance to the first seed. The tied
    products have different factors, as 60 × 3 and 45 × 4 do.
    """
    column_count = max(_CANDIDATE_DISTANCES)
    scale = rng.randint(3, 7)
    product = scale * lcm(*_CANDIDATE_DISTANCES)
    # The first seed is all zeros. With this many copies, it scores above product / 3, the highest
    # score of a candidate, while no candidate's zeros alone take it past the score that it needs.
    first_seed_copies = 4 * scale - 2
    rows = [[0] * column_count] * first_seed_copies

    candidates = []
    for code, distance in enumerate(_CANDIDATE_DISTANCES, start=1):
        candidates.append(rng.shuffled([code] * distance + [0] * (column_count - distance)))
    rows += candidates
    for candidate, distance in zip(candidates, _CANDIDATE_DISTANCES, strict=True):
        rows += _build_filler_rows(rng, rows, candidate, target_score=product // distance)
    return CodedRequest(rng.shuffled(_add_unique_rows(rng, rows)), k=2, init="cao")


def _build_tied_candidates(
    rng: Sampler, candidate_count: int, column_count: int, top_score: int
) -> list[Row]:
    """Return some rows that each score `top_score`, followed by their filler rows."""
    candidates = [[code] * column_count for code in range(1, candidate_count + 1)]
    rows = list(candidates)
    for candidate in candidates:
        rows += _build_filler_rows(rng, rows, candidate, top_score)
    return _add_unique_rows(rng, rows)


def _add_unique_rows(rng: Sampler, rows: list[Row]) -> list[Row]:
    """Return the rows with a few more, whose values occur once and so change no score.

    This varies the number of rows, by which scores get divided, and so how they are rounded. It
    comes out odd, because a division by a power of two would be exact.
    """
    row_count = (len(rows) + rng.randrange(_MAX_UNIQUE_ROWS)) // 2 * 2 + 1
    new_codes = range(len(rows) + 1, row_count + 1)
    return rows + [[code] * len(rows[0]) for code in new_codes]


def _build_filler_rows(
    rng: Sampler, rows: list[Row], candidate: Row, target_score: int
) -> list[Row]:
    """Return the rows to append to `rows` so that the candidate's score becomes `target_score`.

    Each holds one of the candidate's own values (those other than 0), and otherwise a new code.
    """
    own_columns = [index for index, code in enumerate(candidate) if code != 0]
    score = 0
    for column_index, code in enumerate(candidate):
        score += sum(row[column_index] == code for row in rows)

    # Two columns always get a row, so that no filler row scores as much as its candidate.
    raised_columns = rng.sample(own_columns, 2)
    weights = [rng.uniform(0.2, 1) for _ in own_columns]
    raised_columns += rng.choices(own_columns, weights, k=target_score - score - 2)

    filler_rows = []
    for new_code, column_index in enumerate(raised_columns, start=len(rows) + 1):
        unique_row = [new_code] * len(candidate)
        filler_rows.append(with_cell(unique_row, column_index, candidate[column_index]))
    return filler_rows
