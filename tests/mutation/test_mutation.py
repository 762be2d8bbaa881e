"""The mutation test tells apart what can become of a mutant."""

import shutil

import pytest

from refkmodes.oracle.cases.families import list_random_cases
from tests.mutation import recording
from tests.mutation.mutants import ORIGINAL, SOURCE_LINES, Mutant, compile_mutant, mutate_line

pytestmark = pytest.mark.no_cover
needs_a_compiler = pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")


def test_a_line_is_changed_in_one_place_at_a_time():
    assert list(mutate_line("x = a + 1;")) == ["x = a - 1;", "x = a + 2;", ";"]


@needs_a_compiler
@pytest.mark.parametrize(
    ("old_text", "new_text", "outcome"),
    [
        ("#define CHUNK 4096", "#define CHUNK 4095", recording.SAME),
        (">= counts[f + best]", "> counts[f + best]", recording.LEGAL),
        ("run->cost = cost;", "run->cost = cost + 1;", recording.VIOLATES),
        ("run->cost = cost;", "exit(1);", recording.CRASHES),
    ],
)
def test_the_outcome_of_a_mutant(old_text, new_text, outcome, original_run, tmp_path):
    (index,) = [index for index, line in enumerate(SOURCE_LINES) if old_text in line]
    mutant = Mutant(index, SOURCE_LINES[index].replace(old_text, new_text))
    assert recording.replay(original_run, compile_mutant(mutant, tmp_path / "mutant")) == outcome


@pytest.fixture(scope="module")
def original_run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("original")
    program = compile_mutant(ORIGINAL, folder / "original")
    return recording.record(program, list_random_cases(0, count=20), folder / "recording")
