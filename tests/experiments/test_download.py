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
MADE_UP = replace(
    DATA_SETS[0], address="set/made-up.data", sha256=sha256(CONTENT).hexdigest(), size=len(CONTENT)
)


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        fault = self.server.fault
        if fault in ("silent", "hangs up"):
            time.sleep(1.5 if fault == "silent" else 0)
            return
        self.send_response(404 if fault == "absent" else 200)
        if fault == "cut short":
            self.send_header("Content-Length", str(len(CONTENT)))
        self.end_headers()
        with suppress(OSError):
            while fault in ("endless", "dripping"):
                self.wfile.write(b"x" * (2**16 if fault == "endless" else 1))
                time.sleep(0 if fault == "endless" else 0.05)
            self.wfile.write(
                CONTENT.upper() if fault == "changed" else CONTENT[: -3 if fault else None]
            )

    def log_message(self, *arguments):
        pass


@pytest.fixture
def server(monkeypatch, tmp_path):
    """A stand-in for UCI on loopback, with an empty cache."""
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.asked, server.fault = [], None
        Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        monkeypatch.setattr(download, "UCI", f"http://127.0.0.1:{server.server_port}/")
        monkeypatch.setattr("refkmodes.cli.commands.reproduce.DATA_SETS", [MADE_UP])
        monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
        monkeypatch.setenv("no_proxy", "*")
        yield server
        server.shutdown()


QUICK = ["reproduce", "--runs", 1, "--jobs", 1, "--json"]


def test_a_file_is_fetched_once_into_the_cache(cli, server, tmp_path):
    assert cli(*QUICK, "--download").json["data_sets"][0]["nfph"]["mean"] == 100
    assert (tmp_path / "refkmodes/made-up.data").read_bytes() == CONTENT
    assert cli(*QUICK, "--download").status == cli(*QUICK).status == 0
    assert server.asked == ["/set/made-up.data"]


def test_without_the_flag_nothing_is_fetched(cli, server):
    run = cli(*QUICK)
    assert (run.status, server.asked) == (2, [])
    assert "python -m refkmodes reproduce --download" in run.err


def test_a_changed_copy_is_refused(cli, server, write, tmp_path):
    write(CONTENT + b"q,b,a\n", "made-up.data")
    assert "is not UCI's made-up.data: its SHA-256" in cli(*QUICK, "--data", tmp_path).err


def test_a_folder_that_cannot_be_made_is_an_error(cli, server, write):
    assert "Cannot make the folder" in cli(*QUICK, "--download", "--data", write("") / "x").err


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ("absent", "Not Found"),
        ("changed", "SHA-256"),
        ("cut short", "was cut off. Try again"),
        ("cut short, with no length", "was cut off. Try again"),
        ("endless", "SHA-256"),
        ("hangs up", "closed connection"),
        ("silent", "timed out"),
        ("dripping", "timed out"),
    ],
)
def test_a_failed_download_leaves_no_file(cli, server, tmp_path, monkeypatch, fault, message):
    monkeypatch.setattr(download, "TIMEOUT", 0.3 if message == "timed out" else 60)
    server.fault = fault
    run = cli(*QUICK, "--download")
    assert (run.status, message in run.err) == (2, True)
    assert [path for path in tmp_path.rglob("*") if path.is_file()] == []
