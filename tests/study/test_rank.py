"""`kobench rank`: the method follows what is known, and each row says why."""

import json
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.metrics import roc_auc_score

import kobench
from kobench._data.polarity import signs_of
from kobench._study import pair_blocks
from kobench_builtin.predictors import records
from scripts import accuracy
from support import naive
from support.product import ROOT, plugin, registry, write

GROWTH = Path(__file__).with_name("models") / "phenotype.bnet"
ARCS = [("a", "x"), ("a", "y"), ("b", "y"), ("b", "z"), ("c", "z"), ("d", "z")]


def network(arcs=ARCS, signs=None):
    return kobench.Network.from_arcs(
        (*arc, s) for arc, s in zip(arcs, signs or [0] * len(arcs), strict=True)
    )


def rows(candidates):
    return {" + ".join(each.genes): (pytest.approx(each.score), each.reason) for each in candidates}


def modular(seed=0, n=300):
    """A network whose first three modules are lethal."""
    rng, module = np.random.default_rng(seed), np.arange(n) % 15
    arcs = np.argwhere(rng.random((n, n)) < np.where(module[:, None] == module, 0.3, 0.002))
    return network([(f"g{u}", f"g{v}") for u, v in arcs]), [f"g{i}" for i in range(n) if i % 15 < 3]


def test_a_bare_graph(cli):
    write("net.tsv", "".join(f"{u}\t{v}\n" for u, v in ARCS))
    found = kobench.rank("net.tsv", top=2)
    assert (found.genes_by, found.pairs_by, found.linked_pairs) == ("share", "joint-share", 4)
    assert rows(found.genes) == {
        "a": (1 - 0.001 / 2, "only regulator of x"),
        "b": (1 - 1 / 3, "1 of 2 regulators of y"),
    }
    assert rows(found.pairs)["c + d"] == (1 / 9, "2 of 3 regulators of z")
    printed = " ".join(cli("rank", "net.tsv").stdout.split())
    assert "AUC 0.74 on lethal genes in published models" in printed
    assert "near chance" in printed
    ranked, predicted = (
        cli(each, "net.tsv", "--format=json").stdout for each in ("rank", "predict")
    )
    assert json.loads(ranked).keys() > json.loads(predicted).keys()
    assert json.loads(ranked)["genes"][0].keys() > json.loads(predicted)["genes"][0].keys()
    assert "kobench rank" in cli("predict", "net.tsv").stdout


def test_genes_that_are_on():
    write("on.txt", "b\nc\ny\nnot-in-the-network\n")
    for on in (["b", "c", "y"], "b,c,y", "on.txt", Path("on.txt")):
        found = kobench.rank(network(), on=on, top=None)
        assert rows(found.genes)["b"] == (1 - 0.001 / 2, "only expressed regulator of y")
        assert rows(found.genes)["a"] == (0, "a is not on")
    assert [each.genes for each in found.pairs if each.score] == [("b", "c")]
    assert "0.95" in found.genes_record


def test_signs_tell_allies_from_opponents():
    found = kobench.rank(network([("a", "x"), ("b", "x"), ("c", "x")], [1, 1, -1]))
    assert found.pairs_by == "signed-joint-share"
    assert [(each.genes, each.reason) for each in found.pairs[:2]] == [
        (("a", "b"), "the only two activators of x"),
        (("a", "c"), "they have opposite effects on x"),
    ]


@given(st.integers(0, 10**6))
def test_the_signs_of_rules_equal_brute_force(seed):
    model = naive.logical_model(np.random.default_rng(seed), 5)
    graph = model.network().graph
    expected = []
    for u, t in zip(graph.sources, graph.targets, strict=True):
        low, high = (
            [model.step((*s[:u], v, *s[u + 1 :]))[t] for s in model.states()] for v in (0, 1)
        )
        expected.append(int(np.greater(high, low).any()) - int(np.less(high, low).any()))
    assert signs_of(model.network()).tolist() == expected


def test_the_signs_of_wide_gates():
    genes = [f"g{i:02}" for i in range(40)]
    text = f"all, {' & '.join(genes)}\nnone, !({' | '.join(genes)})"
    model = kobench.read(write("wide.bnet", text), plugins=registry())
    assert signs_of(model).tolist() == [1, -1] * 40


