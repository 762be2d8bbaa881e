"""The spec's vectors, as cases."""

import json
from functools import partial
from pathlib import Path

from refkmodes.oracle.cases.case import Case, Message
from refkmodes.oracle.cases.recipes import expand


def load_vectors() -> list[Message]:
    here = Path(__file__).parent
    # A wheel carries the vectors beside this module; a checkout has them in spec/.
    folder = here / "stored" if (here / "stored").is_dir() else here.parents[2] / "spec/vectors"
    files = sorted(folder.iterdir())
    return [case for file in files for case in json.loads(file.read_bytes())["cases"]]


def kind_of(vector: Message) -> str:
    if "error" in vector["expect"]:
        return "invalid"
    if vector["request"]["op"] != "cluster":
        return "optional"
    return "large" if isinstance(vector["request"]["rows"], dict) else "small"


def as_case(vector: Message) -> Case:
    make = partial(expand, vector["request"])
    return Case(vector["name"], vector["description"], make, level=vector["level"])


case_from_vector = as_case
