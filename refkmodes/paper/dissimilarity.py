"""§3, Eq. 4: simple matching."""

from operator import ne

from refkmodes.paper.notation import Object, Value


def mismatch(a: Value, b: Value) -> int:
    """§3, EQ4: d(a, b) = 0 if a = b, and 1 if a ≠ b."""
    return 0 if a == b else 1


def distance(x: Object, z: Object) -> int:
    """§3, EQ4: d(X, Z) = Σⱼ d(xⱼ, zⱼ), the number of attributes on which they differ."""
    return sum(map(ne, x, z))  # `ne` is `mismatch`, built in: a run spends most of its time here
