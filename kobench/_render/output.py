"""One description of a result, printed as a table, as JSON, as CSV or as markup.

Names come from users' files and plugins. Whatever they hold, they stay text in every format.
"""

import csv
import enum
import io
import json
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from rich.cells import cell_len
from rich.console import Console, ConsoleOptions, Group, RenderableType, RenderResult
from rich.table import Table
from rich.text import Text

from kobench._base.errors import printable
from kobench._base.spreadsheets import inert
from kobench._render import latex, markup
from kobench._render.sheet import Sheet

_READABLE = 50_000  # Items in a list.


class Format(enum.StrEnum):
    TABLE = "table"
    JSON = "json"
    CSV = "csv"
    MARKDOWN = "markdown"
    LATEX = "latex"


@dataclass
class View:
    """For people, `sheets`; for programs, `document` as JSON and `records` as the rows of a CSV.

    `caveats` are those notes of the sheets that a user must see, and that a CSV has no room for.
    """

    sheets: list[Sheet]
    document: Any
    records: list[dict[str, Any]]
    caveats: Sequence[str] = ()


def show(view: View, form: Format, console: Console) -> None:
    if form is Format.TABLE and console.is_terminal:
        console.print(renderable(view))
        return
    if form is Format.TABLE:
        if console.legacy_windows:  # rich takes a file for an old console, one column narrower.
            console = Console(file=console.file, legacy_windows=False)
        lines = console.render_lines(renderable(view), pad=False)
        text = "".join("".join(part.text for part in line).rstrip() + "\n" for line in lines)
    elif form is Format.JSON:
        text = as_json(view.document)
    elif form is Format.CSV:
        text = _csv(view.records)
    else:
        text = "\n".join(map(latex.table if form is Format.LATEX else markup.markdown, view.sheets))
    console.file.write(text)


def as_json(document: Any) -> str:
    """Write JSON. Indenting takes ten times as long, so a huge document is not indented."""
    parts = document.values() if isinstance(document, dict) else [document]
    vast = any(isinstance(each, list) and len(each) > _READABLE for each in parts)
    return json.dumps(document, indent=None if vast else 2, allow_nan=False) + "\n"


def renderable(view: View) -> RenderableType:
    parts: list[RenderableType] = []
    for sheet in view.sheets:
        if parts:
            parts.append(Text())
        if sheet.title:
            parts.append(Text(printable(sheet.title), style="bold"))
        if sheet.rows:
            parts.append(_Fitted(_groups_joined(sheet)))
        parts += [Text(printable(note), style="dim") for note in sheet.remarks]
    return Group(*parts)


def _groups_joined(sheet: Sheet) -> Sheet:
    """Make each group of columns one column, since a heading in rich cannot span several."""
    if not sheet.groups:
        return sheet
    spans, lines = list(sheet.spans()), [list(sheet.header), *sheet.rows]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]

    def joined(line: list[str], group: str, columns: list[int]) -> str:
        if not group:
            return line[columns[0]]
        return "".join(line[column].rjust(widths[column] + 1) for column in columns)

    header, *rows = ([joined(line, *span) for span in spans] for line in lines)
    header = [f"{group}\n{own}" for (group, _), own in zip(spans, header, strict=True)]
    align = "".join(sheet.align[columns[0]] for _, columns in spans)
    return replace(sheet, header=header, rows=rows, align=align, groups=())


@dataclass
class _Fitted:
    """A sheet's table. Figures that would crowd out the names move on to a further table."""

    sheet: Sheet

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> RenderResult:
        for number, columns in enumerate(_share_out(self.sheet, options.max_width)):
            if number:
                yield Text()
            yield _table(self.sheet, columns)


def _share_out(sheet: Sheet, room: int) -> list[list[int]]:
    """Split the columns among tables that fit. Each repeats the columns up to the names."""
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
    return inert(printable(value)) if isinstance(value, str) else value


def fraction(value: float | None, digits: int = 3) -> str:
    """Format a value as `.651`. A leading zero would make every column wider."""
    return "" if value is None else re.sub(r"^(-?)0\.", r"\1.", f"{value:z.{digits}f}")
