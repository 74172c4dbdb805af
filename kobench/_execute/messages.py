"""What a worker process tells its parent."""

import enum


class Message(bytes, enum.Enum):
    COMPILING = b"c"
    PAUSE = b"p"  # The job's clock stops: what follows is not the plugin's own time.
    RESUME = b"r"
    DONE = b"d"  # Followed by a pickled `Done`.
    FAILED = b"f"  # Followed by a pickled `KobenchError`.
