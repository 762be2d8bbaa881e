"""§4: the score by which NFPH picks its first seed."""

from collections.abc import Sequence
from operator import getitem

from refkmodes.paper.frequency import FrequencyTables, frequency_tables
from refkmodes.paper.notation import Object


def score(x: Object, tables: FrequencyTables) -> int:
    """§4, SCORE: score(Xᵢ) = Σⱼ f(xᵢⱼ | D). Common values make a likely centre."""
    return sum(map(getitem, tables, x))  # getitem(table, a) is table[a]


def scores(objects: Sequence[Object]) -> list[int]:
    """§4, SCORE: one scan builds the m hash tables, and a second scores every object."""
    tables = frequency_tables(objects)
    return [score(x, tables) for x in objects]
