"""`rank` learns from a laboratory's own screen of pairs."""

import json

import numpy as np
import pandas as pd
import pytest

import kobench
from support.experiments import entries, paralog_screen
from support.product import write

SCREEN = {"synthetic_lethal": "lab.csv", "value": "call", "equals": "SL"}
ATTRIBUTES = ["genes.csv", "identity.csv"]


@pytest.fixture(autouse=True)
def suite():
    return write("s.toml", paralog_screen())


def test_untested_paralogs_are_ranked_with_reasons_and_the_boards_accuracy(suite):
    found = kobench.rank("paralog-net.csv", attributes=ATTRIBUTES, top=None, **SCREEN)
    assert (found.pairs_by, found.genes_by) == ("attribute-pair", "expression")
    families = {int(gene[1:-1]) for each in found.pairs for gene in each.genes}
    assert families == {family for family in range(120, 300) if family % 10 != 9}
    assert len(found.pairs) == 3 * len(families)
    expression = pd.read_csv("genes.csv", index_col=0).expression
    assert all(expression[list(each.genes)].min() > 4 for each in found.pairs[:20])
    assert "both are well expressed" in found.pairs[0].reason
    assert all(each.reason for each in found.pairs)
    assert len(found.genes) == 810
    own, row = found.pair_validation, entries(suite, "attribute-pair")["attribute-pair"]
    assert (own.lethal + own.viable, own.split) == (360, "families")
    assert (own.auc, own.low, own.high) == pytest.approx(
        (row.auc, row.auc_low, row.auc_high), abs=1e-5
    )


def test_one_genes_partners():
    found = kobench.rank("paralog-net.csv", attributes=ATTRIBUTES, with_gene="G200B", **SCREEN)
    assert sorted(sorted(each.genes) for each in found.pairs) == [
        ["G200A", "G200B"],
        ["G200B", "G200C"],
    ]


def test_without_a_screen_expression_decides():
    found = kobench.rank("paralog-net.csv", attributes=ATTRIBUTES)
    assert (found.pairs_by, found.pair_validation) == ("lower-expression", None)
    assert "most expressed genes" in found.pairs[0].reason


def test_a_list_of_positives_alone_says_what_stands_in():
    calls = pd.read_csv("lab.csv")
    found = kobench.rank(
        "paralog-net.csv",
        attributes=ATTRIBUTES,
        synthetic_lethal=calls[calls.call == "SL"][["a", "b"]],
    )
    assert any("stand in" in note for note in found.notes)
    assert found.pair_validation.auc > 0.7


def test_the_command_without_attributes(cli):
    flags = ["--synthetic-lethal", "lab.csv", "--value", "call", "--equals", "SL", "--top", 3]
    found = json.loads(cli("rank", "paralog-net.csv", *flags, "--format", "json").stdout)
    assert found["pairs_by"] == "boosted-pair"
    assert found["known"]["synthetic_lethal"] + found["known"]["not_synthetic_lethal"] == 324
    assert found["pair_validation"]["low"] < 0.6
    assert all("neighbours" in each["reason"] for each in found["pairs"])


def test_a_column_of_calls_is_not_passed_over(cli):
    done = cli(
        "rank", "paralog-net.csv", "--attributes", "genes.csv", "--synthetic-lethal", "lab.csv"
    )
    assert done.returncode == 2
    assert "--value call --equals SL" in done.stderr


def test_which_pairs_a_users_method_ranks(cli):
    def scored(**options):
        found = kobench.rank(network, predictors=[mine], top=None, **options)
        return found.linked_pairs, any("`all_pairs` ranks all" in each for each in found.notes)

    network = write("n.csv", "source,target\na,c\nb,c\nc,d\nd,e\n")
    mine = kobench.Predictor("mine", lambda graph: np.ones((graph.n, graph.n)), kind="pair")
    assert scored() == (1, True)
    assert scored(all_pairs=True) == (10, False)
    assert scored(synthetic_lethal=write("s.csv", "a,e\n")) == (9, False)

    done = cli("rank", network, "--predictor=out-overlap", "--format=csv", "--top=2")
    assert "only the best 2 of each list; --top 0 gives all" in done.stderr
    assert "Only the pairs with a common target are ranked; --all-pairs" in done.stderr
    assert "Genes by share: AUC" in done.stderr
