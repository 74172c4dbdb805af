"""From the edges that a file lists to a network, saying what was merged or dropped."""

from typing import Annotated, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

import kobench
from kobench_builtin.readers import headings
from kobench_builtin.readers.direction import oriented
from kobench_builtin.readers.edges import Edges, Nodes
from kobench_builtin.readers.effects import Bools, Column, is_effect
from kobench_builtin.readers.remarks import Remarks, examples

Undirected = Literal["drop", "both", "all"] | None
MinWeight = Annotated[float, Field(ge=0, allow_inf_nan=False)] | None
TopArcs = Annotated[int, Field(ge=1)] | None

_NEARLY_COMPLETE = 2 / 3


class Keep(NamedTuple):
    """The user's choice of arcs."""

    undirected: Undirected = None
    min_weight: float | None = None
    top_arcs: int | None = None

    @property
    def by_weight(self) -> bool:
        return self.min_weight is not None or self.top_arcs is not None


class _Arcs(NamedTuple):
    """Arcs between numbered nodes, which may still repeat. The weights are sizes, or NaN."""

    regulators: Nodes
    targets: Nodes
    signs: NDArray[np.int8]
    weights: NDArray[np.float64]
    undirected: Bools

    def only(self, chosen: Bools) -> "_Arcs":
        return self if chosen.all() else _Arcs._make(column[chosen] for column in self)

    def both_ways(self) -> "_Arcs":
        forth = self.only(self.undirected)
        back = forth._replace(regulators=forth.targets, targets=forth.regulators)
        return _Arcs._make(
            np.concatenate([one, other]) for one, other in zip(self, back, strict=True)
        )

    def distinct(self, n: int) -> tuple[NDArray[np.int64], NDArray[np.intp]]:
        """Each different arc as regulator · n + target, and which of them each row is."""
        return np.unique(self.regulators.astype(np.int64) * n + self.targets, return_inverse=True)


def assemble(source: kobench.Source, edges: Edges, keep: Keep, remarks: Remarks) -> kobench.Network:
    """Every name is a node, whatever becomes of its edges. Nodes are sorted by name."""
    edges = oriented(edges, remarks)
    names, regulators, targets = edges.ends.sorted()
    if not names:
        raise source.error("it lists no node and no arc")
    signs, weights = _signs(edges, remarks), _weights(source, edges, keep)
    undirected = np.full(len(targets), keep.undirected == "all") | edges.undirected
    arcs = _Arcs(regulators, targets, signs, weights, undirected)
    arcs = _directed(source, arcs.only(_present(edges, remarks)), keep.undirected, remarks)
    if keep.by_weight:
        arcs = _heaviest(source, arcs, len(names), keep, remarks)
    network = _merged(arcs, names, remarks)
    if not keep.by_weight and len(set(arcs.weights[arcs.weights > 0][:1000].tolist())) > 2:
        _warn_if_complete(network.graph, remarks)
    return remarks.attach(network)


def _signs(edges: Edges, remarks: Remarks) -> NDArray[np.int8]:
    column, unknown = edges.effect, np.zeros(len(edges.ends), np.int8)
    if column is None:
        return unknown
    called_signs = headings.says(column.heading, headings.SIGN)
    if column.is_signed or (called_signs and column.is_unit):
        if column.is_signed or headings.says(column.heading, headings.ONLY_SIGN):
            warn_of_strange_signs(column, remarks)
        return column.signs
    if levels := sorted(set(column.numbers[column.numbers > 0][:1000].tolist())):
        # A column of signs that holds 1 and 2 is in some code, and 2 may well mean inhibition.
        coded = called_signs and all(level.is_integer() for level in levels)
        shown = examples(f"{level:g}" for level in levels)
        unused = f"no value is negative ({shown}), so they are not taken as signs"
        (remarks.warnings if coded else remarks.notes).append(unused)
    return unknown


def warn_of_strange_signs(column: Column, remarks: Remarks) -> None:
    strange = [word for word, _ in column.words.most_common() if not is_effect(word)]
    count = sum(column.words[word] for word in strange)
    remarks.count(
        "rows whose sign is not understood, so unknown", count, examples(map(repr, strange))
    )


def _weights(source: kobench.Source, edges: Edges, keep: Keep) -> NDArray[np.float64]:
    column = edges.weight or edges.effect
    if column and column.is_numeric:
        return np.abs(column.numbers)
    if keep.by_weight:
        raise source.error(
            "found no weights for --min-weight or --top-arcs; in a table, "
            "--columns REGULATOR,TARGET,WEIGHT names them"
        )
    return np.full(len(edges.ends), np.nan)


