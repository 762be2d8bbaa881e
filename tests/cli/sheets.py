"""Helpers and a clean table for the tests of the detect and read stages."""

from refkmodes.cli.advise.table import warnings_for_saved_run
from refkmodes.cli.detect.guess import detect_layout
from refkmodes.cli.layout import LayoutFlags
from refkmodes.cli.prepare.planning import plan_preparation
from refkmodes.cli.prepare.preparation import PreparationFlags
from refkmodes.cli.prepare.table import prepare_table
from refkmodes.cli.read.sheet import read_sheet

CLEAN = "city,plan,paid\nKöln,basic,yes\nSão Paulo,pro,no\nLyon,basic,\n"
CELLS = [line.split(",") for line in CLEAN.splitlines()]


def parse(content, **flags):
    """Detect the layout of a file, given as text or bytes, and return its sheet."""
    if isinstance(content, str):
        content = content.encode()
    layout = detect_layout(content, "t.csv", LayoutFlags(**flags))
    return read_sheet(content, "t.csv", layout)


def names_and_rows(sheet):
    return [sheet.column_names, *map(sheet.row, range(sheet.row_count))]


def prepare(sheet):
    """Return the table that a run without flags would cluster."""
    return prepare_table(sheet, plan_preparation(sheet, PreparationFlags()))


def all_warnings(sheet):
    """Return the text of every warning about the layout, the rows and the spelling of values."""
    warnings = [*sheet.warnings, *warnings_for_saved_run(prepare(sheet))]
    return [warning.message for warning in warnings]
