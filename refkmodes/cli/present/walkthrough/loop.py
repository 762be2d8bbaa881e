"""The part of `explain` that shows the k-modes loop, one half step at a time.

The half steps alternate. An assignment (THM1, the paper's Theorem 1) puts each row in the cluster
of a nearest mode, and an update (THM2) gives each mode its cluster's most frequent values.

In the output, X3 is a row (an object), C0 a cluster, Z0 its mode and P the cost. A `view` holds the
run. If it is abridged, only a few entries of each list are shown.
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

_ASSIGNMENT_HEADING = "THM1  Assign each object to a nearest mode"
_OPENING_STEP_COUNT = 3  # an abridged view shows the first assignment and one whole iteration
_MAX_LISTED_COSTS = 40  # a few lines


def explain_loop(view: RunView, steps: Sequence[Assignment | Update]) -> Iterator[str]:
    """Yield the loop's half steps, any note on untypical values in the modes, and why it ended."""
    yield from _explain_steps(view, steps)
    yield from _mention_untypical_mode_values(view)

    result = view.clustering.result
    reason = (
        "The assignment equals the one before" if result.converged else "--max-iter ended the loop"
    )
    yield ""
    yield f"STOP  {reason}: {pluralize(result.iterations, 'iteration')}, cost {result.cost}"


def _explain_steps(view: RunView, steps: Sequence[Assignment | Update]) -> Iterator[str]:
    """Yield the lines for each half step of the loop.

    An abridged view shows the opening steps and the last one. For those between, it gives only the
    cost P, as in "LOOP  3 more half steps, with P = 52, 50, 49".
    """
    middle_steps = steps[_OPENING_STEP_COUNT:-1]
    if not view.is_abridged or not middle_steps:
        for step_index in range(len(steps)):
            yield from _explain_step(view, steps, step_index)
        return

    for step_index in range(_OPENING_STEP_COUNT):
        yield from _explain_step(view, steps, step_index)
    costs = [str(step.cost) for step in middle_steps]
    listed_costs = costs if len(costs) <= _MAX_LISTED_COSTS else view.abridge(costs)
    heading = f"LOOP  {pluralize(len(middle_steps), 'more half step')}, with P ="
    yield ""
    yield from wrap_list(heading, listed_costs)
    yield from _explain_step(view, steps, step_index=len(steps) - 1)


def _mention_untypical_mode_values(view: RunView) -> Iterator[str]:
    """Yield a note on the final modes' values that just one of a cluster's several rows holds.

    An example is "Not typical, as only one member has the value: day in Z1".
    """
    places = []
    for label, profile in enumerate(build_profiles(view.clustering)):
        for mode_value in profile.mode:
            if mode_value.is_held_by_one_row:
                places.append(f"{view.format_column_name(mode_value.column_index)} in Z{label}")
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
        yield from _explain_first_assignment(view, step)
    else:
        yield from _explain_later_assignment(view, step, old_labels=steps[step_index - 1].labels)
    yield f"  EQ1: P(U, Z) = {step.cost}"


def _explain_first_assignment(view: RunView, step: Assignment) -> Iterator[str]:
    """Yield the rows' distances to the starting modes, any ties, and the clusters' sizes."""
    starts_from_seeds = view.clustering.kept_swap_count == 0  # a kept swap has replaced a mode
    yield f"{_ASSIGNMENT_HEADING} (the seeds)" if starts_from_seeds else _ASSIGNMENT_HEADING
    yield from _format_distances(view, step, view.shown_row_indexes, old_label_by_moved_row={})
    yield from _explain_cluster_ties(view, step)
    yield from wrap_indented_list(_describe_sizes(view, step))


