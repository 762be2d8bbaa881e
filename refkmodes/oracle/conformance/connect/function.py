"""A Python function as an implementation: a request becomes a call, and its result a reply."""

import json
from collections.abc import Callable, Mapping
from typing import Any

from refkmodes.oracle.cases.case import Message
from refkmodes.oracle.conformance.connect.implementation import CrashError
from refkmodes.oracle.verification.claims import get_field


class Function:
    """An implementation that is called in this process, as `refkmodes.cluster` is."""

    def __init__(self, function: Callable[..., object]) -> None:
        self._function = function

    def ask(self, request: Message, work: int) -> Message:
        """Return the function's reply. There is no time limit, so `work` is not used."""
        # The function gets copies, because it may change the lists that it is given.
        copied = dict(request)
        for key in ("rows", "modes"):
            if key in request:
                copied[key] = list(map(list, request[key]))
        try:
            reply: Message = json.loads(reply_in_json(self._function, copied))
        except Exception as error:
            raise CrashError(f"the function raised {error!r}") from error
        return reply

    def finish(self) -> None:
        """Do nothing, since a function leaves nothing running."""


def reply_in_json(function: Callable[..., object], request: Message) -> str:
    """Call the function on a request, and return its reply as one line of JSON.

    The function skips a case by raising NotImplementedError, and refuses it by raising ValueError.
    """
    if request["op"] != "cluster":
        return json.dumps({"unsupported": True})
    try:
        result = function(request["rows"], request["k"], **get_keyword_arguments(request))
    except NotImplementedError:
        return json.dumps({"unsupported": True})
    except ValueError as error:
        return json.dumps({"error": str(error)})
    return json.dumps(_result_to_reply(result), default=_to_json_type)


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


def _result_to_reply(result: object) -> Message:
    """Return the parts of a function's result, a dict or an object, that the protocol knows."""
    reply = {key: get_field(result, key) for key in ("labels", "modes", "cost", "seeds")}
    steps = get_field(result, "steps")
    if looks_like_steps(steps):
        reply["steps"] = [
            {"modes": get_field(step, "modes"), "labels": get_field(step, "labels")}
            for step in steps
        ]
    # Comparing the text accepts numpy's False as well as Python's, but not None.
    if str(get_field(result, "converged")) == "False":
        reply["converged"] = False
        reply["iterations"] = get_field(result, "iterations")
    return {key: value for key, value in reply.items() if value is not None}


def _to_json_type(value: Any) -> Any:
    """Convert a mapping, data frame, array, numpy number or iterable to what JSON can hold."""
    if isinstance(value, Mapping):
        return dict(value)
    if hasattr(value, "itertuples"):
        return list(value.itertuples(index=False, name=None))
    if hasattr(value, "tolist"):
        return value.tolist()
    return list(value)
