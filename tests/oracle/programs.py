"""Commands that start small Python programs, for the tests that need a real child process."""

import sys

from tests.examples import ROOT


def program(body):
    """Return the command that runs this Python code, with os, sys and time imported."""
    return [sys.executable, "-c", f"import os, sys, time\nsys.path[:0] = [{str(ROOT)!r}]\n{body}"]


def serving(expression, before="", after=""):
    """Return the command that serves the function `expression`, between two pieces of code."""
    imports = "from refkmodes.oracle import serve\nfrom tests.oracle.mutants import *"
    return program(f"{imports}\n{before}\nserve({expression})\n{after}")


def serving_mutant(name):
    return serving(f"MUTANTS[{name!r}].function")
