"""The part of `explain` that shows how each seed row was picked.

A `Pick` records the choice of one seed: its `row`, and every row's merit. A `seed_number` counts
from 1. A `view` holds the run. If it is abridged, only a few entries of each list are shown.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations
from math import ceil

from refkmodes.beyond.huang import DrawnPick
from refkmodes.cli.present.terminal import wrap_indented_list, wrap_list
from refkmodes.cli.present.value_counts import count_values
from refkmodes.cli.present.walkthrough.view import RunView, format_tie
from refkmodes.errors import pluralize
from refkmodes.paper.dissimilarity import distance
from refkmodes.paper.farthest import Pick
from refkmodes.paper.notation import Object


def explain_seeding(view: RunView, picks: Sequence[Pick]) -> Iterator[str]:
    """Yield the lines that show how the seeds were picked, given the record of each pick.

    Random seeds need no explanation, and are only named. Under any other method, an abridged view
    explains the first few seeds, and only names the later ones.
    """
    seed_names = [view.name_row(pick.row) for pick in picks]
    if view.clustering.settings.init == "random":
        yield ""
        yield from wrap_list("RANDOM  Draw k rows that differ:", view.abridge(seed_names))
        return

    explained_picks = view.first_few_if_abridged(picks)
    for seed_number, pick in enumerate(explained_picks, start=1):
        yield ""
        if isinstance(pick, DrawnPick):  # the record that Huang's method makes
            yield from _explain_huang_seed(view, pick, seed_number)
        elif seed_number == 1:
            yield from _explain_first_seed(view, pick)
        else:
            yield from _explain_later_seed(view, pick, seed_number)
    later_names = seed_names[len(explained_picks) :]
    if later_names:
        yield from wrap_list("  The later seeds:", view.abridge(later_names))


def _explain_first_seed(view: RunView, pick: Pick) -> Iterator[str]:
    """Yield the lines that say how the first seed row was chosen. `pick` is the record of that.

    The seeding "bfph" takes any row. The others that come here take the row with the highest score.
    The lines use the paper's notation: f(a | D) is how often the value a occurs in the data, and
    xij is row i's value in column j.
    """
    if view.clustering.settings.init == "bfph":
        yield f"BFPH  The first seed is drawn or given: s1 = {view.name_row(pick.row)}"
        return
    yield "FREQ  First scan: f(a | D) for each value a of each attribute"
    for column_index in view.shown_column_indexes:
        yield from _list_frequencies(view, column_index)
    yield ""
    yield "SCORE  Second scan: score(Xi) = sum over j of f(xij | D)"
    yield from _explain_pick(view, pick, seed_number=1, merit_name="score")


def _list_frequencies(view: RunView, column_index: int) -> list[str]:
    """Return the lines that count a column's values, such as "drink: f(tea) = 4, f(milk) = 2"."""
    counts = count_values(view.clustering.table, column_index)

    def describe(value: str) -> str:
        return f"f({view.format_value(column_index, value)}) = {counts[value]}"

    return wrap_list(
        f"  {view.format_column_name(column_index)}:", view.abridge(list(counts), describe)
    )


def _explain_later_seed(view: RunView, pick: Pick, seed_number: int) -> Iterator[str]:
    """Yield how BFPH, NFPH or Cao's method picked the second or a later seed row.

    BFPH and NFPH take the row that is farthest from its nearest earlier seed. Cao's method first
    multiplies that distance by the row's score, which says how common its values are.
    """
    earlier_seeds = pluralize(seed_number - 1, "seed")
    if view.clustering.settings.init == "cao":
        yield f"CAO  Score times distance to the nearest of {earlier_seeds}"
        yield from _explain_pick(view, pick, seed_number, merit_name="product")
    else:
        yield f"FARTHEST  Distance to the nearest of {earlier_seeds}"
        yield from _explain_pick(view, pick, seed_number, merit_name="distance")


def _explain_huang_seed(view: RunView, pick: DrawnPick, seed_number: int) -> Iterator[str]:
    """Yield the lines that show how Huang's method picked one seed.

    The method drew a value for each column j, by taking that of the random row `pick.donors[j]`.
    The seed is the row that holds most of these values, among those unlike the earlier seeds.
    """
    drawn_values = [
        view.rows[row_index][column_index] for column_index, row_index in enumerate(pick.donors)
    ]
    yield "HUANG  For each attribute, take the value of a row drawn at random"
    yield from view.format_rows({"drawn": drawn_values})
    yield "  How many of these values each row holds, or -1 if it equals an earlier seed"
    yield from _explain_pick(view, pick, seed_number, merit_name="matches")


def _explain_pick(view: RunView, pick: Pick, seed_number: int, *, merit_name: str) -> Iterator[str]:
    """Yield each row's merit, any tie for the greatest, and the row that became the seed.

    The merit is the figure that the method maximises, and `merit_name` is what the output calls
    it. For the second seed and "distance", the lines may be:

        X0: 0, X1: 3, X2: 3
        TIE-ROW: X1, X2; 'first' takes X1
        s2 = X1, with distance 3
    """
    row_indexes = list(range(len(pick.merits)))
    if view.is_abridged:  # only a few rows are listed, so put the best first
        row_indexes.sort(key=lambda row_index: pick.merits[row_index], reverse=True)
    merits = [f"{view.name_row(index)}: {pick.merits[index]}" for index in row_indexes]
    yield from wrap_indented_list(view.abridge(merits), indent="  ")

    seed_name = view.name_row(pick.row)
    if len(pick.best) > 1:  # several rows have the greatest merit
        candidates = view.abridge(pick.best, describe=view.name_row)
        rule = view.clustering.settings.ties.row
        yield from format_tie("TIE-ROW", candidates, rule=rule, chosen=seed_name)
    yield f"  s{seed_number} = {seed_name}, with {merit_name} {pick.merits[pick.row]}"


def explain_radius(view: RunView, picks: Sequence[Pick], radius: int) -> Iterator[str]:
    """Yield the radius of the k seed rows in `picks`, and a radius that no k centres can beat.

    The radius is the greatest distance from a row to its nearest seed. `view.rows` is the table.
    """
    seeds = [view.rows[pick.row] for pick in picks]
    lower_bound = _compute_radius_lower_bound(seeds, radius)
    centres = "single centre" if len(seeds) == 1 else f"{len(seeds)} centres"
    yield ""
    yield f"RADIUS  No row is farther than {radius} from its nearest seed"
    yield f"  No {centres} can have a radius below {lower_bound}."


def _compute_radius_lower_bound(seeds: Sequence[Object], radius: int) -> int:
    """Return a radius that no k centres can beat, given k seed rows and their own `radius`.

    A radius is the greatest distance from a row to its nearest centre. The seeds and the row
    farthest from them are k + 1 rows, so two must share a centre. If those two are d apart, one of
    them is at least d / 2 from that centre.
    """
    seed_distances = [distance(seed, other) for seed, other in combinations(seeds, 2)]
    least_distance_apart = min([radius, *seed_distances])  # among those k + 1 rows
    return ceil(least_distance_apart / 2)
