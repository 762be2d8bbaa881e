"""The table as sets of rows, built once for any number of runs."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from typing import TypeAlias

from refkmodes.bitwise.digits import Digits, RowSet, digits_of, members_of, spread, total

# A set takes n bits, so one for each value of an identifier would be quadratic. Of more values
# than this, only the commonest get a set of their own, and none that a single row holds.
_MAX_SETS = 64
Lister: TypeAlias = Callable[[RowSet], list[int]]


class Attribute:
    """One column of codes, each below `size`."""

    def __init__(self, codes: Sequence[int], size: int, everyone: RowSet) -> None:
        self.codes, self._everyone = codes, everyone
        self._digits = digits_of(codes, size - 1)
        self._sets: dict[int, RowSet] = {}
        self._rare = 0  # the greatest frequency of a value that has no set
        if size <= _MAX_SETS:
            sets = [everyone]
            for digit in self._digits:
                ones = [rows & digit for rows in sets]
                sets = [rows ^ one for rows, one in zip(sets, ones, strict=True)] + ones
            self._sets = dict(enumerate(sets[:size]))
        else:
            for a, f in Counter(codes).most_common(_MAX_SETS + 1):
                if f == 1 or len(self._sets) == _MAX_SETS:
                    self._rare = f
                    break
                self._sets[a] = self.holders(a)
        ranked = ((rows.bit_count(), a, rows) for a, rows in self._sets.items())
        self._commonest_first = sorted(ranked, reverse=True)

    def holders(self, a: int) -> RowSet:
        """The rows that hold the value a."""
        rows = self._sets.get(a)
        if rows is None:
            rows = self._everyone
            for place, digit in enumerate(self._digits):
                rows = rows & digit if a >> place & 1 else rows ^ rows & digit
        return rows

    def most_frequent(
        self, members: RowSet, size: int, likely: int, most: int, listed: Lister
    ) -> tuple[list[int], int]:
        """THM2: the commonest values of the members, and how many hold each.

        `most` of them hold the likely value. The counting stops once no other can reach the best.
        """
        values, rest = [likely], size - most
        for overall, a, rows in self._commonest_first:
            if rest < most or overall < most:
                break
            if a != likely:
                f = (rows & members).bit_count()
                rest -= f
                if f >= most:
                    values, most = [*values, a] if f == most else [a], f
        if self._rare >= most and rest >= most:
            counts = self._count(listed(members))
            most = max(counts.values())
            values = [a for a, f in counts.items() if f == most]
        return sorted(values), most

    def frequencies(self, members: RowSet, listed: Lister) -> Digits:
        """FREQ: for every row, how many of the members hold its value."""
        if not self._rare:
            return spread(((rows & members).bit_count(), rows) for rows in self._sets.values())
        counts = self._count(listed(members))
        return digits_of([counts.get(a, 0) for a in self.codes], max(counts.values()))

    def _count(self, rows: Iterable[int]) -> Counter[int]:
        return Counter(map(self.codes.__getitem__, rows))


class Index:
    def __init__(self, columns: Sequence[Sequence[int]], sizes: Iterable[int]) -> None:
        self.n = len(columns[0])
        self.everyone: RowSet = (1 << self.n) - 1
        self._listed = lru_cache(1)(members_of)  # several attributes may ask for one cluster
        self.attributes = [
            Attribute(codes, size, self.everyone)
            for codes, size in zip(columns, sizes, strict=True)
        ]

    def distances(self, z: Sequence[int]) -> Digits:
        """EQ4, from every row to z."""
        pairs = zip(self.attributes, z, strict=True)
        return total([[self.everyone ^ attribute.holders(a) for attribute, a in pairs]])

    def most_frequent(
        self, members: RowSet, likely: Sequence[int]
    ) -> tuple[dict[int, list[int]], int]:
        """THM2: a cluster's commonest values, sorted, and the sum of their counts.

        An attribute is left out where more than half the members hold its likely value.
        """
        size, found, matches = members.bit_count(), {}, 0
        for j, attribute in enumerate(self.attributes):
            f = (attribute.holders(likely[j]) & members).bit_count()
            if 2 * f <= size:
                found[j], f = attribute.most_frequent(members, size, likely[j], f, self._listed)
            matches += f
        return found, matches

    def scores(self, members: RowSet) -> Digits:
        """SCORE of every row, with the frequencies counted among the members."""
        places: list[list[RowSet]] = [[] for _ in range(self.n.bit_length())]
        for attribute in self.attributes:
            for place, digit in enumerate(attribute.frequencies(members, self._listed)):
                places[place].append(digit)
        return total(places)
