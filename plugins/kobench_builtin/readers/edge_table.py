"""Tables with one arc a row."""

import re

import kobench
from kobench_builtin.readers.arcs import Edge, Undirected, assemble
from kobench_builtin.readers.columns import Layout, has_known_header, lay_out

_MARKUP = re.compile(r"\s*(<[?!]|<\w+\s[^>]*=|<\w+>\s*[<\n]|\[?\s*\{)")
_TOTAL = re.compile(r"(grand )?total|sum|count", re.IGNORECASE)


def sniff(source: kobench.Source) -> float:
    if _MARKUP.match(source.text):
        return 0.0
    return 0.7 if has_known_header(source.table().rows) else 0.1


def read(
    source: kobench.Source,
    columns: str | list[str | int] | None = None,
    header: bool | None = None,
    undirected: Undirected = None,
) -> kobench.Network:
    """CSV, TSV or xlsx with a regulator, a target and perhaps a sign in each row."""
    chosen = columns.split(",") if isinstance(columns, str) else columns
    layout = lay_out(source, (chosen and [str(each).strip() for each in chosen]) or None, header)
    rows = list(layout.rows)
    while rows and _is_footer(rows[-1].cells):
        layout.warnings.append(f"took line {rows.pop().line} for a footer")
    edges = []
    for line, cells in rows:
        regulator, target, effect = (
            cells[column] if column is not None and column < len(cells) else ""
            for column in (layout.source, layout.target, layout.effect)
        )
        if not regulator or not target:
            raise source.error(f"the {'target' if regulator else 'regulator'} is missing", line)
        if "\n" in regulator + target:
            raise source.error("a name runs over several lines; is a quote left open?", line)
        edges.append(Edge(regulator, target, effect))
    return assemble(
        source,
        edges,
        undirected=undirected,
        numbers_are_signs=layout.effect_is_sign,
        notes=[*layout.notes, _roles(layout)],
        warnings=layout.warnings,
    )


def _is_footer(cells: list[str]) -> bool:
    return sum(map(bool, cells)) == 1 or ("" in cells and bool(_TOTAL.fullmatch(cells[0])))


def _roles(layout: Layout) -> str:
    header = layout.header or []
    roles = {"regulator": layout.source, "target": layout.target, "sign": layout.effect}
    return "; ".join(
        f"{role}: " + (header[column] if column < len(header) else f"column {column + 1}")
        for role, column in roles.items()
        if column is not None
    )
