"""How well each predictor did, in the sentences that `kobench rank` prints under its lists.

The AUCs are those of the committed leaderboards. `python -m scripts.accuracy` copies them into
accuracy.json, since the leaderboards are not installed with the package.
"""

import functools
import json
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import kobench

ACCURACY = Path(__file__).with_name("accuracy.json")

# The scenarios of `models` and `phenotypes` that are quoted, and the task there for each kind.
SCENARIOS = ("up-to-64-nodes", "with-signs", "with-expression")
TASKS = {
    "models": {"node": "node", "pair": "pair-linked"},
    "phenotypes": {"node": "node", "pair": "pair"},
}

# By kind, and by whether a predictor needs attributes: the suite that is quoted, and its subject.
EXPERIMENTS = {
    ("node", False): ("essential", "essential genes"),
    ("node", True): ("essential-attributes", "essential genes"),
    ("pair", False): ("screens", "synthetically lethal pairs"),
    ("pair", True): ("paralogs", "pairs of paralogs"),
}

_SENTENCES = {
    ("models", "node"): (
        "AUC {auc:.2f} on lethal genes in published models. On a measured transcription network, "
        "methods without labels are near chance ({genes:.2f} on TRRUST); give --lethal there."
    ),
    ("models", "pair"): (
        "AUC {auc:.2f} on pairs with a common target in published models. On a screen in human "
        "cells, methods without labels are near chance ({pairs:.2f} on K562)."
    ),
}
_OUTPUTS = "AUC {auc:.2f} on changes of an output in published models; untested on experiments."

Record = tuple[tuple[str, ...], str]


def added_to(predictors: list[kobench.Predictor], kind: str) -> list[kobench.Predictor]:
    return [replace(each, records=dict(_records(each, kind))) for each in predictors]


def _records(predictor: kobench.Predictor, kind: str) -> Iterator[Record]:
    on_attributes = any(fact.startswith("attributes") for fact in predictor.needs)
    if predictor.fit or on_attributes:
        yield from _on_experiments(predictor, kind, on_attributes=on_attributes)
        return
    on_outputs = "phenotype" in (*predictor.needs, *predictor.uses)
    suite = "phenotypes" if on_outputs else "models"
    near_chance = {
        "genes": _auc("essential/trrust/node", "share"),
        "pairs": _auc("screens/k562/pair", "joint-share"),
    }
    for scenario in SCENARIOS:
        if row := _boards().get(f"{suite}/{scenario}/{TASKS[suite][kind]}", {}).get(predictor.name):
            auc, *saw = row
            # What it scores where only some genes are on says nothing of a user's case without.
            if ("on" in saw) == (scenario == "with-expression"):
                sentence = _SENTENCES.get((suite, kind), _OUTPUTS)
                yield tuple(saw), sentence.format(auc=auc, **near_chance)


def _on_experiments(
    predictor: kobench.Predictor, kind: str, *, on_attributes: bool
) -> Iterator[Record]:
    (suite, subject), name = EXPERIMENTS[kind, on_attributes], predictor.name
    boards = [board for board in _boards() if board.startswith(f"{suite}/")]
    aucs = sorted(_auc(board, name) for board in boards if name in _boards()[board])
    known = ["attributes"] if on_attributes else []
    if predictor.fit:
        known.append("lethal" if kind == "node" else "synthetic_lethal")
    if aucs:
        sentence = (
            f"In {len(aucs)} public benchmarks of {subject}, this method has AUCs from "
            f"{aucs[0]:.2f} to {aucs[-1]:.2f}; `kobench run {suite}` repeats them."
        )
        yield tuple(known), sentence


def _auc(board: str, name: str) -> float:
    return float(_boards()[board][name][0])


@functools.cache
def _boards() -> dict[str, dict[str, list[Any]]]:
    """By suite/scenario/task and by predictor: the AUC, and then the facts that it saw."""
    return dict(json.loads(ACCURACY.read_text("utf-8")))
