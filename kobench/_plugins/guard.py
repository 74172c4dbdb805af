"""Calling a plugin's code so that its faults carry its name and its prints stay off stdout."""

import contextlib
import os
import sys
import traceback
from collections.abc import Iterator
from pathlib import Path

from kobench._base.errors import InputError, PluginError, describe

_CORE = Path(__file__).parents[1]


@contextlib.contextmanager
def blame(culprit: str) -> Iterator[None]:
    """Turn whatever is raised inside into a `PluginError`. An `InputError` is the user's,
    and a `MemoryError` the machine's.
    """
    try:
        yield
    except (InputError, PluginError, MemoryError, KeyboardInterrupt):
        raise
    except BaseException as error:
        raise PluginError(f"{culprit}: {explain(error)}") from error


def explain(error: BaseException) -> str:
    """What went wrong, and in which line of the plugin. Folders are left out: they vary."""
    frames = traceback.extract_tb(error.__traceback__)
    outside = [
        frame
        for frame in frames
        if not frame.filename.startswith(("<", str(_CORE) + os.sep, contextlib.__file__))
    ]
    own = [frame for frame in outside if frame.filename == outside[0].filename]
    place = f" ({Path(own[-1].filename).name}, line {own[-1].lineno})" if own else ""
    return describe(error) + place


@contextlib.contextmanager
def stdout_to_stderr() -> Iterator[None]:
    """Keep stdout for results, against `print` and against compiled code alike."""
    with contextlib.ExitStack() as undo:
        if sys.stdout:
            sys.stdout.flush()
        with contextlib.suppress(OSError):  # A program with no console has no such descriptors.
            saved = os.dup(1)
            undo.callback(os.close, saved)
            os.dup2(2, 1)
            undo.callback(os.dup2, saved, 1)
        if sys.stdout:
            undo.callback(sys.stdout.flush)
        with contextlib.redirect_stdout(sys.stderr):
            yield
