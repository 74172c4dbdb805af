"""Single boards in full, and boards beside the published values."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from statistics import fmean
from typing import Any

from kobench._base.errors import InputError, counted, listing
from kobench._base.tasks import EXPERIMENTAL
from kobench._formats.results import About, Board, Entry, Leaderboard, Sweep
from kobench._render import sweeps as sweep_sheets
from kobench._render.marks import footnotes, marked
from kobench._render.metrics import AP, AUC
from kobench._render.output import View, fraction
from kobench._render.records import document, records
from kobench._render.sheet import Sheet


def in_full(leaderboards: Sequence[Leaderboard], sweeps: Sequence[Sweep] = ()) -> View:
    sheets = []
    for leaderboard in leaderboards:
        sheets.append(Sheet(leaderboard.name, notes=describe(leaderboard)))
        sheets += [board_sheet(leaderboard, board) for board in leaderboard.boards if board.entries]
        if empty := dict.fromkeys(board.task for board in leaderboard.boards if not board.entries):
            sheets.append(Sheet(notes=[f"No predictor was run on {', '.join(empty)}."]))
    sheets += [sweep_sheets.sheet(each) for each in sweeps]
    return View(sheets, document(leaderboards, sweeps), records(leaderboards, sweeps))


def describe(leaderboard: Leaderboard) -> list[str]:
    """What a scenario's networks are, how they were judged, and how its files were read."""
    scenario, about = leaderboard.scenario, leaderboard.about or About()
    params = ", ".join(f"{name} = {value}" for name, value in scenario.params.items())
    networks = counted(scenario.graphs, "network")
    if scenario.density is not None:
        networks += f" of density {scenario.density:.3g}"
    lines = [
        scenario.description or "",
        f"{networks}, from {scenario.generator} ({params}). {about.generator or ''}",
    ]
    if scenario.truths != [EXPERIMENTAL]:
        lines.append(
            f"Each is simulated in {counted(scenario.probes, 'probe')}, and the function that a "
            f"knock-out may destroy is {scenario.functionality}. {about.functionality or ''}"
        )
    return [line.strip() for line in lines if line] + (scenario.notes or [])


def board_sheet(leaderboard: Leaderboard, board: Board) -> Sheet:
    columns = _columns(leaderboard, board)
    sheet = Sheet(
        title=f"{board.task}, {board.truth} truth",
        header=["rank", "predictor", *columns],
        align="><" + ">" * len(columns),
        notes=[board.message] if board.message else list(_yardsticks(board)),
    )
    sheet.notes += [*_coverage(board), *_training(board)]
    sharing = Counter(entry.rank for entry in board.entries if entry.rank)
    for entry in board.entries:
        if entry.status == "ok":
            rank = f"={entry.rank}" if entry.rank and sharing[entry.rank] > 1 else entry.rank
            sheet.add(str(rank or ""), marked(entry), *(cell(entry) for cell in columns.values()))
            sheet.notes += [f"{entry.predictor}: {remark}" for remark in entry.remarks or ()]
        elif entry.message != board.message:
            blanks = [""] * (len(columns) - 2)
            sheet.add("", marked(entry), "", entry.status, *blanks, style="dim")
            sheet.notes.append(f"{entry.predictor}: {entry.message}")
    sheet.drop_empty_columns()
    if len(sheet.header) > 7:
        sheet.gap = 1
    sheet.footnotes = footnotes(entry for entry in board.entries if entry.status == "ok")
    if any(count > 1 for count in sharing.values()):
        sheet.footnotes.append(
            "= tied: no significant difference, after correcting for all rows of the run"
        )
    return sheet


