"""GraphML, plain or as yEd draws it."""

from collections.abc import Iterator

import kobench
from kobench_builtin.readers import xml_tree
from kobench_builtin.readers.arcs import Keep, MinWeight, TopArcs, Undirected
from kobench_builtin.readers.graphs.attributed import MAX_ATTRIBUTES, Attributes, Link, network
from kobench_builtin.readers.xml_tree import Element


def sniff(source: kobench.Source) -> float:
    return 1.0 if xml_tree.has_element(source, "graphml") else 0.3 * (source.suffix == ".graphml")


def read(
    source: kobench.Source,
    sign: str | None = None,
    undirected: Undirected = None,
    min_weight: MinWeight = None,
    top_arcs: TopArcs = None,
) -> kobench.Network:
    """GraphML, also as yEd draws it. `sign` names the edge attribute that holds the sign."""
    root = xml_tree.parse(source)
    graphs = [graph for top in root.find_all("graphml") for graph in top.below("graph")]
    if len(graphs) != 1:
        raise source.error(f"expected one <graph>, found {len(graphs)}")
    if hyperedge := root.find("hyperedge"):
        raise source.error("a hyperedge is not an arc", hyperedge.line)
    keys = _Keys(source, root)
    nodes, links = {}, []
    for element, directed in _members(graphs[0]):
        if element.tag == "edge":
            links.append(_link(element, keys.attributes(element), directed))
        else:
            nodes[element.get("id")] = keys.attributes(element)
    return network(source, nodes, links, sign, Keep(undirected, min_weight, top_arcs))


def _members(top: Element) -> Iterator[tuple[Element, bool]]:
    """Nodes and edges, with whether the graph around them is directed. A group is no gene."""
    waiting = [(top, True)]
    while waiting:
        graph, outer = waiting.pop()
        directed = {"directed": True, "undirected": False}.get(graph.get("edgedefault"), outer)
        for element in graph.children:
            inner = element.below("graph")
            waiting += [(each, directed) for each in inner]
            if element.tag == "edge" or (element.tag == "node" and not inner):
                yield element, directed


def _link(edge: Element, attributes: Attributes, by_default: bool) -> Link:
    directed = edge.get("directed", str(by_default)).lower() in ("true", "1")
    link = Link(edge.get("source"), edge.get("target"), attributes, directed, edge.line)
    if arrows := _drawn(edge, "arrows"):
        return link._replace(head=arrows.get("target", "none"), tail=arrows.get("source", "none"))
    return link


def _drawn(element: Element, tag: str) -> Element | None:
    return next((found for data in element.below("data") for found in data.find_all(tag)), None)


class _Keys:
    """The declarations of attributes: their names, and their defaults."""

    def __init__(self, source: kobench.Source, root: Element) -> None:
        keys = list(root.find_all("key"))
        if len(keys) > MAX_ATTRIBUTES:
            raise source.error(f"it declares more than the limit of {MAX_ATTRIBUTES:,} attributes")
        self._names = {key.get("id"): key.get("attr.name", key.get("id")).lower() for key in keys}
        self._defaults = {
            kind: {
                self._names[key.get("id")]: default.text.strip()
                for key in keys
                for default in key.below("default")
                if key.get("for", "all") in (kind, "all")
            }
            for kind in ("node", "edge")
        }

    def attributes(self, element: Element) -> Attributes:
        found = self._defaults[element.tag].copy()
        for data in element.below("data"):
            found[self._names.get(data.get("key"), data.get("key").lower())] = data.text.strip()
        if label := _drawn(element, f"{element.tag}label"):
            found["label"] = label.text.strip()
        return found
