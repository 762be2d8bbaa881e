from hypothesis import given
from hypothesis import strategies as st

from refkmodes.cli.shortening import display_width, shorten_distinctly

SHORT_TEXTS = st.text("ab \n中", max_size=4) | st.just("(empty)")
LONG_LOOKALIKES = st.text("ab ", max_size=3).map(lambda middle: "word " * 9 + middle + " more" * 9)


@given(st.lists(SHORT_TEXTS | LONG_LOOKALIKES))
def test_different_texts_never_print_alike(values):
    texts = shorten_distinctly(values, max_width=20)
    assert len(set(texts.values())) == len(set(values))
    assert all(display_width(text) <= 20 + len(" #10") for text in texts.values())
