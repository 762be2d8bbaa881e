"""Run generated requests with tests/plain.py, which shares no code with the generators."""

from functools import cache

from refkmodes import verify
from refkmodes.oracle.cases.spelling import spell_request
from refkmodes.oracle.cases.suites import cases_for
from tests.plain import Plain

RANDOM_SEEDS = (0, 1, 2**64 - 1)  # a family must catch its bugs with every seed


class TieRecorder(Plain):
    """A correct k-modes that records the kinds of tie, and the empty clusters, that it meets."""

    def __init__(self):
        super().__init__()
        self.open_choices = set()

    def choose(self, kind, options, current=None):
        if len(options) > 1:
            self.open_choices.add(kind)
        return super().choose(kind, options, current)

    def mode(self, members, old):
        if not members:
            self.open_choices.add("empty")
        return super().mode(members, old)


def reply_to(request, implementation):
    """Return an implementation's reply to a `cluster` request."""
    init = request.get("modes") or request["init"]
    return implementation(request["rows"], request["k"], init, request.get("first"))


def run_and_record_ties(coded_request):
    """Return the correct reply to a coded request, and the open choices that its run meets."""
    recorder = TieRecorder()
    reply = reply_to(spell_request(coded_request), recorder)
    return reply, recorder.open_choices


@cache
def build_requests(name_prefix, random_seed):
    """Return the requests of the standard suite's cases whose names begin so, in their order.

    `name_prefix` may be a tuple of several. The values are integers again, so that a faulty
    implementation can compute with them.
    """
    cases = cases_for("exact", "standard", random_seed, random_case_count=0)
    requests = [case.build_request() for case in cases if case.name.startswith(name_prefix)]
    assert requests
    for request in requests:
        for key in request.keys() & {"rows", "modes"}:
            request[key] = [list(map(int, row)) for row in request[key]]
    return requests


def find_broken_clauses(implementation, requests):
    """Return the clauses that the implementation's replies break, whatever its tie rules."""
    clauses = set()
    for request in requests:
        try:
            reply = reply_to(request, implementation)
        except ValueError:
            clauses.add("INPUT")
            continue
        verdict = verify(
            request["rows"],
            reply["labels"],
            reply["modes"],
            reply["cost"],
            reply.get("seeds"),
            request.get("modes") or request["init"],
            k=request["k"],
        )
        clauses.update(violation.clause for violation in verdict.violations)
    return clauses
