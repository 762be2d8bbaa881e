"""Show one failure of a k-modes implementation, and save its request if it is too large to show.
A failure has the test case, the request that was sent and the reply, if any. *Shrinking* is the
search for a smaller request that still fails. `terms` says what was tested: a PROGRAM that reads
JSON, or a Python function or ESTIMATOR.
"""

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
    """Yield the lines that show a failure: its case, what is wrong, the input and the reply.

    For a table of 4 rows and 2 columns, they might begin:
        Case k-is-n, shrunk: n = 4, m = 2, k = 3
          SEEDS: row 0 is a seed twice
    """
    heading = f"Case {failure.case.name}"
    if failure.shrunk:
        heading += ", shrunk"
    if failure.request is not None:
        shape = failure.shape
        heading += f": n = {shape.row_count}, m = {shape.column_count}, k = {shape.k}"
    yield heading
    yield f"  {failure}"  # the rule that was broken, and how
    for hint in failure.hints:
        yield f"  {hint}"
    yield from _describe_request_and_reply(failure, terms)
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


def _describe_request_and_reply(failure: Failure, terms: Terms) -> Iterator[str]:
    """Yield the request and the reply: as JSON for a program, or else as a call and its result."""
    request = failure.request
    reply = None if failure.crashed else failure.reply
    if terms == PROGRAM:
        if request is not None:
            yield f"  Request: {_shorten(compact_json(request))}"
        if reply is not None:
            yield f"  Reply:   {_shorten(compact_json(reply))}"
    elif request is not None:
        yield f"  Call:    {_shorten(_spell_call(request, terms))}"
        if reply is not None and "error" not in reply:
            yield f"  Result:  {_shorten(_spell_keywords(reply)) or 'nothing readable'}"


def _spell_call(request: Message, terms: Terms) -> str:
    """Return the Python code that sends the request to an estimator, or else to a function.

    >>> _spell_call({"rows": [["a"], ["b"]], "k": 2, "init": "nfph"}, ESTIMATOR)
    "estimator.set_params(n_clusters=2, init='nfph').fit([['a'], ['b']])"
    """
    rows = ascii(request["rows"])  # Escapes tell apart values that would look the same.
    keywords = get_keyword_arguments(request)  # such as {"init": "nfph"}
    if terms != ESTIMATOR:
        return f"function({rows}, {request['k']}, {_spell_keywords(keywords)})"
    parameters = {"n_clusters": request["k"]}
    if request["init"] != "own":  # "own" tells an estimator to keep the `init` that it has.
        parameters |= keywords
    return f"estimator.set_params({_spell_keywords(parameters)}).fit({rows})"


def _spell_keywords(values: Message) -> str:
    return ", ".join(f"{name}={value!a}" for name, value in values.items())


def _shorten(text: str) -> str:
    """Return the text, or only its start if it would not fit on a screen."""
    if len(text) <= _MAX_SHOWN_CHARACTERS:
        return text
    return f"{text[:_SHOWN_START_CHARACTERS]}... ({len(text):,} characters)"
