"""The part of `explain` that shows the k-modes loop, one half step at a time.
`view` holds the run, and decides what is shown: everything, or if it is abridged, a few entries of
each list. In the output, X3 is a row (an object), C0 a cluster, Z0 its mode and P the cost. THM1,
THM2 and EQ1 name the paper's theorems and equation.

The half steps alternate. An assignment (the paper's Theorem 1) puts each row in the cluster of a
nearest mode, and an update (Theorem 2) gives each mode its cluster's most frequent values.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import partial

from refkmodes.cli.present.profiles import build_profiles
from refkmodes.cli.present.terminal import format_table, wrap_indented_list, wrap_list
from refkmodes.cli.present.walkthrough.view import ABRIDGED_LENGTH, RunView, format_tie
from refkmodes.errors import pluralize
from refkmodes.paper.alternation import Assignment, Update
from refkmodes.paper.dissimilarity import distance

_OPENING_STEP_COUNT = 3  # an abridged view shows the first assignment and one whole iteration
_MAX_LISTED_COSTS = 40  # a few lines


def explain_loop(view: RunView, steps: Sequence[Assignment | Update]) -> Iterator[str]:
    """Yield the lines for each half step of the loop, and then say why it ended.

    An abridged view shows the opening steps and the last one, and only the costs of those between.
    """
    middle_steps = steps[_OPENING_STEP_COUNT:-1]
    if view.is_abridged and middle_steps:
        for step_index in range(_OPENING_STEP_COUNT):
            yield from _explain_step(view, steps, step_index)
        costs = [str(step.cost) for step in middle_steps]
        if len(costs) > _MAX_LISTED_COSTS:
            costs = view.abridge(costs)
        heading = f"LOOP  {pluralize(len(middle_steps), 'more half step')}, with P ="
        yield ""
        yield from wrap_list(heading, costs)
        yield from _explain_step(view, steps, step_index=len(steps) - 1)
    else:
        for step_index in range(len(steps)):
            yield from _explain_step(view, steps, step_index)
    yield from _mention_values_of_one_row(view)

    result = view.clustering.result
    reason = (
        "The assignment equals the one before" if result.converged else "--max-iter ended the loop"
    )
    yield ""
    yield f"STOP  {reason}: {pluralize(result.iterations, 'iteration')}, cost {result.cost}"


def _mention_values_of_one_row(view: RunView) -> Iterator[str]:
    """Yield a note on the final modes' values that only one row of a larger cluster holds."""
    places = []
    for label, profile in enumerate(build_profiles(view.clustering)):
        for mode_value in profile.mode:
            if mode_value.is_held_by_one_row:
                places.append(f"{view.format_name(mode_value.column_index)} in Z{label}")
    if places:
        heading = "  Not typical, as only one member has the value:"
        yield from wrap_list(heading, view.abridge(places))


def _explain_step(
    view: RunView, steps: Sequence[Assignment | Update], step_index: int
) -> Iterator[str]:
    """Yield the lines for the half step `steps[step_index]`, and the cost after it.

    The steps alternate between assigning the rows and updating the modes, and start with an
    assignment. The paper's Equation 1 calls the cost P(U, Z).
    """
    step = steps[step_index]
    yield ""
    if isinstance(step, Update):
        yield from _explain_update(view, step, previous_step=steps[step_index - 1])
    elif step_index == 0:
        yield from _explain_assignment(view, step, old_labels=None)
    else:
        yield from _explain_assignment(view, step, old_labels=steps[step_index - 1].labels)
    yield f"  EQ1: P(U, Z) = {step.cost}"


def _explain_assignment(
    view: RunView, step: Assignment, old_labels: Sequence[int] | None
) -> Iterator[str]:
    """Yield the lines for an assignment: the rows' distances, any ties, and the clusters' sizes.

    `old_labels` are the rows' clusters before this assignment, or None if it is the first.
    """
    heading = "THM1  Assign each object to a nearest mode"
    # The first modes are the seed rows, unless --swaps has replaced one with another row.
    if old_labels is None and view.clustering.kept_swap_count == 0:
        heading += " (the seeds)"
    yield heading

    moved_from = {} if old_labels is None else _find_moved_rows(old_labels, step.labels)
    shown_row_indexes = view.shown_row_indexes
    if view.is_abridged and moved_from:  # Only a few rows fit, so prefer those that moved.
        shown_row_indexes = view.take_shown(list(moved_from))
    yield from _format_distances(view, step, shown_row_indexes, moved_from)
    yield from _explain_cluster_ties(view, step)

    sizes = Counter(step.labels)
    size_texts = view.abridge([f"|C{label}| = {sizes[label]}" for label in range(len(step.modes))])
    if old_labels is None:
        yield from wrap_indented_list(size_texts)
    else:
        yield from wrap_list(f"  {pluralize(len(moved_from), 'object')} moved:", size_texts)


