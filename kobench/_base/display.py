"""How a result shows itself, though nothing that makes results may import what renders them."""

from importlib import import_module
from typing import Any


class Displayed:
    """A result that rich can print. Its renderer is looked up only when that is asked for."""

    def __rich__(self) -> Any:
        return import_module("kobench._render.display").for_rich(self)
