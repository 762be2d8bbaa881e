"""How a file is laid out: what the user says about it, and the complete description."""

from refkmodes.cli.detect.layout import Layout as LayoutFlags  # TRANSITION

__all__ = ["LayoutFlags"]
