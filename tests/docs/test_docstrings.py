"""The examples in the package's docstrings run and print what they show."""

import doctest
import importlib

import pytest

from tests.examples import ROOT


def find_modules_with_examples():
    for path in sorted((ROOT / "refkmodes").rglob("*.py")):
        if ">>> " in path.read_text("utf-8"):
            parts = path.relative_to(ROOT).with_suffix("").parts
            yield ".".join(parts).removesuffix(".__init__")


@pytest.mark.no_cover
@pytest.mark.parametrize("module_name", list(find_modules_with_examples()))
def test_docstring_examples(module_name):
    outcome = doctest.testmod(importlib.import_module(module_name), optionflags=doctest.ELLIPSIS)
    assert outcome.attempted > 0
    assert outcome.failed == 0
