"""Tables from JSON: a list of records, of rows or of names, or one record on each line."""

import json
import re
from collections.abc import Callable
from typing import Any

from kobench._base.errors import InputError, as_unicode
from kobench._tables.table import Table, tidy

MAX_CELLS = 20_000_000

_LIST = re.compile(r'\s*+\[\s*+\{\s*+"')
_ROWS = re.compile(r'\s*+\[\s*+(\[\s*+)?"[^"\n]*+"\s*+[,\]]')
_LINES = re.compile(r'\s*+\{ *+"[^\n]*\} *+\n\s*+\{ *+"')


def holds_records(text: str) -> bool:
    return bool(_LIST.match(text) or _LINES.match(text))


def from_rows(text: str, error: Callable[[str, int | None], InputError]) -> Table | None:
    """A JSON list of names, or of lists of cells. None if the text is something else."""
    if not _ROWS.match(text):
        return None
    try:
        items = json.loads(text)
    except (ValueError, RecursionError):  # Such as a table whose first cell holds a list.
        return None
    rows = (each if isinstance(each, list) else [each] for each in items)
    cells = [(number, list(map(_as_text, row))) for number, row in enumerate(rows, 1)]
    return Table(lambda: tidy(cells), error, "a JSON list")


def from_records(text: str, error: Callable[[str, int | None], InputError]) -> Table:
    """The keys are the header, which is row 1. A list becomes one cell, with bars in between."""
    records = _parse(text, error)
    if not all(isinstance(each, dict) for each in records):
        raise error("each item of its list should be a JSON object", None)
    records = list(map(_flattened, records))
    keys = list(dict.fromkeys(key for record in records for key in record))
    if len(keys) * len(records) > MAX_CELLS:
        raise error(f"its records make more than the limit of {MAX_CELLS:,} cells", None)
    rows = [keys, *([record.get(key) for key in keys] for record in records)]
    cells = [(number, list(map(_as_text, row))) for number, row in enumerate(rows, 1)]
    return Table(lambda: tidy(cells), error, "JSON records")


def _flattened(record: dict[str, Any]) -> dict[str, Any]:
    """An object inside a record gives a column for each of its keys, such as `source.id`."""
    flat: dict[str, Any] = {}
    for key, value in record.items():
        if isinstance(value, dict):
            flat |= {f"{key}.{inner}": each for inner, each in value.items()}
        else:
            flat[key] = value
    return flat


def _parse(text: str, error: Callable[[str, int | None], InputError]) -> list[Any]:
    if not _LIST.match(text):
        text = "[" + re.sub(r"\}(?= *+\n\s*+\{)", "},", text) + "]"
    try:
        return list(json.loads(text))
    except json.JSONDecodeError as fault:
        raise error(f"not valid JSON: {fault.msg}: column {fault.colno}", fault.lineno) from None
    except RecursionError:
        raise error("its brackets nest hundreds deep, which is past the limit", None) from None
    except ValueError:
        raise error("a number in it has thousands of digits", None) from None


def _as_text(value: object) -> str:
    if isinstance(value, list):
        return "|".join(_as_text(each) for each in value if not isinstance(each, list))
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return "" if value is None else as_unicode(str(value))
