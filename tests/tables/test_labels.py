"""Tables of calls, of scores and of pairs, as a suite reads them."""

import io
import json
from pathlib import Path

import openpyxl
import pytest

import kobench
from kobench._benchmark.planning.experiments import load_experiment
from kobench._formats.labels import LabelFiles
from kobench._tables.names import Matcher
from support.product import write
from support.tables import GENES, labelled, plan, ring, table

CALLS = "gene,call\nKRA1,{0}\nMOB2,{1}\nTIL3,{1}\nVEX4,{0}\nDUN5,{2}\nABSENT9,{0}\n"
SCORES = "gene,effect\nKRA1,-1.5\nMOB2,0.25\nTIL3,-0.1\nVEX4,-2\nDUN5,NA\nABSENT9,-3\n"
PAIRS = "a,b,gi\nKRA1,MOB2,-1.5\nTIL3,MOB2,0.25\nVEX4,NKX2-1,-2\nKRA1,DUN5,NA\nKRA1,ABSENT9,-3\n"
OF_GENES = ("KRA1 VEX4", "MOB2 TIL3")
OF_PAIRS = ("KRA1+MOB2 NKX2-1+VEX4", "MOB2+TIL3")


@pytest.fixture(autouse=True)
def _network(own_folders):
    ring()


@pytest.mark.parametrize(
    ("words", "equals"),
    [
        (("E", "NE", ""), '"E"'),
        (("essential", "Non-essential", "not tested"), '"Essential"'),
        (("TRUE", "FALSE", "NA"), "true"),
        (("True", "False", "None"), '"TRUE"'),
        (("1.0", "0.0", "#N/A"), "1"),
        (("+", "-", "?"), '"+"'),
        (("strong", "none", "-"), '["strong", "weak"]'),
    ],
)
def test_a_word_picks_the_positives_and_a_row_with_no_call_is_untested(words, equals):
    assert table(CALLS.format(*words), f'value = "call", equals = {equals}') == OF_GENES


def test_a_cut_off_in_any_of_several_columns():
    text = "gene,x,y,z\nKRA1,-4,0,0\nMOB2,0,0,-9\nTIL3,NA,1,0\nVEX4,,-3,0\nDUN5,NA,,-9\n"
    assert table(text, 'value = ["x", 3], at_most = -3') == OF_GENES


def test_the_negatives_can_be_chosen_too():
    write("t.csv", CALLS.format("E", "NE", "conditional"))
    keys = 'labels.{} = {{ path = "t.csv", value = 2, equals = "{}" }}'
    assert labelled(keys.format("lethal", "E"), keys.format("viable", "NE")) == OF_GENES


def workbook(text):
    book = openpyxl.Workbook()
    book.active.append(["Table S4. The screen"])
    for line in text.splitlines():
        cells = line.split(",")
        book.active.append([float(c) if c.lstrip("-")[:1].isdecimal() else c for c in cells])
    book.save(saved := io.BytesIO())
    return saved.getvalue()


def records(text):
    keys, *rows = (line.split(",") for line in text.splitlines())
    return json.dumps([dict(zip(keys, row, strict=True)) for row in rows])


def each_line(change):
    return lambda text: "".join(f"{change(*each)}\n" for each in enumerate(text.splitlines()))


SAVED = {
    "as it is": str,
    **{name: lambda t, name=name: t.encode(name) for name in ("utf-8-sig", "utf-16")},
    **{f"separator {s!r}": lambda t, s=s: t.replace(",", s) for s in ("\t", ";", "|", " ", " , ")},
    **{
        f"line end {e!r}": lambda t, e=e: t.replace("\n", e) for e in ("\r\n", "\r", ",,\n", "\n\n")
    },
    "decimal commas": lambda text: text.replace(",", ";").replace(".", ","),
    "typographer's minus": lambda text: text.replace(",-", ",−"),
    "accountant's minus": lambda text: text.replace("-1.5", "(1.5)"),
    "quoted": each_line(lambda _, line: '"' + line.replace(",", '","') + '"'),
    "pandas' index": each_line(lambda row, line: f"{row - 1 if row else ''},{line}"),
    "R's row names": each_line(lambda row, line: f"{row},{line}" if row else line),
    "margin": each_line(lambda _, line: f",{line}"),
    "columns reversed": each_line(lambda _, line: ",".join(line.split(",")[::-1])),
    "title": lambda text: "Table S1, revised\nBy gene\n\n" + text,
    "comments": lambda text: f"# made by, me\n{text}# the end\n",
    "header in a comment": lambda text: "#" + text,
    "header in capitals": each_line(lambda row, line: line if row else line.upper()),
    "header repeated": lambda text: text + text,
    "footer": lambda text: text + "\nSource: our screen\n",
    "lower case": str.lower,
    "workbook": workbook,
    "JSON records": records,
}
KINDS = {
    "calls": (CALLS.format("E", "NE", "NA"), 'value = "call", equals = "E"', "lethal", OF_GENES),
    "scores": (SCORES, 'value = "effect", at_most = -0.5', "lethal", OF_GENES),
    "pairs": (PAIRS, 'value = "gi", at_most = -0.5', "synthetic_lethal", OF_PAIRS),
}


