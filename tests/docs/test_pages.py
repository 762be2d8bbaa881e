"""The examples in the docs run and print what the docs show, and the links lead somewhere."""

import doctest
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.docs import draw_seeding, write_python_reference
from tests.examples import ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md")), *sorted(ROOT.glob("spec/*.md"))]
# A fenced block. A block such as ```diff mine.py names a file after its language.
BLOCK = re.compile(r"^```(?P<language>\w+) ?(?P<file>.*)\n(?P<text>(?s:.*?))^```", re.MULTILINE)


def find_blocks(page, *languages):
    blocks = BLOCK.finditer(page.read_text("utf-8"))
    return [block for block in blocks if block["language"] in languages]


def page_name(page):
    return page.relative_to(ROOT).as_posix()


def pages_with(language):
    return [page for page in PAGES if find_blocks(page, language)]


@pytest.mark.no_cover
@pytest.mark.parametrize("page", pages_with("pycon"), ids=page_name)
def test_python_examples(page, monkeypatch):
    monkeypatch.chdir(ROOT)
    texts = [block["text"] for block in find_blocks(page, "pycon")]
    # A reader follows most pages from the top, but pastes single examples from the reference.
    if page != write_python_reference.PAGE:
        texts = ["\n".join(texts)]
    for text in texts:
        examples = doctest.DocTestParser().get_doctest(text, {}, page.name, str(page), 0)
        outcome = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples)
        assert outcome.attempted > 0
        assert outcome.failed == 0


def apply_diff(path, diff):
    """Make the edit that a page asks its reader to make."""
    lines = diff.splitlines(keepends=True)
    before = "".join(line[1:] for line in lines if not line.startswith("+"))
    after = "".join(line[1:] for line in lines if not line.startswith("-"))
    source = path.read_text("utf-8")
    assert source.count(before) == 1
    path.write_text(source.replace(before, after), "utf-8")


def check_commands(transcript, folder):
    """Run each command of a transcript, and compare its output with the lines below it."""
    search_path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    for example in re.split(r"^\$ ", transcript, flags=re.MULTILINE)[1:]:
        # The command ends at the first line that does not end in a backslash.
        command, shown = re.split(r"(?<!\\)\n", example, maxsplit=1)
        if command.startswith("cc ") and not shutil.which("cc"):
            pytest.skip("There is no C compiler.")
        printed = subprocess.run(
            command,
            shell=True,
            cwd=folder,
            env=os.environ | {"PATH": search_path},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
        ).stdout
        # These lines appear only if the machine is slow.
        printed = re.sub(r"(?m)^progress: .*\n", "", printed)
        matches = doctest.OutputChecker().check_output(shown, printed, doctest.ELLIPSIS)
        assert matches, f"$ {command}\n{printed}"


@pytest.mark.no_cover
@pytest.mark.skipif(os.name == "nt", reason="The examples are for a POSIX shell.")
@pytest.mark.parametrize("page", pages_with("console"), ids=page_name)
def test_shell_examples(page, tmp_path):
    for folder in ("docs", "spec", "refkmodes"):
        (tmp_path / folder).symlink_to(ROOT / folder)
    for block in find_blocks(page, "console", "diff"):
        if block["language"] == "diff":
            apply_diff(tmp_path / block["file"], block["text"])
        else:
            check_commands(block["text"], tmp_path)


def find_anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


def find_links(page):
    """Return the file and the anchor, which may be empty, of each link within the project."""
    links = re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8"))
    return [(page.parent / target if target else page, anchor) for target, anchor in links]


@pytest.mark.parametrize("page", PAGES, ids=page_name)
def test_links_lead_somewhere(page):
    for linked, anchor in find_links(page):
        assert linked.exists()
        if anchor:
            assert anchor in find_anchors(linked)


def test_the_readme_links_to_every_page_of_the_manual():
    linked = {path.resolve() for path, _ in find_links(ROOT / "README.md")}
    assert set(ROOT.glob("docs/**/*.md")) <= linked


def test_the_reference_of_the_python_interface_is_current():
    page = write_python_reference.PAGE.read_text("utf-8")
    assert page == write_python_reference.render_page(), write_python_reference.__doc__


def test_the_picture_of_the_seeding_is_current():
    picture = draw_seeding.PICTURE.read_text("utf-8")
    assert picture == draw_seeding.draw_picture(), draw_seeding.__doc__


@pytest.mark.parametrize("command", ["", "explain", "predict", "verify", "conform", "reproduce"])
def test_the_reference_of_the_command_has_every_flag(cli, command):
    reference = (ROOT / "docs/reference/command.md").read_text("utf-8")
    flag = r"--[a-z][a-z-]+"
    flags_in_help = set(re.findall(flag, cli(*command.split(), "--help").out))
    assert "--help" in flags_in_help
    assert flags_in_help <= set(re.findall(flag, reference))
