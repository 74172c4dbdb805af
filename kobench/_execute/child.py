"""The program that a worker process runs: take a job, do it, answer, until the channel closes."""

import builtins
import contextlib
import functools
import gc
import io
import os
import pickle
import sys
import threading
import time
from typing import Any

from kobench._base import last_words
from kobench._base.errors import (
    OUT_OF_MEMORY,
    KobenchError,
    PluginError,
    ResourceError,
    is_out_of_memory,
)
from kobench._base.last_words import LastWords
from kobench._base.system import console, machine, processes
from kobench._execute.channel import Channel, Message
from kobench._execute.compiling import listening
from kobench._execute.forking import Template
from kobench._execute.job import Done
from kobench._plugins.guard import explain

_import = builtins.__import__
_worker_pid = os.getpid()


def _in_main_thread() -> bool:
    """A plugin's own threads and forks must not talk over the channel."""
    return threading.current_thread() is threading.main_thread() and os.getpid() == _worker_pid


class _Stopwatch:
    """Times a job, and stands still while modules are imported and code is compiled or loaded."""

    def __init__(self, channel: Channel) -> None:
        self._channel = channel
        self._pauses = 1
        self._since = self.seconds = 0.0
        self._listeners: contextlib.ExitStack | None = None

    def pause(self) -> None:
        if _in_main_thread():
            self._pauses += 1
            if self._pauses == 1:
                self.seconds += time.perf_counter() - self._since
                self._channel.send(Message.PAUSE)

    def resume(self) -> None:
        if _in_main_thread():
            self._pauses -= 1
            if self._pauses == 0:
                self._channel.send(Message.RESUME)
                self._since = time.perf_counter()

    def import_(self, name: str, *args: Any, **kwargs: Any) -> Any:
        if name in sys.modules:
            return _import(name, *args, **kwargs)
        self.pause()
        try:
            return _import(name, *args, **kwargs)
        finally:
            self._follow_numba()
            self.resume()

    def _follow_numba(self) -> None:
        """Once something has imported it: a job that compiles nothing is spared that."""
        if self._listeners is None and hasattr(
            sys.modules.get("numba.core.event"), "install_listener"
        ):
            self._listeners = contextlib.ExitStack()
            self._listeners.enter_context(listening("numba:compiler_lock", self.pause, self.resume))
            self._listeners.enter_context(listening("numba:compile", self._announce))

    def _announce(self) -> None:
        if _in_main_thread():
            self._channel.send(Message.COMPILING)

    def time(self, function: Any, *args: Any) -> Done[Any]:
        self.seconds = 0.0
        self.resume()
        try:
            value = function(*args)
        finally:
            self.pause()
        return Done(value, self.seconds)


def serve(argument: str) -> None:
    channel = Channel(processes.join_parent(argument))
    for stream in (sys.stdout, sys.stderr):  # No plugin may fail for a character that it prints.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=console.encoding_for(stream), errors="backslashreplace")
    last_words.listeners.append(functools.partial(_send_last_words, channel))
    stopwatch = _Stopwatch(channel)
    builtins.__import__ = stopwatch.import_
    gc.freeze()
    machine.keep_freed_memory()
    template = Template()
    try:
        while True:
            message, payload = channel.receive()
            job = functools.partial(_answer, channel, payload, stopwatch)
            if message == Message.JOB:
                job()
            elif not template.run(functools.partial(_load, payload), job):
                channel.send(Message.SPENT)
                job()
    except (EOFError, OSError):
        return


def _load(payload: bytes) -> None:
    for part in pickle.loads(payload).parts:
        part.resolve()


def _answer(channel: Channel, payload: bytes, stopwatch: _Stopwatch) -> None:
    global _worker_pid
    _worker_pid = os.getpid()  # It may be a copy of the worker.
    verdict, answer = _attempt(payload, stopwatch)
    sys.stdout.flush()
    channel.send(verdict, answer)


def _send_last_words(channel: Channel, words: LastWords) -> None:
    if _in_main_thread():
        channel.send(Message.LAST_WORDS, pickle.dumps(words))


def _attempt(payload: bytes, stopwatch: _Stopwatch) -> tuple[Message, bytes]:
    job = None
    try:
        job = pickle.loads(payload)
        parts = [each.resolve() for each in job.parts]
        return Message.DONE, pickle.dumps(stopwatch.time(job.function, *parts, *job.args), 5)
    except KobenchError as error:
        return Message.FAILED, pickle.dumps(error)
    except BaseException as error:
        if is_out_of_memory(error) and (job is None or job.self_limiting):
            return Message.FAILED, pickle.dumps(ResourceError(OUT_OF_MEMORY))
        return Message.FAILED, pickle.dumps(PluginError(explain(error)))
