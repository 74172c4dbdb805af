"""Which row of a table of genes is its header, if it has one."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from kobench._tables.cells import is_blank, number
from kobench._tables.genes import vocabulary
from kobench._tables.names import EXACTLY, Matcher
from kobench._tables.table import Row, Table

_WITHIN = 20
_SAMPLE = 200
_FIRST_AND_SECOND = re.compile(r"([a-z])1 \1[2]|a b|x y", re.IGNORECASE)


class Header(NamedTuple):
    """`written` is the row as the file has it, and `names` has a heading for each column."""

    names: list[str]
    written: list[str] | None
    first_line: int


def find_header(table: Table, match: Matcher, named: Sequence[str]) -> Header:
    """`named` are the headings that the user gave. Rows above the header are titles."""
    rows = table.head[: _WITHIN + _SAMPLE]
    if not rows:
        return Header([], None, 0)
    heading = _with_headings(table, named, match) or _standing_out(rows, match)
    if heading is None and (comment := _comment_on_top(table, match)):
        heading = comment if _is_heading(comment, rows, match) else None
    if heading is None:
        return Header([], None, rows[0].line)
    below = [row for row in rows if row.line > heading.line]
    # R writes no heading over its row names.
    shifted = 2 * sum(len(row.cells) == len(heading.cells) + 1 for row in below) > len(below)
    shifted = shifted and len({row.cells[0] for row in below}) == len(below)
    units = len(below) > 2 and _is_units(below[0], below[1:], match)
    first_line = (below[0] if units else heading).line + 1
    names = ["", *heading.cells] if shifted else list(heading.cells)
    return Header(names, heading.cells, first_line)


def _comment_on_top(table: Table, match: Matcher) -> Row | None:
    """A comment in the middle of a list is no header, and the genes above it are no title."""
    if (comment := table.comment) is None:
        return None
    above = (cell for row in table.head if row.line < comment.line for cell in row.cells)
    return None if any(match(cell) is not None for cell in above) else comment


def _with_headings(table: Table, named: Sequence[str], match: Matcher) -> Row | None:
    wanted = {each.strip().lstrip("# ").lower() for each in named if not each.isdecimal()}
    rows = [*table.head[:_WITHIN], *filter(None, [_comment_on_top(table, match)])]
    best = max(rows, key=lambda row: len(wanted & {cell.lower() for cell in row.cells}))
    return best if wanted & {cell.lower() for cell in best.cells} else None


def _standing_out(rows: Sequence[Row], match: Matcher) -> Row | None:
    """Of the rows above the data that are unlike it, the one that looks most like headings."""
    width = _usual_width(rows)
    candidates = []
    for index, row in enumerate(rows[:_WITHIN]):
        if _is_heading(row, rows[index + 1 :], match):
            candidates.append(row)
        elif any(match(cell) is not None for cell in row.cells) or len(row.cells) >= width > 1:
            break
    if width == 1:
        return candidates[-1] if candidates else None
    return max(
        candidates,
        key=lambda row: (min(len(row.cells), width), sum(map(_is_known_heading, row.cells))),
        default=None,
    )


def _usual_width(rows: Sequence[Row]) -> int:
    widths = Counter(len(row.cells) for row in rows)
    return max(widths, key=lambda width: (widths[width], width), default=0)


def _is_heading(row: Row, below: Sequence[Row], match: Matcher) -> bool:
    if not below or not row.cells or (len(row.cells) == 1 and _usual_width(below) > 2):
        return False
    columns = [_filled(below, place) for place in range(min(len(row.cells), 50))]
    unseen = [(c, cells) for c, cells in zip(row.cells, columns, strict=False) if c not in cells]
    over_numbers = [cell for cell, cells in unseen if _is_text_over_numbers(cell, cells)]
    if any(_is_gene(*each, match) for each in zip(row.cells, columns, strict=False)):
        return any(map(_is_known_heading, over_numbers))  # A heading may be a gene's name too.
    if over_numbers or (not row.cells[0] and len(columns[0]) == len(below)):
        return True
    if any(_is_known_heading(cell) for cell, _ in unseen):
        return True
    if any(match(cell) is not None for cell in row.cells):
        return False
    is_pair = len(unseen) > 1 and _FIRST_AND_SECOND.fullmatch(" ".join(row.cells[:2]))
    return bool(is_pair) or any(_is_word_over_symbols(cell, cells) for cell, cells in unseen)


def _is_gene(cell: str, below: Sequence[str], match: Matcher) -> bool:
    """In another case, a heading such as `max`, `a` or `b` is no sign of the gene of that name."""
    found = match.find(cell)
    if found.node is None or found.how == EXACTLY:
        return found.node is not None
    return len(cell) > 1 and not _is_text_over_numbers(cell, below)


def _is_units(row: Row, below: Sequence[Row], match: Matcher) -> bool:
    """Whether a second row of headings follows the first."""
    if any(match(cell) is not None for cell in row.cells):
        return False
    cells = enumerate(row.cells[:50])
    return any(_is_text_over_numbers(cell, _filled(below, place)) for place, cell in cells)


def _filled(rows: Sequence[Row], place: int) -> list[str]:
    cells = (row.cells[place] for row in rows if place < len(row.cells))
    return [cell for cell in cells if not is_blank(cell)]


def _is_known_heading(cell: str) -> bool:
    """Made-up genes are called gene7 too, so a number above 2 makes it a name."""
    digits = "".join(filter(str.isdecimal, cell))
    known = (vocabulary.NAMES, vocabulary.CALLS, vocabulary.MEASURES)
    return digits in ("", "1", "2") and any(cell in each for each in known)


def _is_text_over_numbers(cell: str, cells: Sequence[str]) -> bool:
    if is_blank(cell) or number(cell) is not None or not cells:
        return False
    return sum(number(each) is not None for each in cells) >= 0.8 * len(cells)


def _is_word_over_symbols(cell: str, cells: Sequence[str]) -> bool:
    """As `Hits` stands over `TP53` and `KRAS`."""
    if cell.upper() == cell or any(map(str.isdecimal, cell)) or not cells:
        return False
    return sum(each.upper() == each for each in cells) >= 0.9 * len(cells)
