"""Reading TOML into checked models, with errors that say where; and writing it compactly."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeVar

import pydantic
import tomli
import tomli_w

from kobench._base.errors import InputError, as_unicode, unknown
from kobench._tables.text import decode, read_bytes

M = TypeVar("M", bound=pydantic.BaseModel)


class Strict(pydantic.BaseModel):
    """A table in a file that people write: a key that is not known is a mistake."""

    model_config = pydantic.ConfigDict(extra="forbid", strict=True, frozen=True, defer_build=True)

    @pydantic.model_validator(mode="before")
    @classmethod
    def _known_keys(cls, data: Any) -> Any:
        for key in data if isinstance(data, dict) else ():
            if key not in cls.model_fields:
                raise ValueError(unknown("key", key, cls.model_fields))
        return data


class Record(pydantic.BaseModel):
    """A table in a file that kobench writes. Keys that it does not know are kept."""

    model_config = pydantic.ConfigDict(extra="allow", allow_inf_nan=False, defer_build=True)


def load(path: Path, newest_format: int) -> dict[str, Any]:
    # Pasting from a web page or a word processor leaves no-break spaces around keys.
    text = decode(read_bytes(path), path)
    text = re.sub(r"(?m)^[\w \u00a0]*(=[ \u00a0]*)?", lambda m: m[0].replace("\u00a0", " "), text)
    try:
        document = tomli.loads(text)
    except (tomli.TOMLDecodeError, RecursionError) as error:
        raise InputError(f"{path}: not valid TOML: {error}") from None
    version = document.get("format", 1)
    if isinstance(version, int) and version > newest_format:
        raise InputError(
            f"{path}: format {version} needs a newer kobench; this reads {newest_format}"
        )
    return document


def validate(model: type[M], data: Any, where: object) -> M:
    try:
        return model.model_validate(data)
    except pydantic.ValidationError as errors:
        error = errors.errors()[0]
    keys = (f"[{key + 1}]" if isinstance(key, int) else f".{key}" for key in error["loc"])
    place = "".join(keys).removeprefix(".")
    cause = error["msg"].removeprefix("Input ").removeprefix("Value error, ")
    if error["type"] == "missing":
        cause = "is missing"
    elif error["type"] != "value_error" and not isinstance(error["input"], dict | list):
        cause += f", not {error['input']!r}"
    raise InputError(": ".join(filter(None, [str(where), place, cause])))


def dumps(model: pydantic.BaseModel) -> str:
    """Write a model as TOML, with each array of numbers on one line."""
    text = tomli_w.dumps(plain(model.model_dump(exclude_none=True)))
    numbers = re.compile(r"(?m)= \[\n((?: +[-\d.e+]+,\n)+)\]$")
    return numbers.sub(lambda match: f"= [{' '.join(match[1].split())[:-1]}]", text)


def plain(value: Any) -> Any:
    """`value` in the types that TOML and JSON have."""
    if isinstance(value, Mapping):
        return {str(key): plain(each) for key, each in value.items() if each is not None}
    if isinstance(value, list | tuple):
        return [plain(each) for each in value]
    return value if isinstance(value, int | float) else as_unicode(str(value))
