"""Present what `refkmodes reproduce` found beside the paper's Tables 1 and 2, as text and JSON.

A `Reproduction` holds the recomputed figures for one data set. Random, BFPH and NFPH are the
paper's three methods of picking the seed rows.
"""

from collections.abc import Sequence
from statistics import fmean
from typing import Any, NamedTuple

from refkmodes.cli.present.terminal import format_table
from refkmodes.cli.saved.writing import FORMAT
from refkmodes.experiments.reproduction import (
    PAPER_METHODS,
    SWAP_COUNT,
    Accuracies,
    Experiment,
    Reproduction,
)

CREDIT = "Data and class labels: the UCI Machine Learning Repository and its donors."
METHOD_NAMES = {  # a star marks a method that is not from the paper
    "random": "Random",
    "bfph": "BFPH",
    "nfph": "NFPH",
    "cao": "Cao*",
    "huang": "Huang*",
    "swaps": f"NFPH + {SWAP_COUNT} swaps*",
}

_JSON_DECIMALS = 6  # Python versions differ in the last bit of a standard deviation
_ROUNDING_NUDGE = 1e-9  # above the error of a float, and far below the last decimal shown


class TitledTable(NamedTuple):
    """A table of text, whose first row is its header."""

    title: str
    rows: list[list[str]]


def build_tables(
    reproductions: Sequence[Reproduction], experiment: Experiment
) -> list[TitledTable]:
    """Return Tables 1 and 2, followed by the tables on any further runs of the experiment."""
    tables = [_build_table1(reproductions), _build_table2(reproductions, experiment)]
    if experiment.every_first_row:  # BFPH was also run with each row in turn as its first seed
        tables.append(_build_every_first_row_table(reproductions))
    if experiment.all_ties:  # NFPH was also run under each set of tie rules
        tables.append(_build_ties_table(reproductions))
    if experiment.with_extra_methods:
        tables.extend(_build_method_comparisons(reproductions))
    return tables


def format_tables(tables: Sequence[TitledTable]) -> list[str]:
    """Return the lines to print: each table under its title, and then the credit for the data."""
    lines = []
    for table in tables:
        lines.extend([table.title, *format_table(table.rows), ""])
    return [*lines, CREDIT]


def build_document(reproductions: Sequence[Reproduction], experiment: Experiment) -> dict[str, Any]:
    """Return the object that `reproduce --json` prints."""
    return {
        "format": FORMAT,
        "runs": experiment.run_count,
        "seed": experiment.random_seed,
        "credit": CREDIT,
        "data_sets": [_data_set_to_json(reproduction) for reproduction in reproductions],
    }


def _build_table1(reproductions: Sequence[Reproduction]) -> TitledTable:
    """Return the dimensions of each data set, and whether the paper gives the same."""
    rows = [["Data set", "Size", "Attributes", "Classes", "Class distribution", "Paper"]]
    for reproduction in reproductions:
        row_count, column_count, class_sizes = reproduction.dimensions
        rows.append(
            [
                reproduction.data_set.name,
                str(row_count),
                str(column_count),
                str(len(class_sizes)),
                "/".join(map(str, class_sizes)),
                "same" if reproduction.matches_table1 else "differs",
            ]
        )
    return TitledTable("Table 1. The data sets", rows)


def _build_table2(reproductions: Sequence[Reproduction], experiment: Experiment) -> TitledTable:
    """Return each method's accuracy beside the paper's: on each data set, and then on average."""
    rows = [["Data set", "Seeding", "Ours", "Paper", "Difference", "Standard error"]]
    for reproduction in reproductions:
        for method, accuracies in reproduction.accuracies_by_method.items():
            comparison = _compare_with_paper(accuracies.mean, accuracies.published)
            error = accuracies.standard_error
            error_text = "-" if error is None else f"{error:.2f}"
            rows.append([reproduction.data_set.name, METHOD_NAMES[method], *comparison, error_text])
    for method in PAPER_METHODS:
        by_data_set = [reproduction.accuracies_by_method[method] for reproduction in reproductions]
        recomputed = fmean(accuracies.mean for accuracies in by_data_set)
        published = fmean(accuracies.published for accuracies in by_data_set)
        # Round half up, as the paper does: 88.625 gives 88.63, where `round` alone gives 88.62.
        comparison = _compare_with_paper(recomputed, round(published + _ROUNDING_NUDGE, 2))
        rows.append(["Average", METHOD_NAMES[method], *comparison, "-"])
    title = (
        "Table 2. Accuracy in %; Random and BFPH are means of "
        f"{experiment.run_count} runs, seed {experiment.random_seed}"
    )
    return TitledTable(title, rows)


