"""The keys that say how to read a file of labels or aliases, in a suite or for `rank`."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from kobench._base.errors import a_kind_of
from kobench._formats import toml
from kobench._tables.advice import as_suite_line, spelled
from kobench._tables.genes.aliases import AliasTable
from kobench._tables.genes.grid import GeneSource
from kobench._tables.genes.labels import Choice
from kobench._tables.genes.row_conditions import Condition


def _is_column(given: Any) -> Any:
    if not (isinstance(given, str) or (type(given) is int and given >= 1)):
        raise ValueError(f"expected a heading, or a number from 1, not {given!r}")
    return given


def _are_columns(given: Any) -> Any:
    for each in _as_list(given) or [given]:
        _is_column(each)
    return given


def _are_words(given: Any) -> Any:
    if not all(isinstance(each, str | int | float) for each in _as_list(given) or [given]):
        raise ValueError(f"expected a word or a list of words, not {given!r}")
    return given


def _are_conditions(given: Any) -> Any:
    for each in _as_list(given):
        if not isinstance(each, str):
            raise ValueError(f"expected text such as 'line=A549', not {a_kind_of(each)}")
        Condition.parse(each)
    return given


def _as_list(given: Any) -> list[Any]:
    return given if isinstance(given, list) else [given]


Column = Annotated[str | int, BeforeValidator(_is_column)]
Columns = Annotated[Column | list[Column], BeforeValidator(_are_columns)]
Cutoff = Annotated[float, Field(allow_inf_nan=False)]
Conditions = Annotated[str | list[str], BeforeValidator(_are_conditions)]
Word = str | bool | int | float


class ListFile(toml.Strict):
    path: str
    columns: Annotated[list[Column], BeforeValidator(_as_list)] | None = None
    encoding: str | None = None
    sheet: str | None = None

    def open(self, path: Path) -> GeneSource:
        return GeneSource(path, encoding=self.encoding, sheet=self.sheet)

    def as_written(self) -> dict[str, Any]:
        return self.model_dump(exclude_none=True)


class ValueFile(ListFile):
    value: Columns | None = None

    @property
    def values(self) -> list[str | int]:
        return [] if self.value is None else _as_list(self.value)


class LabelFile(ValueFile):
    """A list of positives or, with a cut-off or `equals`, a table of all that was tested."""

    finds_its_value: ClassVar[bool] = False

    at_most: Cutoff | None = None
    at_least: Cutoff | None = None
    equals: Annotated[Word | list[Word], BeforeValidator(_are_words)] | None = None
    blanks: Literal["untested", "negative"] | None = None
    every_row: bool | None = None
    also: Conditions | None = None
    where: Conditions | None = None

    @model_validator(mode="after")
    def _one_test(self) -> Self:
        tests = sum(each is not None for each in (self.at_most, self.at_least, self.equals))
        may_lack_value = self.finds_its_value and self.equals is None
        if tests > 1 or (
            bool(tests) != (self.value is not None) and not (tests and may_lack_value)
        ):
            raise ValueError("value needs exactly one of at_most, at_least and equals")
        if self.blanks and not tests:
            raise ValueError("blanks goes with value")
        if self.also and not tests:
            raise ValueError(
                "also adds to a cut-off or a call; give one condition as value, with at_most, "
                "at_least or equals"
            )
        if tests and self.every_row:
            raise ValueError("every_row takes all rows, so it cannot have a value or a cut-off")
        return self

    @property
    def choice(self) -> Choice:
        return Choice(
            self.columns or (),
            self.values,
            () if self.equals is None else list(map(str, _as_list(self.equals))),
            self.at_most,
            self.at_least,
            bool(self.every_row),
            self.blanks == "negative",
            list(map(Condition.parse, _as_list(self.also or []))),
            list(map(Condition.parse, _as_list(self.where or []))),
        )


class RankFile(LabelFile):
    """On the command line, a cut-off without `value` is for the table's only column of numbers."""

    finds_its_value: ClassVar[bool] = True


def _path_alone(given: Any) -> Any:
    return {"path": given} if isinstance(given, str) else given


PATH_ALONE = BeforeValidator(_path_alone)

AliasFiles = Annotated[list[Annotated[ListFile, PATH_ALONE]], BeforeValidator(_as_list)]


class LabelFiles(toml.Strict):
    lethal: Annotated[LabelFile, PATH_ALONE] | None = None
    viable: Annotated[LabelFile, PATH_ALONE] | None = None
    synthetic_lethal: Annotated[LabelFile, PATH_ALONE] | None = None
    not_synthetic_lethal: Annotated[LabelFile, PATH_ALONE] | None = None
    groups: Annotated[ListFile, PATH_ALONE] | None = None


def alias_tables(
    files: Sequence[ListFile] | None, locate: Callable[[str], Path]
) -> Iterator[AliasTable]:
    for file in files or ():
        source = file.open(locate(file.path))
        with spelled(as_suite_line("aliases", file.as_written())):
            source.table()  # A workbook may ask for its sheet.
        yield AliasTable(source, file.columns or ())
