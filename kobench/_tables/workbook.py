"""Tables from Excel workbooks."""

import datetime
import io
import warnings
from collections.abc import Callable
from pathlib import Path

from kobench._base.errors import InputError, describe, listing, unknown
from kobench._tables.advice import AmbiguousError
from kobench._tables.table import COMMENT, Row, Table, tidy

MAX_CELLS = 20_000_000


def from_workbook(
    data: bytes, path: Path, error: Callable[[str, int], InputError], sheet: str | None
) -> Table:
    try:
        sheets = _read_sheets(data, path, sheet)
    except InputError:
        raise
    except Exception as fault:  # openpyxl raises whatever its parsers do.
        raise InputError(f"{path}: the workbook is damaged: {describe(fault)}") from fault
    # A cover sheet with a few words is no rival to the data.
    tables = {
        name: rows for name, rows in sheets.items() if sum(len(r.cells) > 1 for r in rows) > 1
    }
    tables = tables or {name: rows for name, rows in sheets.items() if rows}
    if len(tables) > 1:
        raise AmbiguousError(
            f"{path}: several sheets hold data ({listing(tables)})",
            readings={f"To read the sheet {name!r}": {"sheet": name} for name in tables},
        )
    name, rows = next(iter(tables.items()), ("", []))
    kept = [row for row in rows if not _is_comment(row)]
    above = [row for row in rows if kept and row.line < kept[0].line]
    comment = None
    if above:
        first, *others = above[-1].cells
        comment = Row(above[-1].line, [first.lstrip("#/% "), *others])
    comments = list(filter(_is_comment, rows))
    return Table(lambda: iter(kept), error, f"sheet {name!r}", comment, lambda: comments)


def _is_comment(row: Row) -> bool:
    return COMMENT.match(next(filter(None, row.cells))) is not None


def _read_sheets(data: bytes, path: Path, wanted: str | None) -> dict[str, list[Row]]:
    import openpyxl

    with warnings.catch_warnings(action="ignore"):  # About styles and extensions, not cells.
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        if wanted is not None and wanted not in book.sheetnames:
            raise InputError(f"{path}: {unknown('sheet', wanted, book.sheetnames)}")
        sheets, cells = {}, 0
        for sheet in book.worksheets:
            if sheet.title == wanted or (wanted is None and sheet.sheet_state == "visible"):
                sheet.reset_dimensions()
                rows = []
                for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
                    if (cells := cells + len(values) + 1) > MAX_CELLS:
                        raise InputError(f"{path}: more than {MAX_CELLS:,} cells")
                    rows.append((number, list(map(_as_text, values))))
                sheets[sheet.title] = list(map(Row._make, tidy(rows)))
    return sheets


def _as_text(value: object) -> str:
    if isinstance(value, datetime.date):  # As the spreadsheet shows a gene that it took for a date.
        return f"{value.day}-{value:%b}"
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return "" if value is None else str(value)
