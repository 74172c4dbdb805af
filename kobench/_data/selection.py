"""Sets of genes as Python users write them."""

from collections.abc import Iterable, Mapping

from kobench._base.errors import InputError, a_kind_of


def selected(names: object) -> list[str]:
    """The names in a collection. Of a mapping, only those whose value is 1 or True."""
    if not isinstance(names, Iterable):
        raise InputError(f"expected names of nodes, not {a_kind_of(names)}")
    if not isinstance(names, Mapping):
        return list(map(str, names))
    for name, value in names.items():
        if value not in (0, 1):
            raise InputError(f"expected names, or 0 or 1 for each, but {name} has {value!r}")
    return [str(name) for name, value in names.items() if value]