@pytest.mark.parametrize("with_rules", [True, False])
def test_a_phenotype_finds_pairs_without_a_common_target(with_rules):
    model = kobench.read(GROWTH)
    model = model if with_rules else kobench.Network(model.graph, model.signs)
    found = kobench.rank(model, phenotype=["Proliferation"], top=None)
    assert found.genes[0].genes == ("GF",)
    assert {each.genes for each in found.pairs[:2]} == {("AKT", "ERK"), ("AKT", "RAS")}
    assert found.pairs[0].reason == "their paths meet at Proliferation"
    assert rows(found.genes)["Reporter"] == (0, "has no path to the phenotype")
    assert any("kobench screen" in note for note in found.notes) == with_rules


@pytest.mark.parametrize("phenotype", [None, ["g1"]])
def test_blocks_and_partners_change_nothing(monkeypatch, phenotype):
    graph, _ = modular(n=180)
    whole = kobench.rank(graph, phenotype=phenotype, top=None)
    partners = kobench.rank(graph, phenotype=phenotype, with_gene="g31", top=None).pairs
    assert partners
    assert rows(partners) == {
        " + ".join(p.genes): (p.score, p.reason) for p in whole.pairs if "g31" in p.genes
    }
    monkeypatch.setattr(pair_blocks, "PAIRS_PER_BLOCK", 500)
    cut = kobench.rank(graph, phenotype=phenotype, top=10)
    assert (cut.pairs, cut.linked_pairs) == (whole.pairs[:10], whole.linked_pairs)


def test_a_partial_screen(cli):
    graph, lethal = modular()
    viable = [name for name in graph.graph.names[::2] if name not in lethal]
    for negatives in (None, viable):
        found = kobench.rank(graph, lethal=lethal[::2], viable=negatives, top=None)
        ranked = [each.genes[0] for each in found.genes]
        assert set(ranked) == set(graph.graph.names) - {*lethal[::2], *(negatives or ())}
        assert roc_auc_score(np.isin(ranked, lethal), [each.score for each in found.genes]) > 0.95
        assert found.validation.low <= found.validation.auc <= found.validation.high
        assert (found.validation.lethal, found.validation.auc > 0.8) == (30, True)
        assert not any(set(each.genes) & set(lethal[::2]) for each in found.pairs)
    few = kobench.rank(graph, lethal=lethal[:2])
    assert (few.validation, "too few positives" in few.notes[0]) == (None, True)


def test_labels_of_noise_are_called_near_chance(cli):
    graph = modular()[0].graph
    write(
        "net.tsv",
        "".join(f"g{u}\tg{v}\n" for u, v in zip(graph.sources, graph.targets, strict=True)),
    )
    write("lethal.txt", "\n".join(np.random.default_rng(1).choice(graph.names, 60)))
    printed = " ".join(cli("rank", "net.tsv", "--lethal", "lethal.txt").stdout.split())
    assert "That is near chance." in printed


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"on": "a,B2"}, "`on`: unknown node 'B2'; did you mean 'b'?"),
        ({"on": ["nothing"]}, "`on`: unknown node 'nothing'"),
        ({"on": []}, "`on`: it names no node"),
        ({"on": "lists/missing.txt"}, "missing.txt"),
        ({"phenotype": ["X1"]}, "`phenotype`: unknown node 'X1'; did you mean 'x'?"),
        ({"viable": ["a"]}, "`viable` needs `lethal`"),
        ({"lethal": list("abcdxyz")}, "both lethal and viable genes"),
        ({"with_gene": "q"}, "`with_gene`: unknown node 'q'"),
    ],
)
def test_bad_requests(options, message):
    with pytest.raises(kobench.InputError) as error:
        kobench.rank(network(), **options)
    assert message in str(error.value)


def test_a_graph_without_pairs():
    found = kobench.rank(network([("a", "b")]), phenotype="b", with_gene="b")
    assert (found.pairs, found.notes) == ([], ["b has no partner: it is the phenotype."])


def test_a_ranker_of_ones_own_wins_a_tie():
    mine = kobench.Ranker(
        "mine",
        lambda graph, on: np.arange(graph.n) * on,
        kind="node",
        records={("on",): "Untested."},
        explain=lambda graph, nodes: ["a hunch"] * len(nodes),
    )
    options = {"plugins": [plugin(rankers=[mine])], "top": 1}
    assert rows(kobench.rank(network(), on="a,c", **options).genes) == {"c": (2, "a hunch")}
    assert kobench.rank(network(), **options).genes_by == "share"


