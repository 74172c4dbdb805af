"""Giving regulators the names that they have as targets, without which no path would form."""

import re
from dataclasses import replace

from kobench_builtin.readers.arcs import Edges
from kobench_builtin.readers.remarks import Remarks, examples
from kobench_builtin.readers.tables.databases import Database


def by_gene(edges: Edges, database: Database, remarks: Remarks) -> Edges:
    if database.subunits:
        return _split_complexes(edges, remarks)
    return _name_after_genes(edges, remarks) if database.proteins else edges


def _split_complexes(edges: Edges, remarks: Remarks) -> Edges:
    """Knocking out any gene of a complex takes its arcs away. `1,6-bisphosphate` is no list."""
    genes = {name: re.split(r"[;,] *(?=[a-z]{3}[A-Z]?\b)", name) for name in set(edges.regulators)}
    complexes = sorted(repr(name) for name in genes if len(genes[name]) > 1)
    remarks.count("complexes, replaced by each of their genes", len(complexes), examples(complexes))
    rows = [row for row, name in enumerate(edges.regulators) for _ in genes[name]]
    return replace(
        edges.take(rows), regulators=[gene for name in edges.regulators for gene in genes[name]]
    )


def _name_after_genes(edges: Edges, remarks: Remarks) -> Edges:
    """AraC is araC, and H-NS is hns."""
    targets = set(edges.targets)
    folded = {name.lower(): name for name in sorted(targets)}
    others = sorted(set(edges.regulators) - targets)
    genes = {name: gene for name in others if (gene := folded.get(name.lower().replace("-", "")))}
    shown = examples(f"{name} as {gene}" for name, gene in genes.items())
    remarks.count("regulators that were named after their genes", len(genes), shown)
    return replace(edges, regulators=[genes.get(name, name) for name in edges.regulators])
