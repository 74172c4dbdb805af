"""What counts as evidence in a table, and what is no table of arcs at all."""

import re

import pytest

import kobench
from support.product import write
from support.reading import drawn, read, warned, zipped


def with_column(heading, *cells):
    rows = zip(("a,b", "b,c", "c,a"), cells, strict=True)
    return f"TF,target,{heading}\n" + "".join(f"{ends},{cell}\n" for ends, cell in rows)


@pytest.mark.parametrize(
    ("heading", "cells", "expected", "warning"),
    [
        ("what", ("activates", "represses", "unknown"), "a+b b-c c?a", "unknown sign"),
        ("what", ("NA", "?", "inhibition"), "a?b b?c c-a", "unknown sign"),
        ("what", ("1", "-1", "1"), "a+b b-c c+a", "plus and minus in what"),
        ("what", ("+", "-", "+"), "a+b b-c c+a", "plus and minus in what"),
        ("what", ("0.3", "-2", "1"), "a?b b?c c?a", "negative numbers in what"),
        ("what", ("-", "-", "-"), "a?b b?c c?a", ""),
        ("what", ("1", "0", "1"), "a?b b?c c?a", "only_if='what'"),
        ("sign", ("True", "False", "True"), "a?b b?c c?a", "unknown: 3 ('True', 'False')"),
        ("MoR", ("hemmt", "?", "hemmt"), "a?b b?c c?a", "unknown: 2 ('hemmt')"),
        ("sign,weight", ("x,1", "y,2", "x,3"), "a?b b?c c?a", "unknown: 3 ('x', 'y')"),
        ("sign", ("?", "", "NA"), "a?b b?c c?a", ""),
        ("score", ("0.5", "-", "0.7"), "a?b b?c c?a", ""),
        ("type", ("promoter", "-", "intron"), "a?b b?c c?a", ""),
        ("effect", ("activation", "-", "repression"), "a+b b?c c-a", "unknown sign"),
        ("source", ("ChIP", "ChIP", "paper"), "a?b b?c c?a", ""),
        ("function", ("growth and death", "x", "y"), "a?b b?c c?a", ""),
        ("Strand", ("1", "-1", "1"), "a?b b?c c?a", ""),
        ("gene_strand", ("plus", "minus", "plus"), "a?b b?c c?a", ""),
        ("distance to TSS", ("-200", "30", "1"), "a?b b?c c?a", ""),
        ("log10(p)", ("-3.2", "-1", "-8"), "a?b b?c c?a", ""),
        ("correlation", ("0.3", "-0.2", "0.1"), "a+b b-c c+a", ""),
        ("effect", ("does not activate", "inhibits", "promoter"), "a?b b-c c?a", "'promoter'"),
        ("type", ("pp", "pd", "activation"), "b?c c+a", "undirected edges, dropped: 1"),
        ("directed", ("True", "False", "True"), "a?b c?a", "undirected edges, dropped: 1"),
        ("type,weight", ("pp,1", "pd,-2", "pd,3"), "b-c c+a", "undirected edges, dropped: 1"),
        ("type,what", ("1,up", "1,down", "1,up"), "a+b b-c c+a", ""),
        ("strand,what", ("-,up", "+,down", "+,up"), "a+b b-c c+a", ""),
        ("sign,score", ("1,5", "0,5", "-1,5"), "a+b b?c c-a", "unknown sign"),
        ("interaction", ("interacts with",) * 3, "a?b b?c c?a", "undirected='both'"),
    ],
)
def test_a_further_column(heading, cells, expected, warning):
    network = read(with_column(heading, *cells))
    assert drawn(network) == expected
    assert warning in warned(network)
    assert warning or not network.warnings


