"""Every command says how it read each file, and its JSON has that and the warnings."""

import json
import logging

import pandas as pd
import pytest

import kobench
from support.product import write
from support.tables import as_json, ring, suite

TWICE = "source\ttarget\tsign\na\tb\t+\na\tb\t+\nb\ta\t-\nc\tb\t+\nc\tc\t+\n"
WARNING = "net.tsv: duplicate arcs, merged: 1"


@pytest.mark.parametrize("command", ["rank", "predict", "screen", "run", "inspect"])
def test_the_json_has_what_went_to_stderr(cli, command):
    arguments = [write("net.tsv", TWICE)]
    if command == "run":
        write("lethal.txt", "a\n")
        arguments = [suite('tasks = ["node"]', 'labels.lethal = "lethal.txt"'), "--predictor=reach"]
    done = cli(command, *arguments, "--format=json")
    found = json.loads(done.stdout)
    assert done.stderr.count(f"warning: {WARNING}") == 1
    assert found["warnings"] == [
        WARNING.removeprefix("net.tsv: ") if command == "inspect" else WARNING
    ]
    assert (found["files"][0]["nodes"], found["files"][0]["arcs"]) == (3, 4)
    for file in found["files"]:
        assert done.stderr.count(f"{file['role']}: {file['summary']}\n") == 1
    roles = "regulators in column source, targets in column target, signs in column sign"
    assert f"5 rows; {roles}" in done.stderr


def test_each_comparison_has_them(cli):
    write("net.tsv", TWICE), write("lethal.txt", "a\n")
    file = suite('tasks = ["node"]', 'labels.lethal = "lethal.txt"')
    [found] = as_json(cli, "compare", file, "reach", "out-degree")
    assert found["warnings"] == [WARNING]
    assert [each["role"] for each in found["files"]] == ["network", "lethal"]


def test_a_warning_about_the_encoding_is_there_too(cli):
    write("net.csv", "").write_bytes("a,é\n".encode("cp1252"))
    assert "read as cp1252" in as_json(cli, "inspect", "net.csv")["warnings"][0]


@pytest.mark.parametrize("job", [kobench.rank, kobench.predict, kobench.screen])
@pytest.mark.parametrize("given", [str, kobench.read])
def test_python_logs_the_readers_warnings_once(job, given, caplog):
    with caplog.at_level(logging.WARNING, "kobench"):
        job(given(write("net.tsv", TWICE)))
    assert caplog.messages == [WARNING]


def test_rank_takes_the_same_words_from_python():
    screen = pd.DataFrame({"fdr": [0.01, 0.9, 0.8, None]}, index=["KRA1", "MOB2", "TIL3", "VEX4"])
    counts = pd.Series([0, 50, 200], index=["KRA1", "DUN5", "PEL6"])
    found = kobench.rank(ring(), lethal=screen, value="fdr", at_most=0.25, on=counts, on_at_least=1)
    assert found.known == {"lethal": 1, "viable": 2, "on": 2}
    assert kobench.rank("net.tsv", on=counts > 100).known["on"] == 1
    with pytest.raises(kobench.InputError, match="holds scores"):
        kobench.rank("net.tsv", on=counts)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--lethal KRA1 --value fdr --at-most 1", "--value needs a file for --lethal"),
        ("--on KRA1 --on-at-least 1", "--on-at-least needs a file for --on"),
        ("--lethal t.csv --value fdr", "exactly one of at_most, at_least and equals"),
        ("--lethal t.csv --at-most 0", "--lethal: none of the network's genes is marked"),
        ("--on t.csv --list-option on.shet=2", "did you mean 'sheet'"),
        ("--on t.csv --list-option of.sheet=2", "unknown list 'of'"),
        ("--on t.csv --list-option sheet=2", "takes a value like on.value=tpm"),
    ],
)
def test_flags_that_do_not_fit(cli, flags, cause):
    write("t.csv", "gene,fdr\nKRA1,0.01\nMOB2,0.5\n")
    done = cli("rank", ring(), *flags.split())
    assert (done.returncode, cause in done.stderr) == (2, True), done.stderr


def test_a_scenario_that_cannot_be_scored_says_what_to_change(cli):
    def run(*lines):
        head = ["[[scenarios]]", 'name = "x"', 'generator = "file"', 'truths = ["experimental"]']
        return cli("run", write("s.toml", "\n".join([*head, 'labels.lethal = "l.txt"', *lines])))

    write("n.tsv", "a\tb\nb\tc\nc\ta\n")
    write("l.txt", "a\nb\nc\n")
    assert "settings go under `params`" in run('path = "n.tsv"').stderr
    assert "Change `tasks` or `truths`" in run('params.path = "n.tsv"', 'tasks = ["pair"]').stderr
    done = run('params.path = "n.tsv"', 'tasks = ["node"]')
    assert done.returncode == 0
    assert "warning: x: no predictor was scored: nothing to rank" in done.stderr