def _build_every_first_row_table(reproductions: Sequence[Reproduction]) -> TitledTable:
    """Return a table that sets BFPH's exact mean accuracy on each data set beside the paper's.

    BFPH begins with one seed row, which the paper drew at random. The recomputed mean is exact,
    because BFPH was run once from every row of the data.
    """
    rows = [["Data set", "Exact", "Paper", "Difference"]]
    for reproduction in reproductions:
        exact = reproduction.every_first_row_accuracy
        assert exact is not None, "the experiment did not run BFPH from every row"
        published = reproduction.data_set.published_accuracies["bfph"]
        rows.append([reproduction.data_set.name, *_compare_with_paper(exact, published)])
    return TitledTable("BFPH's mean accuracy over every first row", rows)


def _build_ties_table(reproductions: Sequence[Reproduction]) -> TitledTable:
    """Return NFPH's accuracy under each set of tie rules, with a column for each data set.

    A set is named by its three rules, as in "first,lowest,greatest". The heading above these names,
    "row,cluster,value", says which kind of tie each rule breaks.
    """
    data_sets = [reproduction.data_set for reproduction in reproductions]
    rows = [["row,cluster,value", *(data_set.name for data_set in data_sets)]]
    for ties in reproductions[0].nfph_accuracy_by_ties:
        accuracies = [reproduction.nfph_accuracy_by_ties[ties] for reproduction in reproductions]
        rows.append([str(ties), *(f"{accuracy:.2f}" for accuracy in accuracies)])
    published = [data_set.published_accuracies["nfph"] for data_set in data_sets]
    rows.append(["Paper", *(f"{accuracy:.2f}" for accuracy in published)])
    return TitledTable("NFPH's accuracy under each set of tie rules", rows)


def _build_method_comparisons(reproductions: Sequence[Reproduction]) -> list[TitledTable]:
    """Return two tables that compare all methods: one by accuracy and one by cost.

    The paper has neither table. Its own methods are headed like "NFPH", and the others like "Cao*".
    """
    header = ["Data set", *METHOD_NAMES.values()]
    accuracy_rows = [header]
    cost_rows = [header]
    for reproduction in reproductions:
        name = reproduction.data_set.name
        means = [reproduction.mean_quality_by_method[method] for method in METHOD_NAMES]
        accuracy_rows.append([name, *(f"{mean.accuracy:.2f}" for mean in means)])
        cost_rows.append([name, *(f"{mean.cost:.1f}" for mean in means)])
    legend = "with * for methods from elsewhere"
    return [
        TitledTable(f"Not in the paper: accuracy in %, {legend}", accuracy_rows),
        TitledTable(f"Not in the paper: cost, {legend}", cost_rows),
    ]


def _compare_with_paper(recomputed: float, published: float) -> list[str]:
    """Return three cells: the recomputed figure, the paper's, and their difference as shown.

    >>> _compare_with_paper(recomputed=86.437, published=86.44)
    ['86.44', '86.44', '0.00']
    >>> _compare_with_paper(recomputed=81.5, published=80.0)
    ['81.50', '80.00', '+1.50']
    """
    difference = round(recomputed, 2) - published
    difference_text = "0.00" if difference == 0 else f"{difference:+.2f}"
    return [f"{recomputed:.2f}", f"{published:.2f}", difference_text]


def _data_set_to_json(reproduction: Reproduction) -> dict[str, Any]:
    """Return the JSON object for one data set: its dimensions, and each method's accuracy.

    Three further keys are there only if a flag asked for their runs.
    """
    entry: dict[str, Any] = {
        "name": reproduction.data_set.name,
        "size": reproduction.dimensions.row_count,
        "attributes": reproduction.dimensions.column_count,
        "class_distribution": reproduction.dimensions.class_sizes,
        "matches_table1": reproduction.matches_table1,
    }
    for method, accuracies in reproduction.accuracies_by_method.items():
        entry[method] = _accuracies_to_json(accuracies)
    if reproduction.every_first_row_accuracy is not None:  # --every-first-row
        entry["bfph_every_first_row"] = _round_for_json(reproduction.every_first_row_accuracy)
    if reproduction.nfph_accuracy_by_ties:  # --all-ties
        entry["nfph_by_ties"] = {
            str(ties): _round_for_json(accuracy)
            for ties, accuracy in reproduction.nfph_accuracy_by_ties.items()
        }
    if reproduction.mean_quality_by_method:  # --beyond
        entry["not_in_the_paper"] = {
            method: {"accuracy": _round_for_json(mean.accuracy), "cost": _round_for_json(mean.cost)}
            for method, mean in reproduction.mean_quality_by_method.items()
        }
    return entry


def _accuracies_to_json(accuracies: Accuracies) -> dict[str, Any]:
    """Return the JSON object for the accuracy of one method on one data set."""
    error = accuracies.standard_error
    return {
        "mean": _round_for_json(accuracies.mean),
        "paper": accuracies.published,
        "difference": _round_for_json(accuracies.mean - accuracies.published),
        "standard_error": None if error is None else _round_for_json(error),
        "accuracies": [_round_for_json(accuracy) for accuracy in accuracies.by_run],
    }


def _round_for_json(figure: float) -> float:
    return round(figure, _JSON_DECIMALS)
