"""The kinds of implementation that can be tested: a program, a function and an estimator."""

from typing import NamedTuple


class ImplementationKind(NamedTuple):
    """One kind of implementation, with the phrases that a report uses to address its author.

    Attributes:
        noun: "program", "function" or "estimator".
        how_to_skip: What it should do with input that it does not take.
        how_it_reports_a_cap: How it reports that a cap on iterations cut a run short.
    """

    noun: str
    how_to_skip: str
    how_it_reports_a_cap: str

    def spell_option(self, name: str, value: object = None) -> str:
        """Spell an option for a message: as a flag for a program, or else as a Python argument.

        Without a `value`, only the option's name is given.

        >>> PROGRAM.spell_option("max_size", 100), FUNCTION.spell_option("level", "valid")
        ('--max-size 100', "level='valid'")
        """
        if self == PROGRAM:
            flag = "--" + name.replace("_", "-")
            return flag if value is None else f"{flag} {value}"
        return f"the argument {name}" if value is None else f"{name}={value!r}"


PROGRAM = ImplementationKind(
    noun="program",
    how_to_skip='reply {"unsupported": true}',
    how_it_reports_a_cap='the reply says "converged": false',
)
FUNCTION = ImplementationKind(
    noun="function",
    how_to_skip="raise NotImplementedError",
    how_it_reports_a_cap="the result has converged=False",
)
ESTIMATOR = ImplementationKind(
    noun="estimator",
    how_to_skip="raise NotImplementedError",
    how_it_reports_a_cap="the fit reached max_iter",
)
