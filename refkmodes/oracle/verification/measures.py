"""Distances and frequencies, counted afresh for the judge."""

from array import array
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from operator import add, itemgetter
from typing import Any, TypeAlias

from refkmodes._input.values import EncodedTable, category

Codes: TypeAlias = tuple[int, ...]

_MEMORY = 2**26  # bytes, for each of the two caches
_DIFFERS_FROM = [b"\1" * byte + b"\0" + b"\1" * (255 - byte) for byte in range(256)]


class Ruler:
    """Measures the data against any modes. A mode's value that no row has gets a new code."""

    def __init__(self, data: EncodedTable) -> None:
        self.data, self.n, self.m = data, len(data), len(data.columns)
        self._values = [list(domain) for domain in data.domains]
        self._codes = [{a: code for code, a in enumerate(domain)} for domain in data.domains]
        self._categories: dict[int, dict[Any, int]] = {}
        self._mismatches = lru_cache(_MEMORY // (self.n + 200))(self._find_mismatches)
        self.distances = lru_cache(_MEMORY // (8 * (self.n + self.m)))(self._find_distances)

    def coded(self, z: Sequence[Any]) -> Codes:
        return tuple(
            codes[a] if a in codes else self._code_by_category(j, a)
            for j, (codes, a) in enumerate(zip(self._codes, z, strict=True))
        )

    def value(self, j: int, code: int) -> Any:
        return self._values[j][code]

    def in_data(self, z: Codes) -> Codes:
        """The mode with −1 for each value that no row has, since all of those act alike."""
        return tuple(a if a < len(d) else -1 for a, d in zip(z, self.data.domains, strict=True))

    def columns_of(self, members: Sequence[int]) -> list[Sequence[int]]:
        """These rows' values, by attribute."""
        if len(members) == 1:
            return [(a,) for a in self.data[members[0]]]
        return list(map(itemgetter(*members), self.data.columns))

    def scores(self) -> list[int]:
        scores = [0] * self.n
        for column in self.data.columns:
            scores = list(map(add, scores, map(Counter(column).__getitem__, column)))
        return scores

    def _code_by_category(self, j: int, value: Any) -> int:
        values = self._values[j]
        if j not in self._categories:
            self._categories[j] = {category(a): code for code, a in enumerate(values)}
        code = self._categories[j].setdefault(category(value), len(values))
        if code == len(values):
            values.append(value)
        return code

    def _find_distances(self, z: Codes) -> Sequence[int]:
        """EQ4, from every row to z. Each row has a byte of a long sum, which holds 255 ones."""
        parts = [
            sum(map(self._mismatches, range(j, self.m), z[j : j + 255])).to_bytes(self.n, "little")
            for j in range(0, self.m, 255)
        ]
        return parts[0] if len(parts) == 1 else list(map(sum, zip(*parts, strict=True)))

    def _find_mismatches(self, j: int, code: int) -> int:
        """A byte for each row: 1 where its value on attribute j is not the code."""
        column = self.data.columns[j]
        if isinstance(column, bytes):
            table = _DIFFERS_FROM[code] if code < 256 else b"\1" * 256
            return int.from_bytes(column.translate(table), "little")
        cells, wanted = array("I", column).tobytes(), array("I", [code]).tobytes()
        differs = 0
        for place, byte in enumerate(wanted):
            flags = cells[place :: len(wanted)].translate(_DIFFERS_FROM[byte])
            differs |= int.from_bytes(flags, "little")
        return differs
