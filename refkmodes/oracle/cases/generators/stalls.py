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


class _Draft(NamedTuple):
    """A table and the two modes from which its run starts, as text."""

    rows: list[str]
    start_modes: list[str]


def generate_stall(rng: Sampler, stalled_half_steps: range, ties: Ties, init: str) -> CodedRequest:
    """Build a run whose cost stays level for a while, because rows and modes change only on ties.

    Args:
        stalled_half_steps: The half steps that leave the cost unchanged. Half steps 0, 2, 4 …
            assign the rows, and 1, 3, 5 … update the modes.
        ties: The rules that break ties. The run stalls only in a program that has these rules.
        init: "given" for given starting modes, or the name of a seeding: "nfph", "bfph" or "cao".

    Here half steps 3 and 4 keep the cost at 271:

    >>> request = generate_stall(Sampler(0), range(3, 5), Ties(), init="given")
    >>> dict(enumerate(step.cost for step in request.trace().steps))
    {0: 274, 1: 272, 2: 271, 3: 271, 4: 271, 5: 269, 6: 267, 7: 265, 8: 265}
    """
    # The run must go on through its ties, so the growing cluster and the new value must win them.
    draft = _draft_table(stalled_half_steps, growing_first=ties.cluster == "lowest")
    is_n_above_o = ties.value == "greatest"
    rows = _encode_letters(rng.shuffled(draft.rows), is_n_above_o=is_n_above_o)
    start_modes = _encode_letters(draft.start_modes, is_n_above_o=is_n_above_o)
    return _shuffle_columns(rng, _make_request(rows, start_modes, init))


def _draft_table(stalled_half_steps: range, *, growing_first: bool) -> _Draft:
    """Return a table and its starting modes, whose run has a tie in each of `stalled_half_steps`.

    Half step 2i is the assignment of iteration i, and 2i + 1 is its update. `growing_first` says
    which starting mode comes first. Each row is a head, followed by a tail of 15 letters.
    """
    iteration_count = (stalled_half_steps.stop + _HALF_STEPS_AFTER_STALL) // 2
    head_width = 2 * iteration_count + 2  # The growing mode gains two `n` in each iteration.
    shrinking_mode = "s" * head_width + "sssssssssssssss"
    growing_mode = "nn".ljust(head_width, "o") + "ooooooooooooooo"
    voter = "n" * head_width + "s........oooooo"  # Its six `o` keep it in the growing cluster.

    moving_rows = []
    for iteration in range(iteration_count):
        # The tail favours the shrinking mode by 5 to 4. So two matching `n` win, and one ties.
        tail = "oooosssss......"
        matches = "n." if 2 * iteration in stalled_half_steps else "nn"
        # Two more `n` vote against the mode's next `o`, which leads by 1. Two rows win; one ties.
        head = (".." * iteration + matches + "nn").ljust(head_width, ".")
        copy_count = 1 if 2 * iteration + 1 in stalled_half_steps else 2
        moving_rows += [head + tail] * copy_count

    majority = len(moving_rows) + 1  # So many rows outvote all the moving rows.
    rows = moving_rows + [voter] * majority + [growing_mode] * (majority + 1)  # `o` leads by 1.
    # A seeding begins at the commonest values, so the first mode must have the most copies.
    if growing_first:
        return _Draft(rows + [shrinking_mode] * majority, [growing_mode, shrinking_mode])
    return _Draft(rows + [shrinking_mode] * (2 * majority), [shrinking_mode, growing_mode])


def _encode_letters(text_rows: list[str], *, is_n_above_o: bool) -> list[Row]:
    """Return the rows as integer codes. The dots of each row get a code that no other row has.

    >>> _encode_letters(["on.", "s.."], is_n_above_o=True)
    [[1, 2, 4], [3, 5, 5]]
    """
    codes = {"o": 1, "n": 2 if is_n_above_o else 0, "s": 3}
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
