"""Giving regulators the names that they have as targets, without which no path would form."""

import re
from dataclasses import replace

import numpy as np

from kobench_builtin.readers.edges import Edges, Ends
from kobench_builtin.readers.remarks import Remarks, examples
from kobench_builtin.readers.tables.databases import Database


def by_gene(edges: Edges, database: Database, remarks: Remarks) -> Edges:
    if database.subunits:
        return _split_complexes(edges, remarks)
    return _name_after_genes(edges, remarks) if database.proteins else edges


def _split_complexes(edges: Edges, remarks: Remarks) -> Edges:
    """Knocking out any gene of a complex takes its arcs away. `1,6-bisphosphate` is no list."""
    regulators, targets = edges.ends.by_name()
    genes = {name: re.split(r"[;,] *(?=[a-z]{3}[A-Z]?\b)", name) for name in set(regulators)}
    complexes = sorted(repr(name) for name in genes if len(genes[name]) > 1)
    remarks.count("complexes, replaced by each of their genes", len(complexes), examples(complexes))
    rows = [row for row, name in enumerate(regulators) for _ in genes[name]]
    effect, weight = (column and column.take(rows) for column in (edges.effect, edges.weight))
    ends = Ends((gene for name in regulators for gene in genes[name]), (targets[r] for r in rows))
    return Edges(ends, effect, weight, np.broadcast_to(edges.undirected, len(targets))[rows])


def _name_after_genes(edges: Edges, remarks: Remarks) -> Edges:
    """AraC is araC, and H-NS is hns."""
    regulators, targets = edges.ends.by_name()
    folded = {name.lower(): name for name in sorted(set(targets))}
    others = sorted(set(regulators) - set(targets))
    genes = {name: gene for name in others if (gene := folded.get(name.lower().replace("-", "")))}
    shown = examples(f"{name} as {gene}" for name, gene in genes.items())
    remarks.count("regulators that were named after their genes", len(genes), shown)
    return replace(edges, ends=Ends((genes.get(name, name) for name in regulators), targets))
