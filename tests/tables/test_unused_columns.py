"""A column, heading or remark that could change what a row means is never passed over."""

import logging

import pytest

import kobench
from support.product import write
from support.reading import drawn, read, warned
from support.tables import ring, table


@pytest.fixture
def heard(caplog):
    """The positives and negatives of a table, and the warnings as one text."""

    def read_table(text, keys=""):
        ring()
        with caplog.at_level(logging.WARNING, "kobench"):
            return table(text, keys), "\n".join(caplog.messages)

    return read_table


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("gene,lines\nKRA1,3\nMOB2,900\n", "'lines' holds scores (3 to 900)"),
        ("gene,share\nKRA1,5%\nMOB2,95%\n", "'share' holds values (5%, 95%)"),
        ("gene,group\nKRA1,core fitness\nMOB2,neutral\n", "'group' holds calls"),
        ("gene,x\nKRA1,0\nMOB2,0\n", "'x' holds calls (0)"),
        ("gene,Sample_ID_1\nKRA1,0\nMOB2,44\n", "'Sample_ID_1' holds scores"),
        ("gene,gene_type\nKRA1,control\nMOB2,essential\n", "'gene_type' holds calls"),
        ("gene,partner\nKRA1,TIL3\nMOB2,A1\n", "'partner' names other genes"),
        ("nonessential_genes\nKRA1\nMOB2\n", "but its genes count as lethal"),
        ("KRA1\nMOB2\nTIL3;VEX4\nA1\n", "list several genes are left out: TIL3;VEX4"),
    ],
)
def test_a_list_is_read_with_a_warning(heard, text, warning):
    (positives, _), warnings = heard(text)
    assert positives == "KRA1 MOB2"
    assert warning in warnings


@pytest.mark.parametrize(
    "text",
    [
        "gene,entrez,description\nKRA1,71,essential light chain\nMOB2,46,kinase\n",
        "gene,chr,strand,note\nKRA1,X,+,seen twice\nMOB2,2,-,from the second plate\n",
        "# first plate\nKRA1\n# second plate of genes\nMOB2\n",
        "gene,SL.cell_line,SL.pubmed_id\nKRA1,K562,123\nMOB2,A549,456\n",
        "gene\nKRA1*\n\uff2dOB2.\n",
        '["KRA1", "MOB2"]',
        '[{"gene": {"symbol": "KRA1"}}, {"gene": {"symbol": "MOB2"}}]',
    ],
)
def test_what_is_harmless_gets_no_warning(heard, text):
    assert heard(text) == (("KRA1 MOB2", None), "")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("gene,comment\nKRA1,yes\nMOB2,no\n", "'comment' holds calls"),
        ("gene,note\nKRA1,not essential in HAP1\nMOB2,seen\n", "'note' holds calls"),
        ("gene,viable\nKRA1,1\nMOB2,1\n", "'viable' holds calls"),
        ("gene,BF\nKRA1,-20\nMOB2,-5\n", "'BF' holds scores"),
        ('{\n"KRA1": false,\n"MOB2": true\n}', "a JSON object is not read"),
    ],
)
def test_a_list_is_refused(heard, text, cause):
    with pytest.raises(kobench.InputError, match=cause):
        heard(text)


@pytest.mark.parametrize("heading", ["Reference_1", "liver_tissue", "num_umi", "cell_line_2", "s"])
def test_no_heading_hides_a_count_of_zero(heading):
    counts = write("on.csv", f"gene,{heading}\nKRA1,0\nMOB2,1\nTIL3,2\n")
    with pytest.raises(kobench.InputError, match="holds scores"):
        kobench.rank(ring(), on=counts)
    assert kobench.rank(ring(), on=counts, on_at_least=1).known["on"] == 2


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("gene,lfc,p\nKRA1,2.5,0.01\nMOB2,-2,0.01\nTIL3,0,0.9\n", "a p-value has no direction"),
        ("gene,qc,p\nKRA1,fail,0.01\nMOB2,ok,0.01\nTIL3,ok,0.9\n", "'qc' marks rows"),
        ("gene,p\nKRA1,0,7\nMOB2,0.01\nTIL3,0.9\n", "more cells than the header: 1"),
        ("gene,p\nKRA1,<0.001\nMOB2,< 0.05\nTIL3,>0.05\n", ""),
    ],
)
def test_beside_a_cutoff(heard, text, warning):
    found, warnings = heard(text, 'value = "p", at_most = 0.05')
    assert found == ("KRA1 MOB2", "TIL3")
    assert warning in warnings if warning else not warnings


