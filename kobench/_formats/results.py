"""The files that kobench writes: one leaderboard for each scenario, and one file for each sweep."""

import zipfile
from collections.abc import Iterable
from pathlib import Path
from typing import Any, Literal

import tomli
from pydantic import Field

from kobench._base import files
from kobench._base.errors import InputError
from kobench._base.tasks import kind_of
from kobench._formats import reruns, toml
from kobench._formats.toml import Record

FORMAT = 1

# A run records the versions of these, but its results are meant not to depend on them.
LIBRARIES = {"python", "numpy", "scipy", "numba", "networkx", "scikit-learn"}

# Skill divides by the ceiling's distance from chance, so it needs a ceiling that is well clear of
# chance, that is known closely, and that is a fair yardstick for the best predictor.
_LEAST_CEILING = 0.54
_MOST_SKILL = 1.5
_WIDE, _WIDE_IF_BEATEN = 0.05, 0.02


class Roc(Record):
    fpr: list[float]
    tpr: list[float]


class Entry(Record):
    """One predictor on one board. Unless `status` is "ok", there is a message and no metric."""

    predictor: str
    package: str = ""
    status: Literal["ok", "failed", "timeout", "skipped"]
    message: str | None = None
    remarks: list[str] | None = None
    rank: int | None = None
    auc: float | None = None
    auc_low: float | None = None
    auc_high: float | None = None
    auc_by_graph: float | None = None
    auc_by_fold: list[float] | None = None
    auc_by_repeat: list[float] | None = None
    auc_spread: float | None = None
    p_next: float | None = None
    skill: float | None = None
    average_precision: float | None = None
    average_precision_low: float | None = None
    average_precision_high: float | None = None
    precision_at_k: float | None = None
    precision_by_recall: list[float] | None = None
    saw: list[str] | None = None
    lineage: bool | None = None
    trained: bool | None = None
    baseline: bool | None = None
    external: bool | None = None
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
    """The predictors' results on one task and one truth. Its `entries` stand best first."""

    task: str
    truth: str
    prevalence: float | None = None
    candidates: int | None = None
    positives: float | None = None
    labels_listed: int | None = None
    labels_scored: int | None = None
    left_out: int | None = None
    trained_on: list[str] | None = None
    split: str | None = None
    folds: int | None = None
    repeats: int | None = None
    message: str | None = None
    published: dict[str, float] | None = None
    structural: Structural | None = None
    entries: list[Entry] = Field(default=[])

    @property
    def ceiling_is_wide(self) -> bool:
        """Whether the two estimates of the ceiling are too far apart to use their midpoint."""
        known = self.structural
        if known is None or known.in_sample is None:
            return False
        beaten = any((entry.auc or 0) > known.ceiling for entry in self.entries)
        return known.in_sample - known.held_out > (_WIDE_IF_BEATEN if beaten else _WIDE)

    @property
    def has_skill(self) -> bool:
        """Whether the ceiling is high enough, and known well enough, to measure skill against."""
        known = self.structural
        if known is None or known.ceiling < _LEAST_CEILING or self.ceiling_is_wide:
            return False
        reach = max((abs(e.auc - 0.5) for e in self.entries if e.auc is not None), default=0)
        return reach <= _MOST_SKILL * (known.ceiling - 0.5)

    def skill(self, entry: Entry) -> float | None:
        """The entry's skill, or None if `has_skill` is false. Early files have one even then."""
        return entry.skill if self.has_skill else None


class ScenarioRecord(Record):
    """The scenario's keys from its suite file, all filled in, and what was measured."""

    name: str
    description: str | None = None
    suite: str = ""
    world: str | None = None
    position: int = 0
    generator: str = ""
    functionality: str = ""
    graphs: int = 0
    probes: int = 0
    seed: int = 0
    connected: bool = False
    tasks: list[str] = Field(default=[])
    truths: list[str] | None = None
    folds: int | None = None
    split: str | None = None
    repeats: int | None = None
    reveals: list[str] | None = None
    attributes: Any = None
    missing_genes: str | None = None
    train_on: list[str] | None = None
    top_k: int = 0
    training_graphs: int | None = None
    density: float | None = None
    params: dict[str, Any] = Field(default={})
    labels: dict[str, Any] | None = None
    files: int | None = None
    notes: list[str] | None = None


