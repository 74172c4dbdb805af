"""All the parts that are on offer, and finding one by name."""

from __future__ import annotations

import contextlib
import os
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from kobench._base.arguments import as_list, fits
from kobench._base.errors import (
    InputError,
    PluginError,
    a_kind_of,
    is_out_of_memory,
    listing,
    printable,
    unknown,
)
from kobench._base.log import log
from kobench._base.store import digest
from kobench._plugins import origins, siblings
from kobench._plugins.collect import Loose, collect
from kobench._plugins.guard import explain, stdout_to_stderr
from kobench._plugins.hooks import KINDS, PREDICTOR_KINDS
from kobench._plugins.origins import File, InMemory, Origin
from kobench._plugins.predictor import Predictor
from kobench._plugins.reference import PartRef, inputs_digest

# A file's path, a `Predictor`, or a module, class or object with hooks.
Plugin = str | os.PathLike[str] | object
# A predictor, or its name, in which `*` stands for any text.
Choice = str | Predictor


@dataclass(frozen=True)
class Registered:
    """A part with its origin. `label` is its name, qualified if another package has it too."""

    kind: str
    part: Any
    origin: Origin
    label: str

    @property
    def ranks(self) -> str:
        """For a predictor or a ranker, the kind of its candidates."""
        return str(self.part.kind if self.kind == "ranker" else self.kind)

    @property
    def installed(self) -> bool:
        return isinstance(self.origin, origins.Installed)

    @contextlib.contextmanager
    def blamed(self) -> Iterator[None]:
        """Say whose part it was, if a job of it fails."""
        try:
            yield
        except PluginError as error:
            raise PluginError(f"{self.label} (from {self.origin.package}): {error}") from None

    def fits(self, pattern: str) -> bool:
        return any(fits(pattern, name) for name in (self.label, self.part.name))

    def answers_to(self, name: str) -> bool:
        package, _, bare = name.rpartition(":")
        aliases = map(_normalise, self.origin.aliases)
        return bare == self.part.name and (not package or _normalise(package) in aliases)


class Registry:
    """The installed plugins and the given ones. One that fails is reported, and the rest load.

    Attributes:
        faults: One message for each thing wrong with a plugin.
    """

    def __init__(self, plugins: Iterable[Plugin] = ()) -> None:
        self.faults: list[str] = []
        self._faulty: set[str] = set()
        self._digests: dict[Origin, tuple[str, str]] = {}
        self._references: dict[tuple[str, str], PartRef] = {}
        self._versions: dict[Origin, str] = {}
        self._offered: dict[tuple[str, str, str], tuple[Any, Origin]] = {}
        self._by_kind: dict[str, list[Registered]] = {}
        installed = origins.installed()
        self._deferred = {each: kinds for each in installed if (kinds := _declared_kinds(each))}
        loaders = [(each, each.load) for each in installed if each not in self._deferred]
        for origin, load in [*loaders, *_given(plugins, {each.package for each in installed})]:
            self._add(origin, load)

    @classmethod
    def of(cls, plugins: Iterable[Plugin], chosen: Iterable[Choice] = ()) -> Registry:
        """A new registry, unless `plugins` is one already: a command loads its plugins once.

        Those of the `chosen` that are predictors, and not names, are added to it.
        """
        for each in (chosen := as_list(chosen)):
            if not isinstance(each, Choice):
                advice = "; wrap it as kobench.Predictor(name, function)" if callable(each) else ""
                raise InputError(f"expected a name or a Predictor, not {a_kind_of(each)}{advice}")
        loose = [each for each in chosen if isinstance(each, Predictor)]
        return plugins if isinstance(plugins, Registry) else cls([*as_list(plugins), *loose])

    def __iter__(self) -> Iterator[Registered]:
        return iter(self.of_kind(*KINDS))

    def of_kind(self, *kinds: str) -> list[Registered]:
        return [each for kind in KINDS if kind in kinds for each in self._of_one_kind(kind)]

    def find(self, kind: str, name: str) -> Registered:
        """The one part of that kind that `name` means."""
        return self.select([kind], [name], kind)[0]

    def predictors(self, names: Iterable[Choice] = ()) -> list[Registered]:
        """The named predictors, of whichever kinds have such a name; all if none is named."""
        everything, names = self.of_kind(*PREDICTOR_KINDS), as_list(names)
        return self.select(PREDICTOR_KINDS, names, "predictor") if names else everything

    def select(self, kinds: Sequence[str], names: Iterable[Choice], what: str) -> list[Registered]:
        candidates = self.of_kind(*kinds)
        chosen: list[Registered] = []
        for name in as_list(names):
            if isinstance(name, Predictor):
                if not (found := [each for each in candidates if each.part is name]):
                    raise InputError(f"{name.name} ranks {name.kind}s, and is no {what}")
                chosen += found
                continue
            found = [match for kind in kinds for match in self._matches(kind, name)]
            found = found or [each for each in candidates if each.fits(name)]
            if not found:
                known = {each.part.name for each in candidates} | {
                    each.label for each in candidates
                }
                raise InputError(
                    f"{unknown(what, name, known)}\n"
                    "  `kobench list` shows all that are installed, and --plugin adds your own."
                )
            chosen += found
        return [each for each in candidates if any(each is one for one in chosen)]

    def reference(self, registered: Registered) -> PartRef:
        """How a job names the part. The digests are taken once, so all jobs of a run agree."""
        kind, part, origin = registered.kind, registered.part, registered.origin
        if isinstance(origin, InMemory):
            return PartRef.pickling(kind, part, origin)
        if origin not in self._digests:
            imported = origin.reach()
            environment = digest(imported.helpers_digest(), imported.libraries_digest())
            self._digests[origin] = origin.code_digest(), environment
        if (key := (kind, registered.label)) not in self._references:
            digests = *self._digests[origin], inputs_digest(part, origin)
            self._references[key] = PartRef(kind, part.name, origin, part.isolated, *digests)
        return self._references[key]

    def version(self, origin: Origin) -> str:
        """The version to record, as it was when the plugin was loaded."""
        return self._versions[origin]

    def _of_one_kind(self, kind: str) -> list[Registered]:
        if kind not in self._by_kind:
            for origin in [each for each, kinds in self._deferred.items() if kind in kinds]:
                del self._deferred[origin]
                self._add(origin, origin.load)
            offers = [offer for key, offer in self._offered.items() if key[0] == kind]
            uses = Counter(part.name for part, _ in offers)
            found = []
            for part, source in offers:
                label = f"{source.package}:{part.name}" if uses[part.name] > 1 else part.name
                found.append(Registered(kind, part, source, label))
            self._by_kind[kind] = sorted(found, key=lambda each: each.label)
        return self._by_kind[kind]

    def _add(self, origin: Origin, load: Callable[[], object]) -> None:
        for (kind, name), part in self._load(origin, load).items():
            if (
                self._offered.setdefault((kind, name, origin.package), (part, origin))[0]
                is not part
            ):
                self.report(origin, f"it offers two parts called {name!r}")

    def _matches(self, kind: str, name: str) -> list[Registered]:
        """A bare name passes over fallbacks, so a new built-in never displaces a user's part."""
        found = [each for each in self.of_kind(kind) if each.answers_to(name)]
        found = [each for each in found if not each.part.fallback] or found
        if len(found) > 1:
            labels = listing(each.label for each in found)
            raise InputError(f"several packages offer {name!r}; say which: {labels}")
        return found

    def _load(self, origin: Origin, load: Callable[[], object]) -> dict[tuple[str, str], Any]:
        try:
            with stdout_to_stderr():
                found = collect(load())
        except KeyboardInterrupt:
            raise
        except BaseException as error:
            if is_out_of_memory(error) and origins.is_builtin(origin):
                raise
            self.report(origin, f"failed to load: {explain(error)}")
            return {}
        self._versions[origin] = origin.recorded_version()
        for fault in found.faults:
            self.report(origin, fault)
        return found.parts

    def has_faults(self, package: str) -> bool:
        return _normalise(package) in self._faulty

    def report(self, origin: Origin, fault: str) -> None:
        self._faulty.update(map(_normalise, origin.aliases))
        self.faults.append(f"plugin {origin.package}: {fault}")
        log.error(self.faults[-1])


