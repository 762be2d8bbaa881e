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

A voter's six `o` keep it in the growing cluster. Its `s` keeps it from being the farthest row from
the shrinking mode, and so from being a seed. The growing mode has one copy more than there are
voters, so `o` leads `n` by one vote. The copies of the shrinking mode outvote the moving rows.

A moving row's tail matches the shrinking mode in five cells, and the growing mode in four. So the
row moves once the growing mode matches two of its `n`, and is tied if it matches one. The row's
last two `n` then vote against the mode's next two `o`. Two such rows turn them, and one row makes a
tie. The new mode attracts the next moving row.

Either half step, the assignment or the update, lowers the cost unless a tie decides it. A run that
stalls in half steps 3 and 4 begins as follows, from the growing mode nnoooooooo:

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
_TAIL_OF_MOVING_ROW = "oooosssss......"
_TAIL_OF_VOTER = "s........oooooo"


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
    >>> dict(enumerate(step.cost for step in request.trace().steps))
    {0: 274, 1: 272, 2: 271, 3: 271, 4: 271, 5: 269, 6: 267, 7: 265, 8: 265}
    """
    moving_rows = _draft_moving_rows(level_half_steps)
    # A tied row must join the growing cluster, so that cluster comes first if the lowest one wins.
    draft = _draft_table(moving_rows, growing_first=ties.cluster == "lowest")
    rows = _encode_letters(rng.shuffled(draft.rows), ties)
    start_modes = _encode_letters(draft.start_modes, ties)
    return _shuffle_columns(rng, _make_request(rows, start_modes, init))


def _draft_moving_rows(level_half_steps: range) -> list[str]:
    """Return the rows that join the growing cluster, in the order of the iterations.

    An iteration has two half steps, an assignment and an update. Those whose numbers are in
    `level_half_steps` are made ties, which leave the cost as it is.

    >>> [row[:10] for row in _draft_moving_rows(level_half_steps=range(3, 5))[:5]]
    ['nnnn......', 'nnnn......', '..nnnn....', '....n.nn..', '....n.nn..']
    """
    iteration_count = (level_half_steps.stop + _HALF_STEPS_AFTER_STALL) // 2
    rows = []
    for iteration in range(iteration_count):
        assignment = 2 * iteration
        update = assignment + 1
        # The shrinking mode leads by one match. So two more matches win the row, and one ties.
        matches = "n." if assignment in level_half_steps else "nn"
        # Its next two cells vote for `n`, where `o` leads by one. So two rows win, and one ties.
        copy_count = 1 if update in level_half_steps else 2
        rows += [_draft_moving_row(matches + "nn", iteration, iteration_count)] * copy_count
    return rows


def _draft_moving_row(letters: str, iteration: int, iteration_count: int) -> str:
    """Return a row that has `letters` among dots, and then the fixed tail of all moving rows.

    The growing mode gains two `n` in each iteration, so the letters lie two columns further right.

    >>> [_draft_moving_row("nnnn", iteration, iteration_count=2) for iteration in range(2)]
    ['nnnn..oooosssss......', '..nnnnoooosssss......']
    """
    dots_before = ".." * iteration
    dots_after = ".." * (iteration_count - 1 - iteration)
    return dots_before + letters + dots_after + _TAIL_OF_MOVING_ROW


def _draft_table(moving_rows: list[str], *, growing_first: bool) -> _Draft:
    """Return a table of `moving_rows` and the other members of both clusters, and its start.

    `growing_first` says which of the two starting modes comes first.
    """
    width = len(moving_rows[0])
    growing_mode = "nn".ljust(width, "o")  # Only its first two cells are new so far.
    shrinking_mode = "s" * width
    majority = len(moving_rows) + 1  # So many rows outvote all the moving rows.
    rows = moving_rows + _draft_close_vote(growing_mode, voter_count=majority)

    # A seeding begins at the commonest values, so the first mode must have the most copies.
    if growing_first:
        return _Draft(rows + [shrinking_mode] * majority, [growing_mode, shrinking_mode])
    return _Draft(rows + [shrinking_mode] * (2 * majority), [shrinking_mode, growing_mode])


def _draft_close_vote(growing_mode: str, voter_count: int) -> list[str]:
    """Return rows full of `n`, and one more copy of `growing_mode`, which thus just wins."""
    voter = _TAIL_OF_VOTER.rjust(len(growing_mode), "n")
    return [voter] * voter_count + [growing_mode] * (voter_count + 1)


def _encode_letters(text_rows: list[str], ties: Ties) -> list[Row]:
    """Return the rows as integer codes, such that a mode takes `n` when it is as frequent as `o`.

    `ties.value` says whether the "greatest" or the "least" code wins such a tie. The dots of each
    row get a code that no other row has.

    >>> _encode_letters(["on.", "s.."], Ties(value="greatest"))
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
