"""Digests of source code, so that nothing cached outlives the code that made it."""

import ast
import functools
import importlib.util
import sys
import threading
from collections.abc import Iterator
from pathlib import Path

from kobench._base.store import digest

# In Python 3.11, two threads that parse at once can raise a SystemError.
_PARSING = threading.Lock()


@functools.cache
def core_digest() -> str:
    """Covers all of kobench's core."""
    return digest(*(path.read_bytes() for path in sorted(Path(__file__).parents[1].rglob("*.py"))))


def module_digest(path: Path) -> str:
    """Covers a module and all that it imports from its own package. The same on every machine."""
    sources, _ = _closure(path)
    return digest(*(source.read_bytes() for source in sources))


def imports_digest(path: Path) -> str:
    """Covers what a module imports from elsewhere.

    That is the source of the user's own modules, and for an installed library the size and date
    of its entry file, which change when it is upgraded.
    """
    stamps: list[str | bytes] = []
    seen = {"kobench", *sys.stdlib_module_names}
    waiting = sorted(_closure(path)[1])
    while waiting:
        name = waiting.pop()
        top = name.partition(".")[0]
        if top in seen or name in seen or (origin := _locate(top)) is None:
            continue
        seen.add(name)
        if {"site-packages", "dist-packages"} & set(origin.parts) or origin.suffix != ".py":
            stamps.append(f"{top} {origin.stat().st_size} {origin.stat().st_mtime_ns}")
            continue
        for module in _module_files(_import_root(origin), name):
            stamps.append(module_digest(module))
            waiting += sorted(_closure(module)[1])
    return digest(*stamps)


def _locate(name: str) -> Path | None:
    try:
        spec = importlib.util.find_spec(name)
    except (ImportError, ValueError):
        return None
    return Path(spec.origin) if spec and spec.origin and Path(spec.origin).is_file() else None


def _import_root(path: Path) -> Path:
    root = path.parent
    while (root / "__init__.py").is_file() and root != root.parent:
        root = root.parent
    return root


def _closure(path: Path) -> tuple[list[Path], set[str]]:
    """The files that `path` reaches in its own package, and the names it imports from others."""
    root = _import_root(path)
    package = path.relative_to(root).parts[0]
    reached, foreign, waiting = {path}, set(), [path]
    while waiting:
        module = waiting.pop()
        for name in _imports(module.read_bytes(), module.relative_to(root).parts[:-1]):
            if name.partition(".")[0] != package:
                foreign.add(name)
                continue
            fresh = set(_module_files(root, name)) - reached
            reached |= fresh
            waiting += fresh
    return sorted(reached), foreign


def _module_files(root: Path, name: str) -> Iterator[Path]:
    stem = root.joinpath(*name.split("."))
    return (path for path in (stem.with_suffix(".py"), stem / "__init__.py") if path.is_file())


@functools.cache
def _imports(source: bytes, package: tuple[str, ...]) -> frozenset[str]:
    """Every dotted name that `source` may import, inside functions too."""
    names: set[str] = set()
    try:
        with _PARSING:
            tree = ast.parse(source)
    except (SyntaxError, ValueError):
        return frozenset()
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            names.update(alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            parents = package[: len(package) - node.level + 1] if node.level else ()
            module = ".".join([*parents, *filter(None, [node.module])])
            names.update([module, *(f"{module}.{alias.name}" for alias in node.names)])
    return frozenset(name for name in names if name and not name.startswith("."))
