"""The options that decide the result of a run, and their checks (the spec's INPUT clause)."""

from dataclasses import dataclass, replace

from refkmodes._input.options import MAX_SEED, RANDOMIZED_METHODS, check_integer
from refkmodes.errors import InputError, short_repr
from refkmodes.paper.ties import DEFAULT_TIES, Ties


@dataclass(frozen=True)
class Settings:
    """The options of a run, besides k and any starting modes, named as `cluster` names them."""

    init: str = "nfph"  # the seeding method: one of METHODS, or "given" for starting modes
    seed: int = 0  # the random seed
    first: int | None = None  # the index of BFPH's first seed row, or None to draw it
    restarts: int = 1
    max_iter: int | None = None
    ties: Ties = DEFAULT_TIES
    swaps: int = 0

    def checked(self, row_count: int) -> "Settings":
        """Return a copy in which every number is a plain int.

        Raises InputError if an option is out of range for a table of `row_count` rows, or
        conflicts with another option.
        """
        seed = check_integer("seed", self.seed, minimum=0, maximum=MAX_SEED)
        first = self.first
        if first is not None:
            first = check_integer("first", first, minimum=0, maximum=row_count - 1)
        restarts = check_integer("restarts", self.restarts, minimum=1)
        max_iter = self.max_iter
        if max_iter is not None:
            max_iter = check_integer("max_iter", max_iter, minimum=1)
        swaps = check_integer("swaps", self.swaps, minimum=0)
        checked = replace(
            self, seed=seed, first=first, restarts=restarts, max_iter=max_iter, swaps=swaps
        )
        checked._check_seeding()
        if not isinstance(self.ties, Ties):
            raise InputError(
                f"ties must be a Ties, such as Ties(value='least'), not {short_repr(self.ties)}."
            )
        return checked

    def _check_seeding(self) -> None:
        """Raise InputError if `first` or `restarts` would have no effect on the seeding method.

        `first` fixes the first seed row, which only the method "bfph" leaves open. Restarts differ
        from each other only if the method, `init`, draws something at random.
        """
        has_fixed_first_row = self.first is not None
        if has_fixed_first_row and self.init != "bfph":
            raise InputError(
                f"first sets the first seed of BFPH, so it needs init bfph, not {self.init}."
            )
        is_random = self.init in RANDOMIZED_METHODS and not has_fixed_first_row
        if self.restarts > 1 and not is_random:
            cause = "a fixed first row" if has_fixed_first_row else f"{self.init} seeds"
            raise InputError(
                f"With {cause} nothing is drawn, so {self.restarts} restarts would all be the "
                "same run. Restarts need init random, huang, or bfph without first."
            )
