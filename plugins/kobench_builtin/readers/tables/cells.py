"""Cells of an edge table that are not one gene: placeholders, lists, and regulons."""

import re
from dataclasses import replace
from typing import Literal

import kobench
from kobench_builtin.readers import headings
from kobench_builtin.readers.edges import Edges
from kobench_builtin.readers.effects import Column
from kobench_builtin.readers.remarks import Remarks, examples

Lists = Literal["split", "keep"] | None

# SOX2(+), SOX2_(-), SOX2(+)(35g), or SOX2_extended (35g).
REGULON = re.compile(r"(?P<gene>\S+?)(_extended)?([_ ]?\((?P<sign>[-+])\))?([_ ]?\(\d+g\))?")

_PLACEHOLDER = re.compile(
    r"[-–—.?]{1,3}|n/a|n\.[ad]\.|<na>|\\N|#(n/a|nv|name\?|ref!|value!|div/0!|num!|null!)",
    re.IGNORECASE,
)
_MISSING_OR_GENE = (
    "NA",
    "NaN",
    "nan",
    "None",
    "none",
    "NULL",
    "null",
    "unknown",
    "Unknown",
    "Total",
)
_SYMBOL = re.compile(r"[^\W\d][\w./:-]*|\d\w{3,}")
_PLURAL = re.compile(r".*(target|gene|regulator|tf|substrate|partner|source)(s|list|set)")


def without_placeholders(edges: Edges, remarks: Remarks) -> Edges:
    """A row with `-` or `#N/A` for a name is no arc, though its other name is still a node."""
    names = edges.ends.names
    if doubtful := [name for name in _MISSING_OR_GENE if name in names]:
        remarks.warnings.append(f"took {examples(doubtful)} for a gene, not for a missing name")
    gaps: dict[str, list[str]] = {name: [] for name in names if _PLACEHOLDER.fullmatch(name)}
    if not gaps:
        return edges
    kept = edges.replaced(gaps, gaps)
    dropped = len(edges.ends) - len(kept.ends)
    remarks.count("rows with a placeholder for a name, dropped", dropped, examples(map(repr, gaps)))
    return kept


def without_regulon_marks(edges: Edges, remarks: Remarks) -> Edges:
    """`Tf(+)` is Tf and activates, if most regulators are written so. A lone `NAD(+)` is not."""
    if not any(name.endswith(")") for name in edges.ends.names):
        return edges
    regulators = edges.ends.side(0)
    found = {name: REGULON.fullmatch(name[:200]) for name in regulators}
    marked = {name: own for name, own in found.items() if own and own["gene"] != name}
    if 2 * len(marked) <= len(regulators):
        return edges
    remarks.notes.append(f"regulons such as {next(iter(marked))} are named after their regulators")
    if any(own["sign"] for own in marked.values()) and not edges.has_signs:
        signs = [
            (name in marked and marked[name]["sign"]) or "" for name in edges.ends.by_name()[0]
        ]
        effect = Column([{"+": "->", "-": "-|", "": ""}[sign] for sign in signs], "sign")
        edges = replace(edges, effect=effect, weight=edges.weight or edges.effect)
        remarks.notes.append("signs from (+) and (-)")
    genes = {name: [own["gene"]] for name, own in marked.items()}
    return edges.replaced(genes, genes)


def with_lists_split(
    source: kobench.Source, edges: Edges, titles: list[str], how: Lists, remarks: Remarks
) -> Edges:
    """`titles` are the headings of the two ends. A plural says that a cell may list genes."""
    if how == "keep" or not re.search(r"[,;| ]", "".join(edges.ends.names)):
        return edges
    sides = []
    for side, title in enumerate(titles):
        plural = bool(_PLURAL.fullmatch(headings.key(title)))
        names = edges.ends.side(side)
        lists = {
            name: parts for name in names if (parts := _parts(name, spaced=plural or bool(how)))
        }
        if how is None and not plural:
            _refuse_likely_lists(source, lists, len(names), edges)
            lists = {}
        sides.append(lists)
    if not (cells := sides[0] | sides[1]):
        return edges
    remarks.count("cells that list several genes, split", len(cells), examples(map(repr, cells)))
    return edges.replaced(*sides)


def _parts(name: str, *, spaced: bool) -> list[str] | None:
    """The genes in a list. `1,2-DAG` is none, and nor is `kinase 2, brain`."""
    text = name
    if name[0] in "[{" and name[-1] in "]}":  # As pandas writes a list.
        text = re.sub(r"['\"]", "", name[1:-1])
    parts = [*filter(None, re.split(r"\s*+(?:[,;|]|///)\s*+", text))]
    if len(parts) == 1 and (spaced or text.count(" ") > 2) and text.upper() == text:
        parts = text.split()
    numbered = all(each.isdecimal() for each in parts)
    is_list = parts and parts != [name] and (numbered or all(map(_SYMBOL.fullmatch, parts)))
    return parts if is_list else None


def _refuse_likely_lists(
    source: kobench.Source, lists: dict[str, list[str]], count: int, edges: Edges
) -> None:
    """A rare name with a comma, whose parts are no nodes, only gets a warning later."""
    known = edges.ends.names
    likely = [
        name
        for name, parts in lists.items()
        if len(parts) > 2 or (len(parts) == 2 and min(map(len, parts)) > 1)
        if "|" not in name or any(part in known for part in parts)
    ]
    of_nodes = any(all(part in known for part in lists[name]) for name in likely)
    if of_nodes or (likely and 10 * len(likely) >= count):
        raise source.ambiguous(
            f"a cell such as {examples(map(repr, likely), most=1)} may be one name, or a list",
            {
                "If each gene in it has an arc of its own": {"lists": "split"},
                "If it is one node, such as a complex": {"lists": "keep"},
            },
        )
