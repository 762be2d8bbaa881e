"""Result JSON, out and in. Every later release must still open what this one writes."""

import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

from refkmodes.errors import InputError, brief
from refkmodes.files.records import can_separate
from refkmodes.files.selection import Selection
from refkmodes.files.sheet import Layout
from refkmodes.files.source import decode, name_of, read_bytes
from refkmodes.files.spellings import Merges
from refkmodes.paper.accuracy import accuracy
from refkmodes.paper.ties import RULES, Ties
from refkmodes.result import Result

FORMAT = 1


@dataclass(frozen=True)
class Saved:
    """A result file. Another implementation's may hold nothing but labels."""

    name: str
    columns: list[str] | None
    labels: list[Any] | None
    modes: list[list[str]] | None
    cost: float | None
    seeds: list[Any] | None
    converged: bool
    k: int | None
    init: str | None
    ties: Ties
    layout: Layout
    merges: Merges


def as_document(
    result: Result[str],
    data: Selection,
    settings: Mapping[str, Any],
    layout: Layout,
    merges: Merges,
) -> dict[str, Any]:
    document: dict[str, Any] = {
        "format": FORMAT,
        "columns": data.columns,
        "labels": result.labels,
        "modes": result.modes,
        "cost": result.cost,
        "seeds": result.seeds,
        "iterations": result.iterations,
        "converged": result.converged,
        "costs": result.costs,
        "open_choices": asdict(result.open_choices),
        "settings": {"k": len(result.modes), **settings, "ties": asdict(result.ties)},
        "reading": {
            "class": data.class_column,
            "encoding": layout.encoding,
            "separator": layout.separator,
            "no_header": layout.no_header,
            "header_line": layout.header_line,
            "skip_lines": layout.skip_lines,
            "merge_case": merges.case,
            "merge_missing": merges.missing,
        },
    }
    if data.classes is not None:
        document["accuracy"] = accuracy(result.labels, data.classes)
    return document


def to_json(document: Mapping[str, Any]) -> str:
    """One key to a line. Plain ASCII, so the bytes are the same under every locale."""
    lines = [f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in document.items()]
    return "{\n" + ",\n".join(lines) + "\n}"


def read_saved(path: str) -> Saved:
    name = name_of(path)
    try:
        document = json.loads(decode(read_bytes(path), name).content)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{name}, line {error.lineno}: not JSON ({error.msg}). Save a result with --json."
        ) from None
    except InputError:
        raise
    except (RecursionError, ValueError):
        raise InputError(f"{name} is nested too deeply, or holds an endless number.") from None
    if not isinstance(document, dict):
        raise InputError(f"{name} must hold one JSON object, such as --json prints.")
    if document.get("format", FORMAT) != FORMAT:
        raise InputError(
            f"{name} has format {brief(document['format'])}, but this refkmodes reads format "
            f"{FORMAT}. Upgrade refkmodes."
        )
    if "runs" in document:
        raise InputError(f"{name} holds a range of k. Save a result for a single k.")
    try:
        return _saved(name, document)
    except ValueError as error:
        raise InputError(f"{name}: {error}") from None


def _saved(name: str, document: dict[str, Any]) -> Saved:
    settings = document | (_field(document, "settings", dict) or {})
    reading = _field(document, "reading", dict) or {}
    rules = _field(settings, "ties", dict) or {}
    columns, modes = _field(document, "columns", list, str), _field(document, "modes", list, list)
    if columns == [] or modes == []:
        raise ValueError('"columns" and "modes" must not be empty.')
    for l, z in enumerate(modes or ()):
        if len(z) != len(columns or modes[0]):
            raise ValueError(f"mode {l} has {len(z)} values, not {len(columns or modes[0])}.")
    separator = _field(reading, "separator", str)
    if separator is not None and not can_separate(separator):
        raise ValueError(f'"separator" must be one character, not {brief(separator)}.')
    init = _field(settings, "init", str)
    return Saved(
        name=name,
        columns=columns,
        labels=_field(document, "labels", list),
        modes=modes and [[_as_cell(value) for value in z] for z in modes],
        cost=_field(document, "cost", int | float),
        seeds=_field(document, "seeds", list),
        converged=_field(document, "converged", bool) is not False,
        k=_field(settings, "k", int),
        init=None if init == "given" else init,
        ties=Ties(**{kind: rules[kind] for kind in RULES if kind in rules}),
        layout=Layout(
            _field(reading, "encoding", str),
            separator,
            bool(_field(reading, "no_header", bool)),
            _field(reading, "header_line", int),
            _field(reading, "skip_lines", list, int) or (),
        ),
        merges=Merges(
            bool(_field(reading, "merge_case", bool)), bool(_field(reading, "merge_missing", bool))
        ),
    )


def _field(document: Mapping[str, Any], key: str, kind: Any, item_kind: Any = None) -> Any:
    value = document.get(key)
    if value is not None and not (
        isinstance(value, kind) and (not item_kind or all(isinstance(v, item_kind) for v in value))
    ):
        raise ValueError(f'"{key}" cannot be {brief(value)}.')
    return value


def _as_cell(value: Any) -> str:
    """A mode's value as a CSV cell. Other programs write whole numbers and missing as JSON's."""
    if value is None:
        return ""
    if isinstance(value, list | dict):
        raise ValueError(f"a mode holds {brief(value)}, which is not a value.")
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)
