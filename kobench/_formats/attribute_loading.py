"""Reading all the attributes that a scenario or a user asks for, and saying what they cover."""

import contextlib
import pickle
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from kobench._base.errors import InputError, listing, unknown, within
from kobench._base.fingerprint import core_digest
from kobench._base.log import log
from kobench._base.store import Store, digest, result_store
from kobench._data.arrays import Indices
from kobench._data.attributes import Attribute, Attributes, PairAttribute
from kobench._formats.attributes import AttributeFile, AttributeTable, parts_of, pinned_sets
from kobench._formats.labels import ListFile, alias_tables
from kobench._tables.advice import as_suite_line, spelled
from kobench._tables.genes.aliases import with_aliases
from kobench._tables.genes.attributes import AttributeReader, Recipe
from kobench._tables.names import Matcher
from kobench._tables.report import Report

IDENTITY = "identity"


@dataclass
class Loaded:
    """Attributes by name.

    Attributes:
        for_pairs: The names of those that no predictor of single genes may see.
        notes: How each of the user's own files was read.
    """

    by_name: dict[str, Attribute] = field(default_factory=dict)
    for_pairs: set[str] = field(default_factory=set)
    notes: list[str] = field(default_factory=list)

    def shown_for(self, kinds: Iterable[str]) -> Attributes:
        """The attributes that predictors of these kinds of candidate may see."""
        hidden = set() if set(kinds) == {"pair"} else self.for_pairs
        return Attributes({k: own for k, own in self.by_name.items() if k not in hidden})


def load_attributes(
    given: Any, match: Matcher, locate: Callable[[str], Path], *, with_pairs: bool, cache: bool
) -> Loaded:
    """Read a suite's `attributes`. A later one replaces a pinned set's of the same name.

    Args:
        match: Finds the network's nodes by name.
        locate: Finds a file by the path that the suite gives.
        with_pairs: Whether to read the attributes that are only for predictors of pairs.
        cache: Whether to keep a pinned set for the next run, since it takes seconds to read.
    """
    loader = _Loader(locate, result_store() if cache else None)
    for part in parts_of(given):
        if not isinstance(part, str):
            loader.add_own(loader.read(part, match, own=True))
        elif part in pinned_sets():
            with within(f"attributes {part!r}"):
                loader.add_set(part, match, with_pairs=with_pairs)
        else:
            loader.add_own(loader.read_whole(part, match))
    _check_identity(loader.loaded.by_name.get(IDENTITY))
    return loader.loaded


