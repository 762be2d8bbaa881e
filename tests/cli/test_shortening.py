from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from refkmodes.cli.shortening import _find_differing_offsets, display_width, shorten_distinctly

SHORT_TEXTS = st.text("ab \n中", max_size=4) | st.just("(empty)")
LONG_LOOKALIKES = st.text("ab ", max_size=3).map(lambda middle: "word " * 9 + middle + " more" * 9)


@given(st.lists(SHORT_TEXTS | LONG_LOOKALIKES))
def test_different_texts_never_print_alike(values):
    texts = shorten_distinctly(values, max_width=20)
    assert len(set(texts.values())) == len(set(values))
    assert all(display_width(text) <= 20 + len(" #10") for text in texts.values())


@given(st.lists(st.text("ab", max_size=6), min_size=1, unique=True))
def test_the_differences_found_by_bisection_are_those_of_every_pair(values):
    value, *others = values
    expected = set()
    for other in others:
        expected.add(next(end for end in range(7) if value[: end + 1] != other[: end + 1]))
    assert _find_differing_offsets(value, sorted(values)) == sorted(expected, reverse=True)


@pytest.mark.parametrize(
    ("template", "own_word", "other_word"),
    [
        ("The staff at the ticket office were {} friendly to me", "fairly", "very"),
        ("{} of the staff at the ticket office were friendly", "None", "Most"),
        ("The staff at the ticket office were on the whole {}", "unkind", "kind"),
        ("https://example.org/catalogue/{}/reviews/latest?page=1", "70512", "70513"),
        ("窓口の職員の対応について全体として{}していると思います", "満足", "失望"),
    ],
)
def test_a_value_keeps_the_word_that_tells_it_from_one_not_shown(template, own_word, other_word):
    value = template.format(own_word)
    all_values = sorted([value, template.format(other_word)])
    text = shorten_distinctly([value], max_width=24, distinct_from=all_values)[value]
    assert own_word in text
    assert display_width(text) <= 24


def test_a_value_keeps_each_word_in_which_it_differs_from_some_other():
    values = [
        f"The service that I got by {channel} last year was {rating} on the whole"
        for channel, rating in product(["mail", "phone"], ["good", "poor"])
    ]
    text = shorten_distinctly(values, max_width=24)[values[-1]]
    assert "phone" in text
    assert "poor" in text


def test_a_value_without_lookalikes_keeps_both_ends():
    value = "one two three four five six seven eight"
    assert shorten_distinctly([value], max_width=21) == {value: "one two...seven eight"}


@pytest.mark.parametrize("value", ["w" * 5000, "\u0301" * 5000, "\x1b" * 5000, " " * 5000 + "x"])
def test_a_value_without_words_is_shortened_too(value):
    text = shorten_distinctly([value], max_width=24)[value]
    assert "..." in text
    assert text.isprintable()
    assert display_width(text) <= 24
    assert len(text) < 100
