"""Generate k-modes test runs that stall: the cost stays level for a while, and then falls again.
Half steps count from 0: even ones assign the rows, and odd ones update the modes. Those in
`level_half_steps` are decided by a tie, so they leave the cost unchanged. Rows move one after
another from a shrinking cluster, whose mode is all `s`, to a growing cluster, whose mode changes
from `o` (old) to `n` (new). Rows are drafted as text, with a dot for a value that no other row has.

These expose code that stops when the cost does not fall, in place of when no row moves. Where the
stall ends, the next half step would lower the cost. A result from there breaks THM1 (every row is
in a nearest cluster) or THM2 (every mode holds most frequent values), whatever the tie rules.

The tail, which is the last 15 columns, makes any row of the growing cluster and any other row a
start that leads to the same moves. So a program with a seeding of its own, even a random one, meets
the stall in many tables.
"""

from refkmodes.oracle.cases.coded_request import CodedRequest
from refkmodes.oracle.cases.sampler import Sampler
from refkmodes.paper.ties import Ties

# The cost goes on falling for long enough that a last update or assignment cannot finish the run.
_HALF_STEPS_AFTER_STALL = 4


def generate_stall(rng: Sampler, level_half_steps: range, ties: Ties, init: str) -> CodedRequest:
    """Build a run of two clusters, whose cost stays level in half steps such as range(3, 5).

    Args:
        ties: Which of two equally near clusters, and of two equally frequent values, wins. The run
            stalls only in a program that has these rules.
        init: "given" to send the starting modes, or a seeding: "nfph", "bfph" or "cao". The table
            has so many copies of both modes that a seeding picks them.
    """
    # The growing cluster and `n` must win their ties, so that the run goes on through the stall.
    growing_label = 1 if ties.cluster == "highest" else 0
    codes = {"o": 1, "n": 2 if ties.value == "greatest" else 0, "s": 3}
    text_rows, text_modes = _draft_table(level_half_steps, growing_label)

    rows = []
    for unique_code, text in enumerate(rng.shuffled(text_rows), start=max(codes.values()) + 1):
        rows.append([unique_code if letter == "." else codes[letter] for letter in text])
    start_modes = [[codes[letter] for letter in text] for text in text_modes]

    if init == "given":
        request = CodedRequest.from_modes(rows, start_modes)
    else:
        first_seed = rows.index(start_modes[0]) if init == "bfph" else None
        request = CodedRequest(rows, k=2, init=init, first=first_seed)
    column_order = rng.shuffled(range(request.column_count))
    return request.with_each_row(lambda row: [row[index] for index in column_order])


def _draft_table(level_half_steps: range, growing_label: int) -> tuple[list[str], list[str]]:
    """Return the rows and the two starting modes, with the growing one at index `growing_label`.

        head      tail               how many
        ..nnnn..  oooosssss......    c − 1      the rows that move, with `n` in different columns
        nnnnnnnn  s........oooooo    c          voters for `n`, kept in the growing cluster by `o`
        nnoooooo  ooooooooooooooo    c + 1      the growing mode
        ssssssss  sssssssssssssss    c or 2c    the shrinking mode

    Here c is `copies`. Where the growing mode's head has `o`, that leads `n` by c + 1 votes to c,
    until rows with an `n` join. The table may also be run from a seeding, which gives label 0 to
    the row with the commonest values. So the mode that is to get label 0 has the most copies.
    """
    moving_rows = _draft_moving_rows(level_half_steps)
    copies = len(moving_rows) + 1  # enough to outvote all the moving rows together
    width = len(moving_rows[0])
    voter = "s........oooooo".rjust(width, "n")
    growing_mode = "nn".ljust(width, "o")
    shrinking_mode = "s" * width

    rows = moving_rows + [voter] * copies + [growing_mode] * (copies + 1)
    if growing_label == 0:
        return rows + [shrinking_mode] * copies, [growing_mode, shrinking_mode]
    return rows + [shrinking_mode] * (2 * copies), [shrinking_mode, growing_mode]


def _draft_moving_rows(level_half_steps: range) -> list[str]:
    """Return the rows that change cluster, one or two in each iteration until after the stall.

    A row brings an `n` to the two columns of the growing mode that are to change next. The rows
    that never move give `o` a lead of one vote there, say 6 to 5. So the update is:

        6 to 7    after two copies of the row join: `n` wins, and the cost falls
        6 to 6    after one copy joins: `n` wins only by the tie rule, and the cost stays level
    """
    iteration_count = (level_half_steps.stop + _HALF_STEPS_AFTER_STALL) // 2
    rows = []
    for iteration in range(iteration_count):
        assignment_is_tie = 2 * iteration in level_half_steps
        update_is_tie = 2 * iteration + 1 in level_half_steps
        row = _draft_moving_row(iteration, iteration_count, moves_by_tie=assignment_is_tie)
        rows += [row] if update_is_tie else [row, row]
    return rows


def _draft_moving_row(iteration: int, iteration_count: int, *, moves_by_tie: bool) -> str:
    """Return the row that joins the growing cluster in `iteration`. For iteration 1 of 0, 1 and 2:

        head       tail               matches with the row
        ..nnnn..   oooosssss......             the row
        ssssssss   sssssssssssssss    0 + 5    the shrinking mode
        nnoooooo   ooooooooooooooo    0 + 4    the growing mode in iteration 0: the row stays
        nnnnoooo   ooooooooooooooo    2 + 4    the growing mode in iteration 1: the row moves

    With `moves_by_tie` the head is ..n.nn.., so the row moves on a tie of 1 + 4 with 5. Once it has
    moved, it votes its last two `n` into the mode, where the next row has its first two.
    """
    pair_that_moves_this_row = "n." if moves_by_tie else "nn"
    pair_that_moves_next_row = "nn"
    head = ".." * iteration + pair_that_moves_this_row + pair_that_moves_next_row
    head_width = 2 * (iteration_count + 1)
    tail = "oooosssss......"  # One more `s` than `o` holds the row back. The dots match nothing.
    return head.ljust(head_width, ".") + tail
