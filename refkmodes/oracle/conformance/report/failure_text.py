"""Show one failure of a k-modes implementation, and save its request if it is too large to show.
The text suits the `kind` of implementation: a PROGRAM that reads JSON, a FUNCTION or an ESTIMATOR.
"""

import os
import tempfile
from collections.abc import Iterator
from dataclasses import replace

from refkmodes.oracle.cases.case import Message, compact_json
from refkmodes.oracle.conformance.connect.function import get_keyword_arguments
from refkmodes.oracle.conformance.kinds import ESTIMATOR, PROGRAM, ImplementationKind
from refkmodes.oracle.conformance.results import Failure

# A request or a reply is shown in full if it fits on a screen. Otherwise only its start is.
_MAX_SHOWN_CHARACTERS = 1500
_SHOWN_START_CHARACTERS = 200


def describe_failure(failure: Failure, kind: ImplementationKind) -> Iterator[str]:
    """Yield the lines that show a failure: its case, what is wrong, the input and the reply.

    For a table of 4 rows and 2 columns, they might begin:
        Case k-is-n, shrunk: n = 4, m = 2, k = 3
          SEEDS: row 0 is a seed twice
    """
    heading = f"Case {failure.case.name}"
    if failure.is_shrunk:
        heading += ", shrunk"
    if failure.request is not None:
        shape = failure.shape
        heading += f": n = {shape.row_count}, m = {shape.column_count}, k = {shape.k}"
    yield heading
    yield f"  {failure}"  # the rule that was broken, and how
    for hint in failure.hints:
        yield f"  {hint}"
    yield from _describe_request_and_reply(failure, kind)
    if failure.request_file is not None:
        yield f"  The input is saved as JSON in {failure.request_file}"
    if failure.purpose:
        yield f"  The case's purpose, which need not be the cause: {failure.purpose}"
    if failure.shrinking_timed_out:
        option = kind.spell_option("shrink_seconds")
        yield f"  Shrinking ran out of time. Allow it more with {option}."
    if failure.fails_by_chance:
        yield "  It fails by chance, so a replay tries it many times."
    if failure.replay_command is not None:
        yield "Replay with:"
        yield f"  {failure.replay_command}"


def is_short(message: Message) -> bool:
    """Return whether a request is short enough to be shown in full, as JSON or as a call."""
    # Python's own spelling is the longer one, because it has a space after each comma.
    return len(ascii(message)) <= _MAX_SHOWN_CHARACTERS


def save_request(failure: Failure) -> Failure:
    """Write the failure's request to a temporary file, and return the failure with that path.

    The failure comes back unchanged if it has no request, is saved already or cannot be saved.
    """
    if failure.request is None or failure.request_file is not None:
        return failure
    try:
        descriptor, path = tempfile.mkstemp(".json", prefix=f"refkmodes-{failure.case.name}-")
        with os.fdopen(descriptor, "w") as file:
            file.write(compact_json(failure.request) + "\n")
    except OSError:
        return failure
    return replace(failure, request_file=path)


def _describe_request_and_reply(failure: Failure, kind: ImplementationKind) -> Iterator[str]:
    """Yield the request and the reply: as JSON for a program, or else as a call and its result."""
    request = failure.request
    reply = None if failure.crashed else failure.reply  # The failure's message quotes a crash.
    if request is None:
        return
    if kind == PROGRAM:
        yield f"  Request: {_shorten(compact_json(request))}"
        if reply is not None:
            yield f"  Reply:   {_shorten(compact_json(reply))}"
        return

    call = _spell_estimator_call(request) if kind == ESTIMATOR else _spell_function_call(request)
    yield f"  Call:    {_shorten(call)}"
    if reply is not None and "error" not in reply:  # A call that raised an error has no result.
        yield f"  Result:  {_shorten(_spell_keywords(reply)) or 'nothing readable'}"


def _spell_function_call(request: Message) -> str:
    """Return the Python code that sends the request to a function.

    >>> _spell_function_call({"rows": [["a"], ["b"]], "k": 2, "init": "nfph"})
    "function([['a'], ['b']], 2, init='nfph')"
    """
    rows = ascii(request["rows"])  # Escapes tell apart values that would look the same.
    return f"function({rows}, {request['k']}, {_spell_keywords(get_keyword_arguments(request))})"


def _spell_estimator_call(request: Message) -> str:
    """Return the Python code that sends the request to an estimator.

    >>> _spell_estimator_call({"rows": [["a"], ["b"]], "k": 2, "init": "nfph"})
    "estimator.set_params(n_clusters=2, init='nfph').fit([['a'], ['b']])"
    """
    parameters = {"n_clusters": request["k"]}
    if request["init"] != "own":  # With "own", the estimator keeps the start that it has.
        parameters |= get_keyword_arguments(request)
    return f"estimator.set_params({_spell_keywords(parameters)}).fit({request['rows']!a})"


def _spell_keywords(values: Message) -> str:
    return ", ".join(f"{name}={value!a}" for name, value in values.items())


def _shorten(text: str) -> str:
    """Return the text, or only its start if it would not fit on a screen."""
    if len(text) <= _MAX_SHOWN_CHARACTERS:
        return text
    return f"{text[:_SHOWN_START_CHARACTERS]}... ({len(text):,} characters)"