def _columns(leaderboard: Leaderboard, board: Board) -> dict[str, Callable[[Entry], str]]:
    def seconds(entry: Entry) -> str:
        spent = leaderboard.seconds(board.task, entry.predictor)
        return "" if spent is None else f"{spent:.2f}"

    # Simulated boards have so many candidates that a fourth digit counts, and the interval of
    # the average precision is too narrow to be worth its room.
    is_simulated = board.truth != EXPERIMENTAL
    digits = 4 if is_simulated else 3
    return {
        "AUC": lambda entry: AUC.score(entry, board, digits),
        "95% interval" if is_simulated else "AUC 95%\ninterval": lambda e: AUC.interval(e, digits),
        "spread": lambda entry: fraction(entry.auc_spread),
        "by graph": lambda entry: fraction(entry.auc_by_graph),
        "skill": lambda entry: fraction(board.skill(entry), 2),
        "AP": lambda entry: AP.score(entry, board, AP.digits(board)),
        "AP 95%\ninterval": lambda entry: "" if is_simulated else AP.interval(entry),
        f"top {leaderboard.scenario.top_k}": lambda entry: fraction(entry.precision_at_k),
        "seconds": seconds,
    }


def _yardsticks(board: Board) -> Iterator[str]:
    yield f"prevalence {board.prevalence or 0:.3g}: the share of candidates that are positive"
    if (known := board.structural) is None:
        return
    low, high = fraction(known.held_out), fraction(known.in_sample)
    if board.ceiling_is_wide:
        yield f"ceiling between {low} and {high}: raise --probes to narrow it"
    elif known.in_sample is None:
        yield f"reference {low}: the AUC of structural lethality"
    else:
        yield f"ceiling {fraction(known.ceiling)}: the best possible AUC, between {low} and {high}"


def _coverage(board: Board) -> Iterator[str]:
    """How many of an experiment's labels are on the board."""
    if board.labels_listed is not None:
        listed = counted(board.labels_listed, "row")
        yield f"the label files have {listed}, of which {board.labels_scored:,} are scored"
    if board.left_out is not None:
        yield f"{counted(board.left_out, 'candidate')} left out, as labelled in training"


def _training(board: Board) -> Iterator[str]:
    if board.split and any(entry.trained and entry.status == "ok" for entry in board.entries):
        yield f"trained rows: {board.folds} folds of {board.split}{_caveat(board)}"
        if board.repeats:
            yield (
                f"each is the mean of {board.repeats} sets of folds, and the spread is the "
                "standard deviation of their AUCs"
            )
    if board.trained_on:
        yield f"trained rows: trained on {listing(board.trained_on)}, with no folds"


def _caveat(board: Board) -> str:
    if board.split == "pairs":
        return ", the weaker test: a pair's genes are seen in other pairs"
    if board.split == "genes" and board.task != "node":
        return ", so that both genes are unseen"
    return ""


def beside_published(leaderboards: Sequence[Leaderboard]) -> View:
    sheets: list[Sheet] = []
    compared: list[dict[str, Any]] = []
    for leaderboard in leaderboards:
        header = ["task", "predictor", "published", "here", "difference"]
        sheet = Sheet(leaderboard.name, header, align="<<>>>")
        for board in leaderboard.boards:
            here = {entry.predictor: entry.auc for entry in board.entries}
            # Where a user's predictor has taken a name, the paper's is the built-in one.
            here |= {name.removeprefix("kobench:"): auc for name, auc in here.items()}
            here["in_sample"] = board.structural.in_sample if board.structural else None
            for name, printed in (board.published or {}).items():
                if (auc := here.get(name)) is not None:
                    gap = round(auc - printed, 6)
                    values = (board.task, name, printed, auc, gap)
                    compared.append(
                        {"scenario": leaderboard.name, **dict(zip(header, values, strict=True))}
                    )
                    sheet.add(board.task, name, f"{printed:.3f}", f"{auc:.3f}", f"{gap:+z.3f}")
        if sheet.rows:
            sheets.append(sheet)
    if not compared:
        raise InputError("these leaderboards carry no published values; those of `paper` do")
    gaps = [abs(record["difference"]) for record in compared]
    verdict = (
        f"{len(gaps)} values differ by {fmean(gaps):.3f} on average and {max(gaps):.3f} at most."
    )
    return View([*sheets, Sheet(notes=[verdict])], compared, compared)
