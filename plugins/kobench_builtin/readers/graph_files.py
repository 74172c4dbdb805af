"""GraphML and GML: nodes with ids and labels, edges with attributes."""

import re
from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

import kobench
from kobench_builtin.readers import xml_tree
from kobench_builtin.readers.arcs import Edge, Undirected, assemble, examples, is_effect
from kobench_builtin.readers.xml_tree import Element

_LABELS = ("name", "label", "shared name", "symbol")
_EFFECTS = ("sign", "effect", "interactiontype", "interaction", "regulation", "relation", "type")
_WEAK_EFFECTS = ("weight", "value", "label", "arrow")

# yEd has no signs, only arrow heads. These are the ones that its users draw regulation with.
_ARROWS = {"standard": "+", "delta": "+", "plain": "+", "t_shape": "-", "white_diamond": "-"}


class Link(NamedTuple):
    source: str
    target: str
    attributes: dict[str, str]
    directed: bool


def sniff_graphml(source: kobench.Source) -> float:
    return 1.0 if xml_tree.has_element(source, "graphml") else 0.3 * (source.suffix == ".graphml")


def read_graphml(
    source: kobench.Source, sign: str | None = None, undirected: Undirected = None
) -> kobench.Network:
    """GraphML, also as yEd draws it. `sign` names the edge attribute that holds the sign."""
    root = xml_tree.parse(source)
    graphs = [
        each for top in root.find_all("graphml") for each in top.children if each.tag == "graph"
    ]
    if len(graphs) != 1:
        raise source.error(f"expected one <graph>, found {len(graphs)}")
    if hyperedge := next(root.find_all("hyperedge"), None):
        raise source.error("a hyperedge is not an arc", hyperedge.line)
    keys = {key.attributes.get("id"): key for key in root.find_all("key")}
    nodes = {
        node.attributes.get("id", ""): _attributes(node, keys)
        for node in graphs[0].find_all("node")
        if not any(child.tag == "graph" for child in node.children)  # A group is no gene.
    }
    by_default = "false" if graphs[0].attributes.get("edgedefault") == "undirected" else "true"
    links = []
    for edge in graphs[0].find_all("edge"):
        ends = [edge.attributes.get(end, "") for end in ("source", "target")]
        for end in ends:
            if end not in nodes:
                raise source.error(f"an edge ends at {end!r}, which is not a node", edge.line)
        directed = edge.attributes.get("directed", by_default) in ("true", "1")
        links.append(Link(ends[0], ends[1], _attributes(edge, keys), directed))
    return _network(source, nodes, links, sign, undirected)


def _attributes(element: Element, keys: Mapping[str | None, Element]) -> dict[str, str]:
    def name(key: Element) -> str:
        return key.attributes.get("attr.name", key.attributes.get("id", "")).lower()

    found = {
        name(key): default.text.strip()
        for key in keys.values()
        for default in key.children
        if default.tag == "default" and key.attributes.get("for", "all") in (element.tag, "all")
    }
    for data in (child for child in element.children if child.tag == "data"):
        key = data.attributes.get("key", "")
        found[name(keys[key]) if key in keys else key.lower()] = data.text.strip()
    if label := next(element.find_all("nodelabel"), None):
        found["label"] = label.text.strip()
    if arrows := next(element.find_all("arrows"), None):
        head = arrows.attributes.get("target", "none")
        found["arrow"] = _ARROWS.get(head, head)
    return found


def sniff_gml(source: kobench.Source) -> float:
    looks_so = re.search(r"(?m)^[ \t]*graph\s*\[", source.text[:10_000])
    return 1.0 if looks_so else 0.3 * (source.suffix == ".gml")


def read_gml(
    source: kobench.Source, sign: str | None = None, undirected: Undirected = None
) -> kobench.Network:
    """GML. `sign` names the edge attribute that holds the sign."""
    import networkx

    # networkx refuses repeated edges unless the file announces them.
    text = re.sub(r"(?m)^[ \t]*multigraph\s+\d", "", source.text)
    text = re.sub(r"(?m)^([ \t]*graph\s*\[)", r"\1 multigraph 1 ", text, count=1)
    try:
        graph = networkx.parse_gml(text, label=None)
    except RecursionError:
        raise source.error("its brackets nest deeper than the limit of some hundreds") from None
    except (networkx.NetworkXError, AttributeError, IndexError, TypeError, ValueError) as error:
        raise source.error(f"not valid GML: {str(error)[:200]}") from None

    def as_text(data: Mapping[str, object]) -> dict[str, str]:
        return {key.lower(): str(value).strip() for key, value in data.items()}

    nodes = {str(node): as_text(data) for node, data in graph.nodes(data=True)}
    links = [
        Link(str(u), str(v), as_text(d), graph.is_directed()) for u, v, d in graph.edges(data=True)
    ]
    return _network(source, nodes, links, sign, undirected)


def _network(
    source: kobench.Source,
    nodes: dict[str, dict[str, str]],
    links: list[Link],
    sign: str | None,
    undirected: Undirected,
) -> kobench.Network:
    label = next((key for key in _LABELS if any(each.get(key) for each in nodes.values())), "")
    names = {node: " ".join(each.get(label, "").split()) or node for node, each in nodes.items()}
    shared = [name for name, uses in Counter(names.values()).items() if uses > 1]
    warnings = [
        f"names that several nodes bear, merged: {len(shared):,} ({examples(shared)})"
    ] * bool(shared)
    effect = _effect_attribute(source, links, sign)
    notes = [f"names from each node's {label or 'id'}"]
    if effect == "arrow":
        warnings.append(
            "signs from arrow heads: a point activates, a bar or white diamond inhibits"
        )
    elif effect:
        notes.append(f"signs from each edge's {effect}")
    edges = [
        Edge(names[link.source], names[link.target], link.attributes.get(effect, ""), link.directed)
        for link in links
    ]
    return assemble(
        source,
        edges,
        names.values(),
        undirected=undirected,
        numbers_are_signs=bool(sign) or effect in _EFFECTS,
        notes=notes,
        warnings=warnings,
    )


def _effect_attribute(source: kobench.Source, links: list[Link], chosen: str | None) -> str:
    present = {key for link in links for key in link.attributes}
    if chosen is not None:
        if chosen.lower() not in present:
            raise source.error(f"no edge has the attribute {chosen!r}; there are {sorted(present)}")
        return chosen.lower()
    for key in _EFFECTS + _WEAK_EFFECTS:
        if any(
            value and is_effect(value) for value in {link.attributes.get(key) for link in links}
        ):
            return key
    return ""
