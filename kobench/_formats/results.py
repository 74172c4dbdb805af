"""The files that kobench writes: one leaderboard for each scenario, and one file for each sweep."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any, Literal

from pydantic import Field

from kobench._base import files
from kobench._base.errors import InputError
from kobench._base.tasks import kind_of
from kobench._formats import toml
from kobench._formats.toml import Record

FORMAT = 1


class Roc(Record):
    fpr: list[float]
    tpr: list[float]


class Entry(Record):
    """One predictor on one board. Unless `status` is "ok", there is a message and no metric."""

    predictor: str
    package: str = ""
    status: Literal["ok", "failed", "timeout", "skipped"]
    message: str | None = None
    rank: int | None = None
    auc: float | None = None
    auc_low: float | None = None
    auc_high: float | None = None
    p_next: float | None = None
    skill: float | None = None
    average_precision: float | None = None
    precision_at_k: float | None = None
    lineage: bool | None = None
    trained: bool | None = None
    roc: Roc | None = None


class Structural(Record):
    """The AUC of structural lethality itself."""

    held_out: float
    in_sample: float | None = None
    held_out_roc: Roc | None = None
    in_sample_roc: Roc | None = None

    @property
    def ceiling(self) -> float:
        return self.held_out if self.in_sample is None else (self.held_out + self.in_sample) / 2


class Board(Record):
    task: str
    truth: str
    prevalence: float | None = None
    candidates: int | None = None
    positives: float | None = None
    message: str | None = None
    published: dict[str, float] | None = None
    structural: Structural | None = None
    entries: list[Entry] = Field(default=[])


class ScenarioRecord(Record):
    """The scenario's keys from its suite file, all filled in, and what was measured."""

    name: str
    suite: str = ""
    position: int = 0
    generator: str = ""
    functionality: str = ""
    graphs: int = 0
    probes: int = 0
    seed: int = 0
    connected: bool = False
    tasks: list[str] = Field(default=[])
    top_k: int = 0
    training_graphs: int | None = None
    density: float | None = None
    params: dict[str, Any] = Field(default={})
    labels: dict[str, Any] | None = None
    files: int | None = None
    notes: list[str] | None = None


class RunRecord(Record):
    """All that differs between two runs of the same inputs."""

    date: str = ""
    machine: str = ""
    versions: dict[str, str] = Field(default={})
    seconds: dict[str, dict[str, float]] | None = None


class Leaderboard(Record):
    format: int
    scenario: ScenarioRecord
    run: RunRecord = Field(default_factory=RunRecord)
    boards: list[Board]

    @property
    def name(self) -> str:
        return self.scenario.name

    def board(self, task: str, truth: str) -> Board | None:
        return next((b for b in self.boards if (b.task, b.truth) == (task, truth)), None)

    def seconds(self, task: str, predictor: str) -> float | None:
        """How long a predictor of that task took over all graphs, its fit included."""
        return (self.run.seconds or {}).get(kind_of(task), {}).get(predictor)


class Mean(Record):
    """A statistic at each value of the parameter, with its standard error over networks."""

    mean: list[float]
    error: list[float]


class SweepRecord(Record):
    name: str
    position: int = 0
    generator: str
    functionality: str
    graphs: int
    seed: int
    connected: bool
    vary: str
    values: list[int | float]
    params: dict[str, Any]


class Sweep(Record):
    format: int
    sweep: SweepRecord
    run: RunRecord = Field(default_factory=RunRecord)
    statistics: dict[str, Mean]

    @property
    def name(self) -> str:
        return self.sweep.name


def save(folder: Path, result: Leaderboard | Sweep) -> None:
    files.write(folder / f"{result.name}.toml", toml.dumps(result))


def load_files(paths: Iterable[Path]) -> tuple[list[Leaderboard], list[Sweep]]:
    """The results among these TOML files, in their suite's order. Other files are passed over."""
    leaderboards, sweeps = [], []
    for path in paths:
        document = toml.load(path, FORMAT)
        if "scenario" in document or "boards" in document:
            leaderboards.append(toml.validate(Leaderboard, document, path))
        elif "sweep" in document:
            sweeps.append(toml.validate(Sweep, document, path))
            lengths = {len(row) for each in sweeps[-1].statistics.values() for _, row in each}
            if lengths != {len(sweeps[-1].sweep.values)}:
                raise InputError(f"{path}: each statistic needs one number for each value")
    leaderboards.sort(key=lambda each: (each.scenario.position, each.name))
    sweeps.sort(key=lambda each: (each.sweep.position, each.name))
    return leaderboards, sweeps
