"""How one failure is shown, and how its request is saved to a file if it is too large to show."""

import os
import tempfile
from collections.abc import Iterator
from dataclasses import replace

from refkmodes.oracle.cases.case import Message, compact_json
from refkmodes.oracle.conformance.results import Failure

# A request or a reply is shown in full if it fits on a screen. Otherwise only its start is.
MAX_SHOWN_CHARACTERS = 1500
_SHOWN_START_CHARACTERS = 200


def describe_failure(failure: Failure) -> Iterator[str]:
    """Yield the lines that show a failure: its case, what is wrong, the input and the reply."""
    heading = f"Case {failure.case.name}"
    if failure.shrunk:
        heading += ", shrunk"
    if failure.request is not None:
        shape = failure.shape
        heading += f": n = {shape.row_count}, m = {shape.column_count}, k = {shape.k}"
    yield heading
    yield f"  {failure}"
    if failure.request is not None:
        yield f"  Request: {shorten_json(failure.request)}"
    if failure.reply is not None:
        yield f"  Reply:   {shorten_json(failure.reply)}"
    if failure.file is not None:
        yield f"  The request is saved in {failure.file}"
    if failure.case.purpose and failure.request is not None:
        yield f"  The case's purpose, which need not be the cause: {failure.case.purpose}"
    if failure.out_of_time:
        yield "  Shrinking ran out of time. Allow it more with --shrink-seconds."
    if failure.repeats is False:
        yield "  It passed when sent again alone: look for chance, or for leftover state."
    elif failure.by_chance:
        yield "  It fails by chance, so a replay tries it many times."
    if failure.replay is not None:
        yield "Replay with:"
        yield f"  {failure.replay}"


def is_short(message: Message) -> bool:
    """Return whether a request or a reply is short enough to be shown in full."""
    return len(compact_json(message)) <= MAX_SHOWN_CHARACTERS


def shorten_json(message: Message) -> str:
    """Return a request or a reply as JSON, cut short if it would not fit on a screen."""
    text = compact_json(message)
    if len(text) <= MAX_SHOWN_CHARACTERS:
        return text
    return f"{text[:_SHOWN_START_CHARACTERS]}... ({len(text):,} characters)"


def save_request(failure: Failure) -> Failure:
    """Write the failure's request to a temporary file, and return the failure with its `file` set.

    The failure comes back unchanged if it has no request, is saved already or cannot be saved.
    """
    if failure.request is None or failure.file is not None:
        return failure
    try:
        descriptor, path = tempfile.mkstemp(".json", prefix=f"refkmodes-{failure.case.name}-")
        with os.fdopen(descriptor, "w") as file:
            file.write(compact_json(failure.request) + "\n")
    except OSError:
        return failure
    return replace(failure, file=path)
