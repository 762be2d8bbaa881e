"""Take the ties out of a run, so that the paper allows only one result."""

from collections.abc import Sequence
from dataclasses import replace
from typing import cast

from refkmodes.oracle.cases.chance import Chance, Shape
from refkmodes.oracle.cases.drafts import Draft, Row
from refkmodes.oracle.cases.tables import Maker, moving
from refkmodes.oracle.verification.theorems import rows_by_label
from refkmodes.paper.alternation import Assignment, Update
from refkmodes.result import Trace

_ROUNDS = 18
_EFFORT = 150_000  # the work of a table, times the tries that it is worth
_TRIES = (2, 15)  # at least and at most
_SEEDED_ROUNDS = 4  # then the seeds become given modes, which stay put while the rows change


def forced(make: Maker, chance: Chance, shape: Shape) -> Draft:
    """A run with moves and no open choice. Failing that, it is still a fair case."""
    for _ in range(min(max(_EFFORT // shape.work, _TRIES[0]), _TRIES[1])):
        draft = moving(make, chance, shape)
        for number in range(_ROUNDS):
            draft = draft.given() if number == _SEEDED_ROUNDS else draft
            result = draft.run(trace=True)
            if result.iterations < 2:
                break
            if not result.open_choices:
                return draft
            draft = _mended(chance, draft, cast(Trace, result.trace))
    return draft


def with_lone_seeds(chance: Chance, draft: Draft) -> tuple[Draft, list[int]]:
    """The draft with no rival to any seed, as far as a few rounds get, and its seeds."""
    for _ in range(_SEEDED_ROUNDS):
        picks = cast(Trace, draft.run(trace=True, max_iter=1).trace).picks
        seeds = [pick.row for pick in picks]
        rivals = {i for pick in picks for i in pick.best} - set(seeds)
        if not rivals:
            break
        draft = _without(chance, draft, rivals, seeds)
    return draft, seeds


def _mended(chance: Chance, draft: Draft, trace: Trace) -> Draft:
    """One round. Each change settles a tie the way that the run took it."""
    seeds = [pick.row for pick in trace.picks]
    if rivals := {i for pick in trace.picks for i in pick.best} - set(seeds):
        return _without(chance, draft, rivals, seeds)
    for step in trace.steps:
        if 1 < len(filled := set(step.labels)) < draft.k:
            modes = [z for l, z in enumerate(draft.given().modes or ()) if l in filled]
            return Draft(draft.rows, len(modes), "given", modes=modes)
    rows = list(draft.rows)
    held = list(map(set, zip(*rows, strict=True)))
    for step in trace.steps:
        if isinstance(step, Assignment):
            _settle_rows(chance, rows, step, held)
        else:
            _settle_values(chance, rows, step)
    return _if_valid(replace(draft, rows=rows), draft)


def _settle_rows(chance: Chance, rows: list[Row], step: Assignment, held: list[set[int]]) -> None:
    """Give a tied row one more value of its own mode, or else make it a copy of another row."""
    for i, clusters in step.tied.items():
        own = step.modes[step.labels[i]]
        rival = step.modes[next(l for l in clusters if l != step.labels[i])]
        places = [
            j for j, a in enumerate(own) if a != rival[j] and a != rows[i][j] and a in held[j]
        ]
        if places:
            j = chance.choice(places)
            rows[i] = _with(rows[i], j, own[j])
        else:
            rows[i] = chance.choice(rows)


def _settle_values(chance: Chance, rows: list[Row], step: Update) -> None:
    """Give the mode's value to one more member."""
    members = rows_by_label(step.labels) if step.tied else {}
    for l, j in step.tied:
        if others := [i for i in members[l] if rows[i][j] != step.modes[l][j]]:
            i = chance.choice(others)
            rows[i] = _with(rows[i], j, step.modes[l][j])


def _without(chance: Chance, draft: Draft, unwanted: set[int], seeds: Sequence[int]) -> Draft:
    """Copies of other rows take their places, so that n stays as it was drawn."""
    taken = unwanted.union(seeds)
    others = [x for i, x in enumerate(draft.rows) if i not in taken] or draft.rows
    rows = [chance.choice(others) if i in unwanted else x for i, x in enumerate(draft.rows)]
    return _if_valid(replace(draft, rows=rows), draft)


def _if_valid(draft: Draft, fallback: Draft) -> Draft:
    return draft if len(set(map(tuple, draft.rows))) >= draft.k else fallback


def _with(row: Row, j: int, a: int) -> Row:
    return [*row[:j], a, *row[j + 1 :]]
