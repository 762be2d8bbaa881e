"""Load the spec's test vectors: stored requests with their expected replies (spec/vectors.md)."""

import json
from functools import partial
from pathlib import Path

from refkmodes.oracle.cases.case import Case, Message
from refkmodes.oracle.cases.recipes import count_cells, expand


def load_vectors() -> list[Message]:
    """Return the vectors of all the JSON files, each as the object that is stored."""
    vectors = []
    for path in sorted(_find_vector_folder().iterdir()):
        vectors += json.loads(path.read_bytes())["cases"]
    return vectors


def _find_vector_folder() -> Path:
    """Return the copy that a wheel has beside this module, or else the repository's folder."""
    package_folder = Path(__file__).parent
    installed_copy = package_folder / "stored"
    if installed_copy.is_dir():
        return installed_copy
    repository = package_folder.parents[2]
    return repository / "spec" / "vectors"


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
    return Case(
        name=vector["name"],
        purpose=vector["description"],
        build_request=partial(expand, request),
        level=vector["level"],
        min_cell_count=count_cells(request.get("rows", [])),
    )
