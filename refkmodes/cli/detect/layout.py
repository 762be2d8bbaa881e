"""TRANSITION: the old name of LayoutFlags."""

from refkmodes.cli.layout import LayoutFlags

Layout = LayoutFlags
