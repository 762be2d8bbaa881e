"""Generate k-modes test runs that stall: the cost stays level for a while, and then falls again.
Rows move from a shrinking cluster to a growing one, whose mode changes as they join it.
Rows are drafted as text, one letter a cell: `s` is the shrinking mode's value, `o` and `n` are the
growing mode's old and new values, and a dot is a value that no other row has.

These runs expose code that stops when the cost does not fall, in place of when no row moves. Where
the stall ends, the next assignment or update would lower the cost. A result from there breaks THM1
(every row is in a nearest cluster) or THM2 (every mode holds most frequent values), whatever the
tie rules.

A row has a head, in which the growing mode changes, and a tail, in which no mode does. These are
the four kinds of row, in a run of three iterations:

    head      tail
    ssssssss  sssssssssssssss    the shrinking mode
    nnoooooo  ooooooooooooooo    the growing mode at the start
    nnnnnnnn  s........oooooo    a voter for `n`, which stays in the growing cluster
    ..nnnn..  oooosssss......    a row that moves, here in iteration 1

A moving row joins the growing cluster once the mode matches its first two `n`. Its other two `n`
then turn the mode's next two `o`, which attracts the next moving row. Either half step, the
assignment or the update, lowers the cost unless a tie decides it. A run that stalls in half steps
3 and 4 begins as follows:

    iteration   moving rows     the assignment          the update, and the growing mode after it
    0           nnnn......      0: they are nearer      1: two votes win        nnnnoooooo
                nnnn......
    1           ..nnnn....      2: it is nearer         3: one vote ties        nnnnnnoooo
    2           ....n.nn..      4: they tie             5: two votes win        nnnnnnnnoo
                ....n.nn..

Given modes and the seedings NFPH, BFPH and Cao all lead to this run. The tails also make any row of
the growing cluster and any other row a start that leads to the same moves. So a program with a
seeding of its own, even a random one, meets the stall in many tables.
"""

from typing import NamedTuple

from refkmodes.oracle.cases.coded_request import CodedRequest, Row
from refkmodes.oracle.cases.sampler import Sampler
from refkmodes.paper.ties import Ties

# The cost goes on falling for long enough that a last update or assignment cannot finish the run.
_HALF_STEPS_AFTER_STALL = 4
# This tail matches the shrinking mode 5 times and the growing mode 4 times. So a row ties once one
# `n` of its head matches the growing mode, and is nearer to that mode once two do.
_MOVING_TAIL = "oooosssss......"
# The six `o` keep a voter in the growing cluster. With the `s`, a seeding that begins at the
# shrinking mode finds the growing mode farther away than a voter, and so picks that mode.
_VOTER_TAIL = "s........oooooo"


class _Draft(NamedTuple):
    """A table and the two modes from which its run starts, as text."""

    rows: list[str]
    start_modes: list[str]


def generate_stall(rng: Sampler, level_half_steps: range, ties: Ties, init: str) -> CodedRequest:
    """Build a run whose cost stays level for a while, because rows and modes change only on ties.

    Args:
        level_half_steps: The steps that leave the cost unchanged. Steps 0, 2, 4 … assign the rows,
            and steps 1, 3, 5 … update the modes.
        ties: The rules that break ties. The run stalls only in a program that has these rules.
        init: "given" for given starting modes, or the name of a seeding: "nfph", "bfph" or "cao".

    Here steps 3 and 4 keep the cost at 271:

    >>> request = generate_stall(Sampler(0), range(3, 5), Ties(), init="given")
    >>> [step.cost for step in request.trace().steps]
    [274, 272, 271, 271, 271, 269, 267, 265, 265]
    """
    moving_heads = _draft_heads_of_moving_rows(level_half_steps)
    # A tied row must join the growing cluster, so that cluster comes first if the lowest one wins.
    draft = _draft_table(moving_heads, growing_first=ties.cluster == "lowest")
    text_rows = rng.shuffled(draft.rows) + draft.start_modes
    *rows, first_mode, second_mode = _encode_so_that_n_wins(text_rows, ties)
    return _shuffle_columns(rng, _make_request(rows, [first_mode, second_mode], init))


