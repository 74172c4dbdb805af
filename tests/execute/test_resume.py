"""Interruptions, and the cache."""

import os
import subprocess
from pathlib import Path

import pytest

import kobench
from kobench._base.store import Store, digest
from support.product import (
    COMMAND,
    TINY,
    boards,
    kobench_process,
    outside_run,
    read_toml,
    running,
    wait_for,
    write,
)
from support.systems import (
    INTERRUPTIBLE,
    needs_a_size_limit,
    press_ctrl_c,
    size_limit,
    unwritable_folder,
)

# Each call leaves a line in a file. The predictor stalls in its third chunk while `stall` exists.
COUNTING = """
import os, pathlib, time
import kobench
from helper import SIGN

def note(what):
    with open(what, "a") as file:
        file.write("call\\n")
    return len(pathlib.Path(what).read_text("utf-8").split())

def counted(graphs):
    if note("scored") == 3:
        while os.path.exists("stall"):
            time.sleep(0.05)
    return SIGN * graphs.adjacency.sum(axis=2)

@kobench.hookimpl
def kobench_node_predictors():
    return [kobench.Predictor("counted", counted, batched=True)]
"""
DECLARED = COUNTING.replace("batched=True", "batched=True, depends_on=[]")
ARGS = ["run", "suite.toml", "--plugin=counting.py", "--predictor=counted", "--out=out", "--jobs=1"]


@pytest.fixture(autouse=True)
def _files(own_folders):
    write("suite.toml", TINY.replace("graphs = 40", "graphs = 4000"))
    write("counting.py", COUNTING)
    write("helper.py", "SIGN = 1")


def calls(name="scored"):
    return len(Path(name).read_text("utf-8").split()) if Path(name).exists() else 0


def auc():
    return boards("out/tiny.toml")["node", "structural"]["entries"]["counted"]["auc"]


@pytest.mark.parametrize("stop", [press_ctrl_c, subprocess.Popen.kill], ids=["ctrl-c", "killed"])
def test_a_run_that_is_stopped_leaves_no_result_and_resumes(stop):
    write("stall", "")
    with running(*ARGS, stderr=subprocess.PIPE, **INTERRUPTIBLE) as process:
        wait_for(lambda: calls() == 3)
        stop(process)
        assert b"Traceback" not in process.communicate(timeout=30)[1]
    assert list(Path("out").iterdir()) == []

    Path("stall").unlink()
    resumed = kobench_process(*ARGS)
    assert (resumed.returncode, calls()) == (0, 3 + 2)
    assert resumed.stderr.count("resuming an unfinished run") == 1
    assert "start afresh with --no-cache" in resumed.stderr
    assert read_toml("out/tiny.toml")["run"]["resumed"] == ["node 'counted' of counting"]
    assert kobench_process(*ARGS, "--no-cache", "--out=fresh").returncode == 0
    assert outside_run("out/tiny.toml") == outside_run("fresh/tiny.toml")


def test_a_run_without_the_cache_ends_what_was_unfinished():
    write("stall", "")
    with running(*ARGS):
        wait_for(lambda: calls() == 3)
    Path("stall").unlink()
    kobench_process(*ARGS, "--no-cache")
    assert "resuming" not in kobench_process(*ARGS).stderr
    assert calls() == 3 + 4 + 4


def test_a_run_takes_nothing_from_the_same_run_under_way():
    write("stall", "")
    with running(*ARGS):
        wait_for(lambda: calls() == 3)
        assert "resuming" not in kobench_process(*ARGS).stderr
    assert calls() == 3 + 4


def test_changed_code_is_never_served_stale_and_damage_is_recomputed():
    write("counting.py", DECLARED)
    kobench_process(*ARGS)
    first = auc()
    kobench_process(*ARGS)
    assert calls() == 4

    for number, path in enumerate(Path("cache/results").iterdir()):
        content = path.read_bytes()
        path.write_bytes(content[:-5] + b"wrong" if number % 2 else content[: number * 3])
    assert kobench_process(*ARGS).returncode == 0
    assert (calls(), auc()) == (8, first)

    write("helper.py", "SIGN = -1")
    kobench_process(*ARGS)
    assert auc() == pytest.approx(1 - first)
    write("counting.py", DECLARED.replace("SIGN *", "0 *"))
    kobench_process(*ARGS)
    assert auc() == 0.5


