"""Generate k-modes test runs that stall: the cost stays level for a while, and then falls again.
A run's half steps count from 0: even ones assign the rows, and odd ones update the modes. Rows move
one after another from a shrinking cluster, whose mode is all `s`, to a growing cluster, whose mode
changes from `o` (old) to `n` (new), two columns at a time. A half step that is decided by a tie
leaves the cost level. Rows are drafted as text, with a letter for each cell, or a dot for a value
that no other row holds.

These expose code that stops when the cost does not fall, in place of when no row moves. Where the
stall ends, the next half step would lower the cost. A result from there breaks THM1 (every row is
in a nearest cluster) or THM2 (every mode holds most frequent values), whatever the tie rules.

The last 15 columns make any row of the growing cluster and any other row a start that leads to the
same moves. So a program with a seeding of its own, even a random one, meets the stall in many
tables.
"""

from refkmodes.oracle.cases.coded_request import CodedRequest, Row
from refkmodes.oracle.cases.sampler import Sampler
from refkmodes.paper.ties import Ties

# The cost goes on falling for long enough that a last update or assignment cannot finish the run.
_HALF_STEPS_AFTER_STALL = 4


def generate_stall(rng: Sampler, level_half_steps: range, ties: Ties, init: str) -> CodedRequest:
    """Build a run of two clusters, whose cost stays level in `level_half_steps`.

    Args:
        level_half_steps: The half steps that ties decide, such as range(3, 5).
        ties: Which of two equally near clusters, and of two equally frequent values, wins. The run
            stalls only in a program that has these rules.
        init: "given" to send the starting modes, or a seeding ("nfph", "bfph" or "cao"), which
            picks those same modes from the rows. "bfph" is told the index of the first one.
    """
    rows, start_modes = _build_table(rng, level_half_steps, ties)
    if init == "given":
        request = CodedRequest.from_modes(rows, start_modes)
    else:
        first = rows.index(start_modes[0]) if init == "bfph" else None
        request = CodedRequest(rows, k=2, init=init, first=first)
    column_order = rng.shuffled(range(request.column_count))
    return request.with_each_row(lambda row: [row[index] for index in column_order])


def _build_table(rng: Sampler, level_half_steps: range, ties: Ties) -> tuple[list[Row], list[Row]]:
    """Return the shuffled rows and the two starting modes of a stall, as integer codes.

    The rules `ties` say which label and which code win a tie. The growing cluster gets the winning
    label, and `n` a code that wins against `o`, so that the run goes on through each tie.
    """
    growing_label = 1 if ties.cluster == "highest" else 0
    codes = {"o": 1, "n": 2 if ties.value == "greatest" else 0, "s": 3}
    text_rows, text_modes = _draft_table(level_half_steps, growing_label)

    rows = []
    for unique_code, text in enumerate(rng.shuffled(text_rows), start=max(codes.values()) + 1):
        rows.append([unique_code if letter == "." else codes[letter] for letter in text])
    start_modes = [[codes[letter] for letter in text] for text in text_modes]
    return rows, start_modes


def _draft_table(level_half_steps: range, growing_label: int) -> tuple[list[str], list[str]]:
    """Return the rows and the two starting modes of a run that stalls in `level_half_steps`.

    Besides the rows that move, each cluster has rows that stay in it. `growing_label`, 0 or 1, is
    the index of the growing cluster's mode among the two.
    """
    moving_rows = _draft_moving_rows(level_half_steps)
    width = len(moving_rows[0])
    growing_mode = "nn".ljust(width, "o")  # Its first two columns have changed already.
    shrinking_mode = "s" * width
    start_modes = [shrinking_mode]
    start_modes.insert(growing_label, growing_mode)

    copies = len(moving_rows) + 1  # enough to outvote all the moving rows together
    growing_rows = _draft_rows_of_growing_cluster(growing_mode, copies)
    # These hold `copies` + 1 rows that equal the growing mode. A seeding gives label 0 to the row
    # with the commonest values, so the shrinking mode gets fewer rows than that, or far more.
    shrinking_row_count = copies if growing_label == 0 else 2 * copies
    shrinking_rows = [shrinking_mode] * shrinking_row_count
    return moving_rows + growing_rows + shrinking_rows, start_modes


def _draft_rows_of_growing_cluster(start_mode: str, copies: int) -> list[str]:
    """Return the rows that never leave the growing cluster, whose starting mode is `start_mode`.

        left     right
        nnoooo   ooooooooooooooo    `copies` + 1 rows that equal `start_mode`
        nnnnnn   s........oooooo    `copies` rows that vote for `n` on the left

    In the left columns that have yet to change, `o` thus leads `n` by one vote. One row that joins
    with an `n` there ties the vote, and two such rows win it. The right part keeps the second kind
    of row in this cluster: it matches the growing mode in 6 cells, and the shrinking mode in 1.
    """
    right_part = "s........oooooo"
    left_part = "n" * (len(start_mode) - len(right_part))
    return [left_part + right_part] * copies + [start_mode] * (copies + 1)


def _draft_moving_rows(level_half_steps: range) -> list[str]:
    """Return the rows that change cluster, one or two in each iteration until after the stall.

    In the columns that are to change next, `o` leads `n` by one vote. So if two copies of a row
    join, `n` wins the update outright. If the update is in `level_half_steps`, just one copy joins,
    and makes it a tie.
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
    """Return a row that joins the growing cluster in this iteration (from 0) of `iteration_count`.

    >>> _draft_moving_row(1, iteration_count=3, moves_by_tie=False)
    '..nnnn..oooosssss......'

        ..nnnn.. oooosssss......    that row, with a gap after its left part
        ssssssss sssssssssssssss    the shrinking mode: 5 matches
        nnoooooo ooooooooooooooo    the growing mode in iteration 0: 4 matches, so the row stays
        nnnnoooo ooooooooooooooo    the growing mode in iteration 1: 6 matches, so the row moves

    With `moves_by_tie`, the row lacks its second `n`. Those 6 matches are then 5, which is a tie.
    """
    earlier_pairs = ".." * iteration
    pair_that_moves_the_row = "n." if moves_by_tie else "nn"
    pair_that_changes_the_mode = "nn"  # It attracts the next iteration's row.
    later_pairs = ".." * (iteration_count - 1 - iteration)
    left_part = earlier_pairs + pair_that_moves_the_row + pair_that_changes_the_mode + later_pairs
    return left_part + "oooosssss......"
