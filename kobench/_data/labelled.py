"""pandas' series and frames, known by their shape alone, so that kobench need not import pandas.

Their labels say which value is whose. To read one by position would be to scramble it.
"""

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray


def as_labelled(thing: Any) -> Any | None:
    """`thing` as a series or a frame, or None if it has no labels."""
    if hasattr(thing, "coords") and hasattr(thing, "to_pandas") and thing.ndim in (1, 2):
        return thing.to_pandas()  # From xarray.
    return thing if hasattr(thing, "axes") and hasattr(thing, "to_numpy") else None


def positions(
    labels: Iterable[Hashable], find: Callable[[Any], int | None], names: Sequence[str], what: str
) -> NDArray[np.intp]:
    """Where each of `names` stands among the labels. `find` numbers a label, or passes it over.

    Raises ValueError if one is missing or comes twice.
    """
    places = np.full(len(names), -1)
    for place, label in enumerate(labels):
        if (number := find(label)) is not None:
            if places[number] >= 0:
                raise ValueError(f"the {what} {names[number]!r} comes twice")
            places[number] = place
    if (places < 0).any():
        raise ValueError(f"the {what} {names[int(places.argmin())]!r} is missing")
    return places