def _find_moved_rows(old_labels: Sequence[int], new_labels: Sequence[int]) -> dict[int, int]:
    """Return {row index: the cluster that it left} for each row that changed cluster."""
    return {index: label for index, label in enumerate(old_labels) if label != new_labels[index]}


def _format_distances(
    view: RunView, step: Assignment, row_indexes: Sequence[int], moved_from: Mapping[int, int]
) -> list[str]:
    """Return a table of the given rows' distances to the modes, and where `step` puts each row.

            d(X,Z0)  d(X,Z1)   goes to
        X0        1        3        C0
        X1        2        0  C0 -> C1

    `moved_from` maps the index of each row that changed cluster to the cluster that it left.
    """
    # Even an abridged table has a column for every cluster that one of its rows joins or leaves.
    joined_labels = [step.labels[index] for index in row_indexes]
    left_labels = [moved_from[index] for index in row_indexes if index in moved_from]
    labels = sorted({*view.shown_labels, *joined_labels, *left_labels})

    distance_headers = [f"d(X,Z{label})" for label in labels]
    table_rows: list[list[object]] = [["", *distance_headers, "goes to"]]
    for row_index in row_indexes:
        distances = [distance(view.rows[row_index], step.modes[label]) for label in labels]
        destination = f"C{step.labels[row_index]}"
        if row_index in moved_from:
            destination = f"C{moved_from[row_index]} -> {destination}"
        table_rows.append([view.name_row(row_index), *distances, destination])
    return format_table(table_rows, indent="  ")


def _explain_cluster_ties(view: RunView, step: Assignment) -> Iterator[str]:
    """Yield a line for each row with several nearest modes, which says how the tie was broken.

    `step.tied` maps the index of each such row to the labels of those modes.
    """
    for row_index in view.take_shown(list(step.tied)):
        yield from format_tie(
            f"TIE-CLUSTER for {view.name_row(row_index)}",
            candidates=view.abridge([f"Z{label}" for label in step.tied[row_index]]),
            rule=view.clustering.settings.ties.cluster,
            chosen=f"C{step.labels[row_index]}",
        )
    yield from _mention_hidden_ties(view, tie_count=len(step.tied))


def _explain_update(
    view: RunView, step: Update, previous_step: Assignment | Update
) -> Iterator[str]:
    """Yield the updated modes Z0, Z1 and so on, any ties, and any clusters that are empty.

    Values that changed since `previous_step` are marked.
    """
    changed_value_counts = map(distance, step.modes, previous_step.modes)  # one for each mode
    changes = pluralize(sum(changed_value_counts), "change")
    yield f"THM2  Give each mode a most frequent value: {changes}, marked *"
    modes = {f"Z{label}": step.modes[label] for label in view.shown_labels}
    old_modes = {f"Z{label}": previous_step.modes[label] for label in view.shown_labels}
    yield from view.format_rows(modes, earlier_rows_by_name=old_modes)
    yield from _explain_value_ties(view, step)

    used_labels = set(step.labels)
    empty_clusters = [f"C{label}" for label in range(len(step.modes)) if label not in used_labels]
    if empty_clusters:
        yield from wrap_list("  EMPTY: no members, so the mode stays:", empty_clusters)


def _explain_value_ties(view: RunView, step: Update) -> Iterator[str]:
    """Yield a line for each cluster and column with several most frequent values.

    `step.tied` maps each such pair of a label and a column index to those values.
    """
    for label, column_index in view.take_shown(list(step.tied)):
        format_value = partial(view.format_value, column_index)
        yield from format_tie(
            f"TIE-VALUE for Z{label}, {view.format_name(column_index)}",
            candidates=view.abridge(step.tied[label, column_index], format_value),
            rule=view.clustering.settings.ties.value,
            chosen=format_value(step.modes[label][column_index]),
        )
    yield from _mention_hidden_ties(view, tie_count=len(step.tied))


def _mention_hidden_ties(view: RunView, tie_count: int) -> Iterator[str]:
    if view.is_abridged and tie_count > ABRIDGED_LENGTH:
        yield f"  and {pluralize(tie_count - ABRIDGED_LENGTH, 'more tie')} of this kind"
