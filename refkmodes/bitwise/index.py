"""A table of integer codes, with the set of rows that hold each code. To save memory, the rarest
codes of a column may be *unstored*: they have no set. A `RowSet` is an integer whose bit i is 1 if
row i is in the set, and `Digits` holds a number for each row, as one RowSet for each binary digit.

The index is built once, for any number of runs. The codes of a column count from 0.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from typing import TypeAlias

from refkmodes.bitwise.digits import (
    Digits,
    RowSet,
    add_numbers,
    assign_numbers,
    count_sets_per_row,
    digits_of,
    least,
    list_rows,
    numbers_of,
    subtract_from,
    without_subset,
)

# A set takes a bit for every row, so a set for each value of an identifier would take quadratic
# memory. In a column with more values than this, only the commonest get a set of their own.
_MAX_STORED_SETS = 64

RowLister: TypeAlias = Callable[[RowSet], list[int]]  # `list_rows`, perhaps with a cache


class IndexedColumn:
    """One column, which finds the rows that hold any code, stored or unstored.

    >>> column = IndexedColumn([0, 0, 1, 0], code_count=2, all_rows=0b1111)
    >>> f"{column.rows_with(0):04b}"
    '1011'
    """

    def __init__(
        self,
        codes: Sequence[int],
        code_count: int,
        all_rows: RowSet,
        row_lister: RowLister = list_rows,
    ) -> None:
        """Build the sets of rows that the column stores.

        Args:
            codes: The code of each row.
            code_count: The number of possible codes. They run from 0 to `code_count` − 1.
            all_rows: The set of every row of the table.
            row_lister: The function that lists a set's row indexes, which may have a cache.
        """
        self.codes = codes
        self._all_rows = all_rows
        self._list_rows = row_lister
        # The codes in binary, from which the set of any code can be built when it is needed.
        self._code_digits = digits_of(codes, maximum=code_count - 1)

        if code_count <= _MAX_STORED_SETS:  # Every code gets a set.
            self._stored_rows_by_code = dict(enumerate(self._build_all_sets(code_count)))
            self._greatest_unstored_count = 0  # the most rows that hold one code without a set
        else:
            self._stored_rows_by_code, self._greatest_unstored_count = self._build_commonest_sets()

        # (number of rows, code, set of rows) for each stored code, such as (3, 0, 0b1011)
        self._commonest_first = sorted(
            [(rows.bit_count(), code, rows) for code, rows in self._stored_rows_by_code.items()],
            reverse=True,
        )

    def rows_with(self, code: int) -> RowSet:
        """Return the rows that hold `code`."""
        stored_rows = self._stored_rows_by_code.get(code)
        return self._build_set(code) if stored_rows is None else stored_rows

    holders = rows_with  # the name in the manual of version 0.2.0

    def find_commonest(
        self, members: RowSet, member_count: int, guess: int, guess_count: int
    ) -> tuple[list[int], int]:
        """Return the commonest codes among the rows `members`, sorted, and how many hold each.

        There are `member_count` members, at least one, and `guess_count` of them hold the code
        `guess`. Any guess gives the same result, but a good one saves time.

        >>> column = IndexedColumn([0, 1, 1, 2, 2], code_count=3, all_rows=0b11111)
        >>> column.find_commonest(members=0b11111, member_count=5, guess=0, guess_count=1)
        ([1, 2], 2)
        """
        best_codes = [guess]
        best_count = guess_count
        uncounted = member_count - guess_count  # the members whose code is yet to be tried
        for count_in_table, code, rows in self._commonest_first:
            if count_in_table < best_count or uncounted < best_count:
                break  # This code cannot reach `best_count`, and no rarer code can.
            if code == guess:
                continue
            count = (rows & members).bit_count()
            uncounted -= count
            if count > best_count:
                best_codes = [code]
                best_count = count
            elif count == best_count:
                best_codes.append(code)

        # A rare code that has no stored set might still reach `best_count`.
        if self._greatest_unstored_count >= best_count and uncounted >= best_count:
            return self._find_commonest_row_by_row(members)
        return sorted(best_codes), best_count

    def frequency_per_row(self, members: RowSet) -> Digits:
        """Return, for every row of the table, how many of the rows `members` share its code.

        >>> column = IndexedColumn([0, 0, 1, 0], code_count=2, all_rows=0b1111)
        >>> frequencies = column.frequency_per_row(members=0b1110)  # rows 1 to 3: codes 0, 1, 0
        >>> numbers_of(frequencies, row_count=4)
        [2, 2, 1, 2]
        """
        has_unstored_codes = self._greatest_unstored_count > 0
        if has_unstored_codes:  # Some rows are in no set, so go through the rows one by one.
            count_by_code = self._count_row_by_row(members)
            frequencies = [count_by_code.get(code, 0) for code in self.codes]
            return digits_of(frequencies, maximum=max(count_by_code.values(), default=0))

        counts_and_rows = [
            ((rows & members).bit_count(), rows) for rows in self._stored_rows_by_code.values()
        ]
        return assign_numbers(counts_and_rows)  # Each row gets the count of its code.

    def _build_set(self, code: int) -> RowSet:
        """Return the rows that hold `code`: those whose code agrees with it in every digit."""
        rows = self._all_rows
        for position, digit in enumerate(self._code_digits):
            if (code >> position) & 1:
                rows &= digit
            else:
                rows = without_subset(rows, rows & digit)
        return rows

    def _build_all_sets(self, code_count: int) -> list[RowSet]:
        """Return the rows that hold code 0, the rows that hold code 1, and so on.

        The rows are split by one binary digit of their codes after another, lowest first. In the
        end, the index of each set is its code:

            after one digit     [codes ending in 0, in 1]
            after two digits    [codes ending in 00, in 01, in 10, in 11]
        """
        sets = [self._all_rows]
        for digit in self._code_digits:
            with_one = [rows & digit for rows in sets]
            with_zero = map(without_subset, sets, with_one)
            sets = [*with_zero, *with_one]
        return sets[:code_count]  # With 3 codes, two digits gave a fourth set, which is empty.

    def _build_commonest_sets(self) -> tuple[dict[int, RowSet], int]:
        """Return the rows of each common code, and the most rows that any other code has.

        To save memory, at most _MAX_STORED_SETS codes get a set, and none that is in only one row.
        """
        rows_by_code: dict[int, RowSet] = {}
        for code, count in Counter(self.codes).most_common(_MAX_STORED_SETS + 1):
            if count == 1 or len(rows_by_code) == _MAX_STORED_SETS:
                return rows_by_code, count
            rows_by_code[code] = self._build_set(code)
        return rows_by_code, 0

    def _find_commonest_row_by_row(self, members: RowSet) -> tuple[list[int], int]:
        """Return the commonest codes among the rows `members`, sorted, and how many hold each."""
        counts = self._count_row_by_row(members)
        best_count = max(counts.values())
        best_codes = [code for code, count in counts.items() if count == best_count]
        return sorted(best_codes), best_count

    def _count_row_by_row(self, members: RowSet) -> Counter[int]:
        """Return how many of the rows `members` hold each code, without using the stored sets."""
        return Counter(map(self.codes.__getitem__, self._list_rows(members)))


class Index:
    """A table as sets of rows.

    A mode may hold a code that no row has, but that code must be counted in the column's size.

    >>> index = Index([[0, 0, 1, 0], [0, 1, 1, 1]], sizes=[2, 2])  # the rows 00, 01, 11 and 01
    >>> numbers_of(index.distances([0, 0]), index.row_count)
    [0, 1, 2, 1]
    """

    def __init__(self, column_codes: Sequence[Sequence[int]], sizes: Iterable[int]) -> None:
        """Index a table that is given column by column.

        Args:
            column_codes: For each column, the code of every row.
            sizes: For each column, the number of possible codes. With 3, they are 0, 1 and 2.
        """
        self.row_count = len(column_codes[0])
        self.all_rows: RowSet = (1 << self.row_count) - 1
        # `list_rows` turns a RowSet into row indexes, which is slow. One column after another asks
        # it for the same cluster, so they share a cache of its last answer.
        row_lister = lru_cache(maxsize=1)(list_rows)
        self.indexed_columns = [
            IndexedColumn(codes, code_count, self.all_rows, row_lister)
            for codes, code_count in zip(column_codes, sizes, strict=True)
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
        return count_sets_per_row(mismatching_rows)

    def nearest_distances(self, centres: Sequence[Sequence[int]]) -> list[int]:
        """Return each row's distance to the nearest of `centres`, which are modes or rows."""
        minimum, _ = least([self.distances(centre) for centre in centres], self.all_rows)
        return numbers_of(minimum, self.row_count)

    def scores(self, members: RowSet) -> Digits:
        """Return each row's score: how many of the rows `members` share its code, over all columns.

        Every row of the table gets a score, whether or not it is one of the members.

            row    codes    score
            0      0 0      2 + 1
            1      0 1      2 + 1
            2      1 2      1 + 1

        >>> index = Index(column_codes=[[0, 0, 1], [0, 1, 2]], sizes=[2, 3])
        >>> numbers_of(index.scores(members=index.all_rows), row_count=3)
        [3, 3, 2]
        """
        return add_numbers([column.frequency_per_row(members) for column in self.indexed_columns])

    def distance_sums(self, labels: Sequence[int]) -> Callable[[int], list[int]]:
        """Return a function that lists each row's total distance to the members of one cluster.

        `labels` gives the cluster of each row, from 0, and the function takes one such label.
        The distance between two rows is the number of columns in which they differ.

        >>> index = Index([[0, 0, 1], [0, 1, 1]], sizes=[2, 2])  # the rows (0, 0), (0, 1), (1, 1)
        >>> sum_distances_to = index.distance_sums(labels=[0, 0, 1])
        >>> sum_distances_to(0)  # to the first two rows: 0 + 1, 1 + 0 and 2 + 1
        [1, 1, 3]
        """
        label_column = IndexedColumn(labels, code_count=max(labels) + 1, all_rows=self.all_rows)

        def sum_distances_to(label: int) -> list[int]:
            members = label_column.rows_with(label)
            # A row is compared with each member in each column. Its score counts the matches.
            comparison_count = members.bit_count() * len(self.indexed_columns)
            match_counts: Digits = self.scores(members)
            mismatch_counts = subtract_from(comparison_count, match_counts, self.all_rows)
            return numbers_of(mismatch_counts, self.row_count)

        return sum_distances_to
