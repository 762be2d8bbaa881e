"""`reproduce --download`, against a stand-in for UCI's server on loopback."""

import time
from contextlib import suppress
from dataclasses import replace
from hashlib import sha256
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread

import pytest

from refkmodes.experiments import download
from refkmodes.experiments.datasets import DATA_SETS

CONTENT = b"p,a,a\np,a,a\nq,b,b\n"
DATA_SET = replace(
    DATA_SETS[0],
    url_path="set/made-up.data",
    sha256=sha256(CONTENT).hexdigest(),
    file_bytes=len(CONTENT),
)
QUICK_RUN = ["reproduce", "--runs", 1, "--jobs", 1, "--json"]


class Handler(BaseHTTPRequestHandler):
    """Answers each request with the method that the server's `behaviour` names."""

    def do_GET(self):
        self.server.requested_paths.append(self.path)
        with suppress(OSError):  # the client may give up first
            getattr(self, self.server.behaviour)()

    def log_message(self, *arguments):
        """Keep the requests out of standard error, which the tests read."""

    def send_body(self, body, announced_length=None):
        self.send_response(200)
        if announced_length is not None:
            self.send_header("Content-Length", str(announced_length))
        self.end_headers()
        self.wfile.write(body)

    def send_the_file(self):
        self.send_body(CONTENT)

    def send_not_found(self):
        self.send_error(404)

    def send_another_file(self):
        self.send_body(CONTENT.upper())

    def send_less_than_announced(self):
        self.send_body(CONTENT[:-3], announced_length=len(CONTENT))

    def send_less_with_no_length(self):
        self.send_body(CONTENT[:-3])

    def send_without_end(self):
        self.send_body(b"")
        while True:
            self.wfile.write(b"x" * 2**16)

    def send_byte_by_byte(self):
        self.send_body(b"")
        while True:
            self.wfile.write(b"x")
            time.sleep(0.05)

    def stay_silent(self):
        time.sleep(1.5)

    def hang_up(self):
        """Close the connection without a reply."""


@pytest.fixture
def server(monkeypatch, tmp_path):
    """Serve one made-up data set in UCI's place, and make `tmp_path` the empty cache."""
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.requested_paths = []
        server.behaviour = "send_the_file"
        Thread(target=server.serve_forever, kwargs={"poll_interval": 0.01}, daemon=True).start()
        monkeypatch.setattr(download, "UCI_URL", f"http://127.0.0.1:{server.server_port}/")
        monkeypatch.setattr("refkmodes.cli.commands.reproduce.DATA_SETS", [DATA_SET])
        monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
        monkeypatch.setenv("no_proxy", "*")
        yield server
        server.shutdown()


def test_a_file_is_fetched_once_into_the_cache(cli, server, tmp_path):
    assert cli(*QUICK_RUN, "--download").json["data_sets"][0]["nfph"]["mean"] == 100
    assert (tmp_path / "refkmodes/made-up.data").read_bytes() == CONTENT
    assert cli(*QUICK_RUN, "--download").status == 0
    assert cli(*QUICK_RUN).status == 0
    assert server.requested_paths == ["/set/made-up.data"]


def test_without_the_flag_nothing_is_fetched(cli, server):
    run = cli(*QUICK_RUN)
    assert run.status == 2
    assert "python -m refkmodes reproduce --download" in run.err
    assert server.requested_paths == []


def test_a_changed_copy_is_refused(cli, server, write, tmp_path):
    write(CONTENT + b"q,b,a\n", "made-up.data")
    assert "is not UCI's made-up.data: its SHA-256" in cli(*QUICK_RUN, "--data", tmp_path).err


def test_a_changed_copy_is_replaced_by_a_download(cli, server, write, tmp_path):
    copy = write(CONTENT + b"q,b,a\n", "made-up.data")
    assert cli(*QUICK_RUN, "--download", "--data", tmp_path).status == 0
    assert copy.read_bytes() == CONTENT


def test_a_folder_that_cannot_be_made_is_an_error(cli, server, write):
    below_a_file = write("") / "folder"
    assert "Cannot make the folder" in cli(*QUICK_RUN, "--download", "--data", below_a_file).err


@pytest.mark.parametrize(
    ("behaviour", "message"),
    [
        ("send_not_found", "Not Found"),
        ("send_another_file", "SHA-256"),
        ("send_less_than_announced", "was cut off. Try again"),
        ("send_less_with_no_length", "was cut off. Try again"),
        ("send_without_end", "SHA-256"),
        ("hang_up", "closed connection"),
        ("stay_silent", "timed out"),
        ("send_byte_by_byte", "timed out"),
    ],
)
def test_a_failed_download_leaves_no_file(cli, server, tmp_path, monkeypatch, behaviour, message):
    if message == "timed out":
        monkeypatch.setattr(download, "TIMEOUT_SECONDS", 0.3)
    server.behaviour = behaviour
    run = cli(*QUICK_RUN, "--download")
    assert run.status == 2
    assert message in run.err
    assert [path for path in tmp_path.rglob("*") if path.is_file()] == []
