"""The options that several commands share."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from kobench._render.output import Format

_RESOURCES = "Resources"
_READING = "Reading the file"

Form = Annotated[Format, Option("--format", metavar="FORMAT", help="table, json, csv or markdown.")]
Plugins = Annotated[
    list[Path] | None,
    Option("--plugin", metavar="FILE.py", help="Load a plugin from a file. Repeatable."),
]
Out = Annotated[Path | None, Option(metavar="DIR", help="The folder to write to.")]
Graphs = Annotated[int | None, Option(metavar="N", help="How many networks to draw.")]
Seed = Annotated[int | None, Option(metavar="N", help="The seed of all random draws.")]
Functionality = Annotated[str, Option(metavar="NAME", help="The definition of function.")]
ResultPath = Annotated[
    Path | None,
    Argument(help="A result file or folder. By default, the latest under leaderboards/."),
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


def _reading(metavar: str, help: str) -> object:
    return Option(metavar=metavar, help=help, rich_help_panel=_READING)


File = Annotated[Path, Argument(help="A network, in any format that `kobench list` shows.")]
Reader = Annotated[str | None, _reading("NAME", "The format, if the content does not tell.")]
Columns = Annotated[
    str | None, _reading("A,B,C", "The regulator, target and sign columns, by name or from 1.")
]
Header = Annotated[
    bool | None, Option(help="Whether the first row names the columns.", rich_help_panel=_READING)
]
Orientation = Annotated[str | None, _reading("SIDE", "A matrix's regulators: rows or columns.")]
Undirected = Annotated[str | None, _reading("HOW", "Undirected edges: drop, or both ways.")]
Sheet = Annotated[str | None, _reading("NAME", "The sheet of a workbook.")]
Encoding = Annotated[str | None, _reading("NAME", "The text encoding, such as cp1252.")]
ReaderOptions = Annotated[
    list[str] | None,
    Option(
        "--option", metavar="KEY=VALUE", help="For a plugin's reader.", rich_help_panel=_READING
    ),
]
Thresholds = Annotated[Path | None, Option(metavar="FILE", help="Rows of node and threshold.")]