def _explain_later_assignment(
    view: RunView, step: Assignment, old_labels: Sequence[int]
) -> Iterator[str]:
    """Yield the rows' distances to the updated modes, any ties, and how many rows moved.

    `old_labels` has each row's cluster before this step. The last line also gives the clusters'
    new sizes, as in "1 object moved: |C0| = 4, |C1| = 2".
    """
    old_label_by_moved_row = {
        row_index: old_label
        for row_index, old_label in enumerate(old_labels)
        if old_label != step.labels[row_index]
    }
    moved_indexes = list(old_label_by_moved_row)
    if view.is_abridged and moved_indexes:  # Only a few rows fit, so show some that moved.
        row_indexes = view.first_few_if_abridged(moved_indexes)
    else:
        row_indexes = view.shown_row_indexes

    yield _ASSIGNMENT_HEADING
    yield from _format_distances(view, step, row_indexes, old_label_by_moved_row)
    yield from _explain_cluster_ties(view, step)
    moved_objects = pluralize(len(moved_indexes), "object")
    yield from wrap_list(f"  {moved_objects} moved:", _describe_sizes(view, step))


def _describe_sizes(view: RunView, step: Assignment) -> list[str]:
    """Return the clusters' sizes after an assignment, such as ["|C0| = 4", "|C1| = 2"]."""
    sizes = Counter(step.labels)
    return view.abridge([f"|C{label}| = {sizes[label]}" for label in range(len(step.modes))])


def _format_distances(
    view: RunView,
    step: Assignment,
    row_indexes: Sequence[int],
    old_label_by_moved_row: Mapping[int, int],
) -> list[str]:
    """Return a table of the given rows' distances to the modes, and where `step` puts each row.

            d(X,Z0)  d(X,Z1)   goes to
        X0        1        3        C0
        X1        2        0  C0 -> C1

    Here row 1 has left cluster 0, so `old_label_by_moved_row` is {1: 0}.
    """
    # Even an abridged table has a column for every cluster that one of its rows joins or leaves.
    joined_labels = [step.labels[index] for index in row_indexes]
    left_labels = [
        old_label_by_moved_row[index] for index in row_indexes if index in old_label_by_moved_row
    ]
    labels = sorted({*view.shown_labels, *joined_labels, *left_labels})

    distance_headers = [f"d(X,Z{label})" for label in labels]
    table_rows: list[list[object]] = [["", *distance_headers, "goes to"]]
    for row_index in row_indexes:
        distances = [distance(view.rows[row_index], step.modes[label]) for label in labels]
        destination = f"C{step.labels[row_index]}"
        if row_index in old_label_by_moved_row:
            destination = f"C{old_label_by_moved_row[row_index]} -> {destination}"
        table_rows.append([view.name_row(row_index), *distances, destination])
    return format_table(table_rows, indent="  ")


def _explain_cluster_ties(view: RunView, step: Assignment) -> Iterator[str]:
    """Yield a line for each row with several nearest modes, which says how the tie was broken.

    `step.tied` maps the index of each such row to the labels of those modes. {3: [0, 1]} may give:

        TIE-CLUSTER for X3: Z0, Z1; 'lowest' takes C0

    As in the paper, X3 is a row, and Z0 is the mode of cluster C0. An abridged view shows the first
    few ties, and counts the others.
    """
    for row_index in view.first_few_if_abridged(list(step.tied)):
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
    """Yield the lines on one update: the new modes, any ties, and any clusters that are empty.

    As in the paper, Z0 is the mode of cluster C0, and THM2 is the theorem behind the update. `view`
    formats the modes, and puts a star on each value that has changed since `previous_step`.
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

    `step.tied` maps (label, column index) to those values. {(1, 2): ["Mon", "Sun"]} may give:

        TIE-VALUE for Z1, day: Mon, Sun; 'greatest' takes Sun

    An abridged view shows the first few ties, and counts the others.
    """
    for label, column_index in view.first_few_if_abridged(list(step.tied)):
        format_value = partial(view.format_value, column_index)
        yield from format_tie(
            f"TIE-VALUE for Z{label}, {view.format_column_name(column_index)}",
            candidates=view.abridge(step.tied[label, column_index], describe=format_value),
            rule=view.clustering.settings.ties.value,
            chosen=format_value(step.modes[label][column_index]),
        )
    yield from _mention_hidden_ties(view, tie_count=len(step.tied))


def _mention_hidden_ties(view: RunView, tie_count: int) -> Iterator[str]:
    if view.is_abridged and tie_count > ABRIDGED_LENGTH:
        yield f"  and {pluralize(tie_count - ABRIDGED_LENGTH, 'more tie')} of this kind"
