"""Decide how much of a run `explain` shows, and write the table's names and values for it."""

from collections.abc import Callable, Mapping, Sequence
from typing import TypeVar

from refkmodes.cli.present.terminal import format_table, wrap_phrases
from refkmodes.cli.runs import Clustering
from refkmodes.cli.shortening import shorten_distinctly

# A run within these sizes is shown in full, which takes a few screens. Any other is abridged.
MAX_FULL_ROWS = 25
MAX_FULL_COLUMNS = 12
MAX_FULL_CLUSTERS = 8
ABRIDGED_LENGTH = 4  # how many entries of each list and table an abridged walkthrough shows

_HEADER_WIDTH = 24  # of a column's name above its values
_NAME_WIDTH = 40  # of a column's name within a sentence
_VALUE_WIDTH = 32
_MAX_SHORTENED_TOGETHER = 200  # values of a column; one with more is free text or an identifier

Item = TypeVar("Item")


class RunView:
    """A clustering as `explain` shows it: in full if it is small, and otherwise abridged."""

    def __init__(self, clustering: Clustering) -> None:
        """Choose the rows, columns and clusters to show: all, or a few of each for a large run."""
        table = clustering.table
        self.clustering = clustering
        self.rows = table.rows()
        self.is_abridged = (
            table.row_count > MAX_FULL_ROWS
            or len(table.column_names) > MAX_FULL_COLUMNS
            or clustering.k > MAX_FULL_CLUSTERS
        )
        self.shown_row_indexes = self.first_few_if_abridged(range(table.row_count))
        self.shown_column_indexes = self.first_few_if_abridged(range(len(table.column_names)))
        self.shown_labels = self.first_few_if_abridged(range(clustering.k))
        self._short_names_for_headers = shorten_distinctly(table.column_names, _HEADER_WIDTH)
        self._short_names_for_sentences = shorten_distinctly(table.column_names, _NAME_WIDTH)
        self._short_values_by_column: dict[int, dict[str, str]] = {}  # filled on demand

    def first_few_if_abridged(self, items: Sequence[Item]) -> Sequence[Item]:
        """Return the items to show: all of them, or the first few if the view is abridged."""
        return items[:ABRIDGED_LENGTH] if self.is_abridged else items

    def abridge(self, items: Sequence[Item], describe: Callable[[Item], str] = str) -> list[str]:
        """Return a text for each item, but in an abridged view only count the later items.

        Abridged, the numbers 1 to 9 give ["1", "2", "3", "4", "and 5 more"]. `describe` gives an
        item's text, and is called only for those that are shown.
        """
        shown_items = self.first_few_if_abridged(items)
        hidden_count = len(items) - len(shown_items)
        if hidden_count <= 1:  # "and 1 more" would save nothing
            return list(map(describe, items))
        return [*map(describe, shown_items), f"and {hidden_count} more"]

    def name_row(self, row_index: int) -> str:
        """Return a name such as "X3" for a row. Its number counts all rows of the file, from 0."""
        return f"X{self.clustering.table.row_indexes[row_index]}"

    def format_column_name(self, column_index: int) -> str:
        """Return a column's name, escaped and shortened."""
        return self._short_names_for_sentences[self.clustering.table.column_names[column_index]]

    def format_value(self, column_index: int, value: str) -> str:
        """Return a value of a column, escaped, and shortened if it is long.

        All values of the column are shortened together, so that no two get the same text. That is
        too slow if there are very many. Then only `value` is shortened: it still keeps the words
        in which it differs from the others, but its text may not be unique.
        """
        column_values = self.clustering.get_sorted_values(column_index)
        if len(column_values) > _MAX_SHORTENED_TOGETHER:
            return shorten_distinctly([value], _VALUE_WIDTH, distinct_from=column_values)[value]
        cache = self._short_values_by_column
        if column_index not in cache:
            cache[column_index] = shorten_distinctly(column_values, _VALUE_WIDTH)
        return cache[column_index][value]

    def format_rows(
        self,
        rows_by_name: Mapping[str, Sequence[str]],
        *,
        earlier_rows_by_name: Mapping[str, Sequence[str]] | None = None,
    ) -> list[str]:
        """Return a table of rows or modes, each after its name, such as "X3" or "Z0".

        A star marks each value that differs from the one in `earlier_rows_by_name`:

                drink  food
            Z0  milk   cake*
        """
        column_names = self.clustering.table.column_names
        shown_names = [column_names[index] for index in self.shown_column_indexes]
        headers = [self._short_names_for_headers[name] for name in shown_names]
        table_rows = [["", *headers]]
        for name, row in rows_by_name.items():
            earlier_row = row if earlier_rows_by_name is None else earlier_rows_by_name[name]
            cells = [name]
            for column_index in self.shown_column_indexes:
                mark = "*" if row[column_index] != earlier_row[column_index] else ""
                cells.append(self.format_value(column_index, row[column_index]) + mark)
            table_rows.append(cells)
        return format_table(table_rows, align_right=False, indent="  ")


def format_tie(heading: str, candidates: Sequence[str], *, rule: str, chosen: str) -> list[str]:
    """Return the lines that tell which of the tied `candidates` the tie rule has chosen.

    An example is "TIE-ROW: X1, X3; 'first' takes X1", whose heading is "TIE-ROW".
    """
    *others, last = candidates
    with_commas = [f"{candidate}," for candidate in others]
    phrases = [f"  {heading}:", *with_commas, f"{last};", f"'{rule}' takes {chosen}"]
    return wrap_phrases(phrases, indent="    ")
