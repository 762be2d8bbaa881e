from hypothesis import given
from hypothesis import strategies as st

from refkmodes.bitwise import digits as d

NUMBERS = st.integers(0, 3) | st.integers(0, 300) | st.integers(0, 2**31)


@given(st.lists(st.tuples(NUMBERS, NUMBERS), min_size=1, max_size=70))
def test_sideways_arithmetic_is_arithmetic(pairs):
    n, most = len(pairs), max(map(max, pairs))
    xs, ys = map(list, zip(*pairs, strict=True))
    x, y, everyone = d.digits_of(xs, most), d.digits_of(ys, most), 2**n - 1
    assert (d.numbers_of(x, n), d.sum_over_rows(x)) == (xs, sum(xs))
    assert d.numbers_of(d.total(list(zip(x, y, strict=True))), n) == list(map(sum, pairs))
    assert d.numbers_of(d.product(x, y), n) == [a * b for a, b in pairs]
    assert d.numbers_of(d.subtracted(most, x, everyone), n) == [most - a for a in xs]
    least, (x_is_least, _) = d.least([x, y], everyone)
    assert d.numbers_of(least, n) == list(map(min, pairs))
    assert d.members_of(x_is_least) == [i for i in range(n) if xs[i] <= ys[i]]
    assert d.members_of(d.greatest_rows(x, everyone)) == [i for i in range(n) if xs[i] == max(xs)]
