"""Errors, warnings and notes name flags on the command line, and keywords in Python.

A message is written once, with flags. Each public function translates the errors that leave it and
the warnings that it logs, unless the command line has called it.
"""

import contextlib
import functools
import inspect
import logging
import re
import shlex
from collections.abc import Callable, Collection, Iterable, Iterator
from contextvars import ContextVar
from typing import ParamSpec, TypeVar

from kobench._base.errors import KobenchError
from kobench._base.log import log

P = ParamSpec("P")
R = TypeVar("R")

_SAME_NAME = (
    "aliases all-pairs also among at-least at-most attributes columns config draw effect encoding "
    "equals fix functionality graphs header highlight images jobs keep-signs lethal min-weight "
    "network on on-at-least only order orientation out panel perturb phenotype probes reader "
    "readout save-scores scheduler scores seed sheet start synthetic-lethal thresholds time "
    "timeout top top-arcs undirected update value viable where"
)
KEYWORDS = {f"--{name}": name.replace("-", "_") for name in _SAME_NAME.split()} | {
    "--all": "all_mutants",
    "--list-option": "list_options",
    "--no-cache": "Resources(cache=False)",
    "--no-header": "header=False",
    "--option": "options",
    "--plugin": "plugins",
    "--predictor": "predictors",
    "--scenario": "scenarios",
    "--with": "with_gene",
}

# A flag that follows a quote or a slash is part of something that the user wrote.
_FLAG = r"""(?<![\w'"/\\-])--[a-z]+(?:-[a-z]+)*(?![\w.-]\w)"""
_WITH_VALUE = (
    r"--(?:list-)?option [\w.]+=[^\s,;]+"
    r"""|--(?:also|where|list-option) (?:"[^"]+"|'[^']+')|--where [^\s=]+=[^\s,;]+"""
    r'|--value \S+ --also "[^"]+"'
    r"|--(?:undirected (?:all|both|drop)|update a?synchronous|panel saved|start initial|top 0"
    r"|phenotype (?:fixed_point|NODE)|(?:config|network) FILE|columns [A-Z]+(?:,[A-Z]+)+)\b"
)
_WORD = re.compile(r"""'([^']*)'|"([^"]*)"|(\S+)""")
_COMMAND = r"`kobench [^`]*`"  # It is meant for a terminal, and so keeps its flags.
_OPTIONS_OF_READ = {"columns", "encoding", "header", "orientation", "reader", "sheet"}
_OPTIONS_OF_READ |= {"min_weight", "top_arcs", "undirected"}
_NUMERIC = {"at_least", "at_most", "min_weight", "on_at_least", "top", "top_arcs"}
_ADVICE = "    --"  # The start of a line that holds only flags, for the user to copy.

_on_command_line = ContextVar("on_command_line", default=False)
_called_from_python = ContextVar("called_from_python", default=False)


@contextlib.contextmanager
def naming_flags() -> Iterator[None]:
    """Leave the messages that arise inside as they are written."""
    token = _on_command_line.set(True)
    try:
        yield
    finally:
        _on_command_line.reset(token)


def naming_keywords(function: Callable[P, R]) -> Callable[P, R]:
    """Make the errors and warnings of a public function name its keywords."""

    @functools.wraps(function)
    def translating(*args: P.args, **kwargs: P.kwargs) -> R:
        _refuse_options_of_read(function, kwargs)
        token = _called_from_python.set(not _on_command_line.get())
        try:
            return function(*args, **kwargs)
        except KobenchError as error:
            if _called_from_python.get():
                error.args = (_translated(str(error)),)
            raise
        finally:
            _called_from_python.reset(token)

    return translating


def _refuse_options_of_read(function: Callable[..., object], given: Collection[str]) -> None:
    """On the command line, `rank` has the flags for reading a file. In Python, only `read` has."""
    if misplaced := [name for name in given if name in _OPTIONS_OF_READ]:
        parameters = inspect.signature(function).parameters
        if "network" in parameters and (name := misplaced[0]) not in parameters:
            raise TypeError(
                f"{function.__name__}() has no keyword {name!r}. Read the network first, as in "
                f"kobench.{function.__name__}(kobench.read(network, {name}=...))"
            )


def for_the_caller(notes: Iterable[str]) -> list[str]:
    """The notes that a public function returns, with keywords unless the command line called."""
    return [_translated(note) if _called_from_python.get() else note for note in notes]


def _translate_record(record: logging.LogRecord) -> bool:
    if _called_from_python.get():
        record.msg, record.args = _translated(record.getMessage()), None
    return True


log.addFilter(_translate_record)


def _translated(message: str) -> str:
    return "\n".join(map(in_python, message.split("\n")))


def in_python(line: str) -> str:
    """A line of a message, with keywords in place of flags.

    >>> in_python("--with: no such gene; lower --order")
    '`with_gene`: no such gene; lower `order`'
    >>> print(in_python("    --value fdr --at-most 0.05 --no-header"))
        value='fdr', at_most=0.05, header=False
    """
    if line.startswith(_ADVICE):
        with contextlib.suppress(ValueError, KeyError, IndexError):  # It may be a row of a file.
            return f"    {_arguments(shlex.split(line))}"
    if line.startswith("    "):
        return line

    def translate(found: re.Match[str]) -> str:
        if re.fullmatch(_COMMAND, found[0]):
            return found[0]
        if " " in found[0]:
            words = ["".join(each) for each in _WORD.findall(found[0])]
            return f"`{_arguments(words)}`"
        return f"`{KEYWORDS[found[0]]}`" if found[0] in KEYWORDS else found[0]

    return re.sub(f"{_COMMAND}|{_WITH_VALUE}|{_FLAG}", translate, line)


def _arguments(words: list[str]) -> str:
    """Flags and their values, as the keyword arguments that mean the same."""
    arguments: dict[str, list[object]] = {}
    list_options: dict[str, list[object]] = {}
    while words:
        flag = words.pop(0)
        if flag in ("--header", "--no-header"):
            arguments["header"] = [flag == "--header"]
            continue
        key, text = KEYWORDS[flag], words.pop(0)
        if flag in ("--option", "--list-option"):
            key, _, text = text.partition("=")
        chosen = list_options if flag == "--list-option" else arguments
        chosen.setdefault(key, []).append(_value(key.rpartition(".")[2], text))
    if list_options:
        arguments["list_options"] = [{key: _one(own) for key, own in list_options.items()}]
    return ", ".join(f"{key}={_one(own)!r}" for key, own in arguments.items())


def _value(key: str, text: str) -> object:
    if key == "every_row":
        return text == "true"
    if key in _NUMERIC:
        for kind in (int, float):
            with contextlib.suppress(ValueError):
                return kind(text)
    return text


def _one(values: list[object]) -> object:
    """A flag that was repeated becomes a list."""
    return values if len(values) > 1 else values[0]
