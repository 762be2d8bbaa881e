import pytest

from refkmodes.cli.wording import describe_lines, format_ranges, join_for_shell, quote_distinctly


@pytest.mark.parametrize(
    ("numbers", "text"),
    [([], ""), ([4, 4], "4"), ([5, 4], "4,5"), ([9, 2, 3, 7, 8, 12], "2,3,7-9,12")],
)
def test_three_or_more_consecutive_numbers_become_a_range(numbers, text):
    assert format_ranges(numbers) == text


def test_a_long_list_of_lines_is_cut_off_and_counted():
    assert describe_lines([4]) == "line 4"
    assert describe_lines(range(1, 43)) == "lines 1-30 and 12 more"


def test_short_values_are_quoted_as_python_does():
    values = ["", "(empty)", "it's", 'a "b"', "a\\b", "\x1b[0m", " é "]
    assert quote_distinctly(values) == [repr(value) for value in values]


def test_long_values_are_quoted_with_the_word_in_which_they_differ():
    warm, free = quote_distinctly(["word " * 20 + word + " more" * 20 for word in ("warm", "free")])
    assert "warm" in warm
    assert "free" in free
    assert max(len(warm), len(free)) <= 60


@pytest.mark.parametrize(
    ("is_windows", "line"), [(False, "--ignore 'first name'"), (True, '--ignore "first name"')]
)
def test_flags_are_quoted_for_the_platforms_shell(monkeypatch, is_windows, line):
    monkeypatch.setattr("refkmodes.cli.wording.IS_WINDOWS", is_windows)
    assert join_for_shell(["--ignore", "first name"]) == line
