"""A part's parameters are declared, and checked, by its function's signature."""

import functools
import inspect
import typing
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from kobench._base.errors import InputError, unknown

_NAMED = (inspect.Parameter.POSITIONAL_OR_KEYWORD, inspect.Parameter.KEYWORD_ONLY)


def accepts(function: Callable[..., Any], name: str) -> bool:
    """Whether `function` has a parameter called `name`."""
    return any(parameter.name == name for parameter in _signature(function))


def bind(function: Callable[..., Any], values: Mapping[str, Any]) -> Callable[..., Any]:
    """`function` with those of `values` filled in that it has a parameter for."""
    return functools.partial(function, **{k: v for k, v in values.items() if accepts(function, k)})


def asks_for(function: Callable[..., Any], name: str, after: int) -> bool:
    """Whether `function` leaves `name` to its caller, `after` so many positional arguments.

    A parameter with a default is the function's own setting, unless it is `*, name=None`.
    """
    return any(
        each.default is each.empty or (each.kind is each.KEYWORD_ONLY and each.default is None)
        for each in _signature(function)[after:]
        if each.name == name
    )


def declared(function: Callable[..., Any]) -> list[inspect.Parameter]:
    """The parameters that a user sets: all but the first, which kobench fills."""
    return [each for each in _signature(function)[1:] if each.kind in _NAMED]


def usage(function: Callable[..., Any]) -> str:
    """`n, degree, exponent=2.0`."""
    return ", ".join(
        each.name if each.default in (each.empty, None) else f"{each.name}={each.default!r}"
        for each in declared(function)
    )


def check_params(
    function: Callable[..., Any], given: Mapping[str, Any], folder: Path = Path()
) -> dict[str, Any]:
    """The validated parameters, defaults included, with each `Path` taken from `folder`."""
    parameters = {each.name: each for each in declared(function)}
    checked = {name: value for name, value in given.items() if name not in parameters}
    if checked and not any(each.kind is each.VAR_KEYWORD for each in _signature(function)):
        raise InputError(unknown("parameter", next(iter(checked)), parameters))
    for name, parameter in parameters.items():
        if name in given:
            value = _validate(name, _annotation(function, parameter), given[name])
            checked[name] = _located(value, folder)
        elif parameter.default is parameter.empty:
            raise InputError(f"the parameter {name!r} is missing")
        else:
            checked[name] = parameter.default
    return dict(sorted(checked.items()))


def _located(value: Any, folder: Path) -> Any:
    if isinstance(value, list):
        return [_located(each, folder) for each in value]
    return folder / value.expanduser() if isinstance(value, Path) else value


def _validate(name: str, annotation: Any, value: Any) -> Any:
    import pydantic

    try:
        adapter = pydantic.TypeAdapter(annotation)
    except (
        pydantic.PydanticUserError
    ):  # A type that pydantic does not know is the plugin's to check.
        return value
    try:
        return adapter.validate_python(value, strict=isinstance(value, bool) or None)
    except pydantic.ValidationError as error:
        cause = error.errors()[0]["msg"].removeprefix("Input ").removeprefix("Value error, ")
        raise InputError(f"{name} = {value!r}: {cause}") from None


def _annotation(function: Callable[..., Any], parameter: inspect.Parameter) -> Any:
    if not isinstance(parameter.annotation, str):
        return Any if parameter.annotation is parameter.empty else parameter.annotation
    try:
        return typing.get_type_hints(function, include_extras=True)[parameter.name]
    except (NameError, TypeError):
        return Any


def _signature(function: Callable[..., Any]) -> list[inspect.Parameter]:
    try:
        return list(inspect.signature(function).parameters.values())
    except (TypeError, ValueError):
        return []
