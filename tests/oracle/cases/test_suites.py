import re

import pytest

from refkmodes.oracle.cases import families, sizes, vectors
from refkmodes.oracle.cases.case import Shape
from refkmodes.oracle.cases.suites import SUITES, cases_for


def list_names(suite):
    return [case.name for case in cases_for("exact", suite, random_seed=0, random_case_count=9)]


@pytest.mark.parametrize("suite", SUITES)
def test_names_are_unique(suite):
    names = list_names(suite)
    assert len(set(names)) == len(names)


@pytest.mark.parametrize(("smaller", "larger"), [("quick", "standard"), ("standard", "thorough")])
def test_each_suite_begins_with_the_one_before(smaller, larger):
    names = list_names(smaller)
    assert list_names(larger)[: len(names)] == names


def test_every_purpose_is_one_whole_sentence():
    for case in cases_for("exact", "thorough", random_seed=0, random_case_count=1):
        assert re.fullmatch(r"[A-Zk]\S*( \S+){4,}\.", case.purpose), case.name


def test_only_the_thorough_suite_has_columns_with_very_many_values():
    def list_value_counts(suite):
        matches = [re.fullmatch(r"\w+-values-(\d+)", name) for name in list_names(suite)]
        return [int(match[1]) for match in matches if match]

    assert max(list_value_counts("standard")) < 5_000
    assert {65_535, 65_536, 65_537} <= set(list_value_counts("thorough"))


def test_the_random_seed_fixes_a_case():
    def build_first_request(random_seed):
        return next(families.list_cases_of_size(sizes.MEDIUM, random_seed)).build_request()

    assert build_first_request(1) == build_first_request(1)
    assert build_first_request(1) != build_first_request(2)


def test_no_case_has_fewer_cells_than_its_lower_bound():
    cases = list(families.list_cases_of_size(sizes.SMALL, random_seed=3))
    assert sum(case.min_cell_count > 0 for case in cases) > 80
    for case in cases:
        assert case.min_cell_count <= Shape.of_request(case.build_request()).cell_count, case.name


def test_the_size_of_every_stored_vector_is_known_exactly():
    for case in map(vectors.case_from_vector, vectors.load_vectors()):
        assert case.min_cell_count == Shape.of_request(case.build_request()).cell_count, case.name
