"""The stored vectors are right by an independent implementation, and the reference gives them."""

import json
import random
from hashlib import sha256
from itertools import product

import jsonschema
import pytest

from refkmodes import Ties
from refkmodes.oracle.cases import recipes
from refkmodes.oracle.conformance.reference import Reference
from tests.examples import ROOT
from tests.plain import Plain, Sharing
from tests.spec.clauses import CLAUSES
from tests.spec.second_reading import answer, expand_recipes

FILES = {
    path.stem: json.loads(path.read_bytes()) for path in sorted((ROOT / "spec/vectors").iterdir())
}
VECTORS = {vector["name"]: vector for file in FILES.values() for vector in file["cases"]}
TIE_RULES = [
    ",".join(rules)
    for rules in product(("first", "last"), ("lowest", "highest"), ("greatest", "least"))
]


def in_stored_form(reply, expected):
    """Return the reply as `expected` stores it: long lists as hashes, and any error as true."""
    if "error" in reply:
        return {"error": True}
    stored = {}
    for key, value in reply.items():
        if f"{key}_sha256" in expected:
            text = json.dumps(value).replace(" ", "")
            stored[f"{key}_sha256"] = sha256(text.encode()).hexdigest()
        else:
            stored[key] = value
    return stored


def find_changes_under(tie_rules, vector):
    """Return the keys of a vector's expected reply that differ under these tie rules."""
    for group in vector.get("by_ties", ()):
        if tie_rules in group["ties"]:
            return group["expect"]
    return {}


class RandomChoices(Plain):
    """Makes every choice that the paper leaves open at random, and notes whether there was one."""

    def __init__(self):
        self.rng = random.Random(0)
        self.had_a_choice = False

    def choose(self, kind, options, current=None):
        self.had_a_choice |= len(options) > 1
        # A row that kept changing between equal clusters would never let the run end.
        if kind == "cluster" and current in options:
            return current
        return self.rng.choice(options)

    def mode(self, members, old):
        if members:
            return super().mode(members, old)
        self.had_a_choice = True
        return ["elsewhere"] * len(old)


@pytest.mark.no_cover
@pytest.mark.parametrize("name", FILES)
def test_each_file_follows_the_schema(name):
    schema = json.loads((ROOT / "spec/vectors.schema.json").read_bytes())
    jsonschema.validate(FILES[name], schema)
    assert FILES[name]["clause"] == name.upper()
    assert name.upper() in CLAUSES


def test_names_are_unique():
    assert len(VECTORS) == sum(len(file["cases"]) for file in FILES.values())


@pytest.mark.no_cover
@pytest.mark.parametrize("vector", VECTORS.values(), ids=VECTORS)
def test_an_independent_implementation_gives_the_stored_replies(vector):
    request = expand_recipes(vector["request"])
    expected = vector["expect"]
    assert recipes.expand(vector["request"]) == request

    random_choices = RandomChoices()
    reply = in_stored_form(answer(random_choices, request), expected)
    for key in vector["forced"]:
        assert reply[key] == expected[key]
    if not random_choices.had_a_choice:  # then every set of tie rules gives this same run
        assert reply == expected
        assert "by_ties" not in vector
        assert vector["forced"] == list(expected) or "restarts" in request
        return

    for tie_rules in TIE_RULES:
        changes = find_changes_under(tie_rules, vector)
        assert in_stored_form(answer(Sharing(tie_rules), request), expected) == expected | changes
        assert changes.keys().isdisjoint(vector["forced"])


@pytest.mark.no_cover
@pytest.mark.parametrize("vector", VECTORS.values(), ids=VECTORS)
@pytest.mark.parametrize("engine_name", ["paper", "bitwise"])
def test_the_reference_gives_the_stored_replies(vector, engine_name):
    reply, _ = Reference(recipes.expand(vector["request"]), engine_name).answer(Ties())
    assert in_stored_form(reply, vector["expect"]) == vector["expect"]


@pytest.mark.no_cover
@pytest.mark.parametrize("iterations", [12, 110])
def test_the_long_runs_are_as_long_as_they_say(iterations):
    request = expand_recipes(VECTORS[f"chain-{iterations}"]["request"])
    assert Plain()(request["rows"], 2, request["modes"])["iterations"] == iterations
