"""Benchmark predictors of lethal and synthetically lethal gene knock-outs.

Names are imported on first use, so that `import kobench` loads neither numpy nor numba.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from kobench._base.errors import InputError, KobenchError, PluginError
    from kobench._base.jit import jit
    from kobench._data.graph import Graph, GraphBatch
    from kobench._data.network import Network, NetworkBatch
    from kobench._data.probing import Probing, Tally
    from kobench._data.rules import Op
    from kobench._data.source import Source
    from kobench._plugins.hooks import hookimpl
    from kobench._plugins.parts import (
        Collection,
        Functionality,
        Generator,
        Predictor,
        Reader,
        Suite,
    )

_HOMES = {
    "_base.errors": ("InputError", "KobenchError", "PluginError"),
    "_base.jit": ("jit",),
    "_data.graph": ("Graph", "GraphBatch"),
    "_data.network": ("Network", "NetworkBatch"),
    "_data.probing": ("Probing", "Tally"),
    "_data.rules": ("Op",),
    "_data.source": ("Source",),
    "_plugins.hooks": ("hookimpl",),
    "_plugins.parts": ("Collection", "Functionality", "Generator", "Predictor", "Reader", "Suite"),
}

__all__ = [
    "Collection",
    "Functionality",
    "Generator",
    "Graph",
    "GraphBatch",
    "InputError",
    "KobenchError",
    "Network",
    "NetworkBatch",
    "Op",
    "PluginError",
    "Predictor",
    "Probing",
    "Reader",
    "Source",
    "Suite",
    "Tally",
    "hookimpl",
    "jit",
]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name == "__version__":
            return import_module("importlib.metadata").version("kobench")
        for home, names in _HOMES.items():
            if name in names:
                globals()[name] = getattr(import_module(f"kobench.{home}"), name)
                return globals()[name]
        raise AttributeError(f"module 'kobench' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