class RunRecord(Record):
    """All that may differ between two runs of the same scenario.

    Attributes:
        files: A digest of each of the user's files that the scenario read, by its path.
    """

    date: str = ""
    machine: str = ""
    versions: dict[str, str] = Field(default={})
    seconds: dict[str, dict[str, float]] | None = None
    settings: str | None = None
    files: dict[str, str] | None = None
    resumed: list[str] | None = None


class Credit(Record):
    """Whose a public data file is."""

    file: str
    credit: str
    licence: str


class About(Record):
    """Descriptions, for a reader who has the leaderboard but not the plugins that made it.

    Attributes:
        predictors: What each predictor does, by its kind and its name.
    """

    generator: str | None = None
    functionality: str | None = None
    credits: list[Credit] | None = None
    predictors: dict[str, dict[str, str]] | None = None


class Leaderboard(Record):
    """The results of one scenario. Its attributes are the keys of its TOML file."""

    format: int
    scenario: ScenarioRecord
    about: About | None = None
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

    def description_of(self, task: str, predictor: str) -> str | None:
        """What a predictor of that task does, if the file says."""
        described = self.about.predictors if self.about else None
        return (described or {}).get(kind_of(task), {}).get(predictor)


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
    """The results of one sweep. Its attributes are the keys of its TOML file."""

    format: int
    sweep: SweepRecord
    run: RunRecord = Field(default_factory=RunRecord)
    statistics: dict[str, Mean]

    @property
    def name(self) -> str:
        return self.sweep.name


def save(folder: Path, result: Leaderboard | Sweep, *, keep_if_same: bool = False) -> bool:
    """Write a result, remove the raw scores of the one that it replaces, and say if it was written.

    With `keep_if_same`, a file that differs only in its date, machine and timings is left alone.
    """
    check_replaceable(folder, result.name)
    path, raw = (files.named(folder, result.name, suffix) for suffix in (".toml", ".npz"))
    text = toml.dumps(result)
    if keep_if_same and path.exists() and _same(toml.load(path, FORMAT), tomli.loads(text)):
        reruns.note(folder)
        if _holds_scores(raw):
            files.remove(raw)
        return False
    with files.writing(path) as file:
        file.write(text.encode())
        file.flush()
        if _holds_scores(raw):
            files.remove(raw)
    return True


def _same(old: dict[str, Any], new: dict[str, Any]) -> bool:
    def lasting(document: dict[str, Any]) -> dict[str, Any]:
        run = document.get("run", {})
        versions = {k: v for k, v in run.get("versions", {}).items() if k not in LIBRARIES}
        inputs = [run.get(key) for key in ("settings", "files", "resumed")]
        return document | {"run": [versions, *inputs]}

    return lasting(old) == lasting(new)


def check_replaceable(folder: Path, name: str, *, with_scores: bool = False) -> None:
    """Refuse to write a result called `name` over a file that is not one."""
    checks = {".toml": _holds_result} | ({".npz": _holds_scores} if with_scores else {})
    for suffix, is_ours in checks.items():
        path = files.named(folder, name, suffix)
        files.check_name(path)
        if path.exists() and not is_ours(path):
            raise InputError(
                f"{path}: would be overwritten, but is not a result file; choose another --out"
            )


def _holds_result(path: Path) -> bool:
    try:
        return any(load_files([path]))
    except InputError:
        return False


def _holds_scores(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as archive:
            return archive.namelist()[:2] == ["names.npy", "n.npy"]
    except (OSError, zipfile.BadZipFile):
        return False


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
