"""Downloading files, so that each arrives whole and right, or not at all."""

import hashlib
import math
import os
import time
from collections.abc import Callable
from pathlib import Path
from typing import Self

import requests
import urllib3

from kobench._base import files
from kobench._base.errors import ResourceError, file_error
from kobench._base.log import log

CONNECT_SECONDS, READ_SECONDS = 5, 20
PAUSES = (0.3, 1.0)  # The seconds before each further try, after a fault that may pass.
# A busy server says in `Retry-After` how long to wait. One file is waited for this long in all.
PATIENCE_SECONDS = 300

_CHUNK_BYTES = 2**14
_BUNDLE_VARIABLES = ("REQUESTS_CA_BUNDLE", "CURL_CA_BUNDLE")  # requests takes the first one set.


class _WrongFileError(Exception):
    """What arrived is not the file that was asked for."""


class Downloader:
    """Keeps its connections open from one file to the next, until its `with` block ends."""

    def __enter__(self) -> Self:
        self._session = requests.Session()
        return self

    def __exit__(self, *_: object) -> None:
        self._session.close()

    def download(
        self, url: str, path: Path, sha256: str, size: int, advance: Callable[[int], None]
    ) -> None:
        """Save the file at `path`. `advance` is told how many of its bytes have come."""
        if url.lower().startswith("https:"):
            _check_bundle(path)
        pauses, patience = list(PAUSES), PATIENCE_SECONDS
        while True:
            try:
                self._try(url, path, sha256, size, advance)
                return
            except (requests.RequestException, _WrongFileError) as error:
                asked = _asked_pause(error)
                if 0 < asked <= patience:
                    log.info(f"The server is busy; waiting {asked} s, as it asks")
                    patience -= asked
                    time.sleep(asked)
                elif pauses and not asked and _may_pass(error):
                    time.sleep(pauses.pop(0))
                else:
                    raise ResourceError(
                        f"cannot download {path.name}: {_cause(error)}.\nGet it from {url}\n"
                        f"and save it as {path}, or set KOBENCH_DATA to a folder that has "
                        f"{path.parent.name}/{path.name}"
                    ) from error
            except OSError as error:
                if _has_hash(path, sha256):  # Another run has fetched it too, and has it open.
                    return
                raise ResourceError(file_error(path, "write", error)) from error

    def _try(
        self, url: str, path: Path, sha256: str, size: int, advance: Callable[[int], None]
    ) -> None:
        received, content = 0, hashlib.sha256()
        with self._session.get(url, stream=True, timeout=(CONNECT_SECONDS, READ_SECONDS)) as answer:
            answer.raise_for_status()
            path.parent.mkdir(parents=True, exist_ok=True)
            with files.replacing(path) as file:
                for chunk in answer.iter_content(_CHUNK_BYTES):
                    received += len(chunk)
                    if received > size:
                        raise _WrongFileError(f"what arrived is longer than its {size:,} bytes")
                    file.write(chunk)
                    content.update(chunk)
                    advance(received)
                if content.hexdigest() != sha256:
                    raise _WrongFileError("what arrived has the wrong SHA-256 hash")


def _has_hash(path: Path, sha256: str) -> bool:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest() == sha256
    except OSError:
        return False


def _bundle_variable() -> str | None:
    """The environment variable that names the trusted certificates, if any does."""
    return next((name for name in _BUNDLE_VARIABLES if os.environ.get(name)), None)


def _check_bundle(path: Path) -> None:
    if (name := _bundle_variable()) and not os.access(os.environ[name], os.R_OK):
        raise ResourceError(
            f"cannot download {path.name}: {name} names {os.environ[name]}, which is missing or "
            "cannot be read. Set it to your file of CA certificates, or unset it"
        )


def _asked_pause(error: Exception) -> int:
    """The seconds that a busy server asks us to wait, or 0 if it does not say."""
    if not isinstance(error, requests.HTTPError) or error.response is None:
        return 0
    if error.response.status_code not in (403, 429, 503):  # GitHub limits rates with 403 too.
        return 0
    try:
        return math.ceil(urllib3.Retry().parse_retry_after(error.response.headers["Retry-After"]))
    except (KeyError, ValueError, OverflowError, urllib3.exceptions.InvalidHeader):
        return 0


def _may_pass(error: Exception) -> bool:
    """Whether another try is worth it. A time-out has cost enough already."""
    if isinstance(error, requests.HTTPError) and error.response is not None:
        return error.response.status_code >= 500 or error.response.status_code == 429
    return not isinstance(error, requests.Timeout)


def _cause(error: Exception) -> str:
    if isinstance(error, requests.HTTPError) and error.response is not None:
        answer = f"the server answers {error.response.status_code} {error.response.reason}"
        if asked := _asked_pause(error):
            return f"{answer}. Try again in {asked:,} s; the files that have arrived are kept"
        return answer
    if isinstance(error, requests.Timeout):
        return "the server does not answer"
    if isinstance(error, requests.exceptions.ChunkedEncodingError):
        return "the connection was dropped"
    if isinstance(error, requests.exceptions.SSLError):
        return _tls_cause(str(error))
    if isinstance(error, requests.ConnectionError):
        return "there is no connection to the server"
    return " ".join(str(error).split())[:200]


def _tls_cause(report: str) -> str:
    """`report` is the text of the error, which holds OpenSSL's name for what went wrong."""
    name = _bundle_variable()
    if name and "[X509" in report:
        return f"{name} names {os.environ[name]}, which is not a file of certificates in PEM format"
    if "CERTIFICATE_VERIFY_FAILED" not in report:
        return "no secure connection could be made"
    if name:
        return f"the server's certificate is not trusted by {os.environ[name]}, which {name} names"
    return (
        "the server's certificate is not trusted. If your institute has its own CA certificates, "
        "set REQUESTS_CA_BUNDLE to their file"
    )
