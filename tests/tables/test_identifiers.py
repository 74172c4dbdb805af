"""Labels under other identifiers than the network's."""

import json
from pathlib import Path

import pytest

import kobench
from kobench._tables.names import Matcher
from support.product import write
from support.tables import as_json, ring, suite, table

ENTREZ = ["2", "3", "4", "5", "4101", "9004"]


@pytest.mark.parametrize(
    ("node", "written", "how"),
    [
        ("AAMP", "Aamp", "in another case"),
        ("AAMP", "AAMP (14)", "without the id in brackets"),
        ("14", "AAMP (14)", "by the id in brackets"),
        ("AAMP (14)", "14", "by the id in brackets"),
        ("9606.ENSP1", "ENSP1", "without the taxon or database prefix"),
        ("b0001", "511145.b0001", "without the taxon or database prefix"),
        ("P04637", "uniprotkb:P04637", "without the taxon or database prefix"),
        ("ENSG01", "ENSG01.12", "without the version"),
        ("7157", "7157.0", "without the version"),
        ("5", "HGNC:5", "absent"),
        ("Nkx2", "Nkx2.1", "absent"),
        ("MYC", "guide (MYC)", "absent"),
    ],
)
def test_forms_of_a_name(node, written, how):
    assert Matcher(["other", node]).find(written) == (None if how == "absent" else 1, how)


@pytest.mark.parametrize("names", [["9606.ENSP1", "10090.ENSP1"], ["ensp1", "Ensp1"]])
def test_a_name_that_fits_two_nodes_matches_neither(names):
    assert Matcher(names).find("ENSP1") == (None, "ambiguous")


@pytest.mark.parametrize(
    "text",
    [
        "index,Gene\n1,KRA1\n2,MOB2\n3,TIL3\n4,VEX4\n",
        "id,Gene\n1,KRA1\n2,MOB2\n3,TIL3\n4,VEX4\n",
        ",Gene\n2,KRA1\n4101,MOB2\n",
        "1,KRA1\n2,MOB2\n3,TIL3\n4,VEX4\n",
        "id,num\nKRA1,4\nMOB2,4\nTIL3,5\n",
        "KRA1,4\nMOB2,4\nTIL3,5\n",
        "gene,guides per gene\nKRA1,4\nMOB2,3\n",
        "gene,reads\nKRA1,4101\nMOB2,9004\n",
    ],
)
def test_row_numbers_and_counts_are_no_ids(text):
    ring(ENTREZ)
    with pytest.raises(kobench.InputError, match="no name in it is a node"):
        table(text)


@pytest.mark.parametrize(
    "text",
    [
        "4101\n9004\n",
        "KRA1,4101\nVEX4,9004\n",
        "symbol,id\nKRA1,4101\nVEX4,9004\n",
        "index,Gene,Entrez ID,num\n2,KRA1,4101,4\n3,VEX4,9004,4\n4,ZOR7,77,5\n",
        ",entrez\n1,4101.0\n2,9004.0\n3,\n",
    ],
)
def test_ids_are_found_beside_them(text):
    ring(ENTREZ)
    assert table(text) == ("4101 9004", None)


def test_nodes_that_are_numbered_in_turn():
    ring(["1", "2", "3", "4"])
    for heading in ("node", "id"):
        text = f"{heading},lethal\n1,yes\n2,no\n3,no\n4,yes\n"
        assert table(text, 'value = 2, equals = "yes"') == ("1 4", "2 3")


ALIASES = {
    "a column for each": "ensembl\tsymbol\tbiotype\tentrez\tstart\nE1\tKRA1\tcoding\t11\t44\n"
    "E4\tVEX4\tcoding\t44\t11\nBOTH\tMOB2\tcoding\t22\t5\nBOTH\tTIL3\tcoding\t33\t6\n",
    "lists in a cell": 'symbol,synonyms\nKRA1,E1|MOB2|BOTH\nVEX4,"E4, x, BOTH"\nMOB2,\n',
    "a row for each": "alias,gene\nE1,KRA1\nK,KRA1\nE4,VEX4\nBOTH,MOB2\nBOTH,ABSENT9\n",
    "as STRING's": "#string_protein_id\talias\tsource\n9606.E1\tKRA1\tHGNC\n9606.E1\tk\tHGNC\n"
    "9606.E4\tVEX4\tHGNC\n9606.E2\tMOB2\tHGNC\n9606.E2\tBOTH\tHGNC\n9606.E3\tBOTH\tHGNC\n",
    "no header": "E1 KRA1\nE4 VEX4\nBOTH MOB2\nBOTH TIL3\n",
    "JSON records": json.dumps(
        [
            {"symbol": "KRA1", "aliases": ["E1", "BOTH"], "name": "kinase 1, brain"},
            {"symbol": "VEX4", "aliases": ["BOTH", "E4"], "name": "channel"},
        ]
    ),
}


@pytest.mark.parametrize("form", ALIASES)
def test_an_alias_that_fits_two_genes_matches_neither(form, caplog):
    ring(), write("ids.txt", ALIASES[form])
    assert table("E1\nE4\nBOTH\n", "", 'aliases = ["ids.txt"]') == ("KRA1 VEX4", None)
    assert "fit several genes, and so match none: BOTH" in caplog.text


def test_the_networks_own_name_comes_before_an_alias():
    ring(), write("ids.txt", ALIASES["lists in a cell"])
    assert table("MOB2\n", "", 'aliases = "ids.txt"') == ("MOB2", None)


def test_positions_are_no_aliases():
    ring(), write("ids.txt", ALIASES["a column for each"])
    assert table("11\n", "", 'aliases = ["ids.txt"]') == ("KRA1", None)


def test_a_network_may_have_the_old_names():
    ring(["OLD1", "MOB2", "TIL3"])
    write("ids.tsv", "symbol\tprev_symbol\nNEW1\tOLD1\nMOB2\t\nTIL3\t\nOTHER\tMOB2\n")
    assert table("NEW1\nOTHER\n", "", 'aliases = ["ids.tsv"]') == ("OLD1", None)


def test_one_table_builds_on_another_and_columns_say_where():
    ring(), write("one.csv", "symbol,id,paralog\nKRA1,E1,MOB2\n"), write("two.csv", "H1,E1\n")
    aliases = 'aliases = [{ path = "one.csv", columns = ["symbol", "id"] }, "two.csv"]'
    assert table("H1\n", "", aliases) == ("KRA1", None)
    with pytest.raises(kobench.InputError, match=r"two\.csv: no name in it.*come after it"):
        table("H1\n", "", 'aliases = ["two.csv", "one.csv"]')


def test_the_user_can_list_the_names_that_did_not_match(cli):
    ring(), write("ids.csv", "E1,KRA1\n"), write("on.txt", "gene\nE1\nmob2\n=LOST1\nLOST2\n")
    flags = ["--on=on.txt", "--aliases=ids.csv", "--unmatched=left.csv"]
    *_, on = as_json(cli, "rank", "net.tsv", *flags)["files"]
    assert on["matched_by"] == {"by an alias": 1, "in another case": 1}
    assert (on["rows"], on["matched"], on["unmatched"]) == (4, 2, ["=LOST1", "LOST2"])
    listed = Path("left.csv").read_text(encoding="utf-8")
    assert listed == "file,role,name\non.txt,on,'=LOST1\non.txt,on,LOST2\n"
    run = ["run", suite('labels.lethal = "on.txt"'), "--predictor=out-degree", "--unmatched"]
    assert "Wrote 3 unmatched names" in cli(*run, "left.csv").stderr
    assert "choose another --unmatched" in cli(*run, "on.txt").stderr
