"""Benchmark predictors of lethal and synthetically lethal gene knock-outs.

The public names are listed in `__init__.pyi`. Each is imported when it is first used, so that
`import kobench` loads neither numpy nor numba.
"""

import lazy_loader

_load, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)


def __getattr__(name: str) -> object:
    if name == "__version__":
        from importlib.metadata import version

        return version("kobench")
    return _load(name)
