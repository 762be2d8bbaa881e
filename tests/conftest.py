import gc
import io
import json
import os
import sys
from pathlib import Path
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, settings

from refkmodes import cluster
from refkmodes.cli.main import main
from refkmodes.oracle.cases import families, vectors

UNTIMED = {"deadline": None, "database": None, "suppress_health_check": list(HealthCheck)}
settings.register_profile("quick", max_examples=120, derandomize=True, **UNTIMED)
settings.register_profile("long", max_examples=5000, derandomize=False, **UNTIMED)
settings.load_profile("quick")  # --hypothesis-profile=long replaces it


def pytest_collection_finish():
    """Spare the garbage collector its rounds of pandas, scikit-learn and the shared cases."""
    gc.freeze()
    gc.set_threshold(50_000)


@pytest.hookimpl(wrapper=True, trylast=True)
def pytest_runtest_call(item):
    """Tracing triples a test's time, so properties and `no_cover` tests add nothing to coverage.

    pytest-cov cannot see to it: a worker of xdist runs two of its tracers, and it pauses only one.
    """
    tracer = sys.gettrace()
    is_long = any(map(item.get_closest_marker, ("no_cover", "hypothesis")))
    if is_long and item.config.getoption("cov_source", None):
        sys.settrace(None)
    try:
        return (yield)
    finally:
        sys.settrace(tracer)


@pytest.fixture(scope="session")
def data():
    """The folder of real tables, which are not part of the project."""
    folder = os.environ.get("REFKMODES_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("REFKMODES_DATA does not name a folder with the UCI tables")
    return Path(folder).resolve()


@pytest.fixture(scope="module", params=["paper", "bitwise"])
def both_engines(request):
    """Run a module's tests once with each engine as the default of `cluster`."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(cluster.__kwdefaults__, "engine", request.param)
        yield


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)


@pytest.fixture
def cli(capsys, monkeypatch):
    """Run the command line in this process."""

    monkeypatch.delenv("COLUMNS", raising=False)

    def run(*arguments, stdin=b""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin)))
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:  # --help and --version
            status = stop.code
        return Outcome(status, *capsys.readouterr())

    return run


@pytest.fixture
def write(tmp_path):
    """Make a file from text, bytes or a JSON document."""

    def make(content, name="table.csv"):
        text = json.dumps(content) if isinstance(content, dict) else content
        path = tmp_path / name
        path.write_bytes(text.encode() if isinstance(text, str) else text)
        return path

    return make


@pytest.fixture
def few_cases(monkeypatch):
    """Spare a test of the runner the large vectors and the generators, which take the time."""
    monkeypatch.setattr(families, "list_cases_of_size", lambda size, random_seed: ())
    small = [v for v in vectors.load_vectors() if not isinstance(v["request"].get("rows"), dict)]
    monkeypatch.setattr(vectors, "load_vectors", lambda: small)