def _present(edges: Edges, remarks: Remarks) -> Bools:
    """A 0 means that there is no arc, unless it is a sign beside a weight, as in SCENIC."""
    effect = edges.effect
    if effect is None or (
        effect.is_unit
        and edges.weight not in (None, effect)
        and (effect.is_signed or headings.key(effect.heading) == "regulation")
    ):
        return np.ones(len(edges.ends), np.bool_)
    present: Bools = effect.numbers != 0
    remarks.count("rows of weight 0, dropped", int((~present).sum()))
    return present


def _directed(source: kobench.Source, arcs: _Arcs, how: Undirected, remarks: Remarks) -> _Arcs:
    count = int(arcs.undirected.sum())
    if how == "both":
        remarks.count("undirected edges, each read as two arcs", count)
        if not count:
            remarks.warnings.append(
                "--undirected both found no undirected edge; "
                "--undirected all makes every edge two arcs"
            )
    if how in ("both", "all"):
        return arcs.both_ways()
    if how is None and 0 < count == len(arcs.targets):
        raise source.ambiguous(
            "all its edges are undirected",
            {"To make each edge two arcs, one in each direction": {"undirected": "both"}},
        )
    remarks.count("undirected edges, dropped", count, "--undirected both keeps them")
    return arcs.only(~arcs.undirected)


def _heaviest(source: kobench.Source, arcs: _Arcs, n: int, keep: Keep, remarks: Remarks) -> _Arcs:
    remarks.count("rows without a weight, dropped", int(np.isnan(arcs.weights).sum()))
    kept = arcs.only(arcs.weights >= (keep.min_weight or 0))
    if len(arcs.targets) and not len(kept.targets):
        greatest = np.nan_to_num(arcs.weights).max()
        raise source.error(f"--min-weight leaves no arc: the greatest weight is {greatest:g}")
    if keep.top_arcs:
        kept = _top(kept, n, keep.top_arcs, remarks)
    remarks.notes.append(f"kept by weight: {len(kept.targets):,} of {len(arcs.targets):,}")
    return kept


def _top(arcs: _Arcs, n: int, count: int, remarks: Remarks) -> _Arcs:
    """Ties go by name, not by row, and keep the two arcs of an edge side by side."""
    distinct, arc = arcs.distinct(n)
    if count >= len(distinct):
        return arcs
    weights = np.zeros(len(distinct))
    np.maximum.at(weights, arc, arcs.weights)
    ends = np.divmod(distinct, n)
    order = np.lexsort((np.minimum(*ends) * n + np.maximum(*ends), -weights))
    tied = weights[order[count:]] == weights[order[count - 1]]
    remarks.count("arcs as heavy as the last one kept, dropped", int(tied.sum()))
    chosen = np.zeros(len(distinct), np.bool_)
    chosen[order[:count]] = True
    return arcs.only(chosen[arc])


def _merged(arcs: _Arcs, names: list[str], remarks: Remarks) -> kobench.Network:
    """A known sign wins over an unknown one. An edge that is listed both ways is no duplicate."""
    distinct, arc = arcs.distinct(len(names))
    ends = np.column_stack(np.divmod(distinct, len(names)))
    graph = kobench.Graph(len(names), ends.ravel(), names=names)
    plus, minus, listed = (
        np.bincount(arc[rows], minlength=len(distinct)) > 0
        for rows in (arcs.signs > 0, arcs.signs < 0, ~arcs.undirected)
    )
    remarks.count("duplicate arcs, merged", int((~arcs.undirected).sum() - listed.sum()))
    conflicts = np.flatnonzero(plus & minus)
    shown = (
        f"{names[graph.sources[each]]} → {names[graph.targets[each]]}" for each in conflicts[:4]
    )
    remarks.count("arcs with conflicting signs, so unknown", len(conflicts), examples(shown))
    if arcs.signs.any():
        remarks.count("arcs of unknown sign", int((~plus & ~minus).sum()))
    return kobench.Network(graph, plus.astype(np.int8) - minus)


def _warn_if_complete(graph: kobench.Graph, remarks: Remarks) -> None:
    """Inference gives a weight to every pair of a regulator and a gene, most of them noise."""
    arcs = int((graph.sources != graph.targets).sum())
    possible = int(np.count_nonzero(np.bincount(graph.sources))) * (graph.n - 1)
    if graph.n > 3 and arcs >= _NEARLY_COMPLETE * possible:
        remarks.warnings.append(
            f"the graph is nearly complete ({arcs / possible:.0%} of the arcs that its regulators "
            "could have); keep the strong ones with --min-weight or --top-arcs"
        )
