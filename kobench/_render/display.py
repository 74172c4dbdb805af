"""What a `Displayed` result looks like."""

from rich.console import RenderableType

from kobench._formats.folder import Results
from kobench._render.output import renderable
from kobench._render.summary import summarise


def for_rich(results: Results) -> RenderableType:
    return renderable(summarise(results.leaderboards, results.sweeps))
