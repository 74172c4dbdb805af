"""A DataFrame of edges, which is read just as its file would be."""

import csv
from typing import Any

from kobench._data.labelled import as_labelled
from kobench._tables.source import Source

_ENDS = {"source", "target", "from", "to", "regulator"}


def holds_edges(thing: Any) -> bool:
    """Whether it is a frame, and no matrix: its first columns hold text, or are named for ends."""
    if (frame := as_labelled(thing)) is not thing or frame.ndim != 2:
        return False
    named = len(_ENDS & {str(label).lower() for label in frame.columns}) >= 2
    return named or any(isinstance(cell, str) for cell in frame.head().to_numpy().ravel())


class FrameSource(Source):
    """Its first row is line 2, under the header, unless the columns are merely numbered."""

    def __init__(self, frame: Any) -> None:
        self._frame = frame
        self.has_header = list(frame.columns) != list(range(frame.shape[1]))
        super().__init__("DataFrame", encoding="utf-8")

    def _read(self) -> bytes:
        # A column of whole numbers with a gap has become floats, but its names are still 1, 2, 3.
        layout = {"sep": "\t", "quoting": csv.QUOTE_NONNUMERIC, "lineterminator": "\n"}
        text = self._frame.convert_dtypes().to_csv(index=False, header=self.has_header, **layout)
        return str(text).encode(errors="backslashreplace")
