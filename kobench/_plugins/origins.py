"""Where a plugin comes from, in a form that another process or machine can load it by."""

import functools
import importlib
import importlib.metadata
import importlib.util
import linecache
import socket
import sys
import types
from dataclasses import dataclass
from pathlib import Path

from kobench._base.errors import PluginError, file_error
from kobench._base.fingerprint import Reach, is_installed, module_digest, package_digest, reach
from kobench._base.store import digest
from kobench._plugins import siblings

GROUP = "kobench"


@dataclass(frozen=True)
class Installed:
    """A plugin that an installed distribution names in the entry-point group."""

    package: str
    version: str
    entry_point: str
    name: str = ""

    @property
    def aliases(self) -> tuple[str, ...]:
        return self.package, self.entry_point.partition(":")[0].partition(".")[0]

    def load(self) -> object:
        return importlib.metadata.EntryPoint("", self.entry_point, GROUP).load()

    def code_digest(self) -> str:
        if (path := self._path()) and is_builtin(self):  # All of it, which saves parsing any.
            return package_digest(path.parents[self.entry_point.count(".")])
        return module_digest(path) if path else ""

    def reach(self) -> Reach:
        path = self._path()
        return reach(path) if path and not is_builtin(self) else Reach({}, set())

    def folder(self) -> Path:
        return (self._path() or Path("unknown")).absolute().parent

    def recorded_version(self) -> str:
        """Source that can be edited in place has its digest added: its number may never change."""
        path = self._path()
        if is_builtin(self) or path is None or is_installed(path):
            return self.version
        edition = digest(path.read_bytes(), self.reach().helpers_digest())[:12]
        return f"{self.version}{'.' if '+' in self.version else '+'}{edition}"

    def verify(self, code_digest: str) -> None:
        """Refuse to run any code but that which the run was started with."""
        where = f"on the worker {socket.gethostname()}"
        try:
            version = importlib.metadata.version(self.package)
        except importlib.metadata.PackageNotFoundError:
            raise PluginError(f"{self.package} {self.version} is not installed {where}") from None
        if version != self.version:
            raise PluginError(f"{self.package} is {version} {where}, but {self.version} here")
        if self.code_digest() != code_digest:
            raise PluginError(f"the source of {self.package} {version} is different {where}")

    def _path(self) -> Path | None:
        module = importlib.import_module(self.entry_point.partition(":")[0].strip())
        path = Path(getattr(module, "__file__", None) or "")
        return path if path.is_file() else None


@dataclass(frozen=True)
class File:
    """A plugin in one file. It carries its source, so that workers need no shared disk."""

    package: str
    path: str
    source: bytes

    @classmethod
    def at(cls, path: Path, package: str) -> "File":
        try:
            return cls(package, str(path.resolve()), path.read_bytes())
        except OSError as error:
            raise file_error(path, "read this plugin", error) from error

    @property
    def aliases(self) -> tuple[str, ...]:
        return self.package, Path(self.path).name

    def load(self) -> object:
        module = types.ModuleType(f"kobench_file_{self.code_digest()[:12]}")
        module.__file__ = self.path
        sys.modules[module.__name__] = module
        text = importlib.util.decode_source(self.source)
        linecache.cache[self.path] = (len(text), None, text.splitlines(keepends=True), self.path)
        with siblings.importable(Path(self.path), self.source):
            exec(compile(self.source, self.path, "exec", dont_inherit=True), module.__dict__)
        return module

    def code_digest(self) -> str:
        return digest(self.source)

    def reach(self) -> Reach:
        return reach(Path(self.path), self.source)

    def folder(self) -> Path:
        return Path(self.path).parent

    def recorded_version(self) -> str:
        found = self.reach()
        if found.helpers:
            return digest(self.source, found.helpers_digest())[:12]
        return digest(self.source)[:12]

    def verify(self, code_digest: str) -> None:
        """Nothing to verify: the source travels with the job."""


@dataclass(frozen=True)
class InMemory:
    """A module or object with hooks, handed over from Python. Its parts travel pickled."""

    package: str

    def recorded_version(self) -> str:
        return "in memory"

    @property
    def aliases(self) -> tuple[str, ...]:
        return (self.package,)


Origin = Installed | File | InMemory


def installed() -> list[Installed]:
    """Every entry point of the group, in a fixed order."""
    found = {
        Installed(point.dist.name, point.dist.version, point.value, point.name)
        for point in importlib.metadata.entry_points(group=GROUP)
        if point.dist is not None
    }
    return sorted(found, key=lambda origin: (origin.package, origin.entry_point))


def is_builtin(origin: Origin) -> bool:
    return isinstance(origin, Installed) and origin.package == GROUP


@functools.cache
def library_versions() -> dict[str, str]:
    """The libraries whose versions can change a result."""
    names = ("numpy", "scipy", "numba", "networkx", "scikit-learn")
    return {name: importlib.metadata.version(name) for name in names}
