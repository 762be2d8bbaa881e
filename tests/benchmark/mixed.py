"""How well `--bins` finds the known classes of tables with numeric columns, beside its peers.

Each CSV file in the folder has a column named "class", and k is its number of classes. The score
is the adjusted Rand index: 1 for the same groups, and about 0 for chance.
"""

import csv
import io
import json
import sys
from collections import Counter
from contextlib import redirect_stderr, redirect_stdout
from math import comb
from pathlib import Path
from statistics import mean
from typing import NamedTuple

from refkmodes.cli.main import main as run_command
from tests.benchmark.measuring import print_table_header, print_table_row

TARGET = 0.38  # for the mean score of --bins 3 --swaps 100


class MixedTable(NamedTuple):
    """A CSV file, and the known class of each of its rows."""

    path: Path
    classes: list[str]

    @property
    def k(self):
        return len(set(self.classes))


def read_mixed_tables(folder):
    """Return a MixedTable for each CSV file in a folder."""
    tables = []
    for path in sorted(Path(folder).glob("*.csv")):
        with path.open(newline="", encoding="utf-8") as file:
            tables.append(MixedTable(path, [row["class"] for row in csv.DictReader(file)]))
    return tables


def adjusted_rand_index(labels, classes):
    """Return how far two groupings agree on which pairs of rows belong together, beyond chance."""

    def count_pairs(groups):
        return sum(comb(size, 2) for size in Counter(groups).values())

    together_in_both = count_pairs(zip(labels, classes, strict=True))
    by_chance = count_pairs(labels) * count_pairs(classes) / comb(len(labels), 2)
    at_best = (count_pairs(labels) + count_pairs(classes)) / 2
    return (together_in_both - by_chance) / (at_best - by_chance)


def run_for_json(table, flags):
    """Run the command on a table in this process. Returns its result and its standard error."""
    output = io.StringIO()
    errors = io.StringIO()
    with redirect_stdout(output), redirect_stderr(errors):
        status = run_command([str(table.path), f"-k={table.k}", "--class=class", "--json", *flags])
    assert status == 0, errors.getvalue()
    return json.loads(output.getvalue()), errors.getvalue()


def score_refkmodes(table, *flags):
    """Return the adjusted Rand index of the command's clusters, with these flags."""
    result, _ = run_for_json(table, flags)
    return adjusted_rand_index(result["labels"], table.classes)


def score_suggested_flags(table):
    """Return the adjusted Rand index with swaps and the flags that a plain run suggests."""
    _, errors = run_for_json(table, flags=[])
    suggestion = errors.partition("Suggested flags: ")[2].partition("\n")[0]
    return score_refkmodes(table, *suggestion.split(), "--swaps", "100")


def score_peer(table, max_codes):
    """Return the adjusted Rand index of k-prototypes, or of k-means where every column is numeric.

    A column with at most `max_codes` different numbers counts as categories. Other numbers are
    standardised, and a missing one is replaced by its column's mean.
    """
    import pandas
    from kmodes.kprototypes import KPrototypes
    from sklearn.cluster import KMeans

    frame = pandas.read_csv(table.path, na_values="?").drop(columns="class")
    numbers = frame.select_dtypes("number")
    numbers = numbers.loc[:, numbers.nunique() > max_codes]
    categories = frame.drop(columns=numbers.columns).fillna("?").astype(str)
    standardised = ((numbers - numbers.mean()) / numbers.std(ddof=0)).fillna(0)
    if categories.empty:
        labels = KMeans(table.k, n_init=10, random_state=0).fit_predict(standardised)
    else:
        rows = standardised.join(categories).to_numpy()
        category_indexes = list(range(numbers.shape[1], rows.shape[1]))
        model = KPrototypes(table.k, n_init=3, random_state=0)
        labels = model.fit_predict(rows, categorical=category_indexes)
    return adjusted_rand_index(labels.tolist(), table.classes)


def report(folder):
    """Print a Markdown table with one row for each method, and one column for each file."""
    tables = read_mixed_tables(folder)
    if not tables:
        sys.exit(f"{folder} holds no CSV file.")
    scorers = {
        "`--swaps 100`": lambda table: score_refkmodes(table, "--swaps", "100"),
        "`--bins 3`": lambda table: score_refkmodes(table, "--bins", "3"),
        "`--bins 3 --swaps 100`": lambda table: score_refkmodes(table, "--bins=3", "--swaps=100"),
        "The suggested flags and `--swaps 100`": score_suggested_flags,
        "k-prototypes or k-means": lambda table: score_peer(table, max_codes=0),
        "The same; 5 or fewer numbers are categories": lambda table: score_peer(table, max_codes=5),
    }
    print_table_header("Adjusted Rand index", *(table.path.stem for table in tables), "Mean")
    for method, score in scorers.items():
        scores = [score(table) for table in tables]
        print_table_row(method, *(f"{value:.2f}" for value in [*scores, mean(scores)]))
