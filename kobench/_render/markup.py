"""A sheet as Markdown or HTML. Whatever a name holds, it stays text."""

import html as entities
import re

from kobench._base.errors import printable
from kobench._render.sheet import Sheet


def markdown(sheet: Sheet) -> str:
    blocks = [f"**{_for_markdown(sheet.title)}**"] if sheet.title else []
    if sheet.rows:
        header = list(map(_for_markdown, sheet.flat_header))
        ruler = ["---:" if side == ">" else "---" for side in sheet.align]
        lines = [header, ruler, *([_for_markdown(cell) for cell in row] for row in sheet.rows)]
        blocks.append("\n".join(f"| {' | '.join(line)} |" for line in lines))
    return "\n\n".join(blocks + [_for_markdown(note) for note in sheet.remarks]) + "\n"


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
        parts.append(f"<table><thead>{row('th', sheet.flat_header)}</thead>\n{body}</table>")
    return "\n".join(parts + [f"<div><small>{_for_html(n)}</small></div>" for n in sheet.remarks])


def _for_markdown(text: str) -> str:
    escaped = re.sub(r"[\\`*_\[\]|~$]", r"\\\g<0>", printable(text))
    return escaped.replace("&", "&amp;").replace("<", "&lt;")


def _for_html(text: str) -> str:
    """A notebook would take text between two dollars for a formula, unless tags part them."""
    return entities.escape(printable(text)).replace("$", "<span>$</span>")
