"""Sets of genes as Python users write them."""

from collections.abc import Iterable, Mapping

from kobench._base.errors import InputError, a_kind_of
from kobench._data.graph import Graph
from kobench._data.labelled import as_labelled


def selected(names: object, graph: Graph) -> list[str]:
    """The names in a collection. Of a mapping or a Series by name, those whose value is 1 or True.

    Text is split at commas, unless it is one node's name.
    """
    if isinstance(names, str):
        return [names] if names in graph else [*filter(None, map(str.strip, names.split(",")))]
    if not isinstance(names, Iterable):
        raise InputError(f"expected names of nodes, not {a_kind_of(names)}")
    if (series := as_labelled(names)) is not None and series.ndim == 1:
        by_name = any(isinstance(label, str) for label in series.index[:5])
        names = series.to_dict() if by_name else series.tolist()
    if not isinstance(names, Mapping):
        return list(map(str, names))
    for name, value in names.items():
        if value not in (0, 1):
            raise InputError(f"expected names, or 0 or 1 for each, but {name} has {value!r}")
    return [str(name) for name, value in names.items() if value]
