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

from math import lcm

from refkmodes.oracle.cases.coded_request import CodedRequest, Row, with_cell
from refkmodes.oracle.cases.sampler import Sampler

# With this many, rounding seldom happens to favour the one candidate that the tie rule picks.
_CANDIDATE_COUNT = 8
# For Cao's seeding: each candidate's distance from the first seed. The greatest is the row length.
_CANDIDATE_DISTANCES = (3, 4, 5, 6, 5, 6)


def generate_tied_scores(rng: Sampler, column_count: int) -> CodedRequest:
    """Build a table for NFPH in which several different rows tie for the top score.

    Any of them is a legal first seed, so only the exact level can fault the choice.
    """
    top_score = column_count + rng.randint(8, 24)
    rows = _build_tied_candidates(rng, _CANDIDATE_COUNT, column_count, top_score)
    return CodedRequest(rng.shuffled(rows), k=2, init="nfph")


def generate_nearly_tied_scores(rng: Sampler, column_count: int) -> CodedRequest:
    """Build a wide table for NFPH in which one row has the top score, and a few score 1 less.

    The columns of a narrow table with tied scores are repeated, and one more column breaks the tie.
    Rounding errors add up over the repeats, so this exposes a sum in 16-bit or 32-bit floats.
    """
    narrow_rows = _build_tied_candidates(rng, candidate_count=5, column_count=3, top_score=8)
    repeats = column_count // 3
    rows = [[*row * repeats, row_index] for row_index, row in enumerate(narrow_rows)]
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
    return CodedRequest(rng.shuffled(rows), k=2, init="cao")


def _build_tied_candidates(
    rng: Sampler, candidate_count: int, column_count: int, top_score: int
) -> list[Row]:
    """Return some rows that each score `top_score`, followed by their filler rows."""
    candidates = [[code] * column_count for code in range(1, candidate_count + 1)]
    rows = list(candidates)
    for candidate in candidates:
        rows += _build_filler_rows(rng, rows, candidate, top_score)
    # Rows of values that occur once vary the number of rows, by which the scores get divided.
    for _ in range(rng.randrange(candidate_count)):
        rows.append([len(rows) + 1] * column_count)
    return rows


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
