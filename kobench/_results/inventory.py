"""What `data` says about the pinned files."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

from kobench._render.output import View
from kobench._render.sheet import Sheet


@dataclass(frozen=True)
class DataFile:
    """A pinned file. `path` is where it is on this machine, or None if it is not here."""

    file: str
    url: str
    bytes: int
    sha256: str
    credit: str
    licence: str
    path: str | None


def inventory(files: Sequence[DataFile]) -> View:
    """The files of one source share a row."""
    sheet = Sheet(header=["file", "MB", "here", "credit and licence"], align="<><<")
    for _, group in itertools.groupby(files, lambda each: each.credit):
        own = list(group)
        first, present = own[0], sum(each.path is not None for each in own)
        name = f"{first.file.partition('/')[0]}/ ({len(own)} files)" if own[1:] else first.file
        here = {0: "no", len(own): "yes"}.get(present, str(present))
        size = sum(each.bytes for each in own) / 1e6
        sheet.add(name, f"{size:.2f}", here, f"{first.credit}. {first.licence}.")
    sheet.notes += [
        "The files are copies on GitHub, whose host's licence need not cover them.",
        "--format json gives addresses and hashes; `kobench data fetch` gets the files.",
    ]
    records = [vars(each) for each in files]
    return View([sheet], records, records)
