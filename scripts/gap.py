"""The share of the gap, from the paper's best predictor to the ceiling, that others close.

Run as `python scripts/gap.py FOLDER...` on folders of leaderboards. It prints Markdown.
"""

import sys
from statistics import fmean

import kobench

RIVALS = {
    "node": ("out-degree", "slack", "learned-node"),
    "pair": ("out-overlap", "shared-slack", "learned-pair"),
}


def gaps_closed(results: kobench.Results) -> dict[str, list[float]]:
    shares: dict[str, list[float]] = {}
    for leaderboard in results.leaderboards:
        for task, (paper, *others) in RIVALS.items():
            board = leaderboard.board(task, "structural")
            if board and board.structural:
                aucs = {entry.predictor: entry.auc for entry in board.entries if entry.auc}
                gap = board.structural.ceiling - aucs[paper]
                closed = [(aucs[name] - aucs[paper]) / gap for name in others]
                shares.setdefault(leaderboard.name, []).extend(closed)
    return shares


if __name__ == "__main__":
    names = [name for _, *others in RIVALS.values() for name in others]
    for folder in sys.argv[1:]:
        rows = gaps_closed(kobench.load(folder))
        rows["mean"] = [fmean(column) for column in zip(*rows.values(), strict=True)]
        print(f"| {folder} | {' | '.join(names)} |\n| --- |{' ---: |' * len(names)}")
        for scenario, shares in rows.items():
            print(f"| {scenario} | {' | '.join(f'{share:.0%}' for share in shares)} |")
        print()
