"""The suites: which test cases a k-modes implementation is asked, and in what order.
Some cases are vectors, the requests that are stored with the spec. The others are generated.
"""

from collections import defaultdict
from collections.abc import Iterator

from refkmodes.oracle.cases import families, shortcuts, sizes, vectors
from refkmodes.oracle.cases.case import Case

LEVELS = ("valid", "paper", "exact")  # of conformance; each includes the one before
# The size classes that each suite adds to the vectors and the small cases, which all suites have.
SUITES = {
    "quick": (),
    "standard": (sizes.MEDIUM, sizes.LARGE),
    "thorough": (sizes.MEDIUM, sizes.LARGE, sizes.HUGE),
}
RANDOM_CASE_COUNT = 300  # the default; they take about a millisecond each


def cases_for(level: str, suite: str, random_seed: int, random_case_count: int) -> Iterator[Case]:
    """Yield the cases of a suite. Small runs come first, so that a bug shows on little data.

    Args:
        level: How strictly the implementation is judged: "valid", "paper" or "exact". Vectors that
            only a stricter level requires are left out.
        suite: "quick", "standard" or "thorough". Each begins with all the cases of the one before.
        random_seed: Fixes every generated case.
        random_case_count: How many small random tables to include.
    """
    vector_cases = _load_vector_cases_by_kind(level)

    # Every suite asks the cases on little data, ...
    yield from vector_cases["small"]
    yield from families.list_random_cases(random_seed, random_case_count)
    yield from families.list_easy_cases(random_seed)  # Nearly any start fills all k clusters.
    yield from families.list_cases_of_size(sizes.SMALL, random_seed)
    yield from shortcuts.list_option_edits()  # One table is asked with different k and starts.
    # ... and the remaining vectors.
    yield from vector_cases["large"]
    yield from vector_cases["optional"]  # operations that an implementation need not offer
    yield from vector_cases["invalid"]  # requests that must be refused

    added_size_classes = SUITES[suite]  # none for "quick", and only those above SMALL otherwise
    for size in added_size_classes:
        yield from families.list_cases_of_size(size, random_seed)


def _load_vector_cases_by_kind(level: str) -> dict[str, list[Case]]:
    """Return the cases of the vectors that `level` or a laxer level requires, grouped by kind.

    The kinds are "small", "large", "optional" and "invalid".
    """
    cases_by_kind = defaultdict(list)
    for vector in vectors.load_vectors():
        if LEVELS.index(vector["level"]) <= LEVELS.index(level):  # The laxest level comes first.
            cases_by_kind[vectors.kind_of(vector)].append(vectors.case_from_vector(vector))
    return cases_by_kind
