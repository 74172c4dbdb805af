"""The rows of one run, placed on the boards of another run of the same scenarios."""

import copy
from collections.abc import Iterator, Sequence

from kobench._base.errors import InputError, listing
from kobench._base.tasks import kind_of
from kobench._formats.results import About, Board, Entry, Leaderboard

# These keys of a scenario say how it is presented, and change none of its results.
_PRESENTATION = {"suite", "world", "position", "description", "notes"}
_UNRANKED = "added from another run; `kobench compare` tests it against another row"


def placed_among(own: Sequence[Leaderboard], others: Sequence[Leaderboard]) -> list[Leaderboard]:
    """For each of `own`, a copy of its namesake in `others` that has the rows of both."""
    by_name = {each.name: each for each in others}
    joined = []
    for leaderboard in own:
        if leaderboard.name not in by_name:
            raise InputError(
                f"there is no scenario {leaderboard.name!r} to place your rows in; "
                f"the scenarios are {listing(by_name, 12) or 'none'}"
            )
        host = copy.deepcopy(by_name[leaderboard.name])
        if difference := next(_differences(leaderboard, host), None):
            raise InputError(
                f"scenario {host.name!r} is not the same as yours, so their rows cannot share a "
                f"board: {difference}"
            )
        for board in host.boards:
            _add_rows(leaderboard, host, board)
        joined.append(host)
    return joined


def _differences(own: Leaderboard, host: Leaderboard) -> Iterator[str]:
    here, there = _definition(own), _definition(host)
    for key in dict.fromkeys([*here, *there]):
        if here.get(key) != there.get(key):
            yield f"{key} is {there.get(key, 'not set')} there and {here.get(key, 'not set')} here"


def _definition(leaderboard: Leaderboard) -> dict[str, object]:
    """Everything that must agree for two leaderboards to have the same candidates and labels."""
    values = leaderboard.scenario.model_dump(exclude=_PRESENTATION, exclude_none=True)
    values["the version of kobench"] = leaderboard.run.versions.get("kobench")
    for file, digest in (leaderboard.run.files or {}).items():
        values[f"the content of {file}"] = digest
    for board in leaderboard.boards:
        values[f"the weight of positives in {board.task}, {board.truth} truth"] = board.positives
    return values


def _add_rows(own: Leaderboard, host: Leaderboard, board: Board) -> None:
    source = own.board(board.task, board.truth)
    present = {entry.predictor: entry for entry in board.entries}
    for entry in source.entries if source else ():
        namesake = present.get(entry.predictor)
        if namesake and _outcome(namesake) == _outcome(entry):
            continue
        name = f"{entry.predictor} (yours)" if namesake else entry.predictor
        added = entry.model_copy(update={"predictor": name, "rank": None, "p_next": None})
        if added.status == "ok":
            added.remarks = [*(entry.remarks or ()), _UNRANKED]
        board.entries.insert(_place_of(added, board), added)
        _copy_details(own, host, board.task, entry.predictor, name)
    if source and source.split and not board.split:
        board.split, board.folds, board.repeats = source.split, source.folds, source.repeats


def _outcome(entry: Entry) -> tuple[object, ...]:
    return entry.package, entry.status, entry.auc


def _place_of(added: Entry, board: Board) -> int:
    """Entries stand in order of AUC, and those without one come last."""
    if added.auc is None:
        return len(board.entries)
    return sum(entry.auc is not None and entry.auc >= added.auc for entry in board.entries)


def _copy_details(own: Leaderboard, host: Leaderboard, task: str, name: str, shown: str) -> None:
    """A predictor's time and description are kept outside its entries."""
    if (seconds := own.seconds(task, name)) is not None:
        host.run.seconds = host.run.seconds or {}
        host.run.seconds.setdefault(kind_of(task), {})[shown] = seconds
    if description := own.description_of(task, name):
        host.about = host.about or About()
        host.about.predictors = host.about.predictors or {}
        host.about.predictors.setdefault(kind_of(task), {})[shown] = description
