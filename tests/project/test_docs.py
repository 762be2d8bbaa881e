"""The docs' examples run, and print what the docs show."""

import doctest
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from refkmodes import Ties
from refkmodes.oracle.conformance.reference import Reference
from tests.examples import ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), *sorted(ROOT.glob("spec/*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def pages_with(language):
    return [pytest.param(p, id=p.name) for p in PAGES if blocks(p, language)]


@pytest.mark.no_cover
@pytest.mark.parametrize("page", pages_with("pycon"))
def test_python_examples(page, monkeypatch):
    monkeypatch.chdir(ROOT)
    text = "\n".join(blocks(page, "pycon"))
    examples = doctest.DocTestParser().get_doctest(text, {}, page.name, str(page), 0)
    failed, tried = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples)
    assert (failed, tried > 0) == (0, True)


@pytest.mark.no_cover
@pytest.mark.skipif(os.name == "nt", reason="the examples are for a POSIX shell")
@pytest.mark.parametrize("page", pages_with("console"))
def test_shell_examples(page, tmp_path):
    for folder in ("docs", "spec", "refkmodes"):
        (tmp_path / folder).symlink_to(ROOT / folder)
    path = {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    for example in re.split(r"^\$ ", "".join(blocks(page, "console")), flags=re.M)[1:]:
        command, _, shown = example.partition("\n")
        if command.startswith("cc ") and not shutil.which("cc"):
            pytest.skip("there is no C compiler")
        printed = subprocess.run(
            command,
            shell=True,
            cwd=tmp_path,
            env=os.environ | path,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
        ).stdout
        assert doctest.OutputChecker().check_output(shown, printed, doctest.ELLIPSIS), printed


@pytest.mark.parametrize("page", PAGES, ids=lambda page: f"{page.parent.name}/{page.name}")
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        linked = page.parent / target if target else page
        assert linked.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_the_protocols_example_is_the_references_reply():
    request, reply = re.findall(r"^[→←] (.*)", (ROOT / "spec/protocol.md").read_text("utf-8"), re.M)
    assert Reference(json.loads(request)).answer(Ties())[0] == json.loads(reply)
