"""GML, parsed by networkx."""

import re
from typing import Any

import kobench
from kobench_builtin.readers.arcs import Keep, MinWeight, TopArcs, Undirected
from kobench_builtin.readers.graphs.attributed import Link, as_attributes, network


def sniff(source: kobench.Source) -> float:
    looks_so = re.search(r"(?m)^[ \t]*graph\s*\[", source.text[:10_000])
    return (
        1.0
        if looks_so and "digraph" not in source.text[: looks_so.start()]
        else 0.3 * (source.suffix == ".gml")
    )


def read(
    source: kobench.Source,
    sign: str | None = None,
    undirected: Undirected = None,
    min_weight: MinWeight = None,
    top_arcs: TopArcs = None,
) -> kobench.Network:
    """GML, also as yEd draws it. `sign` names the edge attribute that holds the sign."""
    graph = _parse(source)
    # An undirected graph would forget which end of an edge bears its head, so none is read as one.
    directed = re.search(r"\bdirected\s+1\b", source.text) is not None
    nodes = {
        str(node): as_attributes(data)
        for node, data in graph.nodes(data=True)
        if not data.get("isGroup")
    }
    links = [
        Link(str(u), str(v), as_attributes(data), directed, None, *_heads(data.get("graphics")))
        for u, v, data in graph.edges(data=True)
    ]
    return network(source, nodes, links, sign, Keep(undirected, min_weight, top_arcs))


def _parse(source: kobench.Source) -> Any:
    import networkx

    # networkx refuses repeated edges unless the file announces them.
    text = re.sub(r'("[^"]*")|\b(?:multigraph|directed)\s+[01]\b', r"\1", source.text)
    text = re.sub(r"(?m)^([ \t]*graph\s*\[)", r"\1 multigraph 1 directed 1 ", text, count=1)
    try:
        return networkx.parse_gml(text, label=None)
    except RecursionError:
        raise source.error("its brackets nest hundreds deep, which is past the limit") from None
    except (networkx.NetworkXError, AttributeError, IndexError, TypeError, ValueError) as error:
        raise source.error(f"not valid GML: {str(error)[:200]}") from None


def _heads(graphics: object) -> tuple[str, str]:
    """The shapes at the target and at the source. Older files only say which ends have one."""
    if not isinstance(graphics, dict):
        return "", ""
    drawn = as_attributes(graphics)
    head, tail = (
        "?" if drawn.get("arrow") in (end, "both") else "none" for end in ("last", "first")
    )
    return drawn.get("targetarrow", head), drawn.get("sourcearrow", tail)
