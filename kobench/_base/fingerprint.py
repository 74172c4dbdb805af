"""Digests of source code and data, so that nothing cached outlives what made it."""

import ast
import functools
import importlib.util
import itertools
import sys
import threading
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from kobench._base.store import digest
from kobench._base.system.paths import in_order

# In Python 3.11, two threads that parse at once can raise a SystemError.
_PARSING = threading.Lock()


class Reach(NamedTuple):
    """What a module imports, directly or not, besides kobench and the standard library.

    Attributes:
        helpers: The files of its own package, and of the user's other modules, by dotted name.
        libraries: The entry file of each installed library. An upgrade changes its size or date.
    """

    helpers: dict[str, Path]
    libraries: set[Path]

    def helpers_digest(self) -> str:
        return digest(*(self.helpers[name].read_bytes() for name in sorted(self.helpers)))

    def libraries_digest(self) -> str:
        stamps = (path.stat() for path in sorted(self.libraries))
        return digest(*(f"{each.st_size} {each.st_mtime_ns}" for each in stamps))


def core_digest() -> str:
    return package_digest(Path(__file__).parents[1])


@functools.cache
def package_digest(folder: Path) -> str:
    return _files_digest(folder.rglob("*.py"))


def _files_digest(files: Iterable[Path]) -> str:
    return digest(*(file.read_bytes() for file in in_order(files)))


def module_digest(path: Path) -> str:
    """Covers a module and all that it imports from its own package. The same on every machine."""
    root = _import_root(path)
    package = path.relative_to(root).parts[0]
    reached, waiting = {path}, [path]
    while waiting:
        module = waiting.pop()
        for name in _imports(module.read_bytes(), module.relative_to(root).parts[:-1]):
            if name.partition(".")[0] == package:
                fresh = set(module_files(root, name)) - reached
                reached |= fresh
                waiting += fresh
    return _files_digest(reached)


def reach(path: Path, source: bytes | None = None) -> Reach:
    """Follow the import statements of a module, as Python would resolve them now."""
    found, seen = Reach({}, set()), set()
    package = path.relative_to(_import_root(path)).parts[:-1]
    waiting = list(_imports(path.read_bytes() if source is None else source, package))
    while waiting:
        for name in itertools.accumulate(waiting.pop().split("."), "{}.{}".format):
            top = name.partition(".")[0]
            if name in seen or top == "kobench" or top in sys.stdlib_module_names:
                continue
            seen.add(name)
            if (file := _locate(name)) is None or file == path:
                continue
            if file.suffix != ".py" or (is_installed(file) and (top,) != package[:1]):
                found.libraries.add(file)
                continue
            found.helpers[name] = file
            parents = name.split(".")[: None if file.name == "__init__.py" else -1]
            waiting += _imports(file.read_bytes(), tuple(parents))
    return found


def is_installed(path: Path) -> bool:
    """Whether a file came from a package, and so has that package's version."""
    return bool({"site-packages", "dist-packages"} & set(path.parts))


def module_files(root: Path, name: str) -> Iterator[Path]:
    """The source that a dotted name stands for under `root`, if any."""
    stem = root.joinpath(*name.split("."))
    return (path for path in (stem / "__init__.py", stem.with_suffix(".py")) if path.is_file())


def _locate(name: str) -> Path | None:
    """A module's file, found without importing it. A namespace package has none of its own."""
    top, _, rest = name.partition(".")
    try:
        spec = importlib.util.find_spec(top)
    except (ImportError, ValueError):
        return None
    if spec is None:
        return None
    if not rest:
        return Path(spec.origin) if spec.origin and Path(spec.origin).is_file() else None
    folders = spec.submodule_search_locations or ()
    return next((file for folder in folders for file in module_files(Path(folder), rest)), None)


def _import_root(path: Path) -> Path:
    root = path.parent
    while (root / "__init__.py").is_file() and root != root.parent:
        root = root.parent
    return root


@functools.cache
def _imports(source: bytes, package: tuple[str, ...]) -> frozenset[str]:
    """Every dotted name that `source` may import, inside functions too."""
    names: set[str] = set()
    try:
        with _PARSING:
            tree = ast.parse(source)
    except (SyntaxError, ValueError):
        return frozenset()
    for node in _statements(tree):
        if isinstance(node, ast.Import):
            names.update(alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            parents = package[: len(package) - node.level + 1] if node.level else ()
            module = ".".join([*parents, *filter(None, [node.module])])
            names.update([module, *(f"{module}.{alias.name}" for alias in node.names)])
    return frozenset(name for name in names if name and not name.startswith("."))


def _statements(node: ast.AST) -> Iterator[ast.AST]:
    """Walk a tree's statements. Expressions are most of a tree and import nothing, so skip them."""
    for block in ("body", "orelse", "finalbody", "handlers", "cases"):
        for child in getattr(node, block, ()):
            yield child
            yield from _statements(child)
