"""Result JSON, in: ours of any format, or another program's."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from refkmodes.cli import limits
from refkmodes.cli.detect.layout import NEWEST_FORMAT, Layout
from refkmodes.cli.detect.separators import can_separate
from refkmodes.cli.detect.source import decode, name_of, read_bytes
from refkmodes.cli.spellings import Merges
from refkmodes.errors import InputError, short_repr
from refkmodes.paper.ties import RULES, Ties


@dataclass(frozen=True)
class Saved:
    """A result file. Another implementation's may hold nothing but labels."""

    name: str
    columns: list[str] | None
    labels: list[Any] | None
    modes: Any  # these five are in any form that `verify` takes, or None
    cost: Any
    seeds: Any
    init: Any
    steps: list[Any] | None
    converged: bool
    k: int | None
    ties: Ties
    layout: Layout
    merges: Merges


def read_saved(path: str) -> Saved:
    name = name_of(path)
    text = decode(read_bytes(path), name).content
    limits.check(
        name, sum(map(text.count, ",:[{")), "items", limits.MAX_JSON_ITEMS, "Is it a result?"
    )
    try:
        document = json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{name}, line {error.lineno}: not JSON ({error.msg}). Save a result with --json."
        ) from None
    except (RecursionError, ValueError):
        raise InputError(f"{name} is nested too deeply, or holds an endless number.") from None
    if not isinstance(document, dict):
        raise InputError(f"{name} must hold one JSON object, such as --json prints.")
    if document.get("format", 1) not in range(1, NEWEST_FORMAT + 1):
        raise InputError(
            f"{name} has format {short_repr(document['format'])}, but this refkmodes reads up to "
            f"format {NEWEST_FORMAT}. Upgrade refkmodes."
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
    columns, modes = _field(document, "columns", list, str), _field(document, "modes", list | dict)
    if columns == [] or (modes is not None and not modes):
        raise ValueError('"columns" and "modes" must not be empty.')
    init, steps = _field(settings, "init", str | list | dict), document.get("steps")
    return Saved(
        name=name,
        columns=columns,
        labels=_field(document, "labels", list),
        modes=modes,
        cost=_field(document, "cost", int | float | list),
        seeds=_field(document, "seeds", list | dict),
        init=None if init == "given" else init,
        # Another program may have had a key of this name for a count, or a list of costs.
        steps=steps
        if isinstance(steps, list) and any(isinstance(s, dict) for s in steps)
        else None,
        converged=_field(document, "converged", bool) is not False,
        k=_field(settings, "k", int),
        ties=Ties(**{kind: rules[kind] for kind in RULES if kind in rules}),
        layout=_layout(reading, document.get("format", 1) if reading else NEWEST_FORMAT),
        merges=Merges(
            bool(_field(reading, "merge_case", bool)), bool(_field(reading, "merge_missing", bool))
        ),
    )


def _layout(reading: Mapping[str, Any], format: int) -> Layout:
    separator, header_rows = _field(reading, "separator", str), _field(reading, "header_rows", int)
    if separator is not None and not can_separate(separator):
        raise ValueError(f'"separator" must be one character, not {short_repr(separator)}.')
    if header_rows is not None and header_rows < 1:
        raise ValueError(f'"header_rows" cannot be {header_rows}.')
    return Layout(
        _field(reading, "encoding", str),
        separator,
        bool(_field(reading, "no_header", bool)),
        _field(reading, "header_line", int),
        _field(reading, "skip_lines", list, int) or (),
        header_rows,
        bool(_field(reading, "keep_empty_rows", bool)),
        format=int(format),
    )


def _field(document: Mapping[str, Any], key: str, kind: Any, item_kind: Any = None) -> Any:
    value = document.get(key)
    if value is not None and not (
        isinstance(value, kind) and (not item_kind or all(isinstance(v, item_kind) for v in value))
    ):
        raise ValueError(f'"{key}" cannot be {short_repr(value)}.')
    return value
