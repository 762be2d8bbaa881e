"""Put together the output of `explain`: the data, the seeding, the loop and the accuracy.

A `view` holds the run. If it is abridged, only a few entries of each list are shown.
"""

from collections.abc import Iterator, Sequence
from typing import cast

from refkmodes.cli.present.summary import describe_table_size
from refkmodes.cli.present.terminal import wrap_indented_list, wrap_list
from refkmodes.cli.present.walkthrough.loop import explain_loop
from refkmodes.cli.present.walkthrough.seeding import explain_radius, explain_seeding
from refkmodes.cli.present.walkthrough.view import RunView
from refkmodes.cli.runs import Clustering
from refkmodes.paper.accuracy import class_counts
from refkmodes.result import Trace


def format_walkthrough(clustering: Clustering, radius: int) -> Iterator[str]:
    """Yield the lines that explain a run, which must have been made with a trace.

    `radius` is the greatest distance from a row to its nearest seed row.
    """
    view = RunView(clustering)
    trace = cast(Trace, clustering.result.trace)
    yield from _explain_data(view)
    yield from explain_seeding(view, trace.picks)
    yield from explain_radius(view, trace.picks, radius)
    if clustering.settings.swaps > 0:
        yield from _explain_swaps(view)
    yield from explain_loop(view, trace.steps)
    if clustering.table.classes is not None:
        yield from _explain_accuracy(view, clustering.table.classes)


def _explain_data(view: RunView) -> Iterator[str]:
    """Yield the size of the table D, any remarks on how to read it, and its rows X0, X1, ..."""
    table = view.clustering.table
    size = describe_table_size(table)
    yield f"D has {size}; k = {view.clustering.k}. Indexes count from 0."
    if view.is_abridged:
        yield "Abridged: each list and table shows only a few of its entries."
    if table.row_count < table.sheet.row_count:  # The sheet has all the rows of the file.
        yield "Xi is row i of the file, so the rows that --max-blank left out leave gaps."
    if table.preparation.bins:  # --bins has replaced numbers by ranges, such as "under 35".
        yield "A range is a value like any other, so a tie compares its name as text."
    yield from view.format_rows(
        {view.name_row(row_index): view.rows[row_index] for row_index in view.shown_row_indexes}
    )


def _explain_swaps(view: RunView) -> Iterator[str]:
    """Yield the lines on --swaps: the cost P before the swaps, and after each that lowered it.

    A swap replaces a random mode by a random row and runs the loop again. It is kept only if the
    cost falls. The walkthrough then shows the loop of the last swap that was kept.
    """
    costs = view.clustering.result.swap_costs  # such as [40, 37, 36], after two swaps were kept
    cost_texts = view.abridge(costs)  # For a large run, only the first few are shown.
    yield ""
    yield "SWAPS  Put a drawn row in place of a drawn mode, and run the loop again"
    yield from wrap_list("  P after the seeds' loop, and each swap that lowered it:", cost_texts)
    if view.clustering.kept_swap_count > 0:
        yield "  The loop below is that of the last of these swaps."


def _explain_accuracy(view: RunView, classes: Sequence[str]) -> Iterator[str]:
    """Yield the paper's accuracy r: the share of rows that have their cluster's commonest class.

    `classes` has each row's known class. The paper's a0, a1, ... count those rows in each cluster.
    """
    counts_by_label = class_counts(view.clustering.result.labels, classes)
    labels = range(view.clustering.k)
    commonest_counts = [max(counts_by_label[label].values(), default=0) for label in labels]
    terms = [f"a{label} = {count}" for label, count in enumerate(commonest_counts)]
    correct_count = sum(commonest_counts)
    yield ""
    yield "ACCURACY  Count the commonest class of each cluster"
    yield from wrap_indented_list(view.abridge(terms))
    yield f"  r = {correct_count} / {len(classes)} = {correct_count / len(classes):.2%}"
