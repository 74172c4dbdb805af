"""Flags that take one value, and were given several times."""

from collections import Counter
from typing import Any

from kobench._base.errors import InputError
from kobench._base.log import log

# A second cut-off is meant for a second column, so to let the last one win would misread a table.
_CUTOFFS = ("--at-most", "--at-least")


def check(command: Any, context: Any, arguments: list[str]) -> None:
    """Say that only the last value counts, or refuse the command."""
    values, _, given = command.make_parser(context).parse_args(list(arguments))
    for option, times in Counter(given).items():
        if times == 1 or option.multiple or getattr(option, "is_flag", True):
            continue
        flag = max(option.opts, key=len)
        if flag in _CUTOFFS:
            raise InputError(
                f"{flag} is given {times} times, but one cut-off serves all columns; to require "
                'another condition too, give it as in --also "score<0"'
            )
        log.warning(f"{flag} is given {times} times; only the last, {values[option.name]}, counts")
