"""Read a result file: our own JSON of any format, or another program's."""

import json
from collections.abc import Mapping
from typing import Any, NamedTuple

from refkmodes.cli import limits
from refkmodes.cli.decoding import BYTE_ORDER_MARK, decode_text
from refkmodes.cli.detect.encodings import guess_encoding
from refkmodes.cli.detect.separators import can_separate
from refkmodes.cli.detect.source import name_of, read_bytes, refuse_other_formats
from refkmodes.cli.layout import LayoutFlags
from refkmodes.cli.saved.writing import RESULT_FORMAT
from refkmodes.cli.spellings import Merges
from refkmodes.errors import InputError, short_repr
from refkmodes.paper.ties import RULES, Ties


class SavedResult(NamedTuple):
    """The content of a result file. None stands for a key that the file lacks.

    Attributes:
        name: What messages call the result file.
        format: The number of our own format, or None for another program's result.
        column_names: The attributes that were clustered.
        modes, cost, seeds, init, steps: As the JSON has them, in any form that `verify` takes.
        flags: The flags that the clustered file was read with.
        merges: Which spellings of a value were merged.
    """

    name: str
    format: int | None
    column_names: list[str] | None
    labels: list[Any] | None
    modes: Any
    cost: Any
    seeds: Any
    init: Any
    steps: list[Any] | None
    converged: bool
    k: int | None
    ties: Ties
    flags: LayoutFlags
    merges: Merges


def read_saved_result(path: str) -> SavedResult:
    """Read the result file at `path`, where "-" is standard input, or raise InputError."""
    name = name_of(path)
    document = _parse_json(read_bytes(path), name)
    if not isinstance(document, dict):
        raise InputError(f"{name} must hold one JSON object, such as --json prints.")
    if document.get("format", 1) not in range(1, RESULT_FORMAT + 1):
        raise InputError(
            f"{name} has format {short_repr(document['format'])}, but this refkmodes reads up to "
            f"format {RESULT_FORMAT}. Upgrade refkmodes."
        )
    if "runs" in document:
        raise InputError(f"{name} holds a range of k. Save a result for a single k.")
    try:
        return _read_document(document, name)
    except ValueError as error:  # an InputError, or a bad tie rule
        raise InputError(f"{name}: {error}") from None


def _parse_json(content: bytes, name: str) -> Any:
    """Decode and parse the JSON file `name`. Any Unicode encoding will do, as shells vary."""
    refuse_other_formats(content, name)
    encoding, _ = guess_encoding(content, name)
    text = decode_text(content, name, encoding).lstrip(BYTE_ORDER_MARK)
    most_items = sum(text.count(punctuation) for punctuation in ",:[{")
    limits.check_limit(name, most_items, "items", limits.MAX_JSON_ITEMS, advice="Is it a result?")
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{name}, line {error.lineno}: not JSON ({error.msg}). Save a result with --json."
        ) from None
    except (RecursionError, ValueError):
        raise InputError(f"{name} is nested too deeply, or holds an endless number.") from None


def _read_document(document: dict[str, Any], name: str) -> SavedResult:
    """Pick the known keys out of a result's JSON object, and check the type of each."""
    # We nest "k", "init" and "ties" in "settings". Other programs may put them at the top.
    settings = document | (_get(document, "settings", dict) or {})
    reading = _get(document, "reading", dict) or {}
    tie_rules = _get(settings, "ties", dict) or {}
    column_names = _get_list(document, "columns", str)
    modes = _get(document, "modes", list | dict)
    if column_names == [] or modes in ([], {}):
        raise InputError('"columns" and "modes" must not be empty.')
    init = _get(settings, "init", str | list | dict)
    return SavedResult(
        name=name,
        format=int(document.get("format", 1)) if reading else None,
        column_names=column_names,
        labels=_get(document, "labels", list),
        modes=modes,
        cost=_get(document, "cost", int | float | list),
        seeds=_get(document, "seeds", list | dict),
        init=None if init == "given" else init,  # that word alone does not say which modes
        steps=_get_steps(document),
        converged=_get(document, "converged", bool) is not False,
        k=_get(settings, "k", int),
        ties=Ties(**{kind: tie_rules[kind] for kind in RULES if kind in tie_rules}),
        flags=_read_flags(reading),
        merges=Merges(
            case=bool(_get(reading, "merge_case", bool)),
            missing=bool(_get(reading, "merge_missing", bool)),
        ),
    )


def _get_steps(document: Mapping[str, Any]) -> list[Any] | None:
    """Return the recorded steps of the run, or None if "steps" is absent or holds no objects.

    Another program may use that key for something else, such as a count or a list of costs.
    """
    steps = document.get("steps")
    if isinstance(steps, list) and any(isinstance(step, dict) for step in steps):
        return steps
    return None


def _read_flags(reading: Mapping[str, Any]) -> LayoutFlags:
    """Return the flags in a result's "reading" object, or raise InputError for a bad one."""
    separator = _get(reading, "separator", str)
    if separator is not None and not can_separate(separator):
        raise InputError(f'"separator" must be one character, not {short_repr(separator)}.')
    header_rows = _get(reading, "header_rows", int)
    if header_rows is not None and header_rows < 1:
        raise InputError(f'"header_rows" cannot be {header_rows}.')
    return LayoutFlags(
        encoding=_get(reading, "encoding", str),
        separator=separator,
        no_header=bool(_get(reading, "no_header", bool)),
        header_line=_get(reading, "header_line", int),
        skip_lines=_get_list(reading, "skip_lines", int) or (),
        header_rows=header_rows,
        keep_empty_rows=bool(_get(reading, "keep_empty_rows", bool)),
    )


def _get(json_object: Mapping[str, Any], key: str, expected_type: Any) -> Any:
    """Return the key's value, or None if it has none. Raise InputError if its type is wrong."""
    value = json_object.get(key)
    if value is not None and not isinstance(value, expected_type):
        raise InputError(f'"{key}" cannot be {short_repr(value)}.')
    return value


def _get_list(json_object: Mapping[str, Any], key: str, item_type: type) -> list[Any] | None:
    """Return the key's list, or None if it has none. Raise InputError for items of another type."""
    items: list[Any] | None = _get(json_object, key, list)
    if items is not None and not all(isinstance(item, item_type) for item in items):
        raise InputError(f'"{key}" cannot be {short_repr(items)}.')
    return items
