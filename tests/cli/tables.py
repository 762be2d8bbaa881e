"""Helpers for the tests of the prepare and advise stages."""

import csv
import io
import shlex

from refkmodes.cli.layout import LayoutFlags
from refkmodes.cli.pipeline import detect_and_read
from refkmodes.cli.prepare.planning import plan_preparation
from refkmodes.cli.prepare.preparation import PreparationFlags
from refkmodes.cli.prepare.table import prepare_table

SHOP_ROWS = "red,1,yes\nblue,2,no\nred,2,no\n" * 3
SHOP = "colour,size,sold\n" + SHOP_ROWS


def csv_text(**cells_by_name):
    """Return a CSV file with these columns."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(cells_by_name)
    writer.writerows(zip(*cells_by_name.values(), strict=True))
    return text.getvalue()


def value_column(*cells):
    """Return a CSV file with a constant column, and then these cells under the name "value"."""
    return csv_text(key=["k"] * len(cells), value=cells)


def read(text):
    """Return the sheet of a comma-separated file whose first line is its header."""
    flags = LayoutFlags(separator=",", header_line=1, header_rows=1)
    return detect_and_read(text.encode(), "t.csv", flags)


def prepare(text, **flags):
    """Return the PreparedTable of a file, for these fields of PreparationFlags."""
    sheet = read(text)
    return prepare_table(sheet, plan_preparation(sheet, PreparationFlags(**flags)))


def warnings_in(run):
    """Return the warnings that a run of the command printed."""
    return [line for line in run.err.splitlines() if line.startswith("warning: ")]


def suggested_flags(run):
    """Return the words of a run's line of suggested flags, or [] if it has none."""
    prefix = "Suggested flags: "
    lines = [line for line in run.err.splitlines() if line.startswith(prefix)]
    assert len(lines) <= 1
    return shlex.split(lines[0].removeprefix(prefix)) if lines else []
