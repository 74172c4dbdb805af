"""A suite's overall ranking, worked out from its leaderboards alone."""

from collections.abc import Sequence
from statistics import fmean
from typing import NamedTuple

from kobench._base.tasks import TRUTHS
from kobench._formats.results import Board, Entry, Leaderboard


class Standing(NamedTuple):
    """A predictor across scenarios. It is ranked only if it was scored wherever any was."""

    predictor: str
    entries: list[Entry | None]
    rank: int | None
    auc: float | None
    skill: float | None


def main_truth(leaderboards: Sequence[Leaderboard], task: str) -> str:
    """Generated networks are judged on structural truth, and real ones on the most real truth."""
    order = list(TRUTHS)
    if all(each.scenario.files for each in leaderboards):
        order.reverse()
    everywhere = (t for t in order if all(each.board(task, t) for each in leaderboards))
    anywhere = (t for t in order if any(each.board(task, t) for each in leaderboards))
    return next(everywhere, next(anywhere, order[0]))


def standings(boards: Sequence[Board | None]) -> list[Standing]:
    """Best first, by mean AUC. Neighbours share a rank if they do so on every board."""
    by_name = [{entry.predictor: entry for entry in b.entries} if b else {} for b in boards]
    contested = sum(any(entry.auc is not None for entry in each.values()) for each in by_name)
    unranked = []
    for name in sorted({name for each in by_name for name in each}):
        entries = [each.get(name) for each in by_name]
        aucs = [entry.auc for entry in entries if entry and entry.auc is not None]
        skills = [entry.skill for entry in entries if entry and entry.skill is not None]
        means = (fmean(values) if values else None for values in (aucs, skills))
        unranked.append(Standing(name, entries, 0 if 0 < len(aucs) == contested else None, *means))
    unranked.sort(key=lambda each: (each.rank is None, -(each.auc or 0)))
    ranked: list[Standing] = []
    for place, standing in enumerate(unranked, 1):
        if standing.rank is not None:
            tied = ranked and _ranks(ranked[-1]) == _ranks(standing)
            standing = standing._replace(rank=ranked[-1].rank if tied else place)
        ranked.append(standing)
    return ranked


def _ranks(standing: Standing) -> list[int | None]:
    return [entry.rank if entry else None for entry in standing.entries]


def questions(leaderboards: Sequence[Leaderboard]) -> list[tuple[str, str]]:
    """Each (task, truth) that some leaderboard has."""
    return list(dict.fromkeys((b.task, b.truth) for each in leaderboards for b in each.boards))