def _declared_kinds(origin: origins.Installed) -> set[str]:
    """The kinds of part in a built-in entry point's name, which spare us a slow import.

    Any other is loaded at once, so that its faults are reported whatever the command.
    """
    kinds = set(origin.name.split("."))
    return kinds if origins.is_builtin(origin) and kinds <= KINDS.keys() else set()


def _given(plugins: Iterable[Plugin], taken: set[str]) -> list[tuple[Origin, Callable[[], object]]]:
    """Name each plugin that the caller gave, apart from the packages that are installed."""
    loaders: list[tuple[Origin, Callable[[], object]]] = []
    paths: set[Path] = set()

    def unused(stem: str) -> str:
        used = {*map(_normalise, taken), *(_normalise(origin.package) for origin, _ in loaders)}
        names = (stem if copy == 1 else f"{stem}-{copy}" for copy in range(1, len(used) + 2))
        return next(name for name in names if _normalise(name) not in used)

    for plugin in _gathered(as_list(plugins)):
        if isinstance(plugin, Loose):
            loaders.append((InMemory(unused(plugin.package)), _constant(plugin)))
        elif not isinstance(plugin, str | os.PathLike):
            name = getattr(plugin, "__name__", type(plugin).__name__)
            loaders.append((InMemory(unused(name)), _constant(plugin)))
        elif (path := Path(plugin)).resolve() not in paths:
            if not paths:
                siblings.forget()
            paths.add(path.resolve())
            file = File.at(path, unused(printable(path.stem)))
            loaders.append((file, file.load))
    return loaders


def _gathered(plugins: Sequence[Plugin]) -> list[Plugin]:
    """The plugins, with all bare predictors as one."""
    bare: dict[tuple[str, str], Predictor] = {}
    for each in (plugin for plugin in plugins if isinstance(plugin, Predictor)):
        if bare.setdefault((each.kind or "node", each.name), each) is not each:
            raise InputError(f"two of the predictors are called {each.name!r}")
    others = [each for each in plugins if not isinstance(each, Predictor)]
    return [*others, Loose("mine", list(bare.values()))] if bare else others


def _constant(plugin: object) -> Callable[[], object]:
    return lambda: plugin


def _normalise(package: str) -> str:
    return package.lower().replace("_", "-")
