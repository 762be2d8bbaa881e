from tests.cli.outputs import Page  # noqa: F401  # TRANSITION
