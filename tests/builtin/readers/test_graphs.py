import json

import networkx as nx
import pytest

import kobench
from support.reading import drawn, read, warned

NODES = [{"id": 1, "v": {"n": "a"}}, {"id": 2, "v": {"n": "b"}}]


def cx2(*aspects):
    declared = {
        "nodes": {"name": {"a": "n"}},
        "edges": {"interaction": {"a": "i", "v": "inhibits"}},
    }
    return json.dumps([{"CXVersion": "2.0"}, {"attributeDeclarations": [declared]}, *aspects])


def graphml(*edges):
    return "\n".join(nx.generate_graphml(nx.DiGraph(edges)))


def test_cx2_has_aliases_defaults_and_fragments():
    edges = [{"s": 1, "t": 2}, {"s": 2, "t": 1, "v": {"i": "activates"}}]
    text = cx2({"nodes": NODES[:1]}, {"edges": edges}, {"nodes": NODES[1:]})
    assert drawn(read(text, "net.json")) == "a-b b+a"


def test_cytoscape_js_in_one_list_with_a_group():
    data = [{"id": "g"}, {"id": "a", "parent": "g"}, {"id": "b"}, {"source": "a", "target": "b"}]
    network = read(json.dumps([{"data": each} for each in data]), "net.json")
    assert (drawn(network), network.graph.n) == ("a?b", 2)


def test_attributes_are_weighed_like_columns():
    assert drawn(read(graphml(("a", "b", {"strand": "-", "what": "activates"})))) == "a+b"
    heavy = graphml(("a", "b", {"weight": 2}), ("b", "a", {"weight": 1}))
    assert drawn(read(heavy, top_arcs=1)) == "a?b"
    doubtful = graphml(("a", "b", {"fold": -2.0}))
    assert "sign='NAME'" in warned(read(doubtful))
    assert drawn(read(doubtful, sign="fold")) == "a-b"
    rivals = graphml(("a", "b", {"x": "up", "y": "down"}))
    with pytest.raises(kobench.InputError, match="x, y could each be the sign"):
        read(rivals)
    assert drawn(read(rivals, sign="y")) == "a-b"


def test_in_a_drawing_the_heads_give_the_direction():
    text = """graph [ node [ id 0 label "a" ] node [ id 1 label "b" ] node [ id 2 label "c" ]
        edge [ source 1 target 0 graphics [ targetArrow "t_shape" ] ]
        edge [ source 1 target 2 graphics [ width 1 ] ] ]"""
    assert drawn(read(text)) == "b-a"
    assert drawn(read(text, undirected="both")) == "b-a b?c c?b"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (cx2({"nodes": NODES, "edges": [{"s": 1, "t": 3}]}), "ends at '3'"),
        (cx2({"nodes": NODES}, {"status": [{"success": False}]}), "not written in full"),
        (cx2({"nodes": [1]}), "list of JSON objects"),
        (cx2()[:-5], "line 1: not valid JSON"),
        ('{"elements": ' + "[" * 1_000_000, "nest hundreds deep"),
    ],
    ids=range(5),
)
def test_refusals(text, cause):
    with pytest.raises(kobench.InputError, match=f"net.json.*{cause}"):
        read(text, "net.json")
