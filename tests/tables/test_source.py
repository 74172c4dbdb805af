import zipfile
from pathlib import Path

import pytest

import kobench
from kobench._tables import archive, delimited
from support.product import write
from support.reading import zipped


def source(content):
    Path("file").write_bytes(content.encode() if isinstance(content, str) else content)
    return kobench.Source("file")


def test_rows_know_their_lines_past_the_head_and_across_blocks(monkeypatch):
    monkeypatch.setattr(delimited, "_BLOCK", 7)
    table = source('# top\na,"b\n# c"\n' + "d,e\n\n" * 2500).table()
    assert table.rows[:2] == table.head[:2] == [(2, ["a", "b\n# c"]), (4, ["d", "e"])]
    assert list(table.stream()) == table.rows
    assert (len(table.rows), table.rows[-1].line, table.comment) == (2501, 5002, (1, ["top"]))


@pytest.mark.parametrize(
    ("line", "cells"),
    [
        ("a|1|x\tb|2|y", ["a|1|x", "b|2|y"]),
        ("a,\tb", ["a", "b"]),
        ('a,"b\tc"', ["a", "b\tc"]),
        ('"#1",b', ["#1", "b"]),
    ],
)
def test_separators(line, cells):
    assert source(f'"# a, b",,\n{line}\n').table().rows == [(2, cells)]


def test_a_late_row_in_the_margin_is_not_shifted():
    with pytest.raises(kobench.InputError, match="line 2501: this row starts further left"):
        list(source(",a,b\n" * 2500 + "c,d,1\n").table().stream())


def test_an_archive_is_unpacked_only_within_the_limit(monkeypatch):
    packed = zipped({"GINsim-data/regulatoryGraph.ginml": " " * 2**21, "__MACOSX/._x": ""})
    assert len(source(packed).text) == 2**21
    monkeypatch.setattr(archive, "MAX_BYTES", 2**20)
    with pytest.raises(kobench.InputError, match="unpacks to more than the limit of 1 MiB"):
        kobench.read("file")


def test_an_archive_that_understates_its_size_is_damaged():
    with zipfile.ZipFile("file", "w", zipfile.ZIP_DEFLATED) as packed:
        packed.writestr("regulatoryGraph.ginml", " " * 2**21)
        packed.infolist()[0].file_size = 100
    with pytest.raises(kobench.InputError, match="damaged"):
        kobench.read("file")


@pytest.mark.parametrize(
    ("sign", "texts"),
    [
        (
            1,
            "Activator, directly increases, up-regulates quantity by expression, positive",
        ),
        (
            -1,
            "repressor, down-regulates, negative activation, binding_inhibition",
        ),
        (
            0,
            "not activated, non-inhibitory, doesn't inhibit, activated by, induces degradation, -+",
        ),
        (None, "promoter, enhancer, active, Activin, ACT1, position, upstream, tumor suppressor"),
    ],
)
def test_signs(sign, texts):
    assert {text: kobench.parse_sign(text) for text in texts.split(", ")} == dict.fromkeys(
        texts.split(", "), sign
    )


def test_a_table_unpacks():
    rows, layout, comment = kobench.Source(write("t.csv", "a,b\n")).table()
    assert (rows, layout, comment) == ([(1, ["a", "b"])], "separated by commas", None)
