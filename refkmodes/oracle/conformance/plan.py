"""The options of one conformance test. Its level says how much it requires: "valid" (a consistent
result), "paper" (also the paper's seeds and loop) or "exact" (also the reference's very result).
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from math import inf

from refkmodes.oracle.cases.suites import LEVELS
from refkmodes.oracle.conformance.kinds import PROGRAM, ImplementationKind
from refkmodes.paper.ties import ALL_TIES, Ties

# The default time for shrinking one failure. It keeps a failing run about as short as a pass.
SHRINK_SECONDS = 8.0


@dataclass(frozen=True)
class Plan:
    """How to judge an implementation, and what to do when it fails.

    Attributes:
        level: "valid", "paper" or "exact". Each is stricter than the one before.
        suite: The name of the suite, or None for a single case. A single case is not held to the
            rules on what a whole suite must cover.
        allowed_ties: The sets of tie rules that the implementation may be following.
        keep_going: Whether to go on with the remaining cases after a failure.
        shrink_seconds: The time allowed for shrinking each failure.
        declared_inits: The starts, such as "nfph", that the user says the implementation has.
            Their seeds are judged even at the valid level.
        implementation_kind: PROGRAM, FUNCTION or ESTIMATOR, for the wording of the report.
        max_cells: The most cells (rows × columns) that a request may have.
    """

    level: str = "paper"
    suite: str | None = "standard"
    allowed_ties: Sequence[Ties] = ALL_TIES
    keep_going: bool = False
    shrink_seconds: float = SHRINK_SECONDS
    declared_inits: Collection[str] = ()
    implementation_kind: ImplementationKind = PROGRAM
    max_cells: float = inf

    @property
    def is_single_case(self) -> bool:
        """Whether one case is run alone, and not a whole suite."""
        return self.suite is None

    def without_judging_seeds_or_loop(self) -> "Plan":
        """Return a copy that judges only the final labels, modes and cost of a run."""
        # The lowest level leaves out the loop, and the seeds of any start that is not declared.
        return replace(self, level="valid", declared_inits=())

    def includes_level(self, level: str) -> bool:
        """Return whether the rules of `level` apply. Each level includes the ones below it."""
        return LEVELS.index(level) <= LEVELS.index(self.level)

    def judges_seeds(self, init: str) -> bool:
        """Return whether a reply's seeds must follow the seeding method `init`."""
        return self.includes_level(self.lowest_level_judging_seeds(init))

    def lowest_level_judging_seeds(self, init: str) -> str:
        """Return the lowest level at which seeds must follow the seeding method `init`."""
        return "valid" if init in self.declared_inits else "paper"
