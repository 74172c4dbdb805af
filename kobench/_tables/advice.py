"""Refusing a table that can be read in several ways, with the exact options for each way."""

import contextlib
import json
import re
import shlex
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from kobench._base.errors import InputError

Options = Mapping[str, Any]
# Writes options as the user has to type them: as flags, or as a line of a suite file.
Spelling = Callable[[Options], str]

_ROWS_SHOWN = 4
_CELL_WIDTH = 18
_LINE_WIDTH = 76
_READER_FLAGS = {"columns", "orientation", "undirected", "sheet", "encoding", "reader"}


class AmbiguousError(InputError):
    """A file has several plausible readings.

    Attributes:
        problem: The file, the place and the cause.
        rows: The first rows of the file.
        readings: For each reading, what it means and the options that choose it.
    """

    def __init__(
        self,
        problem: str,
        rows: Sequence[Sequence[str]] = (),
        readings: Mapping[str, Options] | None = None,
        spell: Spelling | None = None,
    ) -> None:
        self.problem, self.rows, self.readings = problem, rows, readings or {}
        lines = [problem]
        if rows:
            lines += ["  The file begins:", *(f"    {line}" for line in _aligned(rows))]
        for meaning, options in self.readings.items():
            lines += [f"  {meaning}:", f"    {(spell or as_reader_flags)(options)}"]
        super().__init__("\n".join(lines))


@contextlib.contextmanager
def spelled(spell: Spelling) -> Iterator[None]:
    """Have any refusal inside give its advice in this spelling."""
    try:
        yield
    except AmbiguousError as error:
        raise AmbiguousError(error.problem, error.rows, error.readings, spell) from None


def as_reader_flags(options: Options) -> str:
    """The flags that give these options to the reader of a network.

    >>> as_reader_flags({"columns": "TF,target gene", "header": False, "lists": "split"})
    '--columns "TF,target gene" --no-header --option lists=split'
    """
    flags = []
    for key, value in options.items():
        if key == "header":
            flags.append("--header" if value else "--no-header")
        elif key in _READER_FLAGS:
            flags.append(f"--{key} {for_shell(value)}")
        else:
            flags.append(f"--option {for_shell(f'{key}={value}')}")
    return " ".join(flags)


def as_suite_line(key: str, given: Options) -> Spelling:
    """Advice as the whole line for `key` in a suite, which keeps what was `given` there.

    >>> as_suite_line("labels.lethal", {"path": "a.csv"})({"value": 2, "equals": "E"})
    'labels.lethal = { path = "a.csv", value = 2, equals = "E" }'
    """
    return lambda options: f"{key} = {_as_toml({**given, **options})}"


def for_shell(value: object) -> str:
    """One word of a command. Double quotes, where they will do, work on Windows too."""
    text = str(value)
    if shlex.quote(text) == text or re.search(r'["$`\\!]', text):
        return shlex.quote(text)
    return f'"{text}"'


def _as_toml(value: object) -> str:
    if not isinstance(value, Mapping):
        return json.dumps(value, ensure_ascii=False, default=str)
    pairs = (
        f"{key if key.isidentifier() and key.isascii() else _as_toml(key)} = {_as_toml(each)}"
        for key, each in value.items()
        if each is not None
    )
    return f"{{ {', '.join(pairs)} }}"


def _aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    """The top left corner of a table, in columns that fit a terminal."""
    shown = [[_cut(cell, _CELL_WIDTH) for cell in row[:40]] for row in rows[:_ROWS_SHOWN]]
    widths = [
        max(len(row[column]) for row in shown if column < len(row))
        for column in range(max(map(len, shown)))
    ]
    return [_cut("  ".join(map(str.ljust, row, widths)).rstrip(), _LINE_WIDTH) for row in shown]


def _cut(text: str, width: int) -> str:
    text = text.replace("\n", " ")
    return text if len(text) <= width else f"{text[: width - 1]}…"
