"""The sizes within which a command runs in 4 GB. Anything larger is refused before the work."""

from refkmodes.errors import InputError

MAX_FILE_BYTES = 100 * 2**20
MAX_CELL_CHARS = 2**20  # a category is a word or a phrase; this leaves room for ignored essays
MAX_LINES = 2_500_000
MAX_COLUMNS = 100_000
MAX_CELLS = 50_000_000
MAX_JSON_ITEMS = 12_000_000  # each may take 100 bytes once it is read
# A run holds a few bits for each row and cluster, and a few bytes for each value of each mode.
MAX_ROWS_BY_K = 500_000_000
MAX_COLUMNS_BY_K = 1_000_000
# The paper's code holds a list for each tied row, and `explain` keeps those of every step.
MAX_PLAIN_ROWS = 500_000
MAX_PLAIN_ROWS_BY_K = 10_000_000


def check(
    name: str, count: int, things: str, limit: int, advice: str = "Use a part of it."
) -> None:
    if count > limit:
        raise InputError(f"{name} has {count:,} {things}, over the limit of {limit:,}. {advice}")


def check_run(name: str, n: int, m: int, k: int, plain: bool = False) -> None:
    """`plain` is for a run by the paper's code, or one that is explained."""
    advice = "Choose a smaller k."
    check(f"With k = {k}, {name}", m * k, "columns times clusters", MAX_COLUMNS_BY_K, advice)
    if plain:
        advice = "That limit is for explain and --engine paper."
        check(name, n, "rows", MAX_PLAIN_ROWS, advice)
    most = MAX_PLAIN_ROWS_BY_K if plain else MAX_ROWS_BY_K
    check(f"With k = {k}, {name}", n * k, "rows times clusters", most, advice)


def check_sweep(name: str, n: int, m: int, ks: range) -> None:
    """Every run of a range of k is kept."""
    name, advice = f"With {len(ks)} values of k, {name}", "Choose a shorter range."
    check(name, n * len(ks), "labels", MAX_CELLS, advice)
    check(name, m * sum(ks), "values of modes", 2 * MAX_COLUMNS_BY_K, advice)
