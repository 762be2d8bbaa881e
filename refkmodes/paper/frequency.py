"""§3 and §4: frequency counts, in one hash table per attribute."""

from collections import Counter
from collections.abc import Sequence
from operator import itemgetter
from typing import TypeAlias

from refkmodes.paper.notation import Object, Value

FrequencyTables: TypeAlias = Sequence[dict[Value, int]]


def frequency_tables(objects: Sequence[Object]) -> FrequencyTables:
    """§3, FREQ: tables[j][a] = f(a | objects), how many of them have the value a on Aⱼ."""
    m = len(objects[0]) if objects else 0
    return [Counter(map(itemgetter(j), objects)) for j in range(m)]
