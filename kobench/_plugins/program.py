"""Running a user's program in a scratch folder, and keeping its last lines for a message."""

import contextlib
import os
import shutil
import subprocess
import tempfile
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from kobench._base import last_words
from kobench._base.errors import PluginError, printable
from kobench._base.last_words import LastWords
from kobench._base.system import console
from kobench._base.system.processes import describe_crash

LINES, _LINE_LENGTH, _POLL_SECONDS = 5, 200, 0.1

Command = str | os.PathLike[str] | Sequence[str | os.PathLike[str]]


class ProgramError(PluginError):
    """The message says all, and needs no place in the plugin's source."""


@dataclass(frozen=True)
class Program:
    """A command line that works from any folder.

    Attributes:
        files: Those of its arguments that are files, such as a script.
    """

    arguments: tuple[str, ...]
    files: tuple[str, ...]

    @classmethod
    def of(cls, command: Command, home: Path, reserved: Collection[str]) -> "Program":
        """A file is looked for in `home` and in the working folder, unless its name is reserved."""
        if isinstance(command, str):
            words = console.split(command)
        else:
            given = [command] if isinstance(command, os.PathLike) else command
            words = [os.fspath(each) for each in given]
        if not words:
            raise ValueError("a command needs the name of a program")
        found = {
            word: str(path.absolute())
            for word in words
            for path in (Path(word), home / word)
            if word.removeprefix("./") not in reserved and os.path.isfile(path)  # noqa: PTH113
        }
        return cls(tuple(found.get(word, word) for word in words), tuple(found.values()))

    @property
    def name(self) -> str:
        return " ".join(Path(each).name if each in self.files else each for each in self.arguments)

    @contextlib.contextmanager
    def folder(self) -> Iterator[Path]:
        """An empty folder to run in, which is removed even if this process is killed."""
        with tempfile.TemporaryDirectory(prefix="kobench-", ignore_cleanup_errors=True) as scratch:
            last_words.leave(LastWords(folder=scratch))
            (inner := Path(scratch, "fold")).mkdir()
            yield inner
        last_words.leave(LastWords())

    def run(self, folder: Path) -> None:
        """Run it in a folder that `folder` gave. Raises `ProgramError` unless it ends well."""
        program, *arguments = self.arguments
        with _log_of(folder).open("wb") as log:
            try:
                process = subprocess.Popen(
                    [shutil.which(program) or program, *arguments],
                    cwd=folder,
                    stdin=subprocess.DEVNULL,
                    stdout=log,
                    stderr=subprocess.STDOUT,
                )
            except OSError as error:
                raise ProgramError(f"cannot start {Path(program).name}: {error.strerror}") from None
        said = ""
        while process.returncode is None:
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.wait(_POLL_SECONDS)
            if said != (said := _last_lines(folder)):
                last_words.leave(LastWords(said, str(folder.parent)))
        if code := process.returncode:
            crash = describe_crash(code)
            raise self.error(
                f"crashed: {crash}" if crash else f"ended with exit code {code}", folder
            )

    def error(self, cause: str, folder: Path) -> ProgramError:
        return ProgramError(f"{self.name} {cause}{_last_lines(folder)}")


def _log_of(folder: Path) -> Path:
    return folder.with_name("output")


def _last_lines(folder: Path) -> str:
    """The program's last lines, worded to end a message, or "" if it printed nothing."""
    with _log_of(folder).open("rb") as log:
        log.seek(max(log.seek(0, os.SEEK_END) - 2**14, 0))
        lines = log.read().decode(errors="replace").replace(str(folder) + os.sep, "").splitlines()
    last = [printable(line.strip())[:_LINE_LENGTH] for line in lines if line.strip()][-LINES:]
    return f". The program's last lines: {' | '.join(last)}" if last else ""
