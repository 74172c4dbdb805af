"""Each kind of refusal prints flags or a suite line, and following them gives that reading."""

import shlex
from pathlib import Path

import openpyxl
import pytest

import kobench
from support.product import write
from support.reading import drawn
from support.tables import advice, as_json, labelled, plan, ring, table

ALL = "KRA1 MOB2 TIL3"
# A table, the keys that it has so far, and the positives by the start of each reading.
LABELS = {
    "words": ("gene,status\nKRA1,Essential\nMOB2,Nonessential\nTIL3,Conditional\n", "",
              {"If 'Essential'": "KRA1", "If 'Conditional'": "TIL3", "If every": ALL}),
    "unknown words": ("gene,x\nKRA1,tot\nMOB2,lebt\nTIL3,lebt\n", "",
                      {"If 'tot'": "KRA1", "If 'lebt'": "MOB2 TIL3", "If every": ALL}),
    "ones and zeros": ("KRA1,1\nMOB2,0\nTIL3,1\n", "",
                       {"If '1'": "KRA1 TIL3", "If '0'": "MOB2", "If every": ALL}),
    "yes for viable": ("gene,viable\nKRA1,no\nMOB2,yes\nTIL3,yes\n", "",
                       {"If 'no'": "KRA1", "If every": ALL}),
    "marks and gaps": ("gene,hit\nKRA1,x\nMOB2,\nTIL3,\n", "", {"If 'x'": "KRA1", "If every": ALL}),
    "scores": ("id,num,neg|fdr,BF\nKRA1,4,0.01,-3.5\nMOB2,4,0.9,20\nTIL3,4,0.6,1\n", "",
               {"If at most 0.05": "KRA1", "If at least 6": "MOB2", "If every": ALL}),
    "genes in columns": (",KRA1,MOB2,TIL3\nACH-1,-1.2,0.1,0\n", "",
                         {"If at most -0.5": "KRA1", "If every": ALL}),
    "two columns of genes": ("gene,paralog\nKRA1,MOB2\nTIL3,VEX4\n", "",
                             {"If the genes are in 'gene'": "KRA1 TIL3",
                              "If the genes are in 'paralog'": "MOB2 VEX4"}),
    "a word that never comes": ("gene,call\nKRA1,E\nMOB2,NE\n", 'value = "call", equals = "yes"',
                                {"If 'E'": "KRA1", "If 'NE'": "MOB2"}),
    "phrases": ("gene,assay\nKRA1,Synthetic Lethality\nMOB2,Rescue\nTIL3,Rescue\n", "",
                {"If 'Synthetic": "KRA1", "If 'Rescue'": "MOB2 TIL3", "If every": ALL}),
    "a score with no known side": ("gene,num_dependent\nKRA1,0\nMOB2,900\nTIL3,12\n", "",
                                   {"If at most": "KRA1 TIL3", "If at least": "MOB2",
                                    "If every": ALL}),
    "calls with genes in columns": ("line,KRA1,MOB2,TIL3\nA549,NE,E,NE\n", "",
                                    {"If 'E'": "MOB2", "If every": ALL}),
    "two lists side by side": ("essential,nonessential\nKRA1,MOB2\nA1,TIL3\nB1,VEX4\n", "",
                               {"If the lethal genes are in 'essential'": "KRA1",
                                "If the lethal genes are in 'non": "MOB2 TIL3 VEX4"}),
    "sections": ("Essential\nKRA1\nMOB2\n\nNon-essential\nTIL3\n", "", {"If every": ALL}),
    "sections under comments": ("# lethal\nKRA1\nMOB2\n# viable\nTIL3\n", "", {"If every": ALL}),
    "numbers that may be ids": ("gene,reads\nA1,4101\nA2,77\n", "", {"Only if": "4101"}),
}  # fmt: skip


def refusal(action):
    with pytest.raises(kobench.InputError) as error:
        action()
    return str(error.value)


def followed(message, expected):
    """The advice of each expected reading, with its result. No other advice may be given."""
    lines = advice(message)
    assert len(lines) == len(expected), message
    for start, result in expected.items():
        [line] = [line for meaning, line in lines.items() if meaning.startswith(start)]
        yield line, result


