from tests.cli.outputs import squeezed  # noqa: F401  # TRANSITION
