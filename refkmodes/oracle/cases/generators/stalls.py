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

    It stalls only in a program that breaks its ties by the rules `ties`. `init` is "given" for
    given starting modes, or names a seeding ("nfph", "bfph" or "cao"). The table is built so that
    a seeding picks those same modes. "bfph" is told the index of the first one.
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
    """Return the rows and the two starting modes of a stall. `growing_label` is 0 or 1.

        nnoooo ooooooooooooooo    the growing cluster's starting mode, in many copies
        nnnnnn s........oooooo    its other rows, one fewer, so that `o` leads `n` by one vote
        ssssss sssssssssssssss    the shrinking cluster's mode, in many copies
        ..nnnn oooosssss......    a moving row; its right part is nearer to `s` by one cell

    Only the left parts of the modes ever change.
    """
    left_parts = _draft_left_parts_of_moving_rows(level_half_steps)
    left_width = len(left_parts[0])
    moving_rows = [left_part + "oooosssss......" for left_part in left_parts]
    width = len(moving_rows[0])
    growing_mode = "nn".ljust(width, "o")
    row_with_all_n = "n" * left_width + "s........oooooo"
    shrinking_mode = "s" * width

    copies = len(moving_rows) + 1  # enough to outvote all the moving rows together
    rows = moving_rows + [row_with_all_n] * copies + [growing_mode] * (copies + 1)
    if growing_label == 0:
        return rows + [shrinking_mode] * copies, [growing_mode, shrinking_mode]
    # A seeding gives label 0 to the commoner mode, so the shrinking one needs more copies.
    return rows + [shrinking_mode] * (2 * copies), [shrinking_mode, growing_mode]


def _draft_left_parts_of_moving_rows(level_half_steps: range) -> list[str]:
    """Return the cells that decide when each row moves, so that ties decide `level_half_steps`.

    A row moves when its first two cells ("nn") match the growing mode, or by a tie if it has just
    one ("n."). Its next two cells then vote `n` into that mode, which attracts the next row. As `o`
    leads by one vote there, two copies of the row win that vote outright, and one wins by a tie.

    >>> _draft_left_parts_of_moving_rows(range(3, 5))  # doctest: +NORMALIZE_WHITESPACE
    ['nnnn......', 'nnnn......',
     '..nnnn....',
     '....n.nn..', '....n.nn..',
     '......nnnn', '......nnnn']

    These lines move in half steps 0, 2, 4 and 6. The single copy makes update 3 a tie, and the
    "n." makes assignment 4 a tie.
    """
    iteration_count = (level_half_steps.stop + _HALF_STEPS_AFTER_STALL) // 2
    width = 2 * iteration_count + 2
    left_parts = []
    for iteration in range(iteration_count):
        assignment_is_tie = 2 * iteration in level_half_steps
        update_is_tie = 2 * iteration + 1 in level_half_steps
        matching_cells = "n." if assignment_is_tie else "nn"
        cells = ".." * iteration + matching_cells + "nn"
        copies = 1 if update_is_tie else 2
        left_parts += [cells.ljust(width, ".")] * copies
    return left_parts
