"""The layers of docs/explanation/architecture.md."""

import ast
import subprocess
import sys

import pytest

import refkmodes
from tests.examples import LUNCH, ROOT

LAYERS = [
    *("_compat", "errors", "paper", "beyond", "bitwise", "_input", "_run"),
    *("result", "clustering", "estimator", "oracle", "experiments", "cli"),
]
JUDGED = ["paper", "beyond", "bitwise", "_run", "clustering", "result"]
MODULES = sorted(path.relative_to(ROOT).as_posix() for path in (ROOT / "refkmodes").rglob("*.py"))


def imports(node):
    """Every module that is imported at run time, inside functions too."""
    if isinstance(node, ast.Import):
        yield from (alias.name for alias in node.names)
    elif isinstance(node, ast.ImportFrom):
        yield from (f"{'.' * node.level}{node.module}.{alias.name}" for alias in node.names)
    typing_only = isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING"
    for child in node.orelse if typing_only else ast.iter_child_nodes(node):
        yield from imports(child)


def layer(name):
    part = name.split(".")[1]
    special = {"__init__": "_compat", "__version__": "_compat", "__main__": "cli"}
    return LAYERS.index(special.get(part, part))


def forbidden(path, source):
    module = path.removesuffix(".py").replace("/", ".")
    for name in imports(ast.parse(source)):
        top = name.split(".")[0]
        if top == "refkmodes":
            allowed = layer(name) <= layer(module) and "strategies" not in name
        else:
            strategies = (module, top) == ("refkmodes.oracle.strategies", "hypothesis")
            allowed = top in sys.stdlib_module_names or strategies
        if not allowed:
            yield name


@pytest.mark.parametrize("path", MODULES)
def test_a_module_imports_only_the_standard_library_and_lower_layers(path):
    assert list(forbidden(path, (ROOT / path).read_bytes())) == []


@pytest.mark.parametrize(
    ("path", "source"),
    [
        ("refkmodes/paper/x.py", "from refkmodes.beyond import cao"),
        ("refkmodes/result.py", "def f():\n    from refkmodes import cli"),
        ("refkmodes/oracle/x.py", "from refkmodes.oracle import strategies"),
        ("refkmodes/cli/x.py", "import typing_extensions"),
    ],
)
def test_a_broken_rule_would_be_seen(path, source):
    assert list(forbidden(path, source))


@pytest.mark.parametrize("path", [path for path in MODULES if "/verification/" in path])
def test_verify_uses_nothing_that_it_judges(path):
    judged = tuple(f"refkmodes.{name}" for name in JUDGED)
    source = (ROOT / path).read_bytes()
    assert [module for module in imports(ast.parse(source)) if module.startswith(judged)] == []


def test_a_plain_run_loads_only_what_it_needs():
    program = "import sys, refkmodes.cli.main as m; m.main(sys.argv[1:]); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", program, LUNCH, "-k", "2"], cwd=ROOT)
    unneeded = {"refkmodes.oracle", "refkmodes.experiments", "json", "subprocess", "html", "socket"}
    assert unneeded.isdisjoint(loaded.decode().splitlines()[-1].split())


@pytest.mark.parametrize("command", ["predict", "verify", "explain"])
def test_only_conform_loads_the_runner_and_its_cases(command):
    program = f"import sys, refkmodes.cli.commands.{command}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", program], cwd=ROOT).decode().split()
    assert {"refkmodes.oracle.conformance", "refkmodes.oracle.cases"}.isdisjoint(loaded)


def test_the_public_names_are_these():
    names = ["InputError", "KModes", "Result", "Ties", "cluster", "silhouette", "verify"]
    assert refkmodes.__all__ == names == [getattr(refkmodes, name).__name__ for name in names]
    assert set(names) <= set(dir(refkmodes))
    assert not hasattr(refkmodes, "kmeans")
