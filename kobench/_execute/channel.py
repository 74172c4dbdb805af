"""What a worker process and its parent say to each other."""

import enum
import struct

from kobench._base.system.processes import Link

_HEADER = struct.Struct("<BQ")


class Message(enum.IntEnum):
    JOB = enum.auto()  # With a pickled `Job`.
    ISOLATED_JOB = enum.auto()  # Likewise, and nothing that it leaves may reach a later job.
    SPENT = enum.auto()  # The worker is doing an isolated job itself, and must get no other.
    COMPILING = enum.auto()
    PAUSE = enum.auto()  # The job's clock stops: what follows is not the plugin's own time.
    RESUME = enum.auto()
    LAST_WORDS = enum.auto()  # With pickled `LastWords`.
    DONE = enum.auto()  # With a pickled `Done`.
    FAILED = enum.auto()  # With a pickled `KobenchError`.


class Channel:
    def __init__(self, link: Link) -> None:
        self._link = link

    def send(self, message: Message, content: bytes = b"") -> None:
        self._link.send(_HEADER.pack(message, len(content)))
        self._link.send(content)

    def receive(self) -> tuple[Message, bytes]:
        """Raises EOFError or OSError once the other end has gone."""
        message, size = _HEADER.unpack(self._link.receive(_HEADER.size))
        return Message(message), self._link.receive(size)

    def ready(self, seconds: float) -> bool:
        return self._link.ready(seconds)
