"""How one failure is shown, and how its request is saved to a file if it is too large to show."""

import os
import tempfile
from collections.abc import Iterator
from dataclasses import replace

from refkmodes.oracle.cases.case import Message, compact_json
from refkmodes.oracle.conformance.connect.function import get_keyword_arguments
from refkmodes.oracle.conformance.results import Failure
from refkmodes.oracle.conformance.terms import ESTIMATOR, PROGRAM, Terms

# A request or a reply is shown in full if it fits on a screen. Otherwise only its start is.
_MAX_SHOWN_CHARACTERS = 1500
_SHOWN_START_CHARACTERS = 200


def describe_failure(failure: Failure, terms: Terms) -> Iterator[str]:
    """Yield the lines that show a failure: its case, what is wrong, the input and the reply."""
    heading = f"Case {failure.case.name}"
    if failure.shrunk:
        heading += ", shrunk"
    if failure.request is not None:
        shape = failure.shape
        heading += f": n = {shape.row_count}, m = {shape.column_count}, k = {shape.k}"
    yield heading
    yield f"  {failure}"
    for hint in failure.hints:
        yield f"  {hint}"
    if terms == PROGRAM:
        yield from _describe_as_json(failure)
    else:
        yield from _describe_as_call(failure, terms)
    if failure.file is not None:
        yield f"  The input is saved as JSON in {failure.file}"
    if failure.purpose:
        yield f"  The case's purpose, which need not be the cause: {failure.purpose}"
    if failure.out_of_time:
        yield f"  Shrinking ran out of time. Allow it more with {terms.option('shrink_seconds')}."
    if failure.by_chance:
        yield "  It fails by chance, so a replay tries it many times."
    if failure.replay is not None:
        yield "Replay with:"
        yield f"  {failure.replay}"


def is_short(message: Message) -> bool:
    """Return whether a request is short enough to be shown in full, as JSON or as a call."""
    # Python's own spelling is the longer one, because it has a space after each comma.
    return len(ascii(message)) <= _MAX_SHOWN_CHARACTERS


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


def _describe_as_json(failure: Failure) -> Iterator[str]:
    """Yield the failure's request and reply, as a program reads and writes them."""
    if failure.request is not None:
        yield f"  Request: {_shorten(compact_json(failure.request))}"
    if failure.reply is not None and not failure.crashed:
        yield f"  Reply:   {_shorten(compact_json(failure.reply))}"


def _describe_as_call(failure: Failure, terms: Terms) -> Iterator[str]:
    """Yield the failure's request as a call in Python, and its reply as what that returned.

    `terms` says whether an estimator or a function was tested.
    """
    request = failure.request
    if request is None:
        return
    rows = ascii(request["rows"])  # Escapes show values apart that would look the same.
    keywords = get_keyword_arguments(request)
    if terms == ESTIMATOR:
        parameters = {"n_clusters": request["k"]}
        if request["init"] != "own":  # With its own seeding, an estimator keeps its `init`.
            parameters |= keywords
        call = f"estimator.set_params({_spell_keywords(parameters)}).fit({rows})"
    else:
        call = f"function({rows}, {request['k']}, {_spell_keywords(keywords)})"
    yield f"  Call:    {_shorten(call)}"
    has_result = failure.reply is not None and not failure.crashed and "error" not in failure.reply
    if has_result:
        yield f"  Result:  {_shorten(_spell_keywords(failure.reply or {})) or 'nothing readable'}"


def _spell_keywords(values: Message) -> str:
    return ", ".join(f"{name}={value!a}" for name, value in values.items())


def _shorten(text: str) -> str:
    """Return the text, or only its start if it would not fit on a screen."""
    if len(text) <= _MAX_SHOWN_CHARACTERS:
        return text
    return f"{text[:_SHOWN_START_CHARACTERS]}... ({len(text):,} characters)"