@pytest.mark.parametrize("kind", LABELS)
def test_labels_in_a_suite_and_for_rank(cli, kind):
    ring(["KRA1", "MOB2", "TIL3", "VEX4", "4101"])
    text, keys, expected = LABELS[kind]
    message = refusal(lambda: table(text, keys))
    assert "The file begins:" in message
    for line, positives in followed(message, expected):
        assert labelled(line)[0] == positives
    flags = ["--value=call", "--equals=yes"] if keys else []
    done = cli("rank", "net.tsv", "--lethal=t.csv", *flags)
    assert done.returncode == 2
    (line, positives), *_ = followed(done.stderr, expected)  # One will do, since ranking trains.
    found = as_json(cli, "rank", "net.tsv", "--lethal=t.csv", *flags, *shlex.split(line))
    assert found["known"]["lethal"] == len(positives.split())


@pytest.mark.parametrize(
    ("text", "flags", "expected"),
    [
        ("KRA1 0\nMOB2 31\nTIL3 900\n", [], {"If at least 1": 2, "If every": 3}),
        ("gene,state\nKRA1,on\nMOB2,off\n", [], {"If 'on'": 1, "If every": 2}),
        (
            "gene,Length,rep 1,rep 2\nKRA1,500,0,70\nMOB2,600,31,0\nTIL3,700,20,9\n",
            ["--on-at-least=10"],
            {"To use 'rep 1'": 2, "To use 'rep 2'": 1, "To count": 3},
        ),
    ],
)
def test_genes_that_are_on(cli, text, flags, expected):
    command = ["rank", ring(), "--on", write("on.txt", text), *flags]
    for line, count in followed(cli(*command).stderr, expected):
        assert as_json(cli, *command, *shlex.split(line))["known"]["on"] == count


def test_pairs_and_groups():
    ring()
    message = refusal(lambda: table("KRA1,MOB2,TIL3\nVEX4,DUN5,PEL6\n", key="synthetic_lethal"))
    expected = {
        "If the genes are in column 1 and column 2": "DUN5+VEX4 KRA1+MOB2",
        "If the genes are in column 1 and column 3": "KRA1+TIL3 PEL6+VEX4",
        "If the genes are in column 2 and column 3": "DUN5+PEL6 MOB2+TIL3",
    }
    for line, positives in followed(message, expected):
        assert labelled(line)[0] == positives
    write("g.csv", "gene,family,complex\nKRA1,f,c\nMOB2,f,d\n"), write("l.txt", "KRA1\n")
    lethal = 'labels.lethal = "l.txt"'
    message = refusal(lambda: plan(lethal, 'labels.groups = "g.csv"'))
    for line, count in followed(message, {"If 'family'": 1, "If 'complex'": 2}):
        assert len(plan(lethal, line).experiment.groups) == count


def test_sheets(cli):
    ring(), write("l.txt", "E1\n")
    book = openpyxl.Workbook()
    book.active.title = "Table S1"
    for sheet, genes in ((book.active, "KRA1 MOB2"), (book.create_sheet("S2"), "TIL3 VEX4 DUN5")):
        for number, gene in enumerate(genes.split(), 1):
            sheet.append([gene, f"E{number}"])
    book.save("t.xlsx")
    expected = {
        "To read the sheet 'Table S1'": "KRA1 MOB2",
        "To read the sheet 'S2'": "DUN5 TIL3 VEX4",
    }
    for line, genes in followed(refusal(lambda: labelled('labels.lethal = "t.xlsx"')), expected):
        assert labelled(line)[0] == genes
    for line, genes in followed(cli("rank", "net.tsv", "--on=t.xlsx").stderr, expected):
        found = as_json(cli, "rank", "net.tsv", "--on=t.xlsx", *shlex.split(line))
        assert found["known"]["on"] == len(genes.split())
    lethal = 'labels.lethal = "l.txt"'
    message = refusal(lambda: labelled(lethal, 'aliases = ["t.xlsx"]'))
    assert [labelled(lethal, line)[0] for line in advice(message).values()] == ["KRA1", "TIL3"]


