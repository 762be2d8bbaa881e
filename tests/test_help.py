"""What `help()` shows for the public interface."""

import inspect
from dataclasses import fields

import pytest

from refkmodes import (
    KModes,
    Result,
    Ties,
    cluster,
    silhouette,
)

METHODS = [
    member
    for owner in (KModes, Result)
    for name, member in vars(owner).items()
    if inspect.isfunction(member) and not name.startswith("_")
]
CALLABLES = [cluster, silhouette, KModes, Ties, *METHODS]


@pytest.mark.parametrize("documented", CALLABLES, ids=lambda item: item.__qualname__)
def test_every_argument_is_described_and_there_is_an_example(documented):
    parameters = inspect.signature(documented).parameters.values()
    names = [p.name for p in parameters if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)]
    assert [name for name in names if f" {name}: " not in documented.__doc__] in ([], ["self"])
    assert ">>> " in documented.__doc__


def test_every_attribute_of_a_result_is_described():
    names = [field.name for field in fields(Result) if not field.name.startswith("_")]
    assert [name for name in names if f" {name}: " not in Result.__doc__] == []


@pytest.mark.parametrize("documented", [*CALLABLES, Result], ids=lambda item: item.__qualname__)
def test_a_signature_shows_no_expanded_alias(documented):
    assert "collections.abc" not in str(inspect.signature(documented))