@pytest.mark.parametrize("filler", ["unknown", "1", ""])
def test_evidence_counts_however_late_it_comes(filler):
    rows = "".join(f"g{row},h,{filler}\n" for row in range(3000))
    assert "z-h" in drawn(
        read(f"source,target,what\n{rows}z,h,{-1 if filler == '1' else 'inhibits'}\n")
    )


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("#source,target,sign\na,b,1\nb,c,-1\n", {}),
        ('"#source","target","sign"\na,b,1\nb,c,-1\n', {}),
        ("Title\n#target,source,sign\nb,a,1\nc,b,-1\n", {}),
        ("#x,y,sign\na,b,1\nb,c,-1\n", {}),
        ("#x,y,z\na,b,1\nb,c,-1\n", {"columns": "#x,y,z"}),
        ("# source to target, signed\na b 1\nb c -1\n", {}),
        ("x,y,z\na,b,1\nb,c,-1\n", {"columns": "1,2,3"}),
        ("source,target,weight\n,,(a.u.)\na,b,1\nb,c,-1\n", {}),
        ("source,target,weight\nsymbol,symbol,log2 ratio\na,b,1\nb,c,-1\n", {}),
        ("source,target,weight\n[-],[-],[1/s]\na,b,1\nb,c,-1\n", {}),
        ("target,boss,sign\nb,a,1\nc,b,-1\n", {}),
        (",x,y,sign\nr1,a,b,1\nr2,b,c,-1\n", {}),
        ('from\tto\tsign\tnote\na\tb\t+\t"as if\nb\tc\t-\tso"\n', {}),
        ("a\tb\t1\tx,y,z,w,v\t\nb\tc\t-1\tx,y,z,w,v\n", {"columns": "1,2,3"}),
    ],
)
def test_headers_units_and_quotes(text, options):
    assert drawn(read(text, **options)) == "a+b b-c"


def test_a_header_in_other_words_is_no_arc_when_columns_are_numbered():
    assert drawn(read("Bait gene,Prey gene\na,b\nb,c\n", columns="2,1")) == "b?a c?b"
    assert "set `header`" in warned(read("x,y\n" + "a,b\n" * 4, columns="1,2"))


@pytest.mark.parametrize(
    "text",
    [
        "gene1,gene2\ngene3,gene4\n",
        "C1orf1,C2orf2\na,b\n",
        "0 1\n1 10\n10 11\n",
        "a\tb|c\nb\td|e\n",
    ],
)
def test_odd_names_are_still_arcs(text):
    network = read(text)
    assert (len(network.signs), network.rules) == (text.count("\n"), None)


def test_a_row_that_outgrows_the_header_is_pointed_out():
    assert "first in line 3" in warned(read("from,to\na,b\n1,2-DAG,c\nb,c\n"))


def test_an_open_quote_does_not_swallow_rows():
    with pytest.raises(kobench.InputError, match="line 2: a quote opens"):
        read('from,to,note\na,b,"open\nb,c,x\nc,d,"closed"\n')


def tsv(*rows):
    return "".join(row.replace("|", "\t") + "\n" for row in rows)


