"""The words in which a report addresses the author of a program, a function or an estimator."""

from typing import NamedTuple


class Terms(NamedTuple):
    """The phrases that depend on how the implementation is connected.

    Attributes:
        noun: What the implementation is called: "program", "function" or "estimator".
        how_to_skip: What it should do with input that it does not take.
        sign_of_a_cap: How it told us that a cap on iterations cut a run short.
    """

    noun: str
    how_to_skip: str
    sign_of_a_cap: str

    def option(self, name: str, value: object = None) -> str:
        """Spell an option for a message: as a flag for a program, or else as a Python argument.

        Without a `value`, only the option's name is given.

        >>> PROGRAM.option("max_size", 100), FUNCTION.option("level", "valid")
        ('--max-size 100', "level='valid'")
        """
        if self == PROGRAM:
            flag = "--" + name.replace("_", "-")
            return flag if value is None else f"{flag} {value}"
        return f"the argument {name}" if value is None else f"{name}={value!r}"


PROGRAM = Terms(
    noun="program",
    how_to_skip='reply {"unsupported": true}',
    sign_of_a_cap='the reply says "converged": false',
)
FUNCTION = Terms(
    noun="function",
    how_to_skip="raise NotImplementedError",
    sign_of_a_cap="the result has converged=False",
)
ESTIMATOR = Terms(
    noun="estimator",
    how_to_skip="raise NotImplementedError",
    sign_of_a_cap="the fit reached max_iter",
)