def _draft_heads_of_moving_rows(level_half_steps: range) -> list[str]:
    """Return the first cells of the rows that join the growing cluster, one or two per iteration.

    Iteration i has half step 2i, which assigns the rows, and 2i + 1, which updates the modes. Those
    in `level_half_steps` get just enough `n` for a tie. For the level half steps 3 and 4:

        iteration   heads        copies
        0           nnnn......   2
        1           ..nnnn....   1         half step 3 has one copy fewer
        2           ....n.nn..   2         half step 4 has one `n` fewer
        3           ......nnnn   2
    """
    iteration_count = (level_half_steps.stop + _HALF_STEPS_AFTER_STALL) // 2
    heads = []
    for iteration in range(iteration_count):
        dots_before = ".." * iteration
        dots_after = ".." * (iteration_count - 1 - iteration)
        # The first two cells draw the row to the growing mode. The next two vote in its update.
        cells = "n.nn" if 2 * iteration in level_half_steps else "nnnn"
        copy_count = 1 if 2 * iteration + 1 in level_half_steps else 2
        heads += [dots_before + cells + dots_after] * copy_count
    return heads


def _draft_table(moving_heads: list[str], *, growing_first: bool) -> _Draft:
    """Return a table of the moving rows and three kinds of row that stay, and its starting modes.

    `moving_heads` are the first cells of the rows that change cluster. With four of them:

        head     tail   copies
        nnnnnn   …      5         a voter for `n`, which stays in the growing cluster
        nnoooo   ooo    6         the growing mode, whose `o` thus leads `n` by one vote
        ssssss   sss    5         the shrinking mode, which outvotes the four moving rows

    Unless `growing_first`, the shrinking mode is listed first and gets twice the copies. The first
    mode is thus always the commonest row, at which a seeding begins.
    """
    moving_rows = [head + _MOVING_TAIL for head in moving_heads]
    voter = "n" * len(moving_heads[0]) + _VOTER_TAIL
    growing_mode = "nn".ljust(len(voter), "o")  # The two `n` attract the first row that moves.
    shrinking_mode = "s" * len(voter)

    copy_count = len(moving_rows) + 1
    rows = moving_rows + [voter] * copy_count + [growing_mode] * (copy_count + 1)
    if growing_first:
        return _Draft(rows + [shrinking_mode] * copy_count, [growing_mode, shrinking_mode])
    return _Draft(rows + [shrinking_mode] * (2 * copy_count), [shrinking_mode, growing_mode])


def _encode_so_that_n_wins(text_rows: list[str], ties: Ties) -> list[Row]:
    """Return the rows as integer codes, such that a mode takes `n` when it is as frequent as `o`.

    `ties.value` says whether the "greatest" or the "least" code wins such a tie. The dots of each
    row get a code that no other row has.

    >>> _encode_so_that_n_wins(["on.", "s.."], Ties(value="greatest"))
    [[1, 2, 4], [3, 5, 5]]
    """
    codes = {"o": 1, "n": 2 if ties.value == "greatest" else 0, "s": 3}
    rows = []
    for unique_code, text in enumerate(text_rows, start=max(codes.values()) + 1):
        rows.append([unique_code if letter == "." else codes[letter] for letter in text])
    return rows


def _make_request(rows: list[Row], start_modes: list[Row], init: str) -> CodedRequest:
    """Return a request for two clusters that starts from `start_modes`, which are two of the rows.

    With the `init` "given", the request holds both modes. With "bfph" (farthest points from a given
    row), it holds the row index of the first. Any other seeding must find both by itself.
    """
    if init == "given":
        return CodedRequest.from_modes(rows, start_modes)
    if init == "bfph":
        return CodedRequest(rows, k=2, init=init, first=rows.index(start_modes[0]))
    return CodedRequest(rows, k=2, init=init)


def _shuffle_columns(rng: Sampler, request: CodedRequest) -> CodedRequest:
    """Return the request with the columns of its rows and starting modes in one random order."""
    column_order = rng.shuffled(range(request.column_count))
    return request.with_each_row(lambda row: [row[index] for index in column_order])
