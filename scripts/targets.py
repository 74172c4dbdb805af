"""Time and memory of whole commands, for docs/speed.md. Run as `python -m scripts.targets`."""

import os
import subprocess
import tempfile
from statistics import geometric_mean

from benchmarks.common import DENSITIES, PAPER_PREDICTORS
from benchmarks.workflows import measure

NINE = [f"--predictor={name}" for name in PAPER_PREDICTORS]
PAPER_PROBES = 8 * 10_000 * 2 * 1000


def scalar_seconds(program: str) -> float:
    outputs = (subprocess.check_output([program, "20", str(p), "2000", "1000"]) for p in DENSITIES)
    return geometric_mean(float(each.split()[-1]) for each in outputs) * PAPER_PROBES / 1e9


def report(what: str, *args: str) -> None:
    seconds, peak = measure(*args)
    print(f"{what}: {seconds:.1f} s, {peak / 1e9:.2f} GB", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        os.environ |= {"NUMBA_CACHE_DIR": scratch, "KOBENCH_CACHE_DIR": scratch}
        common = ["--jobs=2", f"--out={scratch}"]
        report("quick, compiling", "run", "quick", "--no-cache", *common)
        report("quick", "run", "quick", "--no-cache", *common)
        report("paper, nine predictors", "run", *NINE, *common)
        if program := os.environ.get("KOBENCH_SCALAR"):
            print(f"the scalar program, on those probes alone: {scalar_seconds(program):.1f} s")
        report("paper, all predictors", "run", "--no-cache", *common)
        report("ten times the graphs", "run", *NINE, "--graphs=100000", "--no-cache", *common)
        point = ["--generator=random", "--param=n=20", "--vary=p=0.23"]
        report("a sweep point of 10^6 networks", "sweep", *point, "--graphs=1000000", *common)
