"""Find the clauses of the spec, and the tests that name them with `@pytest.mark.clause`."""

import ast
import re

from tests.examples import ROOT


def read_clause_names(page_name):
    """Return the names of the clauses on a page of spec/, where each is a third-level heading."""
    text = (ROOT / "spec" / page_name).read_text("utf-8")
    return re.findall(r"^### (\S+)$", text, re.MULTILINE)


CLAUSES = read_clause_names("README.md") + read_clause_names("protocol.md")


def find_clauses_by_test():
    """Return {(a test's file, its name): the clauses that it is marked with} for all tests.

    The marks are read from the source, so the answer is complete even if only a few tests run.
    """
    clauses_by_test = {}
    for path in (ROOT / "tests").rglob("test_*.py"):
        file_name = path.relative_to(ROOT).as_posix()
        statements = ast.parse(path.read_bytes()).body
        assignments = [node for node in statements if isinstance(node, ast.Assign)]
        clauses_of_file = _find_marked_clauses(assignments)  # as in `pytestmark = ...`
        for node in statements:
            if isinstance(node, ast.FunctionDef) and node.name.startswith("test_"):
                own_clauses = _find_marked_clauses(node.decorator_list)
                clauses_by_test[file_name, node.name] = clauses_of_file | own_clauses
    return clauses_by_test


def _find_marked_clauses(syntax_trees):
    """Return the arguments of every call of `pytest.mark.clause` in the syntax trees."""
    clauses = set()
    for tree in syntax_trees:
        for node in ast.walk(tree):
            if isinstance(node, ast.Call) and ast.unparse(node.func) == "pytest.mark.clause":
                clauses.update(argument.value for argument in node.args)
    return clauses
