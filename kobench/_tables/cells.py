"""What the text of a cell means: nothing, or a number however it is written."""

import math
import re
from collections.abc import Collection, Iterable

_BLANKS = {"", "na", "n/a", "n.a.", "nan", "<na>", "null", "none", "nd", "n.d.", "-", "–", ".", "?"}
_SPREADSHEET_ERROR = re.compile(r"#(n/a|nv|name\?|ref!|value!|div/0!|num!|null!)")
_ACCOUNTANTS_MINUS = re.compile(r"^\(([\d.,]+)\)$|^([\d.,]+)-$")
_GROUPED_BY_SPACES = re.compile(r"[-+]?\d{1,3}([ '\u2019\u202f\u2009]\d{3})+([.,]\d+)?")
_GROUPED = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+([.,]\d+)?") for mark in ".,"}
# Typographers' minuses, and the full-width marks of East Asian keyboards.
_MINUSES = str.maketrans("−–\uff0d\uff0e\uff0c", "---.,")


def is_blank(cell: str) -> bool:
    """Whether a cell says that there is no value, as `NA` does."""
    text = cell.lower()
    return text in _BLANKS or (text[0] == "#" and bool(_SPREADSHEET_ERROR.fullmatch(text)))


def number(cell: str, decimal_mark: str | None = None) -> float | None:
    """The number in a cell, or None. Unless the mark is given, a comma may be the decimal mark.

    >>> number("−0,5"), number("1,250", "."), number("(2)"), number("1.250,5"), number("1_2")
    (-0.5, 1250.0, -2.0, 1250.5, None)
    """
    if decimal_mark == "," or (value := _plain(cell)) is None:
        text = _ACCOUNTANTS_MINUS.sub(r"-\1\2", cell.translate(_MINUSES))
        if _GROUPED_BY_SPACES.fullmatch(text):
            text = re.sub(r"[^-\d.,]", "", text)
        mark = decimal_mark or _evident_mark(text) or ("," if "," in text else ".")
        grouping = "." if mark == "," else ","
        if _GROUPED[grouping].fullmatch(text):
            text = text.replace(grouping, "")
        value = _plain(text.replace(",", "."))
    return value


def decimal_marks(cells: Iterable[str]) -> Collection[str]:
    """The decimal marks that a column may have: both, if it holds only the like of `1,250`."""
    marked = [cell.translate(_MINUSES) for cell in cells if "," in cell or "." in cell]
    if not any("," in cell and number(cell) is not None for cell in marked):
        return ["."]
    evident = {_evident_mark(cell) for cell in marked if number(cell) is not None}
    if "." in evident:
        return ["."]
    return [","] if "," in evident else [".", ","]


def _evident_mark(text: str) -> str | None:
    """The decimal mark, if one number is enough to tell."""
    marks = re.findall(r"[.,]", text)
    if len(marks) == 1:
        return None if _GROUPED[marks[0]].fullmatch(text) else str(marks[0])
    if len(set(marks)) == 1:
        return "." if marks[0] == "," else ","
    return marks[-1] if marks else None


def _plain(text: str) -> float | None:
    try:
        value = float(text)
    except ValueError:
        return None
    return None if math.isnan(value) or "_" in text else value
