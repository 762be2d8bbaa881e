"""Build and install for real, with no index: the build backend is the one installed here."""

import json
import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

import hatchling
import pytest

from tests.examples import LUNCH, ROOT

pytestmark = pytest.mark.skipif(os.name == "nt", reason="expects a POSIX environment's bin/")

USER_CODE = """
from typing_extensions import assert_type
from refkmodes import KModes, Result, Ties, cluster, verify

rows = [["a", "b"]]
result = cluster(rows, 1, ties=Ties(value="least"))
assert_type(result, Result[str])
assert_type(result.modes, list[tuple[str, ...]])
assert_type(cluster([{"a": 1}], 1).modes, list[tuple[int, ...]])
assert_type(result.predict(rows), list[int])
assert_type(verify(rows, result.labels, result.modes).violations[0].clause, str)
assert_type(KModes(1).fit(rows).cost_, int)
# Strict mode reports an ignore that is not needed, so each of these must be an error.
Ties(value="max")  # type: ignore[arg-type]
cluster(rows, "2")  # type: ignore[arg-type]
from refkmodes import kmeans  # type: ignore[attr-defined]
"""


def run(*command, cwd, **environment):
    clean = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
    done = subprocess.run(command, cwd=cwd, env=clean | environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def from_wheel(source):
    run(sys.executable, "-m", "build", "--no-isolation", cwd=source)  # the wheel from the sdist
    assert len(list(source.glob("dist/*.tar.gz"))) == 1
    return next(source.glob("dist/*.whl"))


def from_git(source):
    if not shutil.which("git"):
        pytest.skip("git is not installed")
    run("git", "init", cwd=source)
    run("git", "add", ".", cwd=source)
    author = ["-c", "user.name=test", "-c", "user.email=test@invalid", "-c", "commit.gpgsign=false"]
    run("git", *author, "commit", "-m", "Test", cwd=source)
    return f"git+{source.as_uri()}"


@pytest.mark.no_cover
@pytest.mark.parametrize("package", [from_wheel, from_git])
def test_an_install_is_complete_and_brings_nothing_else(package, tmp_path):
    source, home = tmp_path / "source", tmp_path / "home"
    shutil.copytree(
        ROOT, source, ignore=shutil.ignore_patterns(".*", "__pycache__", "dist", "mutants")
    )
    venv.create(home, symlinks=True)
    python, script = home / "bin/python", home / "bin/refkmodes"
    backend = tmp_path / "backend"
    backend.mkdir()
    for entry in Path(hatchling.__file__).parents[1].iterdir():
        if "refkmodes" not in entry.name:
            (backend / entry.name).symlink_to(entry)
    flags = ["--no-index", "--no-build-isolation", "--disable-pip-version-check"]
    run(python, "-m", "pip", "install", *flags, package(source), cwd=home, PYTHONPATH=str(backend))
    shutil.rmtree(source)

    listing = "import importlib.metadata as m; print(*(d.name for d in m.distributions()))"
    assert run(python, "-c", listing, cwd=home).split() == ["refkmodes"]
    requires = "import importlib.metadata as m; print(*m.requires('refkmodes'), sep='\\n')"
    assert all("extra ==" in line for line in run(python, "-c", requires, cwd=home).splitlines())
    result = run(script, LUNCH, "-k", "3", "--class", "group", "--json", cwd=home)
    assert json.loads(result)["accuracy"] == 1
    (home / "result.json").write_text(result)
    assert run(script, "verify", LUNCH, "result.json", cwd=home).startswith("PASS")
    assert "FARTHEST" in run(script, "explain", LUNCH, "-k", "3", cwd=home)
    served = [python, ROOT / "docs/fast_kmodes.py"]
    assert "PASS" in run(script, "conform", "--case", "chain-12", "--", *served, cwd=home)
    (home / "user.py").write_text(USER_CODE)
    mypy = [sys.executable, "-m", "mypy", "--strict", "--python-executable", python]
    if (ROOT / ".mypy_cache").is_dir():  # it holds the standard library, ready checked
        shutil.copytree(ROOT / ".mypy_cache", home / ".mypy_cache")
    assert "Success" in run(*mypy, "user.py", cwd=home)
