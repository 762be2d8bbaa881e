"""Load the spec's test *vectors*: JSON objects that each hold a request and its expected reply.
A large table is stored as a *recipe* for building it, such as {"recipe": "chain", "steps": 12}.
spec/vectors.md describes both.
"""

import json
from functools import partial
from pathlib import Path

from refkmodes.oracle.cases.case import Case, Message
from refkmodes.oracle.cases.recipes import count_cells, expand


def load_vectors() -> list[Message]:
    """Return the vectors of all the JSON files, each as the object that is stored."""
    folder = Path(__file__).parent / "stored"  # A wheel has a copy of the files here.
    if not folder.is_dir():
        repository = Path(__file__).parents[3]
        folder = repository / "spec" / "vectors"
    vectors = []
    for path in sorted(folder.iterdir()):
        vectors += json.loads(path.read_bytes())["cases"]
    return vectors


def kind_of(vector: Message) -> str:
    """Return the kind of a vector, which decides how early in a suite it is asked.

    It is "invalid" if it expects an error, "optional" for any operation but `cluster`, "large" if
    its table is given as a recipe, and otherwise "small".
    """
    request = vector["request"]
    if "error" in vector["expect"]:
        return "invalid"
    if request["op"] != "cluster":
        return "optional"
    if isinstance(request["rows"], dict):
        return "large"
    return "small"


def case_from_vector(vector: Message) -> Case:
    """Return the case that sends a vector's request, with its recipes expanded into tables."""
    request = vector["request"]
    rows_or_recipe = request.get("rows", [])  # Some operations have no table.
    return Case(
        name=vector["name"],
        purpose=vector["description"],
        build_request=partial(expand, request),
        level=vector["level"],  # the least strict level of testing at which it is asked
        has_invalid_input=kind_of(vector) == "invalid",
        min_cell_count=count_cells(rows_or_recipe),  # Any lower bound will do; this one is exact.
    )
