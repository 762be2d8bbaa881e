"""Work out the complete layout of a file."""

from refkmodes.cli.layout import LayoutFlags


def detect_layout(content: bytes, name: str, flags: LayoutFlags) -> LayoutFlags:  # TRANSITION
    return flags
