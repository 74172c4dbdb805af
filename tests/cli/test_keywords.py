"""One error names the flag on the command line, and the keyword in Python."""

import io
import re

import pytest
import typer
from rich.console import Console

import kobench
from kobench._base.keywords import KEYWORDS, in_python
from kobench._cli.main import app
from support.product import ROOT, YEAST, write

NETWORK = YEAST / "fission-yeast.tsv"
PLUGIN = """
import kobench

@kobench.hookimpl
def kobench_node_predictors():
    return [kobench.Predictor("mine", lambda graph: graph.adjacency.sum(axis=0))]
"""


@pytest.mark.parametrize(
    ("command", "subject", "flag", "options"),
    [
        ("rank", NETWORK, "--with=Nope", {"with_gene": "Nope"}),
        ("screen", NETWORK, "--order=0", {"order": 0}),
        ("predict", NETWORK, "--probes=0", {"probes": 0}),
        ("run", "quick", "--graphs=0", {"graphs": 0}),
    ],
)
def test_the_same_error_in_both_places(cli, command, subject, flag, options):
    with pytest.raises(kobench.InputError) as caught:
        getattr(kobench, command)(subject, **options)
    expected = str(caught.value).replace(f"`{next(iter(options))}`", flag.partition("=")[0])
    assert "--" not in str(caught.value).replace(str(subject), "")
    assert cli(command, subject, flag).stderr.endswith(f"error: {expected}\n")


def test_the_same_warning_in_both_places(cli, caplog):
    write("latin.tsv", "").write_bytes("a\tb\nb\tcaf\xe9\n".encode("cp1252"))
    kobench.read("latin.tsv")
    assert "; see `encoding`" in caplog.text
    assert "; see --encoding" in " ".join(cli("inspect", "latin.tsv").stderr.split())


def test_the_notes_of_results_name_keywords(cli):
    model = write("m.txt", "a = True\na *= b\nb *= a or c\nc *= c\n")
    assert "only with `start='initial'`" in kobench.read(model).warnings[0]
    assert "only with --start initial" in " ".join(cli("inspect", model).stdout.split())

    plugin = write("mine.py", PLUGIN)
    ranking = kobench.rank(model, plugins=[plugin])
    assert "To rank by mine, name it with `predictors`." in ranking.notes
    assert "give `lethal` there" in ranking.genes_record
    printed = " ".join(cli("rank", model, "--plugin", plugin).stdout.split())
    assert "name it with --predictor." in printed

    screen = kobench.screen(NETWORK, start=["Ste9", "Rum1", "Wee1_Mik1"])
    summary = kobench.load(ROOT / "leaderboards/paper")
    for result, advice in ((screen, "`phenotype='NODE'`"), (summary, "`.leaderboards` shows")):
        console = Console(record=True, width=200, file=io.StringIO())
        console.print(result)
        assert advice in console.export_text()
        assert not re.search("--[a-z]", result._repr_html_())


def test_an_error_in_a_table_names_that_file_and_not_the_network():
    with pytest.raises(kobench.InputError, match=r"^absent\.csv: cannot read"):
        kobench.rank(NETWORK, lethal="absent.csv")


def test_advice_can_be_pasted_into_the_call():
    write("screen.csv", "gene,call\nSlp1,lethal\nRum1,viable\nSte9,lethal\nPP,viable\n")
    with pytest.raises(kobench.InputError) as caught:
        kobench.rank(NETWORK, lethal="screen.csv")
    assert "\n    value='call', equals='lethal'" in str(caught.value)


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("a--top.csv and --top.csv: no gene '--top'", "a--top.csv and --top.csv: no gene '--top'"),
        ("runs glm --help; raise --top.", "runs glm --help; raise `top`."),
        ("    ---  --top", "    ---  --top"),
        ("only with --start initial, which", "only with `start='initial'`, which"),
        ("see --columns REGULATOR,TARGET.", "see `columns='REGULATOR,TARGET'`."),
        ("run `kobench show a --among b`", "run `kobench show a --among b`"),
        ("--undirected both keeps them", "`undirected='both'` keeps them"),
        ("    --list-option on.every_row=true", "    list_options={'on.every_row': True}"),
        ('    --value "a b" --value 2', "    value=['a b', '2']"),
    ],
)
def test_only_flags_are_translated(line, expected):
    assert in_python(line) == expected


def test_every_flag_has_a_keyword():
    commands = typer.main.get_command(app).commands.values()
    flags = {flag for command in commands for each in command.params for flag in each.opts}
    for_the_terminal = "format full generator param plot published task truth unmatched vary"
    left = {flag[2:] for flag in flags - KEYWORDS.keys() if re.match("--", flag)}
    assert left <= set(for_the_terminal.split())


def test_an_option_for_reading_points_to_read():
    with pytest.raises(TypeError, match=r"kobench\.rank\(kobench\.read\(network, undirected="):
        kobench.rank(NETWORK, undirected="all")
