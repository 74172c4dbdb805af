"""Networks from files, in place of drawn ones."""

import glob
import os
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Annotated, Any

from pydantic import Field

import kobench


def from_files(
    read: Callable[..., kobench.Network],
    path: Path | list[Path],
    start: list[str] | str | None = None,
    thresholds: dict[str, float] | Path | None = None,
    max_nodes: Annotated[int, Field(ge=1)] | None = None,
    **options: Any,
) -> Iterator[kobench.Network]:
    """The networks in files, folders or globs. Further parameters go to the reader."""
    places = path if isinstance(path, list) else [path]
    for file in dict.fromkeys(file for place in places for file in _files(place)):
        network = read(file, start=start, thresholds=thresholds, **options)
        if max_nodes is None or network.graph.n <= max_nodes:
            yield network


def _files(path: Path) -> list[Path]:
    if path.is_dir():
        found = _one_format_each([each for each in path.iterdir() if not each.name.startswith(".")])
    elif path.exists() or not set("*?[") & set(str(path)):
        return [path]
    else:
        # The folders that exist are taken as written, even with brackets in their names.
        base = next(parent for parent in path.parents if parent.is_dir())
        pattern = os.fspath(path.relative_to(base))
        found = [base / each for each in glob.glob(pattern, root_dir=base, recursive=True)]  # noqa: PTH207
    # By their parts, since Windows would sort paths without regard to case.
    if files := sorted(filter(Path.is_file, found), key=lambda file: file.parts):
        return files
    raise kobench.InputError(f"{path}: no network file is there")


_MODELS = (".bnet", ".aeon", ".sbml", ".zginml", ".ginml", ".bnd")
_NOT_NETWORKS = (".md", ".toml", ".json", ".pdf", ".png", ".svg", ".html", ".py", ".npz", ".cfg")


def _one_format_each(files: list[Path]) -> list[Path]:
    """A collection often holds each model in several formats, beside an index and a README."""
    by_stem: dict[str, Path] = {}
    for suffix in _MODELS:
        by_stem |= {
            f.stem: f for f in files if f.suffix.lower() == suffix and f.stem not in by_stem
        }
    others = [
        each
        for each in files
        if each.suffix.lower() not in _MODELS + _NOT_NETWORKS
        and each.stem.lower() not in ("index", "readme", "license", "licence")
    ]
    return [*by_stem.values(), *others]
