"""Turn a finished run into JSON. Every later release must still open what this one writes."""

import json
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from refkmodes._run.settings import Settings
from refkmodes.cli.prepare.stored import preparation_to_json
from refkmodes.cli.prepare.table import PreparedTable
from refkmodes.cli.saved.stored_layout import layout_to_json
from refkmodes.paper.accuracy import accuracy
from refkmodes.result import Result

RESULT_FORMAT = 3  # of a clustering result
FORMAT = 1  # of every other JSON document that the command prints


def result_document(
    result: Result[str], table: PreparedTable, settings: Settings
) -> dict[str, Any]:
    """Return the JSON object for one run on `table`, with all that `predict` and `verify` need."""
    document: dict[str, Any] = {
        "format": RESULT_FORMAT,
        "columns": table.column_names,
        "labels": result.labels,
        "modes": result.modes,
        "cost": result.cost,
        "seeds": result.seeds,
        "iterations": result.iterations,
        "converged": result.converged,
        "costs": result.costs,
        "open_choices": asdict(result.open_choices),  # counts of what the paper leaves open
        "settings": {"k": len(result.modes), **asdict(settings)},
        "reading": _reading_flags_to_json(table),
        "layout": layout_to_json(table.sheet),
        "preparation": preparation_to_json(table.preparation),
    }
    if table.preparation.max_blank is not None:
        document["left_out_rows"] = find_left_out_rows(table)
    if settings.swaps:
        document["swap_costs"] = result.swap_costs
    else:  # a run without --swaps does not mention them
        del document["settings"]["swaps"]
    if table.classes is not None:
        document["accuracy"] = accuracy(result.labels, table.classes)
    return document


def find_left_out_rows(table: PreparedTable) -> list[int]:
    """Return the indexes, among all rows of the file, of those that --max-blank left out."""
    kept_rows = set(table.row_indexes)
    return [index for index in range(table.sheet.row_count) if index not in kept_rows]


def json_lines(document: Mapping[str, Any]) -> list[str]:
    """Return the lines of a JSON object, with one key on each.

    They are plain ASCII, so that the bytes are the same under every locale.
    """
    entries = [f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in document.items()]
    entries_with_commas = [entry + "," for entry in entries[:-1]]
    return ["{", *entries_with_commas, entries[-1], "}"]


def _reading_flags_to_json(table: PreparedTable) -> dict[str, Any]:
    """Return a result's "reading" object: the flags that the user gave for reading the file."""
    flags = table.sheet.layout.flags
    return {
        "class": table.class_name,
        "encoding": flags.encoding,
        "separator": flags.separator,
        "no_header": flags.no_header,
        "header_line": flags.header_line,
        "skip_lines": flags.skip_lines,
        "merge_case": table.preparation.merges.case,
        "merge_missing": table.preparation.merges.missing,
        "header_rows": flags.header_rows,
        "keep_empty_rows": flags.keep_empty_rows,
    }
