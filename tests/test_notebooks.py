"""kobench from Python: predictors as they are, data frames, and a real Jupyter kernel."""

import sys

import numpy as np
import pandas as pd
import pytest
from jupyter_client.manager import KernelManager

import kobench
import kobench.testing
from support.product import TINY, plugin, registry, write
from support.systems import WINDOWS

CELLS = [
    "import kobench, kobench.testing, pandas",
    "def degree(graph, power=1):\n    return graph.adjacency.sum(axis=1) ** power",
    "mine = kobench.Predictor('<b>$mine$', degree)",
    "results = kobench.run('tiny.toml', predictors=[mine, 'out-degree']); results",
    "pandas.DataFrame(results.records()).query('task == \"node\"').auc.nunique()",
    "[each.fault for each in kobench.testing.check(mine)]",
    "edges = pandas.DataFrame({'source': ['<i>', 'b'], 'target': ['c', 'c'], 'sign': [1, -1]})",
    "kobench.predict(edges, predictors=[mine])",
    "kobench.rank(edges)",
    "kobench.screen(edges, start=['<i>', 'b'], phenotype='c')",
    "kobench.screen(edges)",
    "kobench.compare('tiny.toml', mine, 'reach')",
]


def test_in_a_jupyter_kernel():
    write("tiny.toml", TINY)
    manager, shown = KernelManager(transport="tcp" if WINDOWS else "ipc"), []
    manager.kernel_spec.argv[0] = sys.executable
    manager.start_kernel()
    client = manager.client()
    try:
        client.start_channels()
        client.wait_for_ready(120)
        for cell in CELLS:
            messages = []
            reply = client.execute_interactive(cell, output_hook=messages.append, timeout=300)
            assert reply["content"]["status"] == "ok", reply["content"]
            shown += [m["content"]["data"] for m in messages if m["msg_type"] == "execute_result"]
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)
    results, distinct, faults, *tables = shown
    assert (distinct["text/plain"], faults["text/plain"]) == ("2", "[None]")
    for each in (results, *tables):
        assert "<table>" in each["text/html"]
        assert not any(raw in each["text/html"] for raw in ("<i>", "$mine$"))
    assert "&lt;b&gt;" in results["text/html"]


def test_predictors_of_each_kind_and_their_variants():
    def walks(graph, steps=1, weight=1):
        return weight * np.linalg.matrix_power(graph.adjacency, steps).sum(axis=1)

    pairs = kobench.Predictor("common", lambda g: g.adjacency @ g.adjacency.T, kind="pair")
    family = kobench.Predictor("walks", walks).variants(steps=[1, 2], weight=[1, -0.5])
    suite, chosen = write("tiny.toml", TINY), ["walks-1-*", pairs, "common-targets", "out-degree"]
    found = kobench.run(suite, predictors=chosen, plugins=[plugin(node_predictors=family)])
    aucs = {row["predictor"]: row["auc"] for row in found.records() if row["truth"] == "realised"}
    assert aucs.pop("walks-1-1") == aucs["out-degree"]
    assert aucs.pop("walks-1--0.5") == pytest.approx(1 - aucs.pop("out-degree"), abs=1e-5)
    assert aucs == dict.fromkeys(["common", "common-targets"], aucs["common"])
    with pytest.raises(ValueError, match="no parameter 'step'"):
        family[0].variants(step=[1])
    [fault] = kobench.testing.check(plugins=[plugin(node_predictors=[pairs])])
    assert "'common', which ranks pairs" in fault.fault


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: kobench.run("quick", predictors=[len]), "wrap it as kobench.Predictor"),
        (lambda: kobench.run("quick", predictors=[3]), "a name or a Predictor, not an int"),
        (lambda: kobench.run(kobench.Predictor("x", len)), "a suite is a name or a path"),
        (lambda: kobench.run("quick", scores=["out"]), "scores maps a name to a folder"),
        (lambda: kobench.testing.check(len), "wrap it as kobench.Predictor"),
        (lambda: kobench.read({"a": "b"}), "not a dict"),
        (lambda: kobench.rank(np.eye(2), top="3"), "must be a whole number"),
        (lambda: kobench.rank(np.eye(2), on=3), "not an int"),
        (lambda: kobench.screen(-np.eye(2), phenotype=3), "not an int"),
        (lambda: kobench.screen(-np.eye(2), phenotype="0", fix=["1"]), "not a list"),
        (lambda: kobench.load(3), "not from an int"),
    ],
)
def test_wrong_types(call, message):
    with pytest.raises(kobench.InputError, match=message):
        call()


@pytest.mark.parametrize(
    ("frame", "options"),
    [
        ({"source": [1, 2], "target": [2, 3]}, {}),
        ({"target": ["2", "3"], "weight": [0.1, 0.2], "regulator": ["1", "2"]}, {}),
        ({0: ["1", "2"], 1: ["2", "3"]}, {}),
        ({"y": ["2", "3"], "x": ["1", "2"]}, {"columns": ["x", "y"]}),
        ({"from": [1, 2, 3], "to": [2, 3, None]}, {}),
    ],
)
def test_a_frame_of_edges(frame, options):
    graph = kobench.read(pd.DataFrame(frame), plugins=registry(), **options).graph
    assert (graph.names, graph.sources.tolist(), graph.targets.tolist()) == (
        ("1", "2", "3"),
        [0, 1],
        [1, 2],
    )


def test_a_frame_keeps_its_signs_and_odd_names():
    names = ["#1", 'a "b"', "NA", "x, y"]
    frame = pd.DataFrame({"source": names, "target": "t", "sign": ["+", "-", "activation", "+"]})
    network = kobench.read(frame, plugins=registry())
    assert dict(
        zip(np.array(network.graph.names)[network.graph.sources], network.signs, strict=True)
    ) == dict(zip(names, [1, -1, 1, 1], strict=True))


def test_a_square_frame_of_ids_is_not_taken_for_a_matrix():
    frame = pd.DataFrame({"tf": [7157, 4609, 1026], "gene": [1026, 7157, 4609], "w": [1, 1, 1]})
    with pytest.raises(kobench.InputError, match="give columns="):
        kobench.read(frame)
    assert kobench.read(frame, columns="tf,gene").graph.names == ("1026", "4609", "7157")
