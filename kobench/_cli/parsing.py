"""Values that the command line spells as text."""

import contextlib
from typing import Any

from kobench._base.errors import InputError


def assignments(flag: str, given: list[str] | None) -> dict[str, str]:
    """`KEY=VALUE` strings as a dict."""
    for text in given or ():
        if "=" not in text:
            raise InputError(f"{flag} takes KEY=VALUE, not {text!r}")
    return {key.strip(): value for key, _, value in (text.partition("=") for text in given or ())}


def score_folders(given: list[str] | None) -> dict[str, str]:
    if len(folders := assignments("--scores", given)) < len(given or ()):
        raise InputError("--scores gives one name to two folders")
    return folders


def number(text: str) -> Any:
    """`text` as an int or a float, or else as it is."""
    for kind in (int, float):
        with contextlib.suppress(ValueError):
            return kind(text)
    return text


def joined(given: list[str] | None) -> str | None:
    """The values of a repeated flag, as if they had been given at once."""
    return ",".join(given) if given else None


def only(flag: str, given: list[str] | None) -> str | None:
    if given and len(set(given)) > 1:
        raise InputError(f"{flag} takes one value, and was given {len(given)}")
    return given[0] if given else None
