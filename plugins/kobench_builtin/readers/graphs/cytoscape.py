"""Cytoscape's two JSON formats: that of Cytoscape.js, and CX2."""

import json
import re
from collections import defaultdict
from typing import Any

import kobench
from kobench_builtin.readers.arcs import Keep, MinWeight, TopArcs, Undirected
from kobench_builtin.readers.graphs.attributed import (
    MAX_ATTRIBUTES,
    Attributes,
    Link,
    as_attributes,
    network,
)

Object = dict[str, Any]

_ELEMENTS = re.compile(
    r'"elements"\s*+:\s*+[\[{]'
    r'|"(nodes|edges)"\s*+:\s*+\[\s*+\{\s*+"data"'
    r'|\A\s*+\[\s*+\{\s*+"(data|group)"'
)


def sniff_cyjs(source: kobench.Source) -> float:
    looks_so = re.match(r"\s*+[\[{]", source.text) and _ELEMENTS.search(source.text)
    return 0.95 if looks_so else 0.3 * (source.suffix == ".cyjs")


def read_cyjs(
    source: kobench.Source,
    sign: str | None = None,
    undirected: Undirected = None,
    min_weight: MinWeight = None,
    top_arcs: TopArcs = None,
) -> kobench.Network:
    """Cytoscape.js JSON. `sign` names the edge attribute that holds the sign."""
    nodes, links = {}, []
    for kind, element in _elements(source):
        data = as_attributes(_object(source, element.get("data"), "the data of an element"))
        if kind == "edges" or (not kind and "source" in data and "target" in data):
            links.append(Link(data.pop("source", ""), data.pop("target", ""), data))
        else:
            nodes[_id(source, data.get("id"))] = data
    ends = {end for link in links for end in (link.source, link.target)}
    groups = {data.get("parent") for data in nodes.values()} - ends
    genes = {node: data for node, data in nodes.items() if node not in groups}
    return network(source, genes, links, sign, Keep(undirected, min_weight, top_arcs))


def _elements(source: kobench.Source) -> list[tuple[str, Object]]:
    """Each with its group, if it says. They come in one list, or in one for each group."""
    content = _parse(source)
    elements = content.get("elements", content) if isinstance(content, dict) else content
    if not isinstance(elements, dict):
        return [(each.get("group", ""), each) for each in _objects(source, elements, "elements")]
    return [
        (kind, each)
        for kind in ("nodes", "edges")
        for each in _objects(source, elements.get(kind, []), kind)
    ]


def sniff_cx2(source: kobench.Source) -> float:
    looks_so = re.match(r'\s*+\[\s*+\{[^{}]*"CXVersion"', source.text[:1000])
    return 1.0 if looks_so else 0.3 * (source.suffix == ".cx2")


def read_cx2(
    source: kobench.Source,
    sign: str | None = None,
    undirected: Undirected = None,
    min_weight: MinWeight = None,
    top_arcs: TopArcs = None,
) -> kobench.Network:
    """CX2, from Cytoscape or NDEx. `sign` names the edge attribute that holds the sign."""
    aspects = _aspects(source)
    if any(status.get("success") is False for status in aspects["status"]):
        raise source.error("its status says that it was not written in full")
    of_nodes, of_edges = (_Declared(source, aspects, kind) for kind in ("nodes", "edges"))
    nodes = {_id(source, node.get("id")): of_nodes.attributes(node) for node in aspects["nodes"]}
    links = [
        Link(str(edge.get("s")), str(edge.get("t")), of_edges.attributes(edge))
        for edge in aspects["edges"]
    ]
    return network(source, nodes, links, sign, Keep(undirected, min_weight, top_arcs))


def _aspects(source: kobench.Source) -> dict[str, list[Object]]:
    """An aspect may come in several fragments."""
    aspects: dict[str, list[Object]] = defaultdict(list)
    for fragment in _objects(source, _parse(source), "aspects"):
        for name in fragment.keys() & {"attributeDeclarations", "nodes", "edges", "status"}:
            aspects[name] += _objects(source, fragment[name], name)
    return aspects


class _Declared:
    """An attribute may have a short alias, `a`, and a default, `v`."""

    def __init__(self, source: kobench.Source, aspects: dict[str, list[Object]], kind: str) -> None:
        declared = {
            name: _object(source, about, "a declaration")
            for each in aspects["attributeDeclarations"]
            for name, about in _object(source, each.get(kind, {}), "a declaration").items()
        }
        if len(declared) > MAX_ATTRIBUTES:
            raise source.error(f"it declares more than the limit of {MAX_ATTRIBUTES:,} attributes")
        self._source = source
        self._names = {str(about["a"]): name for name, about in declared.items() if "a" in about}
        self._defaults = {name: about["v"] for name, about in declared.items() if "v" in about}

    def attributes(self, element: Object) -> Attributes:
        values = _object(self._source, element.get("v") or {}, "the attributes of an element")
        return as_attributes(
            self._defaults | {self._names.get(key, key): values[key] for key in values}
        )


def _parse(source: kobench.Source) -> Any:
    try:
        return json.loads(source.text)
    except json.JSONDecodeError as error:
        raise source.error(
            f"not valid JSON: {error.msg}: column {error.colno}", error.lineno
        ) from None
    except RecursionError:
        raise source.error("its brackets nest hundreds deep, which is past the limit") from None
    except ValueError:
        raise source.error("a number in it has thousands of digits") from None


def _id(source: kobench.Source, value: object) -> str:
    if value in (None, ""):
        raise source.error("a node has no id")
    return str(value)


def _object(source: kobench.Source, value: object, what: str) -> Object:
    if not isinstance(value, dict):
        raise source.error(f"{what} should be a JSON object")
    return value


def _objects(source: kobench.Source, value: object, what: str) -> list[Object]:
    if not isinstance(value, list) or not all(isinstance(each, dict) for each in value):
        raise source.error(f"its {what} should be a list of JSON objects")
    return value
