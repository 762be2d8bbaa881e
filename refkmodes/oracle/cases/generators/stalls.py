"""Generate k-modes test runs that stall: the cost stays level for a while, and then falls again.
Rows move from a shrinking cluster to a growing one, and are drafted as text, one letter a cell.

These runs expose code that stops when the cost does not fall, in place of when no row moves. Where
the stall ends, the next assignment or update would lower the cost. A result from there breaks THM1
(every row is in a nearest cluster) or THM2 (every mode holds most frequent values), whatever the
tie rules.

The shrinking cluster's mode is all `s`. The growing cluster's mode turns from `o` (old) to `n`
(new), two columns in each iteration, and so attracts one row after another. A dot matches no other
row. These are the four kinds of row, in a run of three iterations:

    head      tail
    ..nnnn..  oooosssss......    a row that moves, here in iteration 1
    nnnnnnnn  s........oooooo    a voter for `n`, which stays in the growing cluster
    nnoooooo  ooooooooooooooo    the growing mode at the start
    ssssssss  sssssssssssssss    the shrinking mode

The modes change only in the head. The tail makes any row of the growing cluster and any other row a
start that leads to the same moves. So a program with a seeding of its own, even a random one, meets
the stall in many tables.
"""

from refkmodes.oracle.cases.coded_request import CodedRequest, Row
from refkmodes.oracle.cases.sampler import Sampler
from refkmodes.paper.ties import Ties

# The cost goes on falling for long enough that a last update or assignment cannot finish the run.
_HALF_STEPS_AFTER_STALL = 4


def generate_stall(rng: Sampler, level_half_steps: range, ties: Ties, init: str) -> CodedRequest:
    """Build a run whose cost stays level for a while, to expose code that stops at that point.

    Args:
        level_half_steps: The steps that leave the cost unchanged, because a tie decides them.
            Steps 0, 2, 4 … assign the rows, and steps 1, 3, 5 … update the modes.
        ties: The rules that break ties. The run stalls only in a program that has these rules.
        init: "given", or a seeding: "nfph", "bfph" or "cao". All four lead to the same run.

    >>> request = generate_stall(Sampler(0), range(3, 5), Ties(), init="nfph")
    >>> [step.cost for step in request.trace().steps]
    [274, 272, 271, 271, 271, 269, 267, 265, 265]
    """
    # The growing cluster gets the label that wins ties, so that tied rows move to it.
    first_wins_ties = ties.cluster == "lowest"
    text_rows, text_modes = _draft_table(level_half_steps, growing_first=first_wins_ties)
    rows = _encode_rows(rng.shuffled(text_rows), ties)
    start_modes = _encode_rows(text_modes, ties)

    if init == "given":
        request = CodedRequest.from_modes(rows, start_modes)
    elif init == "bfph":  # This seeding is told which row is its first starting mode.
        request = CodedRequest(rows, k=2, init=init, first=rows.index(start_modes[0]))
    else:
        request = CodedRequest(rows, k=2, init=init)
    column_order = rng.shuffled(range(request.column_count))
    return request.with_each_row(lambda row: [row[index] for index in column_order])


def _encode_rows(text_rows: list[str], ties: Ties) -> list[Row]:
    """Return the rows as integer codes, such that `ties` prefers `n` to an equally frequent `o`.

    The dots of each row get a code that no other row has.

    >>> _encode_rows(["on.", "s.."], Ties(value="greatest"))
    [[1, 2, 4], [3, 5, 5]]
    """
    codes = {"o": 1, "n": 2 if ties.value == "greatest" else 0, "s": 3}
    rows = []
    for unique_code, text in enumerate(text_rows, start=max(codes.values()) + 1):
        rows.append([unique_code if letter == "." else codes[letter] for letter in text])
    return rows


