import csv
import io

import pytest

from refkmodes.cli.records import iterate_lines
from tests.cli.sheets import parse


def test_a_cell_at_the_limit_is_read_and_the_csv_module_is_left_as_it_was():
    before = csv.field_size_limit()
    assert len(parse("a,b\n1," + "x" * 2**20).row(0)[1]) == 2**20
    assert csv.field_size_limit() == before


@pytest.mark.parametrize("end", ["\n", "\r", "\r\n", "\n\r", "\r\r\n"], ids=repr)
def test_lines_are_the_same_wherever_a_block_of_the_text_ends(end):
    for length in range(2**16 - 4, 2**16 + 2):
        text = f"{'a' * length}{end}b\x0c\u2028c{end}{end}d"
        assert list(iterate_lines(text)) == io.StringIO(text, newline="").readlines()