BIOGRID = tsv(
    "#BioGRID Interaction ID|Systematic Name Interactor A|Systematic Name Interactor B|"
    "Official Symbol Interactor A|Official Symbol Interactor B|Experimental System|Score",
    "1|Y1|Y2|a|b|Negative Genetic|-2.5",
    "2|Y2|Y3|b|-|Positive Genetic|-",
)
DOWNLOADS = {
    "STRING links": ("protein1 protein2 combined_score\na b 900\nb a 900\n", "a?b b?a"),
    "STRING export": (tsv("#node1|node2|coexpression|combined_score", "a|b|0|0.9"), "a?b b?a"),
    "STRING actions": (
        tsv(
            "item_id_a|item_id_b|mode|action|is_directional|a_is_acting|score",
            "a|b|inhibition|inhibition|t|t|900",
            "b|a|inhibition|inhibition|t|f|900",
            "a|c|binding||f|f|900",
        ),
        "a-b",
    ),
    "BioGRID": (BIOGRID, "Y3?b a?b b?Y3 b?a"),
    "BioGRID zipped": (zipped({"all.tab3.txt": BIOGRID}), "Y3?b a?b b?Y3 b?a"),
    "SIGNOR": (
        tsv(
            "ENTITYA|TYPEA|IDA|ENTITYB|TYPEB|IDB|EFFECT|MECHANISM|DIRECT|SENTENCE|SCORE",
            'a|protein|P1|b|protein|P2|down-regulates quantity by destabilization|binding|NO|"|0.3',
            "b|protein|P2|c|complex|C1|form complex|chemical activation|YES|and so|0.9",
        ),
        "a-b b?c",
    ),
    "SIGNOR without a header": (
        tsv("a|protein|P1|UNIPROT|b|protein|P2|UNIPROT|up-regulates activity|binding"),
        "a+b",
    ),
    "RegulonDB of old": (
        tsv("# Columns:", "AbcA|abcB|+|[X, Y]|Weak|", "AbcB|abcC|repressor|[]|Strong|"),
        "AbcA+abcB abcB-abcC",
    ),
    "RegulonDB with ids": (tsv("ECK1|AbcA|ECK2|abcA|-|[X]|Weak"), "abcA-abcA"),
    "RegulonDB with a complex": (
        tsv(
            "1)regulatorId|2)regulatorName|3)RegulatorGeneName|4)regulatedId|"
            "5)regulatedName|6)function",
            "R1|AbcAB|abcA, abcB|G1|xyz|+",
        ),
        "abcA+xyz abcB+xyz",
    ),
    "Pathway Commons": (
        tsv(
            "PARTICIPANT_A|INTERACTION_TYPE|PARTICIPANT_B|INTERACTION_DATA_SOURCE",
            "a|controls-state-change-of|b|one",
            "b|neighbor-of|c|two",
            "",
            "PARTICIPANT|PARTICIPANT_TYPE|PARTICIPANT_NAME",
            "a|ProteinReference|A_HUMAN",
        ),
        "a?b",
    ),
    "GENIE3": ('"regulatoryGene" "targetGene" "weight"\n"7" "a" "b" 0.2\n', "a?b"),
    "GRNBoost2": (",TF,target,importance\n0,a,b,12.5\n", "a?b"),
    "SCENIC": ("TF,target,importance,regulation,rho\na,b,3,1,0.5\nb,c,2,0,-0.01\n", "a+b b?c"),
    "regulons": (tsv("a(+)|tf=a|score=2|b|c", "b_(-)||c"), "a+b a+c b-c"),
}


@pytest.mark.parametrize("source", DOWNLOADS)
def test_downloads_need_no_flag(source):
    content, expected = DOWNLOADS[source]
    assert drawn(read(content, "download.txt")) == expected


WEIGHTED = "TF,target,weight\na,b,0.9\nb,c,-0.7\nc,a,0.2\na,b,0.8\nc,d,0.2\n"


def test_keeping_arcs_by_weight(cli):
    assert drawn(read(WEIGHTED, min_weight=0.7)) == drawn(read(WEIGHTED, top_arcs=2)) == "a+b b-c"
    assert read(WEIGHTED, top_arcs=1).graph.n == 4
    assert "as heavy as the last one kept, dropped: 1" in warned(read(WEIGHTED, top_arcs=3))
    assert drawn(read(WEIGHTED, top_arcs=2, undirected="all")) == "a+b b+a"
    assert drawn(read("a,b,0.1\nb,c,0.5\n", top_arcs=1)) == "b?c"
    assert drawn(read(",a,b\na,0,2\nb,1,0\n", orientation="rows", min_weight=2)) == "a?b"
    assert drawn(read("TF,target,importance,regulation\na,b,1,1\nb,c,2,-1\n", top_arcs=1)) == "b-c"
    done = cli("inspect", write("net.csv", WEIGHTED), "--min-weight", 0.5, "--top-arcs", 1)
    assert re.search(r"arcs +1\b", done.stdout)


def test_the_weight_is_the_one_that_the_user_or_the_heading_names():
    string = "protein1 protein2 experimental combined_score\na b 100 900\nb c 500 600\n"
    assert drawn(read(string, min_weight=700)) == "a?b b?a"
    assert drawn(read(string, min_weight=200, columns="1,2,experimental")) == "b?c c?b"
    assert drawn(read("TF,target,importance,rho\na,b,9,0.1\nb,c,1,-0.9\n", top_arcs=1)) == "a+b"
    assert drawn(read("from,to,weight\na,b,-1\nb,c,0\n", columns="1,2,3")) == "a-b"


