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
3 and 4 begins as follows, from the growing mode nnoooooooo:

0. Two rows nnnn...... are nearer to the growing mode, and join it.
1. Their two votes win, and the mode becomes nnnnoooooo.
2. One row ..nnnn.... is now nearer to it, and joins.
3. Its one vote only ties. The mode becomes nnnnnnoooo, but the cost stays level.
4. Two rows ....n.nn.. tie between the modes. They join, but the cost stays level.
5. Their two votes win, the mode becomes nnnnnnnnoo, and the cost falls again.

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


class _Draft(NamedTuple):
    """A table and the two modes from which its run starts, as text."""

    rows: list[str]
    start_modes: list[str]


def generate_stall(rng: Sampler, level_half_steps: range, ties: Ties, init: str) -> CodedRequest:
    """Build a run whose cost stays level for a while, because rows and modes change only on ties.

    Args:
        level_half_steps: The half steps that leave the cost unchanged. Half steps 0, 2, 4 … assign
            the rows, and 1, 3, 5 … update the modes.
        ties: The rules that break ties. The run stalls only in a program that has these rules.
        init: "given" for given starting modes, or the name of a seeding: "nfph", "bfph" or "cao".

    Here half steps 3 and 4 keep the cost at 271:

    >>> request = generate_stall(Sampler(0), range(3, 5), Ties(), init="given")
    >>> [step.cost for step in request.trace().steps]
    [274, 272, 271, 271, 271, 269, 267, 265, 265]
    """
    moving_rows = _draft_moving_rows(level_half_steps)
    # A tied row must join the growing cluster, so that cluster comes first if the lowest one wins.
    draft = _add_rows_that_stay(moving_rows, growing_first=ties.cluster == "lowest")
    text_rows = rng.shuffled(draft.rows) + draft.start_modes
    *rows, first_mode, second_mode = _encode_so_that_n_wins(text_rows, ties)
    return _shuffle_columns(rng, _make_request(rows, [first_mode, second_mode], init))


def _draft_moving_rows(level_half_steps: range) -> list[str]:
    """Return the rows that join the growing cluster: one row or two equal ones in each iteration.

    Iteration i assigns the rows in half step 2i, and updates the modes in half step 2i + 1. The
    half steps in `level_half_steps` are to be ties, which leave the cost as it is.

    In an update, a column's old value `o` has one vote more than `n` before these rows join. So one
    new row with `n` makes that vote a tie, and two make `n` win. For ties in half steps 3 and 4:

        iteration 0   nnnn......   two rows
        iteration 1   ..nnnn....   one row, so the update (half step 3) is a tie
        iteration 2   ....n.nn..   two rows, whose assignment (half step 4) is a tie
    """
    half_step_count = level_half_steps.stop + _HALF_STEPS_AFTER_STALL  # The cost must fall again.
    iteration_count = half_step_count // 2
    rows = []
    for iteration in range(iteration_count):
        assignment_is_tie = 2 * iteration in level_half_steps
        update_is_tie = 2 * iteration + 1 in level_half_steps
        row = _draft_moving_row(iteration, iteration_count, moves_on_tie=assignment_is_tie)
        rows += [row] if update_is_tie else [row, row]
    return rows


def _draft_moving_row(iteration: int, iteration_count: int, *, moves_on_tie: bool) -> str:
    """Return the row that joins the growing cluster in `iteration`, of `iteration_count` in all.

    The growing mode gains two `n` in each iteration. This is the row for iteration 1 of 3:

                                                                  cells that match the row
        the row                        ..nnnn.. oooosssss......
        the shrinking mode             ssssssss sssssssssssssss   5
        growing mode in iteration 0    nnoooooo ooooooooooooooo   4, so the row stays
        growing mode in iteration 1    nnnnoooo ooooooooooooooo   6, so the row moves

    With `moves_on_tie`, the row begins ..n.nn.. and so matches both modes 5 times in iteration 1.
    """
    dots_before = ".." * iteration
    matching_cells = "n." if moves_on_tie else "nn"
    votes_for_next_mode = "nn"
    dots_after = ".." * (iteration_count - 1 - iteration)
    return dots_before + matching_cells + votes_for_next_mode + dots_after + "oooosssss......"


def _add_rows_that_stay(moving_rows: list[str], *, growing_first: bool) -> _Draft:
    """Return a table of `moving_rows` and rows that never change cluster, and its starting modes.

    Four moving rows get these. In the first columns, the head, `o` leads `n` by 6 votes to 5:

        nnnnnn s........oooooo   5 voters for `n`, whose six `o` keep them in the growing cluster
        nnoooo ooooooooooooooo   6 copies of the growing mode
        ssssss sssssssssssssss   5 copies of the shrinking mode, which outvote the moving rows

    `growing_first` says which starting mode comes first. That one gets the most copies, so that a
    seeding which begins at the commonest values finds the modes in the same order.
    """
    width = len(moving_rows[0])
    growing_mode = "nn".ljust(width, "o")  # The two `n` attract the first row that moves.
    shrinking_mode = "s" * width
    # With its `s`, a voter is not the farthest row from the shrinking mode, and so is no seed.
    voter = "s........oooooo".rjust(width, "n")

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
