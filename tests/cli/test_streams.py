"""When the disk, the pipe or the memory gives out, and when text is not ASCII."""

import csv
import os
import subprocess
import sys
from pathlib import Path

import pytest

from kobench._base.system import console
from support.product import COMMAND, ROOT, TINY, YEAST, kobench_process, read_toml, write
from support.systems import needs_a_size_limit, not_on_windows, size_limit

PAPER = str(ROOT / "leaderboards/paper")
COMMANDS = [["show", PAPER, "--format=csv"], ["show", PAPER], ["--help"], ["cache"]]


def into(stdout, args, **options):
    done = subprocess.run([*COMMAND, *args], stdout=stdout, stderr=subprocess.PIPE, **options)
    return done.returncode, done.stderr.decode()


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux has a device that is always full")
@pytest.mark.parametrize("args", COMMANDS)
def test_a_full_disk_is_an_error(args):
    with Path("/dev/full").open("wb") as full:
        assert into(full, args) == (2, "error: cannot write to stdout: No space left on device\n")


def test_a_stdout_that_takes_nothing_is_an_error():
    with write("out.csv", "").open("rb") as read_only:
        code, message = into(read_only, COMMANDS[0])
    assert (code, message) == (2, "error: cannot write to stdout: Bad file descriptor\n")


@pytest.mark.parametrize("args", COMMANDS)
def test_a_closed_pipe_is_no_error(args):
    reading, writing = os.pipe()
    os.close(reading)
    assert into(writing, args) == (0, "")
    os.close(writing)


@needs_a_size_limit
@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_a_table_that_is_cut_off_is_an_error(unbuffered):
    env = os.environ | {"PYTHONUNBUFFERED": unbuffered, "PYTHONDONTWRITEBYTECODE": "1"}
    with Path("out.csv").open("wb") as file:
        code, message = into(file, COMMANDS[0], env=env, preexec_fn=size_limit(5000))
    assert (code, message) == (2, "error: cannot write to stdout: File too large\n")


@not_on_windows("Windows has no `preexec_fn`, by which the test closes stdout")
def test_a_closed_stdout_is_an_error():
    code, message = into(None, COMMANDS[0], preexec_fn=lambda: os.close(1))
    assert (code, message) == (2, "error: cannot write to stdout: Bad file descriptor\n")


# A locale with no arrow and no Greek letter. On Windows the usual one has neither.
ASCII = {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0", "PYTHONIOENCODING": ""}


def test_a_file_gets_utf8_and_the_same_lines_on_every_system():
    suite = write("s.toml", TINY.replace('"random"', '"TGFβ→p53"'))
    assert "TGFβ→p53" in into(None, ["run", suite], env=os.environ | ASCII)[1]
    network = write("n.csv", "source,target\nTGFβ→p53,b\nb,c\n")
    with Path("out.txt").open("wb") as file:
        args = ["predict", network, "--predictor=out-degree", "--probes=10"]
        assert into(file, args, env=os.environ | ASCII)[0] == 0
    assert "TGFβ→p53".encode() in Path("out.txt").read_bytes()
    assert b"\r" not in Path("out.txt").read_bytes()
    assert into(subprocess.DEVNULL, args, env=os.environ | ASCII)[0] == 0


def test_an_encoding_that_the_user_asks_for_is_used():
    args = ["show", "café"]
    env = os.environ | {"PYTHONIOENCODING": "latin-1"}
    assert b"caf\xe9" in subprocess.run([*COMMAND, *args], capture_output=True, env=env).stderr


def test_a_table_in_a_file_has_the_full_width():
    assert max(map(len, kobench_process("show", PAPER).stdout.splitlines())) == 80


def test_on_windows_wildcards_name_files_unless_they_name_predictors(cli, monkeypatch):
    monkeypatch.setattr(console, "WINDOWS", True)
    write("out-degree.py", "")
    result = cli("show", f"{PAPER}/random-p0.2*.toml", "--predictor", "out-d*", "--format=csv")
    rows = list(csv.DictReader(result.stdout.splitlines()))
    assert {row["scenario"] for row in rows} == {"random-p0.23", "random-p0.26"}
    assert {row["predictor"] for row in rows} == {"out-degree"}


@pytest.mark.parametrize(
    ("windows", "command", "words"),
    [
        (True, r"""R\run.exe 'C:\a b\x.R' "D:\" #1""", [r"R\run.exe", r"C:\a b\x.R", "D:\\", "#1"]),
        (False, r"Rscript a\ b.R 'c d' #1", ["Rscript", "a b.R", "c d", "#1"]),
    ],
)
def test_a_backslash_in_a_command_escapes_except_on_windows(monkeypatch, windows, command, words):
    monkeypatch.setattr(console, "WINDOWS", windows)
    assert console.split(command) == words


def test_running_out_of_memory():
    write(
        "greedy.py",
        """
        import numpy, kobench

        def greedy(anything):
            return numpy.ones(2**55)

        @kobench.hookimpl
        def kobench_readers():
            return [kobench.Reader("greedy", greedy, lambda source: 0)]

        @kobench.hookimpl
        def kobench_node_predictors():
            return [kobench.Predictor("greedy", greedy)]
        """,
    )
    network = YEAST / "budding-yeast.tsv"
    here = kobench_process("inspect", network, "--plugin=greedy.py", "--reader=greedy")
    there = kobench_process("predict", network, "--plugin=greedy.py", "--predictor=greedy")
    assert (here.returncode, there.returncode) == (2, 1)
    for result in (here, there):
        assert "ran out of memory" in result.stderr
        assert "Traceback" not in result.stderr


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere every file name is Unicode")
def test_file_names_that_are_not_utf8():
    odd = os.fsdecode(b"caf\xe9")
    write(f"{odd}/{odd}.bnet", "targets, factors\na, !a\n")
    write(f"{odd}/fine.bnet", "targets, factors\na, a\nb, a\n")
    files = '[[scenarios]]\nname = "files"\ngenerator = "file"\nparams = { path = "*.bnet" }'
    suite = write(f"{odd}/{odd}.toml", 'tasks = ["node"]' + TINY + files)
    hook = "def kobench_node_predictors(): return [kobench.Predictor('mine', lambda g: range(g.n))]"
    plugin = write(f"{odd}/{odd}.py", f"import kobench\n@kobench.hookimpl\n{hook}")
    assert (
        kobench_process(
            "run", suite, "--plugin", plugin, "--predictor=mine", "--out", odd
        ).returncode
        == 0
    )
    scenario = read_toml(f"{odd}/files.toml")["scenario"]
    assert scenario["suite"] == "caf\\xe9"
    assert scenario["notes"][0].startswith("caf\\xe9.bnet is skipped")
    assert "caf\\xe9.bnet" in kobench_process("inspect", f"{odd}/{odd}.bnet").stdout
    page = subprocess.check_output([*COMMAND, "report", odd])
    assert Path(os.fsdecode(page.strip())).is_file()
