"""Columns and cells that change what a row of a network means."""

import json

import networkx as nx
import numpy as np
import pytest

import kobench
from support.product import registry
from support.reading import drawn, read, warned


def tsv(*rows):
    return "".join("\t".join(row.split()) + "\n" for row in rows)


@pytest.mark.parametrize(
    ("arrow", "expected"),
    [
        ("->", "A+B"),
        ("-|", "A-B"),
        ("<-", "B+A"),
        ("|-", "B-A"),
        ("<->", "A+B B+A"),
        ("|-|", "A-B B-A"),
        ("<-|", "A-B B+A"),
        ("|->", "A+B B-A"),
        ("-", "A?B B?A"),
    ],
)
def test_arrows(arrow, expected):
    expected += " D+C"
    reactome = tsv("Gene1 Gene2 Annotation Direction Score", f"A B complex {arrow} 1", "C D x <- 1")
    assert drawn(read(reactome, undirected="both")) == expected
    assert drawn(read(f"from,to,x\nA,B,{arrow}\nC,D,<-\n", undirected="both")) == expected
    assert drawn(read(f"A {arrow} B\nC <- D\n", "net.sif", undirected="both")) == expected


@pytest.mark.parametrize(
    ("text", "expected", "warning"),
    [
        ("from,to,effect\nA,B,inhibited by\nB,C,activates\n", "B-A B+C", "second name"),
        ("from,to,sign,dir\nA,B,-1,<-\nB,C,-1,->\n", "B-A B-C", "second name"),
        ("from,to,direction\nA,B,reverse\nB,C,forward\n", "B?A B?C", "second name"),
        ("from,to,strand\nA,B,reverse\nB,C,forward\n", "A?B B?C", ""),
        ("A\tB\t0.5\tU\nB\tC\t0.7\tD\n", "B?C", "undirected edges, dropped: 1"),
        ("A\tB\tU\nB\tC\tD\n", "B?C", "undirected edges, dropped: 1"),
        ("from,to,direction\nA,B,U\nB,C,D\n", "B?C", "undirected edges, dropped: 1"),
        ("from,to,regulation\nA,B,U\nB,C,D\n", "A?B B?C", "not taken as signs"),
        ("from,to,FDR\nA,B,0.9\nB,C,0.01\n", "A?B B?C", "FDR above 0.1, kept as arcs: 1"),
        ("source,from,to\ndb,A,B\n", "A?B", ""),
        ("ligand,receptor,source\nA,B,db\n", "A?B", ""),
        ("source,miRNA,target\ndb,A,B\ndb,C,D\n", "A?B C?D", ""),
        ("Substrate,Kinase\nB1,A1\n", "A1?B1", ""),
        ("Enzyme,Product\nA1,B1\nB1,C1\n", "A1?B1 B1?C1", "does not say which"),
        ("V1,V2\nA,B\n", "A?B", "does not say which"),
        ("Ligand,Receptor\nReceptor,Kinase\n", "Ligand?Receptor Receptor?Kinase", ""),
        ("Gene1,Kinase2\nGene3,Kinase4\n", "Gene1?Kinase2 Gene3?Kinase4", ""),
        ("from,to\nA,B\n#N/A,B\nC,#N/A\n-,A\n", "A?B", "for a name, dropped: 3"),
        ("from,to\nA,NA\n", "A?NA", "took NA for a gene"),
        ("TF\ttargets\nA\tB;C\nB\t['C', 'D']\nC\tA1 D\n", "A?B A?C B?C B?D C?A1 C?D", "split: 3"),
        ("TF\ttargets\nA\t1,2-DAG\n", "A?1,2-DAG", ""),
        ("TF,target\nA(+),B\nB_(-),A\nA_extended (35g),C\n", "A+B A?C B-A", "unknown sign"),
        ("TF,target\nNAD(+),B\nB,C\nC,Ca(2+)\n", "B?C C?Ca(2+) NAD(+)?B", ""),
    ],
)
def test_what_a_row_means(text, expected, warning):
    network = read(text)
    assert drawn(network) == expected
    assert warning in warned(network)
    assert warning or not network.warnings


def test_weights_follow_their_rows():
    text = "TF\ttargets\tdir\tweight\nA(+)\tB,C\t->\t9\n-\tB\t->\t8\nB(-)\tD\t->\t1\n"
    assert drawn(read(text.replace("\t->", "").replace("\tdir", ""), top_arcs=2)) == "A+B A+C"
    assert drawn(read("from,to,x,weight\nA,B,<-,9\nB,C,->,1\n", top_arcs=1)) == "B+A"


def test_the_notes_account_for_every_column():
    notes = read("pmid,TF,target,effect,score,note\n7,a,b,up,0.5,x\n").notes
    assert notes[-3:] == (
        "1 row",
        "regulators in column TF, targets in column target, "
        "signs in column effect, weights in column score",
        "not used: pmid, note",
    )


@pytest.mark.parametrize("delimiter", [" ", "\t", ","])
def test_networkxs_default_edge_list(delimiter):
    graph = nx.DiGraph([("a", "b", {"weight": np.float64(-0.5), "by": "x, y"}), ("b", "c")])
    nx.write_edgelist(graph, "net.txt", delimiter=delimiter)
    assert drawn(kobench.read("net.txt", plugins=registry())) == "a-b b?c"


def test_a_dict_is_never_evaluated():
    with pytest.raises(kobench.InputError, match=r"line 2: .* is not a dict of plain values"):
        read("a b {}\nb c {'x': open('made', 'w')}\n")


def test_cytoscapes_edge_table():
    text = 'SUID,interaction,name,weight\n1,pd,"Ca (ion) (pd) b",-2\n2,pp,b (pp) c,1\n'
    assert drawn(read(text)) == "Ca (ion)-b"
    assert drawn(read("shared name\na (inhibits) b\n")) == "a-b"


def test_json_records():
    rows = [{"to": "b", "from": "a", "sign": -1, "refs": [1, 2]}, {"from": 7, "to": "a"}]
    for text in (json.dumps(rows, indent=2), "\n".join(map(json.dumps, rows))):
        assert drawn(read(text, "net.json")) == "7?a a-b"
    assert drawn(read('[{"u": "a", "v": "b"}]', "net.json")) == "a?b"
    with pytest.raises(kobench.InputError, match="line 1: not valid JSON"):
        read('[{"u": "a"', "net.json")


def mitab(first, second, **others):
    cells = ["-"] * 46
    cells[:2], cells[9:11] = (first, second), ["taxid:9606(human)"] * 2
    for place, text in others.items():
        cells[int(place[1:]) - 1] = text
    return "\t".join(cells) + "\n"


def test_psi_mitab():
    text = (
        mitab("uniprotkb:P1", "uniprotkb:P2", c5="psi-mi:a(display_long)|uniprotkb:A(gene name)")
        + mitab("uniprotkb:P1", "uniprotkb:P3", c36="true")
        + mitab("uniprotkb:P2", "-")
        + mitab("entrez gene/locuslink:7", 'chebi:"CHEBI:1"', c15="intact-miscore:0.9",
                c3="biogrid:1|entrez gene/locuslink:C|entrez gene/locuslink:OLD",
                c46='psi-mi:"MI:2240"(down-regulates)')
    )  # fmt: skip
    network = read(text)
    assert drawn(network) == "A?P2 C-CHEBI:1 P2?A"
    assert "deny an interaction, dropped: 1" in warned(network)
    assert drawn(read(text, ids=True, min_weight=0.5)) == "7-CHEBI:1"
