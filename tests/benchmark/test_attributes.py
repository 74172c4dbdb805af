"""A scenario's attributes reach the predictors that ask for them, on the right genes."""

import logging
import tracemalloc
from pathlib import Path

import numpy as np
import pytest

import kobench
from kobench._formats.attribute_loading import load_attributes
from kobench._formats.attributes import pinned_sets
from kobench._tables.names import Matcher
from support.experiments import entries, paralog_screen
from support.product import read_toml, write

NAMES = ["KRA1", "MOB2", "TIL3", "VEX4"]
NAN = float("nan")


def loaded(given, names=NAMES, **files):
    for name, text in files.items():
        write(name.replace("_", "."), text)
    return load_attributes(given, Matcher(names), Path, with_pairs=True, cache=False).by_name


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"value": "x"}, [2, NAN, 7, NAN]),
        ({"value": 2, "combine": "max"}, [3, NAN, 7, NAN]),
        ({"value": "x", "combine": "sum", "scale": 10}, [40, NAN, 70, NAN]),
        ({"value": ["x", "y"], "combine": "min"}, [0, 5, 7, NAN]),
        ({"value": "y", "log": True}, [0, np.log(6), np.log(9), NAN]),
    ],
)
def test_one_number_for_each_gene(keys, expected):
    text = "gene,x,y\nKRA1,1,0\nmob2,NA,5\nTIL3,7,8\nKRA1,3,\nOTHER9,1,1\n"
    assert loaded({"a": {"path": "t.csv", **keys}}, t_csv=text)["a"] == pytest.approx(
        expected, nan_ok=True
    )


def test_several_files_give_the_mean_of_those_that_know():
    found = loaded(
        {"a": ["one.csv", "two.csv"]}, one_csv="KRA1,1\nMOB2,2\n", two_csv="KRA1,4\nVEX4,6\n"
    )
    assert found["a"] == pytest.approx([2.5, 2, NAN, 6], nan_ok=True)


def test_pairs_and_what_follows_for_their_genes():
    text = "a,b,percent\nKRA1,MOB2,80\nMOB2,KRA1,90\nKRA1,OTHER9,95\nTIL3,KRA1,30\nTIL3,TIL3,100\n"
    table = {"identity": "t.csv"} | {
        each: {"path": "t.csv", "per_gene": each} for each in ("count", "highest", "second-highest")
    }
    found = loaded(table, t_csv=text)
    assert found["identity"][[(1, 0), (0, 2), (1, 2)]] == pytest.approx([85, 30, NAN], nan_ok=True)
    assert found["count"].tolist() == [3, 1, 1, 0]
    assert found["highest"].tolist() == [95, 85, 30, 0]
    assert found["second-highest"].tolist() == [85, 0, 0, 0]


def test_a_whole_file_and_a_list():
    given = ["t.csv", {"hit": {"path": "l.txt", "listed": True}}]
    found = loaded(given, t_csv="gene,tpm,gc\nKRA1,1.5,0.4\nVEX4,2.5,0.6\n", l_txt="TIL3\nMOB2\n")
    assert list(found) == ["tpm", "gc", "hit"]
    assert found["hit"].tolist() == [0, 1, 1, 0]


@pytest.mark.parametrize(
    ("given", "text", "message"),
    [
        ({"a": "t.csv"}, "gene,x,y\nKRA1,1.5,2.5\nMOB2,2.5,1.5\n", "several columns hold numbers"),
        ({"a": {"path": "t.csv", "value": 2}}, "KRA1,1\nMOB2,2\nTIL3,high\n", "line 3: 'high'"),
        ({"a": {"path": "t.csv", "log": True}}, "KRA1,1.5\nMOB2,-2.5\n", "line 2: .* is negative"),
        ({"a": {"path": "t.csv", "per_gene": "count"}}, "KRA1,1.5\nMOB2,2.5\n", "table of pairs"),
        ({"identity": "t.csv"}, "KRA1,1.5\nMOB2,2.5\n", "needs two columns of names"),
        ({"identity": "t.csv"}, "KRA1,MOB2,150.5\nMOB2,TIL3,2.5\n", "between 0 and 100"),
        ({"a": {"path": "t.csv", "valeu": 2}}, "", "valeu"),
        ("humna", "", "did you mean 'human'"),
        (["t.csv", "t.csv"], "gene,x\nKRA1,1.5\nMOB2,2.5\n", "x is given twice"),
    ],
)
def test_refusals(given, text, message):
    with pytest.raises(kobench.InputError, match=message):
        loaded(given, t_csv=text)


def test_identity_as_a_share_is_noticed(caplog):
    loaded({"identity": "t.csv"}, t_csv="KRA1,MOB2,0.5\nMOB2,TIL3,0.25\n")
    assert "scale = 100" in caplog.text


def test_many_pairs_need_no_square_array():
    names, rng = [f"G{i}X" for i in range(20_000)], np.random.default_rng(0)
    rows = (
        f"{names[u]},{names[v]},{u % 90}.5\n" for u, v in rng.integers(20_000, size=(25_000, 2))
    )
    write("t.csv", "".join(rows))
    tracemalloc.start()
    try:
        assert len(loaded({"identity": "t.csv"}, names)["identity"].values) > 24_900
        assert tracemalloc.get_traced_memory()[1] < 20_000**2 / 4
    finally:
        tracemalloc.stop()