def test_a_bound_that_does_not_settle_the_cutoff_is_refused(heard):
    with pytest.raises(kobench.InputError, match=r"'<0\.1', in the column 'p', is not a number"):
        heard("gene,p\nKRA1,<0.1\nMOB2,0.5\n", 'value = "p", at_most = 0.05')


def test_calls_as_people_type_them(heard):
    text = "gene,call\nKRA1,E.\nMOB2,\uff25\nTIL3,NE\nVEX4,uncertain\n"
    found, warnings = heard(text, 'value = "call", equals = "E"')
    assert found == ("KRA1 MOB2", "TIL3 VEX4")
    assert "rows with 'uncertain' are negative" in warnings


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("gene,regulated_by\nA1,B1\n", "B1?A1"),
        ("Gene_Target,Gene_Source\nA1,B1\n", "B1?A1"),
        ("src_type,src,dest_type,dest\nsymbol,A1,symbol,B1\n", "A1?B1"),
        ("tail,head,weight,type\nA1,B1,0.7,Physical\nB1,C1,0.5,Physical\n", "A1?B1 B1?C1"),
        ("from,to,undirected\nA1,B1,True\nB1,C1,False\n", "B1?C1"),
        ("from,to,source,target\nA1,B1,kegg,promoter\nB1,C1,go,intron\n", "A1?B1 B1?C1"),
        ("A1,B1,1,D\nB1,C1,1,D\n", "A1?B1 B1?C1"),
        ("A,B\nAKT1,GSK3B\n", "AKT1?GSK3B"),
        ("A,B\nB,C\n", "A?B B?C"),
        ("from,to\nA1,B1\nB1,#DIV/0!\nB1,n.d.\n", "A1?B1"),
        ('[["A1", "B1", -1], ["B1", "C1", 1]]', "A1-B1 B1+C1"),
        ('[{"source": {"id": "A1"}, "target": {"id": "B1"}}]', "A1?B1"),
    ],
)
def test_networks(text, expected):
    assert drawn(read(text)) == expected


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("from,to,class\nA1,B1,TP\nB1,C1,FP\n", "class holds 'TP', 'FP', but every row is an arc"),
        ("A1 B1 {'exists': True}\nB1 C1 {'exists': False}\n", "exists holds yes and no"),
        ("from,to,x\nA1,B1,Process(activation)\nB1,C1,Binding\n", "not taken as signs"),
        ("from,to,direction\nA1,B1,B to A\n", "but each arc runs as written"),
        ("from,to,mode\nA1,B1,A\nB1,C1,R\n", "not taken as signs"),
        ("from,to\nA1,B1(+)\nA1,C1(-)\n", "signs in names"),
        ("from\tto\nA1\tB1/C1/D1\n", "look like lists"),
    ],
)
def test_networks_with_a_warning(text, warning):
    assert warning in warned(read(text))


def test_a_table_of_identifiers_is_no_network():
    with pytest.raises(kobench.InputError, match="could each be a regulator or a target"):
        read("ensembl,symbol,biotype\nENSG1,A1,coding\nENSG2,B1,coding\n")


def test_rows_are_chosen_by_a_word():
    text = "from,to,grade\nA1,B1,A\nB1,C1,b\nC1,D1,E\n"
    assert drawn(read(text, only_if="grade", equals="A,B")) == "A1?B1 B1?C1"
    with pytest.raises(kobench.InputError, match="grade has no 'F'"):
        read(text, only_if="grade", equals="A,F")
    with pytest.raises(kobench.InputError, match="equals needs only_if"):
        read(text, equals="A")
