"""Generators of wide tables in which two large distances or match counts differ by just 1.

A 16-bit float counts exactly only up to 2,048, and a bfloat16 only up to 256. Code that counts in
such a type sees a tie, and takes a mode or a seed row that is not the best.

The table has two modes, all zeros and all ones. Its first column decides every near tie:

    0 0 0 0 0 0 0 0    the first mode, eight times; it has the top score
    1 1 1 1 1 1 1 1    the second mode, seven times; it is the farthest from the first
    1 0 0 0 0 0 0 0    the runner-up as the first seed, with a score of 1 less
    0 1 1 1 1 1 1 1    the runner-up as the second seed, at a distance of 1 less
    0 0 1 1 0 2 0 1    a row that is 1 nearer to the first mode than to the second
    1 1 0 0 1 2 1 0    its mirror image
"""

from dataclasses import replace

from refkmodes.oracle.cases.coded_request import CodedRequest, Row, with_cell
from refkmodes.oracle.cases.sampler import Sampler

_NEITHER_MODE = 2  # the code that matches neither mode
_MIRRORED_CODES = {0: 1, 1: 0, _NEITHER_MODE: _NEITHER_MODE}
# Rounding merges only some neighbouring integers, so this many consecutive distances are tried.
_DISTANCES_TRIED = 4
# Lengths are multiples of this, so that a length and its two neighbours all round to it.
_ROUND_LENGTH = 8
# In a table of just over 4,096 columns, a 16-bit share of matches merges the distances 16 and 17.
_NARROW_WIDTH = 17


def generate_long_distances(rng: Sampler, threshold: int) -> CodedRequest:
    """Build rows that are nearly equally far from two modes, at distances above `threshold`.

    Their counts of matching cells are above it too, since they lie halfway between the modes.
    """
    rows = _build_near_ties(rng, column_count=2 * _draw_length_above(rng, threshold))
    return _rotate_columns(rng, CodedRequest(rows, k=2, init="nfph"))


def generate_long_matches(rng: Sampler, threshold: int) -> CodedRequest:
    """Build narrow rows with near ties, and add more than `threshold` columns of a single value.

    Distances then stay small, but every count of matching cells is large, for the seeds too.
    """
    rows = _build_near_ties(rng, column_count=_NARROW_WIDTH)
    constant_cells = [0] * _draw_length_above(rng, threshold)
    request = CodedRequest(rows, k=2, init="nfph").with_each_row(lambda row: row + constant_cells)
    # BFPH starts from the first mode, so the second seed is tested even where the scores are not.
    top_scorer = rows.index([0] * len(rows[0]))
    return _rotate_columns(rng, replace(request, init="bfph", first=top_scorer))


def _draw_length_above(rng: Sampler, threshold: int) -> int:
    return (threshold // _ROUND_LENGTH + rng.randint(2, 6)) * _ROUND_LENGTH


def _build_near_ties(rng: Sampler, column_count: int) -> list[Row]:
    """Return the rows of the table that the module's docstring shows, at this width."""
    zeros = [0] * column_count
    ones = [1] * column_count
    # The copies outvote all the nearly tied rows, so the modes stay the same wherever those go.
    copies = 2 * _DISTANCES_TRIED
    rows = [zeros] * copies + [ones] * (copies - 1)
    for shortfall in range(1, _DISTANCES_TRIED + 1):
        matches = column_count // 2 - shortfall  # with each mode, after the first column
        unmatched = column_count - 1 - 2 * matches
        row = [0, *rng.shuffled([0, 1] * matches + [_NEITHER_MODE] * unmatched)]
        rows += [row, [_MIRRORED_CODES[code] for code in row]]
    # The runners-up stand at both ends, so that one is picked whether the first or last tie wins.
    runners_up = [with_cell(zeros, 0, code=1), with_cell(ones, 0, code=0)]
    return runners_up + rng.shuffled(rows) + runners_up


def _rotate_columns(rng: Sampler, request: CodedRequest) -> CodedRequest:
    """Rotate every row, so that the deciding first column moves to an end or a block boundary."""
    (new_index,) = rng.draw_boundary_indexes(request.column_count, count=1)
    cut = request.column_count - new_index
    return request.with_each_row(lambda row: row[cut:] + row[:cut])
