"""Read a result file: JSON from refkmodes, in any of its formats, or from another program.

Only a result from refkmodes describes the CSV file that was clustered. Its key "reading" holds the
flags for reading that file. Since format 3, "layout" holds the file's separator, header and size,
and "preparation" says how its columns were chosen, binned and split.
"""

import json
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from refkmodes.cli import limits
from refkmodes.cli.decoding import BYTE_ORDER_MARK, decode_text
from refkmodes.cli.detect.encodings import guess_encoding
from refkmodes.cli.detect.other_formats import refuse_other_formats
from refkmodes.cli.detect.separators import can_separate
from refkmodes.cli.detect.source import name_of, read_bytes
from refkmodes.cli.layout import Layout, LayoutFlags
from refkmodes.cli.prepare.preparation import Preparation
from refkmodes.cli.prepare.stored import preparation_from_json
from refkmodes.cli.saved.stored_layout import ClusteredFile, clustered_file_from_json
from refkmodes.cli.saved.writing import RESULT_FORMAT
from refkmodes.cli.spellings import Merges
from refkmodes.errors import InputError, short_repr
from refkmodes.paper.ties import RULES, Ties

_FIRST_FORMAT_WITH_LAYOUT = 3
_REFKMODES_KEYS = ("reading", "layout", "preparation")  # no other program writes these


class SavedResult(NamedTuple):
    """The content of a result file. None stands for a key that the file lacks.

    Attributes:
        name: What messages call the result file.
        is_from_refkmodes: Whether refkmodes wrote it, rather than another program.
        format: The number of its format, which matters only if refkmodes wrote it.
        column_names: The attributes that were clustered.
        modes, cost, seeds, init, steps: As the JSON has them, in any form that `verify` takes.
        flags: The flags that the clustered file was read with.
        merges: Which spellings of a value were merged.
        clustered_file, preparation: How that file was read and prepared. Only refkmodes stores
            them, since format 3.
    """

    name: str
    is_from_refkmodes: bool
    format: int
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
    clustered_file: ClusteredFile | None
    preparation: Preparation | None

    @property
    def clustered_names(self) -> Sequence[str]:
        """The names of the file's columns that were clustered, or none if the result lacks them.

        They differ from `column_names` after --split: "travel" here, but "travel: bus" there.
        """
        if self.preparation is not None:
            return self.preparation.source_names
        return self.column_names or ()

    @property
    def file_row_count(self) -> int:
        """The number of rows of the clustered file, including any that --max-blank left out."""
        return self.clustered_file.row_count if self.clustered_file else len(self.labels or ())

    @property
    def has_max_blank(self) -> bool:
        """Whether the run had --max-blank, which leaves mostly empty rows without a label."""
        return self.preparation is not None and self.preparation.max_blank is not None

    @property
    def layout(self) -> Layout | None:
        """How the clustered file was read, or None if the result does not store that."""
        if self.clustered_file is None:
            return None
        return self.clustered_file.layout._replace(flags=self.flags)

    @property
    def is_from_old_version(self) -> bool:
        """Whether a result from refkmodes has format 1 or 2, which store flags but no layout."""
        return self.clustered_file is None

    @property
    def separator(self) -> str | None:
        """The separator of the clustered file, or None if the result does not say."""
        return self.layout.separator if self.layout else self.flags.separator


def read_saved_result(path: str) -> SavedResult:
    """Read the result file at `path`, where "-" is standard input.

    Raises InputError unless the file holds one JSON object, in a known format, for a single k.
    """
    name = name_of(path)
    document = _parse_json(read_bytes(path), name)
    if not isinstance(document, dict):
        raise InputError(f"{name} must hold one JSON object, such as --json prints.")
    format_number = document.get("format", 1)  # another program's result need not have one
    if isinstance(format_number, int) and format_number > RESULT_FORMAT:
        raise InputError(
            f"{name} has format {short_repr(format_number)}, but this refkmodes reads up to "
            f"format {RESULT_FORMAT}. Upgrade refkmodes."
        )
    if format_number not in range(1, RESULT_FORMAT + 1):
        raise InputError(
            f'{name}: "format" must be a number from 1 to {RESULT_FORMAT}, not '
            f"{short_repr(format_number)}. Another program's result can leave it out."
        )
    if "runs" in document:
        raise InputError(f"{name} holds a range of k. Save a result for a single k.")
    try:
        return _read_document(document, name, int(format_number))
    except ValueError as error:  # an InputError, or a bad tie rule
        raise InputError(f"{name}: {error}") from None