def _draft_table(level_half_steps: range, *, growing_first: bool) -> tuple[list[str], list[str]]:
    """Return the rows and the two starting modes of a run that stalls in the given steps.

    The table is the rows that move, and for each cluster a larger number of rows that stay.
    `growing_first` says whether the growing cluster's mode is the first starting mode.
    """
    moving_rows = _draft_moving_rows(level_half_steps)
    majority = len(moving_rows) + 1  # so many rows outvote all the moving ones
    width = len(moving_rows[0])
    shrinking_mode = "s" * width
    growing_mode = "nn".ljust(width, "o")  # The first row to move begins with nn too.
    growing_rows = _draft_growing_cluster(growing_mode, voter_count=majority)

    # A seeding must find the modes in the same order. It begins with the commonest values, so the
    # first mode gets more copies than the second. The growing mode has `majority` + 1 copies.
    if growing_first:
        shrinking_rows = [shrinking_mode] * majority
        start_modes = [growing_mode, shrinking_mode]
    else:
        shrinking_rows = [shrinking_mode] * (2 * majority)
        start_modes = [shrinking_mode, growing_mode]
    return moving_rows + growing_rows + shrinking_rows, start_modes


def _draft_growing_cluster(mode: str, voter_count: int) -> list[str]:
    """Return voters for `n`, and just enough copies of `mode` to outvote them.

    So `o` beats `n` by one vote, and a row that joins the cluster with an `n` ties that vote.

    >>> for row in _draft_growing_cluster("nnoooooooooooooooooo", voter_count=2):
    ...     print(row)
    nnnnns........oooooo
    nnnnns........oooooo
    nnoooooooooooooooooo
    nnoooooooooooooooooo
    nnoooooooooooooooooo
    """
    # The six `o` keep a voter in this cluster. With the `s`, a seeding that begins at the other
    # mode, which is all `s`, finds `mode` farther away than a voter, and so picks `mode`.
    voter = "s........oooooo".rjust(len(mode), "n")
    return [voter] * voter_count + [mode] * (voter_count + 1)


def _draft_moving_rows(level_half_steps: range) -> list[str]:
    """Return the rows that change cluster: one row, or two equal ones, in each iteration.

    Iteration i assigns the rows in half step 2i, and updates the modes in half step 2i + 1. A half
    step lowers the cost, unless a tie decides it. For range(3, 5), the rows begin as follows:

        i   rows          the assignment      the update of the mode that the rows join
        0   nnnn......    they are nearer     two votes for `n` win: the mode is now nnnnoooooo
            nnnn......
        1   ..nnnn....    it is nearer        one vote only ties (step 3):           nnnnnnoooo
        2   ....n.nn..    they tie (step 4)   two votes win:                         nnnnnnnnoo
            ....n.nn..
    """
    half_step_count = level_half_steps.stop + _HALF_STEPS_AFTER_STALL
    iteration_count = half_step_count // 2
    rows = []
    for iteration in range(iteration_count):
        assignment_is_tie = 2 * iteration in level_half_steps
        update_is_tie = 2 * iteration + 1 in level_half_steps
        row = _draft_moving_row(iteration, iteration_count, moves_by_tie=assignment_is_tie)
        rows += [row] if update_is_tie else [row, row]
    return rows


def _draft_moving_row(iteration: int, iteration_count: int, *, moves_by_tie: bool) -> str:
    """Return the row that joins the growing cluster in `iteration`, of `iteration_count` in all.

    The growing mode gains two `n` in each iteration. This is the row for iteration 1 of 3:

                                       head      tail               cells that match the row
        the row                        ..nnnn..  oooosssss......
        the shrinking mode             ssssssss  sssssssssssssss    5
        growing mode in iteration 0    nnoooooo  ooooooooooooooo    4, so the row stays
        growing mode in iteration 1    nnnnoooo  ooooooooooooooo    6, so the row moves

    With `moves_by_tie` the head is ..n.nn.., so the row moves on a tie of 5 to 5.
    """
    earlier_columns = ".." * iteration
    newly_matching = "n." if moves_by_tie else "nn"
    votes_for_next_columns = "nn"  # These turn the mode's next two `o` once the row has joined.
    later_columns = ".." * (iteration_count - iteration - 1)
    head = earlier_columns + newly_matching + votes_for_next_columns + later_columns
    tail = "oooosssss......"
    return head + tail
