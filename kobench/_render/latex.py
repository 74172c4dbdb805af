"""A sheet as a LaTeX table that needs no package. Whatever a name holds, it stays text."""

import re
import unicodedata

from kobench._base.errors import printable
from kobench._render.sheet import Score, Sheet

_WORDS = {
    "\\": "backslash",
    "~": "asciitilde",
    "^": "asciicircum",
    "<": "less",
    ">": "greater",
    "|": "bar",
}
_MATH = {
    "↑": "uparrow",
    "↓": "downarrow",
    "→": "rightarrow",
    "±": "pm",
    "×": "times",
    "≤": "leq",
    "≥": "geq",
    "Δ": "Delta",
}
_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho "
    "varsigma sigma tau upsilon phi chi psi omega"
)
_LETTERS = (
    {each: f"\\{each}" for each in "&%$#_{}"}
    | {each: f"{{{each}}}" for each in "[]*`"}  # After \\, a bracket or a star is an argument.
    | {each: f"\\text{word}{{}}" for each, word in _WORDS.items()}
    | {each: f"$\\{word}$" for each, word in _MATH.items()}
    | {chr(0x3B1 + place): f"$\\{word}$" for place, word in enumerate(_GREEK.split())}
    | {chr(0x3BF): "o", "ß": "\\ss{}", '"': '\\texttt{"}'}
    | {"−": "$-$", "–": "\\textendash{}", "…": "\\ldots{}", "²": "$^2$"}
)
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u030c\u0327", "`'^~\"vc", strict=True))


def table(sheet: Sheet) -> str:
    """A `tabular` with its footnotes. The title and the notes are comments, for a caption."""
    lines = [f"% {printable(sheet.title)}"] if sheet.title else []
    if sheet.rows:
        columns = sheet.align.replace("<", "l").replace(">", "r")
        lines += [rf"\begin{{tabular}}{{{columns}}}", r"\hline"]
        if any(sheet.header):
            lines += [*map(_line, _head(sheet)), r"\hline"]
        for row in sheet.rows:
            lines += _body(row, sheet.align)
        lines.append(r"\hline")
        for note in _footnotes(sheet):
            lines.append(rf"\multicolumn{{{len(columns)}}}{{l}}{{\footnotesize {_text(note)}}} \\")
        lines.append(r"\end{tabular}")
    comments = sheet.notes if sheet.rows else sheet.remarks
    return "\n".join(lines + [f"% {printable(note)}" for note in comments]) + "\n"


def _line(cells: list[str]) -> str:
    return " & ".join(cells) + r" \\"


def _head(sheet: Sheet) -> list[list[str]]:
    headings = list(map(_stacked, sheet.header))
    if not any(sheet.groups):
        return [headings]
    groups = [
        rf"\multicolumn{{{len(columns)}}}{{c}}{{{_stacked(group)}}}"
        for group, columns in sheet.spans()
    ]
    return [groups, headings]


def _stacked(heading: str) -> str:
    lines = [_text(line) for line in heading.split("\n") if line]
    return r"\shortstack[r]{" + r"\\".join(lines) + "}" if len(lines) > 1 else "".join(lines)


def _body(row: list[str], align: str) -> list[str]:
    """The row, and a second one in small type if it has intervals."""
    cells, intervals = [], []
    for cell, side in zip(row, align, strict=True):
        text = _number(cell) if side == ">" else _text(cell.strip())
        score = cell if isinstance(cell, Score) else Score()
        cells.append(rf"\textbf{{{text}}}" if score.best else text)
        intervals.append(rf"{{\scriptsize {_number(score.interval)}}}" if score.interval else "")
    return [_line(cells) + "[-3pt]", _line(intervals)] if any(intervals) else [_line(cells)]


def _footnotes(sheet: Sheet) -> list[str]:
    scores = [cell for row in sheet.rows for cell in row if isinstance(cell, Score)]
    notes = []
    if any(score.best for score in scores):
        notes.append("The best value of each column is bold.")
    if any(score.interval for score in scores):
        notes.append("Under each value is its 95% interval.")
    return notes + sheet.footnotes


def _number(cell: str) -> str:
    r"""A figure as print has it: with leading zeros, minus signs, and a dash in a range.

    >>> print(_number("-.25"), _number(".1-.2"), _number("1e-9"))
    $-$0.25 0.1\textendash{}0.2 1e-9
    """
    text = re.sub(r"(?<![\w.])\.(?=\d)", "0.", cell.strip())
    text = re.sub(r"(?<=\d)-(?=\d)", "–", text)
    return _text(re.sub(r"(?<![\w-])-(?=\d)", "−", text))


def _text(text: str) -> str:
    return re.sub("-(?=-)", "-{}", "".join(map(_letter, printable(text))))


def _letter(letter: str) -> str:
    if letter in _LETTERS or letter.isascii():
        return _LETTERS.get(letter, letter)
    parts = unicodedata.normalize("NFD", letter)
    if parts[0].isascii() and parts[0].isalpha() and parts[1:] in _ACCENTS:
        return f"\\{_ACCENTS[parts[1:]]}{{{parts[0]}}}"
    return f"(U+{ord(letter):04X})"
