"""Giving regulators the names that they have as targets, without which no path would form."""

import re
from dataclasses import replace

from kobench_builtin.readers.edges import Edges, Ends
from kobench_builtin.readers.remarks import Remarks, examples
from kobench_builtin.readers.tables.databases import Database


def by_gene(edges: Edges, database: Database, remarks: Remarks) -> Edges:
    if database.subunits:
        return _split_complexes(edges, remarks)
    return _name_after_genes(edges, remarks) if database.proteins else edges


def _split_complexes(edges: Edges, remarks: Remarks) -> Edges:
    """Knocking out any gene of a complex takes its arcs away. `1,6-bisphosphate` is no list."""
    parts = {name: re.split(r"[;,] *(?=[a-z]{3}[A-Z]?\b)", name) for name in edges.ends.side(0)}
    genes = {name: own for name, own in parts.items() if len(own) > 1}
    complexes = sorted(map(repr, genes))
    remarks.count("complexes, replaced by each of their genes", len(complexes), examples(complexes))
    return edges.replaced(genes, {})


def _name_after_genes(edges: Edges, remarks: Remarks) -> Edges:
    """AraC is araC, and H-NS is hns."""
    regulators, targets = edges.ends.by_name()
    folded = {name.lower(): name for name in sorted(set(targets))}
    others = sorted(set(regulators) - set(targets))
    genes = {name: gene for name in others if (gene := folded.get(name.lower().replace("-", "")))}
    shown = examples(f"{name} as {gene}" for name, gene in genes.items())
    remarks.count("regulators that were named after their genes", len(genes), shown)
    return replace(edges, ends=Ends((genes.get(name, name) for name in regulators), targets))
