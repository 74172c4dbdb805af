"""Using kobench as its users do."""

import contextlib
import functools
import os
import subprocess
import sys
import textwrap
import time
import tomllib
from pathlib import Path

import kobench
from kobench._plugins.registry import Registry

ROOT = Path(__file__).parents[2]
COMMAND = [sys.executable, "-m", "kobench"]
YEAST = ROOT / "plugins" / "kobench_builtin" / "suites" / "data"

TINY = """
graphs = 40
probes = 50

[[scenarios]]
name = "tiny"
generator = "random"
params = { n = 8, p = 0.3 }
"""


@functools.cache
def registry():
    return Registry()


def part(kind, name):
    return registry().find(kind, name).part


def plugin(**parts):
    """An object with hooks, as one would write in a notebook."""
    hooks = {
        f"kobench_{kind}": staticmethod(kobench.hookimpl(lambda found=found: found))
        for kind, found in parts.items()
    }
    return type("Notebook", (), hooks)()


def write(path, text):
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(textwrap.dedent(text), encoding="utf-8", newline="\n")
    return path


def python_path(folder):
    """An environment in which Python finds `folder` too, and still the kobench under test."""
    folders = [str(folder), os.environ.get("PYTHONPATH")]
    return {"PYTHONPATH": os.pathsep.join(filter(None, folders))}


def kobench_process(*args, env=None, **options):
    """The real command, in a process of its own."""
    return subprocess.run(
        [*COMMAND, *map(str, args)],
        env=os.environ | (env or {}),
        capture_output=True,
        encoding="utf-8",
        timeout=300,
        **options,
    )


@contextlib.contextmanager
def running(*args, **options):
    """The real command in the background. It is killed at the end, so no test can hang."""
    with subprocess.Popen([*COMMAND, *map(str, args)], **options) as process:
        try:
            yield process
        finally:
            process.kill()


def read_toml(path):
    return tomllib.loads(Path(path).read_text(encoding="utf-8"))


def boards(path):
    """A leaderboard's boards by (task, truth), each with its entries by predictor."""
    return {
        (board["task"], board["truth"]): board
        | {"entries": {entry["predictor"]: entry for entry in board["entries"]}}
        for board in read_toml(path)["boards"]
    }


def outside_run(path):
    text = Path(path).read_text(encoding="utf-8")
    return text[: text.index("\n[run]")] + text[text.index("\n[[boards]]") :]


def wait_for(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.05)
