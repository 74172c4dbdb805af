"""`train_on` trains on other scenarios, and no label that is scored was seen there."""

import zlib

import numpy as np
import pytest
from sklearn.ensemble import ExtraTreesClassifier

import kobench
from support.experiments import entries, paralog_screen
from support.product import read_toml, write

FROM_LAB = 'train_on = ["lab"]'


def fingerprint(graph):
    """Noise, from which a forest can only learn which gene is which."""
    keys = [zlib.crc32(name.upper().encode()) for name in graph.names]
    return np.array([np.random.default_rng(key).random(4) for key in keys])


def two_networks(second_name="G{}", extra=""):
    """They share 600 genes and one list of random labels."""
    rng = np.random.default_rng(0)
    lethal = np.flatnonzero(rng.random(1800) < 0.3)
    text = 'tasks = ["node"]\ntruths = ["experimental"]\n'
    for name, genes, form in (("lab", range(900), "G{}"), ("new", range(300, 1800), second_name)):
        arcs = (f"{form.format(u)},{form.format(rng.choice(genes))}\n" for u in genes)
        write(f"{name}.csv", "source,target\n" + "".join(arcs))
        write(f"{name}.txt", "".join(f"{form.format(gene)}\n" for gene in lethal))
        text += f"""
            [[scenarios]]
            name = "{name}"
            generator = "file"
            params = {{ path = "{name}.csv" }}
            labels.lethal = "{name}.txt"
        """.replace("  ", "")
    return write("s.toml", f"{text}{FROM_LAB}\n{extra}")


@pytest.mark.parametrize("second_name", ["G{}", "g{}"])
def test_a_forest_on_noise_scores_a_half(second_name):
    forest = kobench.Predictor.from_estimator("forest", ExtraTreesClassifier(30), fingerprint)
    found = entries(
        two_networks(second_name), forest, "out-degree", "propagation", scenarios=["new"]
    )
    [board] = read_toml("out/new.toml")["boards"]
    assert (board["left_out"], board["candidates"], board["trained_on"]) == (600, 900, ["lab"])
    assert "folds" not in board
    for name in ("forest", "propagation"):
        assert found[name].trained
        assert found[name].auc_low < 0.5 < found[name].auc_high
    assert sorted(read_toml("out/new.toml")["run"]["files"]) == [
        "lab.csv",
        "lab.txt",
        "new.csv",
        "new.txt",
    ]


def test_aliases_of_either_side_tie_the_genes(caplog):
    write("ids.tsv", "symbol\tid\n" + "".join(f"G{i}\tID{i}X\n" for i in range(1800)))

    def left_out(suite):
        [found] = kobench.run(suite, predictors=["chance"], scenarios=["new"]).leaderboards
        return found.boards[0].left_out

    assert left_out(two_networks("ID{}X")) == 0
    assert "shares no gene" in caplog.text
    assert left_out(two_networks("ID{}X", 'aliases = ["ids.tsv"]')) == 600
    text = two_networks("ID{}X").read_text("utf-8")
    assert (
        left_out(write("s.toml", text.replace('"lab.txt"', '"lab.txt"\naliases = "ids.tsv"')))
        == 600
    )


def test_a_signal_carries_over_and_shuffled_labels_do_not():
    def suite(**options):
        target = paralog_screen("new", first=100, families=200, seed=1, extra=FROM_LAB, **options)
        return write("s.toml", paralog_screen(**options) + target)

    found = entries(suite(), "attribute-pair", "lower-expression", scenario=1)
    assert found["attribute-pair"].auc > found["lower-expression"].auc
    [board] = read_toml("out/new.toml")["boards"]
    assert (board["left_out"], board["candidates"]) == (60, 540)
    for entry in entries(suite(noise=True), "attribute-pair", "label-degree", scenario=1).values():
        assert entry.auc == pytest.approx(0.5, abs=0.06)


def test_a_fit_is_handed_no_label_that_is_scored():
    def fit(graphs, labels, known):
        return {
            frozenset(g.names[n] for n in p)
            for g, own in zip(graphs, known, strict=True)
            for p in own
        }

    def score(graph, model, pairs):
        return [frozenset(graph.names[node] for node in pair) in model for pair in pairs]

    suite = write("s.toml", paralog_screen() + paralog_screen("new", first=60, extra=FROM_LAB))
    spies = [
        kobench.Predictor(name, score, fit=fit, kind="pair", needs=needs)
        for name, needs in (("elsewhere", []), ("carried", ["labels"]))
    ]
    kobench.run(suite, out="out", predictors=spies, scenarios=["new"], save_scores=True)
    saved = np.load("out/new.npz")
    scored = saved["pair/experimental/positive"] + saved["pair/experimental/negative"] > 0
    for name in ("elsewhere", "carried"):
        assert saved[f"pair/scores/{name}"].astype(bool).tolist() == (~scored).tolist()


def test_an_edit_of_the_training_labels_is_no_cached_run():
    target = paralog_screen("new", first=120, extra=FROM_LAB)

    def auc(**options):
        suite = write("s.toml", paralog_screen(**options) + target)
        return entries(suite, "attribute-pair", scenarios=["new"])["attribute-pair"].auc

    assert auc() != auc(noise=True)


def test_only_attributes_that_all_have_are_shown(caplog):
    source = paralog_screen().replace('"genes.csv", ', "")
    suite = write("s.toml", source + paralog_screen("new", first=120, extra=FROM_LAB))
    found = entries(suite, "attribute-pair", "lower-expression", scenarios=["new"])
    assert found["attribute-pair"].saw == ["attributes.identity"]
    assert found["lower-expression"].status == "skipped"
    assert "have them: expression" in caplog.text


@pytest.mark.parametrize(
    ("names", "message"),
    [('["new"]', "cannot train on itself"), ('["lba"]', "did you mean 'lab'"), ("[]", "train_on")],
)
def test_refusals(names, message):
    suite = write("s.toml", paralog_screen() + paralog_screen("new", extra=f"train_on = {names}"))
    with pytest.raises(kobench.InputError, match=message):
        kobench.run(suite)
