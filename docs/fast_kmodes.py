"""Bit-parallel k-modes in pure Python. docs/faster.md explains it.

A set of rows is one integer, with bit i for row i. A number for every row is a list of such sets,
its binary digits from the lowest up, so that one `&` or `^` works on all rows at once.
"""

from collections.abc import Iterable, Sequence

Table = Sequence[Sequence[str]]
Index = list[dict[str, int]]  # index[j][a] is the set of rows that hold a on attribute j


def index_of(rows: Table) -> Index:
    index = []
    for column in zip(*rows[::-1], strict=True):
        # The column becomes a text of one letter a row, and then a binary numeral for each value.
        letters = {a: chr(code) for code, a in enumerate(set(column))}
        text = "".join(map(letters.__getitem__, column))
        ones = {a: "0" * ord(c) + "1" + "0" * len(letters) for a, c in letters.items()}
        index.append({a: int(text.translate(table), 2) for a, table in ones.items()})
    return index


def add(digits: list[int], carry: int, place: int = 0) -> None:
    """Add 2**place to the number of each row in the set `carry`."""
    while carry:
        digits[place], carry = digits[place] ^ carry, digits[place] & carry
        place += 1


def distances(index: Index, everyone: int, z: Sequence[str]) -> list[int]:
    """EQ4, from every row to z."""
    digits = [0] * len(index).bit_length()
    for sets, a in zip(index, z, strict=True):
        add(digits, everyone ^ sets.get(a, 0))
    return digits


def lesser(new: list[int], old: list[int]) -> tuple[int, list[int]]:
    """The rows where new < old, and the lesser number of every row."""
    less = 0
    for a, b in zip(new, old, strict=True):  # a higher digit that differs overrules the lower
        less = (less & ~(a ^ b)) | (b & ~a)
    return less, [(a & less) | (b & ~less) for a, b in zip(new, old, strict=True)]


def first_greatest(digits: list[int], rows: int) -> int:
    """TIE-ROW: narrow the rows digit by digit, and take the lowest bit left."""
    for digit in reversed(digits):
        rows = rows & digit or rows
    return (rows & -rows).bit_length() - 1


def top_scorer(index: Index, everyone: int) -> int:
    """SCORE: add each value's frequency to the rows that hold it."""
    digits = [0] * (everyone.bit_length() * len(index)).bit_length()
    for holders in (holders for sets in index for holders in sets.values()):
        f = holders.bit_count()
        for place in range(f.bit_length()):
            add(digits, holders if f >> place & 1 else 0, place)
    return first_greatest(digits, everyone)


def assign(index: Index, everyone: int, modes: Table) -> tuple[list[int], int]:
    """THM1 and EQ1: the set of each cluster, and the cost."""
    clusters, nearest = [everyone], distances(index, everyone, modes[0])
    for z in modes[1:]:
        won, nearest = lesser(distances(index, everyone, z), nearest)
        clusters = [members & ~won for members in clusters] + [won]
    return clusters, sum(digit.bit_count() << place for place, digit in enumerate(nearest))


def mode(index: Index, members: int) -> list[str]:
    """THM2: the pairs compare by count, and then by value as TIE-VALUE asks."""
    return [max(((rows & members).bit_count(), a) for a, rows in s.items())[1] for s in index]


def members_of(cluster: int) -> Iterable[int]:
    return (i for i, bit in enumerate(reversed(bin(cluster))) if bit == "1")


def cluster(rows: Table, k: int, init: str | Table = "nfph", first: int = 0) -> dict[str, object]:
    modes, seeds = [] if isinstance(init, str) else list(init), []
    if not (rows and rows[0] and all(len(x) == len(rows[0]) for x in [*rows, *modes])):
        raise ValueError("rows and modes must be full tables of one width")
    if not (1 <= k <= len(set(map(tuple, rows))) and 0 <= first < len(rows)):
        raise ValueError("k or first is out of range")
    index, everyone = index_of(rows), (1 << len(rows)) - 1
    if isinstance(init, str):
        seeds = [top_scorer(index, everyone) if init == "nfph" else first]
        nearest = distances(index, everyone, rows[seeds[0]])
        while len(seeds) < k:  # FARTHEST
            seeds.append(first_greatest(nearest, everyone))
            _, nearest = lesser(distances(index, everyone, rows[seeds[-1]]), nearest)
        modes = [rows[i] for i in seeds]
    if len(modes) != k:
        raise ValueError("init must have k modes")

    before, (clusters, cost) = None, assign(index, everyone, modes)
    while clusters != before:  # LOOP, EMPTY and STOP
        modes = [mode(index, c) if c else z for c, z in zip(clusters, modes, strict=True)]
        before, (clusters, cost) = clusters, assign(index, everyone, modes)
    labels = [0] * len(rows)
    for l, members in enumerate(clusters):
        for i in members_of(members):
            labels[i] = l
    return {"labels": labels, "modes": modes, "cost": cost, "seeds": seeds or None}


if __name__ == "__main__":
    from refkmodes.oracle import serve

    serve(cluster)
