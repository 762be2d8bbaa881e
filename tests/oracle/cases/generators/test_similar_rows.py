"""Rows are confused by every key that overflows, samples the row or is a weak hash."""

import zlib
from functools import reduce
from operator import xor

import numpy as np
import pytest

from tests.oracle.cases.plain_runs import RANDOM_SEEDS, build_requests, find_broken_clauses
from tests.plain import Plain

pytestmark = pytest.mark.no_cover


def polynomial(row, base, bits):
    """Return the row read as the digits of a number in this base, cut to its lowest `bits` bits."""
    return reduce(lambda key, code: (key * base + code) % 2**bits, row, 0)


def fnv_1a(row, prime, bits):
    return reduce(lambda key, code: (key ^ code) * prime % 2**bits, row, 2_166_136_261)


def rotate_and_xor(row):
    return reduce(lambda key, code: (key << 5 | key >> 59) % 2**64 ^ code, row, 0)


def packed_if_it_seems_to_fit(row, greatest_code):
    """Pack the row into 64 bits, after a check of its length that rounds the wrong way."""
    bits = greatest_code.bit_length()
    if len(row) > 64 // bits + 1:
        return tuple(row)
    return polynomial(row, 2**bits, 64)


# Each takes a row and the table's greatest code.
ROW_KEYS = {
    "packed, losing the first cells": lambda row, top: polynomial(row, top + 1, 64),
    "packed, losing the last cells": lambda row, top: polynomial(row[::-1], top + 1, 64),
    "packed one cell too far": packed_if_it_seems_to_fit,
    "packed in a float": lambda row, top: float(polynomial(row, top + 1, 1_000)),
    "first 256 cells": lambda row, top: tuple(row[:256]),
    "first and last 16 cells": lambda row, top: (*row[:16], *row[-16:]),
    "every other cell": lambda row, top: tuple(row[::2]),
    "all but the last cell": lambda row, top: tuple(row[:-1]),
    "sum": lambda row, top: sum(row),
    "xor": lambda row, top: reduce(xor, row),
    "sorted cells": lambda row, top: tuple(sorted(row)),
    "rotate and xor": lambda row, top: rotate_and_xor(row),
    "Adler-32": lambda row, top: zlib.adler32(bytes(row)),
    "polynomial 31, 32 bits": lambda row, top: polynomial(row, 31, 32),
    "polynomial 1000003, 64 bits": lambda row, top: polynomial(row, 1_000_003, 64),
    "FNV-1a, 32 bits": lambda row, top: fnv_1a(row, 16_777_619, 32),
    "FNV-1a, 64 bits": lambda row, top: fnv_1a(row, 1_099_511_628_211, 64),
}


def whole_row(row, greatest_code):
    return tuple(row)


def list_keys(rows, make_key):
    greatest_code = max(map(max, rows))
    return [make_key(row, greatest_code) for row in rows]


def packed_up_to(max_bits, store):
    """Return a key that packs a row if it fits in `max_bits`, and passes that through `store`."""

    def make_key(row, greatest_code):
        bits = greatest_code.bit_length()
        if len(row) * bits > max_bits:
            return tuple(row)
        return store(polynomial(row, 2**bits, max_bits))

    return make_key


def finds_too_few_rows(make_key, requests):
    """Return whether, in some request, the rows have fewer than k different keys."""
    return any(
        len(set(list_keys(request["rows"], make_key))) < request["k"] for request in requests
    )


class ComparesModesByKey(Plain):
    """Stops as soon as an update leaves the key of every mode as it was."""

    def __init__(self, make_key):
        super().__init__()
        self.make_key = make_key

    def loop(self, rows, modes, max_iter=None):
        def list_mode_keys(modes):
            return [self.make_key(mode, 1) for mode in modes]  # as for columns of one bit

        while True:
            labels = self.assign(rows, modes)
            previous_modes = modes
            modes = self.update(rows, labels, modes)
            if list_mode_keys(modes) == list_mode_keys(previous_modes):
                return self.result(rows, labels, modes)


def counting_distinct_rows_by(make_key):
    """Return a k-modes that checks k against the number of different keys of the rows."""

    def cluster(rows, k, init, first):
        if k > len(set(list_keys(rows, make_key))):
            raise ValueError("k is above the number of distinct rows")
        return Plain()(rows, k, init, first)

    return cluster