def test_a_suite_keeps_arcs_by_weight():
    write("net.csv", WEIGHTED)
    scenario = '[[scenarios]]\nname = "a"\ngenerator = "file"\nparams = { path = "net.csv", %s }'
    with pytest.raises(kobench.InputError, match=r"greatest weight is 0\.9"):
        kobench.run(write("suite.toml", scenario % "min_weight = 1, top_arcs = 2"))


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        ("a,b\n", {"top_arcs": 1}, "found no weights"),
        (WEIGHTED, {"top_arcs": 0}, "top_arcs = 0"),
        (WEIGHTED, {"min_weight": float("nan")}, "min_weight = nan"),
        ("a, !b\nb, a & b\n", {"undirected": "all"}, "read as bnet.*undirected"),
    ],
)
def test_a_choice_of_arcs_that_cannot_be_made(content, options, cause):
    with pytest.raises(kobench.InputError, match=cause):
        read(content, **options)


def test_an_inferred_network_is_kept_whole_with_a_warning():
    text = "".join(f"g{u},g{v},0.{u}{v}\n" for u in range(3) for v in range(6) if u != v)
    assert len(read(text).signs) == 15
    assert "nearly complete" in warned(read(text))
    assert not read(text, top_arcs=15).warnings


def test_undirected_edges():
    assert "found no undirected edge" in warned(read("a,b\n", undirected="both"))
    network = read("node1,node2\na,b\nb,a\nc,c\n", undirected="all")
    assert (drawn(network), network.warnings) == ("a?b b?a c?c", ())


def test_sif_written_by_hand():
    assert drawn(read("a pd b\t\nb pd c 12345678\t\n", "net.sif")) == "a?b b?c"
    assert drawn(read("1,2-DAG pd a\n1,3-DAG pd b\n", "net.sif")) == "1,2-DAG?a 1,3-DAG?b"
    assert drawn(read("a\t1\tb\nb -1 c\nc 1\td\n", "net.sif")) == "a+b b-c c+d"
    assert drawn(read("a,1,b\nb,-1,c\n", "net.sif")) == "a+b b-c"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("TF,target\na,b and not c\nb,c or a\n", "line 2: .*logical rule"),
        ("A,B,C\n0,0,0\n0,1,1\n1,0,1\n1,1,1\n", "only numbers|truth table"),
        ("00 1\n01 0\n10 0\n11 1\n", "truth table"),
        ("a,http://example.org/a\nb,http://example.org/b\n", "line 1: .*link"),
        ("a\tIt binds the promoter in the liver\nb\tIt is a kinase.\n", "line 1: .*sentence"),
        (
            "These notes are short\nbut they go on for more than a line\nor so here\n",
            "running text",
        ),
        ("gene,s1,s2\na,0.5,1.5\nb,2.5,0.1\nc,1.1,0.3\n", "only column 1 holds names"),
        ("path = here\nsize = large\n", "looks like|could each be"),
        pytest.param("a," * 1001, "line 1: past the limit of 1,000 columns", id="wide"),
        ("0.5 1.5\n2.5 0.1\n1.1 0.3\n", "weight"),
        ('<?xml version="1.0"?><graph xmlns="http://www.cs.rpi.edu/XGMML"/>', "XGMML.*export"),
        ('[{"numberVerification": [{"longNumber": 1}]}, {"nodes": []}]', "CX version 1.*export"),
        ('{"Model": {"Variables": [], "Relationships": []}}', "BMA.*export"),
        ("digraph G {\n  graph [rankdir=LR];\n  a -> b;\n}\n", "DOT"),
        (zipped({"a.csv": "a,b\n", "b.csv": "a,b\n"}), "several files"),
    ],
)
def test_what_is_no_table_of_arcs(content, cause):
    with pytest.raises(kobench.InputError, match=f"notes.txt.*({cause})"):
        read(content, "notes.txt")


def test_pathways_are_no_regulons():
    with pytest.raises(kobench.InputError, match=r"line 1: .*not named after a regulator"):
        read(tsv("HALLMARK_APOPTOSIS|about|a|b"), "sets.gmt")
