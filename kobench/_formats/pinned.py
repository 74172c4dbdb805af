"""Public data that suites name as `pinned:FILE`: found, checked and, if need be, downloaded.

`pinned.tsv` fixes each file by repository, commit and hash, and `credits.toml` says whose it is.
"""

import csv
import functools
import hashlib
import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import quote

import tomli

from kobench._base.errors import InputError, counted, file_error, unknown
from kobench._base.log import Progress, log, silent
from kobench._base.store import cache_folder

PREFIX = "pinned:"


@dataclass(frozen=True)
class Pinned:
    name: str
    origin: str
    size: int
    sha256: str
    credit: str
    licence: str

    @property
    def url(self) -> str:
        mirror = os.environ.get("KOBENCH_DATA_URL")
        return f"{mirror.rstrip('/')}/{quote(self.name)}" if mirror else self.origin

    @property
    def cached(self) -> Path:
        return cache_folder().absolute() / "data" / self.name

    def find(self) -> Path | None:
        """The user's own copy, which must be the pinned one; else a sound one in the cache."""
        folder = os.environ.get("KOBENCH_DATA")
        if folder and (own := Path(folder, self.name).absolute()).exists():
            if not self.matches(own):
                raise InputError(
                    f"{own}: is not the pinned file, whose SHA-256 is {self.sha256}; replace it "
                    f"with {self.url}, or move it away"
                )
            return own
        return self.cached if self.cached.is_file() and self.matches(self.cached) else None

    def matches(self, path: Path) -> bool:
        try:
            with path.open("rb") as file:
                return hashlib.file_digest(file, "sha256").hexdigest() == self.sha256
        except OSError as error:
            raise file_error(path, "read", error) from error


@functools.cache
def catalogue() -> dict[str, Pinned]:
    credits = tomli.loads(Path(__file__).with_name("credits.toml").read_text("utf-8"))
    with Path(__file__).with_name("pinned.tsv").open(encoding="utf-8") as table:
        return {
            row["file"]: Pinned(
                row["file"],
                "https://raw.githubusercontent.com/"
                + quote(f"{row['repository']}/{row['commit']}/{row['path']}"),
                int(row["bytes"]),
                row["sha256"],
                **credits.get(row["file"]) or credits[row["file"].partition("/")[0]],
            )
            for row in csv.DictReader(table, delimiter="\t")
        }


def named_by(value: Any) -> Iterator[Pinned]:
    """The files that a suite's value means, however deep in it. A folder means all of its files."""
    if isinstance(value, Mapping | list):
        for each in value.values() if isinstance(value, Mapping) else value:
            yield from named_by(each)
    elif isinstance(value, str) and value.startswith(PREFIX):
        name, known = value.removeprefix(PREFIX).rstrip("/"), catalogue()
        found = [file for key, file in known.items() if name in (key, key.partition("/")[0])]
        if not found:
            raise InputError(f"{unknown('pinned file', name, known)} See `kobench data`.")
        yield from found


def resolve(value: Any) -> Any:
    """A suite's value with local paths in place of pinned names: a list of them for a folder."""
    if isinstance(value, Mapping):
        return {key: resolve(each) for key, each in value.items()}
    if isinstance(value, list):
        parts = [(resolve(each), isinstance(each, str)) for each in value]
        return [
            each
            for part, was_name in parts
            for each in (part if was_name and isinstance(part, list) else [part])
        ]
    paths = [str(path) for path in fetch(named_by(value))]
    return paths[0] if len(paths) == 1 else paths or value


def path_of(written: str, folder: Path) -> Path:
    """The one file that a suite in `folder` means."""
    if not isinstance(path := resolve(written), str):
        raise InputError(f"{written} is a folder; name one of its files")
    return folder / Path(path).expanduser()


def fetch(files: Iterable[Pinned], progress: Progress = silent) -> list[Path]:
    """Where each file is, once those that were missing have been downloaded."""
    found = {file: file.find() for file in files}
    if missing := [file for file, path in found.items() if path is None]:
        _download(missing, progress)
    return [path or file.cached for file, path in found.items()]


def _download(files: list[Pinned], progress: Progress) -> None:
    from kobench._formats.download import Downloader

    what = files[0].name if len(files) == 1 else counted(len(files), "file")
    size = sum(file.size for file in files)
    log.info(f"Downloading {what} ({size / 1e6:.1f} MB); `kobench data` gives the credits")
    done = 0
    with Downloader() as downloader:
        for file in files:
            if file.size > size / 100 and len(files) > 1:
                log.info(f"  {file.name}")

            def advance(received: int, name: str = file.name, before: int = done) -> None:
                progress((before + received) / size, name)

            downloader.download(file.url, file.cached, file.sha256, file.size, advance)
            done += file.size