def test_the_quoted_aucs_are_those_of_the_committed_boards():
    assert records.ACCURACY.read_text("utf-8") == accuracy.accuracy(), "run scripts.accuracy"
    [leaderboard] = kobench.load(ROOT / "leaderboards/models/with-signs.toml").leaderboards
    aucs = {e.predictor: e.auc for e in leaderboard.board("node", "realised").entries}
    signed = network([("a", "x"), ("b", "x")], [1, -1])
    for name in ("signed-share", "out-degree"):
        assert f"AUC {aucs[name]:.2f} " in kobench.rank(signed, predictors=name).genes_record


@pytest.mark.parametrize("scenario", records.SCENARIOS)
@pytest.mark.parametrize("suite", records.TASKS)
def test_the_default_methods_are_first_on_their_boards(suite, scenario):
    [leaderboard] = kobench.load(ROOT / f"leaderboards/{suite}/{scenario}.toml").leaderboards
    reveals = leaderboard.scenario.reveals or ()
    found = kobench.rank(
        network(signs=[int("signs" in reveals)] * len(ARCS)),
        on=list("abcdxyz") if "on" in reveals else None,
        phenotype="z" if "phenotype" in reveals else None,
    )
    for task, name in zip(
        records.TASKS[suite].values(), (found.genes_by, found.pairs_by), strict=True
    ):
        assert {e.predictor: e.rank for e in leaderboard.board(task, "realised").entries}[name] == 1


@pytest.mark.parametrize("kind", ["node", "pair"])
def test_genes_that_are_off_come_last_even_below_negative_scores(kind):
    def score(graph, on):
        own = -1.0 - np.arange(graph.n)
        return own if kind == "node" else np.add.outer(own, own)

    mine = kobench.Ranker(
        "mine", score, kind=kind, records={("on",): ""}, explain=lambda _, rows: [""] * len(rows)
    )
    found = kobench.rank(network(), on="b,c,x", plugins=[plugin(rankers=[mine])], top=None)
    best, *rest = found.genes if kind == "node" else found.pairs
    assert (best.genes, best.score) == ((("b",), -2) if kind == "node" else (("b", "c"), -5))
    assert (rest[-1].score, rest[-1].reason.endswith("not on")) == (0, True)


def test_a_shift_in_one_fold_changes_no_ranking_from_a_screen():
    graph, lethal = modular()

    def ranked(shift):
        mine = kobench.Ranker(
            "mine",
            lambda graph, model: graph.adjacency.sum(axis=0) + model,
            fit=lambda graphs, labels, known, rng: shift * rng.integers(100),
            records={("lethal",): ""},
            explain=lambda _, rows: [""] * len(rows),
        )
        found = kobench.rank(graph, lethal=lethal, plugins=[plugin(rankers=[mine])], top=None)
        return found.validation, [(each.genes, each.rank) for each in found.genes]

    assert ranked(0) == ranked(1000)


def test_half_of_the_essential_genes_find_the_rest(data):
    string = kobench.read(data / "networks/string_net.txt", undirected="all")
    listed = (data / "truth/depmap_CRISPRInferredCommonEssentials.csv").read_text().splitlines()
    essential = np.random.default_rng(0).permutation([row.split()[0] for row in listed[1:]])
    found = kobench.rank(string, lethal=essential[::2], with_gene="TP53", top=None).genes
    truth = np.isin([each.genes[0] for each in found], essential)
    assert roc_auc_score(truth, [each.score for each in found]) >= 0.90


def test_lists_add_up_and_their_advice_fits_the_flag(cli):
    write("net.tsv", "".join(f"{u}\t{v}\n" for u, v in ARCS))
    done = cli("rank", "net.tsv", "--on", write("on.txt", "a\n"), "--on=c,d", "--format=json")
    on = {
        gene for each in json.loads(done.stdout)["genes"] if each["score"] for gene in each["genes"]
    }
    assert on == {"a", "c", "d"}
    assert rows(kobench.rank("net.tsv", on={"a": False, "b": True}).genes)["a"][0] == 0
    for text in ("a,yes\nb,no\nc,no\n", "gene,score\na,0.1\nb,0.7\n"):
        said = cli("rank", "net.tsv", "--on", write("table.csv", text)).stderr
        assert ("--list-option on.value=" in said, "path =" in said) == (True, False)
