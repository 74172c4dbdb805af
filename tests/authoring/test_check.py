import json

import pytest

import kobench.testing
from support.product import write
from support.systems import CRASH, CRASH_NAME

FLAWED = """
import ctypes
import numpy as np
import kobench

def degree(graph):
    return graph.adjacency.sum(axis=1)

NODES = {
    "sound": degree,
    "seeded": lambda graph, rng: rng.random(graph.n),
    "divides": lambda graph: 1 / degree(graph),
    "numbered": lambda graph: np.arange(graph.n),
    "unseeded": lambda graph: np.random.random(graph.n),
    "short": lambda graph: degree(graph)[:4],
    "loop-shy": lambda graph: CRASH if graph.adjacency.trace() else degree(graph),
}

@kobench.hookimpl
def kobench_node_predictors():
    return [kobench.Predictor(name, function) for name, function in NODES.items()]

@kobench.hookimpl
def kobench_pair_predictors():
    return [kobench.Predictor("directed", lambda graph: graph.adjacency)]

@kobench.hookimpl
def kobench_generators():
    return [kobench.Generator("global", lambda rng: np.random.randint(-1, 2, (9, 9)))]

@kobench.hookimpl
def kobench_functionalities():
    return [kobench.Functionality("hopeless", lambda network, start, rng: 1, lambda *_: False)]
""".replace("CRASH", CRASH)


def test_each_fault_comes_with_the_smallest_graph_that_shows_it(cli):
    result = cli("check", write("flawed.py", FLAWED), "--format=json")
    assert result.returncode == 1
    found = {each["name"]: (each["fault"], each["graph"]) for each in json.loads(result.stdout)}
    assert found.pop("sound") == found.pop("seeded") == (None, None)
    expected = {
        "divides": ("an infinity", "Graph(1, [])"),
        "numbered": ("relabelling", "Graph(2, [])"),
        "unseeded": ("not repeatable", "Graph(1, [])"),
        "short": ("wrong shape", "Graph(5, [])"),
        "loop-shy": (CRASH_NAME, "Graph(1, [(0, 0)])"),
        "directed": ("not symmetric", "Graph(2, [(0, 1)])"),
        "global": ("not repeatable", None),
        "hopeless": ("intact network", "Graph(1, [])"),
    }
    assert found.keys() == expected.keys()
    for name, (cause, graph) in expected.items():
        assert cause in found[name][0]
        assert found[name][1] == graph


def test_under_pytest():
    plugins = [write("flawed.py", FLAWED)]
    kobench.testing.assert_conforms("sound", plugins=plugins)
    with pytest.raises(AssertionError, match=r"relabelling.*kobench\.Graph\(2, \[\]\)"):
        kobench.testing.assert_conforms("numbered", plugins=plugins)


BY_NAME = """
import kobench

EXPRESSION = {"Cdc2": 3.0, "Rum1": 1.0, "Ste9": 2.0}

@kobench.hookimpl
def kobench_node_predictors():
    return [
        kobench.Predictor("expression", lambda graph: [EXPRESSION[name] for name in graph.names]),
        kobench.Predictor("by-position", lambda graph: list(EXPRESSION.values())),
    ]
"""


def test_a_predictor_that_needs_real_names(cli):
    write("by_name.py", BY_NAME)
    assert "--network FILE" in " ".join(cli("check", "by_name.py").stdout.split())
    write("net.csv", "source,target\nCdc2,Rum1\nRum1,Ste9\n")
    done = cli("check", "by_name.py", "--network=net.csv", "--undirected=all", "--format=json")
    by_position, expression = json.loads(done.stdout)
    assert expression["fault"] is None
    assert "not invariant under relabelling" in by_position["fault"]


def test_a_large_network_is_checked_on_a_sample_of_pairs():
    ring = kobench.Graph(20_000, [(i, (i + 1) % 20_000) for i in range(20_000)])
    verdicts = kobench.testing.check("joint-share", "label-degree", "learned-pair", network=ring)
    assert [(each.fault, bool(each.note)) for each in verdicts] == [(None, False)] * 2 + [
        (None, True)
    ]
