"""Measured values of genes and of pairs of genes, such as expression or sequence identity."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from kobench._base.errors import InputError, unknown
from kobench._data.arrays import Floats, Indices, frozen


class PairAttribute:
    """A value for some pairs of genes. It takes memory only for the pairs that have one.

    Index it with an m × 2 array of nodes, in either order, to get m values, with NaN where a pair
    has none:

    >>> identity = PairAttribute(3, [(0, 2)], [87.5])
    >>> identity[[(2, 0), (0, 1)]].tolist()
    [87.5, nan]

    Attributes:
        n: The number of nodes in the graph.
        pairs: The pairs that have a value, one in each row, sorted, with the lower node first.
        values: The value of each of those pairs.
    """

    def __init__(self, n: int, pairs: ArrayLike, values: ArrayLike) -> None:
        self.n = n
        keys, given = self._keys(pairs), np.asarray(values, np.float64)
        self._sorted, first = np.unique(keys, return_index=True)
        if given.shape != keys.shape or len(first) < len(keys):
            raise InputError("a pair attribute needs different pairs, and one value for each")
        self.pairs: Indices = frozen(np.column_stack(np.divmod(self._sorted, n)), np.int32)
        self.values: Floats = frozen(given[first], np.float64)

    def __reduce__(self) -> tuple[Any, ...]:
        return PairAttribute, (self.n, self.pairs, self.values)

    def __repr__(self) -> str:
        return f"<PairAttribute of {len(self.values):,} pairs>"

    def __getitem__(self, pairs: ArrayLike) -> Floats:
        keys = self._keys(pairs)
        places = np.searchsorted(self._sorted, keys)
        found = np.append(self._sorted, -1)[places] == keys
        return np.where(found, np.append(self.values, np.nan)[places], np.nan)

    def _keys(self, pairs: ArrayLike) -> np.ndarray:
        ends = np.asarray(pairs, np.int64)
        if not ends.size:
            return ends.ravel()
        if ends.shape[1:] != (2,) or not 0 <= ends.min() <= ends.max() < self.n:
            raise InputError(f"pairs are an m × 2 array of nodes between 0 and {self.n - 1}")
        return np.asarray(ends.min(axis=1) * self.n + ends.max(axis=1))


Attribute = Floats | PairAttribute


class Attributes(Mapping[str, Any]):
    """A graph's attributes by name: an array with a value for each node, or a `PairAttribute`."""

    def __init__(self, by_name: Mapping[str, Attribute]) -> None:
        self._by_name = {
            name: values if isinstance(values, PairAttribute) else frozen(values, np.float64)
            for name, values in by_name.items()
        }

    def __reduce__(self) -> tuple[Any, ...]:
        return Attributes, (self._by_name,)

    def __repr__(self) -> str:
        return f"<Attributes: {', '.join(self) or 'none'}>"

    def __getitem__(self, name: str) -> Any:
        if name not in self._by_name:
            raise KeyError(unknown("attribute", str(name), self._by_name))
        return self._by_name[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._by_name)

    def __len__(self) -> int:
        return len(self._by_name)

    def renumbered(self, new: Indices) -> "Attributes":
        """The same attributes after node i has become node `new[i]`."""
        return Attributes(
            {
                name: PairAttribute(values.n, new[values.pairs], values.values)
                if isinstance(values, PairAttribute)
                else values[np.argsort(new)]
                for name, values in self._by_name.items()
            }
        )
