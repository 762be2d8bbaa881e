"""Result JSON, out. Every later release must still open what this one writes."""

import json
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from refkmodes._run.settings import Settings
from refkmodes.cli.prepare.selection import PreparedTable
from refkmodes.cli.spellings import Merges
from refkmodes.paper.accuracy import accuracy
from refkmodes.result import Result

FORMAT = 1  # of every document but a result that needs a newer reading


def as_document(
    result: Result[str], data: PreparedTable, settings: Settings, merges: Merges
) -> dict[str, Any]:
    """In the oldest format that can hold it, so an older release opens it if it would be right."""
    sheet, layout = data.sheet, data.sheet.layout
    document: dict[str, Any] = {
        "format": sheet.oldest_format,
        "columns": data.columns,
        "labels": result.labels,
        "modes": result.modes,
        "cost": result.cost,
        "seeds": result.seeds,
        "iterations": result.iterations,
        "converged": result.converged,
        "costs": result.costs,
        "open_choices": asdict(result.open_choices),
        "settings": {"k": len(result.modes), **asdict(settings)},
        "reading": {
            "class": None if data.target is None else sheet.columns[data.target],
            "encoding": layout.encoding,
            "separator": layout.separator,
            "no_header": layout.no_header,
            "header_line": layout.header_line,
            "skip_lines": layout.skip_lines,
            "merge_case": merges.case,
            "merge_missing": merges.missing,
        },
    }
    if sheet.oldest_format > 1:
        document["reading"]["header_rows"] = layout.header_rows
        document["reading"]["keep_empty_rows"] = layout.keep_empty_rows
    if settings.swaps:
        document["swap_costs"] = result.swap_costs
    else:
        del document["settings"]["swaps"]
    if data.classes is not None:
        document["accuracy"] = accuracy(result.labels, data.classes)
    return document


def json_lines(document: Mapping[str, Any]) -> list[str]:
    """One key to a line. Plain ASCII, so the bytes are the same under every locale."""
    *lines, last = (f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in document.items())
    return ["{", *(line + "," for line in lines), last, "}"]


def result_document(result: Any, table: Any, settings: Settings) -> dict[str, Any]:  # TRANSITION
    merges = table.preparation.merges if hasattr(table, "preparation") else Merges()
    return as_document(result, table, settings, merges)


def range_document(runs: list[dict[str, Any]]) -> dict[str, Any]:
    """Return the JSON object for a range of k, given the object of each run."""
    return {"format": runs[0]["format"], "runs": runs}
