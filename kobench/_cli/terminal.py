"""The two streams: results on stdout; progress, warnings and errors on stderr."""

import contextlib
import functools
import logging
from collections.abc import Iterator, Sequence

import typer
from rich.console import Console
from rich.text import Text

from kobench._base.errors import printable
from kobench._base.log import Progress, log, silent
from kobench._render import output
from kobench._render.output import Format, View

_PREFIXES = {logging.ERROR: ("error: ", "bold red"), logging.WARNING: ("warning: ", "yellow")}


@functools.cache
def _stderr() -> Console:
    return Console(stderr=True)


class _Handler(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        for line in record.getMessage().split("\n"):
            text = Text.assemble(_PREFIXES.get(record.levelno, ""), printable(line))
            _stderr().print(text, soft_wrap=True)


def show_messages() -> None:
    log.handlers[:] = [_Handler()]
    log.setLevel(logging.INFO)
    log.propagate = False


def finish(view: View, form: Format, failures: Sequence[object] = ()) -> None:
    """Print a command's result, and exit with 1 if a plugin failed on the way."""
    output.show(view, form, Console())
    if failures:
        raise typer.Exit(1)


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
