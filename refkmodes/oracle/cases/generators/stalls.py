"""Generate runs in which the cost stays level for a while, and then falls again.

These expose code that stops when the cost does not fall, in place of when no row moves. Where the
stall ends, the next half step would lower the cost. A result from there breaks THM1 (every row is
in a nearest cluster) or THM2 (every mode holds most frequent values), whatever the tie rules.

The run is a chain between a growing and a shrinking cluster. The growing cluster's mode has pairs
of columns, the stages, in which the value `o` (old) leads `n` (new) by one row. Each stage has a
link: one or two rows that start in the shrinking cluster, whose mode is all `s`. When a stage
turns to `n`, its link joins the growing cluster, and that turns the next stage.

    stages 0 to 2    three columns for each link
    n n  o o  o o    o o o  o o o    the growing cluster's starting mode, six times
    n n  n n  n n    s . .  . . .    five voters for `n`; a dot is a value that no other row has
    s s  s s  s s    s s s  s s s    the shrinking cluster's mode, five or seven times
    n n  n n  . .    o s s  . . .    link 0
    . .  n .  n n    . . .  o s s    link 1

A link with two `n` in its own stage moves because it is nearer, and the cost falls. With one, like
link 1, it moves by a tie. Likewise a link of two rows turns the next stage by a majority, and a
link of one row turns it by a tie. So a stall needs ties, and each table suits one set of tie rules.
"""

from typing import NamedTuple

from refkmodes.oracle.cases.coded_request import CodedRequest, Row
from refkmodes.oracle.cases.sampler import Sampler
from refkmodes.paper.ties import Ties

_OLD = 1  # the new value is 0 or 2, whichever the tie rule prefers to this
_SHRINKING = 3
_FIRST_UNIQUE_CODE = 4
_COLUMNS_PER_STAGE = 2
_COLUMNS_PER_LINK = 3
_VOTER_COUNT = 5  # also the least size of the shrinking cluster: it outvotes two links of two rows
# The cost goes on falling for long enough that a last update or assignment cannot finish the run.
_HALF_STEPS_AFTER_STALL = 4


class Stall(NamedTuple):
    """Which half steps of a run leave the cost as it is, and under which tie rules.

    Half steps count from 0, the opening assignment. So even ones assign and odd ones update.
    """

    half_steps: range
    ties: Ties


def generate_stall(rng: Sampler, stall: Stall, init: str) -> CodedRequest:
    """Build a run with this stall, from the start `init`: "given", "nfph", "bfph" or "cao".

    The two modes are the only rows that share no value, and the one that must be cluster 0 has more
    copies than the other. So every seeding picks them, in the order that the tie rule needs.
    """
    link_count = (stall.half_steps.stop + _HALF_STEPS_AFTER_STALL) // 2
    new_code = _OLD + 1 if stall.ties.value == "greatest" else _OLD - 1
    growing_rows, link_rows = _build_chain(stall.half_steps, link_count, new_code)
    growing_mode = growing_rows[0]
    shrinking_mode = [_SHRINKING] * len(growing_mode)
    if new_code < _OLD:
        growing_rows.reverse()  # the lesser value is then also the first that a program meets

    if stall.ties.cluster == "lowest":
        start_modes = [growing_mode, shrinking_mode]
        shrinking_rows = [shrinking_mode] * _VOTER_COUNT
    else:
        start_modes = [shrinking_mode, growing_mode]
        shrinking_rows = [shrinking_mode] * (_VOTER_COUNT + 2)
    rows = growing_rows + rng.shuffled(link_rows + shrinking_rows)

    if init == "given":
        request = CodedRequest.from_modes(rows, start_modes)
    else:
        first = rows.index(start_modes[0]) if init == "bfph" else None
        request = CodedRequest(rows, k=2, init=init, first=first)
    column_order = rng.shuffled(range(request.column_count))
    return request.with_each_row(lambda row: [row[index] for index in column_order])


def _build_chain(level_steps: range, link_count: int, new_code: int) -> tuple[list[Row], list[Row]]:
    """Return the rows that stay in the growing cluster, its mode first, and the links' rows.

    Link i moves in half step 2i, and turns the next stage in half step 2i + 1. It does each by a
    tie if that half step is one of `level_steps`.
    """
    stage_column_count = _COLUMNS_PER_STAGE * (link_count + 1)
    column_count = stage_column_count + _COLUMNS_PER_LINK * link_count

    # Until the end, a row is a dict of the cells that it shares with other rows.
    mode = dict.fromkeys(range(column_count), _OLD) | {0: new_code, 1: new_code}
    voter = dict.fromkeys(range(stage_column_count), new_code) | {stage_column_count: _SHRINKING}
    growing_rows = [mode] * (_VOTER_COUNT + 1) + [voter] * _VOTER_COUNT

    link_rows = []
    for link_index in range(link_count):
        stage_start = _COLUMNS_PER_STAGE * link_index
        link = dict.fromkeys(range(stage_start, stage_start + 2 * _COLUMNS_PER_STAGE), new_code)
        own_start = stage_column_count + _COLUMNS_PER_LINK * link_index
        link |= {own_start: _OLD, own_start + 1: _SHRINKING, own_start + 2: _SHRINKING}
        moves_by_a_tie = 2 * link_index in level_steps
        turns_by_a_tie = 2 * link_index + 1 in level_steps
        if moves_by_a_tie:
            del link[stage_start]
        link_rows += [link] if turns_by_a_tie else [link, link]

    rows = _fill_with_unique_codes(growing_rows + link_rows, column_count)
    return rows[: len(growing_rows)], rows[len(growing_rows) :]


def _fill_with_unique_codes(partial_rows: list[dict[int, int]], column_count: int) -> list[Row]:
    """Turn dicts {column index: code} into rows, whose other cells match no other row's."""
    rows = []
    for unique_code, cells in enumerate(partial_rows, start=_FIRST_UNIQUE_CODE):
        rows.append([cells.get(index, unique_code) for index in range(column_count)])
    return rows
