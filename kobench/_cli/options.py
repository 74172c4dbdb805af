"""The options that several commands share."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from kobench._render.output import Format

_RESOURCES = "Resources"

Form = Annotated[
    Format, Option("--format", metavar="FORMAT", help="table, json, csv, markdown or latex.")
]
Plugins = Annotated[
    list[Path] | None,
    Option("--plugin", metavar="FILE.py", help="Load a plugin from a file. Repeatable."),
]
Out = Annotated[Path | None, Option(metavar="DIR", help="The folder to write to.")]
Graphs = Annotated[int | None, Option(metavar="N", help="How many networks to draw.")]
Seed = Annotated[int | None, Option(metavar="N", help="The seed of all random draws.")]
Top = Annotated[int, Option(metavar="N", min=0, help="How many of each to show; 0 for all.")]
NetworkSeed = Annotated[int, Option(metavar="N", help="The seed of all random draws.")]
Functionality = Annotated[str, Option(metavar="NAME", help="The definition of function.")]
Suite = Annotated[str, Argument(help="A suite's name (see `kobench list`) or file.")]
Probes = Annotated[int | None, Option(metavar="N", help="Probes of each graph.")]
Scenarios = Annotated[
    list[str] | None, Option("--scenario", metavar="NAME", help="Only this scenario. Repeatable.")
]
Predictors = Annotated[
    list[str] | None,
    Option("--predictor", metavar="NAME", help="Only this predictor; * is any text. Repeatable."),
]
Scores = Annotated[
    list[str] | None,
    Option(metavar="NAME=DIR", help="Rank scores made for `kobench export`'s graphs. Repeatable."),
]
ResultPaths = Annotated[
    list[Path] | None,
    Argument(help="Result files or folders. By default, the latest under leaderboards/."),
]

Jobs = Annotated[
    int | None,
    Option(
        metavar="N", help="Worker processes; by default one a core.", rich_help_panel=_RESOURCES
    ),
]
Timeout = Annotated[
    float,
    Option(
        metavar="SECONDS",
        help="Stop a plugin that spends longer on one chunk of graphs.",
        rich_help_panel=_RESOURCES,
    ),
]
NoCache = Annotated[
    bool,
    Option("--no-cache", help="Neither reuse nor keep finished work.", rich_help_panel=_RESOURCES),
]
Scheduler = Annotated[
    str | None,
    Option(
        metavar="ADDRESS", help="Send the work to this Dask scheduler.", rich_help_panel=_RESOURCES
    ),
]


Unmatched = Annotated[
    Path | None, Option(metavar="FILE.csv", help="List the labelled names that match no node.")
]
Thresholds = Annotated[Path | None, Option(metavar="FILE", help="Rows of node and threshold.")]