def test_a_new_version_of_an_installed_plugin_is_run_again():
    write("counting.py", DECLARED)
    write("counting.dist-info/entry_points.txt", "[kobench]\ncounting = counting\n")
    args = [arg for arg in ARGS if not arg.startswith("--plugin")]
    for version, expected in (("1.0", 1), ("1.0", 1), ("1.1", 2)):
        write("counting.dist-info/METADATA", f"Name: counting\nVersion: {version}\n")
        assert kobench_process(*args, "--graphs=10").returncode == 0
        assert calls() == expected


def test_adding_a_predictor_does_not_simulate_again():
    write(
        "drawing.py",
        """
        import kobench

        def draw(rng):
            with open("drawn", "a") as file:
                file.write("call\\n")
            return rng.choice([-1, 0, 1], (5, 5))

        @kobench.hookimpl
        def kobench_generators():
            return [kobench.Generator("own", draw, depends_on=[])]
    """,
    )
    write("own.toml", 'graphs = 20\n[[scenarios]]\nname = "own"\ngenerator = "own"')
    kobench.run("own.toml", plugins=["drawing.py"], predictors=["out-degree"])
    drawn = calls("drawn")
    kobench.run("own.toml", plugins=["drawing.py", "counting.py"], predictors=["counted"])
    assert (calls("drawn"), calls()) == (drawn, 1)


def test_a_changed_network_file_is_simulated_afresh():
    write("file.toml", '[[scenarios]]\nname = "a"\ngenerator = "file"\nparams = { path = "a.csv" }')
    prevalences = []
    for sign in ("+1", "-1"):
        write("a.csv", f"a,c,1\nb,c,{sign}\n")
        [leaderboard] = kobench.run("file.toml", predictors=["reach"]).leaderboards
        prevalences.append(leaderboard.board("node", "realised").prevalence)
    assert prevalences[0] == 0 < prevalences[1]


def test_two_runs_share_a_cache():
    runs = [subprocess.Popen([*COMMAND, *ARGS, f"--out={out}"]) for out in ("one", "two")]
    assert [each.wait(200) for each in runs] == [0, 0]
    assert outside_run("one/tiny.toml") == outside_run("two/tiny.toml")


@needs_a_size_limit
def test_a_full_disk_is_explained_and_earlier_leaderboards_stay_whole():
    kobench_process(*ARGS, "--no-cache")
    before = Path("out/tiny.toml").read_text("utf-8")
    for flags, cause in (
        ([], "cannot write to the cache"),
        (["--no-cache"], "tiny.toml: cannot write"),
    ):
        env = {"PYTHONDONTWRITEBYTECODE": "1"}
        result = kobench_process(*ARGS, *flags, "--seed=1", env=env, preexec_fn=size_limit(1000))
        assert result.returncode == 2
        assert cause in result.stderr
        assert [path.read_text("utf-8") for path in Path("out").iterdir()] == [before]


def test_an_unwritable_cache_is_done_without():
    result = kobench_process(*ARGS, env={"KOBENCH_CACHE_DIR": unwritable_folder()})
    assert result.returncode == 0
    assert result.stderr.count("Going on without it") == 1


def test_the_store_keeps_the_most_recently_used_within_its_bound():
    store, keys = Store(Path("store"), 3500), [digest(str(number)) for number in range(4)]
    theirs = write("store/thesis.txt", "not ours")
    for age, key in enumerate(keys[:3]):
        store.put(key, bytes(1000))
        os.utime(f"store/{key}.kobench", (age, age))
    store.get(keys[0])
    store.put(keys[3], bytes(1000))
    assert [store.get(key) is not None for key in keys] == [True, False, True, True]
    store.trim(0)
    assert list(Path("store").iterdir()) == [theirs]


def test_clearing(cli, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", "compiled")
    Store(Path("cache/results"), 10**6).put(digest("a"), b"value")
    assert cli("cache", "clear").returncode == 0
    assert list(Path("cache/results").iterdir()) == []
