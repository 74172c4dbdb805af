"""A DataFrame of edges or of genes, which is read just as its file would be."""

import csv
from collections.abc import Collection
from typing import Any

from kobench._base.errors import InputError
from kobench._data.labelled import as_labelled
from kobench._tables.source import Source

_ENDS = {"source", "target", "from", "to", "regulator"}


def holds_edges(thing: Any, options: Collection[str]) -> bool:
    """Whether it is a frame, and no matrix: it holds text, or its columns are named as ends."""
    if (frame := as_labelled(thing)) is not thing or frame is None or frame.ndim != 2:
        return False
    if "columns" in options or _has_ends_as_columns(frame) or _has_pairs_as_index(frame):
        return True
    width, cells = len(frame.columns), frame.head().to_numpy()
    if any(isinstance(cell, str) for cell in cells.ravel()):
        return True
    # Three edges between numbered genes are square too, but their rows have no names.
    narrow = 2 <= width <= 3 and set(frame.index[:3]) != set(frame.columns)
    if narrow and (len(frame) != width or _are_ids(cells[:, :2])):
        raise InputError(
            "this DataFrame may be edges or a matrix: give columns= for edges, "
            "and for a matrix name the rows as the columns"
        )
    return False


def _has_ends_as_columns(frame: Any) -> bool:
    return len(_ENDS.intersection(str(label).lower() for label in frame.columns)) >= 2


def _has_pairs_as_index(frame: Any) -> bool:
    return any(
        isinstance(label, tuple) and all(isinstance(each, str) for each in label)
        for label in frame.index[:5]
    )


def edge_frame(frame: Any, columns: object) -> "FrameSource":
    """A DataFrame of edges as a source. Its index holds the ends, unless its columns have them."""
    in_index = _has_pairs_as_index(frame) or str(frame.index.name).lower() in _ENDS
    if columns:
        in_index &= any(str(name) in str(columns) for name in frame.index.names)
    elif _has_ends_as_columns(frame):
        in_index = False
    return FrameSource(_with_index(frame) if in_index else frame)


def _with_index(frame: Any) -> Any:
    """The index as columns in front, unless the frame has such columns already."""
    return frame if set(frame.index.names) & set(frame.columns) else frame.reset_index()


def _are_ids(cells: Any) -> bool:
    return all(
        isinstance(cell, int | float) and cell > 1 and cell % 1 == 0
        for cell in cells.ravel().tolist()
    )


def gene_frame(thing: Any) -> "FrameSource | None":
    """A DataFrame about genes, or a Series of values by gene, as a source. Else None."""
    if as_labelled(thing) is not thing or thing is None:
        return None
    by_pair = _has_pairs_as_index(thing)
    by_name = by_pair or any(isinstance(label, str) for label in thing.index[:5])
    if thing.ndim == 1 and not by_name:
        return None  # Its values are the genes.
    if thing.ndim == 1:
        if set(thing.tolist()) <= {0, 1} and not by_pair:
            return None  # It is read as a mapping is.
        thing = thing.to_frame(thing.name or "value")
    return FrameSource(_with_index(thing) if by_name or thing.index.name else thing)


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
