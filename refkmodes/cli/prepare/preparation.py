"""What the flags ask to be done to the columns of a file, and the decisions that follow."""

from collections.abc import Mapping, Sequence
from itertools import count
from typing import NamedTuple

from refkmodes.cli.spellings import Merges

DEFAULT_BIN_COUNT = 3  # low, middle and high; it did better than 2 or 4 on the benchmark's tables


class PreparationFlags(NamedTuple):
    """What the flags ask for. Columns are given as typed, with one item for each use of a flag."""

    class_column: str | None = None  # --class
    ignored_columns: Sequence[str] = ()  # --ignore
    only_columns: Sequence[str] = ()  # --columns
    merges: Merges = Merges()
    bin_count: int | None = None  # --bins
    bin_columns: Sequence[str] = ()  # --bin-columns
    split_columns: Sequence[str] = ()  # --split
    split_separator: str | None = None  # --split-on
    max_blank: float | None = None  # --max-blank, in percent

    @property
    def bins_every_numeric_column(self) -> bool:
        """Whether --bins was given without --bin-columns."""
        return self.bin_count is not None and not self.bin_columns


class Bins(NamedTuple):
    """How a column of numbers is cut into ranges."""

    cut_points: Sequence[str]  # where each range but the first starts, spelled as in the file
    decimal_mark: str | None  # "." or ",", or None if the file did not show which it uses
    unit: str  # the currency or percent sign of the numbers, or ""


class Split(NamedTuple):
    """How a column of answers such as "bus;tram" becomes one yes/no column for each option."""

    separator: str
    options: Sequence[str]


class Preparation(NamedTuple):
    """Every decision about a table, so that another file can be prepared in the same way."""

    source_names: Sequence[str]  # the columns of the file that are clustered
    class_name: str | None = None
    merges: Merges = Merges()
    bins: Mapping[str, Bins] = {}  # by source name
    splits: Mapping[str, Split] = {}  # by source name
    max_blank: float | None = None  # a row with a greater percentage of empty cells is left out

    def attribute_count(self) -> int:
        """Return the number of columns of the prepared table."""
        option_count = sum(len(split.options) for split in self.splits.values())
        return len(self.source_names) - len(self.splits) + option_count

    def attribute_names(self) -> list[str]:
        """Return the column names of the prepared table.

        The split column "travel" gives "travel: bus", "travel: tram" and so on. If such a name is
        already taken, it gets a number: "travel: bus_2".
        """
        names = []
        taken_names = set(self.source_names)
        for source_name in self.source_names:
            if source_name not in self.splits:
                names.append(source_name)
                continue
            for option in self.splits[source_name].options:
                name = f"{source_name}: {option}"
                suffixes = count(2)
                while name in taken_names:
                    name = f"{source_name}: {option}_{next(suffixes)}"
                taken_names.add(name)
                names.append(name)
        return names
