"""A reference to a part, which a worker turns back into the part itself."""

import contextlib
import functools
import pickle
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import cloudpickle

from kobench._base import opened_files
from kobench._base.errors import PluginError
from kobench._base.store import digest
from kobench._plugins.collect import Collected, collect
from kobench._plugins.dependencies import dependencies_digest
from kobench._plugins.guard import blame
from kobench._plugins.origins import File, InMemory, Installed, Origin
from kobench._plugins.parts import Part


@dataclass(frozen=True)
class PartRef:
    """Workers load the plugin afresh, so lambdas and closures in it need no pickling.

    The digests make a job's bytes, and with them its cache key, change when the code does.
    `inputs_digest` covers what the part declares that it reads, if it does.
    """

    kind: str
    name: str
    origin: Origin
    isolated: bool = True
    code_digest: str = ""
    environment_digest: str = ""
    inputs_digest: str | None = None
    pickled: bytes = b""

    @classmethod
    def pickling(cls, kind: str, part: Part, origin: InMemory) -> "PartRef":
        with blame(f"{kind} {part.name!r} cannot be sent to a worker"):
            return cls(kind, part.name, origin, part.isolated, pickled=cloudpickle.dumps(part))

    @property
    def vouched(self) -> bool:
        """Whether the digests cover all that its results depend on."""
        return self.inputs_digest is not None

    def __str__(self) -> str:
        return f"{self.kind} {self.name!r} of {self.origin.package}"

    def resolve(self) -> Any:
        with blame(f"{self.origin.package} failed to load in a worker"):
            if isinstance(self.origin, InMemory):
                return pickle.loads(self.pickled)
            with self._noting_files():
                parts = _load(self.origin, self.code_digest).parts
        if (self.kind, self.name) not in parts:
            raise PluginError(f"{self} is not offered when its plugin is loaded in a worker")
        if self.inputs_digest is not None and self.inputs_digest != _inputs_here(self):
            raise PluginError("what it depends on has changed, or is different on a worker")
        return parts[self.kind, self.name]

    @contextlib.contextmanager
    def _noting_files(self) -> Iterator[None]:
        """A script may load its checkpoint on import, which is before any fold is watched."""
        with opened_files.watching() if self.isolated else contextlib.nullcontext() as opened:
            yield
        if opened:
            opened_files.at_import.setdefault(self.origin.package, opened.read)


def inputs_digest(part: Part, origin: Installed | File) -> str | None:
    """Covers a part's helpers and what it declares in `depends_on`. None if it declares nothing."""
    if part.depends_on is None:
        return None
    with blame("depends_on"):
        declared = dependencies_digest(map(str, part.depends_on), origin.folder())
    return digest(origin.reach().helpers_digest(), declared)


@functools.cache
def _inputs_here(reference: PartRef) -> str | None:
    assert not isinstance(reference.origin, InMemory)
    parts = _load(reference.origin, reference.code_digest).parts
    return inputs_digest(parts[reference.kind, reference.name], reference.origin)


@functools.cache
def _load(origin: Installed | File, code_digest: str) -> Collected:
    origin.verify(code_digest)
    return collect(origin.load())
