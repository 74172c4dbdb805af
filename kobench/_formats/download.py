"""Downloading one file with pooch, so that it arrives whole and right, or not at all."""

import contextlib
import logging
import time
from collections.abc import Callable
from pathlib import Path

import pooch
import requests

from kobench._base.errors import ResourceError, file_error

CONNECT_SECONDS, READ_SECONDS = 5, 20
PAUSES = (0.3, 1.0)  # The seconds before each further try.


class _Meter:
    """What pooch takes for a progress bar. It also ends a download that outgrows its file."""

    total = 0

    def __init__(self, size: int, advance: Callable[[int], None]) -> None:
        self._size, self._advance, self._received = size, advance, 0

    def update(self, count: int) -> None:
        self._received += count  # pooch counts a short chunk as a whole one.
        if self._received > 10 * self._size + 2**22:
            raise ValueError("too long")
        self._advance(min(self._received, self._size))

    def reset(self) -> None:
        self._received = 0

    def close(self) -> None:
        pass


def download(url: str, path: Path, sha256: str, size: int, advance: Callable[[int], None]) -> None:
    """`advance` is told how many bytes have come."""
    pooch.get_logger().setLevel(logging.ERROR)
    for pause in (*PAUSES, None):
        meter = _Meter(size, advance)
        get = pooch.HTTPDownloader(meter, 2**14, timeout=(CONNECT_SECONDS, READ_SECONDS))
        try:
            pooch.retrieve(url, f"sha256:{sha256}", path.name, path.parent, downloader=get)
            return
        except (requests.RequestException, ValueError) as error:
            if pause is not None and _may_pass(error):
                time.sleep(pause)
                continue
            for folder in path.parents[:2]:
                with contextlib.suppress(OSError):
                    folder.rmdir()
            raise ResourceError(
                f"cannot download {path.name}: {_cause(error)}.\nGet it from {url}\n"
                f"and save it as {path}, or set KOBENCH_DATA to a folder that has "
                f"{path.parent.name}/{path.name}"
            ) from error
        except OSError as error:
            raise ResourceError(file_error(path, "write", error)) from error


def _may_pass(error: Exception) -> bool:
    """Whether another try is worth it. A time-out has cost enough already."""
    if isinstance(error, requests.HTTPError) and error.response is not None:
        return error.response.status_code >= 500 or error.response.status_code == 429
    return not isinstance(error, requests.Timeout)


def _cause(error: Exception) -> str:
    if isinstance(error, requests.HTTPError) and error.response is not None:
        return f"the server answers {error.response.status_code} {error.response.reason}"
    if isinstance(error, requests.Timeout):
        return "the server does not answer"
    if isinstance(error, requests.exceptions.ChunkedEncodingError):
        return "the connection was dropped"
    if isinstance(error, requests.exceptions.SSLError):
        return "the server's certificate is not trusted"
    if isinstance(error, requests.ConnectionError):
        return "there is no connection to the server"
    if isinstance(error, requests.RequestException):
        return " ".join(str(error).split())[:200]
    return "what arrived has the wrong SHA-256 hash"
