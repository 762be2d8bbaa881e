"""Generate k-modes test runs that stall: the cost stays level for a while, and then falls again.
A run consists of half steps: even ones assign the rows, and odd ones update the modes. Rows called
links move one after another from a shrinking cluster to a growing one. Each link turns a pair of
columns of the growing mode from an old value `o` to a new value `n`, which attracts the next link.

These expose code that stops when the cost does not fall, in place of when no row moves. Where the
stall ends, the next half step would lower the cost. A result from there breaks THM1 (every row is
in a nearest cluster) or THM2 (every mode holds most frequent values), whatever the tie rules.

In the pairs of columns that have not turned yet, `o` leads `n` by one row. A link is one or two
rows, and starts in the shrinking cluster, whose mode is all `s`.

    pairs 0 to 2     fixed columns
    n n  o o  o o    oooo ooooo oooooo    the growing cluster's first mode, many times
    n n  n n  n n    s... ..... oooooo    voters for `n`, one fewer; a dot is a unique value
    s s  s s  s s    ssss sssss ssssss    the shrinking cluster's mode, many times
    n n  n n  . .    oooo sssss ......    link 0
    . .  n .  n n    oooo sssss ......    link 1

A link with two `n` in its own pair moves because it is nearer, and the cost falls. With one, like
link 1, it moves by a tie. Likewise a link of two rows turns the next pair by a majority, and a
link of one row turns it by a tie. So a stall needs ties, and each table suits one set of tie rules.

The fixed columns make any row of the growing cluster and any other row a start that leads into the
chain. So a program with a seeding of its own, even a random one, meets the stall in many tables.
"""

from typing import NamedTuple

from refkmodes.oracle.cases.coded_request import CodedRequest, Row
from refkmodes.oracle.cases.sampler import Sampler
from refkmodes.paper.ties import Ties

_OLD = 1  # the new value is 0 or 2, whichever the tie rule prefers to this
_SHRINKING = 3
_UNIQUE = 4  # a placeholder, which becomes this code plus the row's index
# The cost goes on falling for long enough that a last update or assignment cannot finish the run.
_HALF_STEPS_AFTER_STALL = 4

# The fixed columns, as the picture above shows them.
_FIXED_CELLS_OF_VOTER = [_SHRINKING] + [_UNIQUE] * 8 + [_OLD] * 6
_FIXED_CELLS_OF_LINK = [_OLD] * 4 + [_SHRINKING] * 5 + [_UNIQUE] * 6


class Stall(NamedTuple):
    """Which half steps of a run leave the cost as it is, and under which tie rules.

    Half steps count from 0, the opening assignment. So even ones assign and odd ones update.
    """

    half_steps: range
    ties: Ties


def generate_stall(rng: Sampler, stall: Stall, init: str) -> CodedRequest:
    """Build a run of two clusters, whose cost stays level in the half steps `stall.half_steps`.

    It does so only under the tie rules `stall.ties`. `init` is "given" for given starting modes, or
    names a seeding ("nfph", "bfph" or "cao") that leads to the same run. The columns are shuffled.
    """
    rows, start_modes = _build_table(rng, stall)
    if init == "given":
        request = CodedRequest.from_modes(rows, start_modes)
    else:
        first = rows.index(start_modes[0]) if init == "bfph" else None
        request = CodedRequest(rows, k=2, init=init, first=first)
    column_order = rng.shuffled(range(request.column_count))
    return request.with_each_row(lambda row: [row[index] for index in column_order])


def _build_table(rng: Sampler, stall: Stall) -> tuple[list[Row], list[Row]]:
    """Return the shuffled rows and the two starting modes of a run with this stall.

    A stall needs two kinds of tie to go one way: `n` must win against `o`, and the growing cluster
    against the shrinking one. So codes and labels are chosen to suit the tie rules, `stall.ties`.
    """
    # `n` is the code just above or just below that of `o`, whichever a tie between values favours.
    new_code = _OLD + 1 if stall.ties.value == "greatest" else _OLD - 1
    links = _build_links(stall.half_steps, new_code)
    voter, growing_mode, shrinking_mode = _build_staying_rows(len(links[0]), new_code)

    copies = len(links) + 1  # enough to outvote all the links together
    growing_rows = [voter] * copies + [growing_mode] * (copies + 1)  # `o` leads `n` by one row
    if stall.ties.cluster == "highest":
        # A seeding picks the commoner mode first, so the shrinking one gets more copies.
        shrinking_rows = [shrinking_mode] * (2 * copies)
        start_modes = [shrinking_mode, growing_mode]
    else:
        shrinking_rows = [shrinking_mode] * copies
        start_modes = [growing_mode, shrinking_mode]
    rows = rng.shuffled(links + growing_rows + shrinking_rows)
    return _replace_placeholders(rows), start_modes


def _build_staying_rows(column_count: int, new_code: int) -> tuple[Row, Row, Row]:
    """Return the three kinds of row that never change cluster. `new_code` is the code of `n`.

    pairs            fixed columns
    n n  n n  n n    (various)       a voter for `n`, which belongs to the growing cluster
    n n  o o  o o    o o o o o o     the growing cluster's starting mode
    s s  s s  s s    s s s s s s     the shrinking cluster's mode
    """
    paired_column_count = column_count - len(_FIXED_CELLS_OF_VOTER)
    voter = [new_code] * paired_column_count + _FIXED_CELLS_OF_VOTER
    growing_mode = [new_code, new_code] + [_OLD] * (column_count - 2)
    shrinking_mode = [_SHRINKING] * column_count
    return voter, growing_mode, shrinking_mode


def _build_links(level_steps: range, new_code: int) -> list[Row]:
    """Return the rows of all links, for a run whose cost stays level in these half steps.

    Link i moves in half step 2i, and turns a pair of the mode in half step 2i + 1. As two equal
    rows, it turns the pair by a majority, and the cost falls. As one row, it does so by a tie.
    """
    half_step_count = level_steps.stop + _HALF_STEPS_AFTER_STALL
    link_count = half_step_count // 2
    rows = []
    for link_index in range(link_count):
        moves_by_a_tie = 2 * link_index in level_steps
        turns_pair_by_a_tie = 2 * link_index + 1 in level_steps
        link = _build_link(link_index, link_count, new_code, moves_by_a_tie=moves_by_a_tie)
        rows += [link] if turns_pair_by_a_tie else [link, link]
    return rows


def _build_link(link_index: int, link_count: int, new_code: int, *, moves_by_a_tie: bool) -> Row:
    """Return a row with `new_code` (n) in the pair that attracts it, and in the pair that it turns.

        . .  n n  n n  . .    link 1 of 3; a dot is a value that matches nothing
        . .  n .  n n  . .    the same link, if it moves by a tie

    Fixed cells follow, in which the link is nearer to the shrinking mode by 1. So one matching `n`
    makes the two modes equally near, and two make the growing mode the nearer.
    """
    earlier_pairs = [_UNIQUE, _UNIQUE] * link_index
    attracting_pair = [new_code, _UNIQUE] if moves_by_a_tie else [new_code, new_code]
    turned_pair = [new_code, new_code]
    later_pairs = [_UNIQUE, _UNIQUE] * (link_count - link_index - 1)
    return earlier_pairs + attracting_pair + turned_pair + later_pairs + _FIXED_CELLS_OF_LINK


def _replace_placeholders(rows: list[Row]) -> list[Row]:
    """Return the rows with each `_UNIQUE` replaced by a code that no other row holds."""
    return [
        [_UNIQUE + row_index if code == _UNIQUE else code for code in row]
        for row_index, row in enumerate(rows)
    ]
