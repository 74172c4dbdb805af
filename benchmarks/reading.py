"""Reading a large table of weighted arcs, beside Python's csv module.

`python -m benchmarks.reading [ROWS]` prints the same figures, for a table of any size.
"""

import csv
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

import kobench

ROWS = 1_000_000

# ru_maxrss would count the parent's memory too, which a child has until it starts anew.
_PEAK = """
import re, sys, kobench
kobench.read(sys.argv[1])
print(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
"""


def write_table(path: Path, rows: int) -> None:
    """As GRNBoost2 writes one: 1,500 regulators, 20,000 genes, and a weight for each arc."""
    rng = np.random.default_rng(0)
    regulators, targets = np.divmod(rng.choice(1500 * 20_000, rows, replace=False), 20_000)
    with path.open("w") as file:
        file.write("TF\ttarget\timportance\n")
        arcs = zip(regulators, targets, rng.random(rows), strict=True)
        file.writelines(f"G{u}\tG{v}\t{weight:.6f}\n" for u, v, weight in arcs)


def into_a_dict(path: Path) -> dict[tuple[str, str], float]:
    with path.open(newline="") as file:
        rows = csv.reader(file, delimiter="\t")
        next(rows)
        return {(regulator, target): float(weight) for regulator, target, weight in rows}


def against_csv(path: Path, rounds: int = 3) -> float:
    def seconds(read: Callable[[Path], object]) -> float:
        start = time.process_time()
        read(path)
        return time.process_time() - start

    ours, theirs = np.min([(seconds(kobench.read), seconds(into_a_dict)) for _ in range(rounds)], 0)
    return float(ours / theirs)


def memory_over_size(path: Path) -> float:
    """The peak of a whole process that reads the file, interpreter and libraries included."""
    kibibytes = int(subprocess.check_output([sys.executable, "-c", _PEAK, path]))
    return kibibytes * 1024 / path.stat().st_size


class WeightedTable:
    """The targets are 5 times the csv module's time, and 25 times the file's size."""

    timeout = 600
    unit = "times"

    def setup_cache(self) -> str:
        write_table(path := Path("weighted.tsv").resolve(), ROWS)
        return str(path)

    def track_time_over_csv(self, path: str) -> float:
        return against_csv(Path(path))

    def track_memory_over_size(self, path: str) -> float:
        return memory_over_size(Path(path))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        write_table(
            table := Path(folder, "weighted.tsv"), int(sys.argv[1]) if sys.argv[1:] else ROWS
        )
        print(f"file: {table.stat().st_size / 2**20:.0f} MiB")
        print(f"time: {against_csv(table):.1f} times that of the csv module")
        print(f"memory: {memory_over_size(table):.1f} times the file's size")
