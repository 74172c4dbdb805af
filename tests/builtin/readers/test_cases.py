"""Small files after the ones that the field's tools write. expected.tsv says what each holds."""

import csv
import json
from pathlib import Path

import pytest

import kobench
from support.product import registry
from support.reading import drawn, follows, read, warned, zipped

CASES = Path(__file__).parent / "cases"
EXPECTED = list(csv.DictReader((CASES / "expected.tsv").read_text().splitlines(), delimiter="\t"))
REFUSALS = {
    "truth_tables.cnet": "truth tables.*export",
    "piecewise.sbml": "line 13: <piecewise>",
    "petri.sbml": "line 10: .*Petri net",
}


def case(name):
    return kobench.read(CASES / name, plugins=registry())


@pytest.mark.parametrize("row", EXPECTED, ids=lambda row: row["file"])
def test_counts(cli, row):
    done = cli("inspect", CASES / row["file"], *row["flags"].split(), "--format", "json")
    if row["file"] in REFUSALS:
        assert row["may_refuse"]
        assert done.returncode == 2
        return
    found = json.loads(done.stdout)
    for count in ("nodes", "arcs", "activating", "inhibiting"):
        assert row[count] in ("", str(found.get(count)))


@pytest.mark.parametrize("name", REFUSALS)
def test_refusals(name):
    with pytest.raises(kobench.InputError, match=REFUSALS[name]):
        case(name)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("target_first.csv", "A?B A?C B?C"),
        ("yed_source_arrow.graphml", "A-B B-A C+B"),
        ("regulondb_header.tsv", "abcA+abcB abcA-abcC abcB?abcA abcB+abcC compoundX-abcA"),
        ("regulons.gmt", "A+B A+C A+D B+C B+D C+D"),
        ("scenic_add_cor.csv", "A+B A-C B?C"),
    ],
)
def test_arcs(name, expected):
    assert drawn(case(name)) == expected


def test_rules():
    assert follows(case("nary_eq.sbml"), C=lambda s: s["A"] and s["B"])
    assert follows(case("maboss.bnd"), A=lambda s: s["B"], B=lambda s: not s["A"])
    assert follows(
        case("gene_not.bnet"), Not=lambda s: s["Otx"], Gcm=lambda s: s["Otx"] and s["Not"]
    )
    for name in ("rule_table.txt", "words_no_header.txt"):
        assert follows(case(name), B=lambda s: s["A"] and not s["C"], C=lambda s: not s["A"])
    packed = zipped({"GINsim-data/regulatoryGraph.ginml": (CASES / "ginsim.ginml").read_text()})
    assert follows(read(packed, "model.zginml"), B=lambda s: not s["A"])


@pytest.mark.parametrize(
    ("name", "expected", "reason"),
    [
        ("partial_rules.aeon", "A+B B+C", "B has regulators but no rule"),
        ("parameter.aeon", "A+B B+A", "k is a parameter"),
    ],
)
def test_a_model_that_gives_only_its_graph(cli, name, expected, reason):
    network = case(name)
    assert drawn(network) == expected
    assert reason in network.unsimulable
    assert reason in warned(network)
    assert not network.has_dynamics
    with pytest.raises(kobench.InputError, match="cannot be simulated"):
        network.step([0] * network.graph.n)
    assert cli("screen", CASES / name).returncode == 2
    assert cli("predict", CASES / name, "--predictor", "out-degree").returncode == 0


def test_a_multi_valued_model_is_screened_and_gives_its_graph_to_the_rest(cli):
    network = case("multi_valued.sbml")
    assert (drawn(network), network.has_dynamics) == ("A+B", False)
    assert "multi-valued (A has levels up to 2)" in network.unsimulable
    assert cli("screen", CASES / "multi_valued.sbml", "--phenotype=B").returncode == 0
    ranked = cli("predict", CASES / "multi_valued.sbml", "--predictor", "out-degree")
    assert (ranked.returncode, "multi-valued" in ranked.stderr) == (0, True)


def test_initial_levels_are_the_start():
    network = case("initial_level.sbml")
    assert network.start.tolist() == [True, False, False]
    assert "initialLevel" in warned(network)