class _Loader:
    def __init__(self, locate: Callable[[str], Path], store: Store | None) -> None:
        self._locate, self._store, self._own, self.loaded = locate, store, set[str](), Loaded()

    def add_set(self, name: str, match: Matcher, *, with_pairs: bool) -> None:
        chosen = pinned_sets()[name]
        for_pairs = chosen.for_pairs if with_pairs else {}
        key = digest(core_digest(), repr((chosen, with_pairs, match.names, match.aliases)))
        if self._store and (kept := self._store.get(key)):
            found: dict[str, Attribute] = pickle.loads(kept)
        else:
            tables = alias_tables(chosen.aliases, self._locate)
            match = with_aliases(match.names, tables, known=match, tell=False)
            found = self.read(chosen.attributes | for_pairs, match, own=False)
            if self._store:
                with contextlib.suppress(OSError):
                    self._store.put(key, pickle.dumps(found))
        self.loaded.by_name |= {key: own for key, own in found.items() if key not in self._own}
        self.loaded.for_pairs |= for_pairs.keys() - self._own

    def add_own(self, found: dict[str, Attribute]) -> None:
        if twice := self._own & found.keys():
            raise InputError(f"attributes: {listing(sorted(twice))} is given twice")
        self._own |= found.keys()
        self.loaded.by_name |= found
        self.loaded.for_pairs -= found.keys()

    def read(self, table: AttributeTable, match: Matcher, *, own: bool) -> dict[str, Attribute]:
        """Attributes that come from the same columns of names in one file share one reading."""
        by_file: dict[str, list[tuple[str, AttributeFile]]] = defaultdict(list)
        for name, files in table.items():
            for file in files:
                by_file[repr(file.model_dump(include={"listed", *ListFile.model_fields}))].append(
                    (name, file)
                )
        found: dict[str, list[Attribute]] = {name: [] for name in table}
        for wanted in by_file.values():
            name, file = wanted[0]
            with spelled(as_suite_line(f"attributes.{name}", file.as_written())):
                source = file.open(self._locate(file.path))
                reader = AttributeReader(source, match, [each.recipe for _, each in wanted])
            for name, file in wanted:
                with spelled(as_suite_line(f"attributes.{name}", file.as_written())):
                    found[name].append(reader.read(file.recipe))
            if own:
                self._tell(reader.report(dict(wanted)))
        return {name: _mean(name, each) for name, each in found.items()}

    def read_whole(self, given: str, match: Matcher) -> dict[str, Attribute]:
        """Each column of numbers is an attribute, which its heading names."""
        path = self._locate(given)
        if not path.exists() and not path.suffix:
            raise InputError(f"attributes: {unknown('pinned set', given, pinned_sets())}")
        reader = AttributeReader(ListFile(path=given).open(path), match, [Recipe()])
        headings = reader.headings()
        found = {}
        for heading in headings:
            name = str(heading)
            if isinstance(heading, int):  # It has no heading, or shares one.
                name = path.stem if len(headings) == 1 else f"{path.stem}-{heading}"
            found[name] = reader.read(Recipe(values=[heading]))
        self._tell(reader.report(found))
        return found

    def _tell(self, report: Report) -> None:
        self.loaded.notes.append(report.line)
        report.tell()


def _mean(name: str, parts: Sequence[Attribute]) -> Attribute:
    """Each gene's or pair's mean over the files that have a value for it."""
    if len(parts) == 1:
        return parts[0]
    of_pairs = [each for each in parts if isinstance(each, PairAttribute)]
    if not of_pairs:
        return _mean_of_known(np.array(parts))
    if len(of_pairs) < len(parts):
        raise InputError(f"attributes.{name}: some of its files have genes, and others have pairs")
    pairs = np.unique(np.concatenate([each.pairs for each in of_pairs]), axis=0)
    return PairAttribute(
        of_pairs[0].n, pairs, _mean_of_known(np.array([p[pairs] for p in of_pairs]))
    )


def _mean_of_known(rows: np.ndarray) -> np.ndarray:
    counts = (~np.isnan(rows)).sum(axis=0)
    return np.where(counts, np.nansum(rows, axis=0) / np.maximum(counts, 1), np.nan)


def _check_identity(identity: Attribute | None) -> None:
    """Predictors rely on what this name means."""
    if identity is None:
        return
    if not isinstance(identity, PairAttribute):
        raise InputError(
            "attributes.identity is the sequence identity of a pair of genes, so it needs two "
            "columns of names"
        )
    if identity.values.min() < 0 or identity.values.max() > 100:
        raise InputError("attributes.identity is in per cent, so it must lie between 0 and 100")
    if identity.values.max() <= 1:
        log.warning(
            "attributes.identity is in per cent, but none of its values is above 1; if they are "
            "shares, multiply them by 100 with `scale = 100`"
        )


def coverage(attributes: Attributes, pairs: Indices | None) -> str:
    """For how many of the genes, or of these `pairs`, each attribute has a value."""
    parts = []
    for name, values in attributes.items():
        if not isinstance(values, PairAttribute):
            parts.append(f"{name} {_share(values, 'genes')}")
        elif pairs is not None and len(pairs):
            parts.append(f"{name} {_share(values[pairs], 'tested pairs')}")
        else:
            parts.append(f"{name} {len(values.values):,} pairs")
    return f"attributes cover: {'; '.join(parts)}"


def _share(values: np.ndarray, noun: str) -> str:
    known = int((~np.isnan(values)).sum())
    return f"{known:,} of {len(values):,} {noun} ({100 * known // len(values)}%)"
