"""Adding columns to a table, or reordering them, never changes a result in silence."""

from pathlib import Path

from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import kobench
from kobench._tables.genes.labels import Choice, read_labels
from kobench._tables.names import Matcher
from support.product import registry
from support.reading import drawn
from support.tables import GENES

ROWS = 6
IDS = ["2", "3", "5", "4101", "7302", "9004"]

HEADINGS = st.sampled_from(
    [
        "index",
        "id",
        "num",
        "rank",
        "source",
        "database",
        "note",
        "chr",
        "strand",
        "start",
        "pmid",
        "type",
        "score",
        "weight",
        "label",
        "direction",
        "x1",
        "name",
        "gene2",
        "count",
        "flag",
        "p",
    ]
)
CELLS = [
    ["2", "3", "4", "5"],
    ["0", "1"],
    ["-1", "1"],
    ["0.5", "-1.25", "3", "NA"],
    ["yes", "no"],
    ["+", "-"],
    ["U", "D"],
    ["->", "<-"],
    ["atlas", "curated", ""],
    ["a kinase", "binds DNA, in part", "-"],
    GENES,
    IDS,
]
COLUMN = st.just([str(row + 1) for row in range(ROWS)]) | st.sampled_from(CELLS).flatmap(
    lambda cells: st.lists(st.sampled_from(cells), min_size=ROWS, max_size=ROWS)
)
MANY = settings(max_examples=300, suppress_health_check=[HealthCheck.function_scoped_fixture])


def written(columns, order):
    rows = zip(*([heading, *columns[heading]] for heading in order), strict=True)
    Path("t.tsv").write_text("".join("\t".join(row) + "\n" for row in rows), encoding="utf-8")
    return "t.tsv"


def with_more(data, columns):
    more = data.draw(st.dictionaries(HEADINGS, COLUMN, max_size=3)) | columns
    return written(more, data.draw(st.permutations(list(more)))), more.keys() - columns


@MANY
@given(st.data(), st.sampled_from([GENES, IDS]), st.sampled_from(["list", "scores", "pairs"]))
def test_labels_stay_the_same_or_are_refused(data, names, kind):
    columns, choice = {"gene": [*names[: ROWS - 1], "77777"]}, Choice()
    if kind != "list":
        columns["effect"] = ["-2", "0.1", "-1", "NA", "0", "-3"]
        choice = Choice(values=["effect"], at_most=-0.5)
    if kind == "pairs":
        columns["partner gene"] = [*names[1:ROWS], names[0]]

    def read(path):
        width, options = 1 + (kind == "pairs"), {"role": "", "meaning": "lethal", "spell": str}
        return read_labels(kobench.Source(path), Matcher(names), width, choice, **options)

    expected = read(written(columns, columns))
    path, added = with_more(data, columns)
    try:
        found = read(path)
    except kobench.InputError:
        assert added
    else:
        assert found[:2] == expected[:2]
        assert all(
            repr(heading) in found.report.summary for heading in added if is_filled(path, heading)
        )


def is_filled(path, heading):
    top, *rows = (line.split("\t") for line in Path(path).read_text("utf-8").splitlines())
    return any(row[top.index(heading)] for row in rows)


@MANY
@given(st.data(), st.sampled_from([("from", "to"), ("TF", "target"), ("Kinase", "Substrate")]))
def test_a_network_stays_the_same_or_the_column_that_changed_it_is_named(data, ends):
    columns = dict(zip(ends, (GENES[:ROWS], GENES[1 : ROWS + 1]), strict=True))
    expected = kobench.read(written(columns, columns), plugins=registry())
    path, added = with_more(data, columns)
    try:
        found = kobench.read(path, plugins=registry())
    except kobench.InputError:
        assert added
        return
    notes = "; ".join(found.notes)
    used = notes.partition("not used: ")[0]
    assert all(heading in notes for heading in added)
    if drawn(found) != drawn(expected):
        assert any(f"in column {heading}" in used for heading in added)
    if "source" not in added:
        assert f"regulators in column {ends[0]}, targets in column {ends[1]}" in used
