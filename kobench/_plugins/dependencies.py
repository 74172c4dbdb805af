"""A digest of all that a part names in `depends_on`, so that no cached result outlives it."""

import hashlib
import os
import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from kobench._base.errors import PluginError
from kobench._base.store import digest
from kobench._base.system.paths import in_order


def dependencies_digest(dependencies: Iterable[str], home: Path) -> str:
    """Covers files, whole folders, and environment variables, which are written `$NAME`.

    A plugin may open a relative path from the working folder or from its own, `home`, so the digest
    covers both. A variable that names a file covers that file too.
    """
    stamps: list[str | bytes] = []
    for each in dependencies:
        if variable := re.fullmatch(r"\$\{?([^/\\}]+)\}?", each):
            value = os.environ.get(variable[1])
            stamps.append(repr(value))
            found = [path for path in _places(value or "", home) if os.path.isfile(path)]  # noqa: PTH113
        elif not (found := [path for path in _places(each, home) if path.exists()]):
            raise PluginError(
                f"depends_on names {each!r}, which is neither in the working folder nor beside "
                "the plugin"
            )
        for top in found:
            stamps += [each, *_contents(top)]
    return digest(*stamps)


def _places(name: str, home: Path) -> list[Path]:
    path = Path(os.path.expanduser(os.path.expandvars(name)))  # noqa: PTH111
    return list(dict.fromkeys([path.absolute(), home / path]))


def _contents(top: Path) -> Iterator[str | bytes]:
    files = [top]
    if top.is_dir():
        walk = os.walk(top, followlinks=True)
        files = in_order(Path(folder, name) for folder, _, names in walk for name in names)
    for path in files:
        if path.is_file() and "__pycache__" not in (inner := path.relative_to(top)).parts:
            with path.open("rb") as file:
                yield from (inner.as_posix(), hashlib.file_digest(file, "sha256").digest())
