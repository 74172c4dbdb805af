"""One description of a result, printed as a table, as JSON, as CSV or as Markdown.

Names come from users' files and plugins. Whatever they hold, they stay text in every format.
"""

import csv
import enum
import io
import json
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from rich.cells import cell_len
from rich.console import Console, ConsoleOptions, Group, RenderableType, RenderResult
from rich.table import Table
from rich.text import Text

from kobench._base.errors import printable


class Format(enum.StrEnum):
    TABLE = "table"
    JSON = "json"
    CSV = "csv"
    MARKDOWN = "markdown"


@dataclass
class Sheet:
    """A table of text. `align` has `<` or `>` for each column, and `styles` a rich style by row."""

    title: str = ""
    header: Sequence[str] = ()
    rows: list[list[str]] = field(default_factory=list)
    align: str = ""
    notes: list[str] = field(default_factory=list)
    styles: dict[int, str] = field(default_factory=dict)
    gap: int = 2

    def add(self, *cells: str, style: str = "") -> None:
        self.styles[len(self.rows)] = style
        self.rows.append(list(cells))


@dataclass
class View:
    """For people, `sheets`; for programs, `document` as JSON and `records` as the rows of a CSV."""

    sheets: list[Sheet]
    document: Any
    records: list[dict[str, Any]]


def show(view: View, form: Format, console: Console) -> None:
    if form is Format.TABLE and console.is_terminal:
        console.print(renderable(view))
        return
    if form is Format.TABLE:
        lines = console.render_lines(renderable(view), pad=False)
        text = "".join("".join(part.text for part in line).rstrip() + "\n" for line in lines)
    elif form is Format.JSON:
        text = json.dumps(view.document, indent=2, allow_nan=False) + "\n"
    elif form is Format.CSV:
        text = _csv(view.records)
    else:
        text = "\n".join(map(_markdown, view.sheets))
    console.file.write(text)


def renderable(view: View) -> RenderableType:
    parts: list[RenderableType] = []
    for sheet in view.sheets:
        if parts:
            parts.append(Text())
        if sheet.title:
            parts.append(Text(printable(sheet.title), style="bold"))
        if sheet.rows:
            parts.append(_Fitted(sheet))
        parts += [Text(printable(note), style="dim") for note in sheet.notes]
    return Group(*parts)


@dataclass
class _Fitted:
    """A sheet's table. Figures that would crowd out the names move on to a further table."""

    sheet: Sheet

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> RenderResult:
        for number, columns in enumerate(_share_out(self.sheet, options.max_width)):
            yield from [Text()] * bool(number)
            yield _table(self.sheet, columns)


def _share_out(sheet: Sheet, room: int) -> list[list[int]]:
    """The columns of each table. All repeat the names, and whatever stands before those."""
    everything = list(range(len(sheet.align)))
    keys = everything[: max(sheet.align.rfind("<"), 0) + 1]

    def width(column: int) -> int:
        texts = [*sheet.header[column].split("\n"), *(row[column] for row in sheet.rows)]
        return max(cell_len(printable(text)) for text in texts) + sheet.gap

    room -= min(sum(map(width, keys)) - sheet.gap, room * 2 // 3)
    tables, used = [list(keys)], 0
    for column in everything[len(keys) :]:
        if used and used + width(column) > room:
            tables, used = [*tables, list(keys)], 0
        tables[-1].append(column)
        used += width(column)
    return tables


def _table(sheet: Sheet, columns: Sequence[int]) -> Table:
    table = Table(
        box=None, padding=(0, 0, 0, sheet.gap), pad_edge=False, show_header=any(sheet.header)
    )
    for column in columns:
        lines = "\n".join(map(printable, sheet.header[column].split("\n")))
        numeric = sheet.align[column] == ">"
        table.add_column(
            Text(lines), justify="right" if numeric else "left", overflow="fold", no_wrap=numeric
        )
    for number, row in enumerate(sheet.rows):
        cells = (Text(printable(row[column])) for column in columns)
        table.add_row(*cells, style=sheet.styles.get(number))
    return table


def _csv(records: list[dict[str, Any]]) -> str:
    buffer = io.StringIO()
    columns = list(dict.fromkeys(key for record in records for key in record))
    writer = csv.DictWriter(buffer, columns, lineterminator="\n")
    writer.writeheader()
    writer.writerows({key: _inert(value) for key, value in each.items()} for each in records)
    return buffer.getvalue()


def _inert(value: Any) -> Any:
    """A spreadsheet would run a cell that starts like a formula; an apostrophe marks it as text."""
    if not isinstance(value, str):
        return value
    return "'" * value.startswith(("=", "+", "-", "@")) + printable(value)


def _markdown(sheet: Sheet) -> str:
    blocks = [f"**{_escape(sheet.title)}**"] if sheet.title else []
    if sheet.rows:
        header = [_escape(" ".join(heading.split())) for heading in sheet.header]
        ruler = ["---:" if side == ">" else "---" for side in sheet.align]
        lines = [header, ruler, *([_escape(cell) for cell in row] for row in sheet.rows)]
        blocks.append("\n".join(f"| {' | '.join(line)} |" for line in lines))
    return "\n\n".join(blocks + [_escape(note) for note in sheet.notes]) + "\n"


def _escape(text: str) -> str:
    return (
        re.sub(r"[\\`*_\[\]|~$]", r"\\\g<0>", printable(text))
        .replace("&", "&amp;")
        .replace("<", "&lt;")
    )


def fraction(value: float | None, digits: int = 3) -> str:
    """`.651`: the leading zero would cost a column in every cell."""
    return "" if value is None else re.sub(r"^(-?)0\.", r"\1.", f"{value:z.{digits}f}")
