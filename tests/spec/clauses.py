"""The clauses of the spec, and the tests that name them."""

import ast
import re

from tests.examples import ROOT

CLAUSES = [
    clause
    for page in ("README.md", "protocol.md")
    for clause in re.findall(r"^### (\S+)$", (ROOT / "spec" / page).read_text("utf-8"), re.M)
]


def _named(nodes):
    calls = [node for node in nodes if isinstance(node, ast.Call)]
    marks = [call for call in calls if ast.unparse(call.func) == "pytest.mark.clause"]
    return {argument.value for mark in marks for argument in mark.args}


def clauses_by_test():
    """{(file, test): clauses}, read from the source so that it holds for a partial run too."""
    found = {}
    for path in (ROOT / "tests").rglob("test_*.py"):
        body = ast.parse(path.read_bytes()).body
        shared = _named(n for node in body if isinstance(node, ast.Assign) for n in ast.walk(node))
        for node in body:
            if isinstance(node, ast.FunctionDef) and node.name.startswith("test_"):
                place = path.relative_to(ROOT).as_posix()
                found[place, node.name] = shared | _named(node.decorator_list)
    return found
