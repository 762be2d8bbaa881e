"""A Python function as an implementation: a request becomes a call, and its result a reply.

An exception becomes a reply too. So a function is judged alike whether it is called in this
process or served as a program.
"""

import json
import sysconfig
import traceback
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from refkmodes.oracle.cases.case import Message
from refkmodes.oracle.conformance.values import change_rows_and_modes
from refkmodes.oracle.verification.claims import get_field

# The folders of code that is not the author's: the standard library and installed packages.
_LIBRARY_FOLDERS = tuple(map(sysconfig.get_path, ("stdlib", "purelib", "platlib")))


class Function:
    """An implementation that is called in this process, as `refkmodes.cluster` is."""

    def __init__(self, function: Callable[..., object]) -> None:
        self._function = function

    def ask(self, request: Message, work: int) -> Message:
        """Call the function on a request, and return its reply.

        `work` estimates the size of the job, which scales a program's time limit. A function has
        no time limit, so `work` is ignored here.
        """
        # The function gets copies, because it may change the lists that it is given.
        copied = change_rows_and_modes(request, change=lambda row: [*row])
        # Going through JSON turns tuples and arrays into lists, as in the reply of a program.
        reply: Message = json.loads(reply_in_json(self._function, copied))
        return reply

    def finish(self) -> None:
        """Do nothing, since a function leaves nothing running."""


def reply_in_json(function: Callable[..., object], request: Message) -> str:
    """Call the function on a request, and return its reply as one line of JSON.

    Only "cluster" requests are supported. An exception becomes a reply too, whether it comes from
    the call or from reading the result.
    """
    if request["op"] != "cluster":
        return json.dumps({"unsupported": True})
    try:
        result = function(request["rows"], request["k"], **get_keyword_arguments(request))
    except (Exception, SystemExit) as error:  # An exit with status 0 would look like a pass.
        return json.dumps(_exception_to_reply(error))
    try:
        return json.dumps(_result_to_reply(result), default=_to_json_type)
    except Exception as error:
        return json.dumps({"crash": f"reading its result raised {error!r}"})


def get_keyword_arguments(request: Message) -> dict[str, Any]:
    """Return the arguments besides the rows and k with which a "cluster" request is called."""
    arguments = {"init": request["modes"] if request["init"] == "given" else request["init"]}
    if "first" in request:
        arguments["first"] = request["first"]
    return arguments


def looks_like_steps(steps: Any) -> bool:
    """Return whether this is a list of steps, and not something else that is called "steps"."""
    if not isinstance(steps, list | tuple) or not steps:
        return False
    return get_field(steps[0], "modes") is not None and get_field(steps[0], "labels") is not None


def _exception_to_reply(error: BaseException) -> Message:
    """Return the reply of a function that raised `error`: a skip, a refusal or a crash."""
    if isinstance(error, NotImplementedError):
        return {"unsupported": True, "reason": str(error)} if error.args else {"unsupported": True}
    if isinstance(error, ValueError):
        reply = {"error": str(error)}
    elif isinstance(error, AssertionError):
        # Some packages check their input with `assert`. So this counts as the right error for
        # invalid input, and as a crash for valid input.
        reply = {"error": str(error), "crash": repr(error)}
    else:
        reply = {"crash": repr(error)}
    if where := _locate_exception(error):
        reply["where"] = where
    return reply


def _locate_exception(error: BaseException) -> str | None:
    """Return where an implementation raised `error`, as in "a.py, line 7, in fit: x = y[9]".

    The place is the innermost frame of the author's own code, or else the innermost frame of a
    library. Return None if the traceback has only the oracle's calling code.
    """
    oracle_folder = Path(__file__).parent
    all_frames = traceback.extract_tb(error.__traceback__)
    frames = [frame for frame in all_frames if Path(frame.filename).parent != oracle_folder]
    if not frames:
        return None
    author_frames = [frame for frame in frames if not frame.filename.startswith(_LIBRARY_FOLDERS)]
    frame = (author_frames or frames)[-1]
    place = f"{Path(frame.filename).name}, line {frame.lineno}, in {frame.name}"
    return f"{place}: {frame.line}" if frame.line else place


def _result_to_reply(result: object) -> Message:
    """Return the parts of a function's result, a dict or an object, that the protocol knows."""
    reply = {key: get_field(result, key) for key in ("labels", "modes", "cost", "seeds")}
    steps = get_field(result, "steps")
    if looks_like_steps(steps):  # Steps are optional, and the name may mean something else.
        reply["steps"] = [
            {"modes": get_field(step, "modes"), "labels": get_field(step, "labels")}
            for step in steps
        ]
    if _is_false(get_field(result, "converged")):
        reply["converged"] = False
        reply["iterations"] = get_field(result, "iterations")  # to name the cap in the report
    return {key: value for key, value in reply.items() if value is not None}


def _is_false(value: object) -> bool:
    """Return whether this prints as False, as Python's and numpy's do. None and 0 do not."""
    return str(value) == "False"


def _to_json_type(value: Any) -> Any:
    """Convert a mapping, data frame, array, numpy number or iterable to a dict, list or number.

    `json.dumps` calls this for each value that it cannot write, including the values nested in
    what this returns.
    """
    if isinstance(value, Mapping):
        return dict(value)
    if hasattr(value, "itertuples"):
        return list(value.itertuples(index=False, name=None))
    if hasattr(value, "tolist"):
        return value.tolist()
    return list(value)
