"""Tables from delimited text, whichever way it was saved."""

import csv
import functools
import itertools
import re
from collections import Counter
from collections.abc import Callable, Iterator

from kobench._base.errors import InputError
from kobench._tables.table import COMMENT, HEAD_ROWS, Records, Row, Table, clean, tidy

Error = Callable[[str, int], InputError]

_SEPARATORS = {"\t": "tabs", ",": "commas", ";": "semicolons", "|": "bars", " ": "spaces"}
_DECLARATION = re.compile(r"\"?sep=(.)\"? *$", re.IGNORECASE | re.MULTILINE)
_WORD = re.compile(r'"([^"]*)"|(\S+)')
# A tab beside a comma only aligns the text.
_TAB_BETWEEN_CELLS = re.compile(r"[^\s,;] *+\t\s*+[^\s,;]")
# A spreadsheet quotes a comment that holds a separator. A name such as "#2" is quoted to keep it.
_QUOTED_NAME = re.compile(r'\s*+"(#|//|%)(?![#\s])[^"]*+"[\s,;|]++[^\s,;|]')
_BAR = re.compile(r"-\||[\s,;]\|-")  # Of an arrow.
_BLOCK = 2**20


def from_text(text: str, error: Error, *, split_spaces: bool, separator: str | None) -> Table:
    if declared := _DECLARATION.match(text):
        text, separator = text[declared.end() :], declared[1]
    between = separator or _separator(text, split_spaces)
    trim = _trimming(text, between)
    is_plain = not any(mark in text for mark in ('"', "#", "%", "//"))
    records = _plain_records if is_plain else functools.partial(_records, error=error)
    return Table(
        lambda: tidy(records(text, between), trim),
        error,
        f"separated by {_SEPARATORS.get(between, repr(between))}",
        _last_comment(text, between),
        tuple if is_plain else functools.partial(_comments, text, between),
    )


def _trimming(text: str, separator: str) -> Callable[[str], str] | None:
    """The least that will do, since this is done for every cell."""
    if not text.isascii():
        return clean
    return str.strip if any(each in text for each in {*' \t\v\f"'} - {separator}) else None


def _lines(text: str) -> Iterator[str]:
    """A block at a time, since all lines at once take several times the text's memory."""
    return itertools.chain.from_iterable(block.split("\n") for block in _blocks(text))


def _blocks(text: str) -> Iterator[str]:
    start = 0
    while (end := text.find("\n", start + _BLOCK)) >= 0:
        yield text[start:end]
        start = end + 1
    yield text[start:]


def _is_comment(line: str) -> bool:
    return COMMENT.match(line) is not None and not _QUOTED_NAME.match(line)


def _comments(text: str, separator: str) -> Iterator[Row]:
    """Every comment, split like a row."""
    marked = (
        (number, _cells(line, separator))
        for number, line in enumerate(_lines(text), 1)
        if line.lstrip()[:1] in '#/%"' and _is_comment(line)
    )
    return map(Row._make, tidy(marked, None))


def _last_comment(text: str, separator: str) -> Row | None:
    """Above the first row of several cells, since a title may stand above it in turn."""
    last = None
    for number, line in enumerate(_lines(text), 1):
        if _is_comment(line):
            last = number, COMMENT.sub("", line, count=1).lstrip("#")
        elif number > HEAD_ROWS or sum(map(bool, _cells(line, separator))) > 1:
            break
    return last and Row(last[0], _cells(last[1], separator))


def _separator(text: str, split_spaces: bool) -> str:
    """Tabs, else the one that splits the most lines, and most evenly. Spaces come last."""
    data = (line for line in _lines(text) if line.strip() and not _is_comment(line))
    lines, size = [], 0
    for line in itertools.islice(data, HEAD_ROWS):
        lines.append(line)
        if (size := size + len(line)) > _BLOCK and len(lines) > 4:
            break
    unquoted = (re.sub(r'"[^"]*"', "_", line) for line in lines)
    if 2 * sum(bool(_TAB_BETWEEN_CELLS.search(line)) for line in unquoted) > len(lines):
        return "\t"
    fits = {separator: _fit(lines, separator) for separator in ",;\t|"}
    best = max(fits, key=fits.__getitem__)
    split = fits[best][0]
    if 2 * split > len(lines):
        return best
    if split_spaces and _fit(lines, " ")[0] > split:
        return " "
    return best if lines and 2 * split == len(lines) else "\t"


def _fit(lines: list[str], separator: str) -> tuple[int, int, int]:
    """How many lines it splits, how many of them alike, and into how many cells."""
    splittable = (line.rstrip() for line in lines if separator != "|" or not _BAR.search(line))
    widths = Counter(len(_cells(line, separator)) for line in splittable if separator in line)
    del widths[1]
    width, even = widths.most_common(1)[0] if widths else (0, 0)
    return widths.total(), even, width


def _cells(line: str, separator: str) -> list[str]:
    if separator == " ":
        return [*map(clean, _words(line))]
    line = line[: csv.field_size_limit() - 1]
    return [*map(clean, next(csv.reader([line], delimiter=separator, skipinitialspace=True), []))]


def _plain_records(text: str, separator: str) -> Records:
    """Without quotes and comments, no Python code has to run for each line."""
    between = itertools.repeat(None if separator == " " else separator)
    return enumerate(map(str.split, _lines(text), between), 1)


def _records(text: str, separator: str, error: Error) -> Records:
    """Only a line that starts a record can be a comment: one inside quotes belongs to its cell."""
    split_quoted = _words if separator == " " else _quoted_splitter(separator)
    plain = None if separator == " " else separator
    lines = enumerate(itertools.pairwise(itertools.chain(_lines(text), [""])), 1)
    rest = (line for _, (line, _) in lines)
    for number, (line, following) in lines:
        if ("#" in line or "%" in line or "//" in line) and _is_comment(line):
            continue
        try:
            cells = split_quoted(line) if '"' in line else line.split(plain)
            yield number, _left_open(line, following, rest, separator) if cells is None else cells
        except csv.Error as fault:
            raise error(str(fault), number) from None


def _words(line: str) -> list[str]:
    return [quoted or bare for quoted, bare in _WORD.findall(line)]


def _quoted_splitter(separator: str) -> Callable[[str], list[str] | None]:
    """It gives None for a line that ends inside quotes. A reader for each line would be slow."""
    waiting: list[str] = []
    reader = csv.reader(iter(waiting.pop, None), delimiter=separator, skipinitialspace=True)

    def split(line: str) -> list[str] | None:
        waiting.append(line)
        try:
            return next(reader)
        except IndexError:  # It asked for a further line.
            return None

    return split


def _left_open(line: str, following: str, rest: Iterator[str], separator: str) -> list[str]:
    """The cells of a record whose first line ends inside quotes."""
    # Databases write tabs and quote nothing, so a cell of theirs may start with a lone quote.
    if separator == "\t" and 0 < line.count("\t") == following.count("\t"):
        return line.split("\t")
    lines = (f"{each}\n" for each in itertools.chain([line], rest))
    try:  # Strictly, or the quote that opens a later cell would close this one, rows and all.
        return next(csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error:
        raise csv.Error("a quote opens here and never closes") from None
