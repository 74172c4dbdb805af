"""Time and memory of whole commands, for docs/speed.md. Run as `python -m scripts.targets`."""

import functools
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import geometric_mean

from benchmarks.common import DENSITIES, PAPER_PREDICTORS, best_times
from benchmarks.workflows import measure

NINE = [f"--predictor={name}" for name in PAPER_PREDICTORS]
PAPER_PROBES = 8 * 10_000 * 2 * 1000


def scalar_seconds(program: str) -> float:
    outputs = (subprocess.check_output([program, "20", str(p), "2000", "1000"]) for p in DENSITIES)
    return geometric_mean(float(each.split()[-1]) for each in outputs) * PAPER_PROBES / 1e9


PLUGIN = """
import kobench

@kobench.hookimpl
def kobench_node_predictors():
    return [kobench.Predictor("cheap", lambda graph: graph.adjacency.sum(axis=1))]
"""


def report(what: str, *args: str) -> float:
    seconds, peak = measure(*args)
    print(f"{what}: {seconds:.1f} s, {peak / 1e9:.2f} GB", flush=True)
    return seconds


def against_scalar(program: str, common: list[str]) -> None:
    """The best of three turns each, since the machine's speed drifts."""
    turns = [
        (measure("run", *NINE, "--no-cache", *common)[0], scalar_seconds(program)) for _ in range(3)
    ]
    ours, theirs = map(min, zip(*turns, strict=True))
    print(f"that run: {ours / theirs:.3f} of the scalar program's {theirs:.1f} s for its probes")


def loop(first: float, scratch: Path, common: list[str]) -> None:
    """What is done again and again, against a `first` run of so many seconds."""
    measure("run", *common)
    size = sum(path.stat().st_size for path in (scratch / "cache").rglob("*"))
    print(f"the cache after that run: {size / 1e6:.0f} MB")
    (scratch / "cheap.py").write_text(PLUGIN, "utf-8")
    for what, args in {
        "report": ["report", str(scratch)],
        "again, all cached": ["run", *common],
        "again, with a new plugin": ["run", f"--plugin={scratch}/cheap.py", *common],
    }.items():
        print(f"{what}: {measure(*args)[0] / first:.2f} of the first run", flush=True)
    (scratch / "three.tsv").write_text("a\tc\t+\nb\tc\t-\na\tb\t+\n", "utf-8")
    commands = [["-m", "kobench", name, f"{scratch}/three.tsv"] for name in ("inspect", "screen")]
    calls = (
        functools.partial(subprocess.check_output, [sys.executable, *each])
        for each in (["-c", "import numpy"], *commands)
    )
    base, *times = best_times(*calls, rounds=9)
    print(f"inspect and screen: {times[0] / base:.1f} and {times[1] / base:.1f} imports of numpy")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        os.environ |= {"NUMBA_CACHE_DIR": scratch, "KOBENCH_CACHE_DIR": scratch}
        common = ["--jobs=2", f"--out={scratch}"]
        quick = ["run", "quick", "--no-cache", "--jobs=2", f"--out={scratch}/quick"]
        report("quick, compiling", *quick)
        report("quick", *quick)
        report("paper, nine predictors", "run", *NINE, *common)
        if program := os.environ.get("KOBENCH_SCALAR"):
            against_scalar(program, common)
        first = report("paper, all predictors", "run", "--no-cache", *common)
        os.environ["KOBENCH_CACHE_DIR"] = f"{scratch}/cache"
        loop(first, Path(scratch), common)
        report("ten times the graphs", "run", *NINE, "--graphs=100000", "--no-cache", *common)
        point = ["--generator=random", "--param=n=20", "--vary=p=0.23"]
        report("a sweep point of 10^6 networks", "sweep", *point, "--graphs=1000000", *common)
        for suite in ("essential", "screens", "models", "phenotypes"):
            report(suite, "run", suite, "--no-cache", "--jobs=2", f"--out={scratch}/{suite}")
