"""The spec's recipes and operations, written a second time with nothing from the package.

With tests/plain.py, this is the independent route by which the stored vectors are confirmed.
"""

from itertools import islice

from tests.plain import draws


def blocks(rows, times, widths):
    table = []
    for row, row_repeats in zip(rows, times, strict=True):
        wide_row = []
        for cell, width in zip(row, widths, strict=True):
            wide_row += [cell] * width
        for row_index in range(len(table), len(table) + row_repeats):
            table.append([cell.replace("#", str(row_index)) for cell in wide_row])
    return table


def planted(n, m, centres, values, noise, seed):
    stream = draws(seed)
    centre_cells = [next(stream) % values for _ in range(centres * m)]
    table = []
    while len(table) < n:
        start = next(stream) % centres * m
        row = centre_cells[start : start + m]
        for column_index in range(m):
            if next(stream) % 100 < noise:
                row[column_index] = next(stream) % values
        table.append(list(map(str, row)))
    return table


def chain(steps):
    column_count = 2 * steps + 4

    def link_cell(number, column_index):
        if column_index == number + 4:
            return "b"
        if 0 <= column_index - number // 2 * 2 < 4:
            return "p"
        return str(number)

    table = [["a"] * column_count] * 3
    table += [["b"] * column_count] * 5
    table += [["p"] * (column_count - 1) + ["a"]] * 2
    for number in range(2 * steps):
        table.append([link_cell(number, index) for index in range(column_count)])
    return table


def expand_recipes(request):
    """Return the request with each recipe replaced by its table."""

    def build_table(recipe, **arguments):
        return {"blocks": blocks, "planted": planted, "chain": chain}[recipe](**arguments)

    return {
        key: build_table(**value) if isinstance(value, dict) else value
        for key, value in request.items()
    }


def answer(plain, request):
    """Return the reply to any request of the protocol, computed by a `tests.plain.Plain`."""
    rows = request.get("rows")
    match request["op"]:
        case "distance":
            return {"distance": plain.distance(*rows)}
        case "cost":
            return {"cost": plain.cost(rows, request["labels"], request["modes"])}
        case "assign":
            return {"labels": plain.assign(rows, request["modes"])}
        case "update":
            return {"modes": plain.update(rows, request["labels"], request["modes"])}
        case "scores":
            return {"scores": plain.scores(rows)}
        case "accuracy":
            return {"correct": _count_correct(request["labels"], request["classes"])}
        case "draw":
            first_draws = islice(draws(int(request["seed"])), request["count"])
            return {"draws": list(map(str, first_draws))}
    try:
        reply = _run_with_restarts(plain, request)
    except ValueError:
        return {"error": True}
    if request["op"] == "run":
        return reply
    return {key: reply[key] for key in reply if key not in ("iterations", "converged")}


def _count_correct(labels, classes):
    """Return how many rows have the commonest class of their cluster (the ACCURACY clause)."""
    pairs = list(zip(labels, classes, strict=True))
    correct = 0
    for label in set(labels):
        correct += max(pairs.count((label, row_class)) for row_class in classes)
    return correct


def _run_with_restarts(plain, request):
    """Return the cheapest of the runs that a request asks for. Invalid input is a ValueError."""
    restarts = request.get("restarts", 1)
    if request.get("max_iter") == 0:
        raise ValueError("max_iter is below 1")
    if restarts > 1 and request["init"] == "nfph":
        raise ValueError("nothing is drawn")
    stream = draws(int(request.get("seed", 0)))
    runs = [_run_once(plain, request, stream) for _ in range(restarts)]
    return min(runs, key=lambda run: run["cost"])


def _run_once(plain, request, stream):
    rows = request["rows"]
    k = request["k"]
    init = request["init"]
    if init in ("random", "huang"):
        draw_seed_rows = _draw_random_seed_rows if init == "random" else plain.huang
        seed_rows = draw_seed_rows(rows, k, stream)
        return plain(rows, k, [rows[index] for index in seed_rows]) | {"seeds": seed_rows}
    first = request.get("first")
    if init == "bfph" and first is None:
        first = next(stream) % len(rows)
    return plain(rows, k, request.get("modes") or init, first, request.get("max_iter"))


def _draw_random_seed_rows(rows, k, stream):
    """Return the indexes of k rows with different values, drawn as the RANDOM clause says."""
    pool = list(range(len(rows)))
    seed_rows = []
    while len(seed_rows) < k:
        drawn = next(stream) % len(pool)
        pool[drawn], pool[-1] = pool[-1], pool[drawn]
        candidate = pool.pop()
        if all(rows[candidate] != rows[seed_row] for seed_row in seed_rows):
            seed_rows.append(candidate)
    return seed_rows
