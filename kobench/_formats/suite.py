"""Suite files: which scenarios to run, and sweep files: which parameter to vary."""

import os
import re
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import Annotated, Any, Literal, TypeVar

from pydantic import AfterValidator, BeforeValidator, Field

from kobench._base.arguments import as_list
from kobench._base.errors import InputError, unknown
from kobench._base.system import paths
from kobench._base.tasks import TASKS, TRUTHS
from kobench._data.facts import ON, PHENOTYPE, SIGNS
from kobench._formats import toml
from kobench._formats.attributes import AttributeSpec
from kobench._formats.labels import AliasFiles, LabelFiles

FORMAT = 1
MAX_PROBES = 10**9  # Counts are 32 bits wide.
MAX_GRAPHS = 10**9
MAX_FOLDS = MAX_REPEATS = 100


def _file_name(name: str) -> str:
    """A scenario's name becomes a file's, on any system."""
    if re.search(r"^[.\s]|[/\\\x00-\x1f\x7f-\x9f]|\s$|^$", name) or len(os.fsencode(name)) > 200:
        raise ValueError(
            f"{name!r} cannot name a file: use up to 200 bytes, no slash and no leading dot"
        )
    return name


def _among(known: Collection[str], what: str) -> AfterValidator:
    """Checks a list of names, and puts them in their usual order."""

    def check(names: list[str]) -> list[str]:
        for name in names:
            if name not in known:
                raise ValueError(unknown(what, name, known))
        return [name for name in known if name in names]

    return AfterValidator(check)


Name = Annotated[str, AfterValidator(_file_name)]


class Sampling(toml.Strict):
    graphs: int = Field(default=10_000, ge=1, le=MAX_GRAPHS)
    seed: int = Field(default=0, ge=0, lt=2**63)
    functionality: str = "fixed-point"
    connected: bool = False


class Settings(Sampling):
    """What a suite may set for all of its scenarios."""

    probes: int = Field(default=1000, ge=1, le=MAX_PROBES)
    tasks: Annotated[list[str], Field(min_length=1), _among(TASKS, "task")] = Field(
        default=["node", "pair", "pair-viable"]
    )
    truths: Annotated[list[str], Field(min_length=1), _among(TRUTHS, "truth")] | None = None
    folds: int = Field(default=5, ge=2, le=MAX_FOLDS)
    split: Literal["genes", "pairs", "families"] = "genes"
    repeats: int | None = Field(default=None, ge=1, le=MAX_REPEATS)
    reveals: Annotated[list[str], _among((SIGNS, ON, PHENOTYPE), "fact")] | None = None
    attributes: AttributeSpec = None
    missing_genes: Literal["drop", "keep"] | None = None
    world: Annotated[str, Field(min_length=1)] | None = None
    description: str | None = None
    top_k: int = Field(default=5, ge=1, le=1000)
    training_graphs: int | None = Field(default=None, ge=1, le=MAX_GRAPHS)


class Scenario(Settings):
    name: Name
    generator: str
    params: dict[str, Any] = Field(default={})
    labels: LabelFiles | None = None
    aliases: AliasFiles | None = None
    train_on: Annotated[list[str], Field(min_length=1), BeforeValidator(as_list)] | None = None


class Series(Sampling):
    """One parameter of a generator over a range of values, the others held at `params`."""

    name: Name
    generator: str
    params: dict[str, Any] = Field(default={})
    vary: str
    values: list[int | float] = Field(min_length=1, max_length=10_000)


S = TypeVar("S", Scenario, Series)


def load_suite(path: Path) -> list[Scenario]:
    return _load(path, "scenarios", Settings, Scenario)


def load_sweeps(path: Path) -> list[Series]:
    return _load(path, "sweeps", Sampling, Series)


def _load(path: Path, key: str, defaults: type[Sampling], model: type[S]) -> list[S]:
    document = toml.load(path, FORMAT)
    document.pop("format", None)
    tables = document.pop(key, None)
    for other, command in (("scenarios", "run"), ("sweeps", "sweep")):
        if other in document:
            raise InputError(f"{path}: it has [[{other}]], which are for `kobench {command}`")
    for name in document.keys() - defaults.model_fields:
        raise InputError(f"{path}: {unknown('key', name, [key, *defaults.model_fields])}")
    toml.validate(defaults, document, path)
    if not isinstance(tables, list) or not tables or not all(isinstance(t, dict) for t in tables):
        raise InputError(f"{path}: expected one or more [[{key}]] tables")
    loaded: dict[str, S] = {}
    for number, table in enumerate(tables, 1):
        where = f"{path}: {key[:-1]} {table.get('name', number)!r}"
        for name in sorted(table.keys() - model.model_fields):
            raise InputError(
                f"{where}: {unknown('key', name, model.model_fields)}\n"
                'A generator\'s own settings go under `params`, as in params = { path = "net.tsv" }'
            )
        each = toml.validate(model, document | table, where)
        # Some file systems ignore case, and one leaderboard would then replace the other.
        if loaded.setdefault(paths.comparable(each.name), each) is not each:
            raise InputError(f"{path}: two {key} are called {each.name!r}")
    return list(loaded.values())


def override(each: S, **flags: int | None) -> S:
    """`each` with the settings that were given on the command line."""
    given = {name: value for name, value in flags.items() if value is not None}
    try:
        return toml.validate(type(each), each.model_dump(exclude_none=True) | given, "")
    except InputError as error:
        raise InputError(f"--{error}") from None


def select(everything: Sequence[S], names: Sequence[str], what: str) -> list[S]:
    known, names = [each.name for each in everything], as_list(names)
    for name in names:
        if name not in known:
            raise InputError(unknown(what, name, known))
    return [each for each in everything if not names or each.name in names]


def same(these: Sequence[S], those: Sequence[S]) -> bool:
    """Whether the settings are equal, however they were arrived at."""
    return [each.model_dump() for each in these] == [each.model_dump() for each in those]
