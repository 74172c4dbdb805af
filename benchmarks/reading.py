"""Reading a large table of weighted arcs, and a matrix like DepMap's, beside the csv module.

`python -m benchmarks.reading [ROWS]` prints the same figures, for a table of arcs of any size.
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
from kobench._tables.genes.grid import GeneSource
from kobench._tables.genes.labels import Choice, read_labels
from kobench._tables.names import Matcher

ROWS = 1_000_000
GENES, CELL_LINES = 18_000, 1_200

Reading = Callable[[Path], object]

# ru_maxrss would count the parent's memory too, which a child has until it starts anew.
_PEAK = """
import re, sys, {module}
{module}.{function}(sys.argv[1])
print(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
"""


def write_table(path: Path, rows: int) -> None:
    """As GRNBoost2 writes one: 1,500 regulators, 20,000 genes, and a weight for each arc."""
    rng = np.random.default_rng(0)
    regulators, targets = np.divmod(rng.choice(1500 * 20_000, rows, replace=False), 20_000)
    with path.open("w", encoding="utf-8") as file:
        file.write("TF\ttarget\timportance\n")
        arcs = zip(regulators, targets, rng.random(rows), strict=True)
        file.writelines(f"G{u}\tG{v}\t{weight:.6f}\n" for u, v, weight in arcs)


def into_a_dict(path: Path) -> dict[tuple[str, str], float]:
    with path.open(newline="", encoding="utf-8") as file:
        rows = csv.reader(file, delimiter="\t")
        next(rows)
        return {(regulator, target): float(weight) for regulator, target, weight in rows}


def write_matrix(path: Path) -> None:
    """As DepMap's gene effects: a gene in each column, a cell line in each row, and 16 digits."""
    effects = [*map(str, np.random.default_rng(0).normal(-0.1, 0.4, GENES + CELL_LINES))]
    with path.open("w", encoding="utf-8") as file:
        file.write("".join(f",G{gene} ({gene})" for gene in range(GENES)) + "\n")
        for line in range(CELL_LINES):
            file.write(f"ACH-{line},{','.join(effects[line : line + GENES])}\n")


def last_cell_line(path: Path | str) -> object:
    """The labels of one cell line, as a suite and `rank` read them."""
    match = Matcher([f"G{gene}" for gene in range(GENES)])
    choice = Choice(values=[f"ACH-{CELL_LINES - 1}"], at_most=-0.5)
    return read_labels(GeneSource(path), match, 1, choice, role="", meaning="lethal", spell=str)


def through_the_rows(path: Path) -> int:
    with path.open(newline="", encoding="utf-8") as file:
        return sum(map(len, csv.reader(file)))


def against_csv(
    path: Path, ours: Reading = kobench.read, theirs: Reading = into_a_dict, rounds: int = 3
) -> float:
    def seconds(read: Reading) -> float:
        start = time.process_time()
        read(path)
        return time.process_time() - start

    best = np.min([(seconds(ours), seconds(theirs)) for _ in range(rounds)], 0)
    return float(best[0] / best[1])


def memory_over_size(path: Path, module: str = "kobench", function: str = "read") -> float:
    """The peak of a whole process that reads the file, interpreter and libraries included."""
    script = _PEAK.format(module=module, function=function)
    root = Path(__file__).parents[1]
    kibibytes = int(subprocess.check_output([sys.executable, "-c", script, path], cwd=root))
    return kibibytes * 1024 / path.stat().st_size


class WeightedTable:
    """The targets are 2.5 times the csv module's time, and 25 times the file's size."""

    timeout = 600
    unit = "times"

    def setup_cache(self) -> str:
        write_table(path := Path("weighted.tsv").resolve(), ROWS)
        return str(path)

    def track_time_over_csv(self, path: str) -> float:
        return against_csv(Path(path))

    def track_memory_over_size(self, path: str) -> float:
        return memory_over_size(Path(path))


class WideMatrix:
    """The targets are twice the csv module's time to go through it, and 3 times its size."""

    timeout = 600
    unit = "times"

    def setup_cache(self) -> str:
        write_matrix(path := Path("effects.csv").resolve())
        return str(path)

    def track_time_over_csv(self, path: str) -> float:
        return against_csv(Path(path), last_cell_line, through_the_rows, rounds=1)

    def track_memory_over_size(self, path: str) -> float:
        return memory_over_size(Path(path), "benchmarks.reading", "last_cell_line")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        write_table(
            table := Path(folder, "weighted.tsv"), int(sys.argv[1]) if sys.argv[1:] else ROWS
        )
        print(f"file: {table.stat().st_size / 2**20:.0f} MiB")
        print(f"time: {against_csv(table):.1f} times that of the csv module")
        print(f"memory: {memory_over_size(table):.1f} times the file's size")
        write_matrix(matrix := Path(folder, "effects.csv"))
        wide = WideMatrix()
        print(f"matrix: {matrix.stat().st_size / 2**20:.0f} MiB")
        print(f"time: {wide.track_time_over_csv(str(matrix)):.1f} times that of the csv module")
        print(f"memory: {wide.track_memory_over_size(str(matrix)):.1f} times the file's size")
