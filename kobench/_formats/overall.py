"""A suite's overall ranking, worked out from its leaderboards alone."""

from collections import Counter
from collections.abc import Sequence
from statistics import fmean
from typing import NamedTuple

from kobench._base.tasks import TASKS, TRUTHS, kind_of
from kobench._formats.results import Board, Entry, Leaderboard


class Standing(NamedTuple):
    """A predictor across scenarios. It is ranked only if it was scored wherever any was."""

    predictor: str
    entries: list[Entry | None]
    rank: int | None
    auc: float | None
    skill: float | None

    @property
    def attempted(self) -> list[Entry]:
        """Its entries on the boards where it was not skipped."""
        return [entry for entry in self.entries if entry and entry.status != "skipped"]


def main_truth(leaderboards: Sequence[Leaderboard], task: str) -> str:
    """Generated networks are judged on structural truth, and real ones on the most real truth."""
    order = list(TRUTHS)
    if all(each.scenario.files for each in leaderboards):
        order.reverse()
    everywhere = (t for t in order if all(each.board(task, t) for each in leaderboards))
    anywhere = (t for t in order if any(each.board(task, t) for each in leaderboards))
    return next(everywhere, next(anywhere, order[0]))


def standings(boards: Sequence[Board | None]) -> list[Standing]:
    """Best first, by mean AUC. Those that share a rank on every board share the best of theirs."""
    by_name = [{entry.predictor: entry for entry in b.entries} if b else {} for b in boards]
    contested = [b for b in boards if b and any(entry.auc is not None for entry in b.entries)]
    has_skill = all(board.has_skill for board in contested)
    unranked = []
    for name in sorted({name for each in by_name for name in each}):
        entries = [each.get(name) for each in by_name]
        aucs = [entry.auc for entry in entries if entry and entry.auc is not None]
        skills = [e.skill for e in entries if has_skill and e and e.skill is not None]
        means = (fmean(values) if values else None for values in (aucs, skills))
        complete = 0 < len(aucs) == len(contested)
        unranked.append(Standing(name, entries, 0 if complete else None, *means))
    unranked.sort(key=lambda each: (each.rank is None, -(each.auc or 0)))
    ties: dict[object, list[Standing]] = {}
    for standing in unranked:
        # A row that was added from another run has no rank on any board, and ties with nothing.
        can_tie = standing.rank is not None and any(_ranks(standing))
        key = _ranks(standing) if can_tie else standing.predictor
        ties.setdefault(key, []).append(standing)
    ranked: list[Standing] = []
    for tied in ties.values():
        rank = None if tied[0].rank is None else len(ranked) + 1
        ranked += [each._replace(rank=rank) for each in tied]
    return ranked


def _ranks(standing: Standing) -> tuple[int | None, ...]:
    return tuple(entry.rank if entry else None for entry in standing.entries)


def questions(leaderboards: Sequence[Leaderboard]) -> list[tuple[str, str]]:
    """Each (task, truth) that some leaderboard has."""
    return list(dict.fromkeys((b.task, b.truth) for each in leaderboards for b in each.boards))


def main_questions(
    leaderboards: Sequence[Leaderboard], task: str | None = None, truth: str | None = None
) -> list[tuple[str, str]]:
    """Choose a task and a truth to summarise each kind of candidate.

    It is the task with the most boards. `pair-linked` wins a tie, because `pair` is too easy.
    """
    counts = Counter(name for each in leaderboards for name in {b.task for b in each.boards})
    usual = sorted(counts, key=lambda name: [*TASKS, name].index(name))
    by_kind = dict.fromkeys(map(kind_of, usual), "")
    for name in sorted(usual, key=lambda name: (-counts[name], name != "pair-linked")):
        by_kind[kind_of(name)] = by_kind[kind_of(name)] or name
    tasks = [task] if task else by_kind.values()
    return [(each, truth or main_truth(leaderboards, each)) for each in tasks]


def worlds(leaderboards: Sequence[Leaderboard]) -> dict[str, list[Leaderboard]]:
    """The leaderboards that may be averaged. A scenario that names no world has its suite's."""
    grouped: dict[str, list[Leaderboard]] = {}
    for each in leaderboards:
        grouped.setdefault(each.scenario.world or each.scenario.suite, []).append(each)
    return grouped
