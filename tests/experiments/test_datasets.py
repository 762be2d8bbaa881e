"""Where the data sets' files are kept. The command's tests read the files themselves."""

import sys
from pathlib import Path

import pytest

from refkmodes.experiments.datasets import find_cache_folder


@pytest.fixture(autouse=True)
def no_configured_cache(monkeypatch):
    monkeypatch.delenv("XDG_CACHE_HOME", raising=False)
    monkeypatch.delenv("LOCALAPPDATA", raising=False)


@pytest.mark.parametrize("variable", ["XDG_CACHE_HOME", "LOCALAPPDATA"])
def test_the_environment_can_name_the_cache(monkeypatch, tmp_path, variable):
    monkeypatch.setenv(variable, str(tmp_path))
    assert find_cache_folder() == tmp_path / "refkmodes"


@pytest.mark.parametrize(("platform", "cache"), [("linux", ".cache"), ("darwin", "Library/Caches")])
def test_the_cache_is_otherwise_in_the_home_folder(monkeypatch, platform, cache):
    monkeypatch.setattr(sys, "platform", platform)
    assert find_cache_folder() == Path.home() / cache / "refkmodes"
