"""When the disk, the pipe or the memory gives out, and when names are not UTF-8."""

import os
import resource
import subprocess
from pathlib import Path

import pytest

from support.product import COMMAND, ROOT, TINY, YEAST, kobench_process, read_toml, write

PAPER = str(ROOT / "leaderboards/paper")
COMMANDS = [["show", PAPER, "--format=csv"], ["show", PAPER], ["--help"], ["cache"]]


def into(stdout, args, **options):
    done = subprocess.run([*COMMAND, *args], stdout=stdout, stderr=subprocess.PIPE, **options)
    return done.returncode, done.stderr.decode()


@pytest.mark.parametrize("args", COMMANDS)
def test_a_full_disk_is_an_error_and_a_closed_pipe_is_none(args):
    with Path("/dev/full").open("w") as full:
        assert into(full, args) == (2, "error: cannot write to stdout: No space left on device\n")
    reading, writing = os.pipe()
    os.close(reading)
    assert into(writing, args) == (0, "")
    os.close(writing)


@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_a_table_that_is_cut_off_is_an_error(unbuffered):
    env = os.environ | {"PYTHONUNBUFFERED": unbuffered, "PYTHONDONTWRITEBYTECODE": "1"}

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (5000, 5000))

    with Path("out.csv").open("w") as file:
        code, message = into(file, COMMANDS[0], env=env, preexec_fn=limit)
    assert (code, message) == (2, "error: cannot write to stdout: File too large\n")


def test_a_closed_stdout_is_an_error():
    code, message = into(None, COMMANDS[0], preexec_fn=lambda: os.close(1))
    assert (code, message) == (2, "error: cannot write to stdout: Bad file descriptor\n")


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
