"""The options of one conformance run."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from math import inf

from refkmodes.oracle.cases.suites import LEVELS
from refkmodes.oracle.conformance.terms import PROGRAM, Terms
from refkmodes.paper.ties import ALL_TIES, Ties

# The default time for shrinking one failure. It keeps a failing run about as short as a pass.
SHRINK_SECONDS = 8.0


@dataclass(frozen=True)
class Plan:
    """How to judge an implementation, and what to do when it fails.

    Attributes:
        level: "valid", "paper" or "exact".
        suite: The name of the suite, or None for a single case. A single case is not held to the
            rules on what a whole suite must cover.
        ties: The sets of tie rules that the implementation may be following. The runner narrows
            them down as the replies come in.
        keep_going: Whether to go on with the remaining cases after a failure.
        shrink_seconds: The time allowed for shrinking each failure.
        named_inits: The starts that the caller named, and so claims to follow. Their seeds are
            judged even at the valid level.
        terms: The words in which the report addresses the caller.
        max_size: The most cells (rows × columns) that a request may have.
    """

    level: str = "paper"
    suite: str | None = "standard"
    ties: Sequence[Ties] = ALL_TIES
    keep_going: bool = False
    shrink_seconds: float = SHRINK_SECONDS
    named_inits: Collection[str] = ()
    terms: Terms = PROGRAM
    max_size: float = inf

    @property
    def is_single_case(self) -> bool:
        """Whether one case is run alone, and not a whole suite."""
        return self.suite is None

    def includes_level(self, level: str) -> bool:
        """Return whether the rules of `level` apply. Each level includes the ones below it."""
        return LEVELS.index(level) <= LEVELS.index(self.level)

    def judges_seeds(self, init: str) -> bool:
        """Return whether a reply's seeds must follow the seeding method `init`."""
        return self.includes_level(self.lowest_level_judging_seeds(init))

    def lowest_level_judging_seeds(self, init: str) -> str:
        """Return the lowest level at which seeds must follow the seeding method `init`."""
        return "valid" if init in self.named_inits else "paper"
