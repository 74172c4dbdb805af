import codecs
import datetime
import gzip
from pathlib import Path

import networkx as nx
import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import kobench
from support import naive
from support.product import registry, write
from support.reading import arcs, read

ARCS = {("NA", "Bé", 1), ("Bé", "SRC", -1), ("SRC", "NA", 1), ("SRC", "SRC", -1)}
ROWS = "NA,Bé,1\nBé,SRC,-1\nSRC,NA,1\nSRC,SRC,-1\n"
CLEAN = "source,target,sign\n" + ROWS


def respelled(plus, minus):
    return CLEAN.replace(",-1", f",{minus}").replace(",1", f",{plus}")


SAVED = {
    "clean": CLEAN,
    "no header": ROWS,
    "mark": codecs.BOM_UTF8 + CLEAN.encode(),
    **{
        name: CLEAN.encode(name)
        for name in ("utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
    },
    "decomposed": CLEAN.replace("é", "e\u0301"),
    "gzip": gzip.compress(CLEAN.encode()),
    **{f"separator {s!r}": CLEAN.replace(",", s) for s in ("\t", ";", "|", " ", "   ", " , ")},
    "declared separator": "sep=;\n" + CLEAN.replace(",", ";"),
    **{f"line end {e!r}": CLEAN.replace("\n", e) for e in ("\r\n", "\r", ",\n", "\n\n", "\n,,\n")},
    "quoted": "\n".join('"' + line.replace(",", '","') + '"' for line in CLEAN.split()),
    "comments": "# made by, me\n" + CLEAN + "# the end\n",
    "header in a comment": "# target,source,sign\nBé,NA,1\nSRC,Bé,-1\nNA,SRC,1\nSRC,SRC,-1\n",
    "title": "Table S1, revised\nsecond line\n\n" + CLEAN,
    "title and no header": "My network\n" + ROWS,
    "ruler and footer": CLEAN.replace("sign\n", "sign\n====,====,====\n") + "4 rows\n",
    "repeated header": CLEAN + "source,target,sign\n",
    "margin": "".join(f",{line}\n" for line in CLEAN.split()),
    "other order": "Effect,Target Gene,PMID,TF\n+,Bé,7,NA\n-,SRC,8,Bé\n+,NA,9,SRC\n-,SRC,1,SRC\n",
    "sign first": "1,NA,Bé\n-1,Bé,SRC\n1,SRC,NA\n-1,SRC,SRC\n",
    "row names": "from to sign\n1 NA Bé 1\n2 Bé SRC -1\n3 SRC NA 1\n4 SRC SRC -1\n",
    "words": respelled("Activation", "inhibits"),
    "arrows": respelled("->", "-|"),
    "weights": respelled("0.5", "−2e-1"),
    "accountants": respelled("1", "(1)"),
    "trailing minus": ROWS.replace("-1", "1-"),
    "total": CLEAN + "Total,,0\n",
    "decimal commas": CLEAN.replace(",", ";").replace("1", "0,5"),
    "sif": "NA -> Bé\nBé -| SRC\nSRC -> NA\nSRC -| SRC\n",
}


@pytest.mark.parametrize("name", ["net.csv", "net.txt"])
@pytest.mark.parametrize("way", SAVED)
def test_an_edge_table_however_it_was_saved(way, name):
    assert arcs(read(SAVED[way], name)) == ARCS


@given(
    st.sets(
        st.tuples(
            st.sampled_from(["a1", "NA", "nan", "x y", 'q"', "u,v"]),
            st.sampled_from(["b", "NULL", "x y"]),
        ),
        min_size=1,
    ),
    st.sampled_from(",;\t"),
)
def test_what_a_csv_writer_writes_comes_back(tmp_path_factory, pairs, separator):
    import csv

    path = tmp_path_factory.mktemp("csv") / "net.csv"
    with path.open("w", newline="") as file:
        csv.writer(file, delimiter=separator).writerows([("source", "target"), *pairs])
    assert arcs(kobench.read(path, plugins=registry())) == {(*pair, 0) for pair in pairs}


def test_a_workbook():
    book = openpyxl.Workbook()
    book.active.append(["Supplementary data"])
    sheet = book.create_sheet("arcs")
    for row in [("TF", "Target", "Sign"), *ARCS, (datetime.date(2020, 9, 7), 17.0, 1)]:
        sheet.append(row)
    book.save("net.xlsx")
    network = kobench.read("net.xlsx")
    assert arcs(network) == ARCS | {("7-Sep", "17", 1)}
    assert any("dates: 7-Sep" in warning for warning in network.warnings)
    book.copy_worksheet(sheet)
    book.save("net.xlsx")
    with pytest.raises(kobench.InputError, match=r"(?s)several sheets.*sheet='arcs'"):
        kobench.read("net.xlsx")
    assert kobench.read("net.xlsx", sheet="arcs").graph.n == 5


def test_what_was_merged_or_dropped_is_said():
    network = read("source,target,weight\na,b,1\na,b,-1\nb,c,1\nb,c,2\nc,A,0\nc,a,maybe\nc,c,-1\n")
    assert arcs(network) == {("a", "b", 0), ("b", "c", 1), ("c", "a", 0), ("c", "c", -1)}
    said = "\n".join(network.warnings)
    for part in ("weight 0, dropped: 1", "merged: 2", "conflicting", "a → b", "'maybe'", "A / a"):
        assert part in said


def test_ones_are_signs_only_when_said_to_be():
    assert not read("a,b,1\nb,c,1\nc,a,0\n").has_dynamics
    assert read("a,b,1\nb,c,1\n", columns="1,2,3").signs.tolist() == [1, 1]
    assert read("from,to,sign\na,b,1\nb,c,1\n").signs.tolist() == [1, 1]


def test_headings_that_are_also_genes_or_signs():
    assert arcs(read("target,TF\nTF,a\n")) == {("a", "TF", 0)}
    assert arcs(read("dst,src\nb,a\n")) == {("a", "b", 0)}
    assert arcs(read("a,b\nSRC,TG\n")) == {("a", "b", 0), ("SRC", "TG", 0)}
    assert arcs(read("source,target,inhibition note\na,b,x\n")) == {("a", "b", 0)}


def test_signs_as_flags_or_codes():
    both = "source,target,is_stimulation,is_inhibition\na,b,1,0\nb,c,False,True\nc,a,0,0\n"
    assert arcs(read(both)) == {("a", "b", 1), ("b", "c", -1), ("c", "a", 0)}
    assert arcs(read("from,to,inhibitory\na,b,no\nb,c,yes\n")) == {("a", "b", 1), ("b", "c", -1)}
    coded = read("Source Target Type\na b 1\nb c 2\n")
    assert not coded.has_dynamics
    assert "(1, 2)" in coded.warnings[0]


def test_other_headers_and_lists_in_a_cell():
    assert arcs(read(",0,1,2\n0,a,b,1\n1,b,c,-1\n")) == {("a", "b", 1), ("b", "c", -1)}
    assert arcs(read('TF,targets\na,"b, c"\n')) == {("a", "b", 0), ("a", "c", 0)}
    network = read('TF,target\na,"b, c"\n')
    assert arcs(network) == {("a", "b, c", 0)}
    assert "look like lists" in network.warnings[0]


def test_columns_and_header_settle_a_table():
    assert arcs(read("x,high,y\ny,low,z\n", columns="3,1")) == {("y", "x", 0), ("z", "y", 0)}
    assert arcs(read("boss,worker\na,b\n", columns="worker,boss")) == {("b", "a", 0)}
    assert arcs(read("boss,worker\na,b\n", header=True)) == {("a", "b", 0)}
    assert arcs(read("<b>a</b>,b\n")) == {("<b>a</b>", "b", 0)}
    assert arcs(read("1 2\n2 3\n3 1\n")) == {("1", "2", 0), ("2", "3", 0), ("3", "1", 0)}


@pytest.mark.parametrize("top", [",a,b,c\n", "a,b,c\n", "gene,a,b,c\n"])
def test_a_matrix_either_way_round(top):
    text = top + "a,0,1,0\nb,0,0,-1\nc,0,0,0\n"
    assert arcs(read(text, orientation="rows")) == {("a", "b", 1), ("b", "c", -1)}
    assert arcs(read(text, orientation="columns")) == {("b", "a", 1), ("c", "b", -1)}


def test_sif_with_several_targets_gates_and_undirected_edges():
    network = read("a pd b c\nlonely\nb pp c\n", "net.sif")
    assert (arcs(network), network.graph.n) == ({("a", "b", 0), ("a", "c", 0)}, 4)
    assert arcs(read("b pp c\n", "net.sif", undirected="both")) == {("b", "c", 0), ("c", "b", 0)}
    assert arcs(read("a 1 and1\nb -1 and1\nand1 1 c\n", "net.sif")) == {
        ("a", "c", 1),
        ("b", "c", -1),
    }


@pytest.mark.parametrize("save", [nx.write_graphml, nx.write_gml])
def test_graph_files_whatever_their_ending(save):
    graph = nx.DiGraph((u, v, {"sign": sign}) for u, v, sign in ARCS)
    save(graph, "net.dat")
    assert arcs(kobench.read("net.dat")) == arcs(kobench.read(graph)) == ARCS


def sbml(math, species='qual:maxLevel="1"', default=0):
    return f"""<sbml xmlns:qual="q"><model>
<qual:qualitativeSpecies qual:id="s1" qual:name="a" {species}/>
<qual:qualitativeSpecies qual:id="b"/><qual:qualitativeSpecies qual:id="c"/>
<qual:transition><qual:output qual:qualitativeSpecies="c"/>
<qual:defaultTerm qual:resultLevel="{default}"/>
<qual:functionTerm qual:resultLevel="{1 - default}"><math>{math}</math></qual:functionTerm>
</qual:transition></model></sbml>"""


A_ON = "<apply><geq/><ci> s1 </ci><cn>1</cn></apply>"
B_OFF = "<apply><eq/><ci>b</ci><cn>0</cn></apply>"
MODELS = [
    ("targets, factors\nc, a &! b  # comment\n", lambda a, b: a and not b),
    ("\ufefftargets,factors,\n\nc, (TRUE & a) | (0 & b)\n", lambda a, b: a),
    ("c, not a or b and a\n", lambda a, b: not a or (b and a), "net.bnet"),
    ("a -> c\nb -? c\n$c: a => b => a ^ b\n", lambda a, b: not (a and b)),
    ("$c: !a <=> b\n", lambda a, b: a != b),
    (sbml(f"<apply><and/>{A_ON}{B_OFF}<true/></apply>"), lambda a, b: a and not b),
    (sbml(f"<apply><xor/>{A_ON}{B_OFF}</apply>", default=1), lambda a, b: a != b),
    (sbml("<apply><lt/><ci>s1</ci><ci>b</ci></apply>"), lambda a, b: a < b),
    ("targets,factors\nc, " + "(" * 50_000 + "a" + " | b)" * 50_000, lambda a, b: a or b),
]


@pytest.mark.parametrize("model", MODELS, ids=range(len(MODELS)))
def test_logical_rules(model):
    text, rule, *name = model
    network = read(text, *name or ["net.txt"])
    assert network.graph.names == ("a", "b", "c")
    for a, b in [(0, 0), (0, 1), (1, 0), (1, 1)]:
        assert network.step([a, b, 0]).tolist() == [a, b, bool(rule(a, b))]


BOMB = '<!DOCTYPE x [<!ENTITY a "aaaa">]>\n<graphml>&a;</graphml>'
FETCH = '<!DOCTYPE x [<!ENTITY a SYSTEM "other.txt">]>\n<sbml>&a;</sbml>'
REFUSED = [
    ("", "net.csv", "it is empty"),
    (bytes(range(256)), "net.csv", "binary"),
    (("é,é\n" * 3).encode() + b"a,\xff\n", "net.csv", "line 4: not valid utf-8"),
    (",b,1\n,c,-1\n", "net.csv", "an arc needs two names"),
    (gzip.compress(CLEAN.encode())[:-9], "net.csv.gz", "gzip file is damaged"),
    (b"PK\x03\x04rubbish", "net.xlsx", "workbook is damaged"),
    ("source,target\na,b\n,c\nc,d\n", "net.csv", "line 3: the regulator is missing"),
    ('source,target\na,b\n"c,d\ne,f\n', "net.csv", "line 3: a quote opens here"),
    ("x,high,y\ny,low,z\n", "net.csv", "could each be.*columns="),
    (",a,b\na,0,1\nb,0,0\n", "net.csv", "orientation="),
    ("a pp b\n", "net.sif", "undirected=.both."),
    ("a -> b\nc ->\n", "net.sif", "line 2"),
    ("targets,factors\na, b &\n", "net.bnet", "line 2: the rule ends"),
    ("targets,factors\na, (b\n", "net.bnet", "line 2: a '.' is never closed"),
    ("targets,factors\na, b\na, c\n", "net.bnet", "line 3: a second rule"),
    ("targets,factors\na, __import__('os')\n", "net.bnet", "line 2: column 14: .*function"),
    ("targets,factors,probabilities\na, b, 0.5\n", "net.bnet", "probabilistic"),
    ("targets,factors\na, " + "(" * 200_000, "net.bnet", "limit of 100,000"),
    (sbml("<apply/>"), "net.xml", "line 6: an empty MathML"),
    (sbml("<ci>ghost</ci>"), "net.xml", "line 6: .*'ghost'"),
    (sbml(A_ON)[:-20], "net.xml", "line 7: not well-formed"),
    (BOMB, "net.xml", "line 1: .*entities are never expanded"),
    (FETCH, "net.xml", "line 1: .*entities are never expanded"),
    ("<graphml>" + "<a>" * 200_000, "net.graphml", "nested 100,000 deep"),
    ("graph [ " + "a [ " * 5000, "net.gml", "nest hundreds deep"),
    ("graph [ node [ id 1 ] edge [ source 1 target 2 ] ]", "net.gml", "not valid GML"),
    ('{"nodes": []}', "net.json", "not a network in any known format"),
]


@pytest.mark.parametrize(("content", "name", "cause"), REFUSED, ids=[case[2] for case in REFUSED])
def test_refusals_name_file_place_and_cause(content, name, cause):
    with pytest.raises(kobench.InputError, match=f"(?s){name}.*{cause}"):
        read(content, name)


def test_a_file_past_the_size_limit_is_refused_unread():
    with Path("huge.csv").open("wb") as file:
        file.truncate(2**30)
    with pytest.raises(kobench.InputError, match="larger than the limit of 256 MiB"):
        kobench.read("huge.csv")


def test_arrays_and_networkx_graphs():
    model = naive.threshold_model(np.random.default_rng(0), 6, 0.5)
    assert arcs(kobench.read(model.signs)) == arcs(model.network())
    assert not kobench.read(np.abs(model.signs)).has_dynamics
    assert arcs(kobench.read(nx.path_graph(2))) == {("0", "1", 0), ("1", "0", 0)}
    with pytest.raises(kobench.InputError, match=r"square matrix.*\(2, 3\)"):
        kobench.read(np.ones((2, 3)))


def test_a_users_reader_takes_part():
    write("net.json", '{"a": ["b"]}')
    plugin = write(
        "json_reader.py",
        """
        import json, kobench

        def read(source, sign: int = 0):
            targets = json.loads(source.text)
            return kobench.Network.from_arcs((u, v, sign) for u in targets for v in targets[u])

        @kobench.hookimpl
        def kobench_readers():
            return [kobench.Reader("json", read, lambda source: source.suffix == ".json")]
    """,
    )
    assert arcs(kobench.read("net.json", plugins=[plugin], sign="-1")) == {("a", "b", -1)}
