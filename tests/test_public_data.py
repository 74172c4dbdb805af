"""Other people's files, as they come. KOBENCH_DATA names their folder; see docs/real-data.md."""

import csv

import numpy as np
import pytest

import kobench
from support.product import ROOT, YEAST, registry, write

COUNTS = {
    "networks/DREAM4_GoldStandard_InSilico_Size100_1.tsv": (100, 176),
    "networks/DREAM4_GoldStandard_InSilico_Size10_1.tsv": (10, 15),
    "networks/booldog_Athaliana.graphml": (13, 44),
    "networks/cascade_2.0.sif": (144, 367),
    "networks/collectri.csv": (6956, 43178),
    "networks/dorothea.csv": (None, 32275),
    "networks/galFiltered.sif": (None, 108),
    "networks/magine_sample_network.gml": (2084, 13975),
    "networks/trrust_rawdata.human.noheader.tsv": (2862, 8427),
    "networks/trrust_rawdata.human.tsv": (2862, 8427),
    "networks/yeast_transcriptional_network_Balaji2006.tsv": (4441, 12873),
    "wild/cellnopt_ToyPB_True.sif": (28, 30),
    "wild/cellnopt_ToyPB_True.xml": (28, 30),
    "wild/casq_tgfb.sbml": (21, None),
}
FIXED_POINTS = {
    "aeon_blood_stem_cell.aeon": 2,
    "boolnet_cellcycle.txt": 1,
    "cellcollective_toll.sbml": 4,
    "pyboolnet_davidich_yeast.bnet": 12,
}
REFUSED = {
    "cellnoptr_toSBML_Latini2023_TKD.sbml": "line 442: an empty MathML",
}
UNDIRECTED = {
    "string_net.txt": (13137, 244860),
    "Huttlin-2017.txt": (10945, 112938),
    "yeast_dip.txt": (5093, 49486),
}


def read(path, **options):
    return kobench.read(path, plugins=registry(), **options)


def same(one, other):
    arrays = (
        (each.graph.names, each.graph.sources, each.graph.targets, each.signs)
        for each in (one, other)
    )
    return all(map(np.array_equal, *arrays))


@pytest.mark.parametrize("name", COUNTS)
def test_counts(data, name):
    graph = read(data / name).graph
    for expected, found in zip(COUNTS[name], (graph.n, len(graph.sources)), strict=True):
        assert expected in (None, found)


@pytest.mark.parametrize("name", FIXED_POINTS)
def test_fixed_points(data, name):
    network = read(data / "wild" / name)
    states = np.arange(2**network.graph.n)[:, np.newaxis] >> np.arange(network.graph.n) & 1
    assert sum((network.step(state) == state).all() for state in states) == FIXED_POINTS[name]


@pytest.mark.parametrize("name", REFUSED)
def test_refusals(data, name):
    with pytest.raises(kobench.InputError, match=REFUSED[name]):
        read(data / "wild" / name)


@pytest.mark.parametrize("name", UNDIRECTED)
def test_undirected_networks(data, name):
    network = read(data / "networks" / name, undirected="all")
    assert (network.graph.n, len(network.signs)) == UNDIRECTED[name]
    assert not [each for each in network.warnings if "names" not in each]


@pytest.mark.parametrize("name", ["ginsim_Traynard_Boolean.sbml", "ginsim_trp_multivalued.sbml"])
def test_multi_valued_models_give_their_signed_graph(data, name):
    network = read(data / "wild" / name)
    assert "multi-valued" in network.unsimulable
    assert {-1, 1} <= set(network.signs.tolist())


def test_ginsims_fission_yeast_ends_as_published(data):
    network = read(data / "wild/ginsim_fissionYeastDavidich2008.zginml")
    path = network.settle(network.start)
    assert len(path) == 10
    assert np.array(network.graph.names)[path[-1]].tolist() == ["Rum1", "Ste9", "Wee1_Mik1"]


@pytest.mark.parametrize("name", ["models/index.tsv", "threshold/li2004.trajectory.tsv"])
def test_other_tables_are_no_networks(data, name):
    with pytest.raises(kobench.InputError):
        read(data / name)


def test_the_same_network_from_two_files(data):
    matrix = read(
        data / "networks/inferelator_dream4_gold_standard.matrix.tsv", orientation="columns"
    )
    assert same(matrix, read(data / "networks/DREAM4_GoldStandard_InSilico_Size100_1.tsv"))
    assert same(read(YEAST / "budding-yeast.tsv"), read(data / "threshold/li2004.tsv"))
    assert same(read(YEAST / "fission-yeast.tsv"), read(data / "threshold/davidich2008.tsv"))


def test_every_model_has_its_nodes_and_its_formats_agree(data):
    with (data / "models/index.tsv").open(encoding="utf-8") as file:
        index = list(csv.DictReader(file, delimiter="\t"))
    rng = np.random.default_rng(0)
    for row in index:
        networks = [read(path) for path in sorted(data.glob(f"models/{row['id']}.*"))]
        omitted = {"039.bnet": 2, "094.bnet": 1}
        for each in networks:
            assert each.graph.n + omitted.get(each.name, 0) == int(row["variables"]) + int(
                row["inputs"]
            )
        whole = [each for each in networks if each.name not in omitted]
        for state in rng.integers(2, size=(10, int(row["variables"]) + int(row["inputs"]))):
            assert len({each.step(state).tobytes() for each in whole}) <= 1


def test_three_formats_give_one_screen(data):
    bnet, aeon, sbml = (
        kobench.screen(data / f"models/095.{kind}") for kind in ("bnet", "aeon", "sbml")
    )
    assert bnet == aeon == sbml
    assert bnet.synthetic_lethal == [["v_Rum1", "v_Ste9"]]


def auc(leaderboard, task, truth, predictor):
    return next(e.auc for e in leaderboard.board(task, truth).entries if e.predictor == predictor)


@pytest.mark.parametrize(
    ("suite", "scenario", "truth", "expected", "tolerance"),
    [
        ("trrust", "depmap-synlethdb", "experimental", [0.540, 0.656], 0.0005),
        ("models", "up-to-64-nodes", "realised", [0.62, 0.96], 0.005),
    ],
)
def test_benchmarks_on_real_data(data, suite, scenario, truth, expected, tolerance):
    text = (ROOT / f"suites/{suite}.toml").read_text("utf-8")
    path = write(f"{suite}.toml", text.replace('"data/', f'"{data.resolve().as_posix()}/'))
    [leaderboard] = kobench.run(
        path, scenarios=[scenario], predictors=["out-degree", "out-overlap"]
    ).leaderboards
    found = [
        auc(leaderboard, "node", truth, "out-degree"),
        auc(leaderboard, "pair", truth, "out-overlap"),
    ]
    assert found == pytest.approx(expected, abs=tolerance)
