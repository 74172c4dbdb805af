"""How a result shows itself: in rich, in a notebook, and as the rows of a data frame."""

import abc
from typing import Any

from rich.console import RenderableType

from kobench._render import markup
from kobench._render.output import Format, View, renderable

_MOST_ROWS = 50


class Displayed(abc.ABC):
    """A result that looks the same in Python as it does on the command line."""

    @abc.abstractmethod
    def _view(self, form: Format) -> View:
        """What the command prints for this result in the given format."""

    def records(self) -> list[dict[str, Any]]:
        """The rows of the command's CSV, as `pandas.DataFrame` takes them."""
        return self._view(Format.CSV).records

    def __rich__(self) -> RenderableType:
        return renderable(self._view(Format.TABLE))

    def _repr_html_(self) -> str:
        sheets = self._view(Format.MARKDOWN).sheets
        for sheet in (each for each in sheets if len(each.rows) > 2 * _MOST_ROWS):
            sheet.notes.insert(0, f"{len(sheet.rows) - _MOST_ROWS:,} more; .records() has all")
            del sheet.rows[_MOST_ROWS:]
        return "\n".join(map(markup.html, sheets))
