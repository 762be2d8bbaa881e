"""Parse an implementation's reply into a `Claim`, the clustering that it claims to have found, and
put it in the form of the reference implementation's replies.
"""

from typing import Any

from refkmodes._input.tables import Table
from refkmodes.oracle.cases.case import Message
from refkmodes.oracle.conformance.connect.function import looks_like_steps
from refkmodes.oracle.verification import claims
from refkmodes.oracle.verification.claims import Claim, Modes


def read_claim(request: Message, reply: Message, *, with_seeds: bool, with_steps: bool) -> Claim:
    """Parse the reply to a request for a clustering. Raise InputError if a value is malformed.

    The caller must have checked that the reply has "labels" and "modes". The cost, seeds and steps
    are None in the claim if the reply lacks them. `with_seeds` and `with_steps` say whether to read
    the last two at all. Seeds are ignored if the request gives the starting modes, because no
    seeding takes place.
    """
    init = request["init"]  # a seeding method, or "given" if the request holds the starting modes
    empty_table = _make_empty_table(request)  # It tells the parsers how many columns there are.

    labels = claims.read_list("labels", reply["labels"])
    modes = claims.read_modes(reply["modes"], labels, empty_table)
    cost = claims.read_cost(reply["cost"]) if "cost" in reply else None
    start_modes = seeds = steps = None
    if init == "given":
        start_modes = [tuple(mode) for mode in request["modes"]]
    elif with_seeds and "seeds" in reply:
        seeds = claims.read_seeds(reply["seeds"], empty_table)
    if with_steps and looks_like_steps(reply.get("steps")):  # The key may mean something else.
        steps = claims.read_steps(reply["steps"], empty_table)

    # A reply claims to have converged by default. It makes no such claim if it says "converged":
    # false, or if the request itself caps the iterations.
    claims_convergence = reply.get("converged") is not False and "max_iter" not in request
    return Claim(
        labels,
        modes,
        cost,
        seeds,
        method=init,
        start_modes=start_modes,
        k=request["k"],
        converged=claims_convergence,
        steps=steps,
    )


def normalize_run_reply(reply: Message, claim: Claim) -> Message:
    """Return the reply with its values replaced by those in `claim`, which is its parsed form.

    The result can be compared with the reference's reply by `==`. For example, the modes
    {"0": ["a"], "1": ["b"]} become [["a"], ["b"]], and the costs by cluster [2, 3] become 5.
    """
    assert claim.modes is not None  # A reply without modes is not parsed.
    modes = _list_modes(claim.modes)
    normalized = reply | {"labels": claim.labels, "modes": modes, "cost": claim.cost}
    if claim.seeds:  # Seeds are parsed only at a level that judges them.
        normalized["seeds"] = claim.seeds
    return normalized


def normalize_step_reply(request: Message, reply: Message) -> Message:
    """Return the reply to a single step in the reference's form: an update's modes become lists."""
    if request["op"] != "update":
        return reply
    modes = claims.read_modes(reply["modes"], request["labels"], _make_empty_table(request))
    return reply | {"modes": _list_modes(modes)}


def _list_modes(modes: Modes) -> list[list[Any] | None]:
    """Return parsed modes as a list of lists, sorted by label if they are labelled 0 to k - 1.

    Otherwise they keep their order. `modes.labels` has the label of each mode, or is None. A mode
    is None if the implementation dropped its empty cluster.

    >>> _list_modes(Modes(tuples=[("b",), ("a",), None], labels=[1, 0, 2]))
    [['a'], ['b'], None]
    """
    mode_lists = [None if mode is None else list(mode) for mode in modes.tuples]
    # JSON and R may spell the label 1 as "1" or 1.0, so labels are compared as text.
    given_labels = [str(name).removesuffix(".0") for name in modes.labels or []]
    expected_labels = [str(label) for label in range(len(mode_lists))]
    if set(given_labels) != set(expected_labels):
        return mode_lists
    return [mode_lists[given_labels.index(label)] for label in expected_labels]


def _make_empty_table(request: Message) -> Table:
    """Return a table with the request's columns and no rows, which is all that the parsers need."""
    return Table([[] for _ in request["rows"][0]], row_count=0)
