"""The files that a scenario reads. Its leaderboard records them, so that an edit is noticed."""

import contextlib
import hashlib
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

from kobench._base.errors import as_unicode
from kobench._data.network import Network
from kobench._formats import pinned
from kobench._plugins.reading import read_quietly
from kobench._plugins.registry import Registry


class InputFiles:
    """Notes each file as it is asked for.

    Args:
        folder: The suite's folder.
        networks: Those that the suite's other scenarios have read. They often share their files.

    Attributes:
        digests: One for each file, by its path from the suite's folder. A pinned file has none.
    """

    def __init__(self, folder: Path = Path(), networks: dict[str, Network] | None = None) -> None:
        self.folder = folder
        self._networks = {} if networks is None else networks
        self.digests: dict[str, str] = {}

    def locate(self, given: str) -> Path:
        """The file that a path in the suite stands for."""
        path = pinned.path_of(given, self.folder)
        self._note(path)
        return path

    def reader(self, registry: Registry) -> Callable[..., Network]:
        """`kobench.read`, with the run's readers."""

        def read(source: Any, **options: Any) -> Network:
            content, thresholds = self._note(source), self._note(options.get("thresholds"))
            if content is None or not all(map(_is_plain, options.values())):
                return read_quietly(registry, source, **options)
            if (key := repr((source, content, thresholds, options))) not in self._networks:
                self._networks[key] = read_quietly(registry, source, **options)
            return self._networks[key]

        return read

    def _note(self, path: object) -> str | None:
        """Returns the file's digest, or None if `path` is no file that can be read."""
        if not isinstance(path, str | os.PathLike) or not Path(path).is_file():
            return None
        # Whoever reads the file next reports what is wrong with it.
        with contextlib.suppress(OSError), Path(path).open("rb") as file:
            content = hashlib.file_digest(file, "sha256").hexdigest()
            if not any(each.sha256 == content for each in pinned.catalogue().values()):
                self.digests[as_unicode(self._name(Path(path)))] = content[:12]
            return content
        return None

    def _name(self, path: Path) -> str:
        """No folder outside the suite's is named, as it would differ from machine to machine."""
        if path.is_relative_to(self.folder) and not path.relative_to(self.folder).is_absolute():
            return path.relative_to(self.folder).as_posix()
        return f"{path.parent.name}/{path.name}"


def _is_plain(option: object) -> bool:
    """Whether its `repr` says all there is to it."""
    if isinstance(option, list | dict):
        return all(map(_is_plain, option.values() if isinstance(option, dict) else option))
    return option is None or isinstance(option, str | int | float | Path)
