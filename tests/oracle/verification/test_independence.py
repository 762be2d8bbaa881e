"""`verify` finds a fault in the code of `cluster`, because it does not use that code."""

import ast
from datetime import date, datetime
from pathlib import Path

import numpy as np
import pytest

from refkmodes import cluster, verify
from refkmodes._input import categories, times
from refkmodes._input.times import TimeKey
from refkmodes.oracle import verification
from tests.oracle.verification.worked import messages

# All that the verification package takes from the rest of refkmodes. Its docstring says the same.
SHARED_NAMES = {
    "refkmodes.errors": {"InputError", "pluralize", "short_repr"},
    "refkmodes._input.options": {"check_enough_rows", "check_integer", "seeding_method"},
    "refkmodes._input.annotations": {"ArrayLike", "Rows"},
    "refkmodes._input.tables": {"Table", "align_columns", "as_nonempty_table", "as_table"},
    "refkmodes._input.vectors": {"as_list", "is_ordered_iterable"},
    "refkmodes._input.arrow": {"read_arrow_scalar"},
    "refkmodes._input.times": {"FineTime"},
}


def merge_zero_with_missing(value):
    return value or None


def merge_upper_and_lower_case(value):
    return value.lower() if isinstance(value, str) else value


def merge_numbers_with_their_text(value):
    return str(value)


def merge_large_integers(value):
    return float(value) if isinstance(value, int) else value


def merge_equal_hashes(value):
    return hash(value)


def split_missing_markers_and_times(value):
    return repr(value)


@pytest.mark.clause("ORDER")
@pytest.mark.parametrize("engine", ["paper", "bitwise"])
@pytest.mark.parametrize(
    ("sabotage", "column", "true_cost"),
    [
        (merge_zero_with_missing, [0, 0, None, None], 2),
        (merge_upper_and_lower_case, ["é", "é", "É", None], 2),
        (merge_numbers_with_their_text, [1, 1, "1"], 1),
        (merge_large_integers, [2**53, 2**53, 2**53 + 1, None], 2),
        (merge_equal_hashes, [-1, -1, -2, None], 2),
        (split_missing_markers_and_times, [None, None, float("nan")], 0),
        (split_missing_markers_and_times, [date(1970, 1, 1), np.datetime64(0, "ns")], 0),
    ],
)
def test_a_fault_in_comparing_values_is_caught(monkeypatch, engine, sabotage, column, true_cost):
    rows = [[value] for value in column]
    assert cluster(rows, 1, engine=engine).cost == true_cost

    # Replacing the code itself also reaches any module that has imported the function by name.
    monkeypatch.setattr(categories.category_of, "__code__", sabotage.__code__)
    result = cluster(rows, 1, engine=engine)
    assert result.cost != true_cost
    assert messages(verify(rows, result.labels, result.modes, result.cost)) == [
        f"EQ1: the cost is given as {result.cost}, but the distances add up to {true_cost}"
    ]


def is_missing_or_empty(value):
    return not value


def drop_the_time_of_day(value):
    return TimeKey("datetime", value.toordinal())


def rank_modulo_a_byte(values):
    domain = sorted(set(values))
    return domain, {value: rank % 256 for rank, value in enumerate(domain)}


@pytest.mark.parametrize(
    ("function", "sabotage", "column"),
    [
        (categories.is_missing, is_missing_or_empty, [(), (), None]),
        (times.time_key, drop_the_time_of_day, [datetime(2020, 1, 1, hour) for hour in (9, 17)]),
        (categories.rank_values, rank_modulo_a_byte, range(300)),
    ],
)
def test_a_fault_in_any_other_part_of_the_coding_is_caught(monkeypatch, function, sabotage, column):
    rows = [[value] for value in column]
    monkeypatch.setattr(function, "__code__", sabotage.__code__)
    result = cluster(rows, 1)
    verdict = verify(rows, result.labels, result.modes, result.cost)
    assert verdict.violations[0].clause == "EQ1"


def find_imports(path):
    """Yield (module, name) for each import in a file, with "*" for the import of a whole module."""
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.ImportFrom):
            yield from ((node.module, alias.name) for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from ((alias.name, "*") for alias in node.names)


def test_verify_shares_exactly_the_reading_of_its_input():
    shared_names = {}
    for path in Path(verification.__file__).parent.rglob("*.py"):
        for module, name in find_imports(path):
            if module.startswith("refkmodes") and not module.startswith(verification.__name__):
                shared_names.setdefault(module, set()).add(name)
    assert shared_names == SHARED_NAMES


def test_the_shared_modules_do_not_bring_in_the_coding_of_values():
    root = Path(verification.__file__).parents[3]
    reached = set()
    pending = set(SHARED_NAMES)
    while pending:
        module = pending.pop()
        reached.add(module)
        imported = {name for name, _ in find_imports(root / f"{module.replace('.', '/')}.py")}
        pending |= {name for name in imported if name.startswith("refkmodes")} - reached
    assert reached.isdisjoint({"refkmodes._input.categories", "refkmodes._input.values"})
