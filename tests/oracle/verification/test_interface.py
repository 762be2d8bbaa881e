"""What `help` shows for the public names of verification."""

import inspect
import re

import pytest

from refkmodes.oracle import Verdict, optimal_cost, optimal_radius, verify

PUBLIC_FUNCTIONS = [verify, optimal_cost, optimal_radius]
MAX_SIGNATURE_LENGTH = 400  # five lines of a terminal


def documented_names(docstring, heading):
    """Return the names that a docstring explains under a heading such as "Args"."""
    section = docstring.split(f"\n{heading}:\n")[1].split("\n\n")[0]
    return re.findall(r"^    (\w+):", section, re.MULTILINE)


@pytest.mark.parametrize("function", PUBLIC_FUNCTIONS)
def test_help_explains_every_argument_the_result_and_the_errors(function):
    docstring = inspect.getdoc(function)
    assert documented_names(docstring, "Args") == list(inspect.signature(function).parameters)
    assert "\nReturns:\n" in docstring
    assert documented_names(docstring, "Raises") == ["InputError"]


def test_help_explains_every_attribute_of_a_verdict():
    assert documented_names(inspect.getdoc(Verdict), "Attributes") == ["ok", *vars(Verdict())]


@pytest.mark.parametrize("subject", [*PUBLIC_FUNCTIONS, Verdict])
def test_the_signature_is_short(subject):
    assert len(str(inspect.signature(subject))) <= MAX_SIGNATURE_LENGTH
