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

The tails make any row of the growing cluster and any other row a start that leads to the same
moves. So a program with a seeding of its own, even a random one, meets the stall in many tables.
"""

from typing import NamedTuple

from refkmodes.oracle.cases.coded_request import CodedRequest, Row
from refkmodes.oracle.cases.sampler import Sampler
from refkmodes.paper.ties import Ties

# The cost goes on falling for long enough that a last update or assignment cannot finish the run.
_HALF_STEPS_AFTER_STALL = 4
# The six `o` keep a voter in the growing cluster. With the `s`, a seeding that begins at the
# shrinking mode finds the growing mode farther away than a voter, and so picks that mode.
_TAIL_THAT_KEEPS_ROW_IN_GROWING_CLUSTER = "s........oooooo"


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
        init: "given", or a seeding: "nfph", "bfph" or "cao". All four lead to the same run.

    >>> request = generate_stall(Sampler(0), range(3, 5), Ties(), init="nfph")
    >>> [step.cost for step in request.trace().steps]
    [274, 272, 271, 271, 271, 269, 267, 265, 265]
    """
    # For the run to go on, the growing cluster must win every tie, and so must the value `n`.
    moving_rows = _draft_moving_rows(level_half_steps)
    draft = _add_rows_that_stay(moving_rows, growing_first=ties.cluster == "lowest")
    rows = _encode_so_that_n_wins(rng.shuffled(draft.rows), ties)
    start_modes = _encode_so_that_n_wins(draft.start_modes, ties)
    return _shuffle_columns(rng, _make_request(rows, start_modes, init))


def _draft_moving_rows(level_half_steps: range) -> list[str]:
    """Return the rows that change cluster, a few in each iteration of the run.

    An iteration has two half steps: 2i assigns the rows, and 2i + 1 updates the modes. Those in
    `level_half_steps` must be ties, which leave the cost level. The run goes on a little longer.
    """
    half_step_count = level_half_steps.stop + _HALF_STEPS_AFTER_STALL
    iteration_count = half_step_count // 2
    rows = []
    for iteration in range(iteration_count):
        assignment_is_tie = 2 * iteration in level_half_steps
        update_is_tie = 2 * iteration + 1 in level_half_steps
        row = _draft_moving_row(iteration, iteration_count, moves_by_tie=assignment_is_tie)
        # In the growing cluster, `o` leads `n` by one vote. One more row ties that, and two win.
        copy_count = 1 if update_is_tie else 2
        rows += [row] * copy_count
    return rows


def _draft_moving_row(iteration: int, iteration_count: int, *, moves_by_tie: bool) -> str:
    """Return the row that joins the growing cluster in `iteration`, of `iteration_count` in all.

    The growing mode gains two `n` in each iteration. This is the row for iteration 1 of 3:

                                       head      tail               cells that match the row
        the row                        ..nnnn..  oooosssss......
        the shrinking mode             ssssssss  sssssssssssssss    5 s
        growing mode in iteration 0    nnoooooo  ooooooooooooooo    4 o, so the row stays
        growing mode in iteration 1    nnnnoooo  ooooooooooooooo    4 o and 2 n, so the row moves

    With `moves_by_tie` the row matches one `n` fewer, and so moves on a tie of 5 to 5.
    """
    earlier_columns = ".." * iteration
    newly_matching = "n." if moves_by_tie else "nn"
    votes_for_next_columns = "nn"  # These turn the mode's next two `o` once the row has joined.
    later_columns = ".." * (iteration_count - iteration - 1)
    head = earlier_columns + newly_matching + votes_for_next_columns + later_columns
    tail = "oooosssss......"
    return head + tail


def _add_rows_that_stay(moving_rows: list[str], *, growing_first: bool) -> _Draft:
    """Complete a table with rows that never change cluster, most of them copies of the two modes.

    `growing_first` says which starting mode comes first. That mode gets more copies than the other,
    so that a seeding, which begins with the commonest values, picks the modes in the same order.
    """
    width = len(moving_rows[0])
    shrinking_mode = "s" * width
    growing_mode = "nn".ljust(width, "o")  # The two `n` attract the first row that moves.

    majority = len(moving_rows) + 1  # so many rows outvote all the moving ones
    rows = moving_rows + _draft_growing_cluster(growing_mode, copy_count=majority + 1)
    if growing_first:
        return _Draft(rows + [shrinking_mode] * majority, [growing_mode, shrinking_mode])
    return _Draft(rows + [shrinking_mode] * (2 * majority), [shrinking_mode, growing_mode])


def _draft_growing_cluster(mode: str, copy_count: int) -> list[str]:
    """Return `copy_count` copies of `mode`, after one fewer of a row that begins with many `n`.

    Where that row has `n` and the mode has `o`, the old value thus leads the new one by one vote.

    >>> for row in _draft_growing_cluster("nnoooooooooooooooooo", copy_count=3):
    ...     print(row)
    nnnnns........oooooo
    nnnnns........oooooo
    nnoooooooooooooooooo
    nnoooooooooooooooooo
    nnoooooooooooooooooo
    """
    voter_for_n = _TAIL_THAT_KEEPS_ROW_IN_GROWING_CLUSTER.rjust(len(mode), "n")
    return [voter_for_n] * (copy_count - 1) + [mode] * copy_count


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
    """Return a request for two clusters, with as much of `start_modes` as the start `init` takes.

    "given" takes both modes, and the seeding "bfph" takes the row index of the first. Any other
    seeding picks both from the rows by itself.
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
