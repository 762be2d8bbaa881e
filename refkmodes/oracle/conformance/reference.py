"""PROTOCOL: the reference's own reply to each operation."""

from collections.abc import Sequence
from itertools import islice
from typing import Any

from refkmodes.clustering import cluster
from refkmodes.errors import InputError
from refkmodes.oracle.cases.suites import Message
from refkmodes.paper.accuracy import correct
from refkmodes.paper.dissimilarity import distance
from refkmodes.paper.objective import cost
from refkmodes.paper.score import scores
from refkmodes.paper.splitmix import splitmix64
from refkmodes.paper.theorem1 import assign
from refkmodes.paper.theorem2 import update
from refkmodes.paper.ties import Ties
from refkmodes.result import Result


def run(request: Message, ties: Ties) -> Result[Any]:
    """The reference's run for a "cluster" or "run" request."""
    init = request["modes"] if request["init"] == "given" else request["init"]
    options = {key: request[key] for key in ("first", "restarts", "max_iter") if key in request}
    seed = int(request.get("seed", 0))
    return cluster(request["rows"], request["k"], init, seed, ties=ties, **options)


def answer(request: Message, ties: Ties) -> tuple[Message, set[str]]:
    """The reply, and the kinds of open choice that it may depend on."""
    op, rows = request["op"], request.get("rows", [])
    if op in ("cluster", "run"):
        return _answer_run(request, ties)
    if op == "assign":
        labels, tied_clusters = assign(rows, request["modes"], ties)
        return {"labels": labels}, {"cluster"} if tied_clusters else set()
    if op == "update":
        modes, tied_values = update(rows, request["labels"], request["modes"], ties)
        met = {"value": bool(tied_values), "empty": len(set(request["labels"])) < len(modes)}
        return {"modes": [list(z) for z in modes]}, {kind for kind in met if met[kind]}
    if op == "distance":
        return {"distance": distance(*rows)}, set()
    if op == "cost":
        return {"cost": cost(rows, request["labels"], request["modes"])}, set()
    if op == "scores":
        return {"scores": scores(rows)}, set()
    if op == "accuracy":
        return {"correct": correct(request["labels"], request["classes"])}, set()
    if op == "draw":
        draws = islice(splitmix64(int(request["seed"])), request["count"])
        return {"draws": [str(draw) for draw in draws]}, set()
    return {"unsupported": True}, set()


def answers(request: Message, candidates: Sequence[Ties]) -> dict[Ties, Message]:
    """The reply under each set of rules. Sets that agree on every tie met share one run."""
    done: list[tuple[Ties, Message, set[str]]] = []
    replies = {}
    for ties in candidates:
        for other, reply, met in done:
            if all(getattr(ties, kind) == getattr(other, kind) for kind in met - {"empty"}):
                replies[ties] = reply
                break
        else:
            replies[ties], met = answer(request, ties)
            done.append((ties, replies[ties], met))
    return replies


def _answer_run(request: Message, ties: Ties) -> tuple[Message, set[str]]:
    try:
        result = run(request, ties)
    except InputError as error:
        return {"error": str(error)}, set()
    reply = {"labels": result.labels, "modes": [list(z) for z in result.modes], "cost": result.cost}
    if result.seeds is not None:
        reply["seeds"] = result.seeds
    met = {kind for kind, count in vars(result.open_choices).items() if count}
    if request["op"] == "run":
        reply |= {"iterations": result.iterations, "converged": result.converged}
        met |= {"row", "cluster", "value"}  # a restart that lost may have met any of them
    return reply, met
