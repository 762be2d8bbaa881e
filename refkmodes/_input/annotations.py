"""The types with which the public interface annotates the caller's tables."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias, TypeVar

# V is the type of the caller's values.
if TYPE_CHECKING:
    import typing_extensions

    # The default serves arrays and frames, whose cells have no static type.
    V = typing_extensions.TypeVar("V", default=Any)
else:
    V = TypeVar("V")


class ArrayLike(Protocol):
    """An array or a data frame."""

    @property
    def shape(self) -> tuple[int, ...]:
        """The length of each dimension."""


Rows: TypeAlias = Iterable[Sequence[V]] | Iterable[Mapping[Any, V]] | ArrayLike
RowOrRows: TypeAlias = Rows[Any] | Sequence[Any] | Mapping[Any, Any]
