"""The modules beside a plugin file, which it may import as a script would.

Python keeps one module for each name. Left to itself, it would hand a plugin the `helper` of
another plugin, or its own as it was at an earlier call in the same process.
"""

import contextlib
import importlib
import sys
from collections.abc import Iterator
from pathlib import Path

from kobench._base.errors import PluginError
from kobench._base.fingerprint import module_files, reach

_folders: list[str] = []
_packages: set[str] = set()


@contextlib.contextmanager
def importable(plugin: Path, source: bytes) -> Iterator[None]:
    """Run a plugin's source inside this. Its folder comes last, so that it shadows no library."""
    folder = plugin.parent
    if str(folder) not in sys.path:
        sys.path.append(str(folder))
        _folders.append(str(folder))
    for name, found in reach(plugin, source).helpers.items():
        if (own := next(module_files(folder, name), found)).resolve() != found.resolve():
            raise PluginError(f"`import {name}` would get {found}, not {own}; rename one of them")
    before = set(sys.modules)
    try:
        yield
    finally:
        fresh = (name for name in sys.modules.keys() - before if "." not in name)
        _packages.update(name for name in fresh if _lives_in(folder, name))


def forget() -> None:
    """Undo what loading earlier plugin files did, so that the next ones are read afresh."""
    sys.path[:] = [entry for entry in sys.path if entry not in _folders]
    for name in [name for name in sys.modules if name.partition(".")[0] in _packages]:
        del sys.modules[name]
    _folders.clear()
    _packages.clear()
    importlib.invalidate_caches()


def _lives_in(folder: Path, name: str) -> bool:
    spec = getattr(sys.modules[name], "__spec__", None)
    places = (spec.submodule_search_locations or [spec.origin]) if spec else []
    return any(place and Path(place).parent == folder for place in places)
