"""The examples on the pages about reading tables do what the pages say."""

import re
import shlex

from support.product import ROOT, write
from support.reading import drawn, read
from support.tables import labelled, ring


def blocks(page, language):
    text = (ROOT / "docs" / page).read_text("utf-8")
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", text)


def test_the_screen(cli):
    screen, _, printed = blocks("gene-tables.md", "text")
    write("screen.csv", screen)
    for file in ("network.tsv", "net.tsv"):
        ring(["TP53", "MYC", "KRAS", "EGFR", "SOX2"], file)
    command, line = blocks("gene-tables.md", "sh")[0], blocks("gene-tables.md", "toml")[0]
    assert printed in cli(*shlex.split(command)[1:]).stderr
    assert labelled(line) == ("KRAS MYC", "TP53")


def test_further_conditions(cli):
    write("screen.csv", "gene,line,score,fdr\nMYC,A549,-2,0.01\nTP53,A549,2,0.01\nMYC,HeLa,0,1\n")
    for file in ("network.tsv", "net.tsv"):
        ring(["TP53", "MYC", "KRAS"], file)
    command, line = blocks("gene-tables.md", "sh")[1], blocks("gene-tables.md", "toml")[1]
    assert "1 positive" in cli(*shlex.split(command)[1:], "--predictor=out-degree").stderr
    assert labelled(line) == ("MYC", "TP53")


def test_rows_that_are_no_arcs():
    text = blocks("files.md", "text")[0]
    assert drawn(read(text, only_if="status", equals="confirmed")) == "MYC?TP53"
