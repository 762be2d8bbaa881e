"""Run generated requests with tests/plain.py, which shares no code with the generators."""

from refkmodes.oracle.cases.spelling import spell_request
from tests.plain import Plain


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
