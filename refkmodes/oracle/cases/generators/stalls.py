"""Generate k-modes test runs that stall: the cost stays level for a while, and then falls again.
Half steps count from 0: even ones assign the rows, and odd ones update the modes. A tie decides
those in `level_half_steps`, so they leave the cost unchanged. Rows move one after another from a
shrinking cluster to a growing one. They are drafted as text, in which a dot matches no other row.
The shrinking mode is all `s`. The growing mode turns from `o` (old) to `n` (new), two columns in
each iteration, but only in the first columns, the head. The other columns are the tail.

These expose code that stops when the cost does not fall, in place of when no row moves. Where the
stall ends, the next half step would lower the cost. A result from there breaks THM1 (every row is
in a nearest cluster) or THM2 (every mode holds most frequent values), whatever the tie rules.

The tail, which is the last 15 columns, makes any row of the growing cluster and any other row a
start that leads to the same moves. So a program with a seeding of its own, even a random one, meets
the stall in many tables. These are the four kinds of row, in a run of three iterations:

    head      tail
    ..nnnn..  oooosssss......    a row that moves, here in iteration 1
    nnnnnnnn  s........oooooo    a voter for `n`, which stays in the growing cluster
    nnoooooo  ooooooooooooooo    the growing mode at the start
    ssssssss  sssssssssssssss    the shrinking mode
"""

from refkmodes.oracle.cases.coded_request import CodedRequest, Row
from refkmodes.oracle.cases.sampler import Sampler
from refkmodes.paper.ties import Ties

# The cost goes on falling for long enough that a last update or assignment cannot finish the run.
_HALF_STEPS_AFTER_STALL = 4


def generate_stall(rng: Sampler, level_half_steps: range, ties: Ties, init: str) -> CodedRequest:
    """Build a run of two clusters, whose cost stays level in the given half steps.

    In those half steps a row moves, or a mode changes, only by winning a tie. That gains nothing,
    but the run goes on. tests/oracle/cases/generators/test_stalls.py checks the costs.

    Args:
        level_half_steps: For example, range(3, 5) is the second update and the third assignment.
        ties: The rules that break ties. The run stalls only in a program that has these rules.
        init: "given" to send the starting modes, or a seeding: "nfph", "bfph" or "cao". A seeding
            picks the same modes in the same order, since the first has the commonest values.
    """
    # The growing cluster must win a tie between clusters, so that rows move during the stall.
    growing_label = 1 if ties.cluster == "highest" else 0
    text_rows, text_modes = _draft_table(level_half_steps, growing_label)
    rows = _encode_rows(rng.shuffled(text_rows), ties)  # with codes that let `n` win a tied vote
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
    """Return the rows as integer codes, which are chosen so that `n` wins a tied vote against `o`.

    `ties.value` says whether the "greatest" or the "least" code wins such a vote. The dots of each
    row get a code that no other row has.
    """
    codes = {"o": 1, "n": 2 if ties.value == "greatest" else 0, "s": 3}
    rows = []
    for unique_code, text in enumerate(text_rows, start=max(codes.values()) + 1):
        rows.append([unique_code if letter == "." else codes[letter] for letter in text])
    return rows


def _draft_table(level_half_steps: range, growing_label: int) -> tuple[list[str], list[str]]:
    """Return the rows and the two starting modes, with the growing one at index `growing_label`.

    The moving rows cause the stall. This adds the rows that never move. With 7 moving rows:

        head        tail               copies
        nnnnnnnnnn  s........oooooo    8          a voter for `n`, in the growing cluster
        nnoooooooo  ooooooooooooooo    9          the growing mode, so each `o` leads by one vote
        ssssssssss  sssssssssssssss    8 or 16    the shrinking mode
    """
    moving_rows = _draft_moving_rows(level_half_steps)
    width = len(moving_rows[0])
    shrinking_mode = "s" * width
    growing_mode = "nn".ljust(width, "o")  # These two `n` attract the first of the moving rows.
    voter_tail = "s........oooooo"  # It is nearer to the growing mode, and matches no moving row.
    voter = voter_tail.rjust(width, "n")

    copies = len(moving_rows) + 1  # enough to outvote all the moving rows together
    rows = moving_rows + [voter] * copies + [growing_mode] * (copies + 1)
    # A seeding gives label 0 to the row with the commonest values. So the shrinking mode gets
    # fewer copies than the growing one (8 to 9 above), or far more (16 to 9) if it is to be first.
    if growing_label == 0:
        return rows + [shrinking_mode] * copies, [growing_mode, shrinking_mode]
    return rows + [shrinking_mode] * (2 * copies), [shrinking_mode, growing_mode]


def _draft_moving_rows(level_half_steps: range) -> list[str]:
    """Return the rows that change cluster, one or two in each iteration until after the stall.

    A row moves once the growing mode has the row's first two `n`. Its last two `n` are then votes
    in columns where `o` leads by one. Two copies of the row win those votes, which lowers the cost.
    One copy only ties them, so the mode changes but the cost does not. For range(3, 4):

        head          copies
        nnnn......    2         moves in half step 0, and wins the votes in half step 1
        ..nnnn....    1         moves in half step 2, and ties the votes in half step 3
        ....nnnn..    2         moves in half step 4, and wins the votes in half step 5

    Further rows follow, so that the cost falls for a few more half steps.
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
    """Return the row that joins the growing cluster in `iteration`, of `iteration_count` in all.

    The row's tail matches the shrinking mode in 5 cells, and the growing mode in only 4. So the row
    stays until the growing mode's head gains the row's first two `n`, and then moves by 6 matches
    to 5. With `moves_by_tie` only one of those two is an `n`, so the row moves on a tie of 5 to 5.

    This row has the head `..nnnn..`, and then the tail:

    >>> _draft_moving_row(iteration=1, iteration_count=3, moves_by_tie=False)
    '..nnnn..oooosssss......'
    """
    # The growing mode's head begins with nn in iteration 0, with nnnn in iteration 1, and so on.
    earlier_columns = ".." * iteration
    newly_matching = "n." if moves_by_tie else "nn"
    votes_for_next_columns = "nn"  # These turn the mode's next two `o` once the row has joined.
    head = earlier_columns + newly_matching + votes_for_next_columns
    head_width = 2 * (iteration_count + 1)
    tail = "oooosssss......"  # Only rows that never move use the last six columns.
    return head.ljust(head_width, ".") + tail