NETWORKS = {
    "three columns of names": ("x,hi,y,-1\ny,lo,z,1\n", {
        f"If column {first} regulates column {second}": arcs
        for first, second, arcs in [
            (1, 2, "x-hi y+lo"), (1, 3, "x-y y+z"), (2, 3, "hi-y lo+z"),
            (2, 1, "hi-x lo+y"), (3, 1, "y-x z+y"), (3, 2, "y-hi z+lo"),
        ]
    }),
    "two regulators": ("TF name,TF id,target,effect\na,i,b,represses\n",
                       {"If TF name": "a-b", "If TF id": "i-b"}),
    "source or provenance": ("x,target,source\na,b,db\nb,c,db\n",
                             {"If x": "a?b b?c", "If source": "db?b db?c"}),
    "two signs": ("from,to,x,y\na,b,up,down\n", {
        "If from regulates to, with the sign in x": "a+b",
        "If from regulates to, with the sign in y": "a-b",
    }),
    "links": ("a,http://b\n", {"If column 1": "a?http://b"}),
    "ids": ("a,7157\nb,4193\n", {"If column 1": "a?7157 b?4193"}),
    "undirected": ("a,b,pp\n", {"To make each": "a?b b?a"}),
    "a matrix": (",a,b\na,0,1\nb,0,0\n", {"If each row": "a?b", "If each column": "b?a"}),
    "a heading or an arc": ("Writer,Mark\nA1,B1\nB1,C1\n",
                            {"If it names": "A1?B1 B1?C1",
                             "If it is an": "A1?B1 B1?C1 Writer?Mark"}),
    "a list": ("A1\tB1,C1\n", {"If each gene": "A1?B1 A1?C1", "If it is one": "A1?B1,C1"}),
    "rows that are no arcs": ("from,to,label\na,b,1\nb,c,0\n",
                              {"If only the rows": "a?b", "If it does not": "a?b b?c"}),
    "rows that are denied": ("from,to,status\na,b,shown\nb,c,refuted\nc,a,likely\n",
                             {"If only the rows": "a?b c?a", "If it does not": "a?b b?c c?a"}),
    "rows that are negated": ("from,to,negated\na,b,False\nb,c,True\n",
                              {"If only the rows": "a?b", "If it does not": "a?b b?c"}),
    "source after its target": ("protein,target,source\na,b,db\nc,x,db\n",
                                {"If protein": "a?b c?x", "If source": "db?b db?x"}),
    "row numbers": ("1,71,46\n2,46,38\n3,38,71\n",
                    {"If column 2": "38?71 46?38 71?46", "If column 1": "1?71 2?46 3?38"}),
    "a direction in unknown words": ("from,to,direction\na,b,AB\nb,c,BA\n",
                                     {"If it does not": "a?b b?c"}),
    "two signs as attributes": ("a b {'x': 'up', 'y': 'down'}\n", {"If x": "a+b", "If y": "a-b"}),
}  # fmt: skip


@pytest.mark.parametrize("kind", NETWORKS)
def test_networks_on_the_command_line_and_in_a_suite(cli, kind):
    text, expected = NETWORKS[kind]
    Path("net.tsv").write_text(text, encoding="utf-8")
    done = cli("inspect", "net.tsv")
    assert (done.returncode, "The file begins:" in done.stderr) == (2, True)
    for line, arcs in followed(done.stderr, expected):
        shown = cli("inspect", "net.tsv", *shlex.split(line)).stdout
        first = shown.partition("first arcs")[2].partition("\n")[0].replace(", ", "\n")
        for arrow, mark in ((" -> ", "+"), (" -| ", "-"), (" -? ", "?")):
            first = first.replace(arrow, mark)
        assert first.split() == arcs.split()
    write("l.txt", "\n".join(["a", "b", "c", "x", "y", "z", "hi", "A1", "71"]))
    lethal = 'labels.lethal = "l.txt"'
    for line, arcs in followed(refusal(lambda: plan(lethal)), expected):
        assert drawn(plan(line, lethal).networks[0]) == arcs
