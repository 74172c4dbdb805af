"""How work in progress reports on itself. The command line shows both on stderr."""

import logging
from collections.abc import Callable

log = logging.getLogger("kobench")

# Called with the share of the work that is done, and with what is being worked on.
Progress = Callable[[float, str], None]


def silent(done: float, doing: str) -> None:
    """The `Progress` for when nobody watches."""
