"""`where` chooses the rows that are read, and `also` what a positive row must meet besides."""

import shlex

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import kobench
from support.product import write
from support.tables import GENES, as_json, ring, table

SCREEN = """gene,line,score,fdr,qc
KRA1,A549,-2,0.01,
MOB2,A549,1.5,0.01,
TIL3,A549,-1,0.4,fail
VEX4,A549,,0.02,
DUN5,A549,,0.9,
KRA1,HeLa,0.1,0.7,
MOB2,HeLa,-3,<0.001,
"""
FDR = 'value = "fdr", at_most = 0.05'


@pytest.fixture(autouse=True)
def _network(own_folders):
    ring()


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        (f'{FDR}, where = "line=a549"', ("KRA1 MOB2 VEX4", "DUN5 TIL3")),
        (f'{FDR}, where = "line = A549", also = "score < 0"', ("KRA1", "DUN5 MOB2 TIL3")),
        (f'{FDR}, where = ["line!=HeLa", "qc!=fail"], also = "3≥1.5"', ("MOB2", "DUN5 KRA1")),
        ('value = "score", at_most = -1, also = "fdr<0.05", where = "2==HeLa"', ("MOB2", "KRA1")),
        (f'{FDR}, where = "score>0"', ("MOB2", "KRA1")),
        ('where = "line=HeLa", every_row = true', ("KRA1 MOB2", None)),
    ],
)
def test_the_rows_that_count(keys, expected):
    assert table(SCREEN, keys) == expected


@given(
    st.lists(
        st.tuples(st.sampled_from("xy"), st.sampled_from([-1, 0, 1, ""]), st.sampled_from([0, 1])),
        min_size=len(GENES) - 1,
        max_size=len(GENES) - 1,
    ),
    st.sampled_from(["<", "<=", ">", ">="]),
)
def test_conditions_equal_a_table_that_was_filtered_and_called_first(rows, comparison):
    rows = dict(zip(GENES, [("x", 0, 0), *rows], strict=True))
    passing = {"<": [-1], "<=": [-1, 0], ">": [1], ">=": [0, 1]}[comparison]
    kept = {gene: (score, hit) for gene, (line, score, hit) in rows.items() if line == "x"}
    positives = [gene for gene, (score, hit) in kept.items() if hit and score in passing]
    untested = [gene for gene, (score, hit) in kept.items() if hit and score == ""]
    text = "".join(f"{gene},{line},{score},{hit}\n" for gene, (line, score, hit) in rows.items())
    keys = f'value = "hit", at_least = 1, where = "line=x", also = "score{comparison}0"'
    assert table("gene,line,score,hit\n" + text, keys) == (
        " ".join(sorted(positives)),
        " ".join(sorted(kept.keys() - {*positives, *untested})),
    )


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        (f'{FDR}, where = "line=K562"', "no cell in 'line' is 'K562'; it holds A549, HeLa"),
        (f'{FDR}, where = "score>9"', "no row that names a node has 'score' > 9"),
        (f'{FDR}, where = "lin=A549"', "did you mean 'line'"),
        (f'{FDR}, also = "score"', "expected a condition"),
        (f'{FDR}, also = "score<low"', "< needs a number"),
        (f'{FDR}, also = "score<0 and fdr<1"', "give each on its own"),
        (f'{FDR}, also = "line<0"', "line 2: 'A549', in the column 'line', is not a number"),
        ('also = "score<0"', "also adds to a cut-off"),
    ],
)
def test_refusals(keys, cause):
    with pytest.raises(kobench.InputError, match=cause):
        table(SCREEN, keys)


def test_the_advice_of_warnings_can_be_pasted(cli):
    command = ["rank", "net.tsv", "--lethal", write("s.csv", SCREEN), "--predictor=out-degree"]
    command += ["--value=fdr", "--at-most=0.05"]
    advice = [each[each.index(" --") :] for each in as_json(cli, *command)["warnings"]]
    assert advice == [" --where line=A549", ' --also "score<0"']
    found = as_json(cli, *command, *shlex.split(" ".join(advice)))
    assert (found["known"]["lethal"], found["known"]["viable"], found["warnings"]) == (1, 3, [])
    summary = found["files"][1]["summary"]
    assert "only the rows with 'line' = 'A549', and not 2 other rows" in summary


def test_in_python(caplog):
    asked = {"lethal": write("s.csv", SCREEN), "predictors": ["out-degree"]}
    asked |= {"value": "fdr", "at_most": 0.05}
    kobench.rank("net.tsv", **asked)
    assert "`where='line=A549'`" in caplog.text
    assert "`also='score<0'`" in caplog.text
    found = kobench.rank("net.tsv", where="line=A549", also=["score<0"], **asked)
    assert found.known["lethal"] == 1


def test_genes_in_the_index_of_a_frame():
    pairs = pd.DataFrame({"a": GENES[:3], "b": GENES[3:6], "score": [-4, 0, 1], "hit": [1, 0, 0]})
    indexed = pairs.set_index(["a", "b"])
    for screen, test in (
        (indexed, {"value": "score", "at_most": -3}),
        (indexed["score"], {"at_most": -3}),
        (indexed["hit"], {"value": "hit", "equals": 1}),
    ):
        found = kobench.rank("net.tsv", synthetic_lethal=screen, predictors=["joint-share"], **test)
        assert (found.known["synthetic_lethal"], found.known["not_synthetic_lethal"]) == (1, 2)
    edges = pd.DataFrame({"source": ["a", "b"], "target": ["b", "c"], "sign": ["+", "-"]})
    for index in (["source", "target"], "source"):
        network = kobench.read(edges.set_index(index))
        assert (network.graph.names, network.signs.tolist()) == (("a", "b", "c"), [1, -1])
