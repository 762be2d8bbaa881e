"""Count the values of a prepared column, in the order in which a reader expects them."""

from collections import Counter

from refkmodes.cli.prepare.bins import name_ranges
from refkmodes.cli.prepare.table import PreparedTable


def count_values(table: PreparedTable, column_index: int) -> dict[str, int]:
    """Map each value of a column to the number of rows that hold it, the commonest first.

    In a column that --bins cut into ranges, the ranges come first, from low to high.
    """
    counts = Counter(table.column_values[column_index])
    bins = table.preparation.bins.get(table.column_names[column_index])
    range_names = [] if bins is None else name_ranges(bins.cut_points)
    ordered_counts = {name: counts[name] for name in range_names}
    ordered_counts.update(counts.most_common())  # a key that is already there keeps its place
    return ordered_counts