def _parse_json(content: bytes, name: str) -> Any:
    """Parse `content`, the bytes of the JSON file `name`, or raise InputError.

    Any Unicode encoding will do, since some shells save a program's output as UTF-16.
    """
    refuse_other_formats(content, name)
    encoding, _ = guess_encoding(content, name)
    text = decode_text(content, name, encoding).lstrip(BYTE_ORDER_MARK)
    # Refuse a file that would fill the memory. One of these marks comes before each key or value,
    # so counting them needs no parsing: {"a": [1, 2]} has 4 marks, for "a", the list, 1 and 2.
    mark_count = sum(text.count(mark) for mark in ",:[{")
    limits.check_limit(name, mark_count, "items", limits.MAX_JSON_ITEMS, advice="Is it a result?")
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{name}, line {error.lineno}: not JSON ({error.msg}). Save a result with --json."
        ) from None
    except (RecursionError, ValueError):
        raise InputError(
            f"{name} is nested too deeply, or holds a number with too many digits."
        ) from None


def _read_document(document: dict[str, Any], name: str, format_number: int) -> SavedResult:
    """Pick the known keys out of `document`, the JSON object in the result file `name`.

    A missing key gives None or its default. A value of the wrong type raises InputError, as does an
    empty "columns" or "modes". This example has the main keys:

        {"columns": ["drink"], "labels": [0, 0, 1], "modes": [["tea"], ["cola"]], "cost": 0,
         "seeds": [0, 2], "settings": {"k": 2, "init": "nfph", "ties": {"value": "least"}},
         "reading": {"separator": ";", "merge_case": true}}
    """
    # refkmodes puts "k", "init" and "ties" in "settings". Other programs may put them at the top.
    settings = document | _get_typed(document, "settings", dict, default={})
    stored_flags = _get_typed(document, "reading", dict, default={})  # only refkmodes writes these
    tie_rules = _get_typed(settings, "ties", dict, default={})
    column_names = _get_typed_list(document, "columns", str)
    modes = _get_typed(document, "modes", list | dict)
    if column_names == [] or modes in ([], {}):  # a missing key is allowed
        raise InputError('"columns" and "modes" must not be empty.')
    init = _get_typed(settings, "init", str | list | dict)  # a seeding method, or starting modes
    # Newer formats also describe the CSV file, and how its columns were chosen, binned and split.
    clustered_file, preparation = _read_layout_and_preparation(document, format_number)
    return SavedResult(
        name=name,
        is_from_refkmodes=bool(stored_flags) or clustered_file is not None,
        format=format_number,
        # What the run did and found:
        column_names=column_names,
        labels=_get_typed(document, "labels", list),
        modes=modes,
        cost=_get_typed(document, "cost", int | float | list),  # the total, or one for each cluster
        seeds=_get_typed(document, "seeds", list | dict),  # the starting rows, as indexes or values
        init=None if init == "given" else init,  # "given" stands for modes that were not saved
        steps=_get_steps(document),
        converged=_get_typed(document, "converged", bool, default=True),
        k=_get_typed(settings, "k", int),
        ties=_read_ties(tie_rules),
        # How the CSV file was read:
        flags=_read_flags(stored_flags),
        merges=_read_merged_spellings(stored_flags, preparation),  # such as "Red" with "red"
        clustered_file=clustered_file,
        preparation=preparation,
    )


def _read_layout_and_preparation(
    document: Mapping[str, Any], format_number: int
) -> tuple[ClusteredFile, Preparation] | tuple[None, None]:
    """Return the layout and size of the clustered file, and how its columns were prepared.

    Both are None for another program's result, and for an old format, which did not store them.
    Raises InputError if a key is missing or malformed, or if the preparation would not produce the
    result's "columns".
    """
    is_from_other_program = not any(key in document for key in _REFKMODES_KEYS)
    if is_from_other_program or format_number < _FIRST_FORMAT_WITH_LAYOUT:
        return None, None
    _require_keys(document, ["columns", *_REFKMODES_KEYS])
    preparation = preparation_from_json(document["preparation"])
    if not _produces_columns(preparation, document["columns"]):
        raise InputError(
            '"columns" does not agree with "preparation", so it is damaged. Cluster the file again.'
        )
    return clustered_file_from_json(document["layout"]), preparation


