"""Panels, read-outs and starts, as a user writes them."""

import json

import pytest

import kobench
from support.product import part, plugin, registry, write

MODEL = "GF, GF\nMEK, GF\nPI3K, GF\nAKT-1, PI3K\nGrowth, MEK | AKT-1\nDeath, !MEK\n"
FLAGS = ("screen", "m.bnet", "--start=GF", "--phenotype=Growth", "--format=json")


@pytest.fixture(autouse=True)
def model():
    write("m.bnet", MODEL)


def screen(**options):
    return kobench.screen("m.bnet", plugins=registry(), **{"start": "GF"} | options)


def names(mutants):
    return [" + ".join(each.genes) for each in mutants]


@pytest.mark.parametrize(
    "text",
    [
        "name,node,level\nMEK inh,MEK,0\ndual,PI3K,0\ndual,AKT-1,0\n",
        "MEK inh\tMEK\t0\ndual\tPI3K\t0\ndual\tAKT-1\t0\n",
        "\ufeffTable S1\n\nLevel;Drug target;Drug\n0;MEK;MEK inh\n0;PI3K;dual\n0.0;AKT-1;dual\n",
        '# name,node,level\n"MEK inh",MEK,0\ndual,PI3K,0\ndual,AKT-1,0..0\n',
    ],
)
def test_a_panel_in_many_layouts(cli, text):
    found = json.loads(cli(*FLAGS, "--panel", write("drugs.txt", text)).stdout)
    assert [each["genes"] for each in found["synergies"]] == [["MEK inh", "dual"]]
    assert (found["untested"], found["warnings"]) == (["Death", "GF", "Growth"], [])
    assert [(each["role"], each.get("rows")) for each in found["files"]][1:] == [("panel", 3)]


def test_what_a_panel_leaves_out_is_named(cli):
    text = "name,node,level,dose\noff,mek,0,5\non,MEK,1,5\nstarve,GF,0,1\n"
    found = json.loads(cli(*FLAGS, "--panel", write("drugs.csv", text), "--fix=GF=1").stdout)
    for cause in ("not used: 'dose'", "read mek as MEK", "left out starve", "levels: off + on"):
        assert cause in "\n".join(found["warnings"])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a,MEK,0\nb,PI4K,0\n", "line 2: unknown node 'PI4K'; did you mean 'PI3K'"),
        ("a,MEK,0\nb,PI3K,2\n", "line 2: PI3K can be held at 0 or 1, not '2'"),
        ("a,MEK,0\na,MEK,1\n", "line 2: a holds MEK at two levels"),
        ("name,node,level\na,MEK,0\n,PI3K,0\n", "line 3: expected a name, a node and a level"),
        ("drug,target\na,MEK\n", "three columns"),
        ("drug,target,gene,level\na,MEK,MEK,0\n", "cannot tell which of the columns"),
        ("Trametinib,MEKK,0\nAK,AKT-1,0\nPI,PI3K,0\n", "MEKK"),
        ("", "drugs.csv"),
    ],
)
def test_bad_panels(text, cause):
    with pytest.raises(kobench.InputError, match=cause):
        screen(phenotype="Growth", panel=write("drugs.csv", text))


def test_a_panel_from_python_and_without_a_phenotype():
    pandas = pytest.importorskip("pandas")
    mapping = {"x": {"MEK": 0}, "y": {"PI3K": 0, "AKT-1": 0}}
    frame = pandas.DataFrame({"name": [*"xyy"], "node": ["MEK", "PI3K", "AKT-1"], "level": 0})
    assert screen(phenotype="Growth", panel=frame) == screen(phenotype="Growth", panel=mapping)
    assert names(screen(phenotype="Growth", panel=mapping, with_gene="y").hits) == ["x + y"]
    assert screen(panel=mapping).lethal == ["x"]
    start = pandas.Series({"GF": 1, "MEK": 0})
    assert screen(phenotype="Growth", start=start).wild_type == {"Growth": 1}


@pytest.mark.parametrize(
    ("readout", "value"),
    [
        ("r = Growth - Death", 1),
        ("r=2*Growth-AKT-1/4", 1.75),
        (["r = −0.5 Growth + 1e1 * Death + fixed_point"], 0.5),
        ({"r": {"Growth": 3}}, 3),
    ],
)
def test_read_outs_are_weighted_sums(readout, value):
    assert screen(readout=readout).wild_type == {"r": value}


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"readout": "r = Grwth"}, "`readout`: unknown node 'Grwth'; did you mean 'Growth'"),
        ({"readout": "r = Growth * Death"}, "cannot read"),
        ({"readout": "r = Growth - Growth"}, "every weight is 0"),
        ({"readout": "Growth = Death", "phenotype": "Growth"}, "two read-outs are called"),
        ({"phenotype": "Growth", "draw": "MEK=1.5"}, "must lie between 0 and 1"),
        ({"phenotype": "Growth", "draw": "GF"}, "`draw` names GF, which `start` or `fix` sets"),
        ({"phenotype": "Growth", "start": "GF=2"}, "GF can start at 0 or 1, not '2'"),
        ({"phenotype": "Growth", "time": -1}, "`time` must be 0 or more"),
        ({"phenotype": "Growth", "time": 0.5}, "whole number of steps"),
        ({"phenotype": "Growth", "with_gene": "Growth"}, "`with_gene`: Growth is a phenotype"),
        ({"all_mutants": True}, "`all_mutants` needs `phenotype`"),
    ],
)
def test_errors_in_python_name_the_keyword(options, cause):
    with pytest.raises(kobench.InputError, match=cause):
        screen(**options)


def test_a_level_may_come_first_in_a_start():
    assert screen(phenotype="GF,MEK", start="GF=1,MEK", time=0).wild_type == {"GF": 1, "MEK": 1}


def test_drawn_nodes_start_with_their_chances():
    found = screen(phenotype="GF,MEK,PI3K,Death", draw="MEK,PI3K=0.2", time=0, probes=4000)
    assert list(found.wild_type.values()) == pytest.approx([1, 0.5, 0.2, 0], abs=0.025)


def test_an_update_without_conditions_is_refused_what_it_cannot_do():
    def read_out(network, held, phenotype, runs, seed):
        means, errors, settled = part("update", "synchronous").read_out(
            network, held, phenotype, runs, seed
        )
        return means, errors, settled

    options = {"update": "old", "plugins": [plugin(updates=[kobench.Update("old", read_out)])]}
    found = kobench.screen("m.bnet", start="GF", readout="r = 2 * Growth", **options)
    assert (found.wild_type, found.wild_type_fixed_point) == ({"r": 2}, None)
    with pytest.raises(kobench.InputError, match="cannot serve `time`"):
        kobench.screen("m.bnet", start="GF", phenotype="Growth", time=3, **options)
