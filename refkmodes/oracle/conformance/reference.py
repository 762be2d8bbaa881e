"""PROTOCOL: the reference's own reply to each operation."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from itertools import islice
from typing import Any

from refkmodes._input.options import check_integer
from refkmodes._run.engines import EngineName
from refkmodes._run.problem import Problem
from refkmodes._run.settings import Settings
from refkmodes.clustering import build_problem
from refkmodes.errors import InputError
from refkmodes.oracle.cases.case import Message
from refkmodes.paper.accuracy import correct
from refkmodes.paper.dissimilarity import distance
from refkmodes.paper.objective import cost
from refkmodes.paper.score import scores
from refkmodes.paper.splitmix import splitmix64
from refkmodes.paper.theorem1 import assign
from refkmodes.paper.theorem2 import update
from refkmodes.paper.ties import DEFAULT_TIES, Ties
from refkmodes.result import Result

WHOLE_RUNS = ("cluster", "run")


class Reference:
    """The answers to one request, each worked out once. NFPH stands in for `own` seeds."""

    def __init__(self, request: Message, engine: EngineName = "auto") -> None:
        self.request, self._engine = request, engine
        self._answers: list[tuple[Ties, Message, set[str]]] = []

    @cached_property
    def problem(self) -> Problem:
        request = self.request
        init = request["modes"] if request["init"] == "given" else request["init"]
        return build_problem(
            request["rows"], check_integer("k", request["k"], 1), init, self._engine
        )

    @cached_property
    def usual(self) -> Result[Any] | InputError:
        """A whole run under the default tie rules, or what is wrong with its input."""
        try:
            return self._run(DEFAULT_TIES)
        except InputError as error:
            return error

    @property
    def work(self) -> int:
        """Roughly how many cells plain code would compare."""
        if self.request["op"] not in WHOLE_RUNS or isinstance(self.usual, InputError):
            return 0
        n, m, k = len(self.usual.labels), len(self.usual.modes[0]), len(self.usual.modes)
        # A plain seeding may look at every earlier seed again for each new one.
        return n * (k + 2) * (m + 10) * (self.usual.iterations + 2 + k // 8)

    def forced_from(self, seeds: Sequence[int]) -> tuple[list[int], int] | None:
        """The labels and cost that LOOP must end at, unless it meets an open choice.

        It starts from these rows or, if there are none, from the request's modes.
        """
        run = self.usual
        if isinstance(run, Result) and (run.seeds or []) == seeds:
            return None if replace(run.open_choices, row=0) else (run.labels, run.cost)
        loop = self.problem.loop([self.problem.data[i] for i in seeds], Settings())
        return None if any(loop.met.values()) else (loop.last.labels(), loop.cost)

    def answer(self, ties: Ties) -> tuple[Message, set[str]]:
        """The reply, and the kinds of open choice that it may depend on."""
        for other, reply, met in self._answers:  # sets that agree on every tie met share one run
            if all(getattr(ties, kind) == getattr(other, kind) for kind in met - {"empty"}):
                return reply, met
        whole_run = self.request["op"] in WHOLE_RUNS
        reply, met = self._answer_run(ties) if whole_run else _answer_step(self.request, ties)
        self._answers.append((ties, reply, met))
        return reply, met

    def _run(self, ties: Ties) -> Result[Any]:
        request = self.request
        options = {key: request[key] for key in ("first", "restarts", "max_iter") if key in request}
        init = "nfph" if request["init"] == "own" else request["init"]
        settings = Settings(init, int(request.get("seed", 0)), ties=ties, **options)
        return self.problem.solve(request["k"], settings)

    def _answer_run(self, ties: Ties) -> tuple[Message, set[str]]:
        if isinstance(self.usual, InputError):
            return {"error": str(self.usual)}, set()
        result = self.usual if ties == DEFAULT_TIES else self._run(ties)
        reply = {
            "labels": result.labels,
            "modes": list(map(list, result.modes)),
            "cost": result.cost,
        }
        if result.seeds is not None:
            reply["seeds"] = result.seeds
        met = {kind for kind, count in vars(result.open_choices).items() if count}
        if self.request["op"] == "run":
            reply |= {"iterations": result.iterations, "converged": result.converged}
            met |= {"row", "cluster", "value"}  # a restart that lost may have met any of them
        return reply, met


def _answer_step(request: Message, ties: Ties) -> tuple[Message, set[str]]:
    op, rows = request["op"], request.get("rows", [])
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
