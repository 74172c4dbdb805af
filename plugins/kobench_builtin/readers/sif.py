"""Cytoscape's simple interaction format, and CellNOpt's use of it."""

import re
from collections import defaultdict

import kobench
from kobench_builtin.readers.arcs import Edge, Undirected, assemble, is_effect, is_number
from kobench_builtin.readers.columns import has_known_header

_GATE = re.compile(r"and\d+", re.IGNORECASE)


def sniff(source: kobench.Source) -> float:
    rows = source.table().rows
    relations = [row.cells for row in rows if len(row.cells) > 1]
    if not relations or has_known_header(rows):
        return 0.0
    # With another ending, only this shape tells it from a table: a name, a relation, and names.
    fitting = sum(
        len(cells) > 2
        and is_effect(cells[1])
        and not is_number(cells[0])
        and not is_effect(cells[2])
        for cells in relations
    )
    if source.suffix == ".sif":
        signs_last = all(len(cells) == 3 and is_effect(cells[2]) for cells in relations)
        return 0.05 if signs_last and not any(is_effect(cells[1]) for cells in relations) else 0.9
    plain = all(len(cells) == 3 or not is_number(cells[1]) for cells in relations)
    return 0.55 if plain and fitting >= 0.9 * len(relations) else 0.0


def read(source: kobench.Source, undirected: Undirected = None) -> kobench.Network:
    """Rows of a regulator, a relation and its targets. CellNOpt's and-gates are dissolved."""
    table = source.table()
    edges, nodes = list[Edge](), []
    for line, row in table.rows:
        cells = list(filter(None, row))
        if len(cells) == 2:
            raise source.error(f"{' '.join(cells)!r} is not: regulator, relation, target", line)
        nodes.append(cells[0])
        edges += [Edge(cells[0], target, cells[1]) for target in cells[2:]]
    gates = {e.target for e in edges if _GATE.fullmatch(e.target) and is_number(e.effect)}
    gates &= {edge.source for edge in edges}
    warnings = [f"and-gates, replaced by arcs from their inputs: {len(gates):,}"] if gates else []
    return assemble(
        source,
        _dissolve(source, edges, gates),
        set(nodes) - gates,
        undirected=undirected,
        numbers_are_signs=True,
        notes=[table.layout],
        warnings=warnings,
    )


def _dissolve(source: kobench.Source, edges: list[Edge], gates: set[str]) -> list[Edge]:
    outputs = defaultdict(list)
    for edge in edges:
        if edge.source in gates and edge.target in gates:
            raise source.error(f"the gate {edge.source} feeds the gate {edge.target}")
        outputs[edge.source].append(edge)
    through = [
        Edge(into.source, out.target, str(_sign(into) * _sign(out)))
        for into in edges
        if into.target in gates
        for out in outputs[into.target]
    ]
    return [edge for edge in edges if not {edge.source, edge.target} & gates] + through


def _sign(edge: Edge) -> int:
    return kobench.parse_sign(edge.effect) or 0
