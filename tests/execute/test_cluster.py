"""A real scheduler and two workers on loopback, in folders of their own."""

import contextlib
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from support.experiments import labelled_network
from support.product import (
    TINY,
    boards,
    kobench_process,
    outside_run,
    python_path,
    running,
    wait_for,
    write,
)
from support.systems import CRASH

distributed = pytest.importorskip("distributed")
pytestmark = pytest.mark.xdist_group("cluster")

# On a worker, it notes whose job it is, and waits for as long as the test holds that worker.
SHIPPED = f"""
import ctypes, os, pathlib, time
import kobench

def held(graphs):
    pathlib.Path("working").touch()
    while os.path.exists("hold"):
        time.sleep(0.05)
    return graphs.adjacency.sum(axis=2)

@kobench.hookimpl
def kobench_node_predictors():
    return [
        kobench.Predictor("held", held, batched=True),
        kobench.Predictor("crashes", lambda graph: {CRASH}),
    ]
"""


def install(folder, name, version):
    write(folder / f"{name}-{version}.dist-info/METADATA", f"Name: {name}\nVersion: {version}\n")
    write(folder / f"{name}-{version}.dist-info/entry_points.txt", f"[kobench]\nx = {name}\n")
    hook = (
        f"def kobench_node_predictors(): return [kobench.Predictor({name!r}, lambda g: range(g.n))]"
    )
    write(folder / f"{name}.py", f"import kobench\n@kobench.hookimpl\n{hook}")


@contextlib.contextmanager
def new_cluster(home, names):
    """Gives its address, its workers by their folders, and its scheduler."""
    common = ["--host=127.0.0.1", "--no-dashboard", "--dashboard-address=127.0.0.1:0"]
    with contextlib.ExitStack() as stack:

        def start(folder, role, *args):
            (home / folder).mkdir()
            process = subprocess.Popen(
                [sys.executable, "-m", f"distributed.cli.dask_{role}", *common, *args],
                cwd=home / folder,
                env=os.environ | python_path(home / "site"),
                stderr=subprocess.DEVNULL,
            )
            stack.enter_context(process)
            stack.callback(process.kill)
            return process

        file = home / "scheduler.json"
        scheduler = start("scheduler", "scheduler", "--port=0", f"--scheduler-file={file}")
        wait_for(lambda: file.exists() and file.read_text("utf-8").endswith("}"))
        address = json.loads(file.read_text("utf-8"))["address"]
        workers = {
            home / name: start(name, "worker", address, "--nthreads=1", "--no-nanny")
            for name in names
        }
        with distributed.Client(address) as client:
            client.wait_for_workers(len(names), timeout=120)
        yield address, workers, scheduler


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    home = tmp_path_factory.mktemp("cluster")
    install(home / "site", "aged", "1.0")
    with new_cluster(home, "ab") as (address, workers, _):
        yield address, workers


def test_a_missing_or_different_plugin_is_named(cluster):
    install(Path("site"), "aged", "2.0")
    install(Path("site"), "absent", "1.0")
    args = ["--predictor=aged", "--predictor=absent", f"--scheduler={cluster[0]}"]
    result = kobench_process("run", write("s.toml", TINY), *args, env=python_path("site"))
    assert result.returncode == 1
    assert "aged is 1.0 on the worker" in result.stderr
    assert "absent 1.0 is not installed on the worker" in result.stderr


def test_a_sweep_is_the_same_on_a_cluster(cluster, cli):
    args = [
        "sweep",
        "--generator=random",
        "--param=n=6",
        "--vary=p=0.2,0.8",
        "--graphs=500",
        "--no-cache",
    ]
    here, there = (
        cli(*args, "--format=csv"),
        cli(*args, "--format=csv", f"--scheduler={cluster[0]}"),
    )
    assert (there.returncode, there.stdout) == (0, here.stdout)


