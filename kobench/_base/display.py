"""How a result shows itself, though nothing that makes results may import what renders them."""

from importlib import import_module
from typing import Any


class Displayed:
    """A result for rich, notebooks and data frames. Its renderer is looked up when asked for."""

    def records(self) -> list[dict[str, Any]]:
        """The rows of the command's CSV, as `pandas.DataFrame` takes them."""
        return list(_display().as_records(self))

    def __rich__(self) -> Any:
        return _display().for_rich(self)

    def _repr_html_(self) -> str:
        return str(_display().as_html(self))


def _display() -> Any:
    return import_module("kobench._render.display")
