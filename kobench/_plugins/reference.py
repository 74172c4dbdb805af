"""A reference to a part, which a worker turns back into the part itself."""

import functools
import pickle
from dataclasses import dataclass
from typing import Any

import cloudpickle

from kobench._base.errors import PluginError
from kobench._plugins.collect import Collected, collect
from kobench._plugins.guard import blame
from kobench._plugins.origins import File, InMemory, Installed, Origin
from kobench._plugins.parts import Part


@dataclass(frozen=True)
class PartRef:
    """Workers load the plugin afresh, so lambdas and closures in it need no pickling.

    The digests make a job's bytes, and with them its cache key, change when the code does.
    """

    kind: str
    name: str
    origin: Origin
    code_digest: str = ""
    environment_digest: str = ""
    pickled: bytes = b""

    @classmethod
    def pickling(cls, kind: str, part: Part, origin: InMemory) -> "PartRef":
        with blame(f"{kind} {part.name!r} cannot be sent to a worker"):
            return cls(kind, part.name, origin, pickled=cloudpickle.dumps(part))

    def __str__(self) -> str:
        return f"{self.kind} {self.name!r} of {self.origin.package}"

    def resolve(self) -> Any:
        with blame(f"{self.origin.package} failed to load in a worker"):
            if isinstance(self.origin, InMemory):
                return pickle.loads(self.pickled)
            parts = _load(self.origin, self.code_digest).parts
        if (self.kind, self.name) not in parts:
            raise PluginError(f"{self} is not offered when its plugin is loaded in a worker")
        return parts[self.kind, self.name]


@functools.cache
def _load(origin: Installed | File, code_digest: str) -> Collected:
    origin.verify(code_digest)
    return collect(origin.load())
