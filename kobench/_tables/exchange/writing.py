"""Graphs, their facts and their labels as CSV. `export` and `Predictor.from_command` share it."""

import csv
import io
import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from kobench._base.spreadsheets import inert
from kobench._data import candidates
from kobench._data.arrays import Floats, Indices
from kobench._data.attributes import PairAttribute
from kobench._data.facts import ATTRIBUTES, ON, PHENOTYPE, SIGNS
from kobench._data.graph import Graph

ENDS = {"node": ("node",), "pair": ("a", "b"), "arc": ("source", "target")}
_CHECK = 100_000
# For each kind of candidate, the facts that are columns of its table.
_FACTS = {"node": {ON: "on", PHENOTYPE: "phenotype"}, "arc": {SIGNS: "sign"}}


def graph_id(place: int, graph: Graph) -> int:
    """Its place from 1, and five digits that follow from its arcs: so scores show whose they are.

    It is odd, since some programs would write a round number as 1e+05.
    """
    check = zlib.crc32(np.array([graph.sources, graph.targets], "<i4").tobytes(), graph.n)
    return (place + 1) * _CHECK + (check % _CHECK | 1)


class Block(NamedTuple):
    """The rows of one graph: the nodes of each, and any further columns."""

    place: int
    graph: Graph
    members: Indices
    columns: Sequence[np.ndarray] = ()


class Table(NamedTuple):
    """Rows about candidates of one kind. `blocks` is called when they are written."""

    kind: str
    blocks: Callable[[], Iterable[Block]]
    columns: Sequence[str] = ()

    def text(self) -> Iterator[bytes]:
        yield _as_csv([["graph", *ENDS[self.kind], *map(inert, self.columns)]])
        for place, graph, members, columns in self.blocks():
            names = np.array(list(map(inert, graph.names)), dtype=object)
            cells = [*names[members.T].tolist(), *map(_cells, columns)]
            yield _as_csv(zip([graph_id(place, graph)] * len(members), *cells, strict=True))


def graph_tables(graphs: Sequence[Graph]) -> dict[str, Table]:
    """The nodes, the arcs and any attributes, by the names of their files."""
    facts = graphs[0]._facts or {}
    tables = {f"{kind}s": _with_facts(kind, graphs) for kind in _FACTS}
    attributes = facts.get(ATTRIBUTES) or {}
    of_pairs = [name for name, own in attributes.items() if isinstance(own, PairAttribute)]
    if of_genes := [name for name in attributes if name not in of_pairs]:
        tables["node-attributes"] = _attributes("node", graphs, of_genes)
    if of_pairs:
        tables["pair-attributes"] = _attributes("pair", graphs, of_pairs)
    return tables


def labelled(kind: str, blocks: Sequence[Block], labels: Sequence[Floats]) -> Table:
    rows = [block._replace(columns=[own]) for block, own in zip(blocks, labels, strict=True)]
    return Table(kind, lambda: rows, ["label"])


def _with_facts(kind: str, graphs: Sequence[Graph]) -> Table:
    known = [fact for fact in _FACTS[kind] if (graphs[0]._facts or {}).get(fact) is not None]

    def blocks() -> Iterator[Block]:
        for place, graph in enumerate(graphs):
            columns = [graph._fact(fact) for fact in known]
            yield Block(place, graph, candidates.members(kind, graph), columns)

    return Table(kind, blocks, [_FACTS[kind][fact] for fact in known])


def _attributes(kind: str, graphs: Sequence[Graph], names: Sequence[str]) -> Table:
    def blocks() -> Iterator[Block]:
        for place, graph in enumerate(graphs):
            columns = [graph._fact(ATTRIBUTES)[name] for name in names]
            if kind == "node":
                yield Block(place, graph, candidates.members(kind, graph), columns)
            else:
                pairs = np.unique(np.concatenate([each.pairs for each in columns]), axis=0)
                yield Block(place, graph, pairs, [each[pairs] for each in columns])

    return Table(kind, blocks, names)


def _cells(values: np.ndarray) -> list[Any]:
    """Whole numbers have no decimal point, and a missing value is an empty cell."""
    numbers = np.asarray(values, np.float64).tolist()
    return ["" if each != each else int(each) if each.is_integer() else each for each in numbers]


def _as_csv(rows: Iterable[Iterable[Any]]) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue().encode()
