"""Everything that exists only for programs and pickles from earlier releases.

A pickle names the module in which each of its classes was defined, so a class that moves must
stay importable from its old module. The command's old result formats are in `cli/saved/`.
"""

import sys
from collections.abc import Callable
from importlib import import_module
from types import ModuleType
from typing import Any

# For each module that no longer exists, the module that holds its classes now.
MOVED_MODULES = {
    "refkmodes.tables": "refkmodes._input.names",  # RowNames
    "refkmodes.times": "refkmodes._input.times",  # FineTime
    "refkmodes.oracle.verdict": "refkmodes.oracle.verification.verdict",  # Verdict, Violation
}


class _MovedModule(ModuleType):
    """A stand-in under an old module name. It imports the new module on first use."""

    def __getattr__(self, name: str) -> Any:
        # Tools such as `inspect` probe every loaded module for names like `__file__`.
        if name.startswith("__"):
            raise AttributeError(name)
        new_module = import_module(MOVED_MODULES[self.__name__])
        return getattr(new_module, name)


def register_moved_modules() -> None:
    """Make every old module name in MOVED_MODULES importable."""
    for old_name in MOVED_MODULES:
        sys.modules[old_name] = _MovedModule(old_name)


def expose_module_names(function: Callable[..., Any]) -> None:
    """Copy the public names of the module that defines `function` onto the function itself.

    This lets a function stand in for a module of the same name. For example:

        from refkmodes.paper import score  # once gave the module, and now gives the function
        score.scores(rows)  # old code, which still finds the module's other function
    """
    module = sys.modules[function.__module__]
    for name, value in vars(module).items():
        if not name.startswith("_"):
            setattr(function, name, value)
