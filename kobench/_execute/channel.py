"""The socket between a worker process and its parent, and what they say over it."""

import enum
import select
import socket
import struct

_HEADER = struct.Struct("<BQ")


class Message(enum.IntEnum):
    JOB = enum.auto()  # With a pickled `Job`.
    COMPILING = enum.auto()
    PAUSE = enum.auto()  # The job's clock stops: what follows is not the plugin's own time.
    RESUME = enum.auto()
    DONE = enum.auto()  # With a pickled `Done`.
    FAILED = enum.auto()  # With a pickled `KobenchError`.


class Channel:
    """Unlike a `multiprocessing` connection, it takes a large message in one piece and one copy."""

    def __init__(self, end: socket.socket) -> None:
        end.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, 2**22)
        self._socket = end
        self._poll = select.poll()
        self._poll.register(end, select.POLLIN)

    def send(self, message: Message, content: bytes = b"") -> None:
        self._socket.sendall(_HEADER.pack(message, len(content)))
        if content:
            self._socket.sendall(content)

    def receive(self) -> tuple[Message, bytes]:
        """Raises EOFError once the other end has gone."""
        message, size = _HEADER.unpack(self._exactly(_HEADER.size))
        return Message(message), self._exactly(size)

    def ready(self, seconds: float) -> bool:
        return bool(self._poll.poll(seconds * 1000))

    def close(self) -> None:
        self._socket.close()

    def _exactly(self, size: int) -> bytes:
        content = b""
        while len(content) < size:
            if not (more := self._socket.recv(size - len(content), socket.MSG_WAITALL)):
                raise EOFError
            content += more
        return content
