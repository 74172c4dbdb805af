"""Downloads, from a server on loopback. The real addresses are never tried."""

import hashlib
import http.server
import json
import socket
import threading
from pathlib import Path

import pytest

import kobench
from kobench._formats import pinned
from support.product import boards, write

FILES = {"networks/a b.csv": b"source,target\nA,B\nA,C\nB,C\n", "truth/genes.txt": b"A\n"}
REAL = pinned.catalogue()
SUITE = """
[[scenarios]]
name = "lab"
generator = "file"
params = { path = "pinned:networks/a b.csv" }
truths = ["experimental"]
labels.lethal = "pinned:truth/genes.txt"
"""
RUN = ["run", "s.toml", "--predictor=out-degree", "--out=out"]


class Handler(http.server.BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        mood = self.server.moods.pop(0) if self.server.moods else "fine"
        body = FILES[self.path[1:].replace("%20", " ")]
        if mood == "hang up":
            return
        self.send_response(404 if mood == "missing" else 200)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write({"cut off": body[:5], "wrong": body.lower()}.get(mood, body))

    def log_message(self, *_):
        pass


@pytest.fixture(autouse=True)
def server(own_folders, monkeypatch):
    catalogue = {
        name: pinned.Pinned(
            name, "unused", len(body), hashlib.sha256(body).hexdigest(), name, "Free"
        )
        for name, body in FILES.items()
    }
    monkeypatch.setattr(pinned, "catalogue", lambda: catalogue)
    monkeypatch.delenv("KOBENCH_DATA", raising=False)
    write("s.toml", SUITE)
    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as running:
        running.asked, running.moods = [], []
        monkeypatch.setenv("KOBENCH_DATA_URL", f"http://127.0.0.1:{running.server_port}/")
        threading.Thread(target=running.serve_forever, args=(0.01,), daemon=True).start()
        yield running
        running.shutdown()


def downloaded():
    return sorted(
        path.relative_to("cache/data").as_posix()
        for path in Path("cache/data").rglob("*")
        if path.is_file()
    )


def test_a_run_downloads_once_and_says_so(cli, server):
    first, second = cli(*RUN), cli(*RUN)
    assert "Downloading 2 files" in first.stderr
    assert "Downloading" not in second.stderr
    assert server.asked == ["/networks/a%20b.csv", "/truth/genes.txt"]
    assert boards("out/lab.toml")["node", "experimental"]["entries"]["out-degree"]["auc"] == 1


@pytest.mark.parametrize("mood", ["hang up", "cut off"])
def test_a_dropped_connection_is_tried_again(server, mood):
    server.moods, shares = [mood, mood], []
    paths = kobench.fetch_data("s.toml", progress=lambda done, _: shares.append(done))
    assert [path.read_bytes() for path in paths] == list(FILES.values())
    assert (downloaded(), shares[-1]) == (list(FILES), 1)


@pytest.mark.parametrize(
    ("mood", "cause", "tries"),
    [("wrong", "wrong SHA-256", 3), ("cut off", "was dropped", 3), ("missing", "answers 404", 1)],
)
def test_a_bad_download_leaves_nothing_behind(cli, server, mood, cause, tries):
    server.moods = [mood] * 9
    result = cli(*RUN)
    assert (result.returncode, len(server.asked), downloaded()) == (2, tries, [])
    assert cause in result.stderr


def test_without_a_network_the_error_says_what_to_do_and_that_works(cli, monkeypatch):
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        address = f"http://127.0.0.1:{unused.getsockname()[1]}"
        monkeypatch.setenv("KOBENCH_DATA_URL", address)
        result = cli(*RUN)
        assert result.returncode == 2
        assert f"{address}/networks/a%20b.csv" in result.stderr
        assert str(Path("cache/data/networks/a b.csv").absolute()) in result.stderr
        for name, body in FILES.items():
            write(f"cache/data/{name}", body.decode())
        assert cli(*RUN).returncode == 0


def test_the_users_folder_comes_first_and_must_hold_the_pinned_file(cli, server, monkeypatch):
    monkeypatch.setenv("KOBENCH_DATA", "own")
    write("own/truth/genes.txt", "A\n")
    assert [each["path"] is None for each in json.loads(cli("data", "--format=json").stdout)] == [
        True,
        False,
    ]
    assert (cli("data", "fetch").returncode, downloaded()) == (0, ["networks/a b.csv"])
    write("own/truth/genes.txt", "B\n")
    result = cli(*RUN)
    assert result.returncode == 2
    assert "genes.txt: is not the pinned file" in result.stderr


def test_a_damaged_copy_in_the_cache_is_replaced():
    write("cache/data/truth/genes.txt", "damaged")
    assert kobench.fetch_data()[1].read_bytes() == b"A\n"


def test_the_catalogue(cli, monkeypatch):
    monkeypatch.setattr(pinned, "catalogue", lambda: REAL)
    assert REAL["models/001.bnet"].origin.startswith(
        "https://raw.githubusercontent.com/sybila/biodivine-boolean-models/314b2fed9468"
    )
    assert "/models/%5Bid-001%5D__" in REAL["models/001.bnet"].origin
    text = cli("data").stdout
    assert "models/ (213 files)" in text
    assert "Horlbeck" in text
    assert kobench.fetch_data("paper") == []
