"""The tables of `reproduce`. The command's own tests check their contents."""

import doctest

from refkmodes.cli.present import paper_tables


def test_the_examples_in_the_docstrings_are_true():
    results = doctest.testmod(paper_tables)
    assert results.attempted > 0
    assert results.failed == 0
