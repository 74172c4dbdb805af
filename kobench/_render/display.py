"""How a result shows itself: in rich, in a notebook, and as the rows of a data frame."""

import abc
from typing import Any

from rich.console import RenderableType

from kobench._base.keywords import in_python
from kobench._render import markup
from kobench._render.output import Format, View, renderable

_MOST_ROWS = 50
# These flags only choose what is printed. In Python, an attribute of the result has all of it.
_ATTRIBUTES = {"--full": "`.leaderboards`", "--format json": "`.differences`"}


class Displayed(abc.ABC):
    """A result that looks the same in Python as it does on the command line."""

    @abc.abstractmethod
    def _view(self, form: Format) -> View:
        """What the command prints for this result in the given format."""

    def records(self) -> list[dict[str, Any]]:
        """The rows of the command's CSV, as `pandas.DataFrame` takes them."""
        return self._view(Format.CSV).records

    def _view_in_python(self, form: Format) -> View:
        view = self._view(form)
        for sheet in view.sheets:
            sheet.notes = list(map(_in_python, sheet.notes))
            sheet.footnotes = list(map(_in_python, sheet.footnotes))
        return view

    def __rich__(self) -> RenderableType:
        return renderable(self._view_in_python(Format.TABLE))

    def _repr_html_(self) -> str:
        sheets = self._view_in_python(Format.MARKDOWN).sheets
        for sheet in (each for each in sheets if len(each.rows) > 2 * _MOST_ROWS):
            sheet.notes.insert(0, f"{len(sheet.rows) - _MOST_ROWS:,} more; .records() has all")
            del sheet.rows[_MOST_ROWS:]
        return "\n".join(map(markup.html, sheets))


def _in_python(note: str) -> str:
    for flag, attribute in _ATTRIBUTES.items():
        note = note.replace(flag, attribute)
    return in_python(note)