def test_what_a_plugin_read_at_import_does_not_outlive_its_run(cluster):
    weight = Path("weight").absolute()
    write(
        "weighted.py",
        f"""
        import kobench
        WEIGHT = float(open({str(weight)!r}).read())

        @kobench.hookimpl
        def kobench_node_predictors():
            return [kobench.Predictor("mine", lambda graph: WEIGHT * graph.adjacency.sum(axis=1))]
        """,
    )
    args = ["run", write("s.toml", TINY), "--plugin=weighted.py", "--predictor=mine", "--out=out"]
    aucs = []
    for sign in ("1", "-1"):
        write(weight, sign)
        kobench_process(*args, "--graphs=3000", f"--scheduler={cluster[0]}")
        aucs.append(boards("out/tiny.toml")["node", "structural"]["entries"]["mine"]["auc"])
    assert aucs[1] == pytest.approx(1 - aucs[0], abs=1e-5)


def test_cross_validation_is_the_same_on_a_cluster_and_for_any_jobs(cluster, cli):
    suite = labelled_network(pairs=True)
    for out, flag in (
        ("one", "--jobs=1"),
        ("two", "--jobs=2"),
        ("far", f"--scheduler={cluster[0]}"),
    ):
        chosen = ["--predictor=boosted-node", "--predictor=boosted-pair"]
        assert cli("run", suite, *chosen, "--no-cache", f"--out={out}", flag).returncode == 0
    assert boards("one/lab.toml")["pair", "experimental"]["entries"]["boosted-pair"]["auc"] > 0
    assert outside_run("one/lab.toml") == outside_run("two/lab.toml") == outside_run("far/lab.toml")


def test_a_run_is_the_same_on_a_cluster_that_loses_a_worker(cluster):
    address, workers = cluster
    doomed, survivor = workers
    write("s.toml", TINY.replace("graphs = 40", "graphs = 6000"))
    args = [
        "run",
        "s.toml",
        "--plugin=shipped.py",
        "--no-cache",
        "--predictor=held",
        "--predictor=crashes",
        "--predictor=out-overlap",
    ]
    write("shipped.py", SHIPPED)
    assert kobench_process(*args, "--out=here").returncode == 1

    for folder in workers:
        write(folder / "hold", "")
    with running(*args, "--out=there", f"--scheduler={address}") as process:
        wait_for((doomed / "working").exists)
        Path("shipped.py").unlink()  # Workers have only what was sent to them.
        workers[doomed].kill()
        (survivor / "hold").unlink()
        assert process.wait(200) == 1
    assert outside_run("there/tiny.toml") == outside_run("here/tiny.toml")
    assert boards("there/tiny.toml")["node", "structural"]["entries"]["held"]["status"] == "ok"


# On a Dask worker, it finishes its first chunk and hangs in its second.
HANGS_IN_SECOND_CHUNK = """
import os, pathlib, time
import kobench

def mine(graphs):
    if os.path.exists("first"):
        pathlib.Path("second").touch()
        time.sleep(1000)
    if not os.path.exists("s.toml"):
        pathlib.Path("first").touch()
    return graphs.adjacency.sum(axis=2)

@kobench.hookimpl
def kobench_node_predictors():
    return [kobench.Predictor("mine", mine, batched=True)]
"""


def test_a_run_that_loses_its_scheduler_says_so_and_resumes(tmp_path):
    write("s.toml", TINY.replace("graphs = 40", "graphs = 2000"))
    args = ["run", "s.toml", "--plugin", write("p.py", HANGS_IN_SECOND_CHUNK), "--predictor=mine"]
    with (
        new_cluster(tmp_path, "a") as (address, _, scheduler),
        running(*args, f"--scheduler={address}", stderr=subprocess.PIPE) as process,
    ):
        wait_for(Path("a/second").exists, 300)
        with distributed.Client(address) as client:  # Until kobench has fetched the first chunk.
            wait_for(lambda: "checked" not in str(list(client.has_what().values())))
        scheduler.kill()
        message = process.communicate(timeout=120)[1].decode()
    assert process.returncode == 2
    assert message.endswith(
        f"error: the Dask scheduler at {address} went away during the run. Finished work is kept: "
        "run the same command again, and it resumes.\n"
    )
    assert "Traceback" not in message
    again = kobench_process(*args)
    assert (again.returncode, "resuming an unfinished run" in again.stderr) == (0, True)


def test_an_address_that_is_none_is_refused(cli):
    result = cli("run", "quick", "--scheduler=nonsense://127.0.0.1")
    assert result.returncode == 2
    assert "no Dask scheduler answers" in result.stderr
