"""`screen --phenotype` against MaBoSS, side by side. The model is found under KOBENCH_DATA."""

import os
import subprocess
import sys
from collections.abc import Collection, Sequence
from pathlib import Path

import numpy as np

import kobench
from kobench import Op

from .common import best_times

START = ["v_EGFR_stimulus"]
PHENOTYPE = ["v_Apoptosis", "v_Proliferation", "v_Growth_Arrest"]
SAMPLE = 6

_SYMBOLS = {Op.AND.value: "&", Op.OR.value: "|", Op.XOR.value: "^"}


def read_outs(
    model: kobench.Network, off: Collection[int] = (), runs: int = 1000, time: float = 100
) -> list[float]:
    """MaBoSS's chance that each node is on at `time`, from the model's start, with all rates 1."""
    import cmaboss

    assert model.start is not None
    nodes = range(model.graph.n)
    rules = (f"Node n{i} {{ logic = {0 if i in off else _infix(model, i)}; }}" for i in nodes)
    starts = (f"n{i}.istate = {int(model.start[i] and i not in off)};" for i in nodes)
    settings = f"sample_count = {runs}; max_time = {time}; time_tick = 1; thread_count = 1;"
    simulation = cmaboss.MaBoSSSim(
        network_str="\n".join(rules), config_str="\n".join([*starts, settings])
    )
    chances, _, names = simulation.run(only_last_state=True).get_last_nodes_probtraj()
    found = dict(zip(names, np.ravel(chances).tolist(), strict=True))
    return [found.get(f"n{i}", 0.0) for i in nodes]


def _infix(model: kobench.Network, node: int) -> str:
    assert model.rules is not None
    offsets, code, _ = model.rules
    stack = [f"n{node}"]  # An input keeps its value.
    for token in code[offsets[node] : offsets[node + 1]].tolist():
        if token in _SYMBOLS:
            stack.append(f"({stack.pop()} {_SYMBOLS[token]} {stack.pop()})")
        elif token == Op.NOT:
            stack.append(f"(!{stack.pop()})")
        else:
            stack.append(f"n{token}" if token >= 0 else str(int(token == Op.TRUE)))
    return stack[-1]


def _mutants(model: kobench.Network) -> list[Sequence[int]]:
    genes = [node for node, name in enumerate(model.graph.names) if name not in PHENOTYPE]
    return [(one, other) for one in genes for other in genes if one <= other]


class MapkScreen:
    """All single and double knock-outs, 1,000 asynchronous runs each, on one core.

    kobench is timed as a whole command. MaBoSS is timed on a sample of the mutants.
    """

    unit = "times faster"
    timeout = 300

    def setup(self) -> None:
        self.path = Path(os.environ.get("KOBENCH_DATA", ""), "models", "070.bnet")
        if not self.path.is_file():
            raise NotImplementedError  # asv's way to skip.

    def track_speedup(self) -> float:
        ours, theirs = self.seconds()
        return theirs / ours

    def seconds(self, sample: int = SAMPLE) -> tuple[float, float]:
        model = kobench.read(self.path, start=START)
        mutants = _mutants(model)
        some = np.random.default_rng(0).choice(len(mutants), sample, replace=False)
        command = [sys.executable, "-m", "kobench", "screen", str(self.path), "--all", "--jobs=1"]
        command += [f"--start={START[0]}", f"--phenotype={','.join(PHENOTYPE)}"]
        command += ["--update=asynchronous", "--format=json"]
        one_core = {min(os.sched_getaffinity(0))}
        ours, theirs = best_times(
            lambda: subprocess.check_output(
                command, preexec_fn=lambda: os.sched_setaffinity(0, one_core)
            ),
            lambda: [read_outs(model, mutants[index]) for index in some],
            rounds=2,
        )
        return ours, theirs / sample * len(mutants)
