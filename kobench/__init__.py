"""Benchmark predictors of lethal and synthetically lethal gene knock-outs.

Names are imported on first use, so that `import kobench` loads neither numpy nor numba.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from kobench._authoring.catalogue import list_parts
    from kobench._authoring.scaffold import new_plugin
    from kobench._base.errors import InputError, KobenchError, NotApplicableError, PluginError
    from kobench._base.jit import jit
    from kobench._base.resources import Resources
    from kobench._base.store import clear_cache
    from kobench._benchmark.compare import compare
    from kobench._benchmark.data import fetch_data, list_data
    from kobench._benchmark.export import export
    from kobench._benchmark.run import run
    from kobench._benchmark.sweep import sweep
    from kobench._data.graph import Graph, GraphBatch
    from kobench._data.network import Network, NetworkBatch
    from kobench._data.probing import Probing, Tally
    from kobench._data.rules import Op
    from kobench._data.signs import parse_sign
    from kobench._formats.folder import Results, load
    from kobench._plugins.hooks import hookimpl
    from kobench._plugins.parts import (
        Collection,
        Functionality,
        Generator,
        Predictor,
        Ranker,
        Reader,
        Suite,
        Update,
    )
    from kobench._plugins.reading import read
    from kobench._report.mutant_map import plot
    from kobench._report.page import report
    from kobench._study.predict import predict
    from kobench._study.rank import rank
    from kobench._study.screen import screen
    from kobench._tables.source import Source

    __version__: str

_HOMES = {
    "_base.errors": ("InputError", "KobenchError", "NotApplicableError", "PluginError"),
    "_base.jit": ("jit",),
    "_base.store": ("clear_cache",),
    "_data.graph": ("Graph", "GraphBatch"),
    "_data.network": ("Network", "NetworkBatch"),
    "_data.probing": ("Probing", "Tally"),
    "_data.rules": ("Op",),
    "_data.signs": ("parse_sign",),
    "_tables.source": ("Source",),
    "_base.resources": ("Resources",),
    "_authoring.catalogue": ("list_parts",),
    "_study.predict": ("predict",),
    "_plugins.reading": ("read",),
    "_formats.folder": ("Results", "load"),
    "_benchmark.compare": ("compare",),
    "_benchmark.export": ("export",),
    "_benchmark.data": ("fetch_data", "list_data"),
    "_benchmark.run": ("run",),
    "_authoring.scaffold": ("new_plugin",),
    "_study.rank": ("rank",),
    "_study.screen": ("screen",),
    "_benchmark.sweep": ("sweep",),
    "_plugins.hooks": ("hookimpl",),
    "_plugins.parts": (
        "Collection",
        "Functionality",
        "Generator",
        "Predictor",
        "Ranker",
        "Reader",
        "Suite",
        "Update",
    ),
    "_report.mutant_map": ("plot",),
    "_report.page": ("report",),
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
    "NotApplicableError",
    "Op",
    "PluginError",
    "Predictor",
    "Probing",
    "Ranker",
    "Reader",
    "Resources",
    "Results",
    "Source",
    "Suite",
    "Tally",
    "Update",
    "clear_cache",
    "compare",
    "export",
    "fetch_data",
    "hookimpl",
    "jit",
    "list_data",
    "list_parts",
    "load",
    "new_plugin",
    "parse_sign",
    "plot",
    "predict",
    "rank",
    "read",
    "report",
    "run",
    "screen",
    "sweep",
]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name == "__version__":
            return import_module("importlib.metadata").version("kobench")
        if name == "testing":
            return import_module("kobench.testing")
        for home, names in _HOMES.items():
            if name in names:
                globals()[name] = getattr(import_module(f"kobench.{home}"), name)
                return globals()[name]
        raise AttributeError(f"module 'kobench' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
