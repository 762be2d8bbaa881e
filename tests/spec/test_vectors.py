"""The vectors, confirmed without `refkmodes.paper`: by tests/plain.py, and recipes written anew."""

import json
import random
from hashlib import sha256
from itertools import islice, product

import jsonschema
import pytest

from refkmodes import Ties
from refkmodes.oracle.cases import recipes
from refkmodes.oracle.conformance import reference
from tests.examples import ROOT
from tests.plain import Plain, Sharing, draws
from tests.spec.clauses import CLAUSES

FILES = {p.stem: json.loads(p.read_bytes()) for p in sorted((ROOT / "spec/vectors").iterdir())}
CASES = {case["name"]: case for file in FILES.values() for case in file["cases"]}
RULES = list(
    map(",".join, product(("first", "last"), ("lowest", "highest"), ("greatest", "least")))
)


def blocks(rows, times, widths):
    out = []
    for row, count in zip(rows, times, strict=True):
        wide = [a for a, width in zip(row, widths, strict=True) for a in [a] * width]
        out += [[a.replace("#", str(len(out) + t)) for a in wide] for t in range(count)]
    return out


def planted(n, m, centres, values, noise, seed):
    stream = draws(seed)
    made = [[next(stream) % values for _ in range(m)] for _ in range(centres)]
    out = []
    while len(out) < n:
        out.append(list(made[next(stream) % centres]))
        for j in range(m):
            if next(stream) % 100 < noise:
                out[-1][j] = next(stream) % values
    return [list(map(str, row)) for row in out]


def chain(steps):
    m = 2 * steps + 4
    links = [
        ["b" if j == i + 4 else "p" if 0 <= j - i // 2 * 2 < 4 else str(i) for j in range(m)]
        for i in range(2 * steps)
    ]
    return [["a"] * m] * 3 + [["b"] * m] * 5 + [["p"] * (m - 1) + ["a"]] * 2 + links


def expanded(request):
    def table(recipe, **arguments):
        return {"blocks": blocks, "planted": planted, "chain": chain}[recipe](**arguments)

    return {key: table(**v) if isinstance(v, dict) else v for key, v in request.items()}


def drawn_seeds(rows, k, stream):
    pool, seeds = list(range(len(rows))), []
    while len(seeds) < k:
        place = next(stream) % len(pool)
        pool[place], pool[-1] = pool[-1], pool[place]
        row = pool.pop()
        seeds += [row] if all(rows[row] != rows[seed] for seed in seeds) else []
    return seeds


def whole_run(plain, rows, k, init, op, modes=None, first=None, seed=0, restarts=1, max_iter=None):
    if max_iter == 0 or (restarts > 1 and init == "nfph"):
        raise ValueError
    stream, runs = draws(int(seed)), []
    for _ in range(restarts):
        if init in ("random", "huang"):
            seeds = (drawn_seeds if init == "random" else plain.huang)(rows, k, stream)
            runs += [plain(rows, k, [rows[i] for i in seeds]) | {"seeds": seeds}]
        else:
            row = next(stream) % len(rows) if init == "bfph" and first is None else first
            runs += [plain(rows, k, modes or init, row, max_iter)]
    best = min(runs, key=lambda run: run["cost"])
    return {key: best[key] for key in best if op == "run" or key not in ("iterations", "converged")}


def reply(plain, r):
    def correct():
        pairs = plain.count(zip(r["labels"], r["classes"], strict=True))
        return sum(max(pairs[p] for p in pairs if p[0] == l) for l in set(r["labels"]))

    steps = {
        "distance": lambda: {"distance": plain.distance(*r["rows"])},
        "cost": lambda: {"cost": plain.cost(r["rows"], r["labels"], r["modes"])},
        "assign": lambda: {"labels": plain.assign(r["rows"], r["modes"])},
        "update": lambda: {"modes": plain.update(r["rows"], r["labels"], r["modes"])},
        "scores": lambda: {"scores": plain.scores(r["rows"])},
        "accuracy": lambda: {"correct": correct()},
        "draw": lambda: {"draws": list(map(str, islice(draws(int(r["seed"])), r["count"])))},
    }
    try:
        return steps[r["op"]]() if r["op"] in steps else whole_run(plain, **r)
    except ValueError:
        return {"error": True}


def as_stored(found, expect):
    stored = {}
    for key, value in found.items():
        if f"{key}_sha256" in expect:
            text = json.dumps(value).replace(" ", "")
            stored[f"{key}_sha256"] = sha256(text.encode()).hexdigest()
        else:
            stored[key] = True if key == "error" else value
    return stored


class Erratic(Plain):
    """Makes every open choice by chance, and notes whether there was one."""

    def __init__(self, seed):
        self.chance, self.chose = random.Random(seed), False

    def choose(self, kind, options, current=None):
        self.chose |= len(options) > 1
        # A row that kept changing between equal clusters would never let the run end.
        stays = kind == "cluster" and current in options
        return current if stays else self.chance.choice(options)

    def mode(self, members, old):
        self.chose |= not members
        return super().mode(members, old) if members else ["elsewhere"] * len(old)


@pytest.mark.no_cover
@pytest.mark.parametrize("name", FILES)
def test_each_file_follows_the_schema(name):
    schema = json.loads((ROOT / "spec/vectors.schema.json").read_bytes())
    jsonschema.validate(FILES[name], schema)
    assert FILES[name]["clause"] == name.upper()
    assert name.upper() in CLAUSES


def test_names_are_unique():
    assert len(CASES) == sum(len(file["cases"]) for file in FILES.values())


@pytest.mark.no_cover
@pytest.mark.parametrize("case", CASES.values(), ids=CASES)
def test_an_independent_implementation_gives_the_stored_replies(case):
    request, expect = expanded(case["request"]), case["expect"]
    assert recipes.expand(case["request"]) == request
    erratic = Erratic(0)
    found = as_stored(reply(erratic, request), expect)
    assert all(found[key] == expect[key] for key in case["forced"])
    if not erratic.chose:  # then every set of rules takes this same path
        assert (found, case.get("by_ties")) == (expect, None)
        assert case["forced"] == list(expect) or "restarts" in request
        return
    for rules in RULES:
        changes = next((g["expect"] for g in case.get("by_ties", ()) if rules in g["ties"]), {})
        assert as_stored(reply(Sharing(rules), request), expect) == expect | changes
        assert not changes.keys() & case["forced"]


@pytest.mark.no_cover
@pytest.mark.parametrize("case", CASES.values(), ids=CASES)
@pytest.mark.parametrize("engine", ["paper", "bitwise"])
def test_the_reference_gives_the_stored_replies(case, engine):
    found, _ = reference.Reference(recipes.expand(case["request"]), engine).answer(Ties())
    assert as_stored(found, case["expect"]) == case["expect"]


@pytest.mark.no_cover
@pytest.mark.parametrize("steps", [12, 110])
def test_the_long_runs_are_as_long_as_they_say(steps):
    request = expanded(CASES[f"chain-{steps}"]["request"])
    assert Plain()(request["rows"], 2, request["modes"])["iterations"] == steps
