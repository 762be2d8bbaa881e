"""The reference implementation's reply to each request of the protocol, for comparison. A request
asks for a whole clustering ("cluster", or "run" with more options) or for a single step. An *open
choice* is a tie or an empty cluster, at which the paper does not say what to do.

There are four kinds of open choice:

    "row"       Several rows are equally good as a seed.
    "cluster"   Several modes are equally near to a row.
    "value"     Several values are equally frequent in a cluster.
    "empty"     A cluster has no rows.

A `Ties` has one rule for each of the first three.
"""

from dataclasses import asdict
from functools import cached_property
from itertools import islice
from typing import Any, NamedTuple

from refkmodes import paper
from refkmodes._input.options import check_integer
from refkmodes._run.engines import EngineName
from refkmodes._run.problem import Problem
from refkmodes._run.settings import Settings
from refkmodes.clustering import build_problem
from refkmodes.errors import InputError
from refkmodes.oracle.cases.case import Message, Shape
from refkmodes.paper.ties import DEFAULT_TIES, RULES, Ties
from refkmodes.result import Result, build_result


class Answer(NamedTuple):
    """The reference's reply, and the kinds of open choice it may depend on, such as "value"."""

    reply: Message
    open_choices: set[str]


class Reference:
    """One request, and the reference's answers to it. Each is computed once, when first needed.

    A request for the implementation's "own" seeding is answered with NFPH.
    """

    def __init__(self, request: Message, engine_name: EngineName = "auto") -> None:
        self.request = request
        self._engine_name = engine_name
        self._answers: dict[Ties, Answer] = {}

    @property
    def is_whole_run(self) -> bool:
        """Whether the request is for a whole clustering, and not for a single step."""
        return self.request["op"] in ("cluster", "run")

    @cached_property
    def input_error(self) -> str | None:
        """Why the request is invalid, such as a k above the number of rows, or None if it is not.

        This runs the request, since the reference checks its input. Only whole runs can be invalid:
        a request for a single step always has valid input.
        """
        if not self.is_whole_run:
            return None
        try:
            _ = self.default_result  # The result is cached, so this run is not wasted.
        except InputError as error:
            return str(error)
        return None

    @cached_property
    def default_result(self) -> Result[Any]:
        """The reference's run under the default tie rules. Raises InputError for invalid input."""
        return self._run(DEFAULT_TIES)

    @property
    def is_valid_cluster_request(self) -> bool:
        """Whether this is a "cluster" request with valid input."""
        return self.request["op"] == "cluster" and not self.input_error

    @property
    def meets_tie_in_seeding(self) -> bool:
        """Whether the reference's run finds several rows that are equally good as a seed."""
        return self.default_result.open_choices.row > 0

    @property
    def meets_tie_in_loop(self) -> bool:
        """Whether the reference's run meets a tie in an assignment or an update."""
        choice_counts = self.default_result.open_choices
        return choice_counts.cluster > 0 or choice_counts.value > 0

    @property
    def meets_empty_cluster(self) -> bool:
        """Whether an assignment in the reference's run leaves a cluster without rows."""
        return self.default_result.open_choices.empty > 0

    @property
    def every_row_equals_a_seed(self) -> bool:
        """Whether the reference's first assignment costs 0: each row equals its nearest seed."""
        return self.default_result.costs[0] == 0

    def estimate_work(self) -> int:
        """Return roughly how many cells plain code would compare to answer the request.

        The estimate only scales a time limit, so its constants are rules of thumb, and restarts are
        not counted. It is 0 for a single step or for invalid input, which are quick.
        """
        if not self.is_whole_run or self.input_error:
            return 0
        shape = Shape.of_request(self.request)
        assignment_work = shape.work
        update_work = 2 * assignment_work // shape.k  # about as much as comparing with two modes
        seeding_iterations = 2 + shape.k // 8  # The seeding takes as long as this many iterations.
        iterations = seeding_iterations + self.default_result.iterations
        return iterations * (assignment_work + update_work)

    @property
    def forced_end(self) -> tuple[list[int], int] | None:
        """The reference's final labels and cost, or None if its loop meets an open choice."""
        if self.meets_tie_in_loop or self.meets_empty_cluster:
            return None
        return self.default_result.labels, self.default_result.cost

    def run_to_forced_end(self, seed_indexes: list[int]) -> tuple[list[int], int] | None:
        """Run the paper's loop from the rows at `seed_indexes`, and return its labels and cost.

        Return None if the loop meets a tie or an empty cluster. The end is then not forced, because
        correct loops may end differently.
        """
        if seed_indexes == self.default_result.seeds:  # The cached run had this very start.
            return self.forced_end
        start_modes = [self._problem.table[index] for index in seed_indexes]
        loop = self._problem.loop(start_modes, Settings())  # with no cap on iterations
        return None if loop.met_open_choice else (loop.labels, loop.cost)

    def answer(self, ties: Ties) -> Answer:
        """Return the reference's answer under these tie rules.

        Answers are cached, and one can serve several sets of rules. For example, a run that met no
        tie between values gives the same answer whichever rule there is for those ties.
        """
        for cached_ties, cached in self._answers.items():
            # Those of "row", "cluster" and "value" for which the two sets have different rules.
            changed_kinds = {
                kind for kind in RULES if getattr(ties, kind) != getattr(cached_ties, kind)
            }
            if changed_kinds.isdisjoint(cached.open_choices):  # It met no tie of a changed kind.
                return cached
        if self.is_whole_run:
            answer = self._answer_clustering(ties)
        else:
            answer = _answer_step(self.request, ties)
        self._answers[ties] = answer
        return answer

    @cached_property
    def _problem(self) -> Problem:
        """The request's table, checked and encoded once for all runs on it."""
        request = self.request
        k = check_integer("k", request["k"], minimum=1)
        init = request["modes"] if request["init"] == "given" else request["init"]
        return build_problem(request["rows"], k, init, self._engine_name)

    def _run(self, ties: Ties) -> Result[Any]:
        """Cluster the request's rows with its options, under these tie rules."""
        request = self.request
        random_seed = int(request.get("seed", 0))  # It comes as text, as JSON may round 64 bits.
        settings = Settings(
            init="nfph" if request["init"] == "own" else request["init"],
            seed=random_seed,
            first=request.get("first"),  # the index of the first seed row, if the request fixes it
            restarts=request.get("restarts", 1),
            max_iter=request.get("max_iter"),
            ties=ties,
        )
        # `_problem` holds the encoded rows, and the starting modes if they are "given".
        return build_result(self._problem.run(request["k"], settings))

    def _answer_clustering(self, ties: Ties) -> Answer:
        """Return the reply to a request for a clustering, and the open choices it may depend on."""
        if self.input_error:
            return Answer({"error": self.input_error}, open_choices=set())
        result = self.default_result if ties == DEFAULT_TIES else self._run(ties)
        modes = [list(mode) for mode in result.modes]
        reply: Message = {"labels": result.labels, "modes": modes, "cost": result.cost}
        if result.seeds is not None:  # A run from given modes has no seed rows.
            reply["seeds"] = result.seeds

        open_choices = _name_open_choices_met(result)
        if self.request["op"] == "run":
            reply |= {"iterations": result.iterations, "converged": result.converged}
            # A "run" may be the best of several restarts. A tie in a losing restart can decide
            # which one wins, so the reply may depend on every kind of tie.
            open_choices |= {"row", "cluster", "value"}
        return Answer(reply, open_choices)


