"""Inputs on which a part of what the user meant could be lost without a word."""

import openpyxl
import pytest

import kobench
from support.product import write
from support.tables import GENES, plan, ring, table

SKIPPED = "lines that look like rows, but start like comments and are skipped: "
SCREEN = "gene,line,effect,fdr\nKRA1,A549,-2,0.01\nMOB2,A549,0,0.5\nTIL3,A549,-1,0.2\n"
MODEL = "targets, factors\nA, A\nB, A\nC, B | Typo\n"


@pytest.fixture(autouse=True)
def _network(own_folders):
    ring()


@pytest.mark.parametrize(
    ("name", "text", "line"),
    [
        ("n.csv", "source,target\na,b\n#1,b\nb,c\n#2,c\n", 3),
        ("n.tsv", "#1\tb\na\tb\nb\tc\n%x\tc\n", 1),
        ("n.sif", "a activates b\n#1 activates b\n#2 inhibits a\n", 2),
        ("m.csv", "Gene,Paper,Rule\na,x,a\n#1,y,!a\n#2,z,a\nb,x,a & !b\n", 3),
    ],
)
def test_arcs_that_start_like_comments(name, text, line):
    assert f"{SKIPPED}2 (first in line {line})" in " ".join(
        kobench.read(write(name, text)).warnings
    )


def test_a_users_reader_need_not_pass_on_that_warning():
    class Plugin:
        @kobench.hookimpl
        def kobench_readers(self):
            def read(source):
                return kobench.Network.from_arcs((*row.cells, 0) for row in source.table().rows)

            return [kobench.Reader("mine", read, lambda source: 1)]

    network = kobench.read(write("n.mine", "a,b\n#1,b\nb,c\n"), plugins=[Plugin()])
    assert network.notes == ("read as mine",)
    assert sum(SKIPPED in each for each in network.warnings) == 1


def test_real_comments_get_no_warning():
    text = "#source,target\na,b\n# Later, from a review\n#source,target\n#note\nb,c\n"
    assert SKIPPED not in " ".join(kobench.read(write("n.csv", text)).warnings)


def test_labels_that_start_like_comments(caplog):
    table("id,gene\nc1,KRA1\n#201,MOB2\nc3,TIL3\n")
    assert (
        f"{SKIPPED}1 (first in line 3); if they are data, remove the mark in '#201'" in caplog.text
    )


def test_drugs_that_start_like_comments_or_differ_only_in_case(caplog):
    book = openpyxl.Workbook()
    for row in [("name", "node", "level"), ("Dual", "A", 0), ("#1", "B", 0), ("dual", "B", 0)]:
        book.active.append(row)
    book.save("drugs.xlsx")
    kobench.screen(write("m.bnet", MODEL), start="A", phenotype="C", panel="drugs.xlsx")
    assert f"{SKIPPED}1" in caplog.text
    assert "separate treatments: Dual, dual" in caplog.text


def test_a_name_without_a_rule_is_named():
    assert "inputs, as they have no rule: Typo" in kobench.read(write("m.bnet", MODEL)).notes


@pytest.mark.parametrize(
    ("more", "keys", "said"),
    [
        ("", 'value = ["effect", "fdr"], at_most = 0.05', "'fdr' and 'effect' share one cut-off"),
        ("", 'value = "fdr", at_least = 0.05', "did you mean at most?"),
        ("KRA1,HeLa,0,0.9\n", 'value = "fdr", at_most = 0.05', "differ in 'line' (A549, HeLa)"),
    ],
)
def test_a_cut_off_that_may_not_be_meant(more, keys, said, caplog):
    table(SCREEN + more, keys)
    assert said in caplog.text


def test_a_second_cut_off_is_refused(cli):
    flags = "--value", "effect", "--at-most", "-1", "--value", "fdr", "--at-most", "0.05"
    done = cli("rank", "net.tsv", "--lethal", write("t.csv", SCREEN), *flags)
    assert (done.returncode, "--at-most is given 2 times" in done.stderr) == (2, True)


def test_another_repeated_flag_says_which_value_counts(cli):
    done = cli("screen", write("m.bnet", MODEL), "--start=A", "--order=2", "--order=1")
    assert done.returncode == 0
    assert "--order is given 2 times; only the last, 1, counts" in done.stderr


def test_labels_that_no_board_uses(caplog):
    write("pairs.csv", "KRA1,MOB2\nTIL3,VEX4\n")
    write("t.csv", "KRA1\n")
    plan('tasks = ["node"]', 'labels = { lethal = "t.csv", synthetic_lethal = "pairs.csv" }')
    assert 'no board uses labels.synthetic_lethal; add "pair" to tasks' in caplog.text
    assert "no board uses labels.lethal" not in caplog.text


def test_the_notes_of_a_scenario_keep_what_was_left_out():
    write("t.csv", "a,b,hit\nKRA1,MOB2,yes\nTIL3,TIL3,no\nVEX4,DUN5,yes (weak)\nKRA1,TIL3,no\n")
    labels = 'labels.synthetic_lethal = { path = "t.csv", value = "hit", equals = "yes" }'
    summary, warning = plan('tasks = ["pair"]', labels).notes
    assert "left out 1 row with the same gene twice" in summary
    assert warning.startswith("warning: t.csv: rows with 'yes (weak)' are negative")


def test_boosted_pair_learns_from_a_small_screen():
    """Pairs of the hubs are lethal. Trees with leaves of a fixed size could not split 270 pairs."""
    names = [f"{gene}x{copy}" for gene in GENES[:6] for copy in range(10)]
    hubs = names[:30]
    write("big.tsv", "".join(f"{u}\t{v}\n" for u in names for v in names[: 9 if u in hubs else 1]))
    pairs = [(u, v) for i, u in enumerate(names) for v in names[i + 1 :: 7]]
    write("t.csv", "a,b,hit\n" + "".join(f"{u},{v},{v in hubs}\n" for u, v in pairs))
    found = kobench.rank("big.tsv", synthetic_lethal="t.csv", value="hit", equals="True")
    assert found.pair_validation.auc > 0.9