@pytest.mark.parametrize("way", SAVED)
@pytest.mark.parametrize("kind", KINDS)
def test_a_table_however_it_was_saved(kind, way):
    """With its keys it gives the one result, and without them it is refused."""
    text, keys, key, expected = KINDS[kind]
    assert table(SAVED[way](text), keys, key=key) == expected
    with pytest.raises(kobench.InputError, match=r"holds (calls|scores)"):
        table(SAVED[way](text), key=key)


@pytest.mark.parametrize(
    "form", ["{}_{}", "{};{}", "{}|{}", "{}-{}", "{}:{}", "{} + {}", "{}__{}", "('{}', '{}')"]
)
def test_pairs_in_one_cell(form):
    rows = (line.split(",") for line in PAIRS.splitlines()[1:])
    text = "pair\tgi\n" + "".join(f"{form.format(a, b)}\t{gi}\n" for a, b, gi in rows)
    for columns in ("", ', columns = ["pair"]'):
        keys = f'value = "gi", at_most = -0.5{columns}'
        assert table(text, keys, key="synthetic_lethal") == OF_PAIRS


def test_a_plain_list_of_joined_pairs():
    assert table("KRA1_MOB2\nVEX4_NKX2-1\n", key="synthetic_lethal") == (OF_PAIRS[0], None)


def test_copies_of_the_name_columns_are_no_rivals():
    text = "a,a2,b,b2\nKRA1,kra1,MOB2,MOB2\nVEX4,vex4,NKX2-1,x9\nTIL3,til3,x8,x7\n"
    assert table(text, key="synthetic_lethal") == (OF_PAIRS[0], None)


WIDE = "KRA1 (1),MOB2 (2),TIL3 (3),VEX4 (4),DUN5 (5)\n{}A,-1,0,0.1,0,\n{}B,0,0,0,-2,NA\n"


@pytest.mark.parametrize(
    "text",
    [
        "," + WIDE.format("", ""),
        "ModelID," + WIDE.format("", ""),
        WIDE.format("", ""),
        "id,name," + WIDE.format("ACH-1,", "ACH-2,"),
    ],
)
def test_genes_in_columns(text):
    assert table(text, 'value = ["A", "B"], at_most = -0.5') == OF_GENES
    assert table(text, 'value = "B", at_most = -0.5') == ("VEX4", "KRA1 MOB2 TIL3")
    with pytest.raises(kobench.InputError, match="unknown row 'C'"):
        table(text, 'value = "C", at_most = -0.5')
    with pytest.raises(kobench.InputError, match="holds scores"):
        table(text)


def test_a_matrix_with_many_columns_keeps_only_the_one_asked_for():
    head = ",".join(["gene", *(f"s{i}" for i in range(300))])
    rows = (
        ",".join([g, *(str(i % 7 - k) + ".5" for i in range(300))]) for k, g in enumerate(GENES)
    )
    found = table("\n".join([head, *rows]), 'value = "s250", at_least = 4')
    assert found[0] == "KRA1 MOB2"


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (('"1,250"', "3.5", "900"), "KRA1"),
        (('"1,250,000"', "3", '"2,000"'), "KRA1 TIL3"),
        (('"1.250,5"', '"3,5"', "2.000"), "KRA1 TIL3"),
        (("1 250", "3", "1e3"), "KRA1 TIL3"),
    ],
)
def test_separators_of_thousands(cells, expected):
    text = "gene,count\nKRA1,{}\nMOB2,{}\nTIL3,{}\n".format(*cells)
    assert table(text, "value = 2, at_least = 1000")[0] == expected


def test_a_comma_that_may_be_either_is_refused():
    with pytest.raises(kobench.InputError, match="line 2: the comma in '1,250' may mark decimals"):
        table("gene\tcount\nKRA1\t1,250\nMOB2\t3\n", "value = 2, at_least = 1000")


