import os
import subprocess
import sys
from pathlib import Path

import pytest

from support.product import TINY, kobench_process, outside_run, write

PROGRAM = "from pkg.caller import outer; print(outer(1), sum(outer.stats.cache_hits.values()))"


def call(cache="compiled"):
    """The kernel's result, and whether it came from the cache."""
    env = os.environ | {"NUMBA_CACHE_DIR": cache, "PYTHONDONTWRITEBYTECODE": "1"}
    return subprocess.check_output([sys.executable, "-c", PROGRAM], env=env, text=True).split()


def test_compiled_code_is_reused_but_never_stale_damaged_or_required():
    callee = "import kobench\n@kobench.jit\ndef inner(x): return x + {}"
    write("pkg/__init__.py", "")
    write("pkg/callee.py", callee.format(1))
    write(
        "pkg/caller.py",
        "import kobench\nfrom .callee import inner\n@kobench.jit\ndef outer(x): return inner(x)",
    )
    assert [call(), call()] == [["2", "0"], ["2", "1"]]
    write("pkg/callee.py", callee.format(5))
    assert call() == ["6", "0"]
    for path in Path("compiled").rglob("*.kobench"):
        path.write_bytes(path.read_bytes()[:-100] + bytes(100))
    assert call() == call("/dev/null/unwritable") == ["6", "0"]
    assert sorted(path.name for path in Path("pkg").iterdir()) == [
        "__init__.py",
        "callee.py",
        "caller.py",
    ]


def test_a_generic_cpu_gives_the_same_boards_and_a_first_run_says_that_it_compiles():
    args = [
        "run",
        write("s.toml", TINY),
        "--no-cache",
        "--predictor=replacement-centrality",
        "--predictor=slack",
    ]
    kobench_process(*args, "--out=native")
    first = kobench_process(
        *args, "--out=generic", env={"NUMBA_CPU_NAME": "generic", "NUMBA_CACHE_DIR": "new"}
    )
    assert first.stderr.count("Compiling kernels") == 1
    assert outside_run("generic/tiny.toml") == outside_run("native/tiny.toml")


LINKED = """
import numpy as np
import kobench

@kobench.jit
def hashed(): return len({"a": 1, "b": 2})
@kobench.jit
def product(): return (np.ones((3, 3)) @ np.ones(3)).sum()
@kobench.jit
def drawn(): return np.random.random() < 1
"""


@pytest.mark.parametrize(("name", "value"), [("hashed", 2), ("product", 9.0), ("drawn", True)])
def test_stored_code_finds_what_it_links_to(monkeypatch, name, value):
    monkeypatch.setenv("NUMBA_CACHE_DIR", "compiled")
    write("linked.py", LINKED)
    script = f"from linked import {name} as f; print(f(), sum(f.stats.cache_hits.values()))"
    calls = [subprocess.check_output([sys.executable, "-c", script], text=True) for _ in range(2)]
    assert calls == [f"{value} 0\n", f"{value} 1\n"]
