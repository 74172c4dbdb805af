"""Other people's tables of genes, as they come. KOBENCH_DATA names their folder."""

import pytest

import kobench
from kobench._tables.genes.aliases import AliasTable, with_aliases
from kobench._tables.genes.labels import Choice, read_labels
from kobench._tables.names import Matcher
from support.product import registry


def labels(path, names, width, choice, **options):
    options |= {"role": "", "meaning": "lethal", "spell": str}
    return read_labels(kobench.Source(path), Matcher(names), width, choice, **options)


def nodes(data, network):
    return kobench.read(data / "networks" / network, plugins=registry()).graph.names


@pytest.mark.parametrize(
    ("name", "column", "distinct"),
    [("CEGv2.txt", 0, 684), ("NEGv1.txt", 0, 926), ("yeast_Essential_ORFs.txt", 1, 1122)],
)
def test_gene_lists(data, name, column, distinct):
    lines = (data / "truth" / name).read_text(encoding="utf-8").splitlines()[1:]
    rows = [line.split("\t") for line in lines]
    genes = sorted({row[column].strip() for row in rows if row[column:]} - {"", "========="})
    found = labels(data / "truth" / name, genes, 1, Choice())
    assert (len(found.positives), found.missing, found.report.warnings) == (distinct, [], [])


@pytest.mark.parametrize(
    ("name", "network", "choice", "pairs", "positive"),
    [
        ("parrish_gi_scores.xlsx", "string_net.txt",
         Choice(values=["GI_flag"], equals=["synthetic_lethal"]), 1030, 122),
        ("Dede_Table_S2.txt", "string_net.txt",
         Choice(values=["A549", "HT29", "OVCAR8"], at_most=-3), 403, 24),
        ("ens111_yeast_SL.csv", "yeast_dip.txt", Choice(values=["SL"], equals=["True"]), 2008, 218),
    ],
)  # fmt: skip
def test_screens_of_paralogs(data, name, network, choice, pairs, positive):
    path, names = data / "truth" / name, nodes(data, network)
    found = labels(path, names, 2, choice, keep_missing=True)
    assert (len(found.positives | found.negatives), len(found.positives)) == (pairs, positive)
    with pytest.raises(kobench.InputError, match="but every row would count"):
        labels(path, names, 2, Choice())


def test_public_tables_of_aliases(data):
    names, folder = nodes(data, "trrust_rawdata.human.tsv"), data / "attributes"
    files = ("gencode36.tsv", "paralogmap_genes.json")
    match = with_aliases(names, [AliasTable(kobench.Source(folder / each)) for each in files])
    assert {names[match(each)] for each in ("ENSG00000141510", "7157", "HGNC:11998")} == {"TP53"}
