"""The errors that reach a user as a message, without a traceback."""

import contextlib
import difflib
import errno
import re
from collections.abc import Iterable, Iterator
from os import PathLike

from kobench._base.system import paths

OUT_OF_MEMORY = "ran out of memory; lower --graphs or --jobs, or take a smaller network"


class KobenchError(Exception):
    """Something that a message explains in full."""


class InputError(KobenchError, ValueError):
    """A file, a name or a parameter is wrong, or past a limit. The command line exits with 2."""


class ResourceError(InputError):
    """A disk, the memory or a cluster gave out, so no further scenario can run either."""


class NotApplicableError(InputError):
    """Raised by a predictor or a kernel that is unfit for a network, such as one too large for it.

    A benchmark then skips that row, or that network, and gives the message as the reason.
    """


class PluginError(KobenchError):
    """A plugin broke its contract, crashed or hung. The command line exits with 1."""


class PluginTimeoutError(PluginError):
    """A plugin ran past the time limit and was stopped."""


def unknown(what: str, name: str, known: Iterable[str]) -> str:
    """Say that `name` is not among the `known` ones, and suggest the nearest."""
    by_lower_case = {choice.lower(): choice for choice in sorted(known)}
    message = f"unknown {what} {name!r}"
    if nearest := difflib.get_close_matches(name.lower(), by_lower_case, n=1):
        return f"{message}; did you mean {by_lower_case[nearest[0]]!r}?"
    if by_lower_case:
        return f"{message}; choose from {listing(by_lower_case.values(), most=12)}"
    return message


def listing(names: Iterable[str], most: int = 5) -> str:
    """Join the first few names, and count the rest."""
    every = list(names)
    rest = f" and {len(every) - most:,} more" if len(every) > most else ""
    return ", ".join(every[:most]) + rest


def counted(count: int, noun: str) -> str:
    """`1 arc`, `1,200 arcs`."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def a_kind_of(thing: object) -> str:
    """`a list`, `an int`."""
    name = type(thing).__name__
    return f"{'an' if name[0].lower() in 'aeiou' else 'a'} {name}"


def file_error(path: str | PathLike[str], action: str, error: OSError) -> InputError:
    """Turn the system's refusal to `action` a file into an error that names the file."""
    cause = paths.objection(path) or error.strerror or error
    return InputError(f"{path}: cannot {action}: {cause}")


def is_out_of_memory(error: BaseException) -> bool:
    """Under a limit on memory, starting a thread or loading a library may be what fails."""
    if isinstance(error, RuntimeError | ImportError):
        signs = ("can't start new thread", "failed to map segment", "annot allocate memory")
        return any(sign in str(error) for sign in signs)
    return isinstance(error, MemoryError) or getattr(error, "errno", None) == errno.ENOMEM


def describe(error: BaseException) -> str:
    """One line for an exception that came out of a plugin."""
    if isinstance(error, KobenchError):
        return str(error)
    if isinstance(error, MemoryError):
        return "ran out of memory"
    if isinstance(error, SystemExit):
        return f"called sys.exit({error.code!r})"
    text = " ".join(str(error).split())[:400]
    return f"{type(error).__name__}: {text}" if text else type(error).__name__


def printable(text: str) -> str:
    """`text` with control characters spelled out, so that a name cannot steer a terminal."""
    if text.isprintable():
        return text
    return "".join(each if each.isprintable() else ascii(each)[1:-1] for each in as_unicode(text))


def as_unicode(text: str) -> str:
    """`text` with a file name's bytes that are not UTF-8 spelled out, so that it can be saved."""
    return re.sub(r"[\ud800-\udfff]", lambda found: f"\\x{ord(found[0]) & 0xFF:02x}", text)


@contextlib.contextmanager
def within(place: str) -> Iterator[None]:
    """Say where an `InputError` arose."""
    try:
        yield
    except ResourceError:
        raise
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
