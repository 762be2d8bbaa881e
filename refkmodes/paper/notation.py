"""§3, the notation. There are n objects Xᵢ, m attributes Aⱼ and k clusters Cₗ with modes Zₗ.

The paper counts i, j and l from 1; the code counts them from 0.
"""

from collections.abc import Sequence
from typing import Any, TypeAlias

# Any hashable value that equals itself. TIE-VALUE also needs `<` within an attribute.
Value: TypeAlias = Any
Object: TypeAlias = Sequence[Value]
Mode: TypeAlias = tuple[Value, ...]
# The partition matrix U in short: labels[i] = l stands for uᵢₗ = 1.
Labels: TypeAlias = Sequence[int]