def merging_duplicates_by(make_key):
    """Return a k-modes whose loop replaces each row by the first row that has the same key."""

    def cluster(rows, k, init, first):
        first_row_by_key = {}
        keyed_rows = zip(list_keys(rows, make_key), rows, strict=True)
        merged_rows = [first_row_by_key.setdefault(key, row) for key, row in keyed_rows]
        if not isinstance(init, str):
            return Plain().loop(merged_rows, init)
        seed_rows = Plain().seeding(rows, k, init, first)
        reply = Plain().loop(merged_rows, [rows[index] for index in seed_rows])
        return reply | {"seeds": seed_rows}

    return cluster


@pytest.mark.parametrize("name", ROW_KEYS)
def test_each_key_finds_fewer_distinct_rows_than_k(name):
    for random_seed in RANDOM_SEEDS:
        requests = build_requests(("small-similar-rows", "medium-similar-rows-1030"), random_seed)
        assert finds_too_few_rows(ROW_KEYS[name], requests)


# Each is right for most tables, and wrong only in a narrow range of widths or codes.
RARELY_WRONG_KEYS = {
    "64 bits in a double": ("medium-similar-rows", packed_up_to(64, store=float)),
    "64 bits in 63": ("medium-similar-rows", packed_up_to(64, store=lambda key: key % 2**63)),
    "32 bits in a float": ("medium-similar-rows", packed_up_to(32, store=np.float32)),
    "base 31": ("small-carries", lambda row, top: polynomial(row, 31, 64)),
    "base 256": ("large-carries", lambda row, top: polynomial(row, 256, 64)),
    "codes joined as text": ("small-carries", lambda row, top: "".join(map(str, row))),
}


@pytest.mark.parametrize("name", RARELY_WRONG_KEYS)
def test_a_key_that_is_rarely_wrong_finds_fewer_distinct_rows_than_k(name):
    name_prefix, make_key = RARELY_WRONG_KEYS[name]
    assert finds_too_few_rows(make_key, build_requests(name_prefix, 0))


@pytest.mark.parametrize(
    "name",
    ["packed, losing the first cells", "packed, losing the last cells", "first and last 16 cells"],
)
def test_stopping_when_the_keys_of_the_modes_stay_the_same_breaks_a_theorem(name):
    for random_seed in RANDOM_SEEDS:
        requests = build_requests("small-similar-modes", random_seed)
        assert find_broken_clauses(ComparesModesByKey(ROW_KEYS[name]), requests) == {"THM1"}


def test_comparing_whole_modes_breaks_no_clause():
    requests = build_requests("small-similar-modes", 0)
    assert not find_broken_clauses(ComparesModesByKey(whole_row), requests)


@pytest.mark.parametrize("name", ["packed, losing the first cells", "sum", "every other cell"])
@pytest.mark.parametrize("has_few_clusters", [True, False])
def test_merging_rows_by_a_key_gives_a_wrong_cost(name, has_few_clusters):
    requests = build_requests("small-similar-rows", 0)
    requests = [request for request in requests if (request["k"] == 3) == has_few_clusters]
    assert "EQ1" in find_broken_clauses(merging_duplicates_by(ROW_KEYS[name]), requests)


def test_counting_rows_by_a_key_refuses_valid_input():
    requests = build_requests("small-similar-rows", 0)
    assert find_broken_clauses(counting_distinct_rows_by(ROW_KEYS["xor"]), requests) == {"INPUT"}


@pytest.mark.parametrize("use_key", [counting_distinct_rows_by, merging_duplicates_by])
def test_the_whole_row_as_its_key_breaks_no_clause(use_key):
    assert not find_broken_clauses(use_key(whole_row), build_requests("small-similar-rows", 0))


def test_a_good_32_bit_hash_merges_rows_of_different_groups():
    (request,) = build_requests("large-distinct-rows", 0)
    rows = request["rows"]
    hashes = [zlib.crc32(repr(row).encode()) for row in rows]
    groups = [row[0] for row in rows]
    assert len(set(hashes)) < len(set(zip(hashes, groups, strict=True)))
