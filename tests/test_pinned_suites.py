"""The built-in suites on public data, which KOBENCH_DATA must hold."""

import pytest

import kobench

pytestmark = pytest.mark.usefixtures("data")


def aucs(board):
    return {entry.predictor: entry.auc for entry in board.entries}


@pytest.mark.parametrize(
    ("scenario", "essential", "least", "plain"),
    [
        ("string", 1466, 0.925, {"k-core": 0.806}),
        ("bioplex", 1266, 0.825, {"neighbourhood-overlap": 0.686}),
        ("omnipath", 584, 0.80, {"in-degree": 0.561}),
        ("collectri", 610, 0.725, {}),
        ("trrust", 232, 0.65, {"degree-difference": 0.559}),
        ("yeast", 1024, 0.765, {"neighbourhood-overlap": 0.699}),
        ("ecoli", 93, 0.78, {}),
    ],
)
def test_essential(scenario, essential, least, plain):
    results = kobench.run("essential", scenarios=[scenario], predictors=["boosted-node", *plain])
    [board] = results.leaderboards[0].boards
    found = aucs(board)
    assert board.positives == essential
    assert found.pop("boosted-node") >= least
    assert found == pytest.approx(plain, abs=0.001)


def test_the_control_wins_only_when_genes_are_seen():
    asked = {"scenarios": ["k562", "k562-by-pairs"], "predictors": ["label-degree", "out-overlap"]}
    by_genes, by_pairs = (each.boards[0] for each in kobench.run("screens", **asked).leaderboards)
    assert (by_genes.positives, by_genes.candidates) == (1221, 78_606)
    assert aucs(by_genes) == pytest.approx({"label-degree": 0.5, "out-overlap": 0.53}, abs=0.001)
    assert aucs(by_pairs)["label-degree"] == pytest.approx(0.85, abs=0.01)


@pytest.mark.parametrize(
    ("suite", "least"),
    [
        ("models", {("node", "share"): 0.74, ("pair-linked", "joint-share"): 0.84}),
        ("phenotypes", {("node", "flow"): 0.79, ("pair", "joint-flow"): 0.79}),
    ],
)
def test_published_models(suite, least):
    names = [name for _, name in least]
    [found] = kobench.run(suite, scenarios=["up-to-64-nodes"], predictors=names).leaderboards
    for (task, _), auc in least.items():
        [entry] = found.board(task, "realised").entries
        assert entry.auc >= auc
        assert entry.auc_by_graph > 0.7


def test_paralogs():
    chosen = ["attribute-pair", "lower-expression", "evolutionary-distance"]
    expected = {  # Pairs, positives, the least trained AUC, and the AUCs of the other two.
        "parrish": (1030, 122, 0.84, 0.82, 0.62),
        "dede": (403, 24, 0.86, 0.78, 0.80),
        "yeast": (2008, 218, 0.78, 0.74, 0.68),
        "dede-from-parrish": (240, 11, 0.86, 0.73, 0.81),
    }
    leaderboards = kobench.run("paralogs", predictors=chosen).leaderboards
    assert [each.name for each in leaderboards] == list(expected)
    for each in leaderboards:
        [board], (pairs, positives, least, *plain) = each.boards, expected[each.name]
        assert (board.candidates, board.positives) == (pairs, positives)
        assert aucs(board)["attribute-pair"] >= least
        assert [aucs(board)[name] for name in chosen[1:]] == pytest.approx(plain, abs=0.01)
    assert leaderboards[-1].boards[0].left_out == 163


def test_essential_genes_with_attributes():
    chosen = {"scenarios": ["string"], "predictors": ["attribute-node", "expression"]}
    [board] = kobench.run("essential-attributes", **chosen).leaderboards[0].boards
    assert aucs(board)["attribute-node"] >= 0.945
    assert aucs(board)["expression"] == pytest.approx(0.814, abs=0.01)
    assert "attributes.essential" not in board.entries[0].saw
