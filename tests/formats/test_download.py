"""Downloading one file from an awkward server on loopback."""

import contextlib
import email.utils
import hashlib
import http.server
import os
import random
import ssl
import threading
import time
import types
from pathlib import Path

import pytest
import trustme

import kobench
from kobench._formats import download
from support.product import write
from support.systems import not_on_windows, unwritable_folder

BODY = random.Random(0).randbytes(3_000_000)
PATH = Path("data/networks/big.txt")


class Handler(http.server.BaseHTTPRequestHandler):
    """It first gives the server's `refusals`, and then its `body`, in packets of 1,400 bytes."""

    protocol_version = "HTTP/1.1"

    def do_GET(self):
        self.server.clients.append(self.client_address)
        if self.server.refusals:
            status, retry_after = self.server.refusals.pop(0)
            self.send_response(status)
            self.send_header("Retry-After", retry_after)
            self.send_header("Content-Length", "0")
            self.end_headers()
            return
        self.send_response(200)
        self.send_header("Transfer-Encoding", "chunked")
        self.end_headers()
        body = self.server.body
        for chunk in [*(body[start : start + 1400] for start in range(0, len(body), 1400)), b""]:
            self.wfile.write(b"%x\r\n%b\r\n" % (len(chunk), chunk))

    def handle(self):
        with contextlib.suppress(OSError):  # The client hangs up on what it does not want.
            super().handle()

    def log_message(self, *_):
        pass


@contextlib.contextmanager
def serving(authority=None):
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        if authority:
            context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
            authority.issue_cert("127.0.0.1").configure_cert(context)
            server.socket = context.wrap_socket(server.socket, server_side=True)
        server.url = f"http{'s' if authority else ''}://127.0.0.1:{server.server_port}/big.txt"
        server.body, server.refusals, server.clients = BODY, [], []
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()


@pytest.fixture
def server():
    with serving() as running:
        yield running


@pytest.fixture(autouse=True)
def pauses(monkeypatch):
    """The seconds that the download would have slept."""
    slept = []
    monkeypatch.setattr(download, "time", types.SimpleNamespace(sleep=slept.append))
    for name in ("REQUESTS_CA_BUNDLE", "CURL_CA_BUNDLE"):
        monkeypatch.delenv(name, raising=False)
    return slept


def fetch(server, paths=(PATH,)):
    """The counts of bytes that were reported on the way."""
    counts, sha256 = [], hashlib.sha256(BODY).hexdigest()
    with download.Downloader() as downloader:
        for path in paths:
            downloader.download(server.url, path, sha256, len(BODY), counts.append)
    return counts


def test_a_file_that_arrives_in_small_chunks_is_counted_by_its_bytes(server):
    assert fetch(server) == [*range(1400, len(BODY), 1400), len(BODY)]
    assert PATH.read_bytes() == BODY


def test_a_file_that_is_too_long_is_refused_and_the_old_one_stays_whole(server):
    server.body = BODY + b"!"
    write(PATH, "old")
    with pytest.raises(kobench.InputError, match="longer than its 3,000,000 bytes"):
        fetch(server)
    assert [path.read_bytes() for path in PATH.parent.iterdir()] == [b"old"]


def test_another_run_may_have_fetched_the_file_meanwhile_and_be_reading_it(server):
    fetch(server)
    with PATH.open("rb"):
        fetch(server)
    assert [path.read_bytes() for path in PATH.parent.iterdir()] == [BODY]


def test_files_share_a_connection(server):
    fetch(server, [PATH, PATH.with_name("second.txt")])
    assert server.clients[0] == server.clients[1]


def test_a_busy_server_is_waited_for_as_long_as_it_asks(server, pauses):
    in_a_minute = email.utils.formatdate(time.time() + 60, usegmt=True)
    server.refusals = [(429, "7"), (503, in_a_minute), (403, "2"), (429, "soon"), (429, "0")]
    fetch(server)
    assert pauses == [7, pytest.approx(50, abs=10), 2, *download.PAUSES]
    assert PATH.read_bytes() == BODY


@pytest.mark.parametrize(("asked", "waited"), [(3600, []), (120, [120, 120])])
def test_a_server_that_asks_for_too_long_a_wait_is_reported(server, pauses, asked, waited):
    server.refusals = [(429, str(asked))] * 9
    with pytest.raises(kobench.InputError, match=f"Too Many Requests. Try again in {asked:,} s"):
        fetch(server)
    assert pauses == waited


@not_on_windows("Windows has no umask: a file inherits the rights of its folder")
@pytest.mark.parametrize(("umask", "mode"), [(0o022, 0o644), (0o007, 0o660)])
def test_a_download_is_as_readable_as_any_new_file(server, umask, mode):
    before = os.umask(umask)
    try:
        fetch(server)
    finally:
        os.umask(before)
    assert PATH.stat().st_mode & 0o777 == mode
    assert PATH.parent.stat().st_mode & 0o777 == 0o777 & ~umask


def test_a_folder_that_cannot_be_written_is_named(server):
    with pytest.raises(kobench.InputError, match=r"big\.txt: cannot write"):
        fetch(server, [Path(unwritable_folder(), "big.txt")])


@pytest.mark.parametrize("variable", ["REQUESTS_CA_BUNDLE", "CURL_CA_BUNDLE"])
def test_each_fault_of_a_ca_bundle_has_its_own_message(monkeypatch, variable):
    authority = trustme.CA()
    authority.cert_pem.write_to_path("right.pem")
    trustme.CA().cert_pem.write_to_path("other.pem")
    write("notes.txt", "no certificate")
    with serving(authority) as server:
        for bundle, cause in {
            "": "not trusted. If your institute .* set REQUESTS_CA_BUNDLE",
            "missing.pem": f"{variable} names missing.pem, which is missing",
            "notes.txt": f"{variable} names notes.txt, which is not a file of certificates",
            "other.pem": f"not trusted by other.pem, which {variable} names",
        }.items():
            monkeypatch.setenv(variable, bundle)
            with pytest.raises(kobench.InputError, match=f"cannot download big.txt: .*{cause}"):
                fetch(server)
        monkeypatch.setenv(variable, "right.pem")
        fetch(server)
    assert PATH.read_bytes() == BODY
