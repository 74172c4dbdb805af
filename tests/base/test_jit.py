import os
import subprocess
import sys
from pathlib import Path

import pytest

from support.product import TINY, kobench_process, outside_run, write
from support.systems import unwritable_folder

PROGRAM = "from pkg.caller import outer; print(outer(1), sum(outer.stats.cache_hits.values()))"


def call(cache="compiled"):
    """The kernel's result, and whether it came from the cache."""
    env = os.environ | {"NUMBA_CACHE_DIR": cache, "PYTHONDONTWRITEBYTECODE": "1"}
    return subprocess.check_output(
        [sys.executable, "-c", PROGRAM], env=env, encoding="utf-8"
    ).split()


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
    assert call() == call(unwritable_folder()) == ["6", "0"]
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
    calls = [
        subprocess.check_output([sys.executable, "-c", script], encoding="utf-8") for _ in range(2)
    ]
    assert calls == [f"{value} 0\n", f"{value} 1\n"]


# Each stands for a release of numba that changes something private on which the cache rests.
CHANGES = {
    "saving differs": "del CompileResult._reduce; from own import f",
    "loading differs": "CompileResult._rebuild = lambda: None; from own import f",
    "the cache is asked in other ways": """
from own import f
f._cache.load_overload(1, 2, new=3)
f._cache.disable()
""",
    "names have moved": """
lock = sys.modules["numba.core.compiler_lock"]
sys.modules[lock.__name__] = None
import kobench._base.jit
sys.modules[lock.__name__] = lock
del CompileResult._rebuild
from own import f
""",
}


@pytest.mark.parametrize("name", CHANGES)
def test_a_kernel_runs_without_the_cache_if_numba_changes(monkeypatch, name):
    monkeypatch.setenv("NUMBA_CACHE_DIR", "compiled")
    write("own.py", "import kobench\n@kobench.jit\ndef f(x): return x + x")
    subprocess.run([sys.executable, "-c", "from own import f; f(1)"], check=True)
    imports = "import sys; from numba.core.compiler import CompileResult"
    script = "\n".join([imports, CHANGES[name], "print(f(1), f(0.25))"])
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, encoding="utf-8")
    assert (done.returncode, done.stdout) == (0, "2 0.5\n"), done.stderr
    assert done.stderr.count("compiled code cannot be kept with numba") == 1


def test_a_built_in_kernel_does_without_an_option_that_numba_has_dropped():
    from kobench_builtin import compiling

    assert compiling._supported({"_nrt": False, "_dropped": True}) == {"_nrt": False}
    assert compiling._compiler(_dropped=True)(lambda x: x + 1)(1) == 2
