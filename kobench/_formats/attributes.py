"""The keys that say where a scenario's attributes come from, and the pinned sets of them."""

import functools
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any, Literal, Self

import tomli
from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from kobench._base.errors import InputError
from kobench._formats import toml
from kobench._formats.labels import PATH_ALONE, AliasFiles, ListFile, ValueFile
from kobench._tables.genes.attributes import Recipe


class AttributeFile(ValueFile):
    """One attribute in one file. `Recipe` says what each key does."""

    log: bool | None = None
    scale: Annotated[float, Field(allow_inf_nan=False)] | None = None
    combine: Literal["mean", "min", "max", "sum"] | None = None
    per_gene: Literal["count", "highest", "second-highest"] | None = None
    listed: bool | None = None

    @model_validator(mode="after")
    def _a_list_has_no_values(self) -> Self:
        if self.listed and self.as_written().keys() - {"listed", *ListFile.model_fields}:
            raise ValueError(
                "listed gives 1 to each listed gene and 0 to all others, so it takes no value"
            )
        return self

    @property
    def recipe(self) -> Recipe:
        return Recipe(
            self.columns or (),
            self.values,
            bool(self.log),
            1.0 if self.scale is None else self.scale,
            self.combine,
            self.per_gene,
            bool(self.listed),
        )


def _one_or_more(given: Any) -> Any:
    return given if isinstance(given, list) else [given]


# By its name, the files of each attribute. Several files give their mean.
AttributeTable = dict[
    str,
    Annotated[
        list[Annotated[AttributeFile, PATH_ALONE]],
        Field(min_length=1),
        BeforeValidator(_one_or_more),
    ],
]


class AttributeSet(toml.Strict):
    """Attributes, with the aliases that their files need.

    Attributes:
        for_pairs: Attributes that would give away which single genes are lethal.
    """

    aliases: AliasFiles = Field(default=[])
    attributes: AttributeTable = Field(default={})
    for_pairs: AttributeTable = Field(default={})


@functools.cache
def pinned_sets() -> dict[str, AttributeSet]:
    path = Path(__file__).with_name("attribute_sets.toml")
    sets = tomli.loads(path.read_text("utf-8"))
    return {name: toml.validate(AttributeSet, each, path) for name, each in sets.items()}


def parts_of(given: Any) -> Iterator[str | AttributeTable]:
    """Each pinned set's name, each file's path and each table in a suite's `attributes`."""
    for each in _one_or_more(given) if given is not None else ():
        if isinstance(each, dict):
            yield toml.validate(AttributeSet, {"attributes": each}, "").attributes
        elif isinstance(each, str):
            yield each
        else:
            sets = " or ".join(f'"{name}"' for name in pinned_sets())
            raise InputError(f"expected {sets}, a file, or a table of attributes, not {each!r}")


def _checked(given: Any) -> Any:
    try:
        list(parts_of(given))
    except InputError as error:
        raise ValueError(str(error).removeprefix("attributes.")) from None
    return given


AttributeSpec = Annotated[Any, AfterValidator(_checked)]


def paths_in(given: Any) -> list[Any]:
    """`given` with each pinned set written out, so that its files can be fetched."""
    sets = pinned_sets()
    return [
        sets[each].model_dump() if isinstance(each, str) and each in sets else each
        for each in _one_or_more(given)
    ]
