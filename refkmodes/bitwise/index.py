"""The table as sets of rows, built once for any number of runs. A `RowSet` is an integer whose bit
i is 1 if row i is in the set, and `Digits` holds a number for each row as one RowSet for each
binary digit. The values of a column are integer codes from 0, and `rows ^ (rows & other)` stands
for those of `rows` that are not in `other`. A column *stores* the set of rows of each code, but
if it has many codes, then to save memory it does so only for the commonest.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from typing import TypeAlias

from refkmodes.bitwise.digits import (
    Digits,
    RowSet,
    add_sets,
    assign_numbers,
    digits_of,
    least,
    list_rows,
    numbers_of,
    subtract_from,
)

# A set takes a bit for every row, so a set for each value of an identifier would take quadratic
# memory. In a column with more values than this, only the commonest get a set of their own.
_MAX_STORED_SETS = 64

RowLister: TypeAlias = Callable[[RowSet], list[int]]  # `list_rows`, perhaps with a cache


class IndexedColumn:
    """One column, with the set of rows that hold each of its common values.

    >>> column = IndexedColumn([0, 0, 1, 0], size=2, all_rows=0b1111)
    >>> f"{column.rows_with(0):04b}"
    '1011'
    """

    def __init__(
        self, codes: Sequence[int], size: int, all_rows: RowSet, row_lister: RowLister = list_rows
    ) -> None:
        """Index a column, given the code of each row. Every code is below `size`.

        `row_lister` turns a set into a list of row indexes. Columns may share one with a cache.
        """
        self.codes = codes
        self._all_rows = all_rows
        self._list_rows = row_lister
        self._digits = digits_of(codes, maximum=size - 1)

        self._rows_by_code: dict[int, RowSet] = {}  # the stored sets
        self._max_unstored_count = 0  # the most rows that share a code without a stored set
        if size <= _MAX_STORED_SETS:
            self._store_all_sets(size)
        else:
            self._store_commonest_sets()
        # The stored sets again, as (number of rows, code, rows), with the largest first.
        self._commonest_first = sorted(
            ((rows.bit_count(), code, rows) for code, rows in self._rows_by_code.items()),
            reverse=True,
        )

    def rows_with(self, code: int) -> RowSet:
        """Return the rows that hold `code`."""
        rows = self._rows_by_code.get(code)
        if rows is not None:
            return rows
        # No set is stored, so keep the rows whose code agrees with it in every binary digit.
        rows = self._all_rows
        for position, digit in enumerate(self._digits):
            if (code >> position) & 1:
                rows &= digit
            else:
                rows ^= rows & digit
        return rows

    holders = rows_with  # the name in the manual of version 0.2.0

    def find_commonest(
        self, members: RowSet, member_count: int, guess: int, guess_count: int
    ) -> tuple[list[int], int]:
        """Return the commonest codes among the rows `members`, sorted, and how many hold each.

        `guess` is any code, which `guess_count` of the `member_count` members hold. The commoner
        it is, the fewer other codes need to be counted.
        """
        best_codes = [guess]
        best_count = guess_count
        uncounted_members = member_count - guess_count  # those whose code has not been counted yet
        for count_in_table, code, rows in self._commonest_first:
            if uncounted_members < best_count or count_in_table < best_count:
                break  # neither this code nor a rarer one can reach the best count
            if code == guess:
                continue
            count = (rows & members).bit_count()
            uncounted_members -= count
            if count > best_count:
                best_codes = [code]
                best_count = count
            elif count == best_count:
                best_codes.append(code)

        unstored_codes_are_beaten = (
            self._max_unstored_count < best_count or uncounted_members < best_count
        )
        if unstored_codes_are_beaten:
            return sorted(best_codes), best_count
        return self._find_commonest_row_by_row(members)

    def frequency_per_row(self, members: RowSet) -> Digits:
        """Return, for every row of the table, how many of the rows `members` share its code.

        >>> column = IndexedColumn([0, 0, 1, 0], size=2, all_rows=0b1111)
        >>> numbers_of(column.frequency_per_row(members=0b1110), 4)
        [2, 2, 1, 2]
        """
        every_code_is_stored = self._max_unstored_count == 0
        if every_code_is_stored:  # then all rows of a code can be given its count at once
            counts_and_rows = [
                ((rows & members).bit_count(), rows) for rows in self._rows_by_code.values()
            ]
            return assign_numbers(counts_and_rows)
        counts = self._count_row_by_row(members)
        count_per_row = [counts.get(code, 0) for code in self.codes]
        return digits_of(count_per_row, maximum=max(counts.values()))

    def _store_all_sets(self, size: int) -> None:
        """Store the rows of each code below `size`.

        Splitting all rows by the lowest binary digit of their code gives the sets of the codes
        ending in [0, 1]. Splitting those by the next digit gives [00, 01, 10, 11], and so on.
        """
        sets = [self._all_rows]
        for digit in self._digits:
            with_one = [rows & digit for rows in sets]
            with_zero = [rows ^ ones for rows, ones in zip(sets, with_one, strict=True)]
            sets = with_zero + with_one
        self._rows_by_code = dict(enumerate(sets[:size]))

    def _store_commonest_sets(self) -> None:
        """Store the sets of up to _MAX_STORED_SETS codes, and the greatest count of any other."""
        ranking = Counter(self.codes).most_common(_MAX_STORED_SETS + 1)  # with the first left out
        for code, count in ranking[:_MAX_STORED_SETS]:
            if count > 1:  # a single row is not worth a set
                self._rows_by_code[code] = self.rows_with(code)
        unstored_counts = [count for code, count in ranking if code not in self._rows_by_code]
        self._max_unstored_count = max(unstored_counts, default=0)

    def _find_commonest_row_by_row(self, members: RowSet) -> tuple[list[int], int]:
        """Return what `find_commonest` does, by counting every code of the rows `members`."""
        counts = self._count_row_by_row(members)
        best_count = max(counts.values())
        return sorted(code for code, count in counts.items() if count == best_count), best_count

    def _count_row_by_row(self, members: RowSet) -> Counter[int]:
        """Return how many of the rows `members` hold each code, without using the stored sets."""
        return Counter(map(self.codes.__getitem__, self._list_rows(members)))


class Index:
    """A table as sets of rows.

    `column_codes` is a list of columns, each with the code of every row. The codes of a column,
    and those that a mode may hold there, are below its number in `sizes`.

    >>> index = Index([[0, 0, 1, 0], [0, 1, 1, 1]], sizes=[2, 2])  # the rows 00, 01, 11 and 01
    >>> numbers_of(index.distances([0, 0]), index.row_count)
    [0, 1, 2, 1]
    """

    def __init__(self, column_codes: Sequence[Sequence[int]], sizes: Iterable[int]) -> None:
        """Index a table, which is given as a list of columns, each with the code of every row.

        `sizes` gives the number of possible codes in each column.
        """
        self.row_count = len(column_codes[0])
        self.all_rows: RowSet = (1 << self.row_count) - 1
        # One column after another lists the rows of the same cluster, so they share the last list.
        row_lister = lru_cache(maxsize=1)(list_rows)
        self.indexed_columns = [
            IndexedColumn(codes, size, self.all_rows, row_lister)
            for codes, size in zip(column_codes, sizes, strict=True)
        ]
        # Aliases, for programs that follow the manual of version 0.2.0.
        self.everyone = self.all_rows
        self.attributes = self.indexed_columns

    def row(self, row_index: int) -> list[int]:
        """Return the codes of one row."""
        return [column.codes[row_index] for column in self.indexed_columns]

    def distances(self, mode: Sequence[int]) -> Digits:
        """Return each row's distance to `mode`: the number of columns in which they differ."""
        mismatching_rows = [
            self.all_rows ^ column.rows_with(code)
            for column, code in zip(self.indexed_columns, mode, strict=True)
        ]
        return add_sets([mismatching_rows])

    def nearest_distances(self, centres: Sequence[Sequence[int]]) -> list[int]:
        """Return each row's distance to the nearest of `centres`, which are modes or rows."""
        minimum, _ = least([self.distances(centre) for centre in centres], self.all_rows)
        return numbers_of(minimum, self.row_count)

    def scores(self, members: RowSet) -> Digits:
        """Return each row's score: how many of `members` share its value, summed over the columns.

        >>> index = Index([[0, 0, 1, 0], [0, 1, 1, 1]], sizes=[2, 2])  # the rows 00, 01, 11, 01
        >>> numbers_of(index.scores(index.all_rows), 4)  # row 0: 3 rows start with 0, 1 ends with 0
        [4, 6, 4, 6]
        """
        sets_by_position: list[list[RowSet]] = [[] for _ in range(self.row_count.bit_length())]
        for column in self.indexed_columns:
            for position, digit in enumerate(column.frequency_per_row(members)):
                sets_by_position[position].append(digit)
        return add_sets(sets_by_position)

    def distance_sums(self, labels: Sequence[int]) -> Callable[[int], list[int]]:
        """Return a function from a label to each row's total distance to that cluster's rows.

        `labels` gives the cluster of each row, from 0.

        >>> index = Index([[0, 0, 1], [0, 1, 1]], sizes=[2, 2])  # the rows 00, 01 and 11
        >>> index.distance_sums(labels=[0, 0, 1])(0)  # 11 is 2 from 00, and 1 from 01
        [1, 1, 3]
        """
        indexed_labels = IndexedColumn(labels, size=max(labels) + 1, all_rows=self.all_rows)

        def sum_distances_to_cluster(label: int) -> list[int]:
            members = indexed_labels.rows_with(label)
            cell_count = members.bit_count() * len(self.indexed_columns)
            match_counts = self.scores(members)  # how many of those cells each row matches
            mismatch_counts = subtract_from(cell_count, match_counts, self.all_rows)
            return numbers_of(mismatch_counts, self.row_count)

        return sum_distances_to_cluster
