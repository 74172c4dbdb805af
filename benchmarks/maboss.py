"""`screen --phenotype` against MaBoSS, side by side. The models are found under KOBENCH_DATA."""

import functools
import itertools
import os
import re
import subprocess
import sys
from collections.abc import Callable, Collection, Sequence
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

import kobench
from kobench import Op

from .common import best_times

T = TypeVar("T")

START = ["v_EGFR_stimulus"]
PHENOTYPE = ["v_Apoptosis", "v_Proliferation", "v_Growth_Arrest"]
SAMPLE = 6

_SPELLINGS: dict[Op, Callable[..., str]] = {
    Op.FALSE: lambda: "0",
    Op.TRUE: lambda: "1",
    Op.NOT: "(!{})".format,
    Op.AND: "({} & {})".format,
    Op.OR: "({} | {})".format,
    Op.XOR: "({} ^ {})".format,
}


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
    found = _last_chances(simulation)
    return [found.get(f"n{i}", 0.0) for i in nodes]


def _infix(model: kobench.Network, node: int) -> str:
    assert model.rules is not None
    offsets, code, _ = model.rules
    rule = code[offsets[node] : offsets[node + 1]].tolist() or [node]  # An input keeps its value.
    return kobench.evaluate_rule(rule, "n{}".format, _SPELLINGS)


def published_read_outs(bnd: Path, cfg: Path, off: Collection[str], runs: int) -> dict[str, float]:
    """MaBoSS's read-outs of a model as its .cfg runs it, with some nodes held at 0."""
    import cmaboss_256n  # The smallest build of MaBoSS that has room for LNCaP.

    rules, settings = bnd.read_text("utf-8"), cfg.read_text("utf-8")
    for node in off:
        rules = re.sub(rf"Node {node} \{{[^}}]*", f"Node {node} {{ logic = 0; ", rules)
        settings = re.sub(rf"(?m)^\[?{node}\]?\.istate.*", "", settings)
        settings += f"\n{node}.istate = 0;"
        settings = re.sub(rf"(?m)^\$[ud]_{node}\b.*", "", settings)
    settings += f"\nsample_count = {runs}; thread_count = 1;"
    return _last_chances(cmaboss_256n.MaBoSSSim(network_str=rules, config_str=settings))


def _last_chances(simulation: Any) -> dict[str, float]:
    chances, _, names = simulation.run(only_last_state=True).get_last_nodes_probtraj()
    return dict(zip(names, np.ravel(chances).tolist(), strict=True))


def _mutants(genes: Sequence[T]) -> list[set[T]]:
    return [{one, other} for one, other in itertools.combinations_with_replacement(genes, 2)]


def _side_by_side(
    arguments: Sequence[str], mutants: Sequence[T], maboss: Callable[[T], object], sample: int
) -> tuple[float, float]:
    """The seconds of a whole command on one core, and those of MaBoSS from a sample of mutants."""
    some = np.random.default_rng(0).choice(len(mutants), sample, replace=False)
    command = [sys.executable, "-m", "kobench", "screen", *arguments]
    command += ["--all", "--jobs=1", "--format=json"]
    one_core = {min(os.sched_getaffinity(0))}
    ours, theirs = best_times(
        lambda: subprocess.check_output(
            command, preexec_fn=lambda: os.sched_setaffinity(0, one_core)
        ),
        lambda: [maboss(mutants[index]) for index in some],
        rounds=2,
    )
    return ours, theirs / sample * len(mutants)


def _data(*parts: str) -> Path:
    path = Path(os.environ.get("KOBENCH_DATA", ""), *parts)
    if not path.is_file():
        raise NotImplementedError  # asv's way to skip.
    return path


class MapkScreen:
    """All single and double knock-outs, 1,000 asynchronous runs each, on one core."""

    unit = "times faster"
    timeout = 300

    def setup(self) -> None:
        self.path = _data("models", "070.bnet")

    def track_speedup(self) -> float:
        ours, theirs = self.seconds()
        return theirs / ours

    def seconds(self, sample: int = SAMPLE) -> tuple[float, float]:
        model = kobench.read(self.path, start=START)
        genes = [node for node, name in enumerate(model.graph.names) if name not in PHENOTYPE]
        arguments = [str(self.path), f"--start={START[0]}", f"--phenotype={','.join(PHENOTYPE)}"]
        arguments.append("--update=asynchronous")
        return _side_by_side(arguments, _mutants(genes), lambda off: read_outs(model, off), sample)


class LncapScreen:
    """All single and double knock-outs with the model's .cfg, 200 runs each, on one core."""

    unit = "times faster"
    timeout = 600
    runs = 200
    phenotype = ("Proliferation", "Apoptosis")

    def setup(self) -> None:
        self.bnd, self.cfg = (_data("studies", f"LNCAP_mutRNA_EGF.{x}") for x in ("bnd", "cfg"))

    def track_speedup(self) -> float:
        ours, theirs = self.seconds()
        return theirs / ours

    def seconds(self, sample: int = 4 * SAMPLE) -> tuple[float, float]:
        genes = [name for name in kobench.read(self.bnd).graph.names if name not in self.phenotype]
        arguments = [str(self.bnd), f"--config={self.cfg}", f"--probes={self.runs}"]
        arguments.append(f"--phenotype={','.join(self.phenotype)}")
        maboss = functools.partial(published_read_outs, self.bnd, self.cfg, runs=self.runs)
        return _side_by_side(arguments, _mutants(genes), maboss, sample)
