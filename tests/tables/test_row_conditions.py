"""`where` chooses the rows that are read, and `also` what a positive row must meet besides."""

import shlex

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import kobench
from support.product import write
from support.tables import GENES, advice, as_json, ring, table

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
        (f'{FDR}, where = ["line=A549", "qc="]', ("KRA1 MOB2 VEX4", "DUN5")),
        (f'{FDR}, where = ["line=A549", "score!=NA"]', ("KRA1 MOB2", "TIL3")),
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


@pytest.mark.parametrize(
    ("flags", "keys", "warning"),
    [
        (",,fail,", FDR, 'where = "qc!=fail"'),
        ("ok,,ok,", FDR, 'where = "qc=ok"'),
        ("pass,,fail,fail", FDR, 'where = "qc!=fail"'),
        ("pass,pass,fail,low", f'{FDR}, where = "qc!=fail"', 'where = "qc!=low"'),
        (",,fail,low", f'{FDR}, where = "qc!=fail"', 'where = "qc!=low"'),
        ("pass,,fail,pass", f'{FDR}, where = "qc!=fail"', None),
        ("pass,pass,pass,pass", FDR, None),
        (",,fail,", f'{FDR}, also = "qc!=fail"', "count as negative; to leave them out"),
        (",,,", f'{FDR}, where = "lfc<-1"', "left out as untested; to count them as negative"),
        (",,,", 'value = "fdr", at_most = 5', "5% is written as 0.05"),
    ],
)
def test_slips_get_a_warning(caplog, flags, keys, warning):
    rows = zip(GENES, ["-2,0.01", "-3,0.9", "-2,0.01", "-1,0.5"], flags.split(","), strict=False)
    table("gene,lfc,fdr,qc\n" + "".join(",".join(row) + "\n" for row in rows), keys)
    warnings = [each.message for each in caplog.records if each.levelname == "WARNING"]
    assert [warning in each for each in warnings] == [True] if warning else not warnings


@pytest.mark.parametrize(("heading", "left_out"), [("valid", "no"), ("excluded", "yes")])
def test_the_heading_says_which_flag_is_the_failure(caplog, heading, left_out):
    table(f"gene,fdr,{heading}\nKRA1,0.01,no\nMOB2,0.5,no\nTIL3,0.9,yes\n", FDR)
    assert f'where = "{heading}!={left_out}"' in caplog.text


def test_a_quality_flag_is_not_offered_as_the_call():
    with pytest.raises(kobench.InputError) as caught:
        table("gene,qc,fdr\nKRA1,pass,0.01\nMOB2,fail,0.01\nTIL3,pass,0.9\n")
    assert 'value = "fdr"' in next(iter(advice(caught.value).values()))
    assert 'value = "qc"' not in str(caught.value)


def test_the_advice_of_warnings_can_be_pasted(cli):
    command = ["rank", "net.tsv", "--lethal", write("s.csv", SCREEN), "--predictor=out-degree"]
    command += ["--value=fdr", "--at-most=0.05"]
    flags = [each[each.index(" --") :] for each in as_json(cli, *command)["warnings"]]
    assert flags == [" --where line=A549", ' --also "score<0"', " --where 'qc!=fail'"]
    found = as_json(cli, *command, *shlex.split(" ".join(flags)))
    assert (found["known"]["lethal"], found["known"]["viable"], found["warnings"]) == (1, 2, [])
    summary = found["files"][1]["summary"]
    assert "with 'line' = 'A549' and 'qc' != 'fail', and not 3 other rows" in summary


def test_in_python(caplog):
    asked = {"lethal": write("s.csv", SCREEN), "predictors": ["out-degree"]}
    asked |= {"value": "fdr", "at_most": 0.05}
    kobench.rank("net.tsv", **asked)
    assert "`where='line=A549'`" in caplog.text
    assert "`also='score<0'`" in caplog.text
    assert "`where='qc!=fail'`" in caplog.text
    with pytest.raises(kobench.InputError, match="expected text such as 'line=A549'"):
        kobench.rank("net.tsv", where=pd.Series([True, False]), **asked)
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
    by_paper = edges.assign(paper=["x", "y"], page=["i", "ii"]).set_index(["paper", "page"])
    for options in ({}, {"columns": "1,2"}):
        assert kobench.read(by_paper, **options).graph.names == ("a", "b", "c")
