"""The CSV file that the user gives to `predict` or `verify`, before it is split into cells."""

from typing import NamedTuple

from refkmodes.cli.layout import LayoutFlags


class GivenFile(NamedTuple):
    """A file's bytes, and what the command line says about how to read them."""

    content: bytes
    name: str  # what messages call the file
    flags: LayoutFlags  # such as --sep and --no-header
