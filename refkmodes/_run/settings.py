"""INPUT: how to run, checked once."""

from dataclasses import dataclass

from refkmodes._input.options import MAX_SEED, RANDOMIZED_METHODS, check_integer
from refkmodes.errors import InputError, short_repr
from refkmodes.paper.ties import DEFAULT_TIES, Ties


@dataclass(frozen=True)
class Settings:
    """The options of `cluster` that decide its result, besides k and any starting modes."""

    init: str = "nfph"  # one of METHODS, or "given"
    seed: int = 0
    first: int | None = None
    restarts: int = 1
    max_iter: int | None = None
    ties: Ties = DEFAULT_TIES
    swaps: int = 0

    def checked(self, row_count: int) -> "Settings":
        """The same in plain integers, if they suit a table of n rows and each other."""
        settings = Settings(
            self.init,
            check_integer("seed", self.seed, 0, MAX_SEED),
            None if self.first is None else check_integer("first", self.first, 0, row_count - 1),
            check_integer("restarts", self.restarts, 1),
            None if self.max_iter is None else check_integer("max_iter", self.max_iter, 1),
            self.ties,
            check_integer("swaps", self.swaps, 0),
        )
        if self.first is not None and self.init != "bfph":
            raise InputError(
                f"first sets the first seed of BFPH, so it needs init bfph, not {self.init}."
            )
        if self.restarts > 1 and (self.init not in RANDOMIZED_METHODS or self.first is not None):
            fixed = "a fixed first row" if self.first is not None else f"{self.init} seeds"
            raise InputError(
                f"With {fixed} nothing is drawn, so {self.restarts} restarts would all be the "
                "same run. Restarts need init random, huang, or bfph without first."
            )
        if not isinstance(self.ties, Ties):
            raise InputError(
                f"ties must be a Ties, such as Ties(value='least'), not {short_repr(self.ties)}."
            )
        return settings
