"""Hearing when numba compiles, or waits to."""

import contextlib
from collections.abc import Callable
from typing import Any


def listening(
    kind: str, start: Callable[[], None], end: Callable[[], None] = lambda: None
) -> contextlib.AbstractContextManager[None]:
    """Inside this, call `start` and `end` around each of numba's events of that kind."""
    from numba.core import event

    class Listener(event.Listener):  # type: ignore[misc]
        def on_start(self, _: Any) -> None:
            start()

        def on_end(self, _: Any) -> None:
            end()

    installed: contextlib.AbstractContextManager[None] = event.install_listener(kind, Listener())
    return installed
