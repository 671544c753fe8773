"""An immutable mapping that keeps its order, because the order of inputs decides the order of poses."""

from collections.abc import ItemsView, Iterable, Iterator, Mapping, ValuesView
from typing import TypeVar

T = TypeVar("T")


class Table(Mapping[str, T]):
    __slots__ = ("_items",)

    def __init__(self, items: Mapping[str, T] | Iterable[tuple[str, T]] = ()) -> None:
        self._items = dict(items)

    def __getitem__(self, name: str) -> T:
        return self._items[name]

    def __contains__(self, name: object) -> bool:
        return name in self._items

    def __iter__(self) -> Iterator[str]:
        return iter(self._items)

    def __len__(self) -> int:
        return len(self._items)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Table) and list(self.items()) == list(other.items())

    def __hash__(self) -> int:
        return hash(tuple(self.items()))

    def __repr__(self) -> str:
        return f"Table({self._items!r})"

    def items(self) -> ItemsView[str, T]:
        return self._items.items()

    def values(self) -> ValuesView[T]:
        return self._items.values()

    def put(self, name: str, value: T) -> "Table[T]":
        """A copy with `name` replaced in its place, or added at the end."""
        return Table({**self._items, name: value})

    def without(self, *names: str) -> "Table[T]":
        return Table((name, value) for name, value in self.items() if name not in names)