def _require_keys(document: Mapping[str, Any], keys: Sequence[str]) -> None:
    """Raise InputError if one of the keys is missing or null."""
    for key in keys:
        if document.get(key) is None:
            raise InputError(f'it lacks "{key}", so it is damaged. Cluster the file again.')


def _produces_columns(preparation: Preparation, column_names: list[str]) -> bool:
    """Return whether a table that is prepared in this way has exactly these columns."""
    # Compare the counts first, since a damaged preparation may describe too many columns to list.
    return (
        preparation.attribute_count() == len(column_names)
        and preparation.attribute_names() == column_names
    )


def _read_ties(rule_by_kind: Mapping[str, Any]) -> Ties:
    """Return the tie rules in an object such as {"value": "least"}, with defaults for the rest.

    Keys other than the kinds of tie are ignored. Raises ValueError for an unknown rule.
    """
    return Ties(**{kind: rule_by_kind[kind] for kind in RULES if kind in rule_by_kind})


def _read_merged_spellings(
    stored_flags: Mapping[str, Any], preparation: Preparation | None
) -> Merges:
    """Return whether the run merged "Red" with "red", and whether it merged "NA" with "".

    The `preparation` tells, if the result has one. An old result has the answer only in
    `stored_flags`, which is its "reading" object.
    """
    if preparation is not None:
        return preparation.merges
    return Merges(
        case=_get_typed(stored_flags, "merge_case", bool, default=False),
        missing=_get_typed(stored_flags, "merge_missing", bool, default=False),
    )


def _get_steps(document: Mapping[str, Any]) -> list[Any] | None:
    """Return the recorded steps of the run, or None if "steps" is absent or holds no objects.

    Another program may use that key for something else, such as a count or a list of costs.
    """
    steps = document.get("steps")
    if isinstance(steps, list) and any(isinstance(step, dict) for step in steps):
        return steps
    return None


def _read_flags(stored_flags: Mapping[str, Any]) -> LayoutFlags:
    """Return the flags in a result's "reading" object. A missing key means a flag not given.

    Raises InputError for a value of the wrong type, or an impossible separator or header size.
    Line numbers are not checked here, since only the CSV file can show whether they are right.
    """
    separator = _get_typed(stored_flags, "separator", str)
    if separator is not None and not can_separate(separator):
        raise InputError(f'"separator" must be one character, not {short_repr(separator)}.')
    header_rows = _get_typed(stored_flags, "header_rows", int)
    if header_rows is not None and header_rows < 1:
        raise InputError(f'"header_rows" cannot be {header_rows}.')
    return LayoutFlags(
        encoding=_get_typed(stored_flags, "encoding", str),
        separator=separator,
        no_header=_get_typed(stored_flags, "no_header", bool, default=False),
        header_line=_get_typed(stored_flags, "header_line", int),
        skip_lines=_get_typed_list(stored_flags, "skip_lines", int) or (),
        header_rows=header_rows,
        keep_empty_rows=_get_typed(stored_flags, "keep_empty_rows", bool, default=False),
    )


def _get_typed(
    json_object: Mapping[str, Any], key: str, expected_type: Any, default: Any = None
) -> Any:
    """Return the key's value, or `default` if it is missing or null.

    Raises InputError if the value is not of `expected_type`, which may be a union.
    """
    value = json_object.get(key)
    if value is None:
        return default
    if not isinstance(value, expected_type):
        raise InputError(f'"{key}" cannot be {short_repr(value)}.')
    return value


def _get_typed_list(json_object: Mapping[str, Any], key: str, item_type: type) -> list[Any] | None:
    """Return the key's list, or None if it has none. Raise InputError for items of another type."""
    items: list[Any] | None = _get_typed(json_object, key, list)
    if items is not None and not all(isinstance(item, item_type) for item in items):
        raise InputError(f'"{key}" cannot be {short_repr(items)}.')
    return items
