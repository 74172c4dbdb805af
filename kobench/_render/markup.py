"""A sheet as Markdown, LaTeX or HTML. Whatever a name holds, it stays text."""

import html as entities
import re
import unicodedata

from kobench._base.errors import printable
from kobench._render.sheet import Sheet

_TEX_WORDS = {
    "\\": "backslash",
    "~": "asciitilde",
    "^": "asciicircum",
    "<": "less",
    ">": "greater",
    "|": "bar",
}
_TEX_MATH = {"↑": "uparrow", "↓": "downarrow", "→": "rightarrow", "±": "pm", "×": "times"}
_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho "
    "varsigma sigma tau upsilon phi chi psi omega"
)
_TEX = (
    {each: f"\\{each}" for each in "&%$#_{}"}
    | {each: f"{{{each}}}" for each in "[]*`"}  # After \\, a bracket or a star is an argument.
    | {each: f"\\text{word}{{}}" for each, word in _TEX_WORDS.items()}
    | {each: f"$\\{word}$" for each, word in _TEX_MATH.items()}
    | {chr(0x3B1 + place): f"$\\{word}$" for place, word in enumerate(_GREEK.split())}
    | {chr(0x3BF): "o", "Δ": "$\\Delta$", "ß": "\\ss{}", '"': '\\texttt{"}'}
)
_TEX_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u030c\u0327", "`'^~\"vc", strict=True))


def markdown(sheet: Sheet) -> str:
    blocks = [f"**{_for_markdown(sheet.title)}**"] if sheet.title else []
    if sheet.rows:
        header = list(map(_for_markdown, _headings(sheet)))
        ruler = ["---:" if side == ">" else "---" for side in sheet.align]
        lines = [header, ruler, *([_for_markdown(cell) for cell in row] for row in sheet.rows)]
        blocks.append("\n".join(f"| {' | '.join(line)} |" for line in lines))
    return "\n\n".join(blocks + [_for_markdown(note) for note in sheet.notes]) + "\n"


def latex(sheet: Sheet) -> str:
    """A `tabular` that needs no package. The title and the notes are comments, for a caption."""
    lines = [f"% {printable(sheet.title)}"] if sheet.title else []
    if sheet.rows:
        headings = (map(_for_latex, heading.split("\n")) for heading in sheet.header)
        header = [r"\shortstack[r]{" + r"\\".join(filter(None, own)) + "}" for own in headings]
        rows = [header, *([_for_latex(cell.strip()) for cell in row] for row in sheet.rows)]
        head, *body = (" & ".join(row) + r" \\" for row in rows)
        columns = sheet.align.replace("<", "l").replace(">", "r")
        lines += [rf"\begin{{tabular}}{{{columns}}}", r"\hline"]
        lines += [head, r"\hline"] * any(sheet.header)
        lines += [*body, r"\hline", r"\end{tabular}"]
    return "\n".join(lines + [f"% {printable(note)}" for note in sheet.notes]) + "\n"


def html(sheet: Sheet) -> str:
    def row(tag: str, cells: list[str]) -> str:
        sides = ("right" if side == ">" else "left" for side in sheet.align)
        own = (
            f'<{tag} style="text-align: {side}">{_for_html(cell)}</{tag}>'
            for side, cell in zip(sides, cells, strict=True)
        )
        return f"<tr>{''.join(own)}</tr>"

    parts = [f"<p><b>{_for_html(sheet.title)}</b></p>"] if sheet.title else []
    if sheet.rows:
        body = "\n".join(row("td", each) for each in sheet.rows)
        parts.append(f"<table><thead>{row('th', _headings(sheet))}</thead>\n{body}</table>")
    return "\n".join(parts + [f"<div><small>{_for_html(n)}</small></div>" for n in sheet.notes])


def _headings(sheet: Sheet) -> list[str]:
    return [" ".join(heading.split()) for heading in sheet.header]


def _for_markdown(text: str) -> str:
    escaped = re.sub(r"[\\`*_\[\]|~$]", r"\\\g<0>", printable(text))
    return escaped.replace("&", "&amp;").replace("<", "&lt;")


def _for_html(text: str) -> str:
    """A notebook would take text between two dollars for a formula, unless tags part them."""
    return entities.escape(printable(text)).replace("$", "<span>$</span>")


def _for_latex(text: str) -> str:
    return re.sub("-(?=-)", "-{}", "".join(map(_tex_letter, printable(text))))


def _tex_letter(letter: str) -> str:
    if letter in _TEX or letter.isascii():
        return _TEX.get(letter, letter)
    parts = unicodedata.normalize("NFD", letter)
    if parts[0].isascii() and parts[0].isalpha() and parts[1:] in _TEX_ACCENTS:
        return f"\\{_TEX_ACCENTS[parts[1:]]}{{{parts[0]}}}"
    return f"(U+{ord(letter):04X})"