def _name_open_choices_met(result: Result[Any]) -> set[str]:
    """Return the kinds of open choice that a run met at least once, such as {"value", "empty"}."""
    count_by_kind = asdict(result.open_choices)  # {"row": 0, "cluster": 0, "value": 3, "empty": 1}
    return {kind for kind, count in count_by_kind.items() if count > 0}


def _answer_step(request: Message, ties: Ties) -> Answer:
    """Return the reference's reply to a request for a single step, and the open choices met."""
    if request["op"] == "assign":
        labels, ties_by_row = paper.assign(request["rows"], request["modes"], ties)
        return Answer({"labels": labels}, open_choices={"cluster"} if ties_by_row else set())
    if request["op"] == "update":
        modes, ties_by_cell = paper.update(
            request["rows"], request["labels"], request["modes"], ties
        )
        open_choices = {"value"} if ties_by_cell else set()
        if len(set(request["labels"])) < len(modes):
            open_choices.add("empty")
        return Answer({"modes": [list(mode) for mode in modes]}, open_choices)
    # The rest have one right answer: "distance", "cost", "scores", "accuracy" and "draw".
    return Answer(_compute_formula(request), open_choices=set())


def _compute_formula(request: Message) -> Message:
    """Return the reply to an operation that has only one right answer, such as "distance"."""
    operation = request["op"]
    if operation == "distance":
        return {"distance": paper.distance(*request["rows"])}
    if operation == "cost":
        return {"cost": paper.cost(request["rows"], request["labels"], request["modes"])}
    if operation == "scores":
        return {"scores": paper.scores(request["rows"])}
    if operation == "accuracy":
        return {"correct": paper.correct(request["labels"], request["classes"])}
    if operation == "draw":
        draws = islice(paper.splitmix64(int(request["seed"])), request["count"])
        return {"draws": [str(draw) for draw in draws]}
    return {"unsupported": True}