@pytest.mark.parametrize(
    "text",
    [
        "KRA1\nVEX4\n",
        "GENE\tHGNC_ID\tENTREZ_ID\nKRA1\tHGNC:20\t16\nVEX4\tHGNC:69\t6059\n",
        "gene,description\nKRA1,a kinase\nVEX4,a channel\n",
        "gene,chr,start,strand\nKRA1,1,0,+\nVEX4,X,500,-\nABSENT9,1,70,+\n",
        "gene,status\nKRA1,Essential\nVEX4,essential\n",
        ",gene\n0,KRA1\n7,VEX4\n",
        "KRA1,X\nVEX4,1\nABSENT8,2\nABSENT9,3\n",
    ],
)
def test_a_list_with_harmless_columns_needs_no_key(text, caplog):
    assert table(text) == ("KRA1 VEX4", None)
    assert not [each for each in caplog.records if each.levelname == "WARNING"]


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        ("gene,lfc,fdr\nKRA1,-0.3,0.001\nVEX4,-2,0.04\n", ""),
        ("gene,effect\nKRA1,-1.3\nVEX4,-2\n", ""),
        ("gene,druggable\nKRA1,yes\nVEX4,no\n", "columns = [1]"),
    ],
)
def test_a_list_of_hits_that_kept_its_scores_gets_a_warning(text, keys, caplog):
    assert table(text, keys) == ("KRA1 VEX4", None)
    assert "but every row counts" in caplog.text
    caplog.clear()
    assert table(text, "every_row = true") == ("KRA1 VEX4", None)
    assert "every row counts" not in caplog.text


def test_a_list_on_one_line():
    assert table("KRA1,VEX4,ABSENT9,TIL3\n") == ("KRA1 TIL3 VEX4", None)


def test_naming_the_genes_does_not_hide_calls_of_lethality():
    with pytest.raises(kobench.InputError, match="holds calls"):
        table(CALLS.format("E", "NE", ""), 'columns = ["gene"]')


@pytest.mark.parametrize(
    "text",
    [
        "gene,cell line 1\nKRA1,-1.5\nMOB2,0.2\n",
        "gene,lfc,fdr\nKRA1,-2,0.001\nMOB2,3,0.01\n",
        "gene,fitness\nKRA1,0.2\nMOB2,1.05\n",
        "gene,lines\nKRA1,700\nMOB2,0\n",
    ],
)
def test_scores_that_may_be_on_both_sides_are_refused(text):
    with pytest.raises(kobench.InputError, match="holds scores"):
        table(text)


@pytest.mark.parametrize(
    ("text", "key", "missing"),
    [
        ("A1,A2\nKRA1,MOB2\nKRA1,NEW1\n", "synthetic_lethal", ["NEW1"]),
        ("Hits\nNEW1\nKRA1\n", "lethal", ["NEW1"]),
        ("NEW1\nKRA1\nmade in May 2020\n", "lethal", ["NEW1"]),
        ("KRA1 (1),X\nNEW1 (2),1\nNEW2 (3),2\n", "lethal", ["NEW1", "NEW2"]),
    ],
)
def test_headings_and_footers_are_no_genes_and_genes_no_headings(text, key, missing):
    write("t.csv", text)
    assert plan(f'labels.{key} = "t.csv"').experiment.missing == missing


def test_a_list_of_the_opposite_is_refused():
    with pytest.raises(kobench.InputError, match=r"holds calls \(Nonessential\)"):
        table("gene,status\nKRA1,Nonessential\nVEX4,Nonessential\n")


def test_calls_that_come_late_are_noticed():
    rows = "".join(f"X{i},E\n" for i in range(5000))
    with pytest.raises(kobench.InputError, match="holds calls"):
        table(f"gene,what\nKRA1,E\n{rows}MOB2,NE\n")


def test_what_may_be_a_slip_gets_a_warning(caplog):
    table(
        "gene,call\nKRA1,yes\nMOB2,Y\nTIL3,no\nKRA1,no\n7-Sep,no\n",
        'value = 2, equals = ["yes", "ja"]',
    )
    for part in (
        "no cell is 'ja'",
        "rows with 'Y' are negative",
        "disagree count as untested: 1 (KRA1)",
        "7-Sep",
    ):
        assert part in caplog.text


def test_the_note_says_how_the_file_was_read():
    write("t.csv", SCORES.replace("MOB2", "Mob2").replace("\n", ",x\n"))
    [note] = plan('labels.lethal = { path = "t.csv", value = 2, at_most = -1 }').experiment.notes
    assert note == (
        "lethal: 4 genes matched, from 5 of the 6 rows of t.csv; names in 'gene'; "
        "2 positive ('effect' ≤ -1) and "
        "2 negative; 1 row without a value left out as untested; 1 matched in another case; "
        "not in the network: ABSENT9; not used: 'x'"
    )


def test_genes_that_the_network_lacks_can_be_kept():
    write("t.csv", "pair,gi\nKRA1_NEW1,-4\nNEW2_NEW1,0\nKRA1_MOB2,0\nNEW3_KRA1,NA\n")
    files = LabelFiles(synthetic_lethal={"path": "t.csv", "value": "gi", "at_most": -3.0})
    graph = kobench.read("net.tsv").graph
    found = load_experiment(files, Path, graph, Matcher(graph.names), keep_missing=True)
    assert found.missing == ["NEW1", "NEW2"]
    assert found.screens["pair"].positives == {("KRA1", "NEW1")}
    assert found.screens["pair"].negatives == {("NEW1", "NEW2"), ("KRA1", "MOB2")}