def test_each_value_stays_with_its_gene_when_nodes_are_shuffled():
    suite = write("s.toml", paralog_screen())
    expression = dict(np.loadtxt("genes.csv", str, delimiter=",", skiprows=1))
    identity = {(a, b): x for a, b, x in np.loadtxt("identity.csv", str, delimiter=",", skiprows=1)}

    def verify(graph, pairs):
        named = [tuple(sorted(graph.names[node] for node in pair)) for pair in pairs]
        assert graph.attributes["identity"][pairs].tolist() == [float(identity[p]) for p in named]
        assert graph.attributes["expression"].tolist() == [
            float(expression[g]) for g in graph.names
        ]
        return np.zeros(len(pairs))

    def peek(graph, pairs):
        return graph.attributes["identity"][pairs]

    found = entries(
        suite,
        kobench.Predictor("verify", verify, kind="pair", needs=["attributes"]),
        kobench.Predictor("peek", peek, kind="pair", needs=["attributes.expression"]),
        kobench.Predictor("picky", peek, kind="pair", needs=["attributes.dn"]),
    )
    assert (found["verify"].status, found["verify"].message) == ("ok", None)
    assert found["verify"].saw == ["attributes.expression", "attributes.identity"]
    assert found["peek"].status == "failed"
    assert found["picky"].status == "skipped"
    assert "the attribute 'dn'" in found["picky"].message


def test_the_board_has_its_controls_and_all_tested_pairs(caplog):
    caplog.set_level(logging.INFO, "kobench")
    chosen = ["attribute-*", "lower-expression", "evolutionary-distance", "preferential-attachment"]
    found = entries(write("s.toml", paralog_screen()), *chosen)
    [board] = read_toml("out/lab.toml")["boards"]
    assert (board["candidates"], board["split"]) == (360, "families")
    assert found["attribute-pair"].auc > found["lower-expression"].auc > 0.75
    assert found["attribute-pair-no-network"].auc == pytest.approx(
        found["attribute-pair"].auc, abs=0.02
    )
    assert found["evolutionary-distance"].auc > 0.6
    assert (found["evolutionary-distance"].saw, found["evolutionary-distance"].lineage) == (
        ["attributes.identity"],
        None,
    )
    assert "identity 360 of 360 tested pairs (100%)" in caplog.text
    dropping = write("d.toml", paralog_screen().replace('missing_genes = "keep"', ""))
    assert kobench.run(dropping, predictors=["chance"]).leaderboards[0].boards[0].candidates == 324


def test_shuffled_labels_score_a_half_by_families():
    """A family shares its label here, which a model that had seen a member would exploit."""
    scenarios = [paralog_screen(f"s{seed}", families=300, seed=seed) for seed in range(4)]
    for seed in range(4):
        calls = np.random.default_rng(seed).choice(["SL", "neutral"], 300)
        rows = (f"G{f}{u},G{f}{v},{calls[f]}\n" for f in range(300) for u, v in ("AB", "AC", "BC"))
        write(f"s{seed}.csv", "a,b,call\n" + "".join(rows))

    def mean_aucs(text):
        results = kobench.run(write("s.toml", text), predictors=["attribute-pair", "label-degree"])
        rows = [entry for each in results.leaderboards for entry in each.boards[0].entries]
        return {
            e.predictor: np.mean([r.auc for r in rows if r.predictor == e.predictor]) for e in rows
        }

    text = "".join(scenarios)
    assert list(mean_aucs(text).values()) == pytest.approx([0.5, 0.5], abs=0.04)
    assert mean_aucs(text.replace('"families"', '"pairs"'))["label-degree"] > 0.9


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"genes.csv", ', '"lab.csv", ', "would show predictors the labels"),
        (
            '"genes.csv", ',
            '{ a = { path = "lab.csv", value = "call" } }, ',
            "would show predictors",
        ),
        ('truths = ["experimental"]', "", "cannot be simulated"),
    ],
)
def test_scenarios_that_are_refused(old, new, message):
    with pytest.raises(kobench.InputError, match=message):
        kobench.run(write("s.toml", paralog_screen().replace(old, new)))


def test_no_pinned_set_shows_labels():
    for name, chosen in pinned_sets().items():
        paths = {file.path for files in chosen.attributes.values() for file in files}
        assert all(path.startswith("pinned:attributes/") for path in paths), name
    values = {file.value for files in pinned_sets()["yeast"].for_pairs.values() for file in files}
    assert values == {None, "min_sequence_identity", "family_size"}


def test_attributes_help_to_find_lethal_genes():
    paralog_screen()
    genes = np.loadtxt("genes.csv", str, delimiter=",", skiprows=1)
    write("lethal.txt", "".join(f"{gene}\n" for gene, level in genes if float(level) > 6))
    text = paralog_screen().replace('["pair"]', '["node"]').replace('missing_genes = "keep"', "")
    text = text[: text.index("labels.")] + 'labels.lethal = "lethal.txt"\n'
    found = entries(write("s.toml", text), "expression", "attribute-node*")
    assert found["expression"].auc == 1
    assert min(found[name].auc for name in ("attribute-node", "attribute-node-no-network")) > 0.97
