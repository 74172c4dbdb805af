"""The two streams: results on stdout; progress, warnings and errors on stderr."""

import contextlib
import csv
import functools
import io
import logging
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import typer
from rich.console import Console
from rich.text import Text

from kobench._base import files
from kobench._base.errors import InputError, as_unicode, counted, printable
from kobench._base.log import Progress, log, silent
from kobench._base.spreadsheets import inert
from kobench._render import output
from kobench._render.output import Format, View
from kobench._tables.report import Report, report_in

_PREFIXES = {logging.ERROR: ("error: ", "bold red"), logging.WARNING: ("warning: ", "yellow")}


@functools.cache
def _stderr() -> Console:
    return Console(stderr=True)


class _Handler(logging.Handler):
    """Prints each message, and keeps the warnings and the reports on files for the result."""

    def __init__(self) -> None:
        super().__init__()
        self.warnings: list[str] = []
        self.reports: list[Report] = []

    def emit(self, record: logging.LogRecord) -> None:
        message = record.getMessage()
        if record.levelno == logging.WARNING:
            self.warnings.append(as_unicode(message))
        if report := report_in(record):
            self.reports.append(report)
        for line in message.split("\n"):
            # An indented line goes on from the one above, and may be meant for copying.
            prefix = "" if line.startswith("  ") else _PREFIXES.get(record.levelno, "")
            _stderr().print(Text.assemble(prefix, printable(line)), soft_wrap=True)


def _heard() -> _Handler:
    return next((each for each in log.handlers if isinstance(each, _Handler)), _Handler())


def show_messages() -> None:
    log.handlers[:] = [_Handler()]
    log.setLevel(logging.INFO)
    log.propagate = False


def finish(view: View, form: Format, failures: Sequence[object] = ()) -> None:
    """Print a command's result, and exit with 1 if a plugin failed on the way."""
    if form is Format.JSON and isinstance(view.document, dict):
        view = replace(view, document=view.document | _remarks(view.document))
    elif form is Format.JSON and _heard().reports:  # A list, as from `compare`, stays a list.
        view = replace(view, document=[each | _remarks(each) for each in view.document])
    elif form is Format.CSV:
        for caveat in view.caveats:
            log.info(caveat)
    output.show(view, form, Console())
    if failures:
        raise typer.Exit(1)


def _remarks(document: dict[str, Any]) -> dict[str, Any]:
    """What went to stderr: the `warnings`, and how each of the `files` was read."""
    heard, own = _heard(), document.get("warnings", [])
    others = [each for each in heard.warnings if not each.endswith(tuple(own))]
    read = {"files": [report.as_json() for report in heard.reports]} if heard.reports else {}
    return read | {"warnings": [*own, *others]}


@contextlib.contextmanager
def saving_unmatched(path: Path | None) -> Iterator[None]:
    """Save the names in the files that are read inside which match no node, as CSV."""
    if path and not files.is_free(path, lambda start: start.startswith(b"file,role,name")):
        raise InputError(f"{path}: is not a list of unmatched names; choose another --unmatched")
    yield
    if path:
        rows = dict.fromkeys(
            (inert(printable(report.file)), report.role, inert(printable(name)))
            for report in _heard().reports
            for name in report.facts.get("unmatched", ())
        )
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows([("file", "role", "name"), *rows])
        files.write(path, text.getvalue())
        log.info(f"Wrote {counted(len(rows), 'unmatched name')} to {path}")


@contextlib.contextmanager
def progress_bar() -> Iterator[Progress]:
    if not _stderr().is_terminal:
        yield silent
        return
    from rich import progress as bars

    columns = (
        bars.TextColumn("{task.description}", markup=False),
        bars.BarColumn(),
        bars.TaskProgressColumn(),
        bars.TimeRemainingColumn(),
        bars.TextColumn("left"),
    )
    with bars.Progress(*columns, console=_stderr(), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("starting", total=1.0)
        yield lambda done, doing: bar.update(task, completed=done, description=printable(doing))


@contextlib.contextmanager
def spinner(doing: str) -> Iterator[None]:
    with _stderr().status(doing) if _stderr().is_terminal else contextlib.nullcontext():
        yield
