"""Single boards in full, and boards beside the published values."""

from collections import Counter
from collections.abc import Sequence
from statistics import fmean
from typing import Any

from kobench._base.errors import InputError, counted
from kobench._formats.results import Board, Leaderboard, Sweep
from kobench._render import summary
from kobench._render import sweeps as sweep_sheets
from kobench._render.output import Sheet, View
from kobench._render.summary import fraction


def in_full(leaderboards: Sequence[Leaderboard], sweeps: Sequence[Sweep] = ()) -> View:
    sheets = []
    for leaderboard in leaderboards:
        sheets.append(Sheet(leaderboard.name, notes=describe(leaderboard)))
        sheets += [board_sheet(leaderboard, board) for board in leaderboard.boards]
    sheets += [sweep_sheets.sheet(each) for each in sweeps]
    return View(
        sheets, summary.document(leaderboards, sweeps), summary.records(leaderboards, sweeps)
    )


def describe(leaderboard: Leaderboard) -> list[str]:
    about = leaderboard.scenario
    params = ", ".join(f"{name} = {value}" for name, value in about.params.items())
    density = "" if about.density is None else f" of density {about.density:.3g}"
    size = f"{counted(about.graphs, 'graph')}{density}, {counted(about.probes, 'probe')} each"
    return [f"{about.generator} ({params}), {about.functionality}", size, *(about.notes or [])]


def facts(board: Board) -> str:
    if board.message:
        return board.message
    text = f"prevalence {board.prevalence or 0:.3g}"
    if (known := board.structural) and known.in_sample is not None:
        bounds = f"{fraction(known.held_out)} held out, {fraction(known.in_sample)} in sample"
        return f"{text}; ceiling {fraction(known.ceiling)} ({bounds})"
    return f"{text}; structural lethality reaches {fraction(known.held_out)}" if known else text


def board_sheet(leaderboard: Leaderboard, board: Board) -> Sheet:
    top = f"top {leaderboard.scenario.top_k}"
    sheet = Sheet(
        title=f"{board.task}, {board.truth} truth",
        header=["rank", "predictor", "AUC", "95% interval", "skill", "AP", top, "seconds"],
        align="><>>>>>>",
        notes=[facts(board)],
    )
    sharing = Counter(entry.rank for entry in board.entries)
    for entry in board.entries:
        name = entry.predictor + "*" * bool(entry.lineage)
        if entry.status != "ok":
            if entry.message != board.message:
                sheet.add("", name, "", entry.status, "", "", "", "", style="dim")
                sheet.notes.append(f"{entry.predictor}: {entry.message}")
            continue
        seconds = leaderboard.seconds(board.task, entry.predictor)
        sheet.add(
            "=" * (sharing[entry.rank] > 1) + str(entry.rank or ""),
            name,
            fraction(entry.auc, 4),
            f"{fraction(entry.auc_low, 4)}-{fraction(entry.auc_high, 4)}",
            fraction(entry.skill, 2),
            fraction(entry.average_precision),
            fraction(entry.precision_at_k),
            "" if seconds is None else f"{seconds:.2f}",
        )
    if any(entry.lineage and entry.status == "ok" for entry in board.entries):
        sheet.notes.append("* sees the lineage")
    return sheet


def beside_published(leaderboards: Sequence[Leaderboard]) -> View:
    sheets: list[Sheet] = []
    records: list[dict[str, Any]] = []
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
                    records.append(
                        {"scenario": leaderboard.name, **dict(zip(header, values, strict=True))}
                    )
                    sheet.add(board.task, name, f"{printed:.3f}", f"{auc:.3f}", f"{gap:+z.3f}")
        sheets += [sheet] if sheet.rows else []
    if not records:
        raise InputError("these leaderboards carry no published values; those of `paper` do")
    gaps = [abs(record["difference"]) for record in records]
    verdict = (
        f"{len(gaps)} values differ by {fmean(gaps):.3f} on average and {max(gaps):.3f} at most."
    )
    return View([*sheets, Sheet(notes=[verdict])], records, records)
