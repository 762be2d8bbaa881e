"""Generate k-modes test runs in which the cost stays level for a while, and then falls again.
A run alternates two kinds of half step: assigning the rows, and updating the modes.

These expose code that stops when the cost does not fall, in place of when no row moves. Where the
stall ends, the next half step would lower the cost. A result from there breaks THM1 (every row is
in a nearest cluster) or THM2 (every mode holds most frequent values), whatever the tie rules.

The run is a chain between a growing and a shrinking cluster. The growing cluster's mode has pairs
of columns, the stages, in which the value `o` (old) leads `n` (new) by one row. Each stage has a
link: one or two rows that start in the shrinking cluster, whose mode is all `s`. When a stage
turns to `n`, its link joins the growing cluster, and that turns the next stage.

    stages 0 to 2    fixed columns
    n n  o o  o o    oooo ooooo oooooo    the growing cluster's first mode, many times
    n n  n n  n n    s... ..... oooooo    voters for `n`, one fewer; a dot is a unique value
    s s  s s  s s    ssss sssss ssssss    the shrinking cluster's mode, many times
    n n  n n  . .    oooo sssss ......    link 0
    . .  n .  n n    oooo sssss ......    link 1

A link with two `n` in its own stage moves because it is nearer, and the cost falls. With one, like
link 1, it moves by a tie. Likewise a link of two rows turns the next stage by a majority, and a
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
_COLUMNS_PER_STAGE = 2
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
    """Build a request for two clusters whose run has this stall, with its columns shuffled.

    `init` names the start: "given", "nfph", "bfph" or "cao". All of them lead to the same run.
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
    """Return the rows and the two starting modes of a run with this stall.

    A few rows, the links, move in turn from a shrinking cluster to a growing one. Each changes the
    growing mode from an old value to a new one in two columns, which attracts the next link. Other
    rows, the voters, hold the new value there, so that the old one leads by a single row.
    """
    # The new value must win a tie with the old one.
    new_code = _OLD + 1 if stall.ties.value == "greatest" else _OLD - 1
    links = _build_links(stall.half_steps, new_code)
    column_count = len(links[0])
    voter = [new_code] * (column_count - len(_FIXED_CELLS_OF_VOTER)) + _FIXED_CELLS_OF_VOTER
    growing_mode = [new_code] * _COLUMNS_PER_STAGE + [_OLD] * (column_count - _COLUMNS_PER_STAGE)
    shrinking_mode = [_SHRINKING] * column_count

    copies = len(links) + 1  # Enough to outvote all the links together.
    rows = links + [voter] * copies + [growing_mode] * (copies + 1) + [shrinking_mode] * copies
    # The growing cluster must win a tie for a row. A seeding picks the commoner mode first.
    start_modes = [growing_mode, shrinking_mode]
    if stall.ties.cluster == "highest":
        rows += [shrinking_mode] * copies
        start_modes.reverse()
    return _replace_placeholders(rng.shuffled(rows)), start_modes


def _build_links(level_steps: range, new_code: int) -> list[Row]:
    """Return the rows that change cluster one after another, and so keep the run going.

    Link i holds `new_code` (n) in pair i of the columns, which attracts it once a mode has it
    too, and in pair i + 1, which it then gives to that mode. A dot is a value that matches nothing:

        n n  n n  . .    link 0
        . .  n .  n n    link 1

    Link i moves in half step 2i, and changes the mode in half step 2i + 1. The cost stays level in
    those that are among `level_steps`: a link that lacks one `n` moves by a tie, and a link of one
    row, in place of two, changes the mode by a tie.
    """
    link_count = (level_steps.stop + _HALF_STEPS_AFTER_STALL) // 2
    full_pair = [new_code, new_code]
    half_pair = [new_code, _UNIQUE]
    rows = []
    for link_index in range(link_count):
        moves_by_a_tie = 2 * link_index in level_steps
        changes_mode_by_a_tie = 2 * link_index + 1 in level_steps
        earlier_pairs = [_UNIQUE, _UNIQUE] * link_index
        own_pair = half_pair if moves_by_a_tie else full_pair
        later_pairs = [_UNIQUE, _UNIQUE] * (link_count - link_index - 1)
        link = earlier_pairs + own_pair + full_pair + later_pairs + _FIXED_CELLS_OF_LINK
        rows += [link] if changes_mode_by_a_tie else [link, link]
    return rows


def _replace_placeholders(rows: list[Row]) -> list[Row]:
    """Return the rows with each `_UNIQUE` replaced by a code that no other row holds."""
    return [
        [_UNIQUE + row_index if code == _UNIQUE else code for code in row]
        for row_index, row in enumerate(rows)
    ]
