"""Rows of cells from delimited text or a workbook, whichever way it was saved."""

import csv
import datetime
import io
import re
import unicodedata
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from kobench._base.errors import InputError, describe, listing, unknown
from kobench._tables.text import MAX_BYTES

MAX_WORKBOOK_CELLS = 20_000_000

_SEPARATORS = {"\t": "tabs", ",": "commas", ";": "semicolons", "|": "bars", " ": "spaces"}
_COMMENT = re.compile(r"\s*\"?(#|//|%)")
_RULER = re.compile(r"(?=.*[-=_*]{3})[-=_*+:|\s]*+")
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\u00ad"))


class Row(NamedTuple):
    line: int
    cells: list[str]


class Table(NamedTuple):
    """Trimmed cells, without comments, rulers, empty rows, or empty cells at the end of a row.

    `comment` is the last comment above the first row, split like one: it may be the header.
    """

    rows: list[Row]
    layout: str
    comment: Row | None = None


def clean(cell: str) -> str:
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", cell.translate(_INVISIBLE)).replace("\u00a0", " ")
    return cell.strip()


def from_text(text: str, path: Path, *, split_spaces: bool) -> Table:
    lines = text.split("\n")
    declared = re.fullmatch(r"\"?sep=(.)\"?", lines[0].rstrip(" "), re.IGNORECASE)
    if declared:
        lines[0] = ""
    comment, at_top = None, True
    for number, line in enumerate(lines):
        if marker := _COMMENT.match(line):
            comment = (number + 1, line[marker.end() :]) if at_top else comment
            lines[number] = ""
        at_top = at_top and not lines[number].strip()
    separator = declared[1] if declared else _separator(lines, split_spaces)
    rows = _tidy(_split(lines, separator, path))
    heading = comment and Row(comment[0], _cells(comment[1], separator))
    return Table(rows, f"separated by {_SEPARATORS.get(separator, repr(separator))}", heading)


def _separator(lines: list[str], split_spaces: bool) -> str:
    """The one that splits the most lines, and splits them most evenly. Spaces come last."""
    filled = [line for line in lines[:2000] if line.strip()]

    def fit(separator: str) -> tuple[int, int, int]:
        splittable = (line for line in filled if separator != "|" or "-|" not in line)
        widths = Counter(len(_cells(line, separator)) for line in splittable if separator in line)
        del widths[1]
        width, even = widths.most_common(1)[0] if widths else (0, 0)
        return widths.total(), even, width

    best = max("\t,;|", key=fit)
    if 2 * fit(best)[0] > len(filled):
        return best
    if split_spaces and fit(" ")[0] > fit(best)[0]:
        return " "
    return best if 2 * fit(best)[0] == len(filled) else "\t"


def _cells(line: str, separator: str) -> list[str]:
    if separator == " ":
        return [clean(quoted or bare) for quoted, bare in re.findall(r'"([^"]*)"|(\S+)', line)]
    line = line[: csv.field_size_limit() - 1]
    return list(
        map(clean, next(csv.reader([line], delimiter=separator, skipinitialspace=True), []))
    )


def _split(lines: list[str], separator: str, path: Path) -> Iterator[Row]:
    if separator == " ":
        yield from (Row(number, _cells(line, " ")) for number, line in enumerate(lines, 1))
        return
    # A space after a closing quote is padding; only a quote that never closes is an error.
    reader = csv.reader(
        (f"{line}\n" for line in [*lines, ""]), delimiter=separator, skipinitialspace=True
    )
    first_line = 1
    try:
        for cells in reader:
            if reader.line_num > len(lines) and cells:
                raise csv.Error("a quote opens here and never closes")
            yield Row(first_line, list(map(clean, cells)))
            first_line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"{path}, line {first_line}: {error}") from None


def _tidy(rows: Iterable[Row]) -> list[Row]:
    kept = []
    for row in rows:
        while row.cells and not row.cells[-1]:
            row.cells.pop()
        if not all(not cell or _RULER.fullmatch(cell) for cell in row.cells):
            kept.append(row)
    margin = min((next(i for i, cell in enumerate(row.cells) if cell) for row in kept), default=0)
    return [Row(row.line, row.cells[margin:]) for row in kept] if margin else kept


def from_workbook(data: bytes, path: Path, sheet: str | None) -> Table:
    try:
        sheets = _read_sheets(data, path, sheet)
    except InputError:
        raise
    except Exception as error:  # openpyxl raises whatever its parsers do.
        raise InputError(f"{path}: the workbook is damaged: {describe(error)}") from error
    # A cover sheet with a few words is no rival to the data.
    tables = {
        name: rows for name, rows in sheets.items() if sum(len(r.cells) > 1 for r in rows) > 1
    }
    tables = tables or {name: rows for name, rows in sheets.items() if rows}
    if len(tables) > 1:
        raise InputError(f"{path}: several sheets hold data ({listing(tables)}); set --sheet")
    name, rows = next(iter(tables.items()), ("", []))
    return Table([row for row in rows if not _COMMENT.match(row.cells[0])], f"sheet {name!r}")


def _read_sheets(data: bytes, path: Path, wanted: str | None) -> dict[str, list[Row]]:
    import openpyxl

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            raise InputError(f"{path}: a zip archive, not a network; unpack it, or export a table")
        if sum(member.file_size for member in archive.infolist()) > MAX_BYTES:
            raise InputError(f"{path}: unpacks to more than the limit of {MAX_BYTES // 2**20} MiB")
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
                    if (cells := cells + len(values) + 1) > MAX_WORKBOOK_CELLS:
                        raise InputError(f"{path}: more than {MAX_WORKBOOK_CELLS:,} cells")
                    rows.append(Row(number, list(map(_as_text, values))))
                sheets[sheet.title] = _tidy(rows)
    return sheets


def _as_text(value: object) -> str:
    if isinstance(value, datetime.date):  # As the spreadsheet shows a gene that it took for a date.
        return f"{value.day}-{value:%b}"
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return "" if value is None else clean(str(value))
