"""The options that several commands share."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from kobench._render.output import Format

_RESOURCES = "Resources"

Form = Annotated[
    Format,
    Option("--format", metavar="FORMAT", help="Print a table, json, csv, markdown or latex."),
]
Plugins = Annotated[
    list[Path] | None,
    Option("--plugin", metavar="FILE.py", help="Load a plugin from a file. Repeatable."),
]
Out = Annotated[Path | None, Option(metavar="DIR", help="Write here, not under leaderboards/.")]
Graphs = Annotated[
    int | None, Option(metavar="N", help="Draw this many networks, whatever the suite says.")
]
Seed = Annotated[int | None, Option(metavar="N", help="The seed of all random draws.")]
Top = Annotated[
    int, Option(metavar="N", min=0, help="Show this many rows of each list, or 0 for all.")
]
NetworkSeed = Annotated[int, Option(metavar="N", help="The seed of all random draws.")]
Functionality = Annotated[
    str,
    Option(metavar="NAME", help="What a knock-out must destroy to be lethal; see `kobench list`."),
]
Suite = Annotated[
    str, Argument(help="A suite file, or the name of a suite that `kobench list` shows.")
]
Probes = Annotated[
    int | None,
    Option(metavar="N", help="Simulate each graph this many times, with random signs and starts."),
]
Scenarios = Annotated[
    list[str] | None,
    Option("--scenario", metavar="NAME", help="Use only this scenario. Repeatable."),
]
Predictors = Annotated[
    list[str] | None,
    Option(
        "--predictor",
        metavar="NAME",
        help="Use only this predictor. A * matches any text. Repeatable.",
    ),
]
Scores = Annotated[
    list[str] | None,
    Option(
        metavar="NAME=DIR",
        help="Add a row called NAME, from the scores in DIR; see `kobench export`. Repeatable.",
    ),
]
ResultPaths = Annotated[
    list[Path] | None,
    Argument(metavar="PATH", help="Result files or folders. By default, the last run's."),
]
Among = Annotated[
    Path | None,
    Option(
        metavar="DIR", help="Place the rows on the boards in DIR, if the scenarios are the same."
    ),
]

Jobs = Annotated[
    int | None,
    Option(
        metavar="N",
        help="Use this many processes. By default, one for each core.",
        rich_help_panel=_RESOURCES,
    ),
]
Timeout = Annotated[
    float,
    Option(
        metavar="SECONDS",
        help="Stop a plugin that spends longer than this on one batch of graphs.",
        rich_help_panel=_RESOURCES,
    ),
]
NoCache = Annotated[
    bool,
    Option(
        "--no-cache",
        help="Compute everything again, and cache nothing.",
        rich_help_panel=_RESOURCES,
    ),
]
Scheduler = Annotated[
    str | None,
    Option(
        metavar="ADDRESS", help="Send the work to this Dask scheduler.", rich_help_panel=_RESOURCES
    ),
]


Unmatched = Annotated[
    Path | None,
    Option(
        metavar="FILE.csv", help="Save the names in your tables that match no gene of the network."
    ),
]
Thresholds = Annotated[
    Path | None,
    Option(metavar="FILE", help="A table with a gene and its activation threshold in each row."),
]
