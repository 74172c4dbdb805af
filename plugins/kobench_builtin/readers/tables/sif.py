"""Cytoscape's simple interaction format, and CellNOpt's use of it."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import kobench
from kobench_builtin.readers import evidence, unread
from kobench_builtin.readers.arcs import Keep, MinWeight, TopArcs, Undirected, assemble
from kobench_builtin.readers.edges import Edges
from kobench_builtin.readers.effects import is_effect, is_number
from kobench_builtin.readers.remarks import Remarks, brief, counted
from kobench_builtin.readers.tables.cells import without_placeholders
from kobench_builtin.readers.tables.header import has_known_header

MAX_ARCS_THROUGH_GATES = 1_000_000

_GATE = re.compile(r"and\d+", re.IGNORECASE)
# What tools add after the target, though SIF would take it for further targets.
_ANNOTATION = re.compile(
    r"\w+://.*|(pmid|pubmed|doi):.*|[-+]?\d*+\.\d++(e[-+]?\d+)?", re.IGNORECASE
)


class Edge(NamedTuple):
    regulator: str
    target: str
    relation: str


def sniff(source: kobench.Source) -> float:
    if unread.is_markup(source):
        return 0.0
    rows = source.table(separator=_separator(source)).head
    relations = [row.cells for row in rows if len(row.cells) > 1]
    if not relations or has_known_header(source):
        return 0.0
    if source.suffix == ".sif":
        signs_last = all(len(cells) == 3 and is_effect(cells[2]) for cells in relations)
        return 0.05 if signs_last and not any(is_effect(cells[1]) for cells in relations) else 0.9
    # With another ending, only this shape tells it from a table: a name, a relation, and names.
    fitting = sum(
        len(cells) > 2
        and is_effect(cells[1])
        and not is_number(cells[0])
        and not is_effect(cells[2])
        for cells in relations
    )
    plain = all(len(cells) == 3 or not is_number(cells[1]) for cells in relations)
    return 0.55 if plain and fitting >= 0.9 * len(relations) else 0.0


def _separator(source: kobench.Source) -> str | None:
    """Cytoscape's rule: tabs if there are any, else spaces. A spreadsheet may have left commas."""
    if source.suffix != ".sif":
        return None
    if re.search(r"(?m)^[^#\t\n]*+(?<![,;])\t[ \t]*+\S", source.text):
        return "\t"
    lines = [
        line.split() for line in source.text[:50_000].split("\n") if line.strip()[:1] not in "#"
    ]
    spaced = sum(
        len(w) > 2 and not re.search("[,;]", w[0][-1] + w[1]) and w[1] != "|" for w in lines
    )
    return " " if 2 * spaced > len(lines) else None


def read(
    source: kobench.Source,
    undirected: Undirected = None,
    min_weight: MinWeight = None,
    top_arcs: TopArcs = None,
) -> kobench.Network:
    """Rows of a regulator, a relation and its targets. CellNOpt's and-gates are dissolved."""
    remarks = Remarks()
    listed, nodes = list[Edge](), set()
    for cells in _rows(source, remarks):
        nodes.add(cells[0])
        listed += [Edge(cells[0], target, cells[1]) for target in cells[2:]]
    remarks.notes.append(counted(len(listed), "edge"))
    gates = {e.target for e in listed if _GATE.fullmatch(e.target) and is_number(e.relation)}
    gates &= {edge.regulator for edge in listed}
    remarks.count("and-gates, replaced by arcs from their inputs", len(gates))
    edges = Edges.of(_dissolve(source, listed, gates) if gates else listed, nodes - gates)
    relations = [edges.effect] if edges.effect else []
    edges.undirected, _ = evidence.undirected_edges(relations, len(edges.ends), undirected, remarks)
    edges = without_placeholders(edges, remarks)
    return assemble(source, edges, Keep(undirected, min_weight, top_arcs), remarks)


def _rows(source: kobench.Source, remarks: Remarks) -> Iterator[list[str]]:
    """A lone node, or a regulator, a relation and targets."""
    table = source.table(separator=_separator(source))
    remarks.notes.append(table.layout)
    annotated = _is_annotated([row.cells for row in table.head])
    if annotated:
        remarks.warnings.append(
            "the cells after each target are links or numbers, not further targets"
        )
    relations = {row.cells[1] for row in table.head if len(row.cells) > 2}
    spaced = []
    for line, row in table.stream():
        cells = list(filter(None, row[:3] if annotated else row))
        words = " ".join(cells).split() if len(cells) < 3 else []
        if len(words) > 2 and (words[1] in relations or is_effect(words[1])):
            cells = words
            spaced.append(line)
        if len(cells) == 2:
            raise source.error(
                f"{brief(' '.join(cells))!r} is not: regulator, relation, target", line
            )
        yield cells
    if spaced:
        remarks.count(
            "arcs written with spaces among tabs", len(spaced), f"first in line {spaced[0]}"
        )


def _is_annotated(rows: list[list[str]]) -> bool:
    """A whole number is a reference, unless the nodes are numbers too."""
    further = {cell for cells in rows for cell in cells[3:]}
    numbered = any(cell.isdecimal() for cells in rows for cell in cells[:3:2])
    return any(
        _ANNOTATION.fullmatch(cell) or (cell.isdecimal() and not numbered) for cell in further
    )


def _dissolve(source: kobench.Source, edges: list[Edge], gates: set[str]) -> list[Edge]:
    outputs = defaultdict(list)
    for edge in edges:
        if edge.regulator in gates and edge.target in gates:
            raise source.error(f"the gate {edge.regulator} feeds the gate {edge.target}")
        outputs[edge.regulator].append(edge)
    inputs = Counter(edge.target for edge in edges)
    if sum(inputs[gate] * len(outputs[gate]) for gate in gates) > MAX_ARCS_THROUGH_GATES:
        raise source.error(f"its gates make more than the limit of {MAX_ARCS_THROUGH_GATES:,} arcs")
    through = [
        Edge(into.regulator, out.target, {1: "+", -1: "-", 0: "?"}[_sign(into) * _sign(out)])
        for into in edges
        if into.target in gates
        for out in outputs[into.target]
    ]
    return [edge for edge in edges if not {edge.regulator, edge.target} & gates] + through


def _sign(edge: Edge) -> int:
    return kobench.parse_sign(edge.relation) or 0
