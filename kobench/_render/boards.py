"""Single boards in full, and boards beside the published values."""

from collections import Counter
from collections.abc import Callable, Sequence
from statistics import fmean
from typing import Any

from kobench._base.errors import InputError, counted, listing
from kobench._base.tasks import EXPERIMENTAL
from kobench._formats.results import Board, Entry, Leaderboard, Sweep
from kobench._render import sweeps as sweep_sheets
from kobench._render.marks import footnotes, marked
from kobench._render.output import View, fraction
from kobench._render.records import document, records
from kobench._render.sheet import Sheet


def in_full(leaderboards: Sequence[Leaderboard], sweeps: Sequence[Sweep] = ()) -> View:
    sheets = []
    for leaderboard in leaderboards:
        sheets.append(Sheet(leaderboard.name, notes=describe(leaderboard)))
        sheets += [board_sheet(leaderboard, board) for board in leaderboard.boards]
    sheets += [sweep_sheets.sheet(each) for each in sweeps]
    return View(sheets, document(leaderboards, sweeps), records(leaderboards, sweeps))


def describe(leaderboard: Leaderboard) -> list[str]:
    about = leaderboard.scenario
    params = ", ".join(f"{name} = {value}" for name, value in about.params.items())
    density = "" if about.density is None else f" of density {about.density:.3g}"
    size = f"{counted(about.graphs, 'graph')}{density}"
    if about.truths == [EXPERIMENTAL]:
        return [f"{about.generator} ({params})", size, *(about.notes or [])]
    size += f", {counted(about.probes, 'probe')} each"
    return [f"{about.generator} ({params}), {about.functionality}", size, *(about.notes or [])]


def facts(board: Board) -> str:
    if board.message:
        return board.message
    text, known = f"prevalence {board.prevalence or 0:.3g}", board.structural
    if known is None:
        return text
    low, high = fraction(known.held_out), fraction(known.in_sample)
    if board.ceiling_is_wide:
        return f"{text}; ceiling between {low} and {high}: raise --probes to narrow it"
    if known.in_sample is None:
        return f"{text}; structural lethality reaches {low}"
    return f"{text}; ceiling {fraction(known.ceiling)} ({low} held out, {high} in sample)"


def board_sheet(leaderboard: Leaderboard, board: Board) -> Sheet:
    def seconds(entry: Entry) -> str:
        spent = leaderboard.seconds(board.task, entry.predictor)
        return "" if spent is None else f"{spent:.2f}"

    columns: dict[str, Callable[[Entry], str]] = {
        "AUC": lambda entry: fraction(entry.auc, 4),
        "95% interval": lambda e: f"{fraction(e.auc_low, 4)}-{fraction(e.auc_high, 4)}",
        "spread": lambda entry: fraction(entry.auc_spread),
        "by graph": lambda entry: fraction(entry.auc_by_graph),
        "skill": lambda entry: fraction(board.skill(entry), 2),
        "AP": lambda entry: fraction(entry.average_precision),
        "AP interval": _precision_interval,
        f"top {leaderboard.scenario.top_k}": lambda entry: fraction(entry.precision_at_k),
        "seconds": seconds,
    }
    if board.truth != EXPERIMENTAL:  # Elsewhere it is narrow, and the table is full without it.
        columns["AP interval"] = lambda _: ""
    for optional in ("spread", "by graph", "skill", "AP interval"):
        if not any(map(columns[optional], board.entries)):
            del columns[optional]
    sheet = Sheet(
        title=f"{board.task}, {board.truth} truth",
        header=["rank", "predictor", *columns],
        align="><" + ">" * len(columns),
        notes=[facts(board)],
        gap=1 if len(columns) > 6 or "AP interval" in columns else 2,
    )
    sheet.notes += coverage(board)
    if board.split and any(entry.trained and entry.status == "ok" for entry in board.entries):
        sheet.notes.append(f"trained rows: {board.folds} folds of {board.split}{_caveat(board)}")
        if board.repeats:
            sheet.notes.append(
                f"each is the mean of {board.repeats} sets of folds, and the spread is the "
                "standard deviation of their AUCs"
            )
    if board.trained_on:
        sheet.notes.append(f"trained rows: trained on {listing(board.trained_on)}, with no folds")
    sharing = Counter(entry.rank for entry in board.entries)
    for entry in board.entries:
        name = marked(entry)
        if entry.status == "ok":
            rank = "=" * (sharing[entry.rank] > 1) + str(entry.rank or "")
            sheet.add(rank, name, *(cell(entry) for cell in columns.values()))
            sheet.notes += [f"{entry.predictor}: {remark}" for remark in entry.remarks or ()]
        elif entry.message != board.message:
            sheet.add("", name, "", entry.status, *[""] * (len(columns) - 2), style="dim")
            sheet.notes.append(f"{entry.predictor}: {entry.message}")
    sheet.notes += footnotes(entry for entry in board.entries if entry.status == "ok")
    return sheet


def coverage(board: Board) -> list[str]:
    """How much of an experiment's labels a board is about."""
    notes = []
    if board.labels_listed is not None:
        listed = counted(board.labels_listed, "row")
        notes.append(f"the label files have {listed}, of which {board.labels_scored:,} are scored")
    if board.left_out is not None:
        notes.append(f"{counted(board.left_out, 'candidate')} left out, as labelled in training")
    return notes


def _precision_interval(entry: Entry) -> str:
    if entry.average_precision_low is None:
        return ""
    return f"{fraction(entry.average_precision_low)}-{fraction(entry.average_precision_high)}"


def _caveat(board: Board) -> str:
    if board.split == "pairs":
        return ", the weaker test: a pair's genes are seen in other pairs"
    return ", so that both genes are unseen" * (board.split == "genes" and board.task != "node")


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
        sheets += [sheet] if sheet.rows else []
    if not compared:
        raise InputError("these leaderboards carry no published values; those of `paper` do")
    gaps = [abs(record["difference"]) for record in compared]
    verdict = (
        f"{len(gaps)} values differ by {fmean(gaps):.3f} on average and {max(gaps):.3f} at most."
    )
    return View([*sheets, Sheet(notes=[verdict])], compared, compared)
