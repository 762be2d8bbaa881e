"""The formula guard: a leading apostrophe, which stops a spreadsheet from running a cell like =A1.

The file that -o writes is guarded, and `predict` and `verify` take the guards off again. So that
this restores every cell, one that already reads '=A1 gets a second guard.
"""

import re
from itertools import chain
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from refkmodes.cli.read.sheet import Sheet

GUARD = "'"
FORMULA_SIGN = "[-=+@＝＋－＠]"  # a regular expression for a character that can begin a formula
_SIGN_OR_NUMBER = r"[+-]|[+-][.,]?[0-9][0-9.,]*([eE][+-]?[0-9]+)?%?"


def is_bare_formula(cell: str) -> bool:
    """Return whether a spreadsheet would run the cell as a formula.

    It would run =A1 and +ve, but neither the number -1.5 nor the guarded '=A1.
    """
    text = cell.strip()
    return bool(re.match(FORMULA_SIGN, text)) and not re.fullmatch(_SIGN_OR_NUMBER, text)


def is_guarded_formula(cell: str) -> bool:
    """Return whether the cell is a formula after one or more guards, as '=A1 and ''=A1 are."""
    return cell.lstrip().startswith(GUARD) and is_bare_formula(re.sub(r"^['\s]+", "", cell))


def is_bare_or_guarded_formula(cell: str) -> bool:
    return is_bare_formula(cell) or is_guarded_formula(cell)


def remove_guard(cell: str) -> str:
    """Take one guard off a guarded formula, so ''=A1 becomes '=A1. Other cells stay as they are."""
    return cell.replace(GUARD, "", 1) if is_guarded_formula(cell) else cell


def looks_guarded(sheet: "Sheet") -> bool:
    """Return whether a file's cells include a guarded formula, and no formula without a guard."""
    if not re.search(rf"{GUARD}\s*{FORMULA_SIGN}", sheet.csv_text.text):
        return False  # the usual case, which saves a pass over the cells
    header_rows = [record.cells for record in sheet.header_records]
    distinct_cells = set(chain(*header_rows, *sheet.column_values))
    has_guarded_formula = any(map(is_guarded_formula, distinct_cells))
    return has_guarded_formula and not any(map(is_bare_formula, distinct_cells))
